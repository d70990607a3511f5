"""Finds where a log's clock was put back or forward by an hour, and keeps its time running evenly."""

from collections.abc import Sequence
from datetime import date

from reldesk.exchange.cells import Row
from reldesk.exchange.loads.moments import Day
from reldesk.i18n import Phrase
from reldesk.model.curves import DAY_H
from reldesk.model.problems import Problem, warning

_SUNDAY = 6
_NIGHT_H = (1, 4)
_CLOSE_H = 1e-3


def _is_last_sunday(day: Day | None, month: int) -> bool:
    """Of March or October, when Europe changes its clocks, as Russia did until 2011."""
    if day is None or day.month != month or not 25 <= day.day <= 31 or day.year < 1:
        return False
    return date(day.year, day.month, day.day).weekday() == _SUNDAY


def without_clock_changes(
    rows: Sequence[Row], days: Sequence[Day | None], hours: list[float], step_h: float, warnings: list[Problem]
) -> list[float]:
    """``hours`` count from a midnight. On any other day or hour, a repeat or a gap stays what it is."""
    if step_h > 1:
        return hours

    shift_h = 0
    changed: set[Day | None] = set()
    even = hours[:1]
    for place in range(1, len(hours)):
        day = days[place]
        leap_h = hours[place] - hours[place - 1] - step_h
        is_by_an_hour = abs(abs(leap_h) - 1) < _CLOSE_H
        if is_by_an_hour and day not in changed and _NIGHT_H[0] <= hours[place] % DAY_H <= _NIGHT_H[1]:
            if leap_h < 0 and _is_last_sunday(day, month=10):
                shift_h += 1
                changed.add(day)
                message = Phrase("the clock is taken to go back here for winter time; the hour counts twice")
                warnings.append(warning("assumed", message, rows[place].place()))
            elif leap_h > 0 and _is_last_sunday(day, month=3):
                shift_h -= 1
                changed.add(day)
                message = Phrase("the clock is taken to go forward here for summer time; no hour is missing")
                warnings.append(warning("assumed", message, rows[place].place()))
        even.append(hours[place] + shift_h)
    return even

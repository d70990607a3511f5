"""The time column of a load table: hours, clock times or dates."""

import re
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from reldesk.exchange.tables import Row
from reldesk.i18n import Phrase, parsed_number

_CLOCK = r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*([ap]m)?"
_IS_CLOCK = re.compile(_CLOCK, re.I | re.A)
_IS_DATE = re.compile(rf"(\d{{1,4}})([./-])(\d\d?)\2(\d{{1,4}})(?:[ T,]+{_CLOCK}\s*(z|[+-]\d\d:?\d\d)?)?", re.I | re.A)
_IS_SPAN = re.compile(r"([\d:.,]+)\s*[-–—]\s*[\d:.,]+")
_FIRST_DAY = 730_000
"""Days are counted from about the year 2000, so that the hours keep their precision."""


def is_date(text: str) -> bool:
    return bool(_IS_DATE.fullmatch(text))


def is_clock(text: str) -> bool:
    return bool(_IS_CLOCK.fullmatch(text))


def _clock(hour: str | None, minute: str | None, second: str | None, half: str | None) -> float:
    """Hours from midnight. ``half`` is AM or PM."""
    hours = int(hour or 0)
    if half:
        hours %= 12
        if half.lower() == "pm":
            hours += 12
    seconds = float((second or "0").replace(",", "."))
    return hours + int(minute or 0) / 60 + seconds / 3600


def hour_of(text: str) -> float:
    """A number, a clock time, or a span such as 8–9, which stands for its start. Raises ``ValueError``."""
    if span := _IS_SPAN.fullmatch(text):
        text = span[1]
    if clock := _IS_CLOCK.fullmatch(text):
        return _clock(*clock.groups())
    return parsed_number(text)


def is_moment(text: str) -> bool:
    try:
        return is_date(text) or hour_of(text) >= 0
    except ValueError:
        return False


def _zone_offset(zone: str | None) -> float:
    """Hours ahead of UTC, from Z, +03:00 or -0500."""
    if zone is None or zone in ("z", "Z"):
        return 0.0
    hours = int(zone[1:3]) + int(zone[-2:]) / 60
    return -hours if zone.startswith("-") else hours


def _dated(text: str, day_first: bool) -> float:
    """Hours from a fixed day. Raises ``ValueError``."""
    if not (found := _IS_DATE.fullmatch(text)):
        raise ValueError
    first, _, second, third, *clock, zone = found.groups()
    parts = (first, second, third)
    if len(first) == 4:
        year, month, day = parts
    elif day_first:
        day, month, year = parts
    else:
        month, day, year = parts

    century = 2000 if len(year) <= 2 else 0
    days = datetime(century + int(year), int(month), int(day)).toordinal() - _FIRST_DAY
    return 24 * days + _clock(*clock) - _zone_offset(zone)


def _reading(texts: Sequence[str], day_first: bool) -> list[float]:
    """The hours of the texts, up to the first that is no date when read in this order."""
    hours = []
    for text in texts:
        try:
            hours.append(_dated(text, day_first))
        except ValueError:
            break
    return hours


def _from_first_midnight(hours: list[float]) -> list[float]:
    midnight = hours[0] // 24 * 24
    return [round(hour - midnight, 6) for hour in hours]


def dated_hours(texts: Sequence[str], rows: Sequence[Row], column: int) -> list[float]:
    """From the first midnight. With slashes, the day may come first or second; the table itself must say which."""
    readings = [_reading(texts, day_first=True)]
    if "/" in texts[0]:
        readings.append(_reading(texts, day_first=False))

    complete = [_from_first_midnight(hours) for hours in readings if len(hours) == len(texts)]
    if not complete:
        place = max(map(len, readings))
        raise rows[place].refusal(Phrase("“{text}” is not a date", text=texts[place][:40]), column)

    # Time runs forwards. If it does so in both readings, they must agree.
    rising = [hours for hours in complete if all(before < after for before, after in pairwise(hours))]
    possible = rising or complete[:1]
    for place, (hour, other_hour) in enumerate(zip(possible[0], possible[-1], strict=True)):
        if hour != other_hour:
            message = Phrase(
                "in “{text}” the day and the month cannot be told apart; write dates as 31.12.2025", text=texts[place]
            )
            raise rows[place].refusal(message, column)
    return possible[0]

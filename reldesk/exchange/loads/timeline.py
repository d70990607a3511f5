"""The hour at which each row begins, from the columns of date and time."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from reldesk.exchange.cells import Formula, Row, unsaved_formula
from reldesk.exchange.loads.clock_changes import without_clock_changes
from reldesk.exchange.loads.columns import Source
from reldesk.exchange.loads.moments import SOME_YEAR, Moment, moment_of
from reldesk.exchange.loads.reading import Choices, OpenQuestionError, Option, Question
from reldesk.exchange.loads.roles import UNITS, Role, Unit, unit_name
from reldesk.i18n import Phrase, tr
from reldesk.model.curves import DAY_H
from reldesk.model.problems import Problem, refusal, warning

_HOURS_IN = {
    Unit.HOURS: 1.0,
    Unit.HALF_HOURS: 1 / 2,
    Unit.QUARTER_HOURS: 1 / 4,
    Unit.MINUTES: 1 / 60,
    Unit.SECONDS: 1 / 3600,
    Unit.DAYS: DAY_H,
}
_NUMBERED = {48: Unit.HALF_HOURS, 96: Unit.QUARTER_HOURS}
"""By how many a day has."""
_SERIALS = (20_000, 80_000)
"""Excel's numbers of the days from 1954 to 2119."""
_UNIX_SECONDS = (6e8, 4e9)
_DAY_AND_MONTH = re.compile(r"\d\d?\.(?:0[1-9]|1[0-2])")
CLOSE_H = 1e-3


class Timeline(NamedTuple):
    """Hours from the first midnight, one for each row. They may repeat, fall or have gaps."""

    hours: list[float]
    is_dated: bool
    lengths_h: list[float] | None = None
    """Of each row, if the table gives intervals or durations."""


def usual_step(hours: Sequence[float]) -> tuple[float, float]:
    """The commonest step, and the share of the steps that are like it."""
    steps = Counter(round(abs(after - before), 4) for before, after in pairwise(hours) if after != before)
    if not steps:
        return DAY_H, 0.0
    step, count = max(steps.items(), key=lambda pair: (pair[1], -pair[0]))
    return round(step * 3600) / 3600 or step, count / steps.total()


def _moments(rows: Sequence[Row], source: Source) -> list[Moment]:
    """A date that is given once holds for the rows under it, and so does an hour beside its minutes."""
    moments: list[Moment] = []
    for row in rows:
        cell = row.cell(source.place)
        if isinstance(cell, Formula):
            raise row.refusal(unsaved_formula(cell), source.place)
        is_without_year = source.role == Role.DATE and _DAY_AND_MONTH.fullmatch(cell)
        if moment := moment_of(f"{cell}.{SOME_YEAR}" if is_without_year else cell):
            moments.append(moment)
        elif moments and source.role == Role.DATE and cell in ("", '"', "»", "-//-"):
            moments.append(moments[-1])
        elif cell:
            raise row.refusal(Phrase("“{text}” is not a time or a date", text=cell[:40]), source.place)
        else:
            raise row.refusal(Phrase("the cell is empty"), source.place)
    return moments


def _ordinals(moments: Sequence[Moment], swapped: bool) -> list[int]:
    """Up to the first that is no date when read in this order."""
    ordinals: list[int] = []
    for moment in moments:
        if moment.day is None and (not ordinals or moment.hours is None):
            break
        try:
            ordinals.append(moment.day.ordinal(swapped=swapped) if moment.day else ordinals[-1])
        except ValueError:
            break
    return ordinals


def _runs_one_way(days: Sequence[int]) -> bool:
    return list(days) in (sorted(days), sorted(days, reverse=True))


def _calendar_days(rows: Sequence[Row], place: int, moments: Sequence[Moment], choices: Choices) -> list[int]:
    """With slashes, the day may come first or second; the table itself must say which, or the user."""
    orders = [choices.date_order == "mdy"]
    if choices.date_order is None and any(moment.day and moment.day.is_ambiguous for moment in moments):
        orders = [False, True]
    readings = [_ordinals(moments, swapped) for swapped in orders]
    complete = [[day - days[0] for day in days] for days in readings if len(days) == len(moments)]
    if not complete:
        row = rows[max(map(len, readings))]
        raise row.refusal(Phrase("“{text}” is not a date", text=row.cell(place)[:40]), place)

    possible = list(filter(_runs_one_way, complete)) or complete[:1]
    if possible[0] == possible[-1]:
        return possible[0]

    # Readings every hour do not leap by a month at each midnight.
    has_times = len(set(possible[0])) < len(rows)
    daily = [days for days in possible if all(abs(after - before) <= 1 for before, after in pairwise(days))]
    if has_times and daily:
        return daily[0]
    row = next(row for row, day, other in zip(rows, *possible, strict=True) if day != other)
    message = Phrase(
        "In “{text}” ({place}) the day and the month cannot be told apart. Which comes first?",
        text=row.cell(place),
        place=row.place(place),
    )
    options = (Option("dmy", tr("the day")), Option("mdy", tr("the month")))
    raise OpenQuestionError(Question("date_order", message, options))


def _numbered_days(numbers: Sequence[float]) -> list[float]:
    """Excel's serials, or the days of a month, which begin again after its last."""
    days = [numbers[0] % 1]
    for before, after in pairwise(numbers):
        is_new_month = after == 1 and 28 <= before <= 31
        days.append(days[-1] + (1 if is_new_month else after - before))
    return days


def _as_clock(numbers: Sequence[float], minutes_in: float) -> list[float] | None:
    """8.30 or 830 for 08:30, if only then the steps are equal, or if 100 is the step of a day of hours."""
    hours = []
    for number in numbers:
        whole, minutes = divmod(round(number * minutes_in, 6), 100)
        if minutes >= 60 or whole > DAY_H or minutes % 5:
            return None
        hours.append(whole + minutes / 60)
    is_in_hundreds = minutes_in == 1 and max(numbers) in (2300, 2400) and len(numbers) >= DAY_H
    share = usual_step(hours)[1]
    is_more_regular = share > 0.9 and share > usual_step(numbers)[1] + 0.1
    return hours if is_in_hundreds or is_more_regular else None


def _guessed_unit(source: Source, numbers: Sequence[float], has_date: bool, warnings: list[Problem]) -> Unit:
    least = min(numbers)
    most = max(numbers)
    if _SERIALS[0] < least and most < _SERIALS[1]:
        return Unit.DAYS
    if _UNIX_SECONDS[0] < least and most < _UNIX_SECONDS[1]:
        return Unit.SECONDS
    if 0.5 < most <= 1 and len(set(numbers)) > 2:
        return Unit.DAYS

    count = len(set(numbers))
    is_counting = least in (0, 1) and most - least == count - 1
    if has_date and is_counting and count in _NUMBERED:
        return _NUMBERED[count]
    if most <= DAY_H and not (source.heading.is_vague and is_counting and count < DAY_H):
        return Unit.HOURS
    if source.heading.is_vague or has_date or (DAY_H * 57 <= most <= DAY_H * 60 and count < most / 4):
        message = Phrase(
            "The column “{name}” runs from {least} to {most}. What does it count?",
            name=source.name,
            least=f"{least:g}",
            most=f"{most:g}",
        )
        options = tuple(Option(unit.value, unit_name(unit)) for unit in UNITS[Role.TIME])
        raise OpenQuestionError(Question("time_unit", message, options))
    if is_counting and count in _NUMBERED:
        message = Phrase("the times have no unit and are taken as hours, not as parts of one day")
        warnings.append(warning("assumed", message, source.name, "time_unit"))
    return Unit.HOURS


def _numbered_hours(
    source: Source, numbers: list[float], has_date: bool, choices: Choices, warnings: list[Problem]
) -> list[float]:
    """Sets the column's unit."""
    is_given = source.is_chosen and source.unit is not None
    if choices.time_unit and not is_given:
        if choices.time_unit not in UNITS[Role.TIME]:
            raise refusal("table", Phrase("“{text}” is not a unit of time", text=choices.time_unit[:40]))
        source.unit = Unit(choices.time_unit)
    elif source.unit in (None, Unit.HOURS) and source.role == Role.TIME:
        if hours := _as_clock(numbers, 100) or _as_clock(numbers, 1):
            return hours
        # A column headed “Hour” that has lost its format still holds fractions of a day.
        step = usual_step([number * DAY_H for number in numbers])[0]
        fills_day = max(numbers) <= 1 and len(numbers) >= 12 and abs(len(set(numbers)) * step - DAY_H) <= 1.1 * step
        if fills_day and not is_given:
            source.unit = Unit.DAYS
    elif source.unit in _NUMBERED.values() and any(number % 1 for number in numbers) and not is_given:
        source.unit = None
    if source.unit is None:
        is_duration = source.role == Role.DURATION
        source.unit = Unit.HOURS if is_duration else _guessed_unit(source, numbers, has_date, warnings)

    hours = [number * _HOURS_IN[source.unit] for number in numbers]
    if source.unit == Unit.DAYS:
        # Six decimals of a day are a tenth of a second; with fewer, the minute is still sure.
        parts = 60 if usual_step(hours)[0] >= 0.1 else 3600
        hours = [round(hour * parts) / parts for hour in hours]
    return hours


def _clock_hours(moments: Sequence[Moment]) -> tuple[list[float], list[float] | None]:
    """The hours of the day, and the lengths of the intervals if there are such."""
    starts = [moment.hours or moment.number or 0.0 for moment in moments]
    ends = [moment.end for moment in moments if moment.end is not None]
    if len(ends) < len(moments):
        return starts, None

    # 08-09 is followed by 09-10, but 08-30 by 09-00.
    joined = [end for end, start in zip(ends, starts[1:], strict=False) if (end - start) % DAY_H == 0]
    clocks = [moment.as_clock for moment in moments if moment.as_clock is not None]
    if len(clocks) == len(moments) and 2 * len(joined) < len(moments) - 1:
        return clocks, None
    lengths = [(end - start) % DAY_H or DAY_H for start, end in zip(starts, ends, strict=True)]
    # 08:00–08:59 is a whole hour.
    return starts, [length + 1 / 60 if round(length * 60) % 15 == 14 else length for length in lengths]


def _past_midnights(hours: list[float], days: Sequence[float] | None, lengths: list[float] | None) -> list[float]:
    """Where the clock goes back within one date, or with no dates, a new day has begun."""
    step = usual_step(hours)[0]
    falls = [place for place in range(1, len(hours)) if hours[place] < hours[place - 1]]
    if max(hours) > DAY_H or 2 * len(falls) > len(hours):
        return hours
    # One day may start in the morning and run on past midnight.
    is_one_day = len(falls) == 1 and hours[-1] <= hours[0] and len(set(days or ())) < 2

    passed = 0.0
    result = hours[:1]
    for place in range(1, len(hours)):
        length = lengths[place - 1] if lengths else step
        follows_on = abs(hours[place] + DAY_H - hours[place - 1] - length) < CLOSE_H
        if days and days[place] != days[place - 1]:
            passed = 0.0
        elif hours[place] < hours[place - 1] and (is_one_day or follows_on):
            passed += DAY_H
        result.append(hours[place] + passed)
    return result


def timeline_of(rows: Sequence[Row], sources: Sequence[Source], choices: Choices, warnings: list[Problem]) -> Timeline:
    """``sources`` are the date, the time, or both; the minutes may have a column of their own."""
    first = sources[0]
    moments = _moments(rows, first)
    dates = [moment.day for moment in moments]
    numbers = [moment.number for moment in moments if moment.number is not None]
    days: Sequence[float] | None = None
    if moments[0].day:
        days = _calendar_days(rows, first.place, moments, choices)
    elif first.role == Role.DATE and len(numbers) == len(rows):
        days = _numbered_days(numbers)

    times = [source for source in sources if source.role != Role.DATE]
    if times and times[0] is not first:
        moments = _moments(rows, times[0])
        numbers = [moment.number for moment in moments if moment.number is not None]

    lengths = None
    if not times and numbers:
        hours = [0.0] * len(rows)
    elif len(numbers) == len(rows):
        hours = _numbered_hours(times[0], numbers, days is not None, choices, warnings)
    else:
        for row, moment in zip(rows, moments, strict=True):
            # Among clock times only midnight may be a bare number: Excel's 0 or 1 of a day, or 24.
            if moment.number not in (None, 0, 1, DAY_H) or (moment.day and days is None):
                place = (times or sources)[0].place
                raise row.refusal(Phrase("“{text}” is not a time or a date", text=row.cell(place)[:40]), place)
        hours, lengths = _clock_hours([Moment(hours=DAY_H) if moment.number else moment for moment in moments])
    if len(times) > 1:
        minutes = [moment.number or 0.0 for moment in _moments(rows, times[1])]
        hours = [hour + minute / 60 for hour, minute in zip(hours, minutes, strict=True)]
    if times and times[0].role == Role.DURATION:
        return Timeline([0.0, *accumulate(hours[:-1])], is_dated=False, lengths_h=hours)

    is_serial = days is None and bool(numbers) and min(hours) > _SERIALS[0] * DAY_H
    is_within_day = max(hours) <= DAY_H
    hours = _past_midnights(hours, days, lengths)
    if days is None and is_within_day and hours[-1] - hours[0] > DAY_H:
        warnings.append(warning("assumed", Phrase("the rows have no dates, and are taken as days that follow on")))
    if days is not None:
        hours = [day * DAY_H + hour for day, hour in zip(days, hours, strict=True)]

    # The clock of the first row's zone runs on through a change to summer time.
    hours = [hour - moment.zone_h + moments[0].zone_h for hour, moment in zip(hours, moments, strict=True)]
    if days is not None and not any(moment.zone_h for moment in moments):
        hours = without_clock_changes(rows, dates, hours, usual_step(hours)[0], warnings)
    is_dated = days is not None or is_serial
    midnight = min(hours) // DAY_H * DAY_H if is_dated else 0.0
    return Timeline([round(hour - midnight, 6) for hour in hours], is_dated, lengths)

"""A load curve from a user's table of time, load and, if it is there, ambient temperature."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from reldesk.exchange.moments import dated_hours, hour_of, is_clock, is_date, is_moment
from reldesk.exchange.tables import Row
from reldesk.i18n import Phrase, parsed_number
from reldesk.model.curves import COLDEST, HOTTEST, Curve
from reldesk.model.problems import Problem, refusal, warning
from reldesk.model.texts import figure

_TIME = re.compile(r"time|hour|date|^[th]\b|врем|час|дат|интервал|^ч\b", re.I)
_AMBIENT = re.compile(r"ambient|temp|°|\bair\b|темп|окруж|возд|охл", re.I)
_LOAD = re.compile(r"load|power|[mk]va|^s\b|нагр|мощн|[мк]в·?а", re.I)
_COUNTER = re.compile(r"№.*|#|no\.?|n", re.I)
_KILO = re.compile(r"k(va|w)\b|кв·?а\b|квт", re.I)
_ACTIVE = re.compile(r"(?<![a-z])[mk]w\b|[мк]вт", re.I)
_MINUTES = re.compile(r"(?<![a-zа-я])(min|мин)", re.I)
_LEAST_REGULAR = 12


class LoadTable(NamedTuple):
    """The curve that was read, and what the user should check in the table."""

    curve: Curve
    warnings: list[Problem]


class _Columns(NamedTuple):
    """Where a table keeps its figures."""

    time: list[int]
    """A date and a clock time may have a column each."""
    load: int
    ambient: int | None


def _is_number(text: str) -> bool:
    try:
        parsed_number(text)
    except ValueError:
        return False
    return True


def _is_data(row: Row) -> bool:
    return is_moment(next(filter(None, row.cells)))


def _has_several_cells(row: Row) -> bool:
    return len([cell for cell in row.cells if cell]) > 1


def _columns(titles: list[str], data: list[Row]) -> _Columns:
    """By their titles, or else by their order: the time, and then the load."""
    first = data[0]
    filled = [
        column
        for column, title in enumerate(titles)
        if any(row.cell(column) for row in data) and not _COUNTER.fullmatch(title)
    ]
    ambient = [column for column in filled if _AMBIENT.search(titles[column])]

    titled_time = [
        column
        for column in filled
        if column not in ambient and _TIME.search(titles[column]) and not _LOAD.search(titles[column])
    ]
    time = titled_time[:1] or filled[:1]
    if time and is_date(first.cell(time[0])):
        following = time[0] + 1
        if is_clock(first.cell(following)) or following in titled_time:
            time.append(following)

    rest = [column for column in filled if column not in time and column not in ambient]
    numeric = [column for column in rest if any(_is_number(row.cell(column)) for row in data)]
    loads = [column for column in numeric if _LOAD.search(titles[column])] or numeric
    if not loads:
        raise first.refusal(Phrase("a row needs a time and a load"))
    for candidates in (loads, ambient):
        if len(candidates) > 1:
            message = Phrase(
                "several columns could hold the figures; keep one headed “Load” and at most one headed “Ambient”"
            )
            raise first.refusal(message, candidates[1])
    return _Columns(time, loads[0], ambient[0] if ambient else None)


def _values(data: list[Row], column: int, read: Callable[[str], float]) -> list[float]:
    found = []
    for row in data:
        if not row.cell(column):
            raise row.refusal(Phrase("the cell is empty"), column)
        try:
            found.append(read(row.cell(column)))
        except ValueError as error:
            raise row.refusal(error.args[0], column) from error
    return found


def _temperature(text: str) -> float:
    if not COLDEST <= (value := parsed_number(text)) <= HOTTEST:
        raise ValueError(Phrase("must be from {least} to {most}", least=COLDEST, most=HOTTEST))
    return value


def _hours(data: list[Row], columns: list[int], title: str) -> list[float]:
    column = columns[0]
    if is_date(data[0].cell(column)):
        hours = dated_hours([row.cell(column) for row in data], data, column)
        if len(columns) > 1:
            hours = [day + hour for day, hour in zip(hours, _values(data, columns[1], hour_of), strict=True)]
    elif is_clock(data[0].cell(column)):
        hours = _values(data, column, hour_of)
        # A day's table may start in the morning and run on past midnight.
        midnight = next((place for place in range(1, len(hours)) if hours[place] < hours[place - 1]), None)
        if midnight and hours[-1] <= hours[0]:
            hours = hours[:midnight] + [hour + 24 for hour in hours[midnight:]]
    else:
        units_per_hour = 60 if _MINUTES.search(title) else 1
        hours = [time / units_per_hour for time in _values(data, column, hour_of)]

    for row, (before, hour) in zip(data[1:], pairwise(hours), strict=True):
        if hour == before:
            raise row.refusal(Phrase("the time repeats that of the row before"), column)
        if not before < hour < 1e7:
            raise row.refusal(Phrase("the time is earlier than in the row before, or far too late"), column)
    return hours


def _gaps(data: list[Row], hours: list[float]) -> list[Row]:
    """The rows after a longer step, in a table whose steps are otherwise equal."""
    steps = [round(after - before, 3) for before, after in pairwise(hours)]
    if len(steps) < _LEAST_REGULAR:
        return []
    usual, count = Counter(steps).most_common(1)[0]
    if count < 0.8 * len(steps):
        return []
    return [row for row, step in zip(data[1:], steps, strict=True) if step > 1.5 * usual]


def _header_and_data(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The header is at most two rows; whatever stands above it is skipped."""
    start = next((place for place, row in enumerate(rows) if _is_data(row) and _has_several_cells(row)), None)
    if start is None:
        raise refusal("table", Phrase("the table has no row with a time and a load"))
    while start > 1 and _is_data(rows[start - 1]):
        start -= 1

    header = [row for row in rows[max(0, start - 2) : start] if _has_several_cells(row)]
    if header and any(map(_is_number, header[-1].cells)):
        raise header[-1].refusal(Phrase("a row needs a time and a load"))
    return header, rows[start:]


def read_curve(rows: list[Row], *, apparent: bool) -> LoadTable:
    """With ``apparent``, the load must be in MVA. Each row holds until the next."""
    header, data = _header_and_data(rows)
    width = max(len(row.cells) for row in data)
    titles = [" ".join(row.cell(column) for row in header).strip() for column in range(width)]
    time, load, ambient = _columns(titles, data)
    if apparent and _ACTIVE.search(titles[load]):
        raise header[-1].refusal(Phrase("the load must be in MVA, not in MW"), load)

    hours = _hours(data, time, titles[time[0]])
    units_per_mega = 1000 if _KILO.search(titles[load]) else 1
    values = [value / units_per_mega for value in _values(data, load, figure)]
    temperatures = [] if ambient is None else _values(data, ambient, _temperature)
    curve = Curve(tuple(hours), tuple(values), tuple(temperatures))

    # A gap in a dated log is lost data; in a table of hours it may be meant.
    gaps = _gaps(data, hours)
    if gaps and is_date(data[0].cell(time[0])):
        raise gaps[0].refusal(Phrase("rows are missing before this one"), time[0])
    message = Phrase("rows seem to be missing before this one; the load before them is taken to hold")
    return LoadTable(curve, [warning("gap", message, row.place()) for row in gaps[:20]])

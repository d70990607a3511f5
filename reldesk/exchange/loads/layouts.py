"""Turns a sheet, however it is laid out, into rows that run downwards in time."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from reldesk.exchange.cells import Row, Sheet
from reldesk.exchange.finding import Aside, Table, find_table, is_value, without_mark
from reldesk.exchange.loads.headings import heading_of
from reldesk.exchange.loads.moments import Moment, moment_of
from reldesk.exchange.loads.roles import Role
from reldesk.i18n import tr

_MOST_ABOVE = 60
_LEAST_ACROSS = 6
"""So many rising times in a row are an axis, even with no word before them."""
_MOST_CHANNELS = 50
_CHANNEL = re.compile(r"параметр|канал|величина|присоединени|фидер|точка уч|parameter|channel|quantity|feeder", re.I)
_UNIT_HEADING = re.compile(r"ед\b|единиц|units?\b", re.I)
_DATE_IN_TEXT = re.compile(r"\d\d?\.\d\d\.\d{4}|\d{4}-\d\d-\d\d")


class Layout(NamedTuple):
    """A table with a heading for each column and a row for each time."""

    headings: list[str]
    rows: list[Row]
    titles: list[str]
    """The texts above the table, which may tell the unit."""


class MovedRow(Row):
    """A row put together from cells that stand elsewhere. It names their true places in messages."""

    origins: Sequence[tuple[int, int]]
    """For each cell, its row's number and its column."""

    def place(self, column: int | None = None) -> str:
        if column is None or column >= len(self.origins):
            column = -1
        number, source_column = self.origins[column]
        return Row(number, []).place(source_column)


def _moved(sources: Sequence[tuple[Row, int]]) -> MovedRow:
    row = MovedRow(sources[-1][0].number, [without_mark(source.cell(column)) for source, column in sources])
    row.origins = [(source.number, column) for source, column in sources]
    return row


def _texts(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(cell for row in rows for cell in row.cells if cell and not is_value(cell)))


def _day_of(cell: str) -> int | None:
    moment = moment_of(cell)
    try:
        return moment.day.ordinal() if moment and moment.day else None
    except ValueError:
        return None


def _position(moment: Moment) -> tuple[tuple[int, ...], float]:
    return moment.day or (), moment.number or moment.as_clock or moment.hours or 0.0


def _axis(row: Row, above: Row | None) -> range | None:
    """The columns in which the row has times that run from left to right."""
    moments = [moment_of(cell) for cell in row.cells]
    start = next((column for column, moment in enumerate(moments) if moment), len(moments))
    stop = next((column for column in range(start, len(moments)) if not moments[column]), len(moments))
    times = [moment for moment in moments[start:stop] if moment]
    if len(times) < 2:
        return None
    label = heading_of(" ".join(row.cells[:start]))
    is_labelled = label.role in (Role.TIME, Role.DATE, Role.DURATION)
    are_numbers = [moment.number is not None for moment in times]
    if any(are_numbers) != all(are_numbers):
        return None
    if label.role == Role.DURATION:
        return range(start, stop)

    # The times may pass midnight once.
    falls = [before for before, after in pairwise(times) if _position(before) >= _position(after)]
    if len(falls) > 1 or (falls and len(times) < _LEAST_ACROSS):
        return None
    if is_labelled:
        return range(start, stop)
    if len(times) < _LEAST_ACROSS:
        return None
    if all(are_numbers):
        steps = {round(_position(after)[1] - _position(before)[1], 4) for before, after in pairwise(times)}
        numbers_columns = above is not None and len(set(above.cells[start:stop]) - {""}) > 2
        if len(steps) > 1 or numbers_columns:
            return None
    return range(start, stop)


def _series_under(rows: Sequence[Row], axis: range) -> list[Row]:
    """The rows with figures under an axis, without the numbers of the columns."""
    series = []
    for row in rows:
        filled = [cell for cell in row.cells if cell]
        numbers_columns = filled == [str(number) for number in range(1, len(filled) + 1)] and len(filled) > len(axis)
        if not numbers_columns and any(cell[:1].isdigit() or is_value(cell) for cell in row.cells[axis.start :]):
            series.append(row)
    return series


def _label(row: Row, axis: range) -> str:
    return ", ".join(dict.fromkeys(cell for cell in row.cells[: axis.start] if cell and not moment_of(cell)))


def _day_column(times: Row, axis: range, series: Sequence[Row]) -> int | None:
    """The column before the axis that gives each row's date or the number of its day."""
    firsts = [moment_of(series[0].cell(column)) for column in range(axis.start)]
    for column, moment in enumerate(firsts):
        if moment and moment.day:
            return column
    for column, moment in enumerate(firsts):
        if moment and re.search("дат|день|дни|числ|сутки|date|day", times.cell(column), re.I):
            return column
    if axis.start == 1 and firsts[0] and len(series) > 1:
        return 0
    return None


def _day_to_a_row(times: Row, axis: range, series: Sequence[Row], day_column: int) -> tuple[list[str], list[Row]]:
    """A day may have several rows, one for each quantity."""
    days: list[list[Row]] = []
    for row in series:
        date = row.cell(day_column)
        is_total = not moment_of(date) and not date[0].isdigit() if date else not _label(row, axis)
        if is_total:
            continue
        same_day = days and date in ("", days[-1][0].cell(day_column))
        if same_day and _label(row, axis) not in [_label(other, axis) for other in days[-1]]:
            days[-1].append(row)
        else:
            days.append([row])

    labels = [_label(row, axis) for row in days[0]]
    if len(labels) == 1 and any(_label(day[0], axis) != labels[0] for day in days):
        labels = [""]  # days of the week, or remarks
    headings = [label or tr("Load") for label in labels]
    rows: list[Row] = []
    for day in days:
        by_label = {_label(row, axis): row for row in day}
        absent = Row(day[0].number, [])
        members = day[:1] if labels == [""] else [by_label.get(label, absent) for label in labels]
        for column in axis:
            rows.append(_moved([(day[0], day_column), (times, column), *((row, column) for row in members)]))

    # The last day may not be over yet.
    while rows and not any(rows[-1].cells[2:]):
        rows.pop()
    return [tr("Date"), tr("Time"), *headings], rows


def _across(rows: Sequence[Row], place: int, axis: range) -> Layout | None:
    times = rows[place]
    series = _series_under(rows[place + 1 :], axis)
    if not series:
        return None
    titles = _texts(rows[: place + 1])

    # Hours down and days across. Days that do not follow one another are separate curves.
    days = [_day_of(times.cells[column]) for column in axis]
    hour_column = next((column for column in range(axis.start) if moment_of(series[0].cell(column))), None)
    if days[0] and hour_column is not None:
        if days[1] != days[0] + 1:
            return None
        timed = [row for row in series if row.cell(hour_column)[:1].isdigit()]
        turned = [_moved([(times, column), (row, hour_column), (row, column)]) for column in axis for row in timed]
        return Layout([tr("Date"), tr("Time"), tr("Load")], list(turned), titles)

    if (day_column := _day_column(times, axis, series)) is not None:
        return Layout(*_day_to_a_row(times, axis, series, day_column), titles)

    # A long curve may go on in a second pair of rows.
    label = _label(times, axis)
    starts = [index for index, row in enumerate(series) if label and _label(row, axis) == label]
    bands = [[times, *series[: starts[0]]]] if starts else [[times, *series]]
    bands += [series[start:stop] for start, stop in pairwise([*starts, len(series)])]
    headings = [label or tr("Time"), *(_label(row, axis) for row in bands[0][1:])]
    moved: list[Row] = []
    for band in bands:
        columns = _axis(band[0], None) or axis
        moved += [_moved([(row, column) for row in band[: len(headings)]]) for column in columns]
    return Layout(headings, moved, titles)


def _meaning(text: str) -> Role | None:
    """For finding the header. A long sentence is a title, whatever it mentions."""
    return heading_of(text).role if len(text) < 120 else None


def _with_section_dates(table: Table) -> tuple[list[str], list[Row]]:
    """A date on a row of its own belongs to the rows under it, and becomes their last column."""
    dates = {}
    for row in table.rows:
        if len(texts := set(row.cells) - {""}) == 1 and _day_of(text := texts.pop()):
            dates[row.number] = text
    for row, aside in table.asides:
        if aside is Aside.SECTION and (found := _DATE_IN_TEXT.search(" ".join(row.cells))):
            dates[row.number] = found[0]

    rows = [row for row in table.rows if row.number not in dates]
    if not dates or not rows or min(dates) > rows[0].number or any(map(_day_of, rows[0].cells)):
        # In a dated table such a row is a reading that has lost its load.
        return table.headings, table.rows if rows and any(map(_day_of, rows[0].cells)) else rows

    width = len(table.headings)
    waiting = sorted(dates, reverse=True)
    date = ""
    dated = []
    for row in rows:
        while waiting and waiting[-1] < row.number:
            date = dates[waiting.pop()]
        dated.append(Row(row.number, [*(row.cell(column) for column in range(width)), date]))
    return [*table.headings, tr("Date")], dated


def _stacked(headings: list[str], rows: list[Row]) -> tuple[list[str], list[Row]]:
    """A table printed in blocks side by side, such as hours 0–11 and 12–23, as one block."""
    first = next((column for column, heading in enumerate(headings) if heading), 0)
    starts = [column for column, heading in enumerate(headings) if heading and heading == headings[first]]
    if len(starts) < 2 or not rows or starts[1] - first < 2:
        return headings, rows
    block = headings[first : starts[1]]
    while not block[-1]:
        block.pop()
    are_alike = all(headings[start : start + len(block)] == block for start in starts)
    if not are_alike or rows[0].cell(first) == rows[0].cell(starts[1]):
        return headings, rows
    moved = [_moved([(row, start + shift) for shift in range(len(block))]) for start in starts for row in rows]
    return block, [row for row in moved if any(row.cells)]


def _unstacked(headings: list[str], rows: list[Row]) -> tuple[list[str], list[Row]]:
    """A log with a row for each time and channel, with each channel in columns of its own."""
    names = [column for column, heading in enumerate(headings) if _CHANNEL.search(heading)]
    names = [column for column in names if rows and not _has_figure(rows[0].cell(column))]
    times = [column for column, heading in enumerate(headings) if _meaning(heading) in (Role.DATE, Role.TIME)]
    if not names or not times:
        return headings, rows
    names += [column for column, heading in enumerate(headings) if _UNIT_HEADING.match(heading)]
    channels: dict[str, list[Row]] = {}
    for row in rows:
        channels.setdefault(", ".join(row.cell(column) for column in names), []).append(row)
    if not 1 < len(channels) <= _MOST_CHANNELS:
        return headings, rows
    stamps = [[[row.cell(column) for column in times] for row in channel] for channel in channels.values()]
    if any(other != stamps[0] for other in stamps):
        return headings, rows

    values = [column for column, heading in enumerate(headings) if heading and column not in (*names, *times)]
    wide = [headings[column] for column in times]
    for name in channels:
        # A heading that says nothing, such as “Value”, gives way to the channel's name.
        wide += [f"{name}, {headings[column]}" if _meaning(headings[column]) else name for column in values]
    moved: list[Row] = []
    for members in zip(*channels.values(), strict=True):
        stamp = [(members[0], column) for column in times]
        moved.append(_moved([*stamp, *((row, column) for row in members for column in values)]))
    return wide, moved


def _downwards(sheet: Sheet) -> Layout:
    table = find_table(sheet, _meaning)
    headings, rows = _with_section_dates(table)

    # Words above the first figures are a further part of the header.
    start = next((place for place, row in enumerate(rows) if any(map(_has_figure, row.cells))), len(rows))
    for row in rows[:start][:_MOST_ABOVE]:
        headings = [", ".join(filter(None, (heading, row.cell(column)))) for column, heading in enumerate(headings)]
    titles = _texts(table.titles)
    if not table.header and table.titles and len(set(table.titles[-1].cells) - {""}) > 1:
        headings = [table.titles[-1].cell(column) for column in range(len(headings))]
    headings, rows = _stacked(headings, rows[start:])
    return Layout(*_unstacked(headings, rows), titles)


def _has_figure(cell: str) -> bool:
    return is_value(cell) or moment_of(cell) is not None


def layout_of(sheet: Sheet) -> Layout:
    rows_of_figures = 0
    for place, row in enumerate(sheet.rows[:_MOST_ABOVE]):
        axis = _axis(row, sheet.rows[place - 1] if place else None)
        if axis and (layout := _across(sheet.rows, place, axis)):
            return layout
        # An axis stands above the figures, not among them.
        if len(list(filter(is_value, row.cells))) > 1:
            rows_of_figures += 1
        if rows_of_figures > 2:
            break
    return _downwards(sheet)

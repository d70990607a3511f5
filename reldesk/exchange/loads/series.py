"""Puts the rows in the order of time, and reports repeats, empty cells and gaps."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from reldesk.exchange.cells import Row
from reldesk.exchange.loads.columns import Source
from reldesk.exchange.loads.figures import figures
from reldesk.exchange.loads.reading import Choices, OpenQuestionError, Option, Question
from reldesk.exchange.loads.roles import Role
from reldesk.exchange.loads.timeline import CLOSE_H, Timeline, usual_step
from reldesk.i18n import Phrase, number, tr
from reldesk.model.curves import DAY_H
from reldesk.model.problems import Problem, ProjectError, warning

_LEAST_REGULAR = 12
_REGULAR_SHARE = 0.8
_MOST_NAMED = 20
_LATEST_H = 1e7
_MAY_BE_EMPTY = (Role.ACTIVE_REVERSE, Role.REACTIVE_REVERSE)


class Series(NamedTuple):
    """The readings that count, in the order of time."""

    rows: list[Row]
    hours: list[float]
    lengths_h: list[float]
    """Over which each reading was taken."""
    values: dict[int, list[float]]
    """By the column's place."""
    step_h: float | None
    """If the steps are equal."""


def _report(found: list[Problem], warnings: list[Problem]) -> None:
    warnings += found[:_MOST_NAMED]
    if len(found) > _MOST_NAMED:
        message = Phrase("further rows like these: {count}", count=len(found) - _MOST_NAMED)
        warnings.append(warning(found[0].code, message))


def _ask_to_hold(problems: Sequence[Problem]) -> OpenQuestionError:
    places = "; ".join(str(problem.element) for problem in problems[:5])
    if len(problems) > 5:
        places += f"… ({len(problems)})"
    message = Phrase(
        "{places}: {cause}. Fill in the table, or shall the reading before hold?",
        places=places,
        cause=problems[0].message,
    )
    return OpenQuestionError(Question("gaps", message, (Option("hold", tr("the reading before holds")),)))


def _without_repeats(
    rows: Sequence[Row], hours: Sequence[float], readings: Sequence[object], place: int, warnings: list[Problem]
) -> list[int]:
    """The places of the rows in the order of time. Some meters put the newest first."""
    order = list(range(len(rows)))
    if len(hours) > 2 and hours[0] > hours[-1] and all(before >= after for before, after in pairwise(hours)):
        order.reverse()

    kept: list[int] = []
    by_hour: dict[float, int] = {}
    repeats = []
    errors = []
    for index in order:
        row = rows[index]
        earlier = by_hour.get(hours[index])
        if earlier is not None and readings[earlier] == readings[index]:
            message = Phrase("this repeats {place}, and is left out", place=rows[earlier].place())
            repeats.append(warning("repeat", message, row.place()))
        elif earlier is not None:
            message = Phrase("the time repeats that of {place}, with another load", place=rows[earlier].place())
            errors.append(Problem("table", message, row.place(place)))
        elif hours[index] > _LATEST_H or (kept and hours[index] < hours[kept[-1]]):
            message = Phrase("the time is earlier than in the row before, or far too late")
            errors.append(Problem("table", message, row.place(place)))
            break
        else:
            kept.append(index)
            by_hour[hours[index]] = index
    if errors:
        raise ProjectError(errors[:_MOST_NAMED])
    _report(repeats, warnings)
    return kept


def _filled(
    rows: Sequence[Row], source: Source, values: Sequence[float | None], choices: Choices, warnings: list[Problem]
) -> list[float]:
    if source.role in _MAY_BE_EMPTY:
        return [value or 0.0 for value in values]
    empty = [row.place(source.place) for row, value in zip(rows, values, strict=True) if value is None]
    last = next((value for value in values if value is not None), None)
    if last is None:
        raise rows[0].refusal(Phrase("the cell is empty"), source.place)
    if empty and choices.gaps != "hold":
        raise _ask_to_hold([Problem("gap", Phrase("the cell is empty"), place) for place in empty])
    message = Phrase("the cell is empty; the reading next to it is taken to hold")
    _report([warning("gap", message, place) for place in empty], warnings)

    filled = []
    for value in values:
        if value is not None:
            last = value
        filled.append(last)
    return filled


def _check_gaps(series: Series, timeline: Timeline, choices: Choices, warnings: list[Problem]) -> None:
    """A gap in a dated log is lost data; in a table of hours it may be meant."""
    if series.step_h is None and timeline.lengths_h is None:
        return
    steps = [after - before for before, after in pairwise(series.hours)]
    slack = 1.5 if timeline.lengths_h is None else 1 + CLOSE_H
    late = zip(series.rows[1:], steps, series.lengths_h, strict=False)
    places = [row.place() for row, step, length in late if step > slack * length]
    if places and timeline.is_dated and choices.gaps != "hold":
        raise _ask_to_hold([Problem("gap", Phrase("rows are missing before this one"), place) for place in places])
    message = Phrase("rows seem to be missing before this one; the load before them is taken to hold")
    _report([warning("gap", message, place) for place in places], warnings)

    covered_h = series.hours[-1] + series.lengths_h[-1] - series.hours[0]
    if covered_h < DAY_H - CLOSE_H:
        message = Phrase(
            "the table covers only {hours} h; its last load is taken to hold for the rest of the day",
            hours=number(covered_h),
        )
        warnings.append(warning("gap", message, series.rows[-1].place()))


def series_of(
    rows: Sequence[Row],
    timeline: Timeline,
    time: Source,
    sources: Sequence[Source],
    choices: Choices,
    warnings: list[Problem],
) -> Series:
    columns = [figures(rows, source.place) for source in sources]
    kept = _without_repeats(rows, timeline.hours, list(zip(*columns, strict=True)), time.place, warnings)
    rows = [rows[index] for index in kept]
    hours = [timeline.hours[index] for index in kept]
    values = {
        source.place: _filled(rows, source, [column[index] for index in kept], choices, warnings)
        for source, column in zip(sources, columns, strict=True)
    }

    step_h, share = usual_step(hours)
    is_regular = share >= _REGULAR_SHARE and len(hours) > _LEAST_REGULAR
    steps = [after - before for before, after in pairwise(hours)]
    if timeline.lengths_h:
        lengths = [timeline.lengths_h[index] for index in kept]
    elif is_regular:
        lengths = [step_h] * len(hours)
    else:
        rest_h = hours[0] + DAY_H - hours[-1]
        lengths = [*steps, rest_h if rest_h > 0 and share < 1 else step_h]

    # A meter stamps each interval with its end, so that its day runs from 00:30 to 24:00.
    if timeline.lengths_h is None and hours[0] > 0:
        ends_at_midnight = hours[-1] % DAY_H == 0 and abs(hours[0] - step_h) < CLOSE_H
        if ends_at_midnight and share >= _REGULAR_SHARE:
            hours = [max(0.0, round(hour - step_h, 6)) for hour in hours]
        elif time.heading.is_end and hours[-1] == DAY_H:
            lengths = [hours[0], *steps]
            hours = [0.0, *hours[:-1]]

    series = Series(list(rows), hours, lengths, values, step_h if is_regular else None)
    _check_gaps(series, timeline, choices, warnings)
    return series

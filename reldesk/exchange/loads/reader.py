"""Reads a load curve from a user's sheets, and tells what it understood."""

import math
from collections.abc import Sequence

from reldesk.exchange.cells import Row, Sheet
from reldesk.exchange.loads.columns import (
    Content,
    LoadColumns,
    Source,
    ambient_columns,
    load_columns,
    sources_of,
    time_columns,
    which_column,
)
from reldesk.exchange.loads.doubts import flagged_readings, unapplied_ratios
from reldesk.exchange.loads.figures import figures, is_figure
from reldesk.exchange.loads.layouts import Layout, layout_of
from reldesk.exchange.loads.moments import moment_of
from reldesk.exchange.loads.power import HEAVIEST, LIGHTEST, Conversion
from reldesk.exchange.loads.reading import Choices, Column, LoadReading, OpenQuestionError, Option, Purpose, Question
from reldesk.exchange.loads.roles import LOAD_ROLES, Role, Unit, unit_name
from reldesk.exchange.loads.series import Series, series_of
from reldesk.exchange.loads.timeline import timeline_of
from reldesk.exchange.questions import quoted
from reldesk.i18n import Phrase, number, tr, tr_count
from reldesk.model.curves import COLDEST, HOTTEST, Curve
from reldesk.model.problems import Problem, ProjectError, refusal, warning

_WARMEST_AIR_C = 45
"""A “temperature” above this is more likely the oil's."""
_LEAST_ROWS = 2


def read_loads(sheets: Sequence[Sheet], purpose: Purpose, choices: Choices | None = None) -> LoadReading:
    """Whatever is wrong or open is in the reading, beside all that was understood up to there."""
    choices = choices or Choices()
    reading = LoadReading(sheets=[sheet.name for sheet in sheets])
    try:
        reading.sheet, layout = _chosen_sheet(sheets, choices)
        _read(layout, purpose, choices, reading)
    except OpenQuestionError as open_question:
        reading.questions.append(open_question.question)
    except ProjectError as error:
        reading.errors += error.problems
    return reading


def _likeness(layout: Layout) -> int:
    """To a load table: 2 if it has a time and figures, 1 if it is only a row or two of such."""
    sources = sources_of(layout, Choices())
    times = time_columns(layout, sources)
    loads = [source for source in sources if source not in times and source.role in (None, *LOAD_ROLES)]
    if not times or not any(source.content == Content.NUMBERS for source in loads):
        return 0
    is_timed = times[0].heading.role in (Role.TIME, Role.DATE, Role.DURATION) or times[0].content != Content.NUMBERS
    is_long = len(layout.rows) >= 12
    return 2 if len(layout.rows) >= _LEAST_ROWS and (is_timed or is_long) else 1


def _chosen_sheet(sheets: Sequence[Sheet], choices: Choices) -> tuple[str, Layout]:
    if not sheets:
        raise refusal("table", Phrase("the table has no row with a time and a load"))
    if choices.sheet:
        for sheet in sheets:
            if sheet.name.strip().casefold() == choices.sheet.strip().casefold():
                return sheet.name, layout_of(sheet)
        if not sheets[0].name:
            raise refusal("table", Phrase("a text file has no sheets"))
        names = [sheet.name for sheet in sheets]
        message = Phrase(
            "No visible sheet is called “{name}”; there are {names}. Which is meant?",
            name=choices.sheet,
            names=quoted(names),
        )
    else:
        layouts = {sheet.name: layout_of(sheet) for sheet in sheets}
        scores = {name: _likeness(layout) for name, layout in layouts.items()}
        names = [name for name, score in scores.items() if score == max(scores.values())]
        if not scores[names[0]] or all(layouts[name] == layouts[names[0]] for name in names):
            return names[0], layouts[names[0]]
        message = Phrase("Several sheets have such a table: {names}. Which is meant?", names=quoted(names))
    raise OpenQuestionError(Question("sheet", message, tuple(Option(name, name) for name in names)))


def _shown(sources: Sequence[Source], used: Sequence[Source]) -> list[Column]:
    return [
        Column(source.place, source.title, source.role, source.unit)
        if source in used and source.role
        else Column(source.place, source.title, Role.IGNORED)
        for source in sources
    ]


def _data_rows(rows: list[Row], time: Source, load: Source, warnings: list[Problem]) -> list[Row]:
    """Without what stands under the table: a sum with no label, a remark, a signature."""
    stop = len(rows)
    while stop > 1 and not moment_of(cell := rows[stop - 1].cell(time.place)) and not cell[:1].isdigit():
        if cell.startswith("="):
            break
        stop -= 1
    for row in rows[stop:][:5]:
        if is_figure(row.cell(load.place)):
            warnings.append(warning("left-out", Phrase("this row has no time, and is left out"), row.place()))
    return rows[:stop]


def _ambient(sources: Sequence[Source], rows: Sequence[Row], warnings: list[Problem]) -> Source | None:
    candidates = ambient_columns(sources)
    if not candidates:
        return None
    source = candidates[0]
    if len(candidates) > 1:
        names = quoted([candidate.name for candidate in candidates])
        message = Phrase("several columns could be the ambient temperature, so none is used: {names}", names=names)
        warnings.append(warning("assumed", message))
        return None
    if source.heading.is_vague and not source.is_chosen:
        warmest = max((_celsius(value, source) for value in figures(rows, source.place) if value), default=0)
        if warmest > _WARMEST_AIR_C:
            warnings.append(warning("assumed", Phrase("this is too warm for the air, and is not used"), source.name))
            return None
        warnings.append(warning("assumed", Phrase("this is taken as the temperature of the air"), source.name))
    return source


def _celsius(value: float, source: Source) -> float:
    return (value - 32) / 1.8 if source.unit == Unit.FAHRENHEIT else value


def _temperatures(series: Series, source: Source) -> tuple[float, ...]:
    temperatures = tuple(_celsius(value, source) for value in series.values[source.place])
    for row, temperature in zip(series.rows, temperatures, strict=True):
        if not COLDEST <= temperature <= HOTTEST:
            raise row.refusal(Phrase("must be from {least} to {most}", least=COLDEST, most=HOTTEST), source.place)
    return temperatures


def _in_mega(source: Source, rows: Sequence[Row]) -> list[float]:
    """Of a column that is only compared with; 0 where it has no figure."""
    scale = 1000 if source.unit in (Unit.KW, Unit.KVAR) else 1
    filled = [row for row in rows if is_figure(row.cell(source.place))]
    values = iter(figures(filled, source.place))
    return [(next(values) or 0) / scale if is_figure(row.cell(source.place)) else 0 for row in rows]


def _check_against_active(main: Source, sources: Sequence[Source], series: Series, peak_mva: float) -> None:
    """S cannot be less than √(P² + Q²). If it is, the column of S is something else."""
    actives = [source for source in sources if source.role == Role.ACTIVE and source.unit in (Unit.MW, Unit.KW)]
    reactives = [source for source in sources if source.role == Role.REACTIVE and source.unit in (Unit.MVAR, Unit.KVAR)]
    if main.role != Role.APPARENT or len(actives) != 1:
        return
    parts = [_in_mega(source, series.rows) for source in (*actives, *reactives[:1])]
    if max(map(math.hypot, *parts)) > 1.05 * peak_mva:
        raise which_column(Phrase("P and Q give more than the column of S"), [main, actives[0]])


def _check_rating(main: Source, peak_mva: float, purpose: Purpose, warnings: list[Problem]) -> None:
    if purpose.rated_mva and not LIGHTEST <= peak_mva / purpose.rated_mva <= HEAVIEST:
        message = Phrase(
            "the peak, {peak} MVA, is {share} % of the rating of {rating} MVA; check the units",
            peak=number(peak_mva),
            share=number(100 * peak_mva / purpose.rated_mva, 3),
            rating=number(purpose.rated_mva),
        )
        warnings.append(warning("units", message, main.name, "unit"))


def _summary(reading: LoadReading, columns: LoadColumns, series: Series, taken: list[str], peak: str) -> str:
    names = [f"{quoted([source.name])} [{unit_name(source.unit)}]" for source in columns.all if source.unit]
    parts = [tr("load from {columns}", columns=", ".join([*names, *taken]))]
    if len(reading.sheets) > 1:
        parts.insert(0, tr("sheet “{name}”", name=reading.sheet))
    for column in reading.columns:
        if column.role == Role.AMBIENT:
            parts.append(tr("ambient from “{name}”", name=column.heading))
    count = tr_count("{count} reading", "{count} readings", len(series.hours))
    if series.step_h:
        count = tr("{readings}, one every {minutes} min", readings=count, minutes=number(series.step_h * 60))
    return "; ".join([*parts, count, tr("peak {peak}", peak=peak)])


def _read(layout: Layout, purpose: Purpose, choices: Choices, reading: LoadReading) -> None:
    warnings = reading.warnings
    reading.rows = layout.rows
    sources = sources_of(layout, choices)
    times = time_columns(layout, sources)
    used = times
    rest = [source for source in sources if source not in times]
    try:
        if not times or not layout.rows:
            raise refusal("table", Phrase("the table has no row with a time and a load"))
        columns = load_columns(layout, rest, purpose, choices)
        main = columns.main[0]
        rows = _data_rows(layout.rows, times[-1], main, warnings)
        measured = columns.all
        used = [*times, *measured]
        if ambient := _ambient(rest, rows, warnings):
            measured.append(ambient)
            used.append(ambient)

        timeline = timeline_of(rows, times, choices, warnings)
        series = series_of(rows, timeline, times[-1], measured, choices, warnings)
        conversion = Conversion(columns, series, purpose, choices, warnings)
        load = conversion.load()
    finally:
        # The dialog shows the roles beside a question or an error too.
        reading.columns = _shown(sources, used)

    if not all(map(math.isfinite, load)):
        raise refusal("table", Phrase("must be a finite number"), main.name)
    warnings += flagged_readings(series.rows, rest)
    peak = number(max(load))
    if purpose.apparent:
        warnings += unapplied_ratios(layout.titles, rest, series.rows)
        if not choices.column and not main.is_chosen:
            _check_against_active(main, rest, series, max(load))
        _check_rating(main, max(load), purpose, warnings)
        peak += f" {unit_name(Unit.MVA)}"
    temperatures = _temperatures(series, ambient) if ambient else ()
    reading.curve = Curve(tuple(series.hours), tuple(load), temperatures)
    reading.summary = _summary(reading, columns, series, conversion.taken, peak)

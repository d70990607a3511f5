"""Decides which columns give the time, the load and the ambient temperature."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum

from reldesk.exchange.cells import column_letters
from reldesk.exchange.loads.figures import is_figure, is_missing, split_unit
from reldesk.exchange.loads.headings import (
    RELATIVE_UNITS,
    Heading,
    heading_of,
    plain,
    role_of_unit,
    same_scale,
    unit_in,
)
from reldesk.exchange.loads.layouts import Layout
from reldesk.exchange.loads.moments import moment_of
from reldesk.exchange.loads.reading import Choices, OpenQuestionError, Option, Purpose, Question
from reldesk.exchange.loads.roles import LOAD_ROLES, UNITS, Role, Unit
from reldesk.exchange.questions import quoted
from reldesk.i18n import Phrase, tr
from reldesk.model.problems import refusal

_SAMPLE = 100
_TIME_ROLES = (Role.DATE, Role.TIME, Role.DURATION)
_PHASES = 3


class Content(Enum):
    """What most cells of a column look like."""

    STAMPS = "stamps"
    """Dates with times."""
    DATES = "dates"
    CLOCKS = "clocks"
    NUMBERS = "numbers"
    OTHER = "other"


@dataclass
class Source:
    """A column of the table, with the role and the unit that it would have if it were used."""

    place: int
    title: str
    heading: Heading
    content: Content
    role: Role | None
    unit: Unit | None
    is_constant: bool = False
    is_chosen: bool = False
    """The user has given the role."""

    @property
    def name(self) -> str:
        return self.title or tr("column {letter}", letter=column_letters(self.place))


@dataclass
class LoadColumns:
    """The columns that the load is made of. A role has several only if they are the three phases."""

    main: list[Source]
    others: dict[Role, list[Source]] = field(default_factory=dict)

    @property
    def all(self) -> list[Source]:
        return [*self.main, *(source for sources in self.others.values() for source in sources)]


def _content(cells: Sequence[str]) -> Content:
    moments = [moment for cell in cells if (moment := moment_of(cell))]
    dated = [moment for moment in moments if moment.day]
    if 2 * len(dated) > len(cells):
        return Content.STAMPS if any(moment.hours or moment.end for moment in dated) else Content.DATES
    if 2 * len([moment for moment in moments if moment.hours is not None]) > len(cells):
        return Content.CLOCKS
    if cells and 2 * len(list(filter(is_figure, cells))) >= len(cells):
        return Content.NUMBERS
    # Hours with their unit: “8 ч”.
    if 2 * len([moment for moment in moments if moment.number is not None]) > len(cells):
        return Content.NUMBERS
    return Content.OTHER


def _unit_in_titles(titles: Sequence[str]) -> Unit | None:
    """As in “Нагрузка по часам, кВт”. The “40 МВА” of a transformer's name is no unit of the table."""
    units = {unit_in(re.sub(r"\d ?(?!в )[^\W\d][^\s,;]*|\d ?%", " ", title)) for title in titles}
    of_loads = {unit for unit in units if role_of_unit(unit) in LOAD_ROLES}
    return of_loads.pop() if len(of_loads) == 1 else None


def _source(layout: Layout, place: int, choices: Choices) -> Source:
    sample = layout.rows[:_SAMPLE] + layout.rows[_SAMPLE :: max(1, len(layout.rows) // _SAMPLE)]
    cells = [cell for row in sample if not is_missing(cell := row.cell(place))]
    title = layout.headings[place]
    heading = heading_of(title)
    content = _content(cells)
    source = Source(place, title, heading, content, heading.role, heading.unit, len(set(cells)) == 1 < len(cells))

    if content == Content.NUMBERS and source.role not in (*_TIME_ROLES, Role.IGNORED):
        # A cell shown as 45 % is in per cent, whatever the heading says.
        unit = split_unit(cells[0])[1]
        if unit and (source.unit is None or unit == Unit.PER_CENT):
            if source.role in (None, *LOAD_ROLES):
                source.role = role_of_unit(unit)
            if source.role and unit in UNITS[source.role]:
                source.unit = unit
    if meaning := choices.meanings.get(place):
        source.role = Role(meaning.role)
        source.is_chosen = True
        unit = Unit(meaning.unit) if meaning.unit else source.unit
        source.unit = unit if unit in UNITS[source.role] else None
    return source


def sources_of(layout: Layout, choices: Choices) -> list[Source]:
    sources = [_source(layout, place, choices) for place in range(len(layout.headings))]

    # Beside a Q, “P, МВА” and a “Power” with no unit are the active power.
    roles = [source.role for source in sources]
    if Role.REACTIVE in roles and Role.ACTIVE not in roles:
        for source in sources:
            if source.role != Role.APPARENT or source.is_chosen or source.unit in RELATIVE_UNITS:
                continue
            words = plain(source.title)
            is_unnamed = source.unit is None and not re.search(r"\bs|полн|apparent", words)
            if is_unnamed or re.search(r"\b[pр]\b", words):
                source.role = Role.ACTIVE
                source.unit = same_scale(source.unit, Role.ACTIVE)
    return sources


def _best_time(candidates: Sequence[Source]) -> list[Source]:
    """The one that changes, and the start of an interval before its end."""
    return sorted(candidates, key=lambda source: (source.is_constant, source.heading.is_end))[:1]


def _numbered_time(sources: Sequence[Source], has_date: bool) -> list[Source]:
    """Among the columns of plain numbers."""
    free = [source for source in sources if not source.is_chosen]
    numbers = [source for source in free if source.content == Content.NUMBERS]
    timed = [source for source in numbers if source.role == Role.TIME and not source.is_constant]
    named = [source for source in timed if not source.heading.is_vague]
    in_hours = [source for source in named if source.unit == Unit.HOURS]
    in_minutes = [source for source in named if source.unit == Unit.MINUTES]
    if in_hours and in_minutes:
        return [in_hours[0], in_minutes[0]]
    durations = [source for source in free if source.role == Role.DURATION and not has_date]
    if found := _best_time(named) or durations[:1] or _best_time(timed):
        return found

    # With no word of time in the header, it is the first column, or the one after the date.
    unnamed = [source for source in numbers if source.role in (None, Role.TIME)]
    loads = [source for source in sources if source.content == Content.NUMBERS and source.role in LOAD_ROLES]
    if unnamed and (len(unnamed) > 1 or loads) and not (loads and loads[0].place < unnamed[0].place):
        return unnamed[:1]
    counters = [source for source in numbers if source.role == Role.IGNORED and source.heading.is_vague]
    return [] if has_date else counters[:1]


def time_columns(layout: Layout, sources: Sequence[Source]) -> list[Source]:
    """The date, if it has a column, and then the time. Their roles are set."""
    chosen = [source for source in sources if source.is_chosen and source.role in _TIME_ROLES]
    free = [source for source in sources if not source.is_chosen]
    dates = [source for source in chosen if source.role == Role.DATE][:1]
    times = [source for source in chosen if source.role == Role.TIME][:2]
    if not dates and not times:
        times = chosen[:1]

    stamps = [source for source in free if source.content == Content.STAMPS and not source.is_constant]
    if not times and not dates:
        times = _best_time(stamps)
    if not dates and not (times and times[0].content == Content.STAMPS):
        dated = [source for source in free if source.content in (Content.DATES, Content.STAMPS)]
        numbered = [source for source in free if source.role == Role.DATE and source.content == Content.NUMBERS]
        dates = _best_time(dated) or numbered[:1]
    if not times:
        clocks = [source for source in free if source.content == Content.CLOCKS and source.role != Role.DURATION]
        undated = [source for source in sources if source not in dates]
        times = _best_time(clocks) or _numbered_time(undated, bool(dates))
        # Each date stands once, so a nameless column after it is no hour.
        if dates and times and times[0].role is None and times[0].content == Content.NUMBERS:
            first_dates = [row.cell(dates[0].place) for row in layout.rows[:3]]
            if len(set(first_dates) - {""}) == len(first_dates):
                times = []

    for source in dates:
        source.role = Role.DATE
        source.unit = None
    for source in times:
        if source.role != Role.DURATION:
            source.role = Role.TIME
        if source.unit not in UNITS[Role.TIME]:
            source.unit = None
    return dates + times


def _directness(source: Source, sources: Sequence[Source], purpose: Purpose) -> int:
    """The lower, the fewer assumptions lie between the column and the load that is wanted."""
    if source.role is None:
        return 8
    if source.role == Role.ACTIVE:
        if not purpose.apparent:
            return 0
        if _partners(source, Role.REACTIVE, sources) or _partners(source, Role.POWER_FACTOR, sources):
            return 2
        return 5
    if source.role == Role.CURRENT:
        return 4
    if source.unit is None:
        return 7 if source.heading.is_vague else 6
    return 3 if source.unit in RELATIVE_UNITS else 1


def _are_phases(sources: Sequence[Source]) -> bool:
    return len(sources) == _PHASES and all(source.heading.is_phase for source in sources)


def _is_line_voltage_of(current: Source, voltage: Source) -> bool:
    """Not if the headings name different windings."""
    mine = current.heading
    other = voltage.heading
    if other.is_phase:
        return False
    if mine.voltage_kv and other.voltage_kv:
        return mine.voltage_kv == other.voltage_kv
    are_named = all(re.search(r"[всн]н\b|[hml]v\b|\d ?[кk][вv]", plain(source.title)) for source in (current, voltage))
    return not are_named or _winding(current) == _winding(voltage)


def _winding(source: Source) -> list[str]:
    return re.findall(r"[всн]н\b|[hml]v\b", plain(source.title))


def _partners(main: Source, role: Role, sources: Sequence[Source]) -> list[Source]:
    """The columns of a role that belong with the main one: the Q of the same transformer as its P."""
    numbers = [source for source in sources if source.content == Content.NUMBERS]
    found = [source for source in numbers if source.role == role]
    if chosen := [source for source in found if source.is_chosen]:
        found = chosen
    if role == Role.VOLTAGE:
        found = [source for source in found if source.is_chosen or _is_line_voltage_of(main, source)]
    elif main.heading.is_phase and _are_phases(phases := [source for source in found if source.heading.is_phase]):
        return phases
    else:
        found = [source for source in found if source.is_chosen or source.heading.is_phase == main.heading.is_phase]

    rivals = [
        source for source in numbers if source.role == main.role and source.heading.is_phase == main.heading.is_phase
    ]
    if len(found) == 1 and (len(rivals) == 1 or _are_phases(rivals) or found[0].is_chosen):
        return found
    if alike := [source for source in found if source.heading.subject == main.heading.subject]:
        namesakes = [source for source in rivals if source.heading.subject == main.heading.subject]
        if len(alike) == len(namesakes) and main in namesakes:
            return [alike[namesakes.index(main)]]
    if len(found) == len(rivals) and main in rivals:
        return [found[rivals.index(main)]]
    return []


def which_column(message: Phrase, candidates: Sequence[Source]) -> OpenQuestionError:
    titles = [source.title for source in candidates]
    options = []
    for source in candidates:
        is_unique = source.title and titles.count(source.title) == 1
        letters = column_letters(source.place)
        if is_unique:
            options.append(Option(source.title, source.title))
        else:
            options.append(Option(letters, f"{letters} {source.title}".strip()))
    names = quoted([option.label for option in options])
    text = Phrase("{message}: {names}. Which is the load?", message=message, names=names)
    return OpenQuestionError(Question("column", text, tuple(options)))


def _named(name: str, numbers: Sequence[Source]) -> list[Source]:
    wanted = plain(name)
    whole_word = re.compile(rf"(?<!\w){re.escape(wanted)}(?!\w)")
    for matches in (
        [source for source in numbers if plain(source.title) == wanted],
        [source for source in numbers if not wanted.isdigit() and whole_word.search(plain(source.title))],
        [source for source in numbers if wanted in (column_letters(source.place).lower(), str(source.place + 1))],
        [source for source in numbers if len(wanted) > 1 and wanted in plain(source.title)],
    ):
        if loads := [source for source in matches if source.role in (None, *LOAD_ROLES)] or matches:
            return loads
    raise which_column(Phrase("No column of figures is headed “{name}”; there are", name=name[:60]), numbers)


def _apply_unit(source: Source, layout: Layout, choices: Choices) -> None:
    """The user's unit goes before the heading's, and that before the title's."""
    unit = None
    if choices.unit and not (source.is_chosen and source.unit):
        unit = next((unit for unit in Unit if unit == choices.unit), None) or unit_in(f", {choices.unit}")
        if role_of_unit(unit) not in LOAD_ROLES:
            raise refusal("table", Phrase("“{text}” is not a unit of load", text=choices.unit[:40]))
    elif source.unit is None:
        unit = _unit_in_titles(layout.titles)
        is_named = source.is_chosen or source.role in (Role.ACTIVE, Role.CURRENT)
        if is_named and role_of_unit(unit) != source.role:
            unit = None
    if unit:
        source.unit = unit
        source.role = role_of_unit(unit)
    source.role = source.role or Role.APPARENT


def load_columns(layout: Layout, sources: Sequence[Source], purpose: Purpose, choices: Choices) -> LoadColumns:
    """``sources`` are those that do not give the time."""
    numbers = [source for source in sources if source.content == Content.NUMBERS or source.is_chosen]
    candidates = [source for source in numbers if source.role in (None, *LOAD_ROLES)]
    chosen = [source for source in candidates if source.is_chosen]
    if choices.column and numbers and len(chosen) != 1:
        candidates = _named(choices.column, numbers)
        for source in candidates:
            if source.role not in (None, *LOAD_ROLES):
                source.unit = unit_in(source.title)
                source.role = role_of_unit(source.unit)
            if source.role not in (None, *LOAD_ROLES):
                raise refusal("table", Phrase("the column “{name}” does not hold a load", name=source.name))
    elif chosen:
        candidates = chosen
    if not candidates:
        # A meter on a line that only gives power out.
        candidates = [source for source in numbers if source.role == Role.ACTIVE_REVERSE]
        for source in candidates:
            source.role = Role.ACTIVE
    if not candidates:
        raise layout.rows[0].refusal(Phrase("a row needs a time and a load"))

    least = min(_directness(source, sources, purpose) for source in candidates)
    best = [source for source in candidates if _directness(source, sources, purpose) == least]
    best = [source for source in best if not source.heading.is_phase] or best
    # “Т-1, МВА” beside “Т-2, МВт” are two loads, not one load in two units.
    subject = best[0].heading.subject
    if subject and not _are_phases(best):
        for source in candidates:
            other = source.heading.subject
            if source not in best and source.unit and other and not (other <= subject or subject <= other):
                best.append(source)
    if len(best) > 1 and not _are_phases(best):
        raise which_column(Phrase("The table has several columns of figures"), best)

    for source in best:
        _apply_unit(source, layout, choices)
    wanted: tuple[Role, ...] = ()
    if best[0].role == Role.CURRENT:
        wanted = (Role.VOLTAGE,)
    elif best[0].role == Role.ACTIVE and not purpose.apparent:
        wanted = (Role.ACTIVE_REVERSE,)
    elif best[0].role == Role.ACTIVE:
        wanted = (Role.ACTIVE_REVERSE, Role.REACTIVE, Role.REACTIVE_REVERSE, Role.POWER_FACTOR)
    others = {role: partners for role in wanted if (partners := _partners(best[0], role, sources))}
    if Role.REACTIVE in others:
        others.pop(Role.POWER_FACTOR, None)
    else:
        others.pop(Role.REACTIVE_REVERSE, None)
    return LoadColumns(best, others)


def ambient_columns(sources: Sequence[Source]) -> list[Source]:
    """Those that could be the air's temperature; the surest only."""
    found = [source for source in sources if source.role == Role.AMBIENT and source.content == Content.NUMBERS]
    chosen = [source for source in found if source.is_chosen]
    return chosen or [source for source in found if not source.heading.is_vague] or found

"""Errors in a project's figures and references. Those that need the topology are in ``switching.checks``."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

import msgspec

from reldesk.i18n import Phrase
from reldesk.model.fault_trees import tree_errors
from reldesk.model.fields import FIELDS, LARGEST
from reldesk.model.kinds import KINDS
from reldesk.model.problems import Problem, with_nearest
from reldesk.model.project import CommonCause, Element, Elements, Placement, Planned, Project, Settings
from reldesk.model.remembering import remembered
from reldesk.model.screening import figures_are_in_range

FARTHEST = 1_000_000
"""The drawing's half-width, in grid steps."""
_MOST_HINTS = 20
"""Looking for the name that was meant is slow, so only the first few wrong names get a hint."""


def structure_errors(project: Project) -> list[Problem]:
    """Errors that leave nothing to draw: ids, kinds, numbers of nodes and places."""
    problems = _id_errors(project) + _element_structure_errors(project.elements)
    problems += [problem for tree in project.fault_trees for problem in tree_errors(tree)]
    if any(_is_outside((note.x, note.y)) for note in project.notes):
        problems.append(Problem("place", Phrase("lies outside the drawing"), None, "notes"))
    if project.wires and _is_outside(chain.from_iterable(project.wires)):
        problems.append(Problem("place", Phrase("lies outside the drawing"), None, "wires"))
    return problems


@remembered
def _element_structure_errors(elements: Elements) -> list[Problem]:
    problems = []
    for element in elements:
        kind = KINDS.get(element.kind)
        if kind is None:
            message = with_nearest(Phrase("unknown kind “{kind}”", kind=element.kind), element.kind, KINDS)
            problems.append(Problem("unknown-kind", message, element.id, "kind"))
        elif len(element.nodes) not in kind.node_counts and (kind.node_counts or not element.nodes):
            needed = "/".join(map(str, kind.node_counts)) or "≥ 1"
            message = Phrase(
                "the number of nodes is {found}; it must be {needed}", found=len(element.nodes), needed=needed
            )
            problems.append(Problem("node-count", message, element.id, "nodes"))
        place = element.at
        if place and _is_placed_outside(place):
            problems.append(Problem("place", Phrase("lies outside the drawing"), element.id, "at"))
    return problems


def _is_placed_outside(place: Placement) -> bool:
    """Written out, as every element is checked after each edit."""
    if abs(place.x) > FARTHEST or abs(place.y) > FARTHEST or abs(place.span) > FARTHEST:
        return True
    return bool(place.label and _is_outside(place.label))


def _is_outside(coordinates: Iterable[int]) -> bool:
    return max(map(abs, coordinates)) > FARTHEST


def data_errors(project: Project) -> list[Problem]:
    """Errors in the figures and references of a project whose structure is sound."""
    return [
        *_settings_errors(project.settings),
        *_figure_errors(project.elements),
        *_reference_errors(project),
        *switching_errors(project),
        *_economics_errors(project),
    ]


@remembered
def _figure_errors(elements: Elements) -> list[Problem]:
    problems: list[Problem] = []
    is_screened = figures_are_in_range(elements)
    for element in elements:
        has_lists = element.planned or element.winding_kv or element.health_parts or element.damage_by_duration
        is_cleared = is_screened and (not has_lists or _has_only_sound_schedule(element))
        if not is_cleared and (errors := _errors_of_every_field(element)):
            problems += errors
        elif (element.kind != "load" or element.subtype) and (mismatch := _inconsistency(element)):
            problems.append(mismatch)
    return problems


def _has_only_sound_schedule(element: Element) -> bool:
    """The screen does not look into lists, and most equipment has this one. False only calls for a closer look."""
    if element.winding_kv or element.health_parts or element.damage_by_duration:
        return False
    return all(0 <= entry.rate <= LARGEST and 0 < entry.duration_h <= LARGEST for entry in element.planned or ())


def _errors_of_every_field(element: Element) -> list[Problem]:
    given = [name for name in msgspec.to_builtins(element) if name in FIELDS]
    return [problem for name in given for problem in _field_errors(element, name)]


def range_error(value: float, most: float = LARGEST, positive: bool = False) -> Phrase | None:
    if not math.isfinite(value):
        return Phrase("must be a finite number")
    if value < 0:
        return Phrase("is {value}; it cannot be negative", value=value)
    if positive and value == 0:
        return Phrase("must be above zero")
    if value > most:
        return Phrase("is {value}; it cannot exceed {most}", value=value, most=most)
    return None


def _ranged(
    owner: str | None, field: str, value: float | None, most: float = LARGEST, positive: bool = False
) -> Iterator[Problem]:
    if value is not None and (message := range_error(value, most, positive)):
        yield Problem("range", message, owner, field)


def _id_errors(project: Project) -> list[Problem]:
    groups = (project.common_causes, project.criteria, project.transits, project.fault_trees)
    others = [item.id for items in groups for item in items]
    of_elements = _distinct_ids(project.elements)

    problems = []
    if len(of_elements) + len(set(others) - of_elements) < len(project.elements) + len(others):
        repeated = [label for label, count in Counter(project.ids).items() if count > 1]
        problems += [
            Problem("duplicate-id", Phrase("this id is used more than once"), label, "id") for label in repeated
        ]
    if not all(map(str.strip, chain(of_elements, others))):
        problems.append(Problem("empty-id", Phrase("an id cannot be empty"), None, "id"))
    return problems


@remembered
def _distinct_ids(elements: Elements) -> frozenset[str]:
    return frozenset([element.id for element in elements])


def _field_errors(element: Element, name: str) -> Iterator[Problem]:
    field = FIELDS[name]
    value = getattr(element, name)
    if element.kind not in field.kinds:
        message = Phrase("does not apply to the kind “{kind}”", kind=element.kind)
        yield Problem("foreign-field", message, element.id, name)
    elif name == "planned":
        yield from _planned_errors(element.id, value)
    elif name == "health_parts":
        for part in value:
            yield from _ranged(element.id, name, part.weight, positive=True)
            yield from _ranged(element.id, name, part.index, 1, positive=True)
    elif name == "damage_by_duration":
        for point in value:
            yield from _ranged(element.id, name, point.duration_h)
            yield from _ranged(element.id, name, point.per_mw)
    elif name == "winding_kv":
        if len(value) != len(element.nodes):
            yield Problem("range", Phrase("needs one voltage for each winding"), element.id, name)
        for voltage in value:
            yield from _ranged(element.id, name, voltage, positive=True)
    elif field.type in (float, int):
        yield from _ranged(element.id, name, value, field.most, field.positive)


def _planned_errors(owner: str, planned: tuple[Planned, ...]) -> Iterator[Problem]:
    for entry in planned:
        yield from _ranged(owner, "planned.rate", entry.rate)
        yield from _ranged(owner, "planned.duration_h", entry.duration_h, positive=entry.rate > 0)


def _inconsistency(element: Element) -> Problem | None:
    """The first way in which figures that are each in range do not fit together."""
    if (element.failure_rate_per_km or element.transient_rate_per_km) and element.length_km is None:
        return Problem("no-length", Phrase("a rate per km needs a length"), element.id, "length_km")
    if not element.repair_h and (element.static_rate or element.operation_rate):
        return _no_repair_time(element.id)
    if element.capacity_mva is not None and element.capacity_mw is not None:
        return Problem("capacity", Phrase("give the capacity in MW or in MVA, not both"), element.id, "capacity_mva")
    if element.health_index and element.health_parts:
        return Problem("health", Phrase("give the index or its parts, not both"), element.id, "health_parts")
    if element.weibull_shape and element.weibull_shape < 0.2:
        return Problem(
            "range", Phrase("must be from {least} to {most}", least=0.2, most=20), element.id, "weibull_shape"
        )
    if element.auto_close and not element.normally_open:
        return Problem(
            "auto-close", Phrase("only a normally open switch can close by itself"), element.id, "auto_close"
        )
    if element.transfer_h is not None and not element.normally_open:
        message = Phrase("only a normally open switch has a transfer time")
        return Problem("transfer-time", message, element.id, "transfer_h")
    if element.subtype and element.subtype not in element.traits.subtypes:
        return Problem("unknown-kind", Phrase("unknown kind “{kind}”", kind=element.subtype), element.id, "subtype")
    return None


def _no_repair_time(owner: str) -> Problem:
    return Problem("no-repair-time", Phrase("there is a failure rate but no repair time"), owner, "repair_h")


def _settings_errors(settings: Settings) -> Iterator[Problem]:
    yield from _ranged(None, "settings.switching_h", settings.switching_h)
    yield from _ranged(None, "settings.repair_spread", settings.repair_spread, 10, positive=True)
    for level in settings.load_levels:
        yield from _ranged(None, "settings.load_levels.share", level.share)
        yield from _ranged(None, "settings.load_levels.probability", level.probability, most=1)
    total = sum((level.probability for level in settings.load_levels), 0.0)
    if abs(total - 1) > 1e-3:
        message = Phrase("the probabilities add up to {total}, not to 1", total=total)
        yield Problem("range", message, None, "settings.load_levels")


def _economics_errors(project: Project) -> Iterator[Problem]:
    for name in ("capital_charge", "upkeep", "load_growth", "discount_rate"):
        yield from _ranged(None, f"economics.{name}", getattr(project.economics, name), 1)
    yield from _ranged(None, "economics.service_life_years", project.economics.service_life_years, 100, positive=True)
    yield from _ranged(None, "economics.budget", project.economics.budget)
    for price in project.economics.prices:
        yield from _ranged(price.kind, "economics.prices.cost", price.cost)
        yield from _ranged(price.kind, "economics.prices.voltage_kv", price.voltage_kv, positive=True)
        if price.kind not in KINDS:
            yield Problem("unknown-kind", Phrase("unknown kind “{kind}”", kind=price.kind), None, "economics.prices")
    for variant in project.variants:
        yield from _ranged(variant.title, "capital", variant.capital)


def _reference_errors(project: Project) -> Iterator[Problem]:
    if not (project.common_causes or project.criteria or project.transits or project.repair_modes):
        return
    equipment = {element.id: element for element in project.elements if element.kind != "load"}
    loads = {load.id: load for load in project.loads}
    if project.repair_modes:
        yield from _member_errors(None, "repair_modes", project.repair_modes, equipment)

    nodes = {node for element in project.elements for node in element.nodes} if project.transits else set()
    for transit in project.transits:
        if len(set(transit.nodes)) != 2 or len(transit.nodes) != 2:
            yield Problem("node-count", Phrase("needs two different nodes"), transit.id, "nodes")
        for node in sorted(set(transit.nodes) - nodes):
            yield Problem("reference", Phrase("there is no node “{name}”", name=node), transit.id, "nodes")

    for cause in project.common_causes:
        yield from _member_errors(cause.id, "elements", cause.elements, equipment)
        yield from _cause_errors(cause, equipment)

    for criterion in project.criteria:
        yield from _member_errors(criterion.id, "loads", criterion.loads, loads)
        if not 1 <= criterion.lost <= len(criterion.loads):
            message = Phrase("must be from 1 to the number of loads, {count}", count=len(criterion.loads))
            yield Problem("range", message, criterion.id, "lost")
    yield from _substation_errors(project)


def _substation_errors(project: Project) -> Iterator[Problem]:
    owner: dict[str, str] = {}
    for criterion in project.criteria:
        if not criterion.substation:
            continue
        if criterion.lost < len(criterion.loads):
            message = Phrase("a substation is dark only when all its loads are: {count}", count=len(criterion.loads))
            yield Problem("range", message, criterion.id, "lost")
        for load in criterion.loads:
            if owner.setdefault(load, criterion.id) != criterion.id:
                message = Phrase("“{name}” is already a load of the substation “{other}”", name=load, other=owner[load])
                yield Problem("reference", message, criterion.id, "loads")


def switching_errors(project: Project) -> Iterator[Problem]:
    """Errors in the lists of switches that are closed and opened for a repair."""
    lists = {
        element.id: element.while_out for element in project.elements if element.while_out and element.kind != "load"
    }
    if not lists:
        return
    known = {element.id for element in project.elements}
    switches = {element.id for element in project.elements if element.is_switch}
    hints_left = _MOST_HINTS
    for owner, switching in lists.items():
        for label, count in Counter(switching.close + switching.open).items():
            if label not in known:
                message = Phrase("there is no switch “{name}”", name=label)
                message = with_nearest(message, label, sorted(switches) if hints_left > 0 else ())
                hints_left -= 1
            elif label not in switches:
                message = Phrase("“{name}” is not a switch", name=label)
            elif label in switching.close and label in switching.open:
                message = Phrase("“{name}” cannot be both closed and opened", name=label)
            elif count > 1:
                message = Phrase("“{name}” is listed twice", name=label)
            else:
                continue
            yield Problem("reference", message, owner, "while_out")


def _member_errors(
    owner: str | None, field: str, members: tuple[str, ...], known: dict[str, Element]
) -> Iterator[Problem]:
    if not members:
        yield Problem("reference", Phrase("the list is empty"), owner, field)
    for place, (member, count) in enumerate(Counter(members).items()):
        if member not in known:
            if field == "loads":
                message = Phrase("there is no load “{name}”", name=member)
            else:
                message = Phrase("there is no equipment “{name}”", name=member)
            if place < _MOST_HINTS:
                message = with_nearest(message, member, known)
            yield Problem("reference", message, owner, field)
        elif count > 1:
            yield Problem("reference", Phrase("“{name}” is listed twice", name=member), owner, field)


def _cause_errors(cause: CommonCause, equipment: dict[str, Element]) -> Iterator[Problem]:
    for name in ("failure_rate", "failure_rate_per_km", "repair_h"):
        yield from _ranged(cause.id, name, getattr(cause, name))
    yield from _planned_errors(cause.id, cause.planned or ())
    if (cause.failure_rate or cause.failure_rate_per_km) and not cause.repair_h:
        yield _no_repair_time(cause.id)

    members = [equipment[label] for label in cause.elements if label in equipment]
    if cause.failure_rate_per_km and any(member.length_km is None for member in members):
        yield Problem("no-length", Phrase("a rate per km needs a length"), cause.id, "failure_rate_per_km")

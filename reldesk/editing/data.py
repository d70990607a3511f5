"""Changes to the figures of elements."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from msgspec.structs import replace

from reldesk.catalog.attach import attach, overridden
from reldesk.catalog.entries import Catalog
from reldesk.catalog.types import TYPE_FIELDS, typed, with_type
from reldesk.editing.naming import next_labels, renamed
from reldesk.graphs import components
from reldesk.i18n import Phrase, tr
from reldesk.model.fields import FIELDS
from reldesk.model.kinds import KINDS
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Element, Project
from reldesk.model.texts import element_value
from reldesk.model.validation import switching_errors
from reldesk.switching.repair_zones import repair_zone_numbers

_EITHER = (("capacity_mw", "capacity_mva"), ("health_index", "health_parts"), ("damage_per_mw", "damage_by_duration"))
"""Pairs of fields that say one thing in two ways: giving one clears the other."""


def with_value(element: Element, name: str, value: Any) -> Element:
    """The element with one field set, and with the fields that depend on it kept in step."""
    if element.kind not in FIELDS[name].kinds and value:
        message = Phrase("does not apply to the kind “{kind}”", kind=element.kind)
        raise refusal("foreign-field", message, element.id, name)
    if name == "winding_kv" and len(value) not in (0, len(element.nodes)):
        raise refusal("range", Phrase("needs one voltage for each winding"), element.id, name)

    if name in TYPE_FIELDS.values() and element.kind in FIELDS[name].kinds:
        return with_type(element, value or None)

    values = {name: value}
    if name == "auto_close" and value:
        values["normally_open"] = True
    elif name == "normally_open" and not value:
        values["auto_close"] = False
        values["transfer_h"] = None
    elif name == "transfer_h" and value is not None and not element.normally_open:
        raise refusal("transfer-time", Phrase("only a normally open switch has a transfer time"), element.id, name)
    elif value is not None:
        values |= {other: None for pair in _EITHER if name in pair for other in pair if other != name}

    made = overridden(element, **values)
    # A stand-in length or power that the user has typed again is the user's own.
    if name in (made.from_catalog or ()):
        return made
    return replace(made, assumed=tuple(field for field in made.assumed if field != name))


def with_texts(project: Project, cells: Iterable[tuple[str, str, str]]) -> Project:
    """Each cell is an element's id, a field (or ``id``) and what was typed. All are taken, or none."""
    elements = {element.id: element for element in project.elements}
    names = {}
    switched = set()
    for label, name, text in cells:
        if name == "while_out":
            switched.add(label)
        if name == "id":
            names[label] = text.strip()
        else:
            elements[label] = with_value(elements[label], name, element_value(label, name, text))

    edited = typed(replace(project, elements=tuple(elements.values())))
    if switched and (problems := [problem for problem in switching_errors(edited) if problem.element in switched]):
        raise ProjectError(problems)
    return renamed(edited, names)


def with_switch_toggled(project: Project, label: str, when_last_open: Element | None = None) -> Project:
    """Opens a closed switch, or closes an open one.

    A closed switch has no automatic transfer, so opening takes that from the switch as it was ``when_last_open``.
    The lists of switching for repairs stay: an order to close what is closed does nothing.
    """

    def toggled(switch: Element) -> Element:
        switch = with_value(switch, "normally_open", not switch.normally_open)
        if switch.normally_open and when_last_open:
            switch = with_value(switch, "auto_close", when_last_open.auto_close)
            switch = with_value(switch, "transfer_h", when_last_open.transfer_h)
        return switch

    elements = (toggled(element) if element.id == label else element for element in project.elements)
    return replace(project, elements=tuple(elements))


def with_note_text(project: Project, place: int, text: str) -> Project:
    """The note at this place in the list gets the text. An emptied note is deleted."""
    notes = list(project.notes)
    if text.strip():
        notes[place] = replace(notes[place], text=text)
    else:
        del notes[place]
    return replace(project, notes=tuple(notes))


def with_catalog_entry(project: Project, ids: Sequence[str], entry: str | None, catalog: Catalog) -> Project:
    """Both circuits of a line follow a double-circuit entry. With no entry, the figures stay as the user's own."""
    if entry is None:
        elements = (
            replace(element, catalog=None, from_catalog=None) if element.id in ids else element
            for element in project.elements
        )
        return replace(project, elements=tuple(elements))
    if catalog[entry].common_cause:
        pairs = (cause.elements for cause in project.common_causes if cause.catalog and set(cause.elements) & set(ids))
        ids = list(dict.fromkeys([*ids, *(member for pair in pairs for member in pair)]))
    return attach(project, ids, entry, catalog)


def with_groups(project: Project, groups: Iterable[tuple[str, Sequence[str]]]) -> Project:
    """These maintenance groups, each a name and its members, and no others."""
    equipment = {element.id for element in project.elements if KINDS[element.kind].equipment}
    group_of = {}
    for name, members in groups:
        if not name:
            raise refusal("empty-id", Phrase("an id cannot be empty"))
        for member in members:
            if member not in equipment:
                raise refusal("reference", Phrase("there is no equipment “{name}”", name=member), name)
            if member in group_of:
                raise refusal("reference", Phrase("“{name}” is listed twice", name=member), name)
            group_of[member] = name
    return replace(
        project,
        elements=tuple(replace(element, maintenance_group=group_of.get(element.id)) for element in project.elements),
    )


def is_series_node(elements: Sequence[Element]) -> bool:
    """True if the elements at a node only pass power on. A short-circuiter is no branch."""
    through = [element for element in elements if element.kind != "short_circuiter"]
    return len(through) <= 2 and all(len(element.nodes) > 1 and element.kind != "load" for element in through)


def _can_head_a_chain(element: Element) -> bool:
    """A line, a transformer or a reactor: a circuit whose repair takes out its neighbours."""
    kind = KINDS[element.kind]
    return kind.circuit and not kind.self_isolating


def _repair_zones(zone_of: dict[str, int], element: Element) -> set[int]:
    """The zones that are de-energised for the element's repair."""
    if element.is_self_isolating:
        return set()
    return {zone_of[node] for node in element.nodes}


def chains_grouped(project: Project) -> Project:
    """One maintenance group for each line, transformer or reactor and the switchgear in series with it.

    A disconnector whose repair would take out the busbar beyond it stays apart. Groups that exist are kept.
    """
    elements = project.elements
    zone_of = repair_zone_numbers(elements)
    places_at: dict[str, list[int]] = defaultdict(list)
    for place, element in enumerate(elements):
        for node in element.nodes:
            places_at[node].append(place)

    # A chain ends at a junction: a busbar, a tap, a source or a load.
    in_series = []
    junction_zones = set()
    for node, places in places_at.items():
        if is_series_node([elements[place] for place in places]):
            in_series += [(places[0], place) for place in places]
        else:
            junction_zones.add(zone_of[node])

    group_of: dict[str, str] = {}
    taken = {element.maintenance_group for element in elements if element.maintenance_group}
    for places in components(in_series, range(len(elements))):
        chain = [elements[place] for place in sorted(places)]
        chain = [element for element in chain if not element.maintenance_group and not element.normally_open]
        circuits = [element for element in chain if _can_head_a_chain(element)]

        # The group must de-energise no junction that the repair of its circuits would leave live.
        if not circuits:
            continue
        dead_zones = set().union(*(_repair_zones(zone_of, circuit) for circuit in circuits))
        members = [one.id for one in chain if junction_zones.isdisjoint(_repair_zones(zone_of, one) - dead_zones)]
        if len(members) > 1:
            head = min(circuits, key=lambda circuit: KINDS[circuit.kind].prominence)
            (name,) = next_labels([tr("chain {label}", label=head.id)], taken).values()
            group_of |= dict.fromkeys(members, name)

    grouped = (
        replace(element, maintenance_group=group_of[element.id]) if element.id in group_of else element
        for element in elements
    )
    return replace(project, elements=tuple(grouped))

"""Changes to the figures of elements."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from msgspec.structs import replace

from reldesk.catalog.attach import attach, overridden
from reldesk.catalog.entries import Catalog
from reldesk.editing.naming import next_labels, renamed
from reldesk.i18n import Phrase, tr
from reldesk.model.fields import FIELDS
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Element, Project
from reldesk.model.texts import element_value
from reldesk.model.validation import switching_errors
from reldesk.switching.network import Network, Partition

_EITHER = (("capacity_mw", "capacity_mva"), ("health_index", "health_parts"), ("damage_per_mw", "damage_by_duration"))
_MAIN_KINDS = ("transformer", "line", "reactor")


def with_value(element: Element, name: str, value: Any) -> Element:
    if element.kind not in FIELDS[name].kinds and value:
        message = Phrase("does not apply to the kind “{kind}”", kind=element.kind)
        raise refusal("foreign-field", message, element.id, name)
    if name == "winding_kv" and len(value) not in (0, len(element.nodes)):
        raise refusal("range", Phrase("needs one voltage for each winding"), element.id, name)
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
    return (
        made
        if name in (made.from_catalog or ())
        else replace(made, assumed=tuple(n for n in made.assumed if n != name))
    )


def with_texts(project: Project, cells: Iterable[tuple[str, str, str]]) -> Project:
    """Each cell is an element's id, a field (or ``id``) and what was typed. All are taken, or none."""
    elements, names = {element.id: element for element in project.elements}, {}
    switched = set()
    for label, name, text in cells:
        if name == "while_out":
            switched.add(label)
        if name == "id":
            names[label] = text.strip()
        else:
            elements[label] = with_value(elements[label], name, element_value(label, name, text))
    edited = replace(project, elements=tuple(elements.values()))
    if switched and (problems := [problem for problem in switching_errors(edited) if problem.element in switched]):
        raise ProjectError(problems)
    return renamed(edited, names)


def with_catalog_entry(project: Project, ids: Sequence[str], entry: str | None, catalog: Catalog) -> Project:
    """Both circuits of a line follow a double-circuit entry. With no entry, the figures stay as the user's own."""
    if entry is None:
        elements = (replace(e, catalog=None, from_catalog=None) if e.id in ids else e for e in project.elements)
        return replace(project, elements=tuple(elements))
    if catalog[entry].common_cause:
        pairs = (cause.elements for cause in project.common_causes if cause.catalog and set(cause.elements) & set(ids))
        ids = list(dict.fromkeys([*ids, *(member for pair in pairs for member in pair)]))
    return attach(project, ids, entry, catalog)


def with_groups(project: Project, groups: Iterable[tuple[str, Sequence[str]]]) -> Project:
    """These maintenance groups, each a name and its members, and no others."""
    equipment, group_of = {e.id for e in project.elements if e.kind != "load"}, {}
    for name, members in groups:
        if not name:
            raise refusal("empty-id", Phrase("an id cannot be empty"))
        for member in members:
            if member not in equipment:
                raise refusal("reference", Phrase("there is no equipment “{name}”", name=member), name)
            if member in group_of:
                raise refusal("reference", Phrase("“{name}” is listed twice", name=member), name)
            group_of[member] = name
    return replace(project, elements=tuple(replace(e, maintenance_group=group_of.get(e.id)) for e in project.elements))


def chains_grouped(project: Project) -> Project:
    """One maintenance group for each line, transformer or reactor and the switchgear in series with it.

    A disconnector whose repair would take out the busbar beyond it stays apart. Groups that exist are kept.
    """
    elements, network = project.elements, Network(project)
    at: dict[str, list[int]] = defaultdict(list)
    for place, element in enumerate(elements):
        for node in element.nodes:
            at[node].append(place)
    chains, joints = Partition(len(elements)), set()
    for node, here in at.items():
        through = [elements[place] for place in here if elements[place].kind != "short_circuiter"]
        if len(through) <= 2 and all(len(e.nodes) > 1 and e.kind != "load" for e in through):
            for place in here:
                chains.join(here[0], place)
        else:
            joints.add(network.repair_zone_of[network.vertex_of[node]])

    def zones(element: Element) -> set[int]:
        nodes = () if element.is_self_isolating else element.nodes
        return {network.repair_zone_of[network.vertex_of[node]] for node in nodes}

    members: dict[int, list[Element]] = defaultdict(list)
    for element, chain in zip(elements, chains.labels(), strict=True):
        if not element.maintenance_group and not element.normally_open:
            members[chain].append(element)
    group_of: dict[str, str] = {}
    taken = {element.maintenance_group for element in elements if element.maintenance_group}
    for own in members.values():
        main = sorted((e for e in own if e.kind in _MAIN_KINDS), key=lambda e: _MAIN_KINDS.index(e.kind))
        spared = joints.difference(*map(zones, main))
        if main and len(own := [element for element in own if spared.isdisjoint(zones(element))]) > 1:
            (name,) = next_labels([tr("chain {label}", label=main[0].id)], taken).values()
            group_of |= dict.fromkeys((element.id for element in own), name)
    grouped = (replace(e, maintenance_group=group_of[e.id]) if e.id in group_of else e for e in elements)
    return replace(project, elements=tuple(grouped))

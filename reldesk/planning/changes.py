"""The usual ways to modernise a scheme. Each works on the nodes, and keeps as much of a drawing as it can."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.catalog.attach import attach, with_entry
from reldesk.catalog.entries import Catalog
from reldesk.catalog.fitting import usual_entry
from reldesk.editing.naming import next_labels, renamed, without_references
from reldesk.i18n import Phrase
from reldesk.model.labels import fresh_labels
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Element, Project
from reldesk.model.voltages import element_voltages, node_voltages, same_class
from reldesk.planning.redrawing import with_new_row, with_two_rows, without_symbols


def _at_nodes(project: Project) -> dict[str, list[Element]]:
    found = defaultdict(list)
    for element in project.elements:
        for node in element.nodes:
            found[node].append(element)
    return found


def _fresh_nodes(project: Project) -> Iterator[str]:
    return fresh_labels("n", {node for element in project.elements for node in element.nodes})


def _usual(element: Element, voltage_kv: float | None) -> Element:
    entry = usual_entry(element, voltage_kv)
    return with_entry(element, entry) if entry else element


def _strung(row: Sequence[Element], start: str, end: str, fresh: Iterator[str]) -> list[Element]:
    nodes = [start, *(next(fresh) for _ in row[1:]), end]
    return [replace(element, nodes=(nodes[place], nodes[place + 1])) for place, element in enumerate(row)]


def _nothing(message: Phrase, ids: Collection[str]) -> ProjectError:
    narrowed = Phrase("{message} in the selection; clear it to change the whole scheme", message=message)
    return refusal("nothing", narrowed if ids else message)


def single_lines(project: Project, ids: Collection[str] = ()) -> list[Element]:
    """The chosen overhead lines, or with no choice all of them, that have no second circuit."""
    paired = {member for cause in project.common_causes for member in cause.elements}
    lines = (e for e in project.elements if e.kind == "line" and not e.subtype and e.id not in paired)
    return [line for line in lines if not ids or line.id in ids]


def _own_switches(project: Project, line: Element, node: str) -> tuple[list[Element], str]:
    """Those in series at one end, up to the first breaker; and the node beyond them."""
    at, found = _at_nodes(project), [line]
    kept = {node for transit in project.transits for node in transit.nodes}
    while len(at[node]) == 2 and node not in kept and found[-1].kind != "breaker":
        other = next((e for e in at[node] if e not in found), line)
        if other.kind not in ("breaker", "disconnector"):
            break
        found.append(other)
        node = other.nodes[other.nodes[0] == node]
    return found[1:], node


def doubled(project: Project, label: str, catalog: Catalog) -> Project:
    """A second circuit with a copy of the line's switches. Each circuit gets a breaker at either end."""
    line = next(element for element in project.elements if element.id == label)
    voltage_kv, fresh, breakers = (
        element_voltages(project)[label],
        _fresh_nodes(project),
        fresh_labels("Q", project.ids),
    )
    (before, start), (after, end) = (_own_switches(project, line, node) for node in line.nodes)
    if start == end:
        raise refusal("shorted", Phrase("its terminals are joined to each other"), label)
    old = [*before, *after]
    for side in (before, after):
        if not side or side[-1].kind != "breaker":
            side.append(_usual(Element(next(breakers), "breaker", ()), voltage_kv))
    first = _strung([*reversed(before), line, *after], start, end, fresh)
    names = next_labels([e.id for e in first], [*project.ids, *(e.id for e in first)])
    groups = (e.maintenance_group for e in project.elements if e.maintenance_group)
    group = next(fresh_labels(f"{names[label]}.", {*groups}))
    second = _strung(
        [replace(e, id=names[e.id], maintenance_group=e.maintenance_group and group) for e in first], start, end, fresh
    )
    rest = [element for element in project.elements if element is not line and element not in old]
    made = replace(project, elements=(*rest, *first, *second))
    entry = catalog.get(f"{line.catalog}-double") or usual_entry(line, voltage_kv, double=True)
    if entry and line.catalog:
        made = attach(made, [label, names[label]], entry.id, catalog)
    return with_two_rows(project, made, line, [e.id for e in old], [[e.id for e in row] for row in (first, second)])


def all_doubled(project: Project, ids: Collection[str], catalog: Catalog) -> Project:
    if not (lines := single_lines(project, ids)):
        raise _nothing(Phrase("there is no single-circuit overhead line to make double"), ids)
    for line in lines:
        project = doubled(project, line.id, catalog)
    return project


class NewLine(NamedTuple):
    start: str
    """This and the end are nodes."""
    end: str
    length_km: float
    is_cable: bool = False
    is_standby: bool = False
    """Its far breaker is open, and closes by itself."""


def with_line(project: Project, new: NewLine) -> Project:
    """Between two breakers."""
    voltages = node_voltages(project)
    if new.start == new.end:
        raise refusal("node-count", Phrase("needs two different nodes"))
    if new.start in voltages and new.end in voltages and not same_class(voltages[new.start], voltages[new.end]):
        raise refusal("voltage", Phrase("the two ends have different voltages"))
    breakers = fresh_labels("Q", project.ids)
    row = [
        Element(next(breakers), "breaker", ()),
        Element(
            next(fresh_labels("W", project.ids)),
            "line",
            (),
            subtype="cable" if new.is_cable else None,
            length_km=new.length_km,
        ),
        Element(next(breakers), "breaker", (), normally_open=new.is_standby, auto_close=new.is_standby),
    ]
    row = _strung(
        [_usual(element, voltages.get(new.start)) for element in row], new.start, new.end, _fresh_nodes(project)
    )
    return with_new_row(project, replace(project, elements=(*project.elements, *row)), [element.id for element in row])


def with_breakers(project: Project, ids: Collection[str], entry_id: str | None, catalog: Catalog) -> Project:
    """In place of the chosen sectionalizers, or of all; their short-circuiters go. With no entry, the usual one."""
    chosen = [e for e in project.elements if e.kind == "sectionalizer" and (not ids or e.id in ids)]
    if not chosen:
        raise _nothing(Phrase("there is no sectionalizer to replace"), ids)
    at, voltages, gone, made = _at_nodes(project), element_voltages(project), set[str](), {}
    for old in chosen:
        bay = [old.nodes[1]]
        for node in bay:
            gone.update(e.id for e in at[node] if e.kind == "short_circuiter")
            bay += {n for e in at[node] if e.kind == "disconnector" and not e.normally_open for n in e.nodes} - set(bay)
        new = Element(
            old.id,
            "breaker",
            old.nodes,
            maintenance_group=old.maintenance_group,
            normally_open=old.normally_open,
            at=old.at,
        )
        made[old.id] = with_entry(new, catalog[entry_id]) if entry_id else _usual(new, voltages[old.id])
    after = replace(project, elements=tuple(made.get(e.id, e) for e in project.elements))
    after = without_references(without_symbols(after, gone), gone)
    return renamed(after, dict(zip(made, fresh_labels("Q", project.ids), strict=False)))

"""Breakers in place of sectionalizers and short-circuiters (Guide, table 6.1, task 4)."""

from collections.abc import Sequence

from reldesk.catalog.attach import with_entry
from reldesk.catalog.entries import Entry
from reldesk.catalog.fitting import usual_entry
from reldesk.model.project import Element
from reldesk.planning.bays import add_disconnectors, copy_position
from reldesk.planning.rebuilding import add_missing_cross_link, whole_switchgear
from reldesk.planning.works import Works
from reldesk.switching.substations import Grid


def replace_sectionalizers(works: Works, chosen: Sequence[Element], entry: Entry | None = None) -> None:
    """With no entry, the breakers are the usual ones for their voltage."""
    grid = Grid(works.project())
    breakers = []
    for old in chosen:
        works.go_to(grid, old.nodes[0])
        for label in _short_circuiters(works, old):
            works.remove(label)

        blank = Element("", "breaker", ())
        fitting = entry or usual_entry(blank, works.voltage_kv)
        new = works.put(with_entry(blank, fitting), *old.nodes) if fitting else works.add("breaker", *old.nodes)
        copy_position(works, old.id, new.id)
        works.remove(old.id)
        works.replaced[new.id] = old.id
        breakers.append(new)

    # The cross-link comes first: a breaker next to it needs a disconnector of its own.
    for breaker in breakers:
        now = Grid(works.project())
        node = works.elements[breaker.id].nodes[0]
        works.go_to(now, node)
        add_missing_cross_link(works, whole_switchgear(now, node))
        add_disconnectors(works, breaker.id)


def _short_circuiters(works: Works, sectionalizer: Element) -> list[str]:
    """Those beyond it, with nothing but closed disconnectors between."""
    found = []
    nodes = [sectionalizer.nodes[1]]
    for node in nodes:
        for element in works.at(node):
            if element.kind == "short_circuiter":
                found.append(element.id)
            elif element.kind == "disconnector" and not element.normally_open and element.far_node(node) not in nodes:
                nodes.append(element.far_node(node))
    return found

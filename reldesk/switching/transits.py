"""A transit is calculated as a load at its second node, fed only from its first."""

from msgspec.structs import replace

from reldesk.model.labels import fresh_labels
from reldesk.model.project import Element, Project, Transit


def as_load(project: Project, transit: Transit) -> Project:
    """The project with this one load. Its sources supply nothing, but their faults and repairs still count."""
    start, end = transit.nodes
    name = f"→{start}"
    source = Element(next(fresh_labels(name, project.ids)) if name in project.ids else name, "source", (start,))
    kept = [
        replace(e, kind="bus", subtype=None, self_isolating=e.is_self_isolating, short_circuit_share=e.fault_share)
        if e.kind == "source"
        else e
        for e in project.elements
        if e.kind != "load"
    ]
    elements = (source, *kept, Element(transit.id, "load", (end,)))
    return replace(project, elements=elements, criteria=(), transits=(), fault_trees=())

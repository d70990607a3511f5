"""A transit is calculated as a load at its second node, fed only from its first."""

from msgspec.structs import replace

from reldesk.model.labels import fresh_labels
from reldesk.model.project import Element, Project, Transit


def as_load(project: Project, transit: Transit) -> Project:
    """The project with this one load. Its sources supply nothing, but their faults and repairs still count."""
    start, end = transit.nodes
    label = f"→{start}"
    if label in project.ids:
        label = next(fresh_labels(label, project.ids))

    equipment = [_supplying_nothing(element) for element in project.elements if element.kind != "load"]
    elements = (Element(label, "source", (start,)), *equipment, Element(transit.id, "load", (end,)))
    return replace(project, elements=elements, criteria=(), transits=(), fault_trees=())


def _supplying_nothing(element: Element) -> Element:
    """A source becomes a busbar that fails as the source did."""
    if element.kind != "source":
        return element
    return replace(
        element,
        kind="bus",
        subtype=None,
        self_isolating=element.is_self_isolating,
        short_circuit_share=element.fault_share,
    )

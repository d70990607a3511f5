"""The parts of a scheme that cannot affect each other, each as a scheme of its own."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from reldesk.model.project import Element, Project
from reldesk.switching.partition import Partition


def _bonds(project: Project) -> Iterator[tuple[str, ...]]:
    """Groups of elements that belong together: by a node, an outage, an order to switch, or a criterion."""
    at_node: dict[str, list[str]] = defaultdict(list)
    in_group: dict[str, list[str]] = defaultdict(list)
    for element in project.elements:
        for node in element.nodes:
            at_node[node].append(element.id)
        if element.maintenance_group:
            in_group[element.maintenance_group].append(element.id)
        if element.while_out:
            yield element.id, *element.while_out.close, *element.while_out.open

    yield from map(tuple, at_node.values())
    yield from map(tuple, in_group.values())
    yield from (cause.elements for cause in project.common_causes)
    yield from (criterion.loads for criterion in project.criteria)


def _groups(project: Project) -> list[list[Element]]:
    """What has no source or no load is not a scheme, and goes with the first part that is one."""
    place_of = {element.id: place for place, element in enumerate(project.elements)}
    partition = Partition(len(project.elements))
    for bond in _bonds(project):
        places = [place_of[label] for label in bond if label in place_of]
        for place in places[1:]:
            partition.join(places[0], place)

    names = partition.labels()
    with_source = {name for name, element in zip(names, project.elements, strict=True) if element.kind == "source"}
    with_load = {name for name, element in zip(names, project.elements, strict=True) if element.kind == "load"}
    complete = with_source & with_load
    first = min(complete, default=0)

    groups: dict[int, list[Element]] = defaultdict(list)
    for name, element in zip(names, project.elements, strict=True):
        groups[name if name in complete else first].append(element)
    return list(groups.values())


def _part_of(project: Project, elements: Sequence[Element]) -> Project:
    ids = {element.id for element in elements}
    return Project(
        settings=project.settings,
        elements=tuple(elements),
        common_causes=tuple(cause for cause in project.common_causes if not ids.isdisjoint(cause.elements)),
        criteria=tuple(criterion for criterion in project.criteria if not ids.isdisjoint(criterion.loads)),
        thermal_studies=tuple(study for study in project.thermal_studies if study.element in ids),
        economics=project.economics,
    )


def separate_parts(project: Project) -> list[Project]:
    """Each has what its loads' supply depends on, and the prices. Transits, trees, wires and variants are left out."""
    return [_part_of(project, elements) for elements in _groups(project)]


def as_one_part(project: Project) -> Project:
    """All the separate parts together."""
    return _part_of(project, project.elements)

"""Copies of a project, each without one of the things that the methods treat differently."""

import math

from msgspec.structs import replace

from reldesk.model.project import HOURS_PER_YEAR, Element, Project


def without_capacities(project: Project) -> Project:
    elements = tuple(replace(element, capacity_mw=None, capacity_mva=None) for element in project.elements)
    return replace(project, elements=elements)


def without_repair_modes(project: Project) -> Project:
    return replace(project, repair_modes=())


def with_exponential_laws(project: Project) -> Project:
    elements = tuple(replace(element, weibull_shape=None) for element in project.elements)
    return replace(project, elements=elements, settings=replace(project.settings, repair_law="exponential"))


def failing_only_in_service(project: Project) -> Project:
    """Each rate is multiplied by the element's availability, so that ωT/8760 becomes ωT/(8760 + ωT)."""
    return replace(project, elements=tuple(map(_failing_only_in_service, project.elements)))


def _failing_only_in_service(element: Element) -> Element:
    if not (element.static_rate and element.repair_h):
        return element
    repair_hours = (element.static_rate + element.operation_rate) * element.repair_h
    availability = HOURS_PER_YEAR / (HOURS_PER_YEAR + repair_hours)
    return replace(
        element,
        failure_rate=element.static_rate * availability,
        failure_rate_per_km=None,
        ageing_factor=None,
        health_index=None,
        health_parts=None,
        operations_per_year=element.operations_per_year and element.operations_per_year * availability,
    )


def with_switching_cut_short(project: Project) -> Project:
    """An exponential repair of mean T may end before switching does: the mean wait is T(1 − e^(−t/T))."""
    elements = []
    for element in project.elements:
        switching_h = project.settings.switching_h if element.switching_h is None else element.switching_h
        if element.repair_h and element.repair_h > switching_h:
            mean_wait_h = -element.repair_h * math.expm1(-switching_h / element.repair_h)
            elements.append(replace(element, switching_h=mean_wait_h))
        else:
            elements.append(element)
    return replace(project, elements=tuple(elements))

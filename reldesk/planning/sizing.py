"""Fills in what a design review needs and a bare scheme lacks: the loads' data, conductors and transformer types."""

from typing import Any

from msgspec.structs import replace

from reldesk.catalog.conductors import conductors
from reldesk.catalog.daily_curves import USUAL_CURVE
from reldesk.catalog.nameplates import nameplates
from reldesk.catalog.supplied import SuppliedLoads, weight_mw
from reldesk.catalog.types import fitting_types, typed, with_type
from reldesk.model.project import POWER_FACTOR, Element, Project
from reldesk.model.voltages import element_voltages

PEAK_OVER_MEAN = 1.3
"""An assumption, near to that of the usual daily curve."""


def _described(load: Element) -> Element:
    """Each figure that is put in is marked as an assumption."""
    usual: dict[str, Any] = {
        "peak_mw": round(PEAK_OVER_MEAN * (load.power_mw or 0.0), 3),
        "power_factor": POWER_FACTOR,
        "daily_curve": USUAL_CURVE,
    }
    missing = {name: value for name, value in usual.items() if getattr(load, name) is None}
    return replace(load, **missing, assumed=(*load.assumed, *missing))


def _capacity_mva(name: str, voltage_kv: float) -> float:
    if name in conductors():
        return conductors()[name].capacity_mva(voltage_kv)
    return nameplates()[name].transformer.rated_mva


def _smallest(element: Element, voltage_kv: float | None, loads: list[Element]) -> Element:
    """It must carry all these loads alone, at their peaks. If no type can, it is of the largest."""
    names = fitting_types(element, voltage_kv)
    if element.type_name or not names or not voltage_kv:
        return element
    needed_mva = sum(weight_mw(load) / (load.power_factor or POWER_FACTOR) for load in loads)
    enough = [name for name in names if _capacity_mva(name, voltage_kv) >= needed_mva]
    return with_type(element, enough[0] if enough else names[-1], voltage_kv)


def sized(project: Project, category: int) -> Project:
    """The scheme, ready for a review. What it has already stays."""
    elements = []
    for element in project.elements:
        if element.kind == "load":
            element = _described(replace(element, category=element.category or category))
        elements.append(element)
    project = replace(project, elements=tuple(elements))

    voltages = element_voltages(project)
    supplied = SuppliedLoads(project)
    elements = [_smallest(element, voltages[element.id], supplied.of(element)) for element in project.elements]
    return typed(replace(project, elements=tuple(elements)))

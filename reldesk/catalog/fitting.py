"""Which entries fit an element, and which of them it gets unless the user chooses."""

from msgspec.structs import replace

from reldesk.catalog.attach import is_overridden, with_entry
from reldesk.catalog.entries import FIGURES, Catalog, Entry, shipped_catalog
from reldesk.model.project import Element, Project
from reldesk.model.voltages import element_voltages

_USUAL = (
    *("breaker-110-sf6", "breaker-10-vacuum", "disconnector-110", "disconnector-220", "disconnector-10"),
    *("sectionalizer-110", "sectionalizer-220", "short-circuiter-110", "short-circuiter-220", "fuse-10"),
    *("bus-110", "bus-10", "reactor-110", "reactor-10", "cable-110", "cable-10"),
    *("line-110-concrete", "line-220-concrete", "line-10", "line-110-concrete-double", "line-220-concrete-double"),
    *("transformer-110-medium", "transformer-220-medium", "transformer-10"),
)


def fitting_entries(catalog: Catalog, kind: str, voltage_kv: float | None) -> list[Entry]:
    return [entry for entry in catalog.values() if entry.kind == kind and entry.suits(voltage_kv)]


def usual_entry(element: Element, voltage_kv: float | None, *, double: bool = False) -> Entry | None:
    subtype = element.subtype if element.kind == "line" else None
    entries = (shipped_catalog()[name] for name in _USUAL)
    alike = (e for e in entries if (e.kind, e.subtype, bool(e.common_cause)) == (element.kind, subtype, double))
    return next((entry for entry in alike if entry.suits(voltage_kv)), None)


def refitted(before: Project, after: Project) -> Project:
    """Elements that have come to another voltage get its usual entry, unless the user has chosen or changed theirs."""
    catalog, was, now = shipped_catalog(), element_voltages(before), element_voltages(after)
    elements, entries = list(after.elements), dict[str, Entry]()
    for place, element in enumerate(elements):
        voltage_kv = now[element.id]
        if element.catalog in _USUAL and voltage_kv != was.get(element.id):
            own = catalog[element.catalog]
            entry = usual_entry(element, voltage_kv, double=bool(own.common_cause))
            if entry and not own.suits(voltage_kv) and not any(is_overridden(element, name) for name in FIGURES):
                elements[place], entries[element.id] = with_entry(element, entry), entry
    if not entries:
        return after
    causes = list(after.common_causes)
    for place, cause in enumerate(causes):
        first = entries.get(cause.elements[0]) if cause.elements and cause.catalog else None
        if first and first.common_cause:
            causes[place] = with_entry(cause, catalog[first.common_cause])
    return replace(after, elements=tuple(elements), common_causes=tuple(causes))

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
    """The entry that a new element gets; with ``double``, as one circuit of a double-circuit line."""
    subtype = element.subtype if element.kind == "line" else None
    for name in _USUAL:
        entry = shipped_catalog()[name]
        is_alike = entry.kind == element.kind and entry.subtype == subtype and bool(entry.common_cause) == double
        if is_alike and entry.suits(voltage_kv):
            return entry
    return None


def refitted(before: Project, after: Project) -> Project:
    """Elements that have come to another voltage get its usual entry, unless the user has chosen or changed theirs."""
    catalog = shipped_catalog()
    old_voltages = element_voltages(before)
    new_voltages = element_voltages(after)

    elements = list(after.elements)
    new_entries: dict[str, Entry] = {}
    for place, element in enumerate(elements):
        voltage_kv = new_voltages[element.id]
        if voltage_kv == old_voltages.get(element.id) or element.catalog not in _USUAL:
            continue
        old_entry = catalog[element.catalog]
        if old_entry.suits(voltage_kv) or any(is_overridden(element, name) for name in FIGURES):
            continue
        if entry := usual_entry(element, voltage_kv, double=bool(old_entry.common_cause)):
            elements[place] = with_entry(element, entry)
            new_entries[element.id] = entry
    if not new_entries:
        return after

    # The common cause of a double-circuit line follows its first circuit.
    causes = list(after.common_causes)
    for place, cause in enumerate(causes):
        first = new_entries.get(cause.elements[0]) if cause.elements and cause.catalog else None
        if first and first.common_cause:
            causes[place] = with_entry(cause, catalog[first.common_cause])
    return replace(after, elements=tuple(elements), common_causes=tuple(causes))

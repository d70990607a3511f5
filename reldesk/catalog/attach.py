"""Gives elements the figures of catalogue entries.

The figures are copied into the element, so that a later change to the catalogue never changes a saved result.
"""

from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from msgspec.structs import replace

from reldesk.catalog.entries import COMMON_CAUSE, FIGURES, Catalog, Entry
from reldesk.i18n import Phrase
from reldesk.model.problems import Problem, ProjectError, refusal, warning, with_nearest
from reldesk.model.project import CommonCause, Element, Project
from reldesk.model.voltages import element_voltages

Holder = TypeVar("Holder", Element, CommonCause)


def with_entry(holder: Holder, entry: Entry, *, keep_given: bool = False) -> Holder:
    """The element with the entry's figures in place of its own, or, with ``keep_given``, only where it has none."""
    kind = holder.kind if isinstance(holder, Element) else COMMON_CAUSE
    if entry.kind != kind:
        message = Phrase("the entry “{entry}” is for another kind, “{kind}”", entry=entry.id, kind=entry.kind)
        raise refusal("catalog", message, holder.id, "catalog")

    if not keep_given:
        holder = replace(holder, **{name: None for name in FIGURES if hasattr(holder, name)})
    taken: dict[str, Any] = {name: value for name, value in entry.figures.items() if getattr(holder, name) is None}

    # A figure that the entry only assumes stays marked so in the element.
    still_assumed: list[str] = [name for name in holder.assumed if name not in FIGURES]
    newly_assumed: list[str] = [name for name in entry.assumed if name in taken]
    assumed = (*still_assumed, *newly_assumed)
    holder = replace(holder, **taken, catalog=entry.id, from_catalog=tuple(taken), assumed=assumed)
    if isinstance(holder, Element) and kind == "line":
        return replace(holder, subtype=entry.subtype)
    return holder


def overridden(holder: Holder, **values: Any) -> Holder:
    """The element with other values; those that differ no longer count as the catalogue's."""
    changed = {name for name, value in values.items() if getattr(holder, name) != value}
    if holder.from_catalog is not None:
        values["from_catalog"] = tuple(name for name in holder.from_catalog if name not in changed)
    return replace(holder, **values, assumed=tuple(name for name in holder.assumed if name not in changed))


def is_overridden(holder: Element | CommonCause, name: str) -> bool:
    """Whether the user has put a figure in place of the one from the catalogue."""
    given = name in FIGURES and getattr(holder, name, None) is not None
    return given and holder.catalog is not None and name not in (holder.from_catalog or ())


def resolved(project: Project, catalog: Catalog) -> Project:
    """Fills in the figures of what names an entry but has not been given its figures yet."""
    holders: list[Element | CommonCause] = [*project.elements, *project.common_causes]
    if not any(holder.catalog and holder.from_catalog is None for holder in holders):
        return project
    problems: list[Problem] = []

    def filled(holder: Holder) -> Holder:
        if not holder.catalog or holder.from_catalog is not None:
            return holder
        try:
            return with_entry(holder, _find(catalog, holder.catalog, holder.id), keep_given=True)
        except ProjectError as error:
            problems.extend(error.problems)
            return holder

    elements = tuple(filled(element) for element in project.elements)
    causes = tuple(filled(cause) for cause in project.common_causes)
    if problems:
        raise ProjectError(problems)
    return replace(project, elements=elements, common_causes=causes)


def attach(project: Project, ids: Sequence[str], entry_id: str, catalog: Catalog) -> Project:
    """Gives the elements an entry. With a double-circuit entry, two elements also get their common cause."""
    entry = _find(catalog, entry_id, ", ".join(ids))
    chosen = set(ids)
    for label in chosen - {element.id for element in project.elements}:
        raise refusal("reference", Phrase("there is no equipment “{name}”", name=label))
    elements = tuple(with_entry(element, entry) if element.id in chosen else element for element in project.elements)

    # A common cause that an earlier entry gave these elements is replaced, or goes.
    cause_entry = _find(catalog, entry.common_cause, entry.id) if entry.common_cause else None
    causes = []
    for cause in project.common_causes:
        if not cause.catalog or not chosen.issuperset(cause.elements):
            causes.append(cause)
        elif cause_entry:
            causes.append(with_entry(cause, cause_entry))

    if cause_entry and len(chosen) == 2 and not any(set(cause.elements) == chosen for cause in causes):
        label = "+".join(ids)
        while label in project.ids:
            label += "′"
        causes.append(with_entry(CommonCause(label, tuple(ids)), cause_entry))
    return replace(project, elements=elements, common_causes=tuple(causes))


def catalog_warnings(project: Project, catalog: Catalog) -> Iterator[Problem]:
    paired = {member for cause in project.common_causes for member in cause.elements}
    voltages = element_voltages(project) if any(element.catalog for element in project.elements) else {}
    for element in project.elements:
        if entry := catalog.get(element.catalog or ""):
            if entry.common_cause and element.id not in paired:
                message = Phrase("is one circuit of a double-circuit line, but shares no common cause with the other")
                yield warning("unpaired-circuit", message, element.id, "catalog")
            if not entry.suits(voltage_kv := voltages[element.id]):
                message = Phrase("its catalogue entry is not for {voltage} kV", voltage=voltage_kv)
                yield warning("entry-voltage", message, element.id, "catalog")


def _find(catalog: Catalog, entry_id: str, owner: str) -> Entry:
    if entry_id not in catalog:
        message = with_nearest(Phrase("the catalogue has no entry “{entry}”", entry=entry_id), entry_id, catalog)
        raise refusal("catalog", message, owner, "catalog")
    return catalog[entry_id]

"""Reads lists of elements and of catalogue entries."""

import contextlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

from msgspec.structs import replace

from reldesk.catalog.attach import with_entry
from reldesk.catalog.entries import COMMON_CAUSE, Catalog, Entry
from reldesk.catalog.nameplates import nameplates
from reldesk.catalog.own import OwnEntry, check_entries
from reldesk.catalog.types import TYPE_FIELDS, known_type, typed
from reldesk.exchange.cells import Row, Sheet
from reldesk.exchange.finding import Table, choose_table
from reldesk.exchange.list_columns import OPEN, SKIP, Column, column_headed, columns_of, is_open
from reldesk.exchange.list_kinds import NamedKind, kind_names, named_kind
from reldesk.exchange.records import Records
from reldesk.exchange.spellings import in_each_language, look, words
from reldesk.i18n import Phrase
from reldesk.model.kinds import KINDS
from reldesk.model.problems import Problem, ProjectError, with_nearest
from reldesk.model.project import CommonCause, Element, Project
from reldesk.model.texts import field_value
from reldesk.model.validation import data_errors, structure_errors

Found = TypeVar("Found")

_NODES = ("from", "to", "third")
_USUAL_POWER_FACTOR = 0.9
"""As for any load that gives none."""


@dataclass(frozen=True)
class Reading(Generic[Found]):
    """What a list holds, one line on what was taken, and what was assumed."""

    found: Found
    summary: str
    warnings: list[Problem]


def list_table(sheets: Sequence[Sheet], of_entries: bool, sheet: str | None = None) -> Table:
    """The table of the named sheet, or of the one that has a list."""
    required = {"entry", "kind"} if of_entries else {"id", "kind", "from"}

    def score(table: Table) -> float:
        # Whole lists are equal, however many columns they have, so that the user is asked which is meant.
        roles = {column.role for column in columns_of(table, of_entries)} - {SKIP, OPEN}
        if "make" in roles:
            roles.add("kind")
        if roles >= required and table.rows:
            return 1
        return -1 / (1 + len(roles))

    # The example in a blank is not the user's list, even while that is empty.
    if sheet is None and len(sheets) > 1:
        examples = [f"2 {title}" for title in in_each_language(Phrase("Example"))]
        sheets = [sheets[0], *(other for other in sheets[1:] if other.name not in examples)]
    return choose_table(sheets, score, sheet, partial(column_headed, of_entries=of_entries))


def _given(text: str) -> str:
    if not text:
        raise ValueError(Phrase("must be given"))
    return text


def _is_open(text: str) -> bool:
    if (found := is_open(text)) is None:
        raise ValueError(Phrase("must be “open” or “closed”"))
    return found


def _known_kind(text: str) -> NamedKind:
    if (found := named_kind(_given(text))) is None:
        raise ValueError(with_nearest(Phrase("unknown kind “{kind}”", kind=text[:60]), text, kind_names()))
    return found


def _kind(records: Records, row: Row) -> NamedKind | None:
    role = "make" if records.text(row, "make") and not records.text(row, "kind") else "kind"
    named: NamedKind | None = records.value(row, role, _known_kind)
    if named and named.is_by_make:
        make = records.text(row, role)[:60]
        records.assume(Phrase("“{make}” is taken for the kind “{kind}”", make=make, kind=KINDS[named.kind].title), row)
    return named


def _fields(records: Records, row: Row, named: NamedKind) -> dict[str, Any]:
    """With the voltage of “ВЛ 110 кВ”, unless a column gives one."""
    fields = records.fields(row, named.kind)
    if named.voltages and not fields.keys() & {"voltage_kv", "winding_kv"}:
        name = "winding_kv" if "/" in named.voltages else "voltage_kv"
        if name == "voltage_kv" or named.kind == "transformer":
            with contextlib.suppress(ValueError):
                fields[name] = field_value(name, named.voltages)
    return fields


def _labelled(records: Records, key: str) -> dict[str, Row]:
    rows: dict[str, Row] = {}
    for row in records.rows:
        if (label := records.value(row, key, _given)) in rows:
            records.refuse(row, key, Phrase("“{name}” is also in row {row}", name=label[:60], row=rows[label].number))
        elif label:
            rows[label] = row
    return rows


def _entry(named: dict[str, set[str]], catalog: Catalog, kind: str, text: str) -> Entry | None:
    if not words(text):
        return None
    ids = {text} if text in catalog else named.get(words(text), set())
    if not ids:
        names = [name for entry in catalog.values() if entry.kind == kind for name in (entry.id, entry.name)]
        raise ValueError(with_nearest(Phrase("the catalogue has no entry “{entry}”", entry=text[:80]), text, names))
    if len(ids) > 1:
        raise ValueError(
            Phrase("more than one entry has this name; write one of: {known}", known=", ".join(sorted(ids)))
        )
    if (entry := catalog[next(iter(ids))]).kind != kind:
        other = KINDS[entry.kind].title if entry.kind in KINDS else entry.kind
        raise ValueError(Phrase("the entry “{entry}” is for another kind, “{kind}”", entry=entry.name, kind=other))
    return entry


def _nodes(records: Records, row: Row, kind: str, seen: dict[str, tuple[str, Row]]) -> tuple[str, ...]:
    """The row's nodes. ``seen`` keeps the first spelling of each node, since a second one would split it unseen."""
    nodes = []
    for key in _NODES:
        if (node := records.text(row, key)).strip("-–—"):
            first, where = seen.setdefault(look(node).removesuffix(".0"), (node, row))
            if first != node:
                message = Phrase(
                    "“{name}” looks like “{other}” in row {row}, but is spelt otherwise",
                    name=node[:60],
                    other=first[:60],
                    row=where.number,
                )
                records.refuse(row, key, message)
            nodes.append(node)

    if 2 in KINDS[kind].node_counts:
        for key in _NODES[:2]:
            records.value(row, key, lambda text: _given(text.strip("-–—")))
        return tuple(nodes)
    return tuple(dict.fromkeys(nodes))


def _pairs(records: Records, rows: dict[str, Row], elements: list[Element], catalog: Catalog) -> list[CommonCause]:
    """A common cause for each double-circuit line. Either circuit may name the other, or both may."""
    entry_of = {element.id: element.catalog for element in elements}
    partners: dict[str, str] = {}
    causes = []
    for label, row in rows.items():
        other = records.text(row, "pair")
        if not other or partners.get(label) == other:
            continue

        entry = entry_of[label]
        cause_entry = catalog[entry].common_cause if entry else None
        is_paired_already = label in partners or other in partners
        if not cause_entry or other == label or entry_of.get(other) != entry or is_paired_already:
            records.refuse(row, "pair", Phrase("must be the one other line with the same double-circuit entry"))
        else:
            partners[label] = other
            partners[other] = label
            causes.append(with_entry(CommonCause(f"{label}+{other}", (label, other)), catalog[cause_entry]))
    return causes


def _entries_by_name(catalog: Catalog) -> dict[str, set[str]]:
    """The ids of the elements' entries, under the words of their ids and of their names in each language."""
    named = defaultdict(set)
    for entry in catalog.values():
        if entry.kind != COMMON_CAUSE:
            for name in (entry.id, *entry.names.values()):
                named[words(name)].add(entry.id)
    return named


def _element(records: Records, row: Row, label: str, named: NamedKind, nodes: tuple[str, ...]) -> Element:
    fields = _fields(records, row, named)
    if named.kind == "load" and "capacity_mva" in fields and "power_mw" not in fields:
        # One column of MVA has the ratings of transformers and the power of loads.
        power_factor = fields.get("power_factor", _USUAL_POWER_FACTOR)
        fields["power_mw"] = fields.pop("capacity_mva") * power_factor
        message = Phrase("the apparent power of a load is taken as its mean, with cos φ = {value}", value=power_factor)
        records.assume(message, row)

    if words(records.text(row, "position")) and records.value(row, "position", _is_open):
        fields["normally_open"] = True

    element = Element(label, named.kind, nodes, subtype=named.subtype, **fields)
    if make := records.text(row, "kind" if named.is_by_make else "make") or records.text(row, "make"):
        element = _with_make(element, make, has_entry=bool(words(records.text(row, "catalog"))))
    return element


def _with_make(element: Element, make: str, has_entry: bool) -> Element:
    """A make that the catalogue knows gives its data to a row with none. Otherwise it is only a description."""
    has_data = has_entry or element.failure_rate is not None or element.failure_rate_per_km is not None
    if element.kind in TYPE_FIELDS and not has_data and not element.type_name:
        with contextlib.suppress(ProjectError):
            named_type: dict[str, Any] = {TYPE_FIELDS[element.kind]: known_type(element, make)}
            return replace(element, **named_type)
    return element if element.name or not words(make) else replace(element, name=make)


def _with_direction(element: Element) -> Element:
    """An autotransformer joins two networks, and passes power both ways unless its row says otherwise."""
    plate = nameplates().get(element.transformer_type or "")
    if element.subtype != "auto" and not (plate and plate.windings == "auto"):
        return element
    return replace(element, subtype="auto", one_way=bool(element.one_way))


def read_elements(table: Table, catalog: Catalog, chosen: Mapping[int, Column] | None = None) -> Reading[Project]:
    """A figure in the row takes the place of its entry's. ``chosen`` has what the user has said of columns."""
    records = Records(table, of_entries=False, chosen=chosen or {})
    by_name = _entries_by_name(catalog)
    rows = _labelled(records, "id")

    elements = []
    seen: dict[str, tuple[str, Row]] = {}
    for label, row in rows.items():
        if named := _kind(records, row):
            element = _element(records, row, label, named, _nodes(records, row, named.kind, seen))
            entry = records.value(row, "catalog", partial(_entry, by_name, catalog, named.kind))
            if entry and element.failure_rate is not None and "failure_rate_per_km" in entry.figures:
                message = Phrase("it would be added to the entry's rate per km; give a rate per km, or no entry")
                records.refuse(row, "failure_rate", message)
            elements.append(with_entry(element, entry, keep_given=True) if entry else element)
    records.finish()

    project = Project(elements=tuple(elements), common_causes=tuple(_pairs(records, rows, elements, catalog)))
    records.refuse_all(structure_errors(project), rows)
    try:
        project = typed(project)
    except ProjectError as error:
        records.refuse_all(list(error.problems), rows)
    records.refuse_all(data_errors(project), rows)
    project = replace(project, elements=tuple(map(_with_direction, project.elements)))
    return Reading(project, records.summary(), records.warnings())


def read_entries(table: Table, chosen: Mapping[int, Column] | None = None) -> Reading[list[OwnEntry]]:
    records = Records(table, of_entries=True, chosen=chosen or {})
    rows = _labelled(records, "entry")

    entries = []
    for name, row in rows.items():
        if named := _kind(records, row):
            subtype = named.subtype if named.kind == "line" else None
            fields = _fields(records, row, named)
            if windings := fields.pop("winding_kv", None):
                fields["voltage_kv"] = max(windings)
            entries.append(OwnEntry(name, named.kind, source=records.text(row, "source"), subtype=subtype, **fields))
    records.finish()

    try:
        check_entries(entries)
    except ProjectError as error:
        records.refuse_all(error.problems, rows)
    return Reading(entries, records.summary(), records.warnings())

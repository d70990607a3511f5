"""Reads lists of elements and of catalogue entries."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, partial

from reldesk.catalog.attach import with_entry
from reldesk.catalog.entries import COMMON_CAUSE, FIGURES, Catalog, Entry
from reldesk.catalog.own import OwnEntry, check_entries
from reldesk.catalog.types import typed
from reldesk.exchange.records import Records, field_headings, in_each_language, look, words
from reldesk.exchange.tables import Row
from reldesk.i18n import Phrase
from reldesk.model.fields import FIELDS
from reldesk.model.kinds import KINDS
from reldesk.model.problems import ProjectError, with_nearest
from reldesk.model.project import CommonCause, Element, Project
from reldesk.model.validation import data_errors, structure_errors

SUBTYPE_TITLES = {
    ("line", "cable"): Phrase("Cable line"),
    ("source", "generator"): Phrase("Generator"),
    ("transformer", "auto"): Phrase("Autotransformer"),
}
ELEMENT_TITLES = {
    "id": Phrase("Label"),
    "kind": Phrase("Kind"),
    "from": Phrase("From node"),
    "to": Phrase("To node"),
    "third": Phrase("Third node"),
    "catalog": Phrase("Catalogue entry"),
    "pair": Phrase("Other circuit"),
}
ENTRY_TITLES = {"entry": Phrase("Name"), "kind": Phrase("Kind"), "source": Phrase("Data source")}
ENTRY_FIELDS = ("voltage_kv", *FIGURES)

_OTHER_TITLES = {
    "id": ("ид", "идентификатор", "код", "элемент", "element"),
    "kind": ("тип", "тип элемента", "вид", "вид элемента", "type"),
    "from": ("от", "из", "откуда", "начало", "узел начала", "узел 1", "узел", "node", "node 1"),
    "to": ("до", "в", "к", "куда", "конец", "узел конца", "узел 2", "node 2"),
    "third": ("узел 3", "node 3"),
    "catalog": ("справочник", "каталог", "запись каталога", "catalogue", "catalog entry"),
    "entry": ("наименование", "название", "имя", "id"),
    "source": ("источник",),
}
_OTHER_KINDS: dict[tuple[str, str | None], tuple[str, ...]] = {
    ("source", None): ("система", "энергосистема", "источник питания", "system", "power system"),
    ("bus", None): ("шина", "шины", "секция шин", "система шин"),
    ("line", None): ("вл", "лэп", "воздушная линия", "overhead line"),
    ("line", "cable"): ("кл", "кабель", "cable"),
    ("breaker", None): ("circuit breaker",),
    ("load", None): ("потребитель", "consumer"),
}
_NODES = ("from", "to", "third")


def _headings(titles: dict[str, Phrase]) -> dict[str, list[str]]:
    return {key: [*in_each_language(title), *_OTHER_TITLES.get(key, ())] for key, title in titles.items()}


@cache
def _kinds() -> dict[str, tuple[str, str | None]]:
    """The kind and the subtype, by each of the words that a table may have for them."""
    titles: dict[tuple[str, str | None], Phrase] = {(name, None): kind.title for name, kind in KINDS.items()}
    return {
        words(text): kind
        for kind, title in (*titles.items(), *SUBTYPE_TITLES.items())
        for text in (*in_each_language(title), kind[1] or kind[0], *_OTHER_KINDS.get(kind, ()))
    }


def _given(text: str) -> str:
    if not text:
        raise ValueError(Phrase("must be given"))
    return text


def _kind(text: str) -> tuple[str, str | None]:
    if (found := _kinds().get(words(_given(text)))) is None:
        raise ValueError(with_nearest(Phrase("unknown kind “{kind}”", kind=text[:60]), text, _kinds()))
    return found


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
            first, where = seen.setdefault(look(node), (node, row))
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


def read_elements(table: Sequence[Row], catalog: Catalog) -> Project:
    """A figure in the row takes the place of its entry's."""
    headings = _headings(ELEMENT_TITLES) | field_headings(FIELDS)
    headings["name"] += ["наименование", "название"]
    records = Records(table, headings, ("id", "kind", "from"))
    named = _entries_by_name(catalog)
    rows = _labelled(records, "id")

    elements = []
    seen: dict[str, tuple[str, Row]] = {}
    for label, row in rows.items():
        if found := records.value(row, "kind", _kind):
            kind, subtype = found
            element = Element(label, kind, _nodes(records, row, kind, seen), subtype=subtype, **records.fields(row))
            entry = records.value(row, "catalog", partial(_entry, named, catalog, kind))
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
    return project


def read_entries(table: Sequence[Row]) -> list[OwnEntry]:
    records = Records(table, _headings(ENTRY_TITLES) | field_headings(ENTRY_FIELDS), ("entry", "kind"))
    rows = _labelled(records, "entry")

    entries = []
    for name, row in rows.items():
        if found := records.value(row, "kind", _kind):
            kind, subtype = found
            if kind != "line":
                subtype = None
            source = records.text(row, "source")
            fields = records.fields(row)
            if windings := fields.pop("winding_kv", None):
                fields["voltage_kv"] = max(windings)
            entries.append(OwnEntry(name, kind, source=source, subtype=subtype, **fields))
    records.finish()

    try:
        check_entries(entries)
    except ProjectError as error:
        records.refuse_all(error.problems, rows)
    return entries

"""The user's own entries, kept across projects."""

import codecs
import contextlib
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

import msgspec

from reldesk.catalog.entries import FIGURES, Catalog, Entry, shipped_catalog
from reldesk.files import write_atomically
from reldesk.i18n import LANGUAGES, Phrase
from reldesk.model.kinds import KINDS
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Element, Planned, Project
from reldesk.model.storage import read_bytes
from reldesk.model.validation import data_errors, structure_errors
from reldesk.model.values import Value
from reldesk.resources import user_folder

_PREFIX = "own:"


class OwnEntry(Value, frozen=True):
    """A catalogue entry that the user has made, as it is kept in the user's folder."""

    name: str
    kind: str
    voltage_kv: float | None = None
    """None if it suits any voltage."""
    source: str = ""
    subtype: str | None = None
    failure_rate: float | None = None
    failure_rate_per_km: float | None = None
    short_circuit_share: float | None = None
    repair_h: float | None = None
    stuck_probability: float | None = None
    operation_failure_probability: float | None = None
    planned: tuple[Planned, ...] | None = None

    @staticmethod
    def like(element: Element, name: str, voltage_kv: float | None) -> "OwnEntry":
        figures = {figure: getattr(element, figure) for figure in FIGURES}
        subtype = element.subtype if element.kind == "line" else None
        return OwnEntry(name, element.kind, voltage_kv, subtype=subtype, **figures)

    def entry(self) -> Entry:
        figures = {name: value for name in FIGURES if (value := getattr(self, name)) is not None}
        return Entry(
            id=_PREFIX + self.name,
            kind=self.kind,
            min_kv=self.voltage_kv or 0.0,
            max_kv=self.voltage_kv or 1e6,
            names=dict.fromkeys(LANGUAGES, self.name),
            sources=dict.fromkeys(LANGUAGES, self.source or self.name),
            figures=figures,
            subtype=self.subtype,
        )


class _File(msgspec.Struct):
    version: Literal[1]
    entries: list[OwnEntry]


def _path() -> Path:
    return user_folder() / "catalog.json"


def own_entries() -> list[OwnEntry]:
    if not _path().exists():
        return []
    try:
        return msgspec.json.decode(read_bytes(_path()).removeprefix(codecs.BOM_UTF8), type=_File).entries
    except (msgspec.MsgspecError, UnicodeError, RecursionError) as error:
        raise refusal("catalog", Phrase("cannot be read: {cause}", cause=error), str(_path())) from error


def check_entries(entries: Iterable[OwnEntry]) -> None:
    """An entry is checked as an element with its figures would be."""
    elements = []
    for entry in entries:
        node_counts = KINDS[entry.kind].node_counts if entry.kind in KINDS else ()
        nodes = ("n",) * min(node_counts, default=1)
        figures = entry.entry().figures
        element = Element(entry.name, entry.kind, nodes, "", entry.subtype, entry.voltage_kv, length_km=1.0, **figures)
        elements.append(element)

    project = Project(elements=tuple(elements))
    if problems := structure_errors(project) or data_errors(project):
        raise ProjectError(problems)


def save_own_entries(entries: list[OwnEntry]) -> None:
    check_entries(entries)
    _path().parent.mkdir(parents=True, exist_ok=True)
    write_atomically(_path(), msgspec.json.format(msgspec.json.encode(_File(1, entries)), indent=1))


def add_own_entries(entries: list[OwnEntry]) -> None:
    """An entry replaces an older one of the same name."""
    names = {entry.name for entry in entries}
    save_own_entries([old for old in own_entries() if old.name not in names] + entries)


def whole_catalog() -> Catalog:
    """Projects carry their figures, so a damaged file of own entries stops nothing but its editor."""
    with contextlib.suppress(ProjectError):
        return shipped_catalog() | {entry.id: entry for entry in map(OwnEntry.entry, own_entries())}
    return shipped_catalog()

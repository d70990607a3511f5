"""What the palette offers."""

from typing import Any, NamedTuple

from msgspec.structs import replace

from reldesk.catalog.attach import attach, with_entry
from reldesk.catalog.entries import shipped_catalog
from reldesk.catalog.fitting import usual_entry
from reldesk.i18n import Phrase, tr
from reldesk.model.kinds import KINDS
from reldesk.model.project import Element, Note, Placement, Project


class Part(NamedTuple):
    title: Phrase
    label: str
    kind: str
    terminals: int
    fields: dict[str, Any]


def _part(label: str, kind: str, title: Phrase | None = None, terminals: int = 0, **fields: Any) -> Part:
    return Part(title or KINDS[kind].title, label, kind, terminals or (*KINDS[kind].node_counts, 1)[0], fields)


_LENGTH = {"length_km": 10.0, "assumed": ("length_km",)}
_POWER = {"power_mw": 10.0, "assumed": ("power_mw",)}

PARTS = {
    "system": _part("GS1", "source", Phrase("Power system"), voltage_kv=110.0),
    "generator": _part("G1", "source", Phrase("Generator"), subtype="generator"),
    "bus": _part("K1", "bus", at=Placement(0, 0, 0, 16)),
    "line": _part("W1", "line", Phrase("Overhead line"), 2, **_LENGTH),
    "double": _part("W1", "line", Phrase("Double-circuit line"), 2, **_LENGTH),
    "cable": _part("W1", "line", Phrase("Cable line"), subtype="cable", length_km=1.0, assumed=("length_km",)),
    "breaker": _part("Q1", "breaker"),
    "coupler": _part(
        "Q1", "breaker", Phrase("Coupler with ATS"), normally_open=True, auto_close=True, at=Placement(0, 0, 3)
    ),
    "disconnector": _part("QS1", "disconnector"),
    "sectionalizer": _part("QR1", "sectionalizer"),
    "short_circuiter": _part("QK1", "short_circuiter"),
    "fuse": _part("FU1", "fuse"),
    "transformer": _part("T1", "transformer", winding_kv=(110.0, 10.0)),
    "three-winding": _part("T1", "transformer", Phrase("Three-winding"), 3, winding_kv=(110.0, 35.0, 10.0)),
    "auto": _part(
        "AT1",
        "transformer",
        Phrase("Autotransformer"),
        3,
        subtype="auto",
        one_way=False,
        winding_kv=(220.0, 110.0, 10.0),
    ),
    "reactor": _part("LR1", "reactor"),
    "load": _part("P1", "load", None, 1, **_POWER),
    "twin-load": _part("P1", "load", Phrase("Load with two inputs"), 2, at=Placement(0, 0, 0, 12), **_POWER),
    "block": _part("B1", "block"),
}
NOTE = "note"


def fragment_of(name: str) -> Project:
    if name == NOTE:
        return Project(notes=(Note(0, 0, tr("Text")),))
    part = PARTS[name]
    fields: dict[str, Any] = {"at": Placement(0, 0)} | part.fields
    element = Element(part.label, part.kind, tuple("abc"[: part.terminals]), **fields)
    if name == "double":
        second = replace(element, id="W2", nodes=("c", "d"), at=Placement(10, 0))
        return attach(Project(elements=(element, second)), ["W1", "W2"], "line-110-concrete-double", shipped_catalog())
    entry = usual_entry(element, max(element.winding_kv, default=None))
    return Project(elements=(with_entry(element, entry) if entry else element,))

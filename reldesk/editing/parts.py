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
    """An entry of the palette: the element that it adds, with the first label to try and its starting fields."""

    title: Phrase
    label: str
    kind: str
    terminals: int
    fields: dict[str, Any]


def _part(kind: str, title: Phrase | None = None, terminals: int = 0, letter: str = "", **fields: Any) -> Part:
    """What is not given is the kind's: its title, its fewest terminals and its letter."""
    facts = KINDS[kind]
    terminals = terminals or min(facts.node_counts, default=1)
    return Part(title or facts.title, f"{letter or facts.letter}1", kind, terminals, fields)


_LENGTH: dict[str, Any] = {"length_km": 10.0, "assumed": ("length_km",)}
_POWER: dict[str, Any] = {"power_mw": 10.0, "assumed": ("power_mw",)}

PARTS = {
    "system": _part("source", Phrase("Power system"), voltage_kv=110.0),
    "generator": _part("source", Phrase("Generator"), letter="G", subtype="generator"),
    "bus": _part("bus", at=Placement(0, 0, 0, 16)),
    "line": _part("line", Phrase("Overhead line"), 2, **_LENGTH),
    "double": _part("line", Phrase("Double-circuit line"), 2, **_LENGTH),
    "cable": _part("line", Phrase("Cable line"), subtype="cable", length_km=1.0, assumed=("length_km",)),
    "breaker": _part("breaker"),
    "coupler": _part("breaker", Phrase("Coupler with ATS"), normally_open=True, auto_close=True, at=Placement(0, 0, 3)),
    "disconnector": _part("disconnector"),
    "sectionalizer": _part("sectionalizer"),
    "short_circuiter": _part("short_circuiter"),
    "fuse": _part("fuse"),
    "transformer": _part("transformer", winding_kv=(110.0, 10.0)),
    "three-winding": _part("transformer", Phrase("Three-winding"), 3, winding_kv=(110.0, 35.0, 10.0)),
    "auto": _part(
        "transformer",
        Phrase("Autotransformer"),
        3,
        letter="AT",
        subtype="auto",
        one_way=False,
        winding_kv=(220.0, 110.0, 10.0),
    ),
    "reactor": _part("reactor"),
    "load": _part("load", None, 1, **_POWER),
    "twin-load": _part("load", Phrase("Load with two inputs"), 2, at=Placement(0, 0, 0, 12), **_POWER),
    "block": _part("block"),
}
NOTE = "note"


def fragment_of(name: str) -> Project:
    """An entry of the palette at the origin, with the usual figures of the catalogue."""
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

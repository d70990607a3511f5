"""What the palette offers."""

from functools import cache, partial
from typing import Any, NamedTuple

from msgspec.structs import replace

from reldesk.catalog.attach import attach, with_entry
from reldesk.catalog.entries import shipped_catalog
from reldesk.catalog.fitting import usual_entry
from reldesk.drawing.scheme.geometry import length
from reldesk.i18n import Phrase, tr
from reldesk.model.kinds import KINDS
from reldesk.model.project import Element, Note, Placement, Project
from reldesk.model.voltages import node_voltages, same_class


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
_USUAL_KV = 110.0


def scheme_voltage(project: Project) -> float:
    """What a part is made for until it is joined to something: the highest voltage of the scheme's sources."""
    stated = [element.voltage_kv for element in project.elements if element.kind == "source"]
    return max(filter(None, stated), default=_USUAL_KV)


def lower_voltage(voltage_kv: float) -> float:
    """Of the secondary winding of a usual step-down transformer."""
    return 10.0 if voltage_kv >= 20 else 0.4


def with_stand_ins(element: Element) -> Element:
    """A new line's length and a new load's power are only assumed, until the user gives them."""
    field = {"line": "length_km", "load": "power_mw"}.get(element.kind)
    if field is None or field in element.assumed:
        return element
    return replace(element, assumed=(*element.assumed, field))


def _for_voltage(element: Element, voltage_kv: float) -> Element:
    """A source or a transformer of the palette, rated for this voltage if it can be."""
    if element.voltage_kv:
        return replace(element, voltage_kv=voltage_kv)
    if len(element.winding_kv) == 2 and voltage_kv > lower_voltage(voltage_kv):
        return replace(element, winding_kv=(voltage_kv, lower_voltage(voltage_kv)))
    if element.winding_kv and voltage_kv > element.winding_kv[1] and not same_class(voltage_kv, element.winding_kv[1]):
        return replace(element, winding_kv=(voltage_kv, *element.winding_kv[1:]))
    return element


def fragment_of(name: str, voltage_kv: float = _USUAL_KV) -> Project:
    """An entry of the palette at the origin, with the catalogue's usual figures for the voltage."""
    if name == NOTE:
        return Project(notes=(Note(0, 0, tr("Text")),))
    part = PARTS[name]
    fields: dict[str, Any] = {"at": Placement(0, 0)} | part.fields
    element = _for_voltage(Element(part.label, part.kind, tuple("abc"[: part.terminals]), **fields), voltage_kv)

    is_double = name == "double"
    rated_kv = max(element.winding_kv, default=voltage_kv)
    entry = usual_entry(element, rated_kv, double=is_double) or usual_entry(element, None, double=is_double)
    if entry is None:
        return Project(elements=(element,))
    if is_double:
        second = replace(element, id="W2", nodes=("c", "d"), at=Placement(10, 0))
        return attach(Project(elements=(element, second)), ["W1", "W2"], entry.id, shipped_catalog())
    return Project(elements=(with_entry(element, entry),))


def hanging_part(name: str, voltage_kv: float, *, towards_supply: bool) -> Project:
    """A part that hangs from the origin. A device that leads ``towards_supply`` hangs by its second terminal."""
    (element,) = fragment_of(name, voltage_kv).elements
    if element.kind == "bus":
        assert element.at is not None
        side = 1 if towards_supply else -1
        at = replace(element.at, x=side * element.at.span // 2, turn=2 if towards_supply else 0)
    elif element.kind == "source":
        at = Placement(0, 0, 2)
    elif towards_supply and len(element.nodes) > 1 and not element.winding_kv:
        at = Placement(0, length(element), 2)
    elif towards_supply and element.winding_kv:
        return _feeding_transformer(name, voltage_kv)
    else:
        at = Placement(0, 0)
    return Project(elements=(replace(element, at=at),))


def _feeding_transformer(name: str, secondary_kv: float) -> Project:
    """It meets the chain with its second winding, which takes the chain's voltage."""
    (element,) = fragment_of(name, _USUAL_KV if secondary_kv < _USUAL_KV else 2 * secondary_kv).elements
    winding_kv = (element.winding_kv[0], secondary_kv, *element.winding_kv[2:])
    return Project(elements=(replace(element, winding_kv=winding_kv, at=Placement(0, length(element), 2)),))


def _voltages_met(project: Project, takers: set[str]) -> dict[str, float]:
    """By node, leaving out what these elements state for their first terminals."""
    elements = []
    for element in project.elements:
        if element.id not in takers:
            elements.append(element)
        elif element.winding_kv:
            elements.append(replace(element, nodes=element.nodes[1:], winding_kv=element.winding_kv[1:]))
    return node_voltages(replace(project, elements=tuple(elements)))


def _is_as_offered(element: Element, voltage_kv: float) -> bool:
    """A transformer that has no type, and the voltages that the palette gives one."""
    names = [name for name, part in PARTS.items() if part.kind == "transformer"]
    offered = [fragment_of(name, voltage_kv).elements[0].winding_kv for name in names]
    split = (voltage_kv, lower_voltage(voltage_kv), lower_voltage(voltage_kv))
    return not element.transformer_type and element.winding_kv in (*offered, split)


def with_joined_voltages(before: Project, after: Project) -> Project:
    """A new source, and a transformer whose primary was loose, take the voltage that they have been joined to."""
    if [element.nodes for element in before.elements] == [element.nodes for element in after.elements]:
        return after
    old = {element.id: element for element in before.elements}
    transformers = {element.id for element in after.elements if element.winding_kv}
    new_sources = {element.id for element in after.elements if element.kind == "source" and element.id not in old}
    if not (transformers or new_sources):
        return after
    met_before = cache(partial(_voltages_met, before, transformers))  # It is seldom asked for.
    met = _voltages_met(after, transformers | new_sources)

    elements = []
    for element in after.elements:
        voltage_kv = met.get(element.nodes[0])
        if voltage_kv and element.id in new_sources:
            element = _for_voltage(element, voltage_kv)
        elif voltage_kv and element.winding_kv and not same_class(voltage_kv, element.winding_kv[0]):
            was_loose = element.id not in old or old[element.id].nodes[0] not in met_before()
            if was_loose and any(_is_as_offered(element, kv) for kv in (_USUAL_KV, scheme_voltage(before))):
                element = _for_voltage(element, voltage_kv)
        elements.append(element)
    return replace(after, elements=tuple(elements))

"""A substation below its high-voltage switchgear: transformers, sections, couplers, feeders and loads."""

from typing import NamedTuple

from reldesk.drawing.scheme.geometry import length, terminals
from reldesk.i18n import Phrase
from reldesk.model.project import Criterion, Element, Note, Placement, Point
from reldesk.planning.builder import Builder

MIDDLE_KV = 35.0
MOST_FEEDERS = 8
WINDINGS = {
    "two": Phrase("Two-winding"),
    "split": Phrase("With a split winding"),
    "three": Phrase("Three-winding, with 35 kV"),
}

_FEEDER_PITCH = 9
_OVERHANG = 3
"""Of a busbar beyond its last circuit."""
_LABEL_ROOM = 9
"""On a busbar, to the left of its incomer."""
_LOAD_HEIGHT = 7
_INPUT_PITCH = 4
"""Between the two inputs of a load."""


class Consumers(NamedTuple):
    """What a substation supplies, and through which transformers."""

    power_mw: float
    """Shared equally among the loads."""
    windings: str = "two"
    feeders: int = 0
    """On each section. With none, one load stands on the section itself."""
    category: int | None = None

    @property
    def is_double_fed(self) -> bool:
        """A load on one section waits for its repair, which categories 1 and 2 do not allow."""
        return self.category in (1, 2) and not self.feeders


class Cells(NamedTuple):
    """The devices of each kind of cell, and the width that the coupler takes."""

    incomer: str
    coupler: str
    feeder: str
    coupler_width: int


_WITHDRAWABLE = Cells("Q", "Q//", "Q", 12)
"""At 6 and 10 kV a breaker rolls out of its cubicle, and so needs no disconnectors."""
_OUTDOOR = Cells("Q QS", "QS Q// QS", "QS Q QS", 22)


def cells_for(voltage_kv: float) -> Cells:
    return _OUTDOOR if voltage_kv >= MIDDLE_KV else _WITHDRAWABLE


class _Outline(NamedTuple):
    """Where the parts of a section lie, measured from its transformer's axis."""

    outlets: list[int]
    left: int
    right: int
    third_lead: int
    """The third winding's wire passes the upper section here."""
    end: int
    """Of all that belongs to the transformer."""


def _outline(consumers: Consumers) -> _Outline:
    count = max(consumers.feeders, 1)
    outlets = [_OVERHANG + _FEEDER_PITCH * (place - count // 2) for place in range(count)]
    left = min(outlets[0] - _OVERHANG, -_LABEL_ROOM)
    right = outlets[-1] + _OVERHANG
    third_lead = right + 5
    end = right if consumers.windings == "two" else third_lead + _OVERHANG
    return _Outline(outlets, left, right, third_lead, end)


def _secondary_kv(windings: str, low_kv: float) -> tuple[float, ...]:
    return {"two": (low_kv,), "split": (low_kv, low_kv), "three": (MIDDLE_KV, low_kv)}[windings]


def _spread(draw: Builder, feeds: list[Point], pitch: int) -> list[Point]:
    """Leads two transformers apart, if their sections need more room than the switchgear leaves."""
    if len(feeds) == 1 or feeds[1][0] - feeds[0][0] >= pitch:
        return feeds
    shift = max((pitch - feeds[1][0] + feeds[0][0] + 1) // 2, 3)
    moved = []
    for (x, y), step in zip(feeds, (-shift, shift), strict=True):
        draw.wire((x, y), (x, y + 2), (x + step, y + 2))
        moved.append((x + step, y + 2))
    return moved


def _transformer(draw: Builder, feed: Point, secondary_kv: tuple[float, ...]) -> Element:
    x, y = feed
    draw.wire((x, y), (x, y + 1))
    return draw.add("T", Placement(x, y + 1), winding_kv=(draw.high_kv, *secondary_kv))


def _sections(draw: Builder, axes: list[int], y: int, outline: _Outline, voltage_kv: float, is_lower: bool) -> int:
    """One tier of sections with its incomers, which begin at ``y``, and its coupler. Gives the busbars' level."""
    cells = cells_for(voltage_kv)
    lead = outline.third_lead if is_lower else 0
    right = outline.end if is_lower else outline.right
    for axis in axes:
        level = draw.column(axis + lead, y, cells.incomer, voltage_kv) + 2
        draw.wire((axis + lead, level - 2), (axis + lead, level))
        draw.bus(axis + outline.left, axis + right, level, voltage_kv)
    if len(axes) == 2:
        draw.wire((axes[0] + right, level), (axes[0] + outline.end, level))
        draw.row(axes[0] + outline.end, axes[1] + outline.left, level, cells.coupler, voltage_kv)
    return level


def draw_load(draw: Builder, outlet: Point, devices: str, voltage_kv: float, power_mw: float) -> Element:
    x, y = outlet
    y = draw.column(x, y + 1, devices, voltage_kv) if devices else y + 1
    draw.wire(outlet, (x, outlet[1] + 1))
    return draw.add("P", Placement(x, y), power_mw=power_mw)


def _double_fed_load(draw: Builder, outlets: list[int], level: int, power_mw: float) -> Element:
    """It stands under the coupler, with an input from each section."""
    left = (sum(outlets) - _INPUT_PITCH) // 2
    for outlet, inlet in zip(outlets, (left, left + _INPUT_PITCH), strict=True):
        draw.wire((outlet, level), (outlet, level + 3), (inlet, level + 3), (inlet, level + 4))
    return draw.add("P", Placement(left, level + 4, span=_INPUT_PITCH), power_mw=power_mw)


def draw_sections(draw: Builder, feeds: list[Point], name: str, consumers: Consumers) -> None:
    """A transformer under each feed, and a tier of sections for each of its secondary windings."""
    voltages = _secondary_kv(consumers.windings, draw.low_kv)
    outline = _outline(consumers)
    feeds = _spread(draw, feeds, outline.end - outline.left + cells_for(max(voltages)).coupler_width)
    transformers = [_transformer(draw, feed, voltages) for feed in feeds]
    axes = [x for x, _ in feeds]
    power_mw = consumers.power_mw / (len(axes) * len(voltages) * len(outline.outlets))

    loads: list[Element] = []
    y = feeds[0][1] + 1 + length(transformers[0])
    for tier, voltage_kv in enumerate(voltages):
        is_lower = tier > 0
        if is_lower:
            for axis, transformer in zip(axes, transformers, strict=True):
                third = terminals(transformer)[2]
                draw.wire(third, (axis + outline.third_lead, third[1]), (axis + outline.third_lead, y))
        level = _sections(draw, axes, y, outline, voltage_kv, is_lower)
        devices = cells_for(voltage_kv).feeder if consumers.feeders else ""
        if consumers.is_double_fed and len(axes) == 2:
            outlets = [axis + outline.outlets[0] for axis in axes]
            loads.append(_double_fed_load(draw, outlets, level, 2 * power_mw))
            y = terminals(loads[-1])[0][1] + _LOAD_HEIGHT + 3
        else:
            for axis in axes:
                loads += [draw_load(draw, (axis + x, level), devices, voltage_kv, power_mw) for x in outline.outlets]
            y = terminals(loads[-1])[0][1] + _LOAD_HEIGHT

    draw.criteria.append(Criterion(name, tuple(load.id for load in loads), len(loads)))
    draw.notes.append(Note((axes[0] + axes[-1]) // 2 - 2, y + 6, name))

"""The standard switchgear schemes. Each is drawn from its inlets, which lie at level 0, downwards."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from reldesk.i18n import Phrase
from reldesk.model.project import Placement, Point
from reldesk.planning.builder import Builder
from reldesk.planning.sections import Consumers, draw_sections

CELL = "QS Q QS"
OPEN_LINK = "QS QS/"
_PITCH = 34
_BYPASS_LEVEL = 11
_BYPASS_ROOM = 16
"""The height that a bypass busbar takes above the line bays."""

Feeds = list[Point]
"""Where the transformers hang."""


def _block(draw: Builder, x: int, y: int, devices: str) -> Point:
    """A short-circuiter stands beside the wire below a sectionalizer."""
    y = draw.column(x, y, devices)
    if devices.endswith("QR"):
        draw.wire((x, y), (x + 7, y), (x + 7, y + 1))
        draw.add("QK", Placement(x + 7, y + 1))
        draw.wire((x, y), (x, y + 7))
        y += 7
    return x, y


def _one_block(devices: str, draw: Builder, x: int) -> Feeds:
    return [_block(draw, x, 0, devices)]


def _two_sides(levels: tuple[tuple[str, str], ...], last: str, draw: Builder, x: int) -> Feeds:
    """At each level, devices on both sides and then a link between the sides."""
    y = 0
    for devices, link in levels:
        for side in (x, x + _PITCH):
            end = draw.column(side, y, devices)
            level = end + (2 if devices else 5)
            draw.wire((side, end), (side, level))
        y = level
        draw.row(x, x + _PITCH, y, link)
    return [_block(draw, side, y, last) for side in (x, x + _PITCH)]


def _bridge_at_transformers(draw: Builder, x: int) -> Feeds:
    """The repair cross-link lies below the transformers' breakers, so that the transit stays protected."""
    sides = (x, x + _PITCH)
    bridge_level = 9
    link_level = 30
    for side in sides:
        draw.wire((side, draw.column(side, 0, "QS")), (side, bridge_level))
    draw.row(*sides, bridge_level, CELL)
    draw.row(*sides, link_level, OPEN_LINK)
    for side in sides:
        y = draw.column(side, bridge_level, "QS Q")
    for side in sides:
        draw.wire((side, draw.column(side, y, "QS")), (side, link_level))
    return [_block(draw, side, link_level, "QS") for side in sides]


def _in_and_out(draw: Builder, x: int) -> Feeds:
    sides = (x, x + _PITCH)
    y = max([draw.column(side, 0, "QS") for side in sides]) + 1
    for side in sides:
        draw.wire((side, y - 1), (side, y))
    draw.row(*sides, y, OPEN_LINK)
    y = max([draw.column(side, y, CELL) for side in sides])
    draw.wire((sides[0], y), (sides[1], y))
    return [_block(draw, x + _PITCH // 2, y, "QS")]


def _chains(breakers: int, draw: Builder, x: int) -> Feeds:
    """Two chains of breakers between two rails. A line is tapped under each chain's first breaker."""
    top = 12
    chains = (x + 9, x + _PITCH - 9)
    feeds = []
    for side, chain in zip((x, x + _PITCH), chains, strict=True):
        y = draw.column(chain, top, CELL)
        line_end = draw.column(side, 0, "QS")
        draw.wire((side, line_end), (side, y), (chain, y))
        if breakers == 3:
            y = draw.column(chain, y, CELL)
            draw.wire((chain, y), (side, y))
            feeds.append((side, y))
        bottom = draw.column(chain, y, CELL)

    # The rails.
    if breakers == 3:
        draw.bus(x + 2, x + _PITCH - 2, top)
        draw.bus(x + 2, x + _PITCH - 2, bottom, label=(10, 3))
        for side, y in feeds:
            draw.wire((side, y), (side, bottom))
    else:
        middle = x + _PITCH // 2
        draw.wire((chains[0], top), (chains[1], top))
        draw.wire((middle, top), (middle, bottom + 3), (x + _PITCH, bottom + 3))
        draw.wire((x, bottom), (chains[1], bottom))
        draw.wire((x, bottom), (x, bottom + 3))
        bottom += 3
    return [_block(draw, side, bottom, "QS") for side in (x, x + _PITCH)]


def _bypass_busbar(draw: Builder, sides: tuple[int, int], end: int) -> int:
    """The busbar above the line bays, and an open disconnector to it from each line and each transformer.

    The transformers' bays end at the level ``end``. Gives the level at which the transformers hang.
    """
    riser = sides[1] + 22
    draw.bus(sides[0] + 4, riser + 2, _BYPASS_LEVEL)
    for side, tap in zip(sides, (sides[0] + 16, sides[1] + 9), strict=True):
        draw.wire((side, 2), (tap, 2))
        draw.wire((tap, draw.column(tap, 2, "QS/")), (tap, _BYPASS_LEVEL))

        lower_tap = side + 9
        draw.wire((lower_tap, end), (side, end), (side, end + 11))
        y = draw.column(lower_tap, end, "QS/")
        draw.wire((lower_tap, y), (lower_tap, end + 8), (riser, end + 8), (riser, _BYPASS_LEVEL))
    return end + 11


def _selectors(draw: Builder, stem: Point, busbars: tuple[Point, Point], working: int) -> None:
    """A disconnector from the stem down to a point of either busbar. Only that to the ``working`` one is closed."""
    for number, (tap, level) in enumerate(busbars):
        draw.wire(stem, (tap, stem[1]))
        end = draw.column(tap, stem[1], "QS" if number == working else "QS/")
        draw.wire((tap, end), (tap, level))


def _sections(has_bypass: bool, draw: Builder, x: int) -> Feeds:
    """A line and a transformer on each section. The bypass breaker can be put on either section."""
    sides = (x, x + 2 * _PITCH)
    middle = x + _PITCH
    top = _BYPASS_ROOM if has_bypass else 0
    for side in sides:
        draw.wire((side, 0), (side, top))
        level = draw.column(side, top, CELL) + 4
        draw.wire((side, level - 4), (side, level))
    draw.bus(x - 11, middle - 12, level)
    draw.bus(middle + 12, sides[1] + 11, level, label=(2, 0))
    draw.row(middle - 12, middle + 12, level, CELL)
    for side in sides:
        draw.wire((side, level), (side, level + 1))
        end = draw.column(side, level + 1, CELL if has_bypass else "QS Q")
    if has_bypass:
        end = _bypass_busbar(draw, sides, end)
        fork = draw.column(middle, _BYPASS_LEVEL, "QS Q/")
        _selectors(draw, (middle, fork), ((middle - 25, level), (middle + 25, level)), 0)
    return [(side, end) for side in sides]


def _double_bus(has_bypass: bool, draw: Builder, x: int) -> Feeds:
    """Each circuit has a disconnector to either busbar; the left ones work on the first."""
    sides = (x, x + _PITCH + 12)
    top = _BYPASS_ROOM if has_bypass else 0
    first = top + 22
    second = first + 6
    for working, side in enumerate(sides):
        draw.wire((side, 0), (side, top))
        stem = draw.column(side, top, "QS Q")
        _selectors(draw, (side, stem), ((side, first), (side + 12, second)), working)
    for level in (first, second):
        draw.bus(x - 15, sides[1] + 16, level)

    # The transformers' bays.
    for working, side in enumerate(sides):
        for number, (tap, level) in enumerate(((side - 3, first), (side + 9, second))):
            draw.wire((tap, level), (tap, second + 1))
            y = draw.column(tap, second + 1, "QS" if number == working else "QS/")
        draw.wire((side - 3, y), (side + 9, y))
        end = draw.column(side, y, "Q QS" if has_bypass else "Q")

    # The bus coupler.
    left = x + 21
    right = x + 32
    for tap, level in ((left, first), (right, second)):
        draw.wire((tap, level), (tap, second + 1))
        y = draw.column(tap, second + 1, "QS")
        draw.wire((tap, y), (tap, y + 2))
    draw.row(left, right, y + 2, "Q")

    if has_bypass:
        end = _bypass_busbar(draw, sides, end)
        stem = x + 24
        draw.wire((stem, _BYPASS_LEVEL), (stem, top))
        fork = draw.column(stem, top, "QS Q/")
        _selectors(draw, (stem, fork), ((stem, first), (stem + 11, second)), 0)
    return [(side, end) for side in sides]


class Substation(NamedTuple):
    """A standard scheme: how it is drawn, and where its lines come in."""

    title: Phrase
    draw: Callable[[Builder, int], Feeds]
    inlets: tuple[int, ...]
    has_transit: bool = False
    """Power passes from one inlet to the other in the normal state."""


_ONE = (0,)
_TWO = (0, _PITCH)
SUBSTATIONS = {
    "block-QR": Substation(Phrase("Block with a sectionalizer"), partial(_one_block, "QS QR"), _ONE),
    "two-blocks-QR": Substation(
        Phrase("Two blocks with sectionalizers and a cross-link"),
        partial(_two_sides, (("QS", OPEN_LINK),), "QR"),
        _TWO,
    ),
    "bridge-QR": Substation(
        Phrase("Bridge with sectionalizers"),
        partial(_two_sides, (("QS", OPEN_LINK), ("", CELL)), "QS QR"),
        _TWO,
        True,
    ),
    "1": Substation(Phrase("Block with a disconnector"), partial(_one_block, "QS"), _ONE),
    "3N": Substation(Phrase("Block with a breaker"), partial(_one_block, "QS Q"), _ONE),
    "4N": Substation(
        Phrase("Two blocks with breakers and a cross-link"), partial(_two_sides, (("QS", OPEN_LINK),), "QS Q"), _TWO
    ),
    "5N": Substation(
        Phrase("Bridge with breakers in the lines"),
        partial(_two_sides, (("QS", OPEN_LINK), (CELL, CELL)), "QS"),
        _TWO,
        True,
    ),
    "5AN": Substation(Phrase("Bridge with breakers at the transformers"), _bridge_at_transformers, _TWO, True),
    "6": Substation(Phrase("In and out"), _in_and_out, _TWO, True),
    "7": Substation(Phrase("Ring of four breakers"), partial(_chains, 2), _TWO, True),
    "9": Substation(Phrase("Sectioned busbar"), partial(_sections, False), (0, 2 * _PITCH), True),
    "12": Substation(Phrase("Sectioned busbar with a bypass"), partial(_sections, True), (0, 2 * _PITCH), True),
    "13": Substation(Phrase("Double busbar"), partial(_double_bus, False), (0, _PITCH + 12), True),
    "13N": Substation(Phrase("Double busbar with a bypass"), partial(_double_bus, True), (0, _PITCH + 12), True),
    "17": Substation(Phrase("Breaker and a half"), partial(_chains, 3), _TWO, True),
}


def draw_substation(draw: Builder, scheme: str, x: int, name: str, consumers: Consumers) -> None:
    """The switchgear with its first inlet at ``x``, and all that it supplies."""
    draw_sections(draw, SUBSTATIONS[scheme].draw(draw, x), name, consumers)

"""The standard switchgear schemes. Each is drawn from its inlets, which lie at level 0, downwards."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from reldesk.i18n import Phrase
from reldesk.model.project import Criterion, Note, Placement, Point
from reldesk.planning.builder import Builder

_CELL = "QS Q QS"
_OPEN_LINK = "QS QS/"
_PITCH = 34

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
            end = draw.column(side, y, devices) + (2 if devices else 5)
            draw.wire((side, end - (2 if devices else 5)), (side, end))
        draw.row(x, x + _PITCH, y := end, link)
    return [_block(draw, side, y, last) for side in (x, x + _PITCH)]


def _in_and_out(draw: Builder, x: int) -> Feeds:
    sides = x, x + _PITCH
    y = max([draw.column(side, 0, "QS") for side in sides]) + 1
    for side in sides:
        draw.wire((side, y - 1), (side, y))
    draw.row(*sides, y, _OPEN_LINK)
    y = max([draw.column(side, y, _CELL) for side in sides])
    draw.wire((sides[0], y), (sides[1], y))
    return [_block(draw, x + _PITCH // 2, y, "QS")]


def _chains(breakers: int, draw: Builder, x: int) -> Feeds:
    """Two chains of breakers between two rails. A line is tapped under each chain's first breaker."""
    top, chains, feeds = 12, (x + 9, x + _PITCH - 9), []
    for side, chain in zip((x, x + _PITCH), chains, strict=True):
        y = draw.column(chain, top, _CELL)
        draw.wire((side, draw.column(side, 0, "QS")), (side, y), (chain, y))
        if breakers == 3:
            y = draw.column(chain, y, _CELL)
            draw.wire((chain, y), (side, y))
            feeds.append((side, y))
        bottom = draw.column(chain, y, _CELL)
    if breakers == 3:
        for y in (top, bottom):
            draw.bus(x + 2, x + _PITCH - 2, y)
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


def _sections(has_bypass: bool, draw: Builder, x: int) -> Feeds:
    """The bypass bus runs above the sections for the lines, and down the middle to the transformers."""
    sides, top = (x, x + 2 * _PITCH), 16 * has_bypass
    middle = x + _PITCH
    for side in sides:
        draw.wire((side, 0), (side, top))
        level = draw.column(side, top, _CELL) + 4
        draw.wire((side, level - 4), (side, level))
    draw.bus(x - 9, middle - 12, level)
    draw.bus(middle + 12, sides[1] + 9, level)
    draw.row(middle - 12, middle + 12, level, _CELL)
    end = max([draw.column(side, level, _CELL if has_bypass else "QS Q") for side in sides])
    if has_bypass:
        draw.bus(x + 4, sides[1] + 24, 11)
        for side, tap in zip(sides, (x + 16, sides[1] + 9), strict=True):
            draw.wire((side, 2), (tap, 2))
            draw.wire((tap, draw.column(tap, 2, "QS/")), (tap, 11))
            draw.wire((side, end), (side + 9, end))
            draw.wire(
                (side + 9, draw.column(side + 9, end, "QS/")),
                (side + 9, end + 8),
                (sides[1] + 22, end + 8),
                (sides[1] + 22, 11),
            )
            draw.wire((side, end), (side, end + 9))
        fork = draw.column(middle, 11, "QS Q/")
        for tap, device in ((middle - 20, "QS"), (middle + 24, "QS/")):
            draw.wire((middle, fork), (tap, fork))
            draw.wire((tap, draw.column(tap, fork, device)), (tap, level))
        end += 9
    return [(side, end) for side in sides]


def _double_bus(draw: Builder, x: int) -> Feeds:
    """Each circuit has a disconnector to either busbar; the left ones work on the first."""
    sides, first, second = (x, x + _PITCH + 12), 22, 28
    for place, side in enumerate(sides):
        y = draw.column(side, 0, "QS Q")
        draw.wire((side, y), (side + 12, y))
        for tap, level, is_closed in ((side, first, not place), (side + 12, second, place)):
            draw.wire((tap, draw.column(tap, y, "QS" if is_closed else "QS/")), (tap, level))
    for level in (first, second):
        draw.bus(x - 12, sides[1] + 16, level)
    feeds = []
    for place, side in enumerate(sides):
        for tap, level, is_closed in ((side - 3, first, not place), (side + 9, second, place)):
            draw.wire((tap, level), (tap, second + 1))
            y = draw.column(tap, second + 1, "QS" if is_closed else "QS/")
        draw.wire((side - 3, y), (side + 9, y))
        feeds.append((side, draw.column(side, y, "Q")))
    left, right = x + 22, x + 33
    for tap, level in ((left, first), (right, second)):
        draw.wire((tap, level), (tap, second + 1))
        y = draw.column(tap, second + 1, "QS")
        draw.wire((tap, y), (tap, y + 2))
    draw.row(left, right, y + 2, "Q")
    return feeds


class Substation(NamedTuple):
    title: Phrase
    draw: Callable[[Builder, int], Feeds]
    inlets: tuple[int, ...]
    has_transit: bool = False
    """Power passes from one inlet to the other in the normal state."""


_ONE, _TWO = (0,), (0, _PITCH)
SUBSTATIONS = {
    "block-QR": Substation(Phrase("Block with a sectionalizer"), partial(_one_block, "QS QR"), _ONE),
    "two-blocks-QR": Substation(
        Phrase("Two blocks with sectionalizers and a cross-link"),
        partial(_two_sides, (("QS", _OPEN_LINK),), "QR"),
        _TWO,
    ),
    "bridge-QR": Substation(
        Phrase("Bridge with sectionalizers"),
        partial(_two_sides, (("QS", _OPEN_LINK), ("", _CELL)), "QS QR"),
        _TWO,
        True,
    ),
    "1": Substation(Phrase("Block with a disconnector"), partial(_one_block, "QS"), _ONE),
    "3N": Substation(Phrase("Block with a breaker"), partial(_one_block, "QS Q"), _ONE),
    "4N": Substation(
        Phrase("Two blocks with breakers and a cross-link"), partial(_two_sides, (("QS", _OPEN_LINK),), "QS Q"), _TWO
    ),
    "5N": Substation(
        Phrase("Bridge with breakers in the lines"),
        partial(_two_sides, (("QS", _OPEN_LINK), (_CELL, _CELL)), "QS"),
        _TWO,
        True,
    ),
    "5AN": Substation(
        Phrase("Bridge with breakers at the transformers"),
        partial(_two_sides, (("QS", _CELL), ("", _OPEN_LINK)), "QS Q"),
        _TWO,
        True,
    ),
    "6": Substation(Phrase("In and out"), _in_and_out, _TWO, True),
    "7": Substation(Phrase("Ring of four breakers"), partial(_chains, 2), _TWO, True),
    "9": Substation(Phrase("Sectioned busbar"), partial(_sections, False), (0, 2 * _PITCH), True),
    "12": Substation(Phrase("Sectioned busbar with a bypass"), partial(_sections, True), (0, 2 * _PITCH), True),
    "13": Substation(Phrase("Double busbar"), _double_bus, (0, _PITCH + 12), True),
    "17": Substation(Phrase("Breaker and a half"), partial(_chains, 3), _TWO, True),
}


def draw_substation(draw: Builder, scheme: str, x: int, name: str, power_mw: float) -> None:
    """With its transformers, and a low-voltage section and a load for each."""
    feeds, loads = SUBSTATIONS[scheme].draw(draw, x), []
    for side, y in feeds:
        y = draw.column(side, y, "T Q", low=True) + 2
        draw.wire((side, y - 2), (side, y))
        draw.bus(side - 9, side + 6, y, low=True)
        draw.wire((side + 3, y), (side + 3, y + 1))
        loads.append(draw.add("P", Placement(side + 3, y + 1), power_mw=power_mw / len(feeds)).id)
    if len(feeds) == 2:
        draw.row(feeds[0][0] + 6, feeds[1][0] - 9, y, "Q//", low=True)
        draw.criteria.append(Criterion(name, tuple(loads), 2))
    draw.notes.append(Note((feeds[0][0] + feeds[-1][0]) // 2 - 2, y + 14, name))

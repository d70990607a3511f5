"""Where an element's terminals and body lie on the grid."""

from collections.abc import Iterator
from functools import lru_cache

from reldesk.model.project import Element, Placement, Point, Segment

GRID_MM = 2.5
LOAD_SPAN = 4

# The sizes of the symbols in steps of the grid, where they differ from those of a switch.
_LENGTHS = {"line": 8, "transformer": 8, "fuse": 6, "reactor": 6, "block": 6, "short_circuiter": 6}
_HALF_WIDTHS = {"transformer": 2, "reactor": 2, "source": 2}

_MOST_REMEMBERED = 20_000
"""Each edit asks where every symbol lies, and nearly all lie where they did."""


def length(element: Element) -> int:
    """From the first terminal to the far end of the upright symbol."""
    return _LENGTHS.get(element.kind, 4)


def placement(element: Element) -> Placement:
    return element.at or Placement(0, 0)


def to_sheet(at: Placement, x: int, y: int) -> Point:
    """Where a point of the upright symbol lies on the drawing."""
    dx, dy = ((x, y), (-y, x), (-x, -y), (y, -x))[at.turn % 4]
    return at.x + dx, at.y + dy


def local_terminals(element: Element) -> list[Point]:
    if element.kind == "load":
        return [(place * (placement(element).span or LOAD_SPAN), 0) for place in range(len(element.nodes))]
    return [(0, 0), (0, length(element)), (6, 4)][: len(element.nodes)]


def terminals(element: Element) -> list[Point]:
    return list(_terminals(element.kind, len(element.nodes), element.at))


def _bare(kind: str, node_count: int, at: Placement | None) -> Element:
    """An element with only what its outline depends on."""
    return Element("", kind, ("",) * node_count, at=at)


@lru_cache(_MOST_REMEMBERED)
def _terminals(kind: str, node_count: int, at: Placement | None) -> tuple[Point, ...]:
    element = _bare(kind, node_count, at)
    return tuple(to_sheet(placement(element), *point) for point in local_terminals(element))


def doorsteps(element: Element) -> list[Point]:
    """For each terminal, the point just outside it, from which a wire comes straight in."""
    at = placement(element)
    if element.kind == "load":
        return [to_sheet(at, x, -1) for x, _ in local_terminals(element)]
    steps = [(0, 1)] if element.kind == "source" else [(0, -1), (0, length(element) + 1), (7, 4)]
    return [to_sheet(at, *step) for step in steps[: len(element.nodes)]]


def segment(first: Point, second: Point) -> Segment:
    return (*min(first, second), *max(first, second))


def busbar(element: Element) -> Segment:
    at = placement(element)
    return segment((at.x, at.y), to_sheet(at, at.span, 0))


def body(element: Element) -> Segment:
    """Opposite corners of the points that the symbol covers, without its terminals."""
    return _body(element.kind, len(element.nodes), element.at)


@lru_cache(_MOST_REMEMBERED)
def _body(kind: str, node_count: int, place: Placement | None) -> Segment:
    element = _bare(kind, node_count, place)
    if element.kind == "bus":
        return busbar(element)

    xs = [x for x, _ in local_terminals(element)]
    if element.kind == "transformer" and len(xs) == 3:
        xs = [0, 3]  # the third winding's circle, without its lead
    half_width = _HALF_WIDTHS.get(element.kind, 1)

    # A source stands over its terminal; any other symbol hangs under its first one.
    if element.kind == "source":
        top = -6
        bottom = -1
    else:
        top = 1
        bottom = length(element)
    if element.kind != "load" and len(element.nodes) > 1:
        bottom -= 1

    at = placement(element)
    x1, y1 = to_sheet(at, min(xs) - half_width, top)
    x2, y2 = to_sheet(at, max(xs) + half_width, bottom)
    return min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2)


def cells(area: Segment) -> Iterator[Point]:
    x1, y1, x2, y2 = area
    return ((x, y) for x in range(x1, x2 + 1) for y in range(y1, y2 + 1))


def nearest(area: Segment, point: Point) -> Point:
    return min(max(point[0], area[0]), area[2]), min(max(point[1], area[1]), area[3])


def distance(first: Point, second: Point) -> int:
    """Along the grid, as a wire runs."""
    return abs(first[0] - second[0]) + abs(first[1] - second[1])


def overlap(first: Segment, second: Segment) -> bool:
    return first[0] <= second[2] and second[0] <= first[2] and first[1] <= second[3] and second[1] <= first[3]


def grown(area: Segment, across: int, down: int) -> Segment:
    return area[0] - across, area[1] - down, area[2] + across, area[3] + down


def collide(first: Element, second: Element) -> bool:
    """True if two symbols overlap, or if one covers a terminal of the other. A terminal may stand on a busbar."""
    if not overlap(grown(body(first), 1, 1), body(second)):
        return False
    if overlap(body(first), body(second)):
        return True
    return _covers_terminal(first, second) or _covers_terminal(second, first)


def _covers_terminal(element: Element, other: Element) -> bool:
    return element.kind != "bus" and any(overlap(body(element), (*point, *point)) for point in terminals(other))

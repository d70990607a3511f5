"""The sets of points that the wires and busbars of a drawing join."""

from collections import defaultdict, deque
from collections.abc import Mapping, Set
from functools import lru_cache
from itertools import chain, count, pairwise
from operator import itemgetter
from typing import NamedTuple

from reldesk.model.project import Point, Segment
from reldesk.switching.partition import Partition

_LARGE = 60
"""With fewer wires, a drawing is read whole sooner than it is compared with the last one."""
_ROWS = 2**32


class Conductors(NamedTuple):
    """All that the nets of a drawing depend on. Each segment runs from its lesser end."""

    terminals: frozenset[Point]
    wires: frozenset[Segment]
    busbars: frozenset[Segment]


class Nets(NamedTuple):
    """*Anchors* are the only points at which anything can be joined: terminals, and ends of wires and busbars."""

    net_at: dict[Point, int]
    """By anchor. A net is numbered after its least anchor, so a change elsewhere does not renumber it."""
    beside: dict[Point, frozenset[Point]]
    """The wires, cut at every anchor."""
    on_busbar: frozenset[Point]
    wires: tuple[Segment, ...]
    """In their simplest form, and in order."""


_latest: deque[tuple[Conductors, Nets]] = deque(maxlen=1)


def nets_of(conductors: Conductors) -> Nets:
    """The answer is shared, so nobody may change it.

    An edit reads the drawing several times, each time nearly the same. So the last large one is kept, and only the
    nets near what differs from it are read again. The answer is the same either way.
    """
    if len(conductors.wires) < _LARGE:
        return _of_small_drawing(conductors)
    former = _latest.copy()
    nets = read_changes(conductors, *former[0]) if former else read_whole(conductors)
    _latest.append((conductors, nets))
    return nets


@lru_cache(maxsize=4)
def _of_small_drawing(conductors: Conductors) -> Nets:
    """The canvas reads what the edit has just read, and many edits move no conductor."""
    return read_whole(conductors)


class _Anchors:
    """Those on a straight piece follow each other in the order by columns, or in the order by rows."""

    def __init__(self, conductors: Conductors) -> None:
        ends = [end for piece in chain(conductors.wires, conductors.busbars) for end in (piece[:2], piece[2:])]
        self.by_columns = sorted(conductors.terminals.union(ends))
        self._by_rows = sorted(self.by_columns, key=itemgetter(1))
        self.place = dict(zip(self.by_columns, count()))
        self._place_by_rows = dict(zip(self._by_rows, count()))

    def on(self, piece: Segment) -> list[Point]:
        first = piece[:2]
        last = piece[2:]
        if first[0] == last[0]:
            return self.by_columns[self.place[first] : self.place[last] + 1]
        return self._by_rows[self._place_by_rows[first] : self._place_by_rows[last] + 1]


def read_whole(conductors: Conductors) -> Nets:
    """Neighbouring anchors on a wire or a busbar are in one net. A wire that lies along a busbar is not kept."""
    anchors = _Anchors(conductors)
    on_busbars = [anchors.on(busbar) for busbar in conductors.busbars]
    covered = {pair for points in on_busbars for pair in pairwise(points)}
    pieces = {pair for wire in conductors.wires for pair in pairwise(anchors.on(wire))}

    # This runs after every edit, and networkx's ``UnionFind`` takes 8 times as long on ring-110 and oil-field.
    partition = Partition(len(anchors.by_columns))
    for first, second in pieces | covered:
        partition.join(anchors.place[first], anchors.place[second])
    numbers = [x * _ROWS + y for x, y in anchors.by_columns]
    net_at = {point: numbers[least] for point, least in zip(anchors.by_columns, partition.labels(), strict=True)}

    neighbours = defaultdict(list)
    for first, second in pieces - covered:
        neighbours[first].append(second)
        neighbours[second].append(first)
    beside = {point: frozenset(others) for point, others in neighbours.items()}
    on_busbar = frozenset(chain.from_iterable(on_busbars))
    return Nets(net_at, beside, on_busbar, simplest_wires(beside, conductors.terminals | on_busbar))


def simplest_wires(beside: Mapping[Point, frozenset[Point]], contacts: Set[Point]) -> tuple[Segment, ...]:
    """Each runs straight from one contact, joint, corner or end to the next."""
    passed = {point for point, others in beside.items() if point not in contacts and _are_in_line(others)}
    found = []
    for start, others in beside.items():
        if start not in passed:
            for end in others:
                if end > start:
                    while end in passed:
                        end = max(beside[end])
                    found.append(start + end)
    return tuple(sorted(found))


def _are_in_line(neighbours: frozenset[Point]) -> bool:
    if len(neighbours) != 2:
        return False
    first, second = neighbours
    return first[0] == second[0] or first[1] == second[1]


def read_changes(conductors: Conductors, former: Conductors, former_nets: Nets) -> Nets:
    """A net that touches nothing which has come or gone is as it was. The others are read as a drawing of their own."""
    changes = [(*point, *point) for point in conductors.terminals ^ former.terminals]
    changes += conductors.wires ^ former.wires
    changes += conductors.busbars ^ former.busbars
    if not changes:
        return former_nets

    touched = _nets_near(changes, former, former_nets)
    outdated = {point for point, net in former_nets.net_at.items() if net in touched}

    # No new piece begins on a net that is kept, since it would have touched it.
    starts = outdated.union([change[:2] for change in changes])
    columns = {x for x, _ in starts}  # Most wires fail this quicker test.
    fresh = read_whole(
        Conductors(
            conductors.terminals & starts,
            frozenset([wire for wire in conductors.wires if wire[0] in columns and wire[:2] in starts]),
            frozenset([busbar for busbar in conductors.busbars if busbar[:2] in starts]),
        )
    )

    net_at = former_nets.net_at.copy()
    beside = former_nets.beside.copy()
    for point in outdated:
        del net_at[point]
        beside.pop(point, None)
    net_at.update(fresh.net_at)
    beside.update(fresh.beside)
    on_busbar = (former_nets.on_busbar - outdated) | fresh.on_busbar
    kept_wires = [wire for wire in former_nets.wires if wire[0] not in columns or wire[:2] not in outdated]
    return Nets(net_at, beside, on_busbar, tuple(sorted([*kept_wires, *fresh.wires])))


def _nets_near(changes: list[Segment], former: Conductors, former_nets: Nets) -> set[int]:
    """Those that reach into the least rectangle round the changes."""
    lefts, tops, rights, bottoms = zip(*changes, strict=True)
    left = min(lefts)
    top = min(tops)
    right = max(rights)
    bottom = max(bottoms)
    points = [(x, y) for x, y in former.terminals if left <= x <= right and top <= y <= bottom]
    for x1, y1, x2, y2 in chain(former.wires, former.busbars):
        if x1 <= right and left <= x2 and y1 <= bottom and top <= y2:
            points.append((x1, y1))
    return {former_nets.net_at[point] for point in points}

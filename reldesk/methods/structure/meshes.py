"""Turns a graph of blocks into series and parallel groups, as far as it will go. What is left is a ``Mesh``."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from reldesk.methods.structure.blocks import BREAK, WIRE, Block, Group, Link, chain_of, mirrored, parallel, series
from reldesk.progress import Progress, silent

_MOST_STUDIED = 400
"""In a mesh with more vertices, the searches that cost a walk for each vertex are left out."""

Arcs = dict[int, list[int]]


class Mesh(Group):
    def __init__(self, links: Sequence[Link], start: int, end: int) -> None:
        super().__init__(link.block for link in links)
        self.links, self.start, self.end = tuple(links), start, end

    def rebuilt(self, parts: list[Block]) -> Block:
        links = [link._replace(block=part) for link, part in zip(self.links, parts, strict=True)]
        return connected(links, self.start, self.end)


def directed(links: Iterable[Link]) -> Iterator[Link]:
    for link in links:
        yield link
        if not link.one_way:
            yield Link(link.head, link.tail, link.block, False)


def _arcs(links: Iterable[Link]) -> tuple[Arcs, Arcs]:
    onward, back = defaultdict(list), defaultdict(list)
    for tail, head, _, one_way in links:
        onward[tail].append(head)
        back[head].append(tail)
        if not one_way:
            onward[head].append(tail)
            back[tail].append(head)
    return onward, back


def _reach(arcs: Arcs, start: int, *blocked: int) -> set[int]:
    """What a walk meets. It enters a blocked vertex, but goes no further."""
    found, queue = {start}, [start]
    for vertex in queue:
        if vertex not in blocked:
            for other in arcs.get(vertex, ()):
                if other not in found:
                    found.add(other)
                    queue.append(other)
    return found


def connected(links: Iterable[Link], start: int, end: int, progress: Progress = silent) -> Block:
    """The diagram that works while a path of working links leads from ``start`` to ``end``."""
    links, thorough = [link for link in links if link.block is not BREAK], False
    while True:
        progress(0)
        before = len(links), sum(link.one_way for link in links)
        links, start, end = _contracted(links, start, end)
        if start == end:
            return WIRE
        links = _in_series(_in_parallel(_useful(links, start, end, thorough)), start, end)
        if len(links) < 2:
            return links[0].block if links else BREAK
        settled = before == (len(links), sum(link.one_way for link in links))
        if settled and thorough:
            return _split(links, start, end) if len(links) <= 2 * _MOST_STUDIED else Mesh(links, start, end)
        thorough = settled


def _contracted(links: list[Link], start: int, end: int) -> tuple[list[Link], int, int]:
    """Joins the ends of links that never fail."""
    up: dict[int, int] = {}

    def top(vertex: int) -> int:
        while vertex in up:
            up[vertex] = up.get(up[vertex], up[vertex])
            vertex = up[vertex]
        return vertex

    for link in links:
        if link.block is WIRE:
            tail, head = top(link.tail), top(link.head)
            if tail != head and (not link.one_way or tail == top(start) or head == top(end)):
                up[head] = tail
    return [Link(top(link.tail), top(link.head), *link[2:]) for link in links] if up else links, top(start), top(end)


def _useful(links: list[Link], start: int, end: int, thorough: bool) -> list[Link]:
    """Drops the links, and the directions, that no path can take."""
    onward, back = _arcs(links)
    reached, leading = _reach(onward, start, end), _reach(back, end, start)
    before: dict[int, set[int]] = {}
    after: dict[int, set[int]] = {}
    if thorough and len(reached) <= _MOST_STUDIED:
        before = {vertex: _reach(onward, start, end, vertex) for vertex in reached}
        after = {vertex: _reach(back, end, start, vertex) for vertex in leading}

    def usable(tail: int, head: int) -> bool:
        inside = tail not in (end, head) and head != start
        return inside and tail in before.get(head, reached) and head in after.get(tail, leading)

    kept = []
    for link in links:
        forward, backward = usable(link.tail, link.head), not link.one_way and usable(link.head, link.tail)
        if forward:
            kept.append(Link(link.tail, link.head, link.block, not backward))
        elif backward:
            kept.append(Link(link.head, link.tail, mirrored(link.block), True))
    return kept


def _in_parallel(links: list[Link]) -> list[Link]:
    alike: dict[tuple[int, int, bool], list[Block]] = defaultdict(list)
    for tail, head, block, one_way in links:
        if not one_way and (head, tail, False) in alike:
            alike[head, tail, False].append(mirrored(block))
        else:
            alike[tail, head, one_way].append(block)
    return [Link(t, h, parallel(blocks) if blocks[1:] else blocks[0], way) for (t, h, way), blocks in alike.items()]


def _in_series(links: list[Link], start: int, end: int) -> list[Link]:
    at: dict[int, list[int]] = defaultdict(list)
    for place, link in enumerate(links):
        at[link.tail].append(place)
        at[link.head].append(place)
    inner = {vertex for vertex, places in at.items() if len(places) == 2} - {start, end}
    kept, used = [], set()
    for first in (vertex for vertex in at if vertex not in inner):
        for place in at[first]:
            if place in used:
                continue
            vertex, blocks, forward, backward = first, [], True, True
            while True:
                used.add(place)
                tail, head, block, one_way = links[place]
                along = tail == vertex
                blocks.append(block if along else mirrored(block))
                forward, backward = forward and (along or not one_way), backward and not (along and one_way)
                vertex = head if along else tail
                if vertex not in inner:
                    break
                place = sum(at[vertex]) - place
            if len(blocks) == 1:
                kept.append(links[place])
            elif forward:
                kept.append(Link(first, vertex, series(blocks), not backward))
            elif backward:
                kept.append(Link(vertex, first, mirrored(series(blocks)), True))
    return kept


def _split(links: list[Link], start: int, end: int) -> Block:
    """Takes out what every path needs, and parts the rest where it can be parted."""
    onward, _ = _arcs(links)
    behind = {vertex: _reach(onward, start, vertex) for vertex in onward if vertex not in (start, end)}
    narrows = sorted((vertex for vertex, found in behind.items() if end not in found), key=lambda v: len(behind[v]))
    if narrows:
        stages = zip([start, *narrows], [*narrows, end], strict=True)
        return series(connected(_within(links, _reach(onward, first, last)), first, last) for first, last in stages)

    beside, _ = _arcs(link._replace(one_way=False) for link in links)
    side = _reach(beside, next(iter(behind)), start, end)
    own = [link for link in _within(links, side) if (link.tail, link.head) != (start, end)]
    if len(own) < len(links):
        return parallel([connected(own, start, end), connected([x for x in links if x not in own], start, end)])

    uses = Counter(part for link in links for part in chain_of(link.block))
    vital = [
        part
        for part, count in uses.items()
        if count > 1 and end not in _reach(_arcs(x for x in links if part not in chain_of(x.block))[0], start)
    ]
    if not vital:
        return Mesh(links, start, end)
    rest = [x._replace(block=series(part for part in chain_of(x.block) if part not in vital)) for x in links]
    last = {part for link in links if link.head == end for part in chain_of(link.block)}
    return series([*(p for p in vital if p not in last), connected(rest, start, end), *(p for p in vital if p in last)])


def _within(links: list[Link], vertices: set[int]) -> list[Link]:
    return [link for link in links if link.tail in vertices and link.head in vertices]

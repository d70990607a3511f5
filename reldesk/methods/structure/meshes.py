"""Reduces a graph of blocks to series and parallel groups, as far as it will go. What is left is a ``Mesh``."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from reldesk.methods.structure.blocks import BREAK, WIRE, Block, Group, Link, chain_of, mirrored, parallel, series
from reldesk.methods.structure.links import arcs_of, dominators, links_within, reached_from
from reldesk.progress import Progress, silent

_MOST_STUDIED = 400
"""A mesh with more vertices, or twice as many links, is not searched for the vertices that every path must pass."""


class Mesh(Group):
    """Blocks that are neither in series nor in parallel, such as a bridge. It works while a path of them does."""

    def __init__(self, links: Sequence[Link], start: int, end: int) -> None:
        super().__init__(link.block for link in links)
        self.links = tuple(links)
        self.start = start
        self.end = end

    def rebuilt(self, parts: list[Block]) -> Block:
        links = [link._replace(block=part) for link, part in zip(self.links, parts, strict=True)]
        return connected(links, self.start, self.end)


def connected(links: Iterable[Link], start: int, end: int, progress: Progress = silent) -> Block:
    """The diagram that works while a path of working links leads from ``start`` to ``end``."""
    links = [link for link in links if link.block is not BREAK]
    is_thorough = False
    while True:
        progress(0)
        count_before = _direction_counts(links)

        links, start, end = _contracted(links, start, end)
        if start == end:
            return WIRE
        links = _useful(links, start, end, is_thorough)
        links = _joined_in_parallel(links)
        links = _joined_in_series(links, start, end)
        if not links:
            return BREAK
        if len(links) == 1:
            return links[0].block

        # The costlier search is made only when the plain steps have nothing left to do.
        is_settled = _direction_counts(links) == count_before
        if is_settled and is_thorough:
            break
        is_thorough = is_settled

    if len(links) > 2 * _MOST_STUDIED:
        return Mesh(links, start, end)
    return _split(links, start, end)


def _direction_counts(links: list[Link]) -> Counter[bool]:
    """How many links are one-way and how many two-way. Every step of the reduction changes this."""
    return Counter(link.one_way for link in links)


def _contracted(links: list[Link], start: int, end: int) -> tuple[list[Link], int, int]:
    """Joins the ends of links that never fail. Returns the links, the start and the end as they are then."""
    joined_to: dict[int, int] = {}

    def merged(vertex: int) -> int:
        while vertex in joined_to:
            following = joined_to[vertex]
            joined_to[vertex] = joined_to.get(following, following)
            vertex = joined_to[vertex]
        return vertex

    for link in links:
        if link.block is not WIRE:
            continue
        tail = merged(link.tail)
        head = merged(link.head)
        # Joining the ends of a one-way link would let power flow back, which is harmless only at the start or the end.
        is_harmless = not link.one_way or tail == merged(start) or head == merged(end)
        if tail != head and is_harmless:
            joined_to[head] = tail

    if joined_to:
        links = [Link(merged(link.tail), merged(link.head), link.block, link.one_way) for link in links]
    return links, merged(start), merged(end)


def _useful(links: list[Link], start: int, end: int, is_thorough: bool) -> list[Link]:
    """Drops the links, and the directions, that no path can take."""
    onward, back = arcs_of(links)
    fed = reached_from(onward, [start], [end])
    feeding = reached_from(back, [end], [start])

    passed_before: dict[int, list[int]] = {}
    passed_after: dict[int, list[int]] = {}
    if is_thorough and len(fed) <= _MOST_STUDIED:
        passed_before = dominators(onward, start, end)
        passed_after = dominators(back, end, start)

    def is_usable(tail: int, head: int) -> bool:
        if tail in (end, head) or head == start or tail not in fed or head not in feeding:
            return False
        # A path never comes to the same vertex twice.
        return head not in passed_before.get(tail, ()) and tail not in passed_after.get(head, ())

    kept = []
    for link in links:
        forward = is_usable(link.tail, link.head)
        backward = not link.one_way and is_usable(link.head, link.tail)
        if forward:
            kept.append(Link(link.tail, link.head, link.block, one_way=not backward))
        elif backward:
            kept.append(Link(link.head, link.tail, mirrored(link.block), one_way=True))
    return kept


def _joined_in_parallel(links: list[Link]) -> list[Link]:
    """One link for all that have the same ends and the same direction."""
    between: dict[tuple[int, int, bool], list[Block]] = defaultdict(list)
    for tail, head, block, one_way in links:
        if not one_way and (head, tail, False) in between:
            between[head, tail, False].append(mirrored(block))
        else:
            between[tail, head, one_way].append(block)

    joined = []
    for (tail, head, one_way), blocks in between.items():
        block = parallel(blocks) if len(blocks) > 1 else blocks[0]
        joined.append(Link(tail, head, block, one_way))
    return joined


def _joined_in_series(links: list[Link], start: int, end: int) -> list[Link]:
    """One link for each chain that runs between junctions."""
    places_at: dict[int, list[int]] = defaultdict(list)
    for place, link in enumerate(links):
        places_at[link.tail].append(place)
        places_at[link.head].append(place)
    inner = {vertex for vertex, places in places_at.items() if len(places) == 2} - {start, end}
    junctions = [vertex for vertex in places_at if vertex not in inner]

    joined = []
    used = set()
    for junction in junctions:
        for place in places_at[junction]:
            if place in used:
                continue
            used.add(place)
            chain = [links[place]]
            vertex = links[place].other_end(junction)
            while vertex in inner:
                first, second = places_at[vertex]
                place = second if place == first else first
                used.add(place)
                chain.append(links[place])
                vertex = links[place].other_end(vertex)

            if whole := _as_one_link(chain, junction):
                joined.append(whole)
    return joined


def _as_one_link(chain: list[Link], first: int) -> Link | None:
    """The chain that begins at the vertex ``first``; None if it has one-way links that face each other."""
    if len(chain) == 1:
        return chain[0]

    blocks = []
    forward = True
    backward = True
    vertex = first
    for link in chain:
        if link.tail == vertex:
            blocks.append(link.block)
            backward = backward and not link.one_way
        else:
            blocks.append(mirrored(link.block))
            forward = forward and not link.one_way
        vertex = link.other_end(vertex)

    if forward:
        return Link(first, vertex, series(blocks), one_way=not backward)
    if backward:
        return Link(vertex, first, mirrored(series(blocks)), one_way=True)
    return None


def _split(links: list[Link], start: int, end: int) -> Block:
    """Parts a mesh into smaller ones where it can be parted."""
    onward, _ = arcs_of(links)

    # The vertices that every path must pass cut it into stages in series.
    passed = dominators(onward, start, end)[end]
    if len(passed) > 1:
        stages = []
        for first, last in pairwise([*passed, end]):
            stage = links_within(links, reached_from(onward, [first], [last]))
            stages.append(connected(stage, first, last))
        return series(stages)

    # Parts that meet only at the start and the end are in parallel.
    both_ways, _ = arcs_of(link._replace(one_way=False) for link in links)
    inner_vertex = next(vertex for vertex in onward if vertex not in (start, end))
    side = reached_from(both_ways, [inner_vertex], [start, end])
    one_side = [link for link in links_within(links, side) if (link.tail, link.head) != (start, end)]
    if len(one_side) < len(links):
        other_side = [link for link in links if link not in one_side]
        return parallel([connected(one_side, start, end), connected(other_side, start, end)])

    return _with_vital_blocks_in_series(links, start, end)


def _with_vital_blocks_in_series(links: list[Link], start: int, end: int) -> Block:
    """A block that stands in several links, and alone cuts every path, is in series with the rest of the mesh."""

    def cuts_every_path(block: Block) -> bool:
        onward, _ = arcs_of(link for link in links if block not in chain_of(link.block))
        return end not in reached_from(onward, [start])

    uses = Counter(block for link in links for block in chain_of(link.block))
    vital = [block for block, count in uses.items() if count > 1 and cuts_every_path(block)]
    if not vital:
        return Mesh(links, start, end)

    rest = []
    for link in links:
        others = series(block for block in chain_of(link.block) if block not in vital)
        rest.append(link._replace(block=others))

    # Each stays on its own side of the mesh, so that the diagram reads from the source to the load.
    at_end = {block for link in links if link.head == end for block in chain_of(link.block)}
    before = [block for block in vital if block not in at_end]
    after = [block for block in vital if block in at_end]
    return series([*before, connected(rest, start, end), *after])

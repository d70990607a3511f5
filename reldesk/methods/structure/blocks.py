"""Block diagrams. A leaf is a number, and may stand in several places. The constructors simplify as they build."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

DEEPEST = 60
"""Diagrams nested deeper than this are never walked recursively."""


class Group:
    def __init__(self, parts: Iterable["Block"]) -> None:
        self.parts = tuple(parts)
        groups = [part for part in self.parts if isinstance(part, Group)]
        self.direct = frozenset(part for part in self.parts if isinstance(part, int))
        self.leaves: frozenset[int] = self.direct.union(*(group.leaves for group in groups))
        self.depth: int = 1 + max((group.depth for group in groups), default=0)
        self.size: int = len(self.parts) + sum(group.size - 1 for group in groups)
        """How many blocks a picture of it has."""

    def rebuilt(self, parts: list["Block"]) -> "Block":
        raise NotImplementedError


Block = int | Group


class Series(Group):
    def rebuilt(self, parts: list[Block]) -> Block:
        return series(parts)


class Parallel(Group):
    def rebuilt(self, parts: list[Block]) -> Block:
        return parallel(parts)


class Link(NamedTuple):
    tail: int
    head: int
    block: Block
    one_way: bool


WIRE, BREAK = Series(()), Parallel(())
"""What never fails, and what never works."""


def leaves_of(block: Block) -> frozenset[int]:
    return frozenset([block]) if isinstance(block, int) else block.leaves


def chain_of(block: Block) -> tuple[Block, ...]:
    return block.parts if isinstance(block, Series) else (block,)


def _flattened(kind: type[Group], parts: Iterable[Block], neutral: Group) -> list[Block]:
    """Without nested groups of this kind, or repeats. A leaf that stands directly here is neutral further in."""
    while True:
        flat = list(dict.fromkeys(one for part in parts for one in (part.parts if isinstance(part, kind) else (part,))))
        known = {part: neutral for part in flat if isinstance(part, int)}
        parts = [part if isinstance(part, int) or part.depth > DEEPEST else replaced(part, known) for part in flat]
        if parts == flat:
            return flat


def series(parts: Iterable[Block]) -> Block:
    flat = _flattened(Series, parts, WIRE)
    return BREAK if BREAK in flat else WIRE if not flat else flat[0] if len(flat) == 1 else Series(flat)


def parallel(parts: Iterable[Block]) -> Block:
    flat = _flattened(Parallel, parts, BREAK)
    if WIRE in flat or len(flat) < 2:
        return WIRE if WIRE in flat else flat[0] if flat else BREAK
    chains = [chain_of(part) for part in flat]
    common = set(chains[0]).intersection(*chains[1:])
    if not common:
        return Parallel(flat)
    rest = parallel(series(one for one in chain if one not in common) for chain in chains)
    return series(one if one in common else rest for one in (*chains[0], rest))


def replaced(block: Block, by: Mapping[int, Block]) -> Block:
    """The diagram with other blocks for some leaves: ``WIRE`` for one that works, ``BREAK`` for one that is out."""
    if isinstance(block, int):
        return by.get(block, block)
    if by.keys().isdisjoint(block.leaves):
        return block
    return block.rebuilt([replaced(part, by) for part in block.parts])


def mirrored(block: Block) -> Block:
    """The same diagram, read from its other end."""
    if isinstance(block, Series) and block.parts and block.depth < 8:
        return Series(map(mirrored, reversed(block.parts)))
    if isinstance(block, Parallel) and block.parts:
        return Parallel(map(mirrored, block.parts))
    return block


def groups_in(block: Block) -> Iterator[Group]:
    """Every group, the inner ones first."""
    if isinstance(block, Group):
        for part in block.parts:
            yield from groups_in(part)
        yield block


def places_of(block: Block) -> dict[int, list[Group]]:
    """The groups in which each leaf stands."""
    places = defaultdict(list)
    for group in groups_in(block):
        for part in group.parts:
            if isinstance(part, int):
                places[part].append(group)
    return places

"""Block diagrams. A leaf is a number, and may stand in several places. The constructors simplify as they build."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

DEEPEST = 60
"""Diagrams nested deeper than this are never walked recursively."""
_DEEPEST_MIRRORED = 8


class Group:
    """Blocks that are joined in some way. Two groups are equal only if they are the same object."""

    def __init__(self, parts: Iterable["Block"]) -> None:
        self.parts = tuple(parts)
        groups = [part for part in self.parts if isinstance(part, Group)]
        direct_leaves = frozenset(part for part in self.parts if isinstance(part, int))
        self.leaves: frozenset[int] = direct_leaves.union(*(group.leaves for group in groups))
        self.depth: int = 1 + max((group.depth for group in groups), default=0)

    def rebuilt(self, parts: list["Block"]) -> "Block":
        """The same kind of group, of other parts."""
        raise NotImplementedError


Block = int | Group


class Series(Group):
    """It works while all its parts do."""

    def rebuilt(self, parts: list[Block]) -> Block:
        return series(parts)


class Parallel(Group):
    """It works while any of its parts does."""

    def rebuilt(self, parts: list[Block]) -> Block:
        return parallel(parts)


class Link(NamedTuple):
    """A block between two vertices. A one-way link, such as a transformer, passes power only from tail to head."""

    tail: int
    head: int
    block: Block
    one_way: bool

    def other_end(self, vertex: int) -> int:
        return self.head if vertex == self.tail else self.tail


WIRE = Series(())
"""What never fails."""
BREAK = Parallel(())
"""What never works."""


def chain_of(block: Block) -> tuple[Block, ...]:
    """What stands in series in it, which may be the block alone."""
    return block.parts if isinstance(block, Series) else (block,)


def _flattened(kind: type[Group], parts: Iterable[Block], neutral: Group) -> list[Block]:
    """Without nested groups of this kind, or repeats."""
    while True:
        members: list[Block] = []
        for part in parts:
            if isinstance(part, kind):
                members += part.parts
            else:
                members.append(part)
        flat = list(dict.fromkeys(members))

        # The law of absorption, a·(a + b) = a: a leaf that stands directly here decides nothing further in.
        known = {part: neutral for part in flat if isinstance(part, int)}
        parts = [part if isinstance(part, int) or part.depth > DEEPEST else replaced(part, known) for part in flat]
        if parts == flat:
            return flat


def series(parts: Iterable[Block]) -> Block:
    flat = _flattened(Series, parts, WIRE)
    if BREAK in flat:
        return BREAK
    if not flat:
        return WIRE
    if len(flat) == 1:
        return flat[0]
    return Series(flat)


def parallel(parts: Iterable[Block]) -> Block:
    flat = _flattened(Parallel, parts, BREAK)
    if WIRE in flat:
        return WIRE
    if not flat:
        return BREAK
    if len(flat) == 1:
        return flat[0]

    chains = [chain_of(part) for part in flat]
    common = set(chains[0]).intersection(*chains[1:])
    if not common:
        return Parallel(flat)

    # What all the branches share is in series with the rest: a·b + a·c = a·(b + c).
    rest = parallel(series(block for block in chain if block not in common) for chain in chains)
    # The rest stands where the first branch first differs; ``series`` drops its repeats.
    in_order = [block if block in common else rest for block in chains[0]]
    return series([*in_order, rest])


def replaced(block: Block, by: Mapping[int, Block]) -> Block:
    """The diagram with other blocks for some leaves: ``WIRE`` for one that works, ``BREAK`` for one that is out."""
    if isinstance(block, int):
        return by.get(block, block)
    if by.keys().isdisjoint(block.leaves):
        return block
    return block.rebuilt([replaced(part, by) for part in block.parts])


def mirrored(block: Block) -> Block:
    """The same diagram, read from its other end."""
    if isinstance(block, Series) and block.parts and block.depth < _DEEPEST_MIRRORED:
        return Series(map(mirrored, reversed(block.parts)))
    if isinstance(block, Parallel) and block.parts:
        return Parallel(map(mirrored, block.parts))
    return block

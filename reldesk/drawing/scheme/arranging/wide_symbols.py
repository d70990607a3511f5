"""No column may pass between the inputs of one load, or between a transformer and the lead of its third winding."""

from collections import defaultdict
from typing import NamedTuple

from reldesk.drawing.scheme.arranging.columns import Column, leaf_band
from reldesk.drawing.scheme.arranging.skeleton import Leaf


class _Part(NamedTuple):
    """A terminal of a symbol that takes several columns."""

    column: Column
    band: int
    leaf: Leaf


def with_symbols_whole(columns: list[Column]) -> list[Column]:
    """The columns in their order, but for the few that must move."""
    parts: dict[str, list[_Part]] = defaultdict(list)
    for column in columns:
        for joint, leaf in column.leaves:
            if len(leaf.element.nodes) > 1:
                parts[leaf.element.id].append(_Part(column, leaf_band(joint, leaf), leaf))

    # A third lead follows its transformer, and a load's other inputs follow its first.
    followers: dict[Column, list[_Part]] = defaultdict(list)
    for column in columns:
        for branch in column.branches:
            for step in branch.steps:
                followers[column] += parts.pop(step.element.id, [])
    for inputs in parts.values():
        if len(inputs) > 2:
            inputs.sort(key=lambda part: part.leaf.place)
        followers[inputs[0].column] += inputs[1:]
    return _Queue(followers).ordered(columns)


class _Queue:
    """A follower waits for its leader. From then on it is due: it goes before any column that would pass its band."""

    def __init__(self, followers: dict[Column, list[_Part]]) -> None:
        self._followers = followers
        self._waiting = {part.column for parts in followers.values() for part in parts}
        self._passed_over: set[Column] = set()
        self._due: dict[int, Column] = {}
        self._done: dict[Column, None] = {}

    def ordered(self, columns: list[Column]) -> list[Column]:
        for column in columns:
            if column in self._waiting:
                self._passed_over.add(column)
            else:
                self._let_through(column)
        return list(self._done)

    def _let_through(self, first: Column) -> None:
        stack = [first]
        while stack:
            column = stack.pop()
            if column in self._done:
                continue
            due = [self._due.pop(band) for band in column.bands() if band in self._due]
            earlier = [other for other in due if other is not column and other not in self._done]
            if earlier:
                stack += [column, *earlier]
                continue

            self._done[column] = None
            for part in reversed(self._followers.get(column, [])):
                self._waiting.discard(part.column)
                if part.leaf.is_rigid:
                    stack.append(part.column)
                    continue
                self._due[part.band] = part.column
                if part.column in self._passed_over:
                    stack.append(part.column)

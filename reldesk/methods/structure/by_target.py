"""What a search has found for all targets at once, sorted out by target."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sized
from typing import Generic, TypeVar

from reldesk.methods.logic.batches import Table, rows_of
from reldesk.switching.targets import Lost

Rows = TypeVar("Rows", bound=Sized)


class ByTarget(Generic[Rows]):
    """Batches of scenarios. A target is touched by few of a large scheme's batches, and is shown only those."""

    def __init__(self, found: Iterable[tuple[Rows, Lost]]) -> None:
        self._touching: dict[int, list[tuple[Rows, int]]] = defaultdict(list)
        for batch, lost in found:
            for start, end, mask in zip(lost.starts, lost.starts[1:], lost.masks, strict=False):
                if mask:
                    entry = (batch, mask)
                    for target in range(start, end):
                        self._touching[target].append(entry)

    def of(self, target: int) -> Iterator[tuple[Rows, Table]]:
        """Each batch that touches the target, with the places of the rows that do."""
        for batch, mask in self._touching.get(target, ()):
            yield batch, rows_of(mask, len(batch))

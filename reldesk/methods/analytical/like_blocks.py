"""Shows the stuck breakers of a busbar's many like feeders as one block, or as one event of a tree."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from reldesk.i18n import tr
from reldesk.methods.analytical.short_blocks import ShortBlock
from reldesk.methods.label_runs import LEAST_ALIKE, in_runs


class LikeBlocks(NamedTuple):
    """Blocks in series that are shown together; mostly only one. The formula of their chain has a term for each."""

    blocks: list[ShortBlock]

    @property
    def rate(self) -> float:
        return math.fsum(block.rate.value for block in self.blocks)

    @property
    def hours(self) -> float:
        return math.fsum(block.hours for block in self.blocks)

    @property
    def devices(self) -> tuple[str, ...]:
        return tuple(device for block in self.blocks for device in block.devices)

    @property
    def stuck(self) -> str:
        """The device that fails to clear the faults, in words if it is one of many; empty for any other block."""
        ids = ", ".join(in_runs(block.stuck for block in self.blocks if block.stuck))
        return tr("One of {ids}", ids=ids) if len(self.blocks) > 1 else ids

    @property
    def faulted(self) -> str:
        """What fails first. Of several blocks, the first is given as an example."""
        first = self.blocks[0]
        ids = ", ".join(first.brief_labels)
        if len(self.blocks) == 1:
            return ids
        return tr("{count} in all; the zone of {id} is {ids}", count=len(self.blocks), id=first.stuck, ids=ids)


def like_blocks(blocks: Sequence[ShortBlock]) -> list[LikeBlocks]:
    """Stuck devices are alike if their zones have the same kinds of equipment. They stand where the first stood."""
    if len(blocks) < LEAST_ALIKE:
        return [LikeBlocks([block]) for block in blocks]

    alike: dict[tuple[str, ...], list[ShortBlock]] = defaultdict(list)
    for block in blocks:
        if block.stuck:
            alike[block.kinds].append(block)

    shown = []
    for block in blocks:
        like = alike[block.kinds] if block.stuck else []
        if len(like) < LEAST_ALIKE:
            shown.append(LikeBlocks([block]))
        elif block is like[0]:
            shown.append(LikeBlocks(like))
    return shown

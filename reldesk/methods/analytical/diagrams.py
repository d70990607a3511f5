"""A target's block diagrams, as what there is to draw."""

from typing import NamedTuple

from reldesk.i18n import tr
from reldesk.methods.analytical.analysis import Analysis
from reldesk.methods.analytical.like_blocks import LikeBlocks, like_blocks
from reldesk.methods.analytical.long import LongDiagram
from reldesk.methods.analytical.modes import modes_title
from reldesk.methods.analytical.short import ShortChain


class Block(NamedTuple):
    """One rectangle."""

    label: str
    remark: str
    """A second line, if it has one."""
    rate: float | None
    devices: tuple[str, ...]
    is_stuck: bool = False
    """The device of the label does not fail by itself: it fails to clear the faults of the remark."""


class BlockDiagram(NamedTuple):
    """Stages in series, from the sources to the busbars. A stage is chains in parallel, and a chain is blocks."""

    title: str
    mode: str
    """The mode alone, for a figure that holds several diagrams."""
    stages: list[list[list[Block]]]


def short_diagram(target: str, chain: ShortChain) -> BlockDiagram:
    mode = modes_title(chain.modes)
    title = tr("Short interruptions of {target}", target=target)
    stages = [[[_short_block(like)]] for like in like_blocks(chain.blocks)]
    return BlockDiagram(f"{title}: {mode}" if chain.weight else title, mode, stages)


def _short_block(like: LikeBlocks) -> Block:
    first = like.blocks[0]
    if first.demand and not first.stuck:
        return Block(first.demand.title, like.faulted, like.rate, like.devices)
    label = like.stuck or first.named_by(first.brief_labels)
    return Block(label, like.faulted if first.stuck else "", like.rate, like.devices, bool(first.stuck))


def long_diagram(analysis: Analysis, diagram: LongDiagram) -> BlockDiagram:
    mode = modes_title([diagram.mode] if diagram.mode else [])
    title = tr("Long interruptions of {target}", target=analysis.title)
    stages = []
    for stage in diagram.stages:
        chains = []
        for chain in stage.chains:
            chains.append(
                [
                    Block(element.name, "", element.rate.value if element.rate else None, element.members.devices)
                    for element in chain
                ]
            )
        stages.append(chains)
    has_modes = analysis.long.weighted or analysis.long.counted
    return BlockDiagram(f"{title}: {mode}" if has_modes else title, mode, stages)


def short_diagrams(analysis: Analysis) -> list[BlockDiagram]:
    """The normal mode, the repairs within the substation, and then those of its lines.

    A repair that leaves no supply to interrupt has no diagram.
    """
    without_supply = {mode.id for mode in analysis.long.without_supply}
    chains = [
        chain
        for chain in analysis.short.chains
        if not chain.modes or any(mode.id not in without_supply for mode in chain.modes)
    ]
    chains.sort(key=lambda chain: any(mode.is_line for mode in chain.modes))
    return [short_diagram(analysis.title, chain) for chain in chains]


def long_diagrams(analysis: Analysis) -> list[BlockDiagram]:
    long = analysis.long
    return [long_diagram(analysis, diagram) for diagram in (long.normal, *long.weighted, *long.counted)]

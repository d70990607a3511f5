"""Short interruptions of one target: a series chain of the faults that trip it (Guide 6.2, assumption 3)."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from reldesk.formulas import Expr, Var, total
from reldesk.i18n import tr, tr_context
from reldesk.methods.analytical.equipment import times
from reldesk.methods.analytical.modes import Mode
from reldesk.methods.analytical.short_blocks import ShortBlock
from reldesk.model.fields import HOURS, PER_YEAR
from reldesk.model.project import HOURS_PER_YEAR


class ShortChain(NamedTuple):
    """The chain of the normal mode, or of repair modes that are alike; then it has the labels of the first."""

    modes: tuple[Mode, ...]
    blocks: list[ShortBlock]
    weight: Expr | None
    """Its share of the time; None if it is the only chain."""
    rate: Var
    share: Var


class ShortInterruptions(NamedTuple):
    """The normal chain is first."""

    chains: list[ShortChain]
    unchanged: list[Mode]
    """Modes whose chain is like the normal one."""
    rate: Var
    share: Var


def short_interruptions(
    modes: Sequence[Mode], blocks_in: Callable[[Mode | None], list[ShortBlock]]
) -> ShortInterruptions:
    normal = blocks_in(None)
    blocks_of = {_signature(normal): normal}
    alike: dict[object, list[Mode]] = defaultdict(list)
    for mode in modes:
        blocks = blocks_in(mode)
        blocks_of.setdefault(_signature(blocks), blocks)
        alike[_signature(blocks)].append(mode)

    unchanged = alike.pop(_signature(normal), [])
    if not alike:
        chain = _chain((), normal, None, tr_context("subscript: short interruption", "sh"))
        return ShortInterruptions([chain], unchanged, chain.rate, chain.share)

    in_repair = []
    for signature, like_modes in alike.items():
        weight = _summed([mode.share for mode in like_modes])
        in_repair.append(_chain(tuple(like_modes), blocks_of[signature], weight, f"{tr('sh')}.{like_modes[0].id}"))
    normal_share = Var("w", "0", 1 - total(chain.weight or 0.0 for chain in in_repair), digits=5)
    chains = [_chain((), normal, normal_share, f"{tr('sh')}.0"), *in_repair]

    # Total probability over the modes (Guide 6.5.2).
    rate = Var(
        "ω",
        tr_context("subscript: short interruption", "sh"),
        total(chain.weight * chain.rate for chain in chains if chain.weight),
        PER_YEAR,
    )
    durations = {faults.duration_h for chain in chains for block in chain.blocks for faults in block.faults}
    if len(durations) == 1:
        share = rate * Var("T", tr_context("subscript: switching", "sw"), durations.pop(), HOURS) / HOURS_PER_YEAR
    else:
        share = total(chain.weight * chain.share for chain in chains if chain.weight)
    return ShortInterruptions(
        chains, unchanged, rate, Var("q", tr_context("subscript: short interruption", "sh"), share)
    )


class MomentaryInterruptions(NamedTuple):
    """The chain of the faults after which a transfer or a reclosing brings the supply back. It is not in the totals."""

    blocks: list[ShortBlock]
    rate: Var


def momentary_interruptions(blocks: list[ShortBlock]) -> MomentaryInterruptions:
    return MomentaryInterruptions(
        blocks, Var("ω", tr_context("subscript: momentary", "mom"), _chain_rate(blocks, None), PER_YEAR)
    )


def _summed(shares: Sequence[Var]) -> Expr:
    return times(len(shares), shares[0]) if len({share.value for share in shares}) == 1 else total(shares)


def _signature(blocks: Sequence[ShortBlock]) -> object:
    return tuple(sorted(block.signature for block in blocks))


def _chain(modes: tuple[Mode, ...], blocks: list[ShortBlock], weight: Expr | None, index: str) -> ShortChain:
    """In series ω = Σω, and q = ωT/8760 with T the time of switching."""
    rate = Var("ω", index, _chain_rate(blocks, None), PER_YEAR)
    durations = sorted({faults.duration_h for block in blocks for faults in block.faults})
    if len(durations) == 1:
        hours = [rate * Var("T", tr_context("subscript: switching", "sw"), durations[0], HOURS)]
    else:
        hours = []
        for number, duration_h in enumerate(durations, 1):
            hours.append(_chain_rate(blocks, duration_h) * Var("T", f"{tr('sw')}{number}", duration_h, HOURS))
    share = total(hours) / HOURS_PER_YEAR if hours else total([])
    return ShortChain(modes, blocks, weight, rate, Var("q", index, share))


def _chain_rate(blocks: Sequence[ShortBlock], duration_h: float | None) -> Expr:
    """Like stuck devices are written once, with their number."""
    alike: dict[object, list[ShortBlock]] = defaultdict(list)
    for block in blocks:
        if any(duration_h in (None, faults.duration_h) for faults in block.faults):
            alike[block.signature].append(block)
    return total(times(len(like), like[0].rate_lasting(duration_h)) for like in alike.values())

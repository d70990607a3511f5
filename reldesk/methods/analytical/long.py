"""Long interruptions of one target: which diagram is reduced, and how the repair modes add up."""

import math
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from reldesk.formulas import Derivation
from reldesk.i18n import tr
from reldesk.methods.analytical.cut_diagram import Cuts
from reldesk.methods.analytical.elements import Figures
from reldesk.methods.analytical.equivalents import HOURS_TOLERANCE, Equivalent
from reldesk.methods.analytical.reduction import Reduction, Tangled
from reldesk.methods.structure.blocks import BREAK, DEEPEST, Block, Group, parallel, series
from reldesk.methods.structure.supply import RepairMode, Structure
from reldesk.model.project import Criterion
from reldesk.progress import Progress

_RATE_TOLERANCE = 0.01
_MOST_COMBINATIONS = 20

Outcome = tuple[Reduction, Equivalent | None]


class Long(NamedTuple):
    derivation: Derivation
    total: Equivalent
    in_mode: list[Equivalent | None]
    """In the normal mode, and then in each repair mode. None where the target is dark throughout."""


def _totals(made: Equivalent | None) -> list[float]:
    pairs = ((made.rate, made.lap_rate), (made.down, made.lap)) if made else ((), ())
    return [sum(one.value for one in pair if one) for pair in pairs]


def _is_near(made: Equivalent | None, right: Equivalent | None) -> bool:
    figures = zip(_totals(made), _totals(right), (_RATE_TOLERANCE, HOURS_TOLERANCE), strict=True)
    return not any(abs(value - wanted) > tolerance * wanted for value, wanted, tolerance in figures)


def _whole(of_loads: list[Block], lost: int) -> Block | None:
    """The diagram that fails when any ``lost`` of the loads' diagrams do, if that is not too large."""
    if any(isinstance(one, Group) and one.depth >= DEEPEST for one in of_loads):
        return None
    if lost > 1 and math.comb(len(of_loads), lost) > _MOST_COMBINATIONS:
        return None
    return series(parallel(some) for some in combinations(of_loads, lost))


def _reduced(start: Reduction, title: str, of_loads: list[Block], criterion: Criterion, progress: Progress) -> Outcome:
    """The diagram as the scheme gives it, unless it is too tangled, or too far from the sum over its cut sets."""
    block, direct = _whole(of_loads, criterion.lost), None
    if block is not None:
        reduction = start.fork()
        with suppress(Tangled):
            reduction.show(title, block)
            direct = reduction, reduction.reduce(block)
            if not reduction.is_approximate:
                return direct
    cuts = Cuts(criterion.id, of_loads, criterion.lost, progress)

    def by_cuts(order: int) -> Outcome:
        reduction, chain = start.fork(), cuts.diagram(order)
        if block is not None and len(of_loads) == 1:
            reduction.show(title, block)
        text = tr(
            "Decomposing the diagram would be too long or too inexact. It is replaced by the equivalent chain of its "
            "minimal cut sets of up to {order} blocks; rarer overlaps are neglected.",
            order=order,
        )
        reduction.show(tr("{title}, by minimal cut sets", title=title), chain, text)
        return reduction, None if chain is BREAK else reduction.sum_of_cuts(chain)

    closest = by_cuts(max(3, cuts.least_order))
    if direct and _is_near(direct[1], closest[1]):
        return direct
    return pairs if _is_near((pairs := by_cuts(2))[1], closest[1]) else closest


def mode_title(mode: RepairMode | None) -> str:
    return tr("{element} is out", element=mode.id) if mode else tr("normal mode")


def long_interruptions(structure: Structure, figures: Figures, target: str, progress: Progress) -> Long:
    """In each repair mode the elements of the earlier modes work, so that no overlap is counted twice."""
    modes, criterion = structure.modes, structure.criterion(target)
    idle = frozenset(leaf for leaf, aggregate in enumerate(structure.aggregates) if not aggregate.causes)
    reduction, found = Reduction(structure, figures, progress), []
    for place, mode in enumerate([None, *modes]):
        working = idle.union(earlier.leaf for earlier in (modes[: place - 1] if mode else modes))
        title = tr("Long interruptions of {target}", target=target) + (f": {mode_title(mode)}" if modes else "")
        reduction.derivation.heading(title)
        if modes and not mode:
            names = ", ".join(one.id for one in modes)
            reduction.derivation.add(tr("In the normal mode {names} are taken never to be out.", names=names))
        of_loads = [structure.diagram(load, working, mode.leaf if mode else None, progress) for load in criterion.loads]
        reduction, made = _reduced(reduction, title, of_loads, criterion, progress)
        found.append(made)
    normal = found[0]
    assert normal
    if not modes:
        return Long(reduction.derivation, normal, found)

    reduction.derivation.heading(tr("Long interruptions of {target}: the modes weighted", target=target))
    parts = [normal]
    for mode, made in zip(modes, found[1:], strict=True):
        if mode.leaf not in idle:
            reduction.describe(mode.leaf)
            parts.append(reduction.added_by(reduction.leaf(mode.leaf), made, normal))
    return Long(reduction.derivation, reduction.series(parts), found)

"""Folds a target's outages into calculation elements.

Outages that interrupt it alone are the series part. Any others are one element if they have the same partners in the
minimal cut sets. Sets of three are left out, as the Guide allows, unless they matter.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from reldesk.i18n import Phrase
from reldesk.methods.analytical.modes import Mode
from reldesk.methods.logic.batches import Table
from reldesk.methods.structure.cut_sets import MOST_LEFT_OUT, CutSets, StateCut
from reldesk.model.problems import refusal

_MOST_OVERSTATED = 0.02
"""A mode's diagram lets other planned work go on in it. Where that adds more, its sets of three are taken exactly."""


class Folding(NamedTuple):
    """The cut sets are of groups, by their places in ``groups``."""

    series: list[int]
    """The states that interrupt the target alone."""
    groups: list[list[int]]
    cuts: set[frozenset[int]]
    added_by: dict[str, set[frozenset[int]]]
    """By repair mode: the pairs that are cut sets only in it."""
    left_out_rate: float | None
    """Of the sets of three that are left out, less those of the modes. None if there were too many to search."""


def folded(cut_sets: CutSets, target: str, modes: Sequence[Mode], states: Sequence[int]) -> Folding:
    """``states`` are those of the modes."""
    singles = cut_sets.singles(target)
    pairs = cut_sets.pairs(target)
    triples = cut_sets.triples(target)
    cuts = _as_cuts(pairs)
    lower_rate = cut_sets.lower_rate(singles, pairs)

    # A mode whose element is in a cut set already adds nothing. Nor does a line, whose modes are of third order.
    in_cuts = {*singles.ravel().tolist(), *pairs.ravel().tolist()}
    added: dict[str, list[StateCut]] = {}
    weighted = []
    modes_rate = 0.0
    for mode, state in zip(modes, states, strict=True):
        if state not in in_cuts and not mode.is_line:
            during = cut_sets.pairs_during(target, state)
            added[mode.id] = _as_cuts(during)
            modes_rate += mode.share.value * cut_sets.lower_rate(singles[:0], during)
            weighted.append(state)

    left_out_rate = None
    known_rate = lower_rate
    if triples is not None:
        triples_rate = cut_sets.rate_of(triples)
        left_out_rate = cut_sets.rate_of(triples[~np.isin(triples, weighted).any(axis=1)])
        is_weighty = left_out_rate > MOST_LEFT_OUT * (lower_rate + triples_rate)
        is_overstated = modes_rate - (triples_rate - left_out_rate) > _MOST_OVERSTATED * lower_rate + 1e-15
        if is_weighty or is_overstated or (math.isnan(triples_rate) and not lower_rate):
            cuts += _as_cuts(triples)
            added = {}
            left_out_rate = 0.0
        known_rate += triples_rate

    larger = cut_sets.weighty_beyond(target, 2 if triples is None else 3, known_rate)
    if larger.cuts:
        if left_out_rate and triples is not None:
            cuts += _as_cuts(triples)
        cuts += larger.cuts
        added = {}
        left_out_rate = 0.0
    elif larger.unexamined_rate and not known_rate:
        message = Phrase("the scheme is too large for the analytical method; use the logic method")
        raise refusal("limit", message, target)

    groups = _with_same_partners([cuts, *added.values()])
    number_of = {state: number for number, group in enumerate(groups) for state in group}

    def of_groups(some: Iterable[StateCut]) -> set[frozenset[int]]:
        return {frozenset(number_of[state] for state in cut) for cut in some}

    added_by = {label: of_groups(of_mode) for label, of_mode in added.items() if of_mode}
    return Folding(singles[:, 0].tolist(), groups, of_groups(cuts), added_by, left_out_rate)


def _as_cuts(table: Table) -> list[StateCut]:
    return list(map(tuple, table.tolist()))


def _with_same_partners(diagrams: list[list[StateCut]]) -> list[list[int]]:
    """The states in groups. Each diagram is the cut sets of one mode."""
    partners: dict[int, set[tuple[int, ...]]] = defaultdict(set)
    for number, cuts in enumerate(diagrams):
        for cut in cuts:
            for state in cut:
                partners[state].add((number, *sorted(other for other in cut if other != state)))

    groups: dict[frozenset[tuple[int, ...]], list[int]] = defaultdict(list)
    for state in sorted(partners):
        groups[frozenset(partners[state])].append(state)
    return list(groups.values())

"""Folds a target's outages into calculation elements.

Outages that interrupt it alone are the series part. Any others are one element if they have the same partners in the
minimal cut sets. Sets of three are left out, as the Guide allows, unless they matter.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from reldesk.methods.analytical.cut_sets import CutSets
from reldesk.methods.analytical.modes import Mode
from reldesk.methods.logic.batches import Table

MOST_LEFT_OUT = 0.05
"""The share of the frequency that cut sets of three may have and still be left out."""

StateCut = tuple[int, ...]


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
    for mode, state in zip(modes, states, strict=True):
        if state not in in_cuts and not mode.is_line:
            added[mode.id] = _as_cuts(cut_sets.pairs_during(target, state))
            weighted.append(state)

    left_out_rate = None
    if triples is not None:
        triples_rate = cut_sets.triples_rate(triples)
        left_out_rate = cut_sets.triples_rate(triples[~np.isin(triples, weighted).any(axis=1)])
        if left_out_rate > MOST_LEFT_OUT * (lower_rate + triples_rate) or (math.isnan(triples_rate) and not cuts):
            cuts += _as_cuts(triples)
            added = {}
            left_out_rate = 0.0

    if not any(map(cut_sets.has_repairs, singles.ravel().tolist())) and not any(map(cut_sets.can_overlap, cuts)):
        deepest = cut_sets.deepest(target)
        if deepest:
            cuts = deepest
            added = {}
            left_out_rate = 0.0

    groups = _with_same_partners([cuts, *added.values()])
    number_of = {state: number for number, group in enumerate(groups) for state in group}

    def of_groups(some: Iterable[StateCut]) -> set[frozenset[int]]:
        return {frozenset(number_of[state] for state in cut) for cut in some}

    added_by = {label: of_groups(own) for label, own in added.items() if own}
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

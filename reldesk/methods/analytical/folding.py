"""Folds a target's outages into calculation elements.

Outages that interrupt it alone are the series part. Any others are one element if they have the same partners in the
minimal cut sets. Sets of three are left out, as the Guide allows, unless they matter.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reldesk.i18n import Phrase
from reldesk.methods.analytical.modes import Mode
from reldesk.methods.analytical.partners import Partners
from reldesk.methods.logic.batches import Table
from reldesk.methods.structure.bounds import MOST_LEFT_OUT
from reldesk.methods.structure.cut_sets import CutSets
from reldesk.model.problems import refusal

_MOST_OVERSTATED = 0.02
"""A mode's diagram lets other planned work go on in it. Where that adds more, its sets of three are taken exactly."""
_NEGLIGIBLE_RATE = 1e-6
"""A year. A target whose only cut sets are too many to list is refused if they may interrupt it more often."""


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
    unexamined_rate: float
    """Where the target's only cut sets are too many to list, the most that they can come to; otherwise 0."""


def folded(cut_sets: CutSets, target: str, modes: Sequence[Mode], states: Sequence[int]) -> Folding:
    """``states`` are those of the modes."""
    singles = cut_sets.singles(target)
    pairs = cut_sets.pairs(target)
    triples = cut_sets.triples(target)
    cuts = [pairs]
    lower_rate = cut_sets.lower_rate(singles, pairs)

    # A mode whose element is in a cut set already adds nothing. Nor does a line, whose modes are of third order.
    added: dict[str, Table] = {}
    weighted = []
    modes_rate = 0.0
    for mode, state in zip(modes, states, strict=True):
        if not mode.is_line and state not in singles and state not in pairs:
            during = cut_sets.pairs_during(target, state)
            added[mode.id] = during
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
            cuts.append(triples)
            added = {}
            left_out_rate = 0.0
        known_rate += triples_rate

    larger = cut_sets.weighty_beyond(target, 2 if triples is None else 3, known_rate)
    unexamined_rate = 0.0
    if larger.tables:
        if left_out_rate and triples is not None:
            cuts.append(triples)
        cuts += larger.tables
        added = {}
        left_out_rate = 0.0
    elif larger.unexamined_rate and not known_rate:
        unexamined_rate = larger.unexamined_rate
        if unexamined_rate > _NEGLIGIBLE_RATE:
            message = Phrase("the scheme is too large for the analytical method; use the logic method")
            raise refusal("limit", message, target)

    partners = Partners([cuts, *([during] for during in added.values())])
    added_by = {label: partners.cuts_of([during]) for label, during in added.items() if len(during)}
    return Folding(
        singles[:, 0].tolist(), partners.groups, partners.cuts_of(cuts), added_by, left_out_rate, unexamined_rate
    )

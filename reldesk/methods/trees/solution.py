"""A solved fault tree: its probability, its minimal sets and the importance of its events."""

import math
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from reldesk.i18n import Phrase
from reldesk.methods.trees.decision import Decision
from reldesk.methods.trees.diagrams import Family
from reldesk.model.problems import refusal
from reldesk.model.project import FaultTree
from reldesk.progress import Progress, silent

MOST_LISTED = 500_000


class Importance(NamedTuple):
    """How much a basic event matters. Q is the probability of the top event, and q that of this one."""

    birnbaum: float
    """∂Q/∂q."""
    fussell_vesely: float
    """The share of Q that goes if the event never occurs."""
    achievement_worth: float
    """Q(q = 1) / Q."""
    reduction_worth: float
    """Q / Q(q = 0)."""


class Solution:
    """What is known of one fault tree. Each part is worked out when it is first asked for. An unknown figure is NaN."""

    def __init__(self, tree: FaultTree, progress: Progress = silent) -> None:
        self.tree = tree
        self.decision = Decision(tree, progress)
        given = {event.id: event.probability for event in tree.events}
        in_order = [given[name] for name in self.decision.events]
        self._probabilities = [math.nan if probability is None else probability for probability in in_order]
        self.probability = self.decision.probability(self._probabilities)

    @cached_property
    def rare_event_sum(self) -> float:
        """Over all minimal cut sets."""
        return self.decision.cuts.weight(self._probabilities)

    def _named(self, sets: list[tuple[int, ...]]) -> list[tuple[str, ...]]:
        named = (tuple(sorted(self.decision.events[event] for event in members)) for members in sets)
        return sorted(named, key=lambda members: (len(members), members))

    def cut_sets(self, order: int) -> list[tuple[str, ...]]:
        """All minimal cut sets of up to ``order`` events."""
        sets = list(islice(self.decision.cuts.sets(order), MOST_LISTED + 1))
        if len(sets) > MOST_LISTED:
            message = Phrase("there are more than {count} cut sets; choose a lower order", count=MOST_LISTED)
            raise refusal("limit", message, self.tree.id)
        return self._named(sets)

    def shortest(self, family: Family, count: int) -> list[tuple[str, ...]]:
        """Up to ``count`` sets of ``decision.cuts`` or ``decision.paths``, the smaller ones first."""
        if family.count <= count:
            return self._named(list(family.sets(len(self.decision.events))))
        return self._named(list(islice(family.smallest_first(), count)))

    @cached_property
    def importance(self) -> dict[str, Importance]:
        top = self.probability
        probabilities = self._probabilities
        found = {}
        for event, slope in enumerate(self.decision.sensitivities(probabilities)):
            # The top event's probability is linear in each event's, so the slope gives it at both ends.
            contribution = probabilities[event] * slope
            if_certain = top + (1 - probabilities[event]) * slope
            if_impossible = top - contribution
            if if_impossible < 1e-6 * top:  # the difference has lost its digits
                changed = list(probabilities)
                changed[event] = 0.0
                if_impossible = self.decision.probability(changed)

            found[self.decision.events[event]] = Importance(
                birnbaum=slope,
                fussell_vesely=_ratio(contribution, top),
                achievement_worth=_ratio(if_certain, top),
                reduction_worth=_ratio(top, if_impossible),
            )
        return found

    def as_json(self, order: int) -> dict[str, Any]:
        return {
            "exact_probability": _for_json(self.probability),
            "rare_event_probability": _for_json(self.rare_event_sum),
            "cut_set_count": self.decision.cuts.count,
            "cut_sets": [list(cut) for cut in self.cut_sets(order)],
            "importance": {
                name: {key: _for_json(value) for key, value in importance._asdict().items()}
                for name, importance in self.importance.items()
            },
        }


def _ratio(numerator: float, denominator: float) -> float:
    if denominator:
        return numerator / denominator
    return math.inf if numerator > 0 else math.nan


def _for_json(value: float) -> float | str | None:
    """JSON has no NaN and no infinity."""
    if math.isnan(value):
        return None
    if math.isinf(value):
        return "Infinity"
    return value

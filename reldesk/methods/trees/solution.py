"""A solved fault tree: its probability, its minimal sets and the importance of its events."""

import math
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from reldesk.i18n import Phrase
from reldesk.methods.trees.decision import Decision, Family
from reldesk.model.problems import refusal
from reldesk.model.project import FaultTree
from reldesk.progress import Progress, silent

MOST_LISTED = 500_000


class Importance(NamedTuple):
    birnbaum: float
    fussell_vesely: float
    achievement_worth: float
    reduction_worth: float


class Solution:
    """Each part is worked out when it is first asked for. An unknown figure is NaN."""

    def __init__(self, tree: FaultTree, progress: Progress = silent) -> None:
        self.tree = tree
        self.decision = Decision(tree, progress)
        given = {event.id: event.probability for event in tree.events}
        self._probabilities = [math.nan if (p := given[name]) is None else p for name in self.decision.events]
        self.probability = self.decision.probability(self._probabilities)

    @cached_property
    def rare_event_sum(self) -> float:
        """Over all minimal cut sets."""
        return self.decision.cuts.weight(self._probabilities)

    def _named(self, sets: list[tuple[int, ...]]) -> list[tuple[str, ...]]:
        named = (tuple(sorted(self.decision.events[event] for event in one)) for one in sets)
        return sorted(named, key=lambda one: (len(one), one))

    def cut_sets(self, order: int) -> list[tuple[str, ...]]:
        """All minimal cut sets of up to ``order`` events."""
        sets = list(islice(self.decision.cuts.sets(order), MOST_LISTED + 1))
        if len(sets) > MOST_LISTED:
            message = Phrase("there are more than {count} cut sets; choose a lower order", count=MOST_LISTED)
            raise refusal("limit", message, self.tree.id)
        return self._named(sets)

    def shortest(self, family: Family, count: int) -> list[tuple[str, ...]]:
        """Up to ``count`` sets of ``decision.cuts`` or ``decision.paths``, the smaller ones first."""
        size = len(self.decision.events) if family.count <= count else family.least_size
        found: dict[tuple[int, ...], None] = {}
        while len(found) < min(count, family.count):
            found |= dict.fromkeys(islice((one for one in family.sets(size) if one not in found), count - len(found)))
            size += 1
        return self._named(list(found))

    @cached_property
    def importance(self) -> dict[str, Importance]:
        top, chances, found = self.probability, self._probabilities, {}
        for event, slope in enumerate(self.decision.sensitivities(chances)):
            without = top - chances[event] * slope
            if without < 1e-6 * top:  # the difference has lost its digits
                without = self.decision.probability([*chances[:event], 0.0, *chances[event + 1 :]])
            ratios = (chances[event] * slope, top), (top + (1 - chances[event]) * slope, top), (top, without)
            found[self.decision.events[event]] = Importance(slope, *(_ratio(*pair) for pair in ratios))
        return found

    def as_json(self, order: int) -> dict[str, Any]:
        return {
            "exact_probability": _for_json(self.probability),
            "rare_event_probability": _for_json(self.rare_event_sum),
            "cut_set_count": self.decision.cuts.count,
            "cut_sets": [list(one) for one in self.cut_sets(order)],
            "importance": {
                name: {key: _for_json(value) for key, value in one._asdict().items()}
                for name, one in self.importance.items()
            },
        }


def _ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom else math.inf if top > 0 else math.nan


def _for_json(value: float) -> float | str | None:
    return None if math.isnan(value) else "Infinity" if math.isinf(value) else value

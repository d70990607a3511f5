"""A load's supply if nothing were repaired for a year (Sekretarev and Levin)."""

import math
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.methods import overlap
from reldesk.methods.damage import Interruptions, Levels, Shortfall, damage_of
from reldesk.methods.study import Study
from reldesk.methods.trees.solution import Solution
from reldesk.model.project import HOURS_PER_YEAR, Element, FaultTree
from reldesk.planning.losses import Loss
from reldesk.switching.events import Cause, Mode

_MOST_OVERLAPS = 5000
"""So many cut sets, the shortest, tell how long the added interruptions last."""


class Unrepaired(NamedTuple):
    """An unknown figure is None."""

    probability: float | None
    """Of losing every path within the year."""
    added_loss: float | None
    """Beyond the loss with repairs."""


def unrepaired(study: Study, load: Element, tree: FaultTree, measure: str) -> Unrepaired:
    """A failure that interrupts by itself is as frequent as with repairs; only the overlaps become more so."""
    events = study.events(load.id)
    repairs = {events.outages[cause.outage].id: cause for cause in events.causes if cause.mode == Mode.REPAIR}
    chances = {event.id: -math.expm1(-repairs[event.id].rate) for event in tree.events}
    if any(map(math.isnan, chances.values())):
        return Unrepaired(None, None)
    yearly = tuple(replace(event, probability=chances[event.id]) for event in tree.events)
    solution = Solution(replace(tree, events=yearly), study.progress)
    probability = min(1.0, solution.probability)

    singles = {label for cut_set in solution.cut_sets(1) for label in cut_set}
    without_singles = [0.0 if label in singles else chances[label] for label in solution.decision.events]
    overlap_probability = solution.decision.probability(without_singles)
    if overlap_probability >= 1:
        return Unrepaired(probability, None)
    overlap_rate = -math.log1p(-overlap_probability)

    # The cut sets share that rate in proportion to their probabilities, and each is priced at its own duration.
    cut_sets = solution.shortest(solution.decision.cuts, len(singles) + _MOST_OVERLAPS)
    weights = {cut_set: math.prod(chances[label] for label in cut_set) for cut_set in cut_sets if len(cut_set) > 1}
    whole_weight = sum(weights.values())
    levels = Levels.of(study.project)
    added_loss = 0.0
    for cut_set, weight in weights.items():
        causes = [repairs[label] for label in cut_set]
        if all(cause.hours for cause in causes):
            counted_rate, duration_h = _with_repairs(causes)
            added_rate = max(0.0, overlap_rate * weight / whole_weight - counted_rate)
            added_loss += added_rate * getattr(_one_interruption(load, levels, duration_h), measure)
    return Unrepaired(probability, None if math.isnan(added_loss) else added_loss)


def _with_repairs(causes: list[Cause]) -> tuple[float, float]:
    """The rate and the duration of an overlap of repairs, which ends when any of them does."""
    repairs = [overlap.Repairs(cause.rate, cause.hours / HOURS_PER_YEAR, cause.duration_h) for cause in causes]
    return overlap.rate_of_repairs(repairs), overlap.duration_together(cause.duration_h for cause in causes)


def _one_interruption(load: Element, levels: Levels, duration_h: float) -> Loss:
    damage = damage_of(load, levels, Interruptions(1.0, duration_h, {}), 0.0, Shortfall())
    energy_mwh = None if load.power_mw is None else load.power_mw * levels.mean * duration_h
    return Loss(damage.main + damage.suddenness, energy_mwh, duration_h)

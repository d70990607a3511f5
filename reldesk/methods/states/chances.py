"""How probable and how frequent states are. A state is a row with the places of its aggregates in the graph's list."""

import math

import numpy as np

from reldesk.methods import overlap
from reldesk.methods.states.combinations import distinct
from reldesk.methods.states.graph import Aggregate, CapacityGraph
from reldesk.methods.states.outcomes import Numbers, Places
from reldesk.model.project import HOURS_PER_YEAR


class Chances:
    """The figures of a graph's aggregates and works, as columns. The outages are independent."""

    def __init__(self, graph: CapacityGraph) -> None:
        aggregates = graph.aggregates
        self._graph = graph
        self.all_up = math.prod(1 - aggregate.probability for aggregate in aggregates)
        self.odds = np.array([aggregate.probability / (1 - aggregate.probability) for aggregate in aggregates])
        self.repair_rate = np.array([aggregate.repair_rate for aggregate in aggregates])
        self._failure_rate = np.array([aggregate.frequency / (1 - aggregate.probability) for aggregate in aggregates])
        self._all_failures = sum(self._failure_rate.tolist())

        self.work_probability = np.array([work.probability for work in graph.works])
        self.work_rate = np.array([work.rate for work in graph.works])

        # Outages that last alike share a number: the aggregates' first, and then the works'.
        repairs = [aggregate.repairs for aggregate in aggregates]
        repairs += [((1.0, work.duration_h),) for work in graph.works]
        number_of = {members: number for number, members in enumerate(dict.fromkeys(repairs))}
        numbers = np.array([number_of[members] for members in repairs], np.intp)
        self.repairs = list(number_of)
        self.repairs_of_aggregate = numbers[: len(aggregates)]
        self.repairs_of_work = numbers[len(aggregates) :]

    def probability(self, states: Places) -> Numbers:
        return np.asarray(self.all_up * self.odds[states].prod(axis=1))

    def leaving(self, states: Places) -> Numbers:
        """The rate at which a state is left: by a repair of what is out, or a failure of what works."""
        return np.asarray(self._all_failures + (self.repair_rate - self._failure_rate)[states].sum(axis=1))

    def during_work(self, states: Places, works: Places) -> tuple[Numbers, Numbers]:
        """The probability and the frequency of each state during its work."""
        examples, kind_of = distinct(self.repairs_of_work[works], *self.repairs_of_aggregate[states].T)
        overlaps = np.zeros((len(examples), 2))
        for row, example in zip(overlaps, examples.tolist(), strict=True):
            out = [self._graph.aggregates[member] for member in states[example]]
            row[:] = self._overlap(out, self._graph.works[works[example]].duration_h)

        independent = self.probability(states) * self.work_probability[works]
        return independent * overlaps[kind_of, 0], independent * overlaps[kind_of, 1]

    def _overlap(self, out: list[Aggregate], work_h: float) -> tuple[float, float]:
        """Work never begins during a repair. Against independent outages: the probability, and the rate of entry."""
        is_exponential = self._graph.project.settings.planned_overlap == "exponential"
        if len(out) == 1:
            within_work = 0.0
            for probability, repair_h in out[0].repairs:
                within_work += probability * overlap.share_within_work(repair_h, work_h, is_exponential)
            share = within_work / sum(probability for probability, _ in out[0].repairs)
            rate = out[0].repair_rate
        else:
            # Both figures are per unit of the outages' probabilities, so each q is 1 and each ω = q/T is 1/T.
            repairs = [
                overlap.Repairs(aggregate.repair_rate, 1.0, HOURS_PER_YEAR / aggregate.repair_rate) for aggregate in out
            ]
            planned = overlap.Works(1.0, work_h)
            share = overlap.share_during_work(repairs, planned, is_exponential)
            rate = overlap.rate_during_work(repairs, planned, is_exponential)
        return 1.0 if math.isnan(share) else share, rate


def by_count_out(aggregates: list[Aggregate], order: int) -> tuple[list[float], float]:
    """The probabilities of exactly 0, 1… ``order`` outages, and that of more.

    The last is summed, and not taken from 1, so that it is right however small it is.
    """
    exactly = [1.0] + [0.0] * order
    beyond = 0.0
    for aggregate in aggregates:
        q = aggregate.probability
        beyond += exactly[-1] * q
        exactly = [same * (1 - q) + fewer * q for same, fewer in zip(exactly, [0.0, *exactly], strict=False)]
    return exactly, beyond

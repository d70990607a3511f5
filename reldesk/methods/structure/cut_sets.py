"""The minimal cut sets of long interruptions, planned outages included, for all targets at once.

A member of a cut set is a repair state, which stands for all the outages that take the same part of the scheme out.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from reldesk.methods import overlap
from reldesk.methods.logic.batches import Table, masks_of
from reldesk.methods.logic.candidates import Candidates
from reldesk.methods.structure.bounds import MOST_LEFT_OUT, Bounds, Exposure
from reldesk.methods.structure.by_target import ByTarget
from reldesk.methods.structure.supply import Structure
from reldesk.methods.trees.builder import Input, Node, any_of, failure_of, finished
from reldesk.methods.trees.decision import Decision
from reldesk.model.problems import ProjectError
from reldesk.model.project import HOURS_PER_YEAR, BasicEvent
from reldesk.progress import Progress
from reldesk.switching.events import Cause, Mode
from reldesk.switching.network import MANUAL
from reldesk.switching.restoration import Restoration
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Targets

_MOST_TRIPLES = 1_000_000
"""About a second's work."""
_MOST_DEEP_CUTS = 100_000
_MOST_DEEP_STATES = 150
"""A decision diagram of more can take minutes, and is built only for a target that has no interruption yet."""

_Found = ByTarget[Table]


class Larger(NamedTuple):
    """The cut sets beyond some order that matter."""

    tables: list[Table]
    """One for each order, and none empty."""
    unexamined_rate: float
    """The most that an order with too many sets to search could add; 0 if there was none."""


class _StateFigures(NamedTuple):
    """Arrays with a figure for each state. A mean duration is 1 h where the state has no such outages."""

    rate: np.ndarray
    forced_share: np.ndarray
    planned_share: np.ndarray
    repair_h: np.ndarray
    work_h: np.ndarray


class CutSets:
    """Each order is searched when it is first asked for. A result is a table of states, with a cut set in each row."""

    def __init__(self, structure: Structure, tick: Progress) -> None:
        self._structure = structure
        self._events = structure.events
        self._tick = tick
        self._targets = Targets(structure.network)
        self._place = {label: place for place, label in enumerate(self._targets.ids)}
        self._restoration = Restoration(self._events)
        self._bounds = Bounds(self._events)
        self._decisions: dict[str, Decision] = {}
        self._during: dict[int, _Found] = {}

        self.causes: dict[int, list[Cause]] = defaultdict(list)
        """The repairs and planned outages of each state."""
        for cause in self._events.causes:
            if cause.mode in (Mode.REPAIR, Mode.PLANNED):
                self.causes[self._events.without_switching(cause.state)].append(cause)
        self._states = list(self.causes)

    def singles(self, target: str) -> Table:
        return self._of(target, self._singles, 1)

    def pairs(self, target: str) -> Table:
        return self._of(target, self._pairs, 2)

    def triples(self, target: str) -> Table | None:
        """None in a scheme that has too many to search."""
        return None if self._triples is None else self._of(target, self._triples, 3)

    def pairs_during(self, target: str, state: int) -> Table:
        """The pairs that become cut sets only while this state lasts."""
        if state not in self._during:
            self._during[state] = self._minimal(self._wide.triples_with(state, self._tick))
        return self._of(target, self._during[state], 3)[:, 1:]

    def lower_rate(self, singles: Table, pairs: Table) -> float:
        """The interruptions a year of the cut sets of one and of two."""
        figures = self._state_figures
        rate = figures.rate
        share = figures.forced_share + figures.planned_share
        first, second = pairs.T
        pair_rates = overlap.parallel_rate(rate[first], share[first], rate[second], share[second])
        return float(rate[singles].sum() + pair_rates.sum())

    def rate_of(self, cuts: Table) -> float:
        """Their interruptions a year, by each state's mean durations: enough to tell whether they matter."""
        rate, forced, planned, repair_h, work_h = (column[cuts.T] for column in self._state_figures)
        members = set(range(cuts.shape[1]))
        repairs = [overlap.Repairs(rate[member], forced[member], repair_h[member]) for member in members]
        frequency = np.zeros(len(cuts))
        frequency += overlap.rate_of_repairs(repairs)

        # One member is in planned work, the others fail during it, and the last to fail begins the interruption.
        for last in members:
            for maintained in members - {last}:
                in_work = rate[last] * planned[maintained]
                for other in members - {last, maintained}:
                    within = overlap.share_within_work(repair_h[other], work_h[maintained], is_exponential=False)
                    in_work = in_work * forced[other] * within
                frequency += in_work
        return float(frequency.sum())

    def weighty_beyond(self, target: str, order: int, known_rate: float) -> Larger:
        """The cut sets of each further order that adds over ``MOST_LEFT_OUT`` to the frequency known so far."""
        exposure = self._bounds.exposures.get(target, Exposure())
        weighty: list[Table] = []
        for size in range(order + 1, len(self._states) + 1):
            if not exposure.most_rate(size) > self._bounds.tolerance * known_rate:
                break
            cuts = self.triples(target) if size == 3 else None
            if cuts is None and (known_rate == 0 or len(self._states) <= _MOST_DEEP_STATES):
                # Without the library of decision diagrams the bound is all that can be said.
                with suppress(ProjectError):
                    cuts = self._from_decision(target, size)
            if cuts is None:
                return Larger(weighty, exposure.most_rate(size))

            rate = self.rate_of(cuts)
            if len(cuts) and (rate > MOST_LEFT_OUT * (known_rate + rate) or math.isnan(rate)):
                weighty.append(cuts)
                known_rate += rate
            if size > 3 and self._is_exhausted(target, size):
                break
        return Larger(weighty, 0.0)

    def _decision(self, target: str) -> Decision:
        """The decision diagram of the target's block diagram, whose events are the leaves of the structure."""
        if target not in self._decisions:
            structure = self._structure
            criterion = structure.criterion(target)
            idle = frozenset(leaf for leaf, aggregate in enumerate(structure.aggregates) if not aggregate.causes)
            losses: list[Input] = []
            for load in criterion.loads:
                diagram = structure.diagram(load, idle, None, self._tick)
                loss = failure_of(diagram, lambda leaf: BasicEvent(str(leaf)), self._tick)
                losses.append(any_of([loss]))
            tree = finished(target, Node(criterion.lost, losses), ())
            self._decisions[target] = Decision(tree, self._tick)
        return self._decisions[target]

    def _is_exhausted(self, target: str, size: int) -> bool:
        cuts = self._decision(target).cuts
        return sum(1 for _ in islice(cuts.sets(size), _MOST_DEEP_CUTS)) == cuts.count

    def _from_decision(self, target: str, size: int) -> Table | None:
        """The cut sets of this size, or None if they are too many."""
        decision = self._decision(target)
        cuts = list(islice(decision.cuts.sets(size), _MOST_DEEP_CUTS + 1))
        if len(cuts) > _MOST_DEEP_CUTS:
            return None
        aggregates = self._structure.aggregates
        states = [self._events.without_switching(aggregates[int(leaf)].state) for leaf in decision.events]
        found = {tuple(sorted(states[event] for event in cut)) for cut in cuts if len(cut) == size}
        return np.array(sorted(found), np.intp).reshape(-1, size)

    @cached_property
    def _state_figures(self) -> _StateFigures:
        rate, forced_h, work_rate, planned_h = np.zeros((4, len(self._events.states)))
        for state, causes in self.causes.items():
            for cause in causes:
                if cause.mode == Mode.REPAIR:
                    rate[state] += cause.rate
                    forced_h[state] += cause.hours
                else:
                    work_rate[state] += cause.rate
                    planned_h[state] += cause.hours

        repair_h = np.divide(forced_h, rate, out=np.ones_like(rate), where=forced_h > 0)
        work_h = np.divide(planned_h, work_rate, out=np.ones_like(rate), where=planned_h > 0)
        return _StateFigures(rate, forced_h / HOURS_PER_YEAR, planned_h / HOURS_PER_YEAR, repair_h, work_h)

    @cached_property
    def _narrow(self) -> Candidates:
        return Candidates(self._events, self._restoration, self._states, 2, self._tick)

    @cached_property
    def _wide(self) -> Candidates:
        return Candidates(self._events, self._restoration, self._states, 3, self._tick)

    @cached_property
    def _singles(self) -> _Found:
        return self._minimal(self._narrow.singles(self._tick))

    @cached_property
    def _pairs(self) -> _Found:
        return self._minimal(self._narrow.pairs(self._tick))

    @cached_property
    def _triples(self) -> _Found | None:
        if self._wide.has_more_triples_than(_MOST_TRIPLES):
            return None
        return self._minimal(self._wide.triples(self._tick))

    def _minimal(self, tables: Iterable[Table]) -> _Found:
        """Each table, with the targets that its rows interrupt and no part of them does."""
        found = []
        for table in tables:
            columns = [masks_of(column) for column in table.T]
            lost = self._targets.lost(Scenarios(self._events, len(table), columns).de_energised(MANUAL))
            for fewer in combinations(columns, len(columns) - 1):
                if fewer and any(lost.masks):
                    self._tick(0)
                    lost = lost.without(
                        self._targets.lost(Scenarios(self._events, len(table), fewer).de_energised(MANUAL))
                    )
            if any(lost.masks):
                found.append((table, lost))
        return ByTarget(found)

    def _of(self, target: str, found: _Found, order: int) -> Table:
        parts = [table.take(rows, axis=0) for table, rows in found.of(self._place[target])]
        return np.concatenate([np.empty((0, order), np.intp), *parts])

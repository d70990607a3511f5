"""The minimal cut sets of long interruptions, planned outages included, for all targets at once.

A member of a cut set is a repair state, which stands for all the outages that take the same part of the scheme out.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from itertools import combinations, islice

import numpy as np

from reldesk.i18n import Phrase
from reldesk.methods.logic.batches import Table, bits, masks_of
from reldesk.methods.logic.candidates import Candidates
from reldesk.methods.structure.supply import Structure
from reldesk.methods.trees.builder import Node, any_of, failure_of, finished
from reldesk.methods.trees.decision import Decision
from reldesk.model.problems import refusal
from reldesk.model.project import HOURS_PER_YEAR, BasicEvent
from reldesk.progress import Progress
from reldesk.switching.events import Cause, Mode
from reldesk.switching.network import MANUAL
from reldesk.switching.restoration import Restoration
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets

_MOST_TRIPLES = 1_000_000
"""About a second's work."""
_MOST_DEEP_CUTS = 100_000

_Found = list[tuple[Table, Lost]]


class CutSets:
    """Each order is searched when it is first asked for. A result is a table of states, with a cut set in each row."""

    def __init__(self, structure: Structure, tick: Progress) -> None:
        self._structure = structure
        self._events = structure.events
        self._tick = tick
        self._targets = Targets(structure.network)
        self._place = {label: place for place, label in enumerate(self._targets.ids)}
        self._restoration = Restoration(self._events)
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
        rate, forced, planned, _, _ = self._state_figures
        share = forced + planned
        first, second = pairs.T
        return float(rate[singles].sum() + (rate[first] * share[second] + rate[second] * share[first]).sum())

    def triples_rate(self, triples: Table) -> float:
        """Their interruptions a year, by each state's mean durations: enough to tell whether they matter."""
        rate, forced, planned, repair_h, work_h = (column[triples.T] for column in self._state_figures)
        frequency = np.zeros(len(triples))
        for first, second, third in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
            frequency += rate[first] * forced[second] * forced[third]

            # The first is in planned work, and the other two fail in either order.
            exposed_h = sum(repair_h[one] * work_h[first] / (repair_h[one] + work_h[first]) for one in (second, third))
            frequency += planned[first] * rate[second] * rate[third] * exposed_h / HOURS_PER_YEAR
        return float(frequency.sum())

    def deepest(self, target: str) -> list[tuple[int, ...]]:
        """The least cut sets that hold a repair, however large, from the target's decision diagram."""
        structure = self._structure
        criterion = structure.criterion(target)
        idle = frozenset(leaf for leaf, aggregate in enumerate(structure.aggregates) if not aggregate.causes)
        dark_loads = []
        for load in criterion.loads:
            diagram = structure.diagram(load, idle, None, self._tick)
            dark_loads.append(any_of([failure_of(diagram, lambda leaf: BasicEvent(str(leaf)), self._tick)]))
        decision = Decision(finished(target, Node(criterion.lost, list(dark_loads)), ()), self._tick)
        states = [self._events.without_switching(structure.aggregates[int(leaf)].state) for leaf in decision.events]

        for order in range(3, len(states) + 1):
            cuts = list(islice(decision.cuts.sets(order), _MOST_DEEP_CUTS + 1))
            if len(cuts) > _MOST_DEEP_CUTS:
                message = Phrase("the scheme is too large for the analytical method; use the logic method")
                raise refusal("limit", message, target)
            found = {tuple(sorted({states[event] for event in cut})) for cut in cuts}
            possible = sorted(filter(self.can_overlap, found))
            if possible or len(cuts) == decision.cuts.count:
                return possible
        return []

    def can_overlap(self, cut: Iterable[int]) -> bool:
        """Two planned outages never coincide, so all its states but one must have repairs."""
        return sum(state not in self._repaired for state in cut) <= 1

    def has_repairs(self, state: int) -> bool:
        return state in self._repaired

    @cached_property
    def _repaired(self) -> set[int]:
        return {state for state, causes in self.causes.items() if any(one.mode == Mode.REPAIR for one in causes)}

    @cached_property
    def _state_figures(self) -> list[np.ndarray]:
        """By state: ω, q of repairs, q of planned work, and the mean durations of both (1 h if it has none)."""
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
        return [rate, forced_h / HOURS_PER_YEAR, planned_h / HOURS_PER_YEAR, repair_h, work_h]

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
        if self._narrow.triple_count() > _MOST_TRIPLES or self._wide.triple_count() > _MOST_TRIPLES:
            return None
        return self._minimal(self._wide.triples(self._tick))

    def _minimal(self, tables: Iterable[Table]) -> _Found:
        """Each table, with the targets that its rows interrupt and no part of them does."""
        found = []
        for table in tables:
            columns = [masks_of(column) for column in table.T]
            lost = self._targets.lost(Scenarios(self._events, len(table), columns).darkness(MANUAL))
            for fewer in combinations(columns, len(columns) - 1):
                if fewer and any(lost.masks):
                    self._tick(0)
                    lost = lost.without(self._targets.lost(Scenarios(self._events, len(table), fewer).darkness(MANUAL)))
            if any(lost.masks):
                found.append((table, lost))
        return found

    def _of(self, target: str, found: _Found, order: int) -> Table:
        rows = [np.empty((0, order), np.intp)]
        for table, lost in found:
            if mask := lost.at(self._place[target]):
                rows.append(table[np.flatnonzero(bits(mask, len(table)))])
        return np.concatenate(rows)

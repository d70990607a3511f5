"""The most that cut sets of some order can add to a target's long interruptions, found without a search.

A load's cut set of several outages lies in the loops on its path from the sources. The bound takes every combination
of the outages there for a cut set, so it is close for a few lines in parallel, and far too high for a large network.
In a plant, the outages within one shop are in no cut set of another (see ``logic.branches``), and are left out.
"""

import math
from collections import Counter, defaultdict
from functools import cached_property
from typing import NamedTuple

from reldesk.methods.logic.branches import TRUNK, Branches
from reldesk.model.project import HOURS_PER_YEAR, Criterion
from reldesk.switching.events import Events, Mode
from reldesk.switching.network import ROOT, Edge

MOST_LEFT_OUT = 0.05
"""The share of the frequency that the cut sets of a further order may have, and still be left out."""
_FEW_STATES = 40
# Looking a member up in its enumeration is slow.
_PLANNED = Mode.PLANNED
_OUT_OF_SERVICE = (Mode.REPAIR, Mode.PLANNED)


class Exposure(NamedTuple):
    """Sums over the outages that can take part. A rate that is not known counts as once a year."""

    rate: float = 0.0
    forced_share: float = 0.0
    planned_share: float = 0.0

    def plus(self, other: "Exposure") -> "Exposure":
        return Exposure(
            self.rate + other.rate, self.forced_share + other.forced_share, self.planned_share + other.planned_share
        )

    def most_rate(self, order: int) -> float:
        """One fails last, with the others under repair, or with one of them in planned work. The order is 2 or more."""
        in_repair = self.forced_share ** (order - 1) / math.factorial(order - 1)
        in_work = self.planned_share * self.forced_share ** (order - 2) / math.factorial(order - 2)
        return self.rate * (in_repair + in_work)


class Bounds:
    """The exposure of each target, and how large a bound must be to call for a search."""

    def __init__(self, events: Events, branches: Branches | None = None) -> None:
        self._events = events
        self._network = events.network
        self._branches = branches

    @cached_property
    def exposures(self) -> dict[str, Exposure]:
        """By target; one that has no cut set of several outages may be missing."""
        network = self._network
        if not network.chords and not network.project.criteria:
            return {}
        on_path = self._on_paths()
        found = {network.elements[load].id: on_path[vertex] for load, vertex in network.load_vertex.items()}
        return found | {criterion.id: self._of_criterion(criterion) for criterion in network.project.criteria}

    @cached_property
    def tolerance(self) -> float:
        """The share of the known frequency that a bound must exceed.

        Where it takes in few states, it is close and the search costs little. With many it is far above the truth.
        """
        states = self._events.states
        taken_out = {(states[place].zones, states[place].removed): branch for place, branch in self._located.items()}
        counts = Counter(taken_out.values())
        taken_in = counts.pop(TRUNK, 0) + max(counts.values(), default=0)
        return MOST_LEFT_OUT if taken_in <= _FEW_STATES else 1.0

    def _on_paths(self) -> list[Exposure]:
        """By vertex. A path runs through each of its groups of loops in one piece, and enters a branch only once."""
        network = self._network
        group_of = network.loop_group_of
        branch_of = self._branch_of
        loops = {group_of[max(chord.tail, chord.head)] for chord in network.chords}

        on_path = [Exposure()] * len(group_of)
        for vertex in range(1, len(group_of)):
            above = network.parent[vertex]
            on_path[vertex] = on_path[above]
            group = group_of[vertex]
            if group not in loops:
                continue
            enters_group = above == ROOT or group != group_of[above]
            if enters_group:
                on_path[vertex] = on_path[vertex].plus(self._by_group[group, TRUNK])
            if branch_of[vertex] != TRUNK and (enters_group or branch_of[above] == TRUNK):
                on_path[vertex] = on_path[vertex].plus(self._by_group[group, branch_of[vertex]])
        return on_path

    def _of_criterion(self, criterion: Criterion) -> Exposure:
        """Its cut set can also take one outage from the path of each load."""
        network = self._network
        passed = {ROOT}
        for load in criterion.loads:
            vertex = network.load_vertex[network.index_of[load]]
            while vertex not in passed:
                passed.add(vertex)
                vertex = network.parent[vertex]

        exposure = Exposure()
        branches = {self._branch_of[vertex] for vertex in passed}
        for group in {network.loop_group_of[vertex] for vertex in passed - {ROOT}}:
            for branch in branches:
                exposure = exposure.plus(self._by_group[group, branch])
        return exposure

    @cached_property
    def _branch_of(self) -> list[int]:
        """By vertex."""
        branches = Branches(self._network) if self._branches is None else self._branches
        return branches.of_vertex if branches else [TRUNK] * len(self._network.parent)

    @cached_property
    def _by_state(self) -> dict[int, Exposure]:
        rates: dict[int, float] = defaultdict(float)
        forced_shares: dict[int, float] = defaultdict(float)
        planned_shares: dict[int, float] = defaultdict(float)
        outages = [cause for cause in self._events.causes if cause.mode in _OUT_OF_SERVICE]
        for cause in outages:
            if cause.mode is _PLANNED:
                planned_shares[cause.state] += cause.hours / HOURS_PER_YEAR
            else:
                rates[cause.state] += 1.0 if math.isnan(cause.rate) else cause.rate
                forced_shares[cause.state] += cause.hours / HOURS_PER_YEAR

        states = dict.fromkeys([cause.state for cause in outages])
        return {state: Exposure(rates[state], forced_shares[state], planned_shares[state]) for state in states}

    def _removed_edges(self, state: int) -> list[Edge]:
        edges_of = self._network.edges_of
        return [edge for element in self._events.states[state].removed for edge in edges_of.get(element, ())]

    @cached_property
    def _located(self) -> dict[int, int]:
        """The branch of each state. One that does not keep within one branch is the trunk's."""
        branch_of = self._branch_of
        if set(branch_of) == {TRUNK}:
            return dict.fromkeys(self._by_state, TRUNK)

        located = {}
        for state in self._by_state:
            touched = {branch_of[vertex] for vertex in self._events.isolated(state)}
            touched |= {max(branch_of[edge.tail], branch_of[edge.head]) for edge in self._removed_edges(state)}
            located[state] = touched.pop() if len(touched) == 1 else TRUNK
        return located

    @cached_property
    def _by_group(self) -> dict[tuple[int, int], Exposure]:
        """For each group of loops and each branch, the sums over the outages that take some part of the group out."""
        group_of = self._network.loop_group_of
        taking_part: dict[tuple[int, int], list[Exposure]] = defaultdict(list)
        for state, exposure in self._by_state.items():
            groups = {group_of[vertex] for vertex in self._events.isolated(state)}
            for edge in self._removed_edges(state):
                groups.add(group_of[max(edge.tail, edge.head)])
            for group in groups:
                taking_part[group, self._located[state]].append(exposure)
        return defaultdict(Exposure, {key: _total(exposures) for key, exposures in taking_part.items()})


def _total(exposures: list[Exposure]) -> Exposure:
    rates, forced_shares, planned_shares = zip(*exposures, strict=True)
    return Exposure(sum(rates), sum(forced_shares), sum(planned_shares))

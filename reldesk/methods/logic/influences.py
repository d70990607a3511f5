"""What each branch of a plant does to the others: the short circuits and the repairs that it puts on the hubs.

A branch that does anything else to them, or whose escapes (see ``escapes``) depend on what is out elsewhere, cannot be
summed up in this way. Such branches and the trunk make the *core*, which is a part of every equivalent scheme.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from reldesk.methods.logic.branches import TRUNK, Branches
from reldesk.methods.logic.escapes import Escape, Escapes
from reldesk.progress import Progress
from reldesk.switching.events import NOTHING, Cause, Events, Mode
from reldesk.switching.partition import Partition
from reldesk.switching.restoration import Restoration

Spot = tuple[int, int]
"""A hub, and the number of devices that must stick for a fault to reach it."""


class Effect(NamedTuple):
    """All that the rest of the plant can tell of an outage in a branch, but for how often it comes."""

    spots: tuple[Spot, ...]
    """Of its short circuits. A repair has none."""
    repair: int
    """The state that it is, or that follows it. ``NOTHING`` stands for any that keeps within the branch."""
    mode: Mode
    duration_h: float
    longest_h: float
    """That anybody waits for switching."""


class Influence(NamedTuple):
    """One way in which a cause in a branch has an effect outside it."""

    cause: Cause
    devices: tuple[int, ...]
    """Those that stick, in the order of the effect's spots."""
    chance: float

    @property
    def rate(self) -> float:
        return self.cause.rate * self.chance


class Influences:
    """Parts a plant into its core and the branches that an equivalent feeder can stand for."""

    def __init__(self, events: Events, branches: Branches, tick: Progress) -> None:
        self.events = events
        self.branches = branches
        self.branch_of = _branch_of_elements(events, branches)
        self._escapes = Escapes(events.network, branches.hubs, self.branch_of)
        self.core = {TRUNK} | self._escapes.irregular

        self._causes: dict[int, list[Cause]] = defaultdict(list)
        for cause in events.causes:
            self._causes[cause.outage].append(cause)

        self.wide_repairs: dict[int, int] = {}
        """By outage, the states of the repairs that do not keep within one branch."""
        self.restoration = Restoration(events)
        self.of_branch: dict[int, dict[Effect, list[Influence]]] = defaultdict(lambda: defaultdict(list))
        for outage in self._causes:
            self._add_outage(outage)
        for repair in set(self.wide_repairs.values()):
            tick(0)
            self.core.update(self._hindered_by(repair))

    def _add_outage(self, outage: int) -> None:
        events = self.events
        owners = {self.branch_of[member] for member in events.outages[outage].elements}
        causes = self._causes[outage]
        repair = next((cause.state for cause in causes if cause.mode in (Mode.REPAIR, Mode.PLANNED)), NOTHING)
        state = events.states[repair]
        switched = {self.branch_of[switch] for switch in state.to_close + state.to_open}
        isolates_hub = not self.branches.hubs.isdisjoint(events.isolated(repair))

        is_shared = len(owners) > 1 or not (isolates_hub or switched <= owners)
        if repair != NOTHING and (is_shared or isolates_hub or TRUNK in owners):
            self.wide_repairs[outage] = repair
        if is_shared or TRUNK in owners:
            self.core |= owners
            return

        (branch,) = owners
        escapes = [self._escapes.of(events.states[cause.state]) for cause in causes]
        if not (all(map(self._is_regular, causes, escapes)) and self._are_independent(set().union(*escapes))):
            self.core.add(branch)
            return
        for cause, of_cause in zip(causes, escapes, strict=True):
            for effect, influence in self._influences(cause, of_cause, repair if isolates_hub else NOTHING):
                self.of_branch[branch][effect].append(influence)

    def _is_regular(self, cause: Cause, escapes: list[Escape]) -> bool:
        """An unknown figure would make those of a whole equivalent feeder unknown."""
        if not math.isfinite(cause.rate + cause.duration_h + cause.hours):
            return False

        # An open breaker that has no protection bars a way on which no device need stick.
        elements = self.events.network.elements
        opened = self.events.states[cause.state].opened
        return not escapes or all(elements[index].is_protective for index in opened)

    def _are_independent(self, escapes: set[Escape]) -> bool:
        """Whether one outage's escapes to different hubs can each be counted by itself."""
        if len({escape.hub for escape in escapes}) < 2:
            return True
        for one, other in combinations(escapes, 2):
            if one.hub != other.hub and (one.stuck <= other.stuck or other.stuck <= one.stuck):
                return False
        return sum(map(self._chance, escapes)) < 1

    def _influences(self, cause: Cause, escapes: list[Escape], repair: int) -> Iterator[tuple[Effect, Influence]]:
        """A device's chance of sticking multiplies the rate of the fault behind it: Savina (4.79)."""
        if cause.mode in (Mode.REPAIR, Mode.PLANNED):
            if repair != NOTHING:
                yield Effect((), repair, cause.mode, cause.duration_h, math.inf), Influence(cause, (), 1.0)
            return

        def effect(*taken: Escape) -> Effect:
            spots = tuple([(escape.hub, len(escape.stuck)) for escape in taken])
            if cause.mode == Mode.TRANSIENT:
                return Effect(spots, NOTHING, Mode.TRANSIENT, cause.duration_h, math.inf)
            return Effect(spots, repair, Mode.SHORT_CIRCUIT, cause.duration_h, self.events.longest_h(cause))

        # A fault in two places, as in a trench, may get to two hubs at once, past one device on the way to each.
        chances = {escape: self._chance(escape) for escape in escapes}
        past_one = sorted((escape for escape in escapes if len(escape.stuck) == 1), key=lambda escape: escape.hub)
        for one, other in combinations(past_one, 2):
            if one.hub != other.hub:
                of_both = self._chance(one) * self._chance(other)
                yield effect(one, other), Influence(cause, (*one.stuck, *other.stuck), of_both)

                # Such faults also have each device stuck alone, so they are not counted again.
                chances[one] -= of_both
                chances[other] -= of_both

        for escape, chance in chances.items():
            yield effect(escape), Influence(cause, tuple(escape.stuck), chance)

    def _chance(self, escape: Escape) -> float:
        edges_of = self.events.network.edges_of
        return math.prod([edges_of[device][0].stuck_probability for device in escape.stuck], start=1.0)

    def _hindered_by(self, repair: int) -> Iterator[int]:
        """The branches in which a wide repair bars a fault's way to a hub that is in service."""
        events = self.events
        isolated = set(events.isolated(repair))
        out = set(events.states[repair].removed)
        for choice in self.restoration.choices(repair):
            out.update(events.states[choice].opened)

        network = events.network
        touched = isolated | {network.vertex_of[node] for index in out for node in network.elements[index].nodes}
        for vertex in touched - self.branches.hubs:
            if self._escapes.hubs_near(vertex) - isolated:
                yield self.branch_of[network.links[vertex][0].element]


def _branch_of_elements(events: Events, branches: Branches) -> list[int]:
    """Branches that share a common cause or a maintenance group are taken as one."""
    network = events.network
    branch_of = []
    for element in network.elements:
        branch_of.append(max([branches.of_vertex[network.vertex_of[node]] for node in element.nodes]))

    together = Partition(len(network.parent))
    for outage in events.outages:
        owners = [branch_of[member] for member in outage.elements if branch_of[member] != TRUNK]
        for branch in owners[1:]:
            together.join(owners[0], branch)
    return [TRUNK if branch == TRUNK else together.find(branch) for branch in branch_of]

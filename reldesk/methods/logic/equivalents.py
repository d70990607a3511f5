"""A plant as several small *equivalent schemes*, each of which gives the exact figures of a few of its branches.

One has the core of the plant and a few branches as they are. All the other branches are replaced by an *equivalent
feeder* on each hub, with two breakers in a row that are sure to stick::

    hub ──┬── Q ──┬── Q ──┐
          0       1       2       the faults that reach the hub past so many stuck devices

The overlap formulas are linear in each outage's rate. So outages that have the same effect and duration are one outage
of the feeder, with ω = Σ ωᵢ·aᵢ, where aᵢ is the chance that the devices on the way stick.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.methods.logic.branches import Branches
from reldesk.methods.logic.escapes import MOST_STUCK
from reldesk.methods.logic.influences import Effect, Influence, Influences, Spot
from reldesk.methods.logic.ties import Choices
from reldesk.model.project import Element, Project, Switching
from reldesk.progress import Progress
from reldesk.switching.events import NO_ELEMENT, NOTHING, Cause, Events, Mode, State
from reldesk.switching.network import Network

_STATES_OF_OWN_BRANCHES = 190
"""In one equivalent scheme. Fewer would repeat the core too often, and more would make its table of pairs too large."""
_MOST_STATES_OF_CORE = 300
"""Searching a larger core again for each scheme would cost more than searching the plant whole."""
_LEAST_STATES = 400
"""A smaller plant is as quickly searched whole."""


class Summed(NamedTuple):
    """An outage of the equivalent feeders."""

    influences: list[Influence]
    """The real outages that it stands for."""
    rate: float
    longest_h: float
    breakers: list[int]
    """Those of the feeders between its faults and the hubs."""


class Equivalent(Events):
    """The outages of one equivalent scheme."""

    def __init__(self, plant: Influences, own: set[int]) -> None:
        """The branches ``own`` are kept as they are."""
        self._plant = plant
        whole = plant.events.network
        kept = plant.core | own
        self.whole_index = [index for index, branch in enumerate(plant.branch_of) if branch in kept]
        """For each element but those of the equivalent feeders, its place in the plant."""
        self._own_index = {index: place for place, index in enumerate(self.whole_index)}

        self._node_of = {vertex: node for node, vertex in whole.vertex_of.items() if vertex in plant.branches.hubs}
        scheme = _cut_down(whole, self.whole_index)
        super().__init__(Network(replace(scheme, elements=scheme.elements + self._feeders())))
        self.has_switching = plant.events.has_switching
        self.has_automation = plant.events.has_automation

        self.prescribed: dict[int, Choices] = {}
        """By repair. The staff close as few ties as they can, so their choice depends on the branches left out."""
        self.is_sampled = plant.restoration.sampled
        self.is_exact = True
        self._prescribe_ties()

        self.summed: dict[int, Summed] = {}
        """By outage."""
        self._outside_repairs: dict[tuple[State, Choices], int] = {}
        self._add_other_branches(kept)

    def longest_h(self, cause: Cause) -> float:
        if cause.outage in self.summed:
            return self.summed[cause.outage].longest_h
        return super().longest_h(cause)

    def _feeders(self) -> tuple[Element, ...]:
        """They take as long to isolate as any element, so that no tie seems too slow to matter."""
        whole = self._plant.events
        slowest_h = max(map(whole.switching_h, whole.network.elements))
        breakers = []
        for hub in sorted(self._node_of):
            for depth in range(MOST_STUCK):
                nodes = (self._node_at((hub, depth)), self._node_at((hub, depth + 1)))
                breakers.append(Element(nodes[1], "breaker", nodes, stuck_probability=1.0, switching_h=slowest_h))
        return tuple(breakers)

    def _node_at(self, spot: Spot) -> str:
        """No name of the user's has this sign."""
        hub, depth = spot
        return self._node_of[hub] + "\0" * depth

    def _breakers_before(self, spots: tuple[Spot, ...]) -> list[int]:
        """A breaker is named as the node behind it."""
        passed = [(hub, step) for hub, depth in spots for step in range(1, depth + 1)]
        return [self.network.index_of[self._node_at(spot)] for spot in passed]

    def _prescribe_ties(self) -> None:
        whole = self._plant.events
        outages = ((whole.outages[outage], repair) for outage, repair in self._plant.wide_repairs.items())
        in_whole = {(outage.id, outage.is_group): repair for outage, repair in outages}
        for cause in self.causes:
            outage = self.outages[cause.outage]
            if cause.mode in (Mode.REPAIR, Mode.PLANNED) and (outage.id, outage.is_group) in in_whole:
                choices = self._choices(in_whole[outage.id, outage.is_group])
                # Two repairs may differ only in the switching that they list for the branches left out.
                if self.prescribed.setdefault(cause.state, choices) != choices:
                    self.is_exact = False

    def _choices(self, repair: int) -> Choices:
        """Those of a repair of the whole plant, as they look here. One that is likelier than others comes oftener."""
        whole = self._plant.events
        counts: Counter[tuple[tuple[int, ...], tuple[int, ...]]] = Counter()
        for choice in self._plant.restoration.choices(repair):
            counts[self._kept(whole.states[choice].closed), self._kept(whole.states[choice].opened)] += 1

        divisor = math.gcd(*counts.values())
        choices = []
        for (closed, opened), count in sorted(counts.items()):
            choices += [self.place(State(closed=closed, opened=opened))] * (count // divisor)
        return tuple(choices)

    def _kept(self, elements: Iterable[int]) -> tuple[int, ...]:
        return tuple([self._own_index[index] for index in elements if index in self._own_index])

    def _add_other_branches(self, kept: set[int]) -> None:
        repair_here = cache(self._outside_repair)
        alike: dict[Effect, list[Influence]] = defaultdict(list)
        for branch, effects in self._plant.of_branch.items():
            if branch not in kept:
                for effect, influences in effects.items():
                    if effect.repair != NOTHING:
                        effect = effect._replace(repair=repair_here(effect.repair))
                    alike[effect] += influences

        # In a fixed order, so that a change in one of those branches seldom calls for a new search.
        for effect in sorted(alike):
            influences = alike[effect]
            rate = math.fsum([influence.rate for influence in influences])
            hours = math.fsum([influence.cause.hours * influence.chance for influence in influences])
            outage = self._add_outage("", ())
            self.summed[outage] = Summed(influences, rate, effect.longest_h, self._breakers_before(effect.spots))
            self.causes.append(Cause(self._state_of(effect), outage, effect.mode, rate, effect.duration_h, hours))

    def _outside_repair(self, repair: int) -> int:
        """The state for a repair in another branch that isolates a hub, as that of a busbar disconnector does."""
        whole = self._plant.events
        hubs = self._node_of.keys() & whole.isolated(repair)
        zones = {self.network.repair_zone_of[self.network.vertex_of[self._node_of[hub]]] for hub in hubs}
        listed = whole.states[repair]
        state = State(
            zones=tuple(sorted(zones)), to_close=self._kept(listed.to_close), to_open=self._kept(listed.to_open)
        )
        choices = self._choices(repair)

        # Its ties may stand otherwise than for a like repair of the core, so it is a state of its own.
        if (state, choices) not in self._outside_repairs:
            self._outside_repairs[state, choices] = len(self.states)
            self.prescribed[len(self.states)] = choices
            self.states.append(state)
        return self._outside_repairs[state, choices]

    def _state_of(self, effect: Effect) -> int:
        if not effect.spots:
            return effect.repair
        faults = sorted((self.network.vertex_of[self._node_at(spot)], NO_ELEMENT) for spot in effect.spots)
        repair = effect.repair
        if repair == NOTHING:
            # It takes nothing out here, like that after a transient fault.
            repair = self.place(State(is_transient=True))
        return self.place(State(tuple(faults), repair=repair, is_transient=effect.mode == Mode.TRANSIENT))


def equivalents_of(events: Events, tick: Progress, branches: Branches | None = None) -> list[Equivalent]:
    """Together they have every target. There are none where the whole scheme is to be searched."""
    if len(events.states) < _LEAST_STATES:
        return []
    if branches is None:
        branches = Branches(events.network)
    if not branches:
        return []

    plant = Influences(events, branches, tick)
    in_core = [plant.branch_of[outage.elements[0]] in plant.core for outage in events.outages]
    if len({cause.state for cause in events.causes if in_core[cause.outage]}) > _MOST_STATES_OF_CORE:
        return []

    equivalents = []
    for own in _lots(plant):
        tick(0)
        equivalents.append(Equivalent(plant, own))
    return equivalents if len(equivalents) > 1 and all(equivalent.is_exact for equivalent in equivalents) else []


def _lots(plant: Influences) -> list[set[int]]:
    """The branches of each equivalent scheme. One goes by its first load, so a change leaves the other lots alone."""
    loads = sorted(plant.events.network.loads)
    states_per_load = len({cause.state for cause in plant.events.causes}) / len(loads)
    loads_in_lot = max(1, round(_STATES_OF_OWN_BRANCHES / states_per_load))

    lot_of: dict[int, int] = {}
    for place, load in enumerate(loads):
        lot_of.setdefault(plant.branch_of[load], place // loads_in_lot)

    lots: dict[int, set[int]] = defaultdict(set)
    for branch, lot in lot_of.items():
        if branch not in plant.core:
            lots[lot].add(branch)
    return list(lots.values())


def _cut_down(network: Network, kept: list[int]) -> Project:
    """The scheme of these elements, in this order, with every mention of the others struck out."""
    project = network.project
    labels = {network.elements[index].id for index in kept}

    def among_kept(named: tuple[str, ...]) -> tuple[str, ...]:
        return tuple([label for label in named if label in labels])

    def with_kept_switches(element: Element) -> Element:
        if not element.while_out:
            return element
        listed = Switching(close=among_kept(element.while_out.close), open=among_kept(element.while_out.open))
        return replace(element, while_out=listed)

    return Project(
        settings=project.settings,
        elements=tuple(with_kept_switches(network.elements[index]) for index in kept),
        common_causes=tuple(cause for cause in project.common_causes if labels.issuperset(cause.elements)),
        criteria=tuple(criterion for criterion in project.criteria if labels.issuperset(criterion.loads)),
    )

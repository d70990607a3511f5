"""What the loads lack in each of many states, by the rules of the maximum flow, for all the states at once.

The arrays here have a row for each arc or load, and a column for each state.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from reldesk.methods.logic.batches import bit_matrix
from reldesk.methods.states.cuts import Bottlenecks
from reldesk.methods.states.flow import SLACK
from reldesk.methods.states.graph import SUPPLY, Arc
from reldesk.methods.states.neighbourhoods import merged, walk
from reldesk.methods.states.outcomes import Demand, Flags, Numbers, Outcome
from reldesk.switching.masks import Arcs, every_scenario, spread

_FEW_LEVELS = 10


class Shedding:
    """Finds the loads that have no path, and shares each bottleneck's shortage among those behind it."""

    def __init__(self, arcs: Sequence[Arc], vertex_count: int, demand: Demand) -> None:
        self._arcs = arcs
        self._vertex_count = vertex_count
        self._demand = demand
        self._tiny = SLACK * (demand.whole_mw or 1.0)

        self._bottlenecks = None
        self._peak_mw = float(demand.power_mw[-1].sum())
        if _can_be_overloaded(arcs, demand.power_mw[-1].tolist()):
            self._bottlenecks = Bottlenecks(arcs, vertex_count, demand.load_count, self._peak_mw)

    @property
    def has_bottlenecks(self) -> bool:
        return self._bottlenecks is not None

    @cached_property
    def links(self) -> set[int]:
        """The places of the arcs that can carry whatever is needed, both ways."""
        least_mw = max(self._tiny, self._peak_mw) if self._bottlenecks else self._tiny
        return {place for place, arc in enumerate(self._arcs) if not arc.one_way and arc.capacity_mw > least_mw}

    def pays_for(self, count: int) -> bool:
        """Not in a wide mesh, nor for fewer states than load levels: one by one, most levels are interpolated."""
        if self._bottlenecks is None:
            return True
        return self._bottlenecks.is_practical and len(self._demand.shares) <= max(_FEW_LEVELS, count)

    def outcomes(self, in_service: Flags) -> Outcome:
        """A stack of them."""
        power_mw = self._demand.power_mw
        reached = self._reached(in_service)
        cut_off = np.ascontiguousarray(~reached.T)
        deficit_mw = np.where(cut_off[:, None, :], power_mw, 0.0)

        # A state that sheds nothing at one level sheds nothing at the lower ones.
        states = np.arange(len(cut_off))
        bottlenecks = self._bottlenecks_of(in_service)
        for level in reversed(range(len(power_mw))):
            if bottlenecks is None or not len(states):
                break
            shed_mw = self._shed(bottlenecks, in_service, reached, power_mw[level])
            sheds = np.flatnonzero(shed_mw.any(axis=0))
            states = states[sheds]
            deficit_mw[states, level] += shed_mw.T[sheds]
            in_service = in_service.take(sheds, axis=1)
            reached = reached.take(sheds, axis=1)
        return Outcome(self._demand, deficit_mw, cut_off)

    def _bottlenecks_of(self, in_service: Flags) -> Bottlenecks | None:
        """A plan for these states alone, if they leave most of the links in service."""
        if self._bottlenecks is None:
            return None
        steady = self.links.intersection(np.flatnonzero(in_service.all(axis=1)).tolist())
        if 2 * len(steady) <= len(self.links):
            return self._bottlenecks
        arcs = merged(self._arcs, self._vertex_count, steady)
        smaller = Bottlenecks(arcs, self._vertex_count, self._demand.load_count, self._peak_mw)
        return smaller if smaller.is_practical else self._bottlenecks

    def _reached(self, in_service: Flags) -> Flags:
        count = in_service.shape[1]
        rows = np.packbits(in_service, axis=1, bitorder="little")
        masks = [int.from_bytes(row.tobytes(), "little") for row in rows]
        return bit_matrix(self.reached(masks, every_scenario(count)), count).view(bool)

    def reached(self, in_service: Sequence[int], every: int) -> list[int]:
        """By load, the states in which it has a path. The states are the bits of masks, and spread together."""
        turn_of = self._turn_of
        arcs_from: Arcs = {turn: [] for turn in turn_of.values()}
        for arc, conducts in zip(self._arcs, in_service, strict=True):
            if arc.capacity_mw > self._tiny and arc.tail in turn_of:
                arcs_from[turn_of[arc.tail]].append((turn_of[arc.head], conducts))
                if not arc.one_way:
                    arcs_from[turn_of[arc.head]].append((turn_of[arc.tail], conducts))

        live = dict.fromkeys(arcs_from, 0)
        live[turn_of[SUPPLY]] = every
        spread(live, arcs_from)
        loads = range(1, self._demand.load_count + 1)
        return [live[turn_of[vertex]] if vertex in turn_of else 0 for vertex in loads]

    @cached_property
    def _turn_of(self) -> dict[int, int]:
        """In the order of a walk from the supply, a few sweeps carry it everywhere."""
        return walk(self._arcs)

    def _shed(self, bottlenecks: Bottlenecks, in_service: Flags, reached: Flags, power_mw: Numbers) -> Numbers:
        """Category by category: each keeps what it has got while the next is served."""
        served_mw = np.zeros(reached.shape)
        shed_mw = np.zeros(reached.shape)
        for category in self._demand.categories:
            need_mw = np.zeros(len(power_mw))
            need_mw[category] = power_mw[category]
            need_mw[need_mw <= self._tiny] = 0.0

            served_mw += reached * need_mw[:, None]
            shortage_mw, behind = bottlenecks.worst(in_service, served_mw)
            behind &= reached & (need_mw > 0)[:, None]
            states = np.flatnonzero((shortage_mw > self._tiny) & behind.any(axis=0))
            if len(states):
                asked_mw = served_mw
                served_mw = self._share_out(bottlenecks, in_service, asked_mw, need_mw, behind, shortage_mw, states)
                shed_mw += asked_mw - served_mw
        return shed_mw

    def _share_out(
        self,
        bottlenecks: Bottlenecks,
        in_service: Flags,
        asked_mw: Numbers,
        need_mw: Numbers,
        behind: Flags,
        shortage_mw: Numbers,
        states: np.ndarray,
    ) -> Numbers:
        """What the loads get. Those ``behind`` bear the shortage of these states in proportion to their needs.

        If some cannot get even that much, they are behind a narrower bottleneck. Its own shortage is then tried,
        until the flow is possible. That group is settled, and the others share what is left of the shortage.
        """
        served_mw = asked_mw.copy()
        unsettled = behind.take(states, axis=1)
        left_mw = shortage_mw[states]
        group = unsettled
        group_mw = need_mw @ group
        shed_share = np.minimum(1.0, left_mw / group_mw)
        while len(states):
            cut_mw = np.outer(need_mw, shed_share)
            cut_mw *= unsettled
            trial_mw = served_mw.take(states, axis=1)
            trial_mw -= cut_mw
            excess_mw, worse_off = bottlenecks.worst(in_service.take(states, axis=1), trial_mw)
            worse_off &= unsettled
            is_narrower = (excess_mw > self._tiny) & worse_off.any(axis=0) & (shed_share < 1)

            settled = group & ~is_narrower
            cut_mw *= settled
            served_mw[:, states] -= cut_mw
            left_mw = left_mw - group_mw * shed_share * ~is_narrower
            unsettled = unsettled & ~settled
            group = (worse_off & is_narrower) | (unsettled & ~is_narrower)

            going_on = np.flatnonzero(is_narrower | (unsettled.any(axis=0) & (left_mw > self._tiny)))
            group = group.take(going_on, axis=1)
            group_mw = need_mw @ group
            deeper_share = shed_share[going_on] + excess_mw[going_on] / group_mw
            left_mw = left_mw[going_on]
            shed_share = np.minimum(1.0, np.where(is_narrower[going_on], deeper_share, left_mw / group_mw))
            unsettled = unsettled.take(going_on, axis=1)
            states = states[going_on]
        return served_mw


def _can_be_overloaded(arcs: Sequence[Arc], power_mw: list[float]) -> bool:
    """Whatever is out, an arc carries no more than the loads that can be reached through it."""
    onward: dict[int, set[int]] = defaultdict(set)
    ways = [(arc.tail, arc.head, arc.capacity_mw) for arc in arcs]
    ways += [(arc.head, arc.tail, arc.capacity_mw) for arc in arcs if not arc.one_way]
    for start, end, _ in ways:
        onward[start].add(end)

    whole_mw = sum(power_mw)
    for start, end, capacity_mw in ways:
        seen = {start, end}
        waiting = [end] if capacity_mw < whole_mw else []
        beyond_mw = 0.0
        for vertex in waiting:
            if 1 <= vertex <= len(power_mw):
                beyond_mw += power_mw[vertex - 1]
            if beyond_mw > capacity_mw:
                return True
            waiting += onward[vertex] - seen
            seen.update(onward[vertex])
    return False

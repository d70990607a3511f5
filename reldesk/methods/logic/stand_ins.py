"""Spares the search the pairs of outages in two different branches, whose number is the square of the scheme's size.

Outside its own branch, a fault is either nothing or a short circuit on a hub (see ``branches``). So one made-up fault
on the hub, a *stand-in*, is tried in place of all those that reach it, and what it finds is written out for each.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.logic.batches import (
    Batch,
    Table,
    bits,
    compacted,
    failing_device,
    mask_of,
    masks_of,
    spread_out,
)
from reldesk.methods.logic.branches import TRUNK, Branches, Reach
from reldesk.methods.logic.candidates import MOST_IN_BATCH
from reldesk.switching.events import NO_ELEMENT, NOTHING, Events, State
from reldesk.switching.masks import Masks, joined, without
from reldesk.switching.targets import Lost

_ANYWHERE = -2
"""In place of a branch's number: nothing is known of what the state may change."""
_MADE_UP = -2
"""In place of the element of a stand-in's fault. It keeps the state apart from a real fault on the hub."""
_MOST_WRITTEN = 16_384


class _Members(NamedTuple):
    """The real faults behind the stand-ins: a row has a fault, and the stuck device that lets it out, if any."""

    rows: Table
    starts: Table
    counts: Table
    """Both are by state."""


class StandIns:
    """Knows in which branch each state lies, and which faults each stand-in stands for."""

    def __init__(self, events: Events, branches: Branches, states: Iterable[int]) -> None:
        self._events = events
        self._branches = branches
        self._reaches: dict[Hashable, Reach | None] = {}
        self._direct: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self._past_stuck: dict[int, list[tuple[int, int]]] = defaultdict(list)
        located = {place: self._locate(place) for place in sorted(states)}

        self.states = sorted({*self._direct, *self._past_stuck})
        """The stand-ins."""
        self.branch_of = {place: branch for place, branch in located.items() if branch > TRUNK}
        """For the states that keep within a branch."""

        self._place_of = np.full(len(events.states), TRUNK, np.intp)
        self._place_of[list(located)] = list(located.values())
        self._is_stand_in = np.isin(np.arange(len(events.states)), self.states)
        self._direct_members = self._tabled(self._direct)
        self._stuck_members = self._tabled(self._past_stuck)
        self._is_direct = np.isin(np.arange(len(events.states)), self._direct_members.rows[:, 0])

        self._of_target = np.array(branches.of_targets(), np.intp)
        self._target_starts = (np.flatnonzero(np.diff(self._of_target)) + 1).tolist()

    def _locate(self, place: int) -> int:
        """The state's branch; ``TRUNK`` if it takes out no part of any. Notes the stand-ins of a fault."""
        events = self._events
        branches = self._branches
        state = events.states[place]
        faulted = {vertex for vertex, _ in state.faults}
        repair = place if state.repair == NOTHING else state.repair
        isolated = set(events.isolated(repair))
        switched = events.states[repair]
        of_switches = set().union(*map(branches.of_element, state.opened + switched.removed + switched.to_open))
        if of_switches <= {TRUNK} and branches.is_of_trunk(faulted) and branches.is_of_trunk(isolated):
            return TRUNK

        found = of_switches.union(*map(branches.of_element, switched.to_close))
        found |= {branches.of_vertex[vertex] for vertex in (faulted - branches.hubs) | isolated}
        if len(found) != 1 or TRUNK in found:
            return _ANYWHERE

        (branch,) = found
        reach = self._steady_reach(branch, faulted, state.opened)
        if reach is None:
            return _ANYWHERE
        for device, hubs in reach.items():
            if hubs and device == NO_ELEMENT:
                self._direct[self._stand_in(hubs, state)].append((place, NOTHING))
            elif hubs:
                self._past_stuck[self._stand_in(hubs, state)].append((place, events.place(State(stuck=device))))
        return branch

    def _steady_reach(self, branch: int, faulted: set[int], opened: tuple[int, ...]) -> Reach | None:
        """None unless the fault reaches one hub and no other, or needs a stuck device for any, whatever is closed."""
        area_of = self._events.network.fault_area_of
        key = (branch, opened, frozenset(faulted if opened else [area_of[vertex] for vertex in faulted]))
        if key not in self._reaches:
            reach = self._branches.reach(faulted, opened, ties_closed=False)
            direct = reach[NO_ELEMENT]
            is_simple = not direct or len(direct) == len(reach) == 1
            is_steady = direct == self._branches.reach(faulted, opened, ties_closed=True)[NO_ELEMENT]
            self._reaches[key] = reach if is_simple and is_steady else None
        return self._reaches[key]

    def _stand_in(self, hubs: frozenset[int], fault: State) -> int:
        """The real fault's repair changes nothing outside its branch, so the stand-in's takes nothing out."""
        no_repair = self._events.place(State(is_transient=True))
        faults = tuple((hub, _MADE_UP) for hub in sorted(hubs))
        return self._events.place(State(faults, repair=no_repair, is_transient=fault.is_transient))

    def _tabled(self, members: dict[int, list[tuple[int, int]]]) -> _Members:
        counts = np.zeros(len(self._events.states), np.intp)
        counts[list(members)] = [len(rows) for rows in members.values()]
        rows = [row for stand_in in sorted(members) for row in members[stand_in]]
        return _Members(np.array(rows, np.intp).reshape(-1, 2), np.cumsum(counts) - counts, counts)

    def needed(self, tables: Iterable[Table]) -> Iterator[Table]:
        """The real pairs but those of two branches; then those of a stand-in, put first, and a real state."""
        with_stand_in = [np.empty((0, 2), np.intp)]
        for pairs in tables:
            places = self._place_of[pairs]
            is_across = (places > TRUNK).all(axis=1) & (places[:, 0] != places[:, 1])
            has_stand_in = self._is_stand_in[pairs].any(axis=1)
            with_stand_in += [pairs[has_stand_in], pairs[has_stand_in, ::-1]]
            yield self._by_branch(pairs[~is_across & ~has_stand_in])

        pairs = np.concatenate(with_stand_in)
        first, second = pairs.T
        pairs = pairs[self._is_stand_in[first] & ~self._is_stand_in[second] & (self._place_of[second] != _ANYWHERE)]
        for start in range(0, len(pairs), MOST_IN_BATCH):
            yield self._by_branch(pairs[start : start + MOST_IN_BATCH])

    def _by_branch(self, pairs: Table) -> Table:
        """With the rows of a branch side by side, its masks are short."""
        return pairs[np.argsort(self._place_of[pairs].max(axis=1), kind="stable")]

    def useful(self, batch: Batch, demands: Iterable[tuple[int, int]]) -> Iterator[tuple[int, int]]:
        """Of the further demands, leaves out those that cannot be in a minimal cut set with the row.

        A device in a branch that has no outage matters to that branch alone. So does an outage that reaches no hub.
        If the row has one such member, a second in another branch interrupts no target together with it.

        An outage of the trunk is tried with the real faults, but for the devices of a third branch: those, and only
        those, are left to the stand-ins.
        """
        outages = np.hstack([batch.faults, batch.repairs])
        places = self._place_of[outages]
        is_of_trunk = ((places == TRUNK) & ~self._is_stand_in[outages]).any(axis=1)
        only_in_branches = mask_of(is_of_trunk & self._is_stand_in[outages[:, 0]])
        if batch.demands.size:
            devices, device_of_row = np.unique(batch.demands[:, 0], return_inverse=True)
            of_device = np.array([self._of_demand(device) for device in devices.tolist()])[device_of_row]
            is_confined = (of_device > TRUNK) & (of_device != places[:, 0])

            # A fault that is on a hub already needs no device of its own branch to get there.
            is_direct = self._is_direct[outages[:, 0]] & (of_device > TRUNK)
            is_confined |= is_direct
            places = np.column_stack([np.where(is_direct, of_device, places[:, 0]), of_device])
        else:
            is_confined = ((places > TRUNK) & ~self._is_direct[outages]).any(axis=1)
            is_confined |= is_of_trunk & (places > TRUNK).any(axis=1)
        unconfined = mask_of(~is_confined | (places == _ANYWHERE).any(axis=1))

        rows_in = joined(*map(_rows_in, places.T))
        for demand, mask in demands:
            branch = self._of_demand(demand)
            if branch == TRUNK:
                yield demand, without(mask, only_in_branches)
            else:
                yield demand, mask & (unconfined | rows_in.get(branch, 0))

    def _of_demand(self, demand: int) -> int:
        return max(self._branches.of_element(failing_device(self._events.states[demand])))

    def written_out(self, batch: Batch, lost: Lost) -> Iterator[tuple[Batch, Lost]]:
        """The real cut sets behind those of stand-ins. Any other batch comes back as it is."""
        if not self._is_stand_in[batch.faults[0, 0]]:
            yield batch, lost
            return

        # Each run of targets is to lie in one branch.
        starts = sorted({*lost.starts, *self._target_starts})
        rows_in = _rows_in(self._place_of[_partners(batch)])
        tried_as_real = 0 if batch.demands.size else rows_in.get(TRUNK, 0)
        masks = [without(lost.at(start), tried_as_real) for start in starts[:-1]]
        own = [mask & rows_in.get(branch, 0) for mask, branch in zip(masks, self._of_target[starts[:-1]], strict=True)]
        in_own_branch = Lost(starts, own)
        elsewhere = Lost(starts, list(map(without, masks, own)))

        yield from self._for_members(batch, in_own_branch, self._direct_members, is_mutual=False)
        if not batch.demands.size:
            yield from self._for_members(batch, in_own_branch, self._stuck_members, is_mutual=False)

        # Elsewhere both faults act through hubs, so each is met as the other's partner. One that needs a stuck device
        # is counted as the partner.
        yield from self._for_members(batch, elsewhere, self._direct_members, is_mutual=True)

    def _for_members(
        self, batch: Batch, lost: Lost, members: _Members, *, is_mutual: bool
    ) -> Iterator[tuple[Batch, Lost]]:
        if not any(lost.masks):
            return
        batch, lost = compacted(batch, lost)
        partners = _partners(batch)

        # Taken branch by branch, each lot interrupts few targets.
        by_branch = np.argsort(self._place_of[partners], kind="stable")
        written = np.cumsum(members.counts[batch.faults[by_branch, 0]])
        for lot in np.split(by_branch, np.flatnonzero(np.diff(written // _MOST_WRITTEN)) + 1):
            stand_ins = batch.faults[lot, 0]
            which, picked = spread_out(members.starts[stand_ins], members.counts[stand_ins])
            faults = members.rows[picked, 0]
            others = partners[lot[which]]
            is_kept = self._place_of[faults] != self._place_of[others]
            if is_mutual:
                is_kept &= ~self._is_direct[others] | (faults < others)
            if is_kept.any():
                rows = lot[which[is_kept]]
                real = _with_members(batch.rows(rows), members.rows[picked[is_kept]])
                yield real, self._lost_by(real, lost, rows, len(batch))

    def _lost_by(self, real: Batch, lost: Lost, rows: Table, count: int) -> Lost:
        """As the stand-ins' rows, but for the branch of the real fault: there the stand-in does not act as it does."""
        is_used: NDArray[np.bool_] = np.zeros(count, bool)
        is_used[rows] = True
        used = mask_of(is_used)
        rows_in = _rows_in(self._place_of[real.faults[:, 0]])

        written = {0: 0}
        masks = []
        for start, mask in zip(lost.starts, lost.masks, strict=False):
            of_lot = mask & used
            if of_lot not in written:
                written[of_lot] = mask_of(bits(of_lot, count)[rows])
            masks.append(without(written[of_lot], rows_in.get(self._of_target[start], 0)))
        return Lost(lost.starts, masks)


def _rows_in(places: Table) -> Masks:
    """For each branch of a column, the mask of its rows."""
    return {number + _ANYWHERE: mask for number, mask in masks_of(places - _ANYWHERE).items()}


def _partners(batch: Batch) -> Table:
    """The outage that each row has beside its stand-in."""
    return batch.repairs[:, 0] if batch.repairs.size else batch.faults[:, 1]


def _with_members(batch: Batch, members: Table) -> Batch:
    """Each row's stand-in gives way to a real fault, with its stuck device if it needs one."""
    faults = np.column_stack([members[:, 0], batch.faults[:, 1:]])
    demands = batch.demands if members[0, 1] == NOTHING else members[:, 1:]
    return Batch(faults, batch.repairs, demands, batch.ties, batch.share, batch.wait)

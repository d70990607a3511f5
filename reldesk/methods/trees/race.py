"""Builds the binary decision diagram of a module, in the order of variables that proves the cheapest."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from reldesk.methods.trees.gates import Module
from reldesk.methods.trees.library import CAPACITIES, Managers, TooLarge, capacities_for, have_room, in_thread, oxidd
from reldesk.methods.trees.orders import Orders
from reldesk.progress import Progress

_FINALISTS = 2
_LARGE_WINNER = 150_000
_SMALL_ROOM_TRIES = 3
"""A module that fits the smallest room in none of the first orders seldom does in a later one."""
_WEIGHT_OF_STEPS_LEFT = 0.5
"""At 0 all orders get equal work. Above it, the one that is nearest to the end gets more."""
_STEPS_A_COUNT = 64
"""Counting a manager's nodes takes as long as it has variables, so a step is added to a turn for each so many."""


class Built(NamedTuple):
    """A diagram in the library, and the variables of the module from its root down."""

    root: Any
    order: list[int]


class _Attempt:
    """The diagram in one order, built an input at a time."""

    def __init__(self, module: Module, order: list[int]) -> None:
        self.order = order
        self.root: Any = None
        self.node_count = 0
        self.steps_done = 0
        self._module = module
        self._step_count = sum(len(gate.inputs) for gate in module.gates.values())

    def start(self, managers: Managers, capacity: int) -> None:
        self.steps_done = 0
        self.node_count = 0
        self._capacity = capacity
        self._manager = managers.get(capacity, len(self.order))
        self._steps = self._build(self._manager)

    def stop(self) -> None:
        """Gives the memory back."""
        del self._manager, self._steps

    @property
    def share(self) -> float:
        return self.steps_done / self._step_count

    @property
    def outlook(self) -> float:
        """The lower, the better: the nodes made so far, weighed by what is left to do."""
        return float(self.node_count * (1 + self._step_count - self.steps_done) ** _WEIGHT_OF_STEPS_LEFT)

    def advance(self) -> bool:
        """Takes a turn. False if the diagram has outgrown its room."""
        try:
            for _ in range(1 + len(self.order) // _STEPS_A_COUNT):
                next(self._steps, None)
        except oxidd().util.DDMemoryError:
            return False
        if self._capacity == CAPACITIES[-1]:
            return True
        # Near the brim the library collects garbage in the background. Stopping short of it keeps runs repeatable.
        self.node_count = self._manager.num_inner_nodes()
        return self.node_count < 0.9 * self._capacity and not self._manager.gc_count()

    def _build(self, manager: Any) -> Iterator[None]:
        gates = self._module.gates
        values = {variable: manager.var(level) for level, variable in enumerate(self.order)}
        last_use = {child: number for number, gate in gates.items() for child in gate.inputs}
        for number, gate in gates.items():
            # From the lowest variables up, so that each input is put on top of the rest and not under it.
            inputs = sorted((values[child] for child in gate.inputs), key=lambda diagram: -(diagram.node_level() or 0))
            kind = gate.kind
            value = manager.true() if kind == "and" else manager.false()
            # reached[k]: at least k of the inputs so far have occurred.
            reached = [manager.true()] + [value] * gate.least if kind == "atleast" else []
            for diagram in inputs:
                yield
                if kind == "or":
                    value |= diagram
                elif kind == "and":
                    value &= diagram
                else:
                    reached[1:] = [diagram.ite(fewer, enough) for fewer, enough in pairwise(reached)]
                    value = reached[-1]
                self.steps_done += 1

            values[number] = value
            for child in gate.inputs:
                if last_use[child] == number:
                    values.pop(child, None)
        self.root = values[self._module.top]


def built(module: Module, managers: Managers, progress: Progress) -> Built:
    """Most modules fit the smallest room in the first order. For the others the orders race.

    In the middle room they run side by side. In the large ones those that have come furthest go one at a time.
    The order in which the tree is written always gets a last try.
    """
    orders = Orders(module, partial(progress, 0))
    capacities = capacities_for(len(module.variables))
    if not capacities:
        raise TooLarge
    attempts = []
    for order in orders:
        attempts.append(_Attempt(module, order))
        if capacities[0] == CAPACITIES[0] and len(attempts) > _SMALL_ROOM_TRIES:
            continue
        if found := _race(attempts[-1:], managers, capacities[0], progress):
            return found

    as_written = attempts[0]
    for capacity in capacities[1:]:
        attempts.sort(key=lambda attempt: -attempt.steps_done)
        side_by_side = capacity == CAPACITIES[1] and have_room(capacity, len(attempts))
        if side_by_side:
            heats = [attempts]
        else:
            finalists = attempts[:_FINALISTS]
            if capacity == CAPACITIES[-1] and as_written not in finalists:
                finalists.append(as_written)
            heats = [[attempt] for attempt in finalists]
        for heat in heats:
            job = partial(_race, heat, managers, capacity)
            found = in_thread(len(module.variables), job, progress) if capacity > CAPACITIES[1] else job(progress)
            if found:
                return found
    raise TooLarge


def _race(attempts: list[_Attempt], managers: Managers, capacity: int, progress: Progress) -> Built | None:
    """The attempt with the best outlook always takes the next turn, so a poor order wastes little."""
    running = list(attempts)
    for attempt in running:
        attempt.start(managers, capacity)
    while running:
        leader = min(running, key=lambda attempt: attempt.outlook)
        progress(leader.share)
        if not leader.advance():
            leader.root = None
            leader.stop()
            running.remove(leader)
            managers.discard()
        elif leader.root is not None:
            best = _smallest(leader, running, progress)
            for attempt in running:
                attempt.stop()
            return Built(best.root, best.order)
    return None


def _smallest(winner: _Attempt, running: list[_Attempt], progress: Progress) -> _Attempt:
    """A node costs several times more to read than to make, so a large winner's nearest rival gets some overtime."""
    rivals = [attempt for attempt in running if attempt is not winner]
    if not rivals or winner.root.node_count() < _LARGE_WINNER:
        return winner
    rival = max(rivals, key=lambda attempt: attempt.steps_done)
    most_nodes = min(winner.node_count, rival.node_count + winner.root.node_count() // 4)
    while rival.root is None:
        progress(winner.share)
        if rival.node_count >= most_nodes or not rival.advance():
            return winner
    return min(winner, rival, key=lambda attempt: attempt.root.node_count())

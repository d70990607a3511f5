"""Builds the binary decision diagram of a module, in the order of variables that proves the cheapest."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from statistics import fmean

from reldesk.methods.trees.attempt import Attempt
from reldesk.methods.trees.gates import Module
from reldesk.methods.trees.library import (
    CAPACITIES,
    Managers,
    TooLarge,
    capacities_for,
    have_room,
    in_threads,
    require_bytes,
)
from reldesk.methods.trees.orders import MOST_ORDERS, Orders
from reldesk.methods.trees.width import surely_exceeds
from reldesk.progress import Progress, part

_EASY_NODES = 8000
_EASY_NODES_AN_INPUT = 8
"""A diagram within these bounds is finished sooner than a better order is found."""
_NODES_AN_ENTRY = 100_000
"""With n orders in the race, the next joins when each has had about n times so many nodes: the later seldom win."""
_HANDICAP = 3
"""The first order to enter is the favourite. It gets so many times the work of another."""
_SPARE_ROOMS = 4
"""The favourite's second run needs one. The others are as much as all its rivals may still take."""
_FINALISTS = 3
_END_OF_RACE = 0.2
"""On the progress bar, whose whole length is the longest that a module can take."""
_END_OF_SAMPLING = 0.25
"""Within the share of one heat of the final."""


def built(module: Module, managers: Managers, progress: Progress) -> Attempt:
    """Most modules are easy in the order in which they are written. For the others the orders race in the middle room.

    If all outgrow it, those that have come furthest go on to the large rooms.
    """
    capacities = capacities_for(len(module.variables))
    if not capacities:
        raise TooLarge
    as_written = Attempt(module, module.variables)
    as_written.start(managers, capacities[0])
    if _finishes(as_written, progress, _EASY_NODES + _EASY_NODES_AN_INPUT * module.size):
        return as_written
    managers.discard()

    if CAPACITIES[1] in capacities:
        job = partial(_race, module, managers)
        with in_threads(len(module.variables), [job], part(progress, 0, _END_OF_RACE)) as outcomes:
            entered = next(outcomes)
        if entered[0].root is not None:
            return entered[0]
        ranked = sorted(entered, key=lambda attempt: -attempt.steps_done)
    else:
        ranked = list(islice(_rivals(module, progress), _FINALISTS))

    large_rooms = [capacity for capacity in capacities if capacity > CAPACITIES[1]]
    return _final(module, ranked[:_FINALISTS], large_rooms, managers, part(progress, _END_OF_RACE, 1))


def _rivals(module: Module, progress: Progress) -> Iterator[Attempt]:
    return (Attempt(module, order) for order in Orders(module, partial(progress, 0)))


def _finishes(attempt: Attempt, progress: Progress, most_nodes: int) -> bool:
    """Runs a started attempt until it is finished, or has too many nodes."""
    try:
        while attempt.root is None and attempt.node_count <= most_nodes and attempt.advance():
            progress(0)
    finally:
        attempt.stop()
    return attempt.root is not None


def _race(module: Module, managers: Managers, progress: Progress) -> list[Attempt]:
    """The one that has finished, or else all that have entered and outgrown the middle room.

    The one with the best outlook always takes the next turn, so a poor order wastes little. The orders join one by one,
    so a module that is easy in the favourite does not pay for the rest.
    """
    field = _Field(module, _rivals(module, progress), managers)
    side_by_side = have_room(CAPACITIES[1], MOST_ORDERS)
    try:
        while True:
            node_count = field.node_count
            progress(min(1, node_count / (MOST_ORDERS * CAPACITIES[1] + CAPACITIES[2])))
            if not field.running or (side_by_side and node_count >= _NODES_AN_ENTRY * len(field.entered) ** 2):
                field.admit()
            if not field.running:
                return field.entered
            leader = min(field.running, key=field.outlook)
            field.advance(leader)
            if leader.root is not None:
                return [leader]
    finally:
        for attempt in field.running:
            attempt.stop()


class _Field:
    """The orders in a race. While the race is young, each rival begins on trial, in a room just above the smallest.

    One step of a poor order can take seconds, and only a full room stops it. An order that fills most of the trial room
    in one turn is put off until all others have entered. One that fills it gradually moves to the middle room at once.

    The favourite begins in the middle room. If it outgrows that, the others will likely do so too. So where memory
    allows, it does not wait for them, but has a second run in the next room.
    """

    def __init__(self, module: Module, waiting: Iterator[Attempt], managers: Managers) -> None:
        self.entered: list[Attempt] = []
        self.running: list[Attempt] = []
        self._module = module
        self._waiting = waiting
        self._managers = managers
        self._trial_capacity = 2 * CAPACITIES[0]
        self._on_trial: set[Attempt] = set()
        self._put_off: list[Attempt] = []
        self._second_run: Attempt | None = None

    @property
    def node_count(self) -> int:
        return sum(attempt.node_count for attempt in self.entered)

    def outlook(self, attempt: Attempt) -> float:
        is_favourite = attempt in (self.entered[0], self._second_run)
        return attempt.outlook if is_favourite else attempt.outlook * _HANDICAP

    def admit(self) -> None:
        """A new order, or else one that was put off, if there is any."""
        if entrant := next(self._waiting, None):
            is_young = bool(self.entered) and self.node_count < CAPACITIES[1]
            if is_young and CAPACITIES[0] in capacities_for(len(entrant.order)):
                self._on_trial.add(entrant)
            self.entered.append(entrant)
            self._start(entrant)
        elif self._put_off:
            self._start(self._put_off.pop(0))

    def advance(self, attempt: Attempt) -> None:
        nodes_before = attempt.node_count
        if attempt.advance():
            return
        self.running.remove(attempt)
        if attempt in self._on_trial:
            self._on_trial.remove(attempt)
            if nodes_before < self._trial_capacity // 2:
                self._put_off.append(attempt)
            else:
                self._start(attempt)
        elif attempt is self.entered[0] and have_room(CAPACITIES[2], _SPARE_ROOMS):
            self._second_run = Attempt(self._module, attempt.order)
            self._second_run.start(self._managers, CAPACITIES[2])
            self.running.append(self._second_run)

    def _start(self, attempt: Attempt) -> None:
        attempt.start(self._managers, self._trial_capacity if attempt in self._on_trial else CAPACITIES[1])
        self.running.append(attempt)


def _final(
    module: Module, finalists: list[Attempt], capacities: list[int], managers: Managers, progress: Progress
) -> Attempt:
    """The best order goes alone, since it is usually the one that fits. An order is left out only if it surely cannot.

    With memory to spare, the largest room is taken at once, so that nothing is built twice, and the other orders go
    side by side, each on a core. Without it, the rooms are tried in turn by one order at a time.
    """
    if have_room(CAPACITIES[-1], len(finalists) + 1):
        heats = [(CAPACITIES[-1], finalists[:1]), (CAPACITIES[-1], finalists[1:])]
    else:
        heats = [(capacity, [attempt]) for capacity in capacities for attempt in finalists]

    # The sampling takes less memory than the smallest of these rooms.
    require_bytes(0, capacities[0])
    may_fit: dict[Attempt, bool] = {}
    for place, (capacity, attempts) in enumerate(heats):
        of_heat = part(progress, place / len(heats), (place + 1) / len(heats))
        for turn, attempt in enumerate(attempts):
            if attempt not in may_fit:
                sampling = part(part(of_heat, 0, _END_OF_SAMPLING), turn / len(attempts), (turn + 1) / len(attempts))
                may_fit[attempt] = not surely_exceeds(module, attempt.order, CAPACITIES[-1], sampling)
        hopeful = [attempt for attempt in attempts if may_fit[attempt]]
        if winner := _heat(hopeful, capacity, managers, part(of_heat, _END_OF_SAMPLING, 1)):
            return winner
    raise TooLarge


def _heat(attempts: list[Attempt], capacity: int, managers: Managers, progress: Progress) -> Attempt | None:
    """The first in the list that fits, and not the first to finish, so that runs are repeatable."""
    if not attempts:
        return None
    for attempt in attempts:
        attempt.start(managers, capacity)

    def report(_share: float) -> None:
        progress(fmean(attempt.share for attempt in attempts))

    jobs = [partial(_finishes, attempt, most_nodes=capacity) for attempt in attempts]
    with in_threads(len(attempts[0].order), jobs, report) as outcomes:
        return next((attempt for attempt, fits in zip(attempts, outcomes, strict=True) if fits), None)

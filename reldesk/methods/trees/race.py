"""Builds the binary decision diagram of a module, in the order of variables that proves the cheapest."""

from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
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
_NODES_AN_ENTRY = 40_000
"""With n orders in the race, the next joins when each has had about n times so many nodes: the later seldom win."""
_ENTRIES_BEFORE_AS_WRITTEN = 3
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
        job = partial(_race, module, as_written, managers)
        with in_threads(len(module.variables), [job], part(progress, 0, _END_OF_RACE)) as outcomes:
            entered = next(outcomes)
        finished = [attempt for attempt in entered if attempt.root is not None]
        if finished:
            return finished[0]
        ranked = sorted(entered, key=lambda attempt: -attempt.steps_done)
    else:
        ranked = [as_written, *islice(_rivals(module, progress), _FINALISTS - 1)]

    large_rooms = [capacity for capacity in capacities if capacity > CAPACITIES[1]]
    return _final(module, ranked[:_FINALISTS], large_rooms, managers, part(progress, _END_OF_RACE, 1))


def _rivals(module: Module, progress: Progress) -> Iterator[Attempt]:
    """In the orders other than the written one."""
    for order in Orders(module, partial(progress, 0)):
        if order != module.variables:
            yield Attempt(module, order)


def _finishes(attempt: Attempt, progress: Progress, most_nodes: int) -> bool:
    """Runs a started attempt until it is finished, or has too many nodes."""
    try:
        while attempt.root is None and attempt.node_count <= most_nodes and attempt.advance():
            progress(0)
    finally:
        attempt.stop()
    return attempt.root is not None


def _race(module: Module, as_written: Attempt, managers: Managers, progress: Progress) -> list[Attempt]:
    """Those that have entered. The race ends when one of them has finished, or all have outgrown the middle room.

    The one with the best outlook always takes the next turn, so a poor order wastes little. The orders join one by one,
    so a module that is easy in the first does not pay for the rest.
    """
    capacity = CAPACITIES[1]
    rivals = _rivals(module, progress)
    waiting = chain(islice(rivals, _ENTRIES_BEFORE_AS_WRITTEN), [as_written], rivals)
    entered: list[Attempt] = []
    running: list[Attempt] = []
    side_by_side = have_room(capacity, MOST_ORDERS)
    try:
        while True:
            node_count = sum(attempt.node_count for attempt in entered)
            progress(node_count / (MOST_ORDERS * capacity))
            entry_is_due = not running or (side_by_side and node_count >= _NODES_AN_ENTRY * len(entered) ** 2)
            if entry_is_due and (entrant := next(waiting, None)):
                entrant.start(managers, capacity)
                entered.append(entrant)
                running.append(entrant)
            if not running:
                return entered
            leader = min(running, key=lambda attempt: attempt.outlook)
            if not leader.advance():
                running.remove(leader)
            elif leader.root is not None:
                return entered
    finally:
        for attempt in running:
            attempt.stop()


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

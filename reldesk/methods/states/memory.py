"""Refuses a state analysis that would outgrow the memory, before its work begins."""

import numpy as np

from reldesk.i18n import Phrase
from reldesk.methods.states.islands import Island
from reldesk.methods.states.table import OutcomeTable, outages_of
from reldesk.model.problems import refusal
from reldesk.progress import Progress, free_bytes

_BYTES_A_STATE = 80
_BYTES_A_FIGURE = 24
"""For each load at each level of an outcome: its deficit, twice while the table is joined, and some to spare."""
_WORKING_BYTES = 50 * 2**20
"""For the batch at hand."""
_TRIAL_STATES = 2000
_TRIAL_FIGURES = 1_000_000
_MEGABYTE = 2**20


def check_room(island: Island, order: int, state_count: int, tick: Progress) -> None:
    """At worst each state has an outcome of its own. If there is no room for that, a trial tells how many do.

    ``state_count`` is of those that must be solved.
    """
    figures = island.demand.power_mw.size
    of_outcomes = state_count * figures * _BYTES_A_FIGURE
    if of_outcomes + state_count * _BYTES_A_STATE < _WORKING_BYTES / 4:
        return

    free = free_bytes()
    needed = _WORKING_BYTES + state_count * _BYTES_A_STATE
    if needed < free < needed + of_outcomes:
        of_outcomes = int(of_outcomes * _distinct_share(island, order, tick))
    needed += of_outcomes
    if needed > free:
        message = Phrase(
            "the state analysis at order {order} needs about {needed} MB of memory, and {free} MB are free; "
            "reduce the order, the number of elements or the number of load levels",
            order=order,
            needed=needed // _MEGABYTE,
            free=free // _MEGABYTE,
        )
        raise refusal("limit", message)


def _distinct_share(island: Island, order: int, tick: Progress) -> float:
    """The share of random states that bring a new outcome, once half of the trial is known. It errs high."""
    outages = outages_of(island)
    if not outages:
        return 1.0
    count = 1 + min(_TRIAL_STATES, _TRIAL_FIGURES // island.demand.power_mw.size) // 2
    first, second = np.random.default_rng(1).integers(len(outages), size=(2, count, order))
    table = OutcomeTable(island, outages)
    table.numbers(first, tick)
    known = len(table)
    table.numbers(second, tick)
    return (len(table) - known + 1) / (count + 1)

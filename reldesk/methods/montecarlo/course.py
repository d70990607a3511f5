"""Cuts an episode into the stretches in which nothing changes."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from reldesk.methods.montecarlo.demands import States
from reldesk.methods.montecarlo.effects import Effects
from reldesk.methods.montecarlo.history import Failure, Work
from reldesk.switching.events import NOTHING, State


class Moment(NamedTuple):
    """The states that hold from one change to the next."""

    faults: States
    latest: Failure | None
    """The failure that occurs at this very moment."""
    by_work: list[tuple[int, States, States]]
    """For each planned work: its state, all that is out with it, and all that will be once the faults are isolated."""


Course = list[tuple[float, float, Moment]]
"""The stretches of an episode: from when, until when, and what holds."""


def course_of(failures: Sequence[Failure], works: Sequence[Work], effects: Effects) -> Course:
    """The failures are in order of time. Works that cannot affect the repairs are left out once all is isolated."""
    events = effects.events
    if events.network.project.settings.planned_overlap == "exponential":
        # Under the exponential overlap, work that a failure strikes takes its full time from then.
        struck = failures[0].start
        works = [Work(work.start, work.end + max(0.0, struck - work.start), work.state) for work in works]
    if works and all(effects.apartness.is_repair_apart(failure, works) for failure in failures):
        isolated = max(failure.switched for failure in failures)
        works = [Work(work.start, min(work.end, isolated), work.state) for work in works if work.start < isolated]
    stretches = pairwise(_moments_of_change(failures, works, effects.transfers.times_h))
    return [(now, then, _moment_at(now, failures, works, events.states)) for now, then in stretches]


def _moments_of_change(
    failures: Sequence[Failure], works: Sequence[Work], transfer_times_h: list[float]
) -> list[float]:
    moments = {time for failure in failures for time in (failure.start, failure.switched, failure.repaired)}
    first = failures[0].start
    last = max(moments)

    for work in works:
        if work.end < last:
            moments.add(work.end)
        if work.start > first:
            moments.add(work.start)

    for transfer_h in transfer_times_h:
        moments.update(failure.start + transfer_h for failure in failures if failure.start + transfer_h < last)
    return sorted(moments)


def _moment_at(now: float, failures: Sequence[Failure], works: Sequence[Work], states: Sequence[State]) -> Moment:
    faults = []
    under_repair = set()
    latest = None
    is_instant = False
    for failure in failures:
        is_instant |= failure.start == now
        if failure.start <= now < failure.repaired:
            latest = failure
            if now < failure.switched:
                faults.append(failure.state)
            else:
                under_repair.add(states[failure.state].repair)
    repairs_to_come = [states[fault].repair for fault in faults]

    # Kinds of work that would matter to each other are never planned together, so each is taken by itself.
    by_work = []
    for work in {work.state for work in works if work.start <= now < work.end} or {NOTHING}:
        out = tuple(sorted({*under_repair, work} - {NOTHING}))
        by_work.append((work, out, tuple(sorted({*out, *repairs_to_come})) if faults else out))
    return Moment(tuple(faults), latest if faults and is_instant else None, by_work)

"""One run of years: draws a history, cuts it into episodes, and counts their interruptions.

Most episodes are a single failure in which every device works, and which no planned work can affect. Those are counted
at once, for all the failures of an element together, and only the rest are followed moment by moment. In a large
scheme, failures that overlap but cannot affect each other are counted in the same way.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import spread_out
from reldesk.methods.montecarlo.devices import Draws
from reldesk.methods.montecarlo.effects import Demand, Effects
from reldesk.methods.montecarlo.episodes import LONG, MOMENTARY, PLANNED, SHORT, Given, Simulator
from reldesk.methods.montecarlo.history import Failure, Failures, Numbers, Places, Sampler, Work, Works, by_state
from reldesk.methods.montecarlo.tally import Tally
from reldesk.model.project import HOURS_PER_YEAR
from reldesk.progress import Progress
from reldesk.switching.masks import without

_EPISODES_AT_ONCE = 1000
_NOT_DRAWN = -1


class _Episodes(NamedTuple):
    """Stretches of overlapping repairs, as columns."""

    first: Places
    after: Places
    """Its failures are those from ``first`` up to ``after``."""
    start: Numbers
    end: Numbers


class _Overlaps(NamedTuple):
    """Each planned work with each episode that it meets, as columns of their places."""

    work: Places
    episode: Places


def run_years(simulator: Simulator, sampler: Sampler, year_count: int, tally: Tally, tick: Progress) -> None:
    """Adds so many years to the tally. ``tick`` is called only so that the work can be cancelled."""
    effects = simulator.effects
    span_h = year_count * HOURS_PER_YEAR
    failures = sampler.failures(span_h)
    episodes = _episodes_of(failures)

    works = sampler.works(span_h, episodes.start, episodes.end)
    work_h = works.end - works.start
    for state, places in by_state(works.state):
        tally.add_alike(PLANNED, effects.in_repair[state,], works.start[places], work_h[places])
    overlaps = _overlaps_of(works, episodes)

    first_states = failures.state[episodes.first]
    is_apart = effects.apartness.are_apart(first_states[overlaps.episode], works.state[overlaps.work])
    is_lone = episodes.after - episodes.first == 1
    is_lone[overlaps.episode[~is_apart]] = False
    entangled = np.flatnonzero(~is_lone).tolist()
    works_during = _works_by_episode(works, overlaps, entangled)

    def failures_of(episode: int) -> list[Failure]:
        return failures.listed(slice(episodes.first[episode], episodes.after[episode]))

    if effects.is_large:
        for episode in np.flatnonzero(episodes.after - episodes.first > 1).tolist():
            is_lone[episode] = effects.apartness.are_all_apart(failures_of(episode), works_during.get(episode, ()))

    # The devices of lone failures are drawn here. If one fails, its fault may spread, and its episode is followed.
    episode_of = np.repeat(np.arange(len(is_lone)), episodes.after - episodes.first)
    lone = np.flatnonzero(is_lone[episode_of])
    alike = [(state, lone[places]) for state, places in by_state(failures.state[lone])]
    first_failing = np.full(len(episode_of), _NOT_DRAWN)
    spreading: list[int] = []
    for state, chosen in alike:
        demands = effects.demands[state,]
        failing = _first_failing(demands, sampler.random.random(len(chosen)))
        first_failing[chosen] = failing
        spreading += episode_of[chosen[failing < len(demands)]].tolist()

    waiting = [*np.flatnonzero(~is_lone).tolist(), *dict.fromkeys(spreading)]
    is_lone[spreading] = False
    for state, chosen in alike:
        tick(0)
        _count_lone(effects, tally, state, failures, chosen[is_lone[episode_of[chosen]]])

    works_during |= _works_by_episode(works, overlaps, spreading)
    for start in range(0, len(waiting), _EPISODES_AT_ONCE):
        batch = []
        for episode in waiting[start : start + _EPISODES_AT_ONCE]:
            members = failures_of(episode)
            failing = first_failing[episodes.first[episode] : episodes.after[episode]]
            batch.append(_given(effects, members, works_during.get(episode, ()), failing.tolist()))
        for given, records in zip(batch, simulator.follow(batch), strict=True):
            tick(0)
            tally.add_episode(given.failures[0].start, records)


def _given(effects: Effects, failures: list[Failure], works: Sequence[Work], first_failing: list[int]) -> Given:
    """``first_failing`` is, for each failure, the place among its demands of the first device that fails."""
    if first_failing[0] == _NOT_DRAWN:
        return Given(failures, works, {})
    demands = (effects.demands[failure.state,] for failure in failures)
    draws, *later_draws = map(_draws_up_to, demands, first_failing)
    return Given(failures, works, draws, later_draws)


def _episodes_of(failures: Failures) -> _Episodes:
    """A failure opens an episode if all the earlier ones have been repaired."""
    all_repaired = np.maximum.accumulate(failures.repaired)
    earlier_repaired = np.append(0.0, all_repaired)[:-1]
    first = np.flatnonzero(failures.start >= earlier_repaired)
    after = np.append(first, len(all_repaired))[1:]
    return _Episodes(first, after, failures.start[first], all_repaired[after - 1])


def _overlaps_of(works: Works, episodes: _Episodes) -> _Overlaps:
    """A work meets the episodes that end after it starts, and start before it ends."""
    earliest = np.searchsorted(episodes.end, works.start, "right")

    # Most works end before the next episode starts, and need no second search.
    meeting = np.flatnonzero(np.append(episodes.start, np.inf)[earliest] < works.end)
    counts = np.searchsorted(episodes.start, works.end[meeting]) - earliest[meeting]
    places, episode = spread_out(earliest[meeting], counts)
    return _Overlaps(meeting[places], episode)


def _works_by_episode(works: Works, overlaps: _Overlaps, episodes: list[int]) -> dict[int, list[Work]]:
    is_wanted = np.isin(overlaps.episode, episodes)
    by_episode: dict[int, list[Work]] = defaultdict(list)
    for episode, work in zip(overlaps.episode[is_wanted].tolist(), works.listed(overlaps.work[is_wanted]), strict=True):
        by_episode[episode].append(work)
    return by_episode


def _first_failing(demands: Sequence[Demand], uniform: Numbers) -> Places:
    """For each random number from 0 to 1, the place of the first device that fails, or their count if none does."""
    any_so_far = 1 - np.cumprod([1 - demand.probability for demand in demands])
    return np.searchsorted(any_so_far, uniform, "right")


def _draws_up_to(demands: Sequence[Demand], failing: int) -> Draws:
    """The devices before the failing one have worked. Those after it are not drawn yet."""
    draws = {demand.state: False for demand in demands[:failing]}
    if failing < len(demands):
        draws[demands[failing].state] = True
    return draws


def _count_lone(effects: Effects, tally: Tally, state: int, failures: Failures, chosen: Places) -> None:
    """Counts failures of one state that overlap nothing, and in which every device works."""
    start = failures.start[chosen]
    switching_h = failures.switched[chosen] - start
    repair_h = failures.repaired[chosen] - start
    tripped = effects.at_fault[state,]
    long = effects.in_repair[effects.events.states[state].repair,]

    # A tie with its own time lengthens or shortens the wait, but no wait outlasts the repair.
    short = without(tripped, long)
    for wait, targets in effects.waits[state,]:
        hours = np.minimum(np.maximum(switching_h, wait.least_h), np.minimum(repair_h, wait.most_h))
        tally.add_alike(SHORT, targets & short, start[hours > 0], hours[hours > 0])

    tally.add_alike(LONG, long, start, repair_h)
    momentary = without(effects.in_dead_time[state,], tripped | long)
    tally.add_alike(MOMENTARY, momentary, start, np.zeros(len(start)))

"""Runs of years: draws the history of each, cuts it into episodes, and counts their interruptions.

Most episodes are a single failure in which every device works, and which no planned work can affect. Those are counted
at once, for all the failures of an element together, and only the rest are followed moment by moment. Failures that
overlap but cannot affect each other are counted in the same way.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reldesk.methods.logic.batches import spread_out
from reldesk.methods.montecarlo.apart import Apartness
from reldesk.methods.montecarlo.course import Draws, Given, one_after_another
from reldesk.methods.montecarlo.effects import Demand, Effects, as_mask
from reldesk.methods.montecarlo.episodes import Simulator
from reldesk.methods.montecarlo.history import Failures, Numbers, Places, Sampler, Works, by_state
from reldesk.methods.montecarlo.interruptions import LONG, MOMENTARY, PLANNED, SHORT
from reldesk.methods.montecarlo.tally import Tally
from reldesk.model.project import HOURS_PER_YEAR
from reldesk.switching.masks import without

_EPISODES_AT_ONCE = 3000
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


def run_years(simulator: Simulator, sampler: Sampler, apartness: Apartness, tallies: Sequence[Tally]) -> None:
    """Adds a run to each tally. The episodes of short runs are followed together, as a few cost as much as many."""
    waiting: list[tuple[Tally, Given]] = []
    for tally in tallies:
        for given in _run(simulator.effects, sampler, apartness, tally):
            waiting.append((tally, given))
            if sum(len(own.starts) for _, own in waiting) >= _EPISODES_AT_ONCE:
                _follow(simulator, waiting)
                waiting.clear()
    if waiting:
        _follow(simulator, waiting)


def _follow(simulator: Simulator, waiting: Sequence[tuple[Tally, Given]]) -> None:
    by_kind = simulator.follow(one_after_another([given for _, given in waiting]))
    first = 0
    for tally, given in waiting:
        for kind, found in by_kind.items():
            tally.add_followed(kind, found.of_episodes(first, len(given.starts)), given.starts)
        first += len(given.starts)


def _run(effects: Effects, sampler: Sampler, apartness: Apartness, tally: Tally) -> Iterator[Given]:
    """Counts the planned work and the lone failures. Gives the other episodes, in lots."""
    span_h = tally.year_count * HOURS_PER_YEAR
    failures = sampler.failures(span_h)
    episodes = _episodes_of(failures)
    episode_of = np.repeat(np.arange(len(episodes.first)), episodes.after - episodes.first)

    works = sampler.works(span_h, episodes.start, episodes.end)
    work_h = works.end - works.start
    for state, places in by_state(works.state):
        tally.add_alike(PLANNED, as_mask(effects.cut_off_by[state]), works.start[places], work_h[places])
    overlaps = _overlaps_of(works, episodes)
    is_lone = apartness.are_lone(failures, episode_of, works.state[overlaps.work], overlaps.episode)

    # The devices of lone failures are drawn here. If one fails, its fault may spread, and its episode is followed.
    lone = np.flatnonzero(is_lone[episode_of])
    alike = [(state, lone[places]) for state, places in by_state(failures.state[lone])]
    first_failing = np.full(len(episode_of), _NOT_DRAWN)
    for state, chosen in alike:
        demands = effects.lone[state].demands
        failing = _first_failing(demands, sampler.random.random(len(chosen)))
        first_failing[chosen] = failing
        is_lone[episode_of[chosen[failing < len(demands)]]] = False

    for state, chosen in alike:
        effects.tick(0)
        _count_lone(effects, tally, state, failures, chosen[is_lone[episode_of[chosen]]])

    waiting = np.flatnonzero(~is_lone)
    is_exponential = effects.events.network.project.settings.planned_overlap == "exponential"
    for start in range(0, len(waiting), _EPISODES_AT_ONCE):
        batch = waiting[start : start + _EPISODES_AT_ONCE]
        _, members = spread_out(episodes.first[batch], episodes.after[batch] - episodes.first[batch])
        during = _works_during(works, episodes, overlaps, batch, is_exponential)
        draws = _draws_made(effects, failures.state[members], first_failing[members])
        yield Given(episodes.start[batch], failures.rows(members), during, draws)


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


def _works_during(
    works: Works, episodes: _Episodes, overlaps: _Overlaps, chosen: Places, is_exponential: bool
) -> Works:
    """The parts of the works that lie within the chosen episodes."""
    is_wanted = np.isin(overlaps.episode, chosen)
    work = overlaps.work[is_wanted]
    episode = overlaps.episode[is_wanted]
    start = np.maximum(works.start[work], episodes.start[episode])
    end = works.end[work]
    if is_exponential:
        # Under the exponential overlap, work that a failure strikes takes its full time from then.
        end += start - works.start[work]
    return Works(start, np.minimum(end, episodes.end[episode]), works.state[work])


def _first_failing(demands: Sequence[Demand], uniform: Numbers) -> Places:
    """For each random number from 0 to 1, the place of the first device that fails, or their count if none does."""
    any_so_far = 1 - np.cumprod([1 - demand.probability for demand in demands])
    return np.searchsorted(any_so_far, uniform, "right")


def _draws_made(effects: Effects, states: Places, first_failing: Places) -> dict[int, Draws]:
    """By the place of a failure. The devices before the failing one have worked; those after it are not drawn yet."""
    draws = {}
    for place in np.flatnonzero(first_failing != _NOT_DRAWN).tolist():
        failing = first_failing.item(place)
        drawn = effects.lone[states.item(place)].demands[: failing + 1]
        draws[place] = {demand.state: turn == failing for turn, demand in enumerate(drawn)}
    return draws


def _count_lone(effects: Effects, tally: Tally, state: int, failures: Failures, chosen: Places) -> None:
    """Counts failures of one state that overlap nothing, and in which every device works."""
    start = failures.start[chosen]
    switching_h = failures.switched[chosen] - start
    repair_h = failures.repaired[chosen] - start
    fault = effects.lone[state]
    long = as_mask(effects.cut_off_by[effects.repair_of[state]])

    # A tie with its own time lengthens or shortens the wait, but no wait outlasts the repair.
    short = without(fault.tripped, long)
    for wait, targets in fault.waits:
        hours = np.minimum(np.maximum(switching_h, wait.least_h), np.minimum(repair_h, wait.most_h))
        tally.add_alike(SHORT, targets & short, start[hours > 0], hours[hours > 0])

    tally.add_alike(LONG, long, start, repair_h)
    momentary = without(fault.in_dead_time, fault.tripped | long)
    tally.add_alike(MOMENTARY, momentary, start, np.zeros(len(start)))

"""Turns a history into each target's interruptions and hours, year by year."""

from collections import defaultdict

import numpy as np

from reldesk.methods.logic.batches import bits, spread_out
from reldesk.methods.montecarlo.episodes import KINDS, LONG, MOMENTARY, PLANNED, SHORT, Draws, Record, Stage, Work
from reldesk.methods.montecarlo.history import Chance, Failures, Numbers, Places, by_state
from reldesk.model.project import HOURS_PER_YEAR
from reldesk.progress import Progress


class Years:
    """One run from a random start. An episode, which is a stretch of overlapping repairs, counts in its first year."""

    def __init__(self, stage: Stage, chance: Chance, count: int, progress: Progress) -> None:
        self._bounds_h = stage.price_bounds_h
        self._capped: dict[int, Numbers] = defaultdict(lambda: np.zeros(len(self._bounds_h)))
        self._stage, self._chance, self._count, self._progress = stage, chance, count, progress
        self.frequency = np.zeros((len(KINDS), len(stage.targets.ids)))
        """Summed over the years, by kind of interruption and target."""
        self.hours = np.zeros_like(self.frequency)
        self._yearly: dict[int, Numbers] = defaultdict(lambda: np.zeros(count))
        self._sums: dict[tuple[int, int], list[float]] = defaultdict(lambda: [0.0, 0.0])
        self._run(chance.failures(count * HOURS_PER_YEAR))
        size = self.frequency.shape[1]
        for (kind, targets), (interruptions, hours) in self._sums.items():
            self.frequency[kind] += interruptions * (own := bits(targets, size))
            self.hours[kind] += hours * own
        self.hours_up_to = np.zeros((size, len(self._bounds_h)))
        """Of the short and long interruptions, each cut off at every duration where a price changes."""
        for targets, capped in self._capped.items():
            self.hours_up_to[bits(targets, size) > 0] += capped
        self.yearly_hours = np.zeros((size, count))
        """Short and long together."""
        for targets, yearly in self._yearly.items():
            self.yearly_hours[bits(targets, size) > 0] += yearly

    def _count_in(self, kind: int, targets: int, start: Numbers, hours: Numbers) -> None:
        if targets:
            sums = self._sums[kind, targets]
            sums[0] += len(start)
            sums[1] += float(hours.sum())
            if kind != PLANNED:
                self._count_durations(targets, hours)
                self._yearly[targets] += np.bincount((start // HOURS_PER_YEAR).astype(np.intp), hours, self._count)

    def _count_durations(self, targets: int, hours: Numbers) -> None:
        if self._bounds_h:
            self._capped[targets] += np.minimum.outer(hours, self._bounds_h).sum(axis=0)

    def _count_whole(self, records: list[Record]) -> None:
        """Joins an episode's stretches without supply into each target's interruptions, for their own durations."""
        for target in range(self.frequency.shape[1]):
            durations_h: dict[int, list[float]] = {SHORT: [], LONG: []}
            for record in records:
                if record.kind in durations_h and record.targets >> target & 1:
                    own = durations_h[record.kind]
                    if record.interruptions or not own:
                        own.append(0.0)
                    own[-1] += record.hours
            self._count_durations(1 << target, np.array(durations_h[SHORT] + durations_h[LONG]))

    def _run(self, failures: Failures) -> None:
        stage, reach = self._stage, np.maximum.accumulate(failures.repaired)
        first = np.flatnonzero(failures.start >= np.append(0.0, reach)[:-1])
        after = np.append(first[1:], len(reach))[: len(first)]
        busy_from, busy_to = failures.start[first], reach[after - 1]
        works = self._chance.works(self._count * HOURS_PER_YEAR, busy_from, busy_to)
        for state, own in by_state(works.state):
            self._count_in(PLANNED, stage.in_repair((state,)), works.start[own], (works.end - works.start)[own])
        earliest = np.searchsorted(busy_to, works.start, "right")
        sizes = np.maximum(0, np.searchsorted(busy_from, works.end) - earliest)
        during: dict[int, list[Work]] = defaultdict(list)
        met, episodes = spread_out(earliest, sizes)
        for episode, *work in zip(episodes.tolist(), *(column[met].tolist() for column in works), strict=True):
            during[episode].append((work[0], work[1], work[2]))
        is_plain = after - first == 1
        is_plain[episodes] = False
        lone = np.flatnonzero(is_plain)
        tangled: dict[int, Draws] = {episode: {} for episode in np.flatnonzero(~is_plain).tolist()}
        for state, own in by_state(failures.state[first[lone]]):
            self._progress(0)
            tangled |= self._lone(state, lone[own], first, failures)
        for episode, draws in tangled.items():
            self._progress(0)
            members = list(zip(*(column[first[episode] : after[episode]].tolist() for column in failures), strict=True))
            year = int(members[0][0] // HOURS_PER_YEAR)
            records = list(stage.play(members, during.get(episode, ()), draws))
            if self._bounds_h and records:
                self._count_whole(records)
            for kind, targets, interruptions, hours in records:
                sums = self._sums[kind, targets]
                sums[0] += interruptions
                sums[1] += hours
                self._yearly[targets][year] += hours

    def _lone(self, state: int, episodes: Places, first: Places, failures: Failures) -> dict[int, Draws]:
        """Counts at once the failures in which every device works, and gives the others with their draws."""
        dark, demands = self._stage.at_fault((state,))
        long = self._stage.in_repair((self._stage.events.states[state].repair,))
        any_so_far = 1 - np.cumprod([1 - probability for _, probability in demands])
        failing = np.searchsorted(any_so_far, self._chance.random.random(len(episodes)), "right")
        sound = failing == len(demands)
        start, switched, repaired = (column[first[episodes[sound]]] for column in failures[:3])
        for wait, targets in self._stage.waits((state,)):
            hours = np.minimum(np.maximum(switched - start, wait.least_h), np.minimum(repaired - start, wait.most_h))
            self._count_in(SHORT, targets & dark & ~long, start[hours > 0], hours[hours > 0])
        self._count_in(LONG, long, start, repaired - start)
        self._count_in(MOMENTARY, self._stage.in_dead_time((state,)) & ~dark & ~long, start, np.zeros(len(start)))
        return {
            episode: {demand: place == last for place, (demand, _) in enumerate(demands[: last + 1])}
            for episode, last in zip(episodes[~sound].tolist(), failing[~sound].tolist(), strict=True)
        }

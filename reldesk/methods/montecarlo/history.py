"""Draws the failures and the planned work of a run of years. Times are in hours."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reldesk.i18n import Phrase
from reldesk.model.problems import Problem, ProjectError
from reldesk.model.project import HOURS_PER_YEAR
from reldesk.switching.events import Cause, Events, Mode

Numbers = NDArray[np.float64]
Places = NDArray[np.intp]


class Failures(NamedTuple):
    """In order of time."""

    start: Numbers
    switched: Numbers
    repaired: Numbers
    state: Places


class Works(NamedTuple):
    start: Numbers
    end: Numbers
    state: Places


class Chance:
    def __init__(self, events: Events, seed: int) -> None:
        self.random, self._settings = np.random.default_rng(seed), events.network.project.settings
        modes: dict[int, list[Cause]] = defaultdict(list)
        for cause in events.causes:
            if cause.mode < Mode.REPAIR:
                modes[cause.outage].append(cause)
        repairs = [cause for cause in events.causes if cause.mode == Mode.REPAIR]
        message = Phrase("has only an unavailability; the simulation needs a repair time")
        if unknown := [events.outages[cause.outage].id for cause in repairs if math.isnan(cause.rate)]:
            raise ProjectError(Problem("no-rate", message, label, "repair_h") for label in unknown)
        network = events.network
        shapes = {element.id: element.weibull_shape or 1.0 for element in network.elements}
        self._outages = [(c, modes[c.outage], shapes.get(events.outages[c.outage].id, 1.0)) for c in repairs if c.rate]
        self._works = [cause for cause in events.causes if cause.mode == Mode.PLANNED]
        self._transients = [cause for cause in events.causes if cause.mode == Mode.TRANSIENT]
        self.events_a_year = sum(cause.rate for cause in (*repairs, *self._works, *self._transients))

    def _repair_times(self, mean_h: float, count: int) -> Numbers:
        if self._settings.repair_law == "fixed":
            return np.full(count, mean_h)
        if self._settings.repair_law == "lognormal":
            variance = math.log1p(self._settings.repair_spread**2)
            return self.random.lognormal(math.log(mean_h) - variance / 2, math.sqrt(variance), count)
        return self.random.exponential(mean_h, count)

    def _cycles(self, cause: Cause, shape: float, span_h: float) -> tuple[Numbers, Numbers]:
        """The starts and the lengths of one outage's repairs. The element begins at a random age."""
        scale_h = HOURS_PER_YEAR / cause.rate / math.gamma(1 + 1 / shape)
        expected = span_h * cause.rate / HOURS_PER_YEAR
        count = int(expected + 4 * math.sqrt(expected)) + 2
        now = scale_h * self.random.gamma(1 + 1 / shape) ** (1 / shape) * self.random.random()
        starts, lengths = [np.zeros(0)], [np.zeros(0)]
        while now < span_h:
            lengths.append(self._repair_times(cause.duration_h, count))
            following = now + np.cumsum(lengths[-1] + scale_h * self.random.weibull(shape, count))
            starts.append(np.append(now, following[:-1]))
            now = following[-1]
        start = np.concatenate(starts)
        return start[start < span_h], np.concatenate(lengths)[start < span_h]

    def failures(self, span_h: float) -> Failures:
        columns = [(np.zeros(0), np.zeros(0), np.zeros(0), np.zeros(0, np.intp))]
        for cause, modes, shape in self._outages:
            start, length = self._cycles(cause, shape, span_h)
            edges = np.cumsum([mode.rate for mode in modes])
            picked = np.searchsorted(edges[:-1], self.random.random(len(start)) * edges[-1], "right")
            # Switching ends with the repair if that is sooner on average, and never outlasts the repair itself.
            switching_h = length if modes[0].duration_h >= cause.duration_h else np.minimum(modes[0].duration_h, length)
            columns.append((start, start + switching_h, start + length, np.array([m.state for m in modes])[picked]))
        for cause in self._transients:
            count = self.random.poisson(cause.rate * span_h / HOURS_PER_YEAR)
            start = self.random.random(count) * span_h
            columns.append((start, start + cause.duration_h, start + cause.duration_h, np.full(count, cause.state)))
        start, switched, repaired, state = (np.concatenate(column) for column in zip(*columns, strict=True))
        order = np.argsort(start)
        return Failures(start[order], switched[order], repaired[order], state[order])

    def works(self, span_h: float, busy_from: Numbers, busy_to: Numbers) -> Works:
        """Work that falls due during repairs, or during other work on the same equipment, waits for their end."""
        counts = self.random.poisson([cause.rate * span_h / HOURS_PER_YEAR for cause in self._works])
        length = np.repeat(np.array([cause.duration_h for cause in self._works]), counts)
        if self._settings.planned_overlap == "mean":
            length = self.random.exponential(length)
        start = self.random.random(len(length)) * span_h
        state = np.repeat(np.array([cause.state for cause in self._works], np.intp), counts)
        for _, own in by_state(state):
            own = own[np.argsort(start[own])]
            earlier = np.cumsum(length[own]) - length[own]
            start[own] = np.maximum.accumulate(start[own] - earlier) + earlier
        if len(busy_from):
            before = np.searchsorted(busy_from, start) - 1
            start = np.where(before >= 0, np.maximum(start, busy_to[before]), start)
        return Works(start, start + length, state)


def by_state(states: Places) -> Iterator[tuple[int, Places]]:
    order = np.argsort(states, kind="stable")
    kinds, starts = np.unique(states[order], return_index=True)
    return zip(kinds.tolist(), np.split(order, starts[1:]), strict=False)

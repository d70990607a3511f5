"""Draws the failures and the planned work of a run of years. Times are in hours from its start."""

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
Flags = NDArray[np.bool_]
Places = NDArray[np.intp]


class Failures(NamedTuple):
    """As columns: when each failure occurs, when the staff have isolated it, and when its repair ends."""

    start: Numbers
    switched: Numbers
    repaired: Numbers
    state: Places

    def rows(self, chosen: Places) -> "Failures":
        return Failures(self.start[chosen], self.switched[chosen], self.repaired[chosen], self.state[chosen])


class Works(NamedTuple):
    """Planned outages, as columns."""

    start: Numbers
    end: Numbers
    state: Places


class _Repairable(NamedTuple):
    """An element or a common cause, which works and is repaired by turns."""

    repair: Cause
    modes: list[Cause]
    """The ways in which it fails."""
    weibull_shape: float
    """Of its time in service; 1 is the exponential law."""


class Sampler:
    """Draws histories from the laws of the project. The same seed gives the same ones."""

    def __init__(self, events: Events, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self._settings = events.network.project.settings

        repairs = [cause for cause in events.causes if cause.mode == Mode.REPAIR]
        unknown = [events.outages[cause.outage].id for cause in repairs if math.isnan(cause.rate)]
        if unknown:
            message = Phrase("has only an unavailability; the simulation needs a repair time")
            raise ProjectError(Problem("no-rate", message, label, "repair_h") for label in unknown)

        self._repairables = _repairables(events, repairs)
        self._works = [cause for cause in events.causes if cause.mode == Mode.PLANNED]
        self._transients = [cause for cause in events.causes if cause.mode == Mode.TRANSIENT]
        self.events_a_year = sum(cause.rate for cause in (*repairs, *self._works, *self._transients))

    def failures(self, span_h: float) -> Failures:
        """In order of time."""
        drawn = [Failures(np.zeros(0), np.zeros(0), np.zeros(0), np.zeros(0, np.intp))]
        drawn += [self._failures_of(repairable, span_h) for repairable in self._repairables]
        drawn += [self._transient_faults(cause, span_h) for cause in self._transients]

        joined = Failures(*map(np.concatenate, zip(*drawn, strict=True)))
        return joined.rows(np.argsort(joined.start))

    def _failures_of(self, repairable: _Repairable, span_h: float) -> Failures:
        start, repair_h = self._cycles(repairable, span_h)

        # Each failure takes one of the modes, in proportion to their rates.
        modes = repairable.modes
        summed_rates = np.cumsum([mode.rate for mode in modes])
        picked = np.searchsorted(summed_rates[:-1], self.random.random(len(start)) * summed_rates[-1], "right")
        states = np.array([mode.state for mode in modes])[picked]

        # Switching ends with the repair if that is sooner on average, and never outlasts the repair itself.
        switching_h = repair_h
        if modes[0].duration_h < repairable.repair.duration_h:
            switching_h = np.minimum(modes[0].duration_h, repair_h)
        return Failures(start, start + switching_h, start + repair_h, states)

    def _cycles(self, repairable: _Repairable, span_h: float) -> tuple[Numbers, Numbers]:
        """The starts and the lengths of its repairs."""
        repair = repairable.repair
        shape = repairable.weibull_shape
        # The mean of a Weibull law is its scale times Γ(1 + 1/shape), and that mean must be 1/ω.
        scale_h = HOURS_PER_YEAR / repair.rate / math.gamma(1 + 1 / shape)

        # Four standard deviations over the expected number nearly always cover the span in one draw.
        expected = span_h * repair.rate / HOURS_PER_YEAR
        count = int(expected + 4 * math.sqrt(expected)) + 2

        # The run begins at a random point of a time in service. A long one is likelier to be met, hence the gamma law.
        current_life_h = scale_h * self.random.gamma(1 + 1 / shape) ** (1 / shape)
        now = current_life_h * self.random.random()

        starts = [np.zeros(0)]
        lengths = [np.zeros(0)]
        while now < span_h:
            repair_h = self._repair_times(repair.duration_h, count)
            service_h = scale_h * self.random.weibull(shape, count)
            following = now + np.cumsum(repair_h + service_h)
            starts.append(np.append(now, following[:-1]))
            lengths.append(repair_h)
            now = following[-1]

        start = np.concatenate(starts)
        is_within = start < span_h
        return start[is_within], np.concatenate(lengths)[is_within]

    def _repair_times(self, mean_h: float, count: int) -> Numbers:
        if self._settings.repair_law == "fixed":
            return np.full(count, mean_h)
        if self._settings.repair_law == "lognormal":
            # For a mean T and a coefficient of variation v, ln T has σ² = ln(1 + v²) and the mean ln T − σ²/2.
            variance = math.log1p(self._settings.repair_spread**2)
            return self.random.lognormal(math.log(mean_h) - variance / 2, math.sqrt(variance), count)
        return self.random.exponential(mean_h, count)

    def _transient_faults(self, cause: Cause, span_h: float) -> Failures:
        """A Poisson flow. They need no repair, so each is over once it is switched."""
        count = self.random.poisson(cause.rate * span_h / HOURS_PER_YEAR)
        start = self.random.random(count) * span_h
        end = start + cause.duration_h
        return Failures(start, end, end, np.full(count, cause.state))

    def works(self, span_h: float, busy_from: Numbers, busy_to: Numbers) -> Works:
        """Work that falls due during repairs, or during other work on the same equipment, waits for their end."""
        counts = self.random.poisson([cause.rate * span_h / HOURS_PER_YEAR for cause in self._works])
        length = np.repeat(np.array([cause.duration_h for cause in self._works]), counts)
        if self._settings.planned_overlap == "mean":
            length = self.random.exponential(length)
        start = self.random.random(len(length)) * span_h
        state = np.repeat(np.array([cause.state for cause in self._works], np.intp), counts)

        # A queue on each piece of equipment: no work starts before all those due earlier have had their time.
        for _, places in by_state(state):
            queue = places[np.argsort(start[places])]
            earlier_h = np.cumsum(length[queue]) - length[queue]
            start[queue] = np.maximum.accumulate(start[queue] - earlier_h) + earlier_h

        # Nor does any start before the repairs that began last have ended.
        if len(busy_from):
            latest = np.searchsorted(busy_from, start) - 1
            start = np.where(latest >= 0, np.maximum(start, busy_to[latest]), start)
        return Works(start, start + length, state)


def _repairables(events: Events, repairs: list[Cause]) -> list[_Repairable]:
    modes_of: dict[int, list[Cause]] = defaultdict(list)
    for cause in events.causes:
        # The ways of failing stand before the repair in ``Mode``.
        if cause.mode < Mode.REPAIR:
            modes_of[cause.outage].append(cause)
    shape_of = {element.id: element.weibull_shape or 1.0 for element in events.network.elements}

    repairables = []
    for repair in repairs:
        if repair.rate:
            shape = shape_of.get(events.outages[repair.outage].id, 1.0)
            repairables.append(_Repairable(repair, modes_of[repair.outage], shape))
    return repairables


def by_state(states: Places) -> Iterator[tuple[int, Places]]:
    """Each state, with the places at which it stands."""
    counts = np.bincount(states)
    present = np.flatnonzero(counts)
    # Numbers of one or two bytes are sorted by counting, which is several times as quick.
    order = np.argsort(states.astype(np.min_scalar_type(len(counts))), kind="stable")
    return zip(present.tolist(), np.split(order, np.cumsum(counts[present])[:-1]), strict=False)

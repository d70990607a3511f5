"""The indices from simulated years, with their confidence intervals."""

import math
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from reldesk.i18n import Phrase
from reldesk.methods.damage import price_bounds_h
from reldesk.methods.indices import Result, summarise
from reldesk.methods.montecarlo.apart import Apartness
from reldesk.methods.montecarlo.effects import Effects
from reldesk.methods.montecarlo.episodes import Simulator
from reldesk.methods.montecarlo.history import Numbers, Sampler
from reldesk.methods.montecarlo.interruptions import LONG, MOMENTARY, PLANNED, SHORT
from reldesk.methods.montecarlo.tally import Tally, Totals
from reldesk.methods.montecarlo.years import run_years
from reldesk.model.problems import refusal
from reldesk.progress import Progress, part
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from reldesk.switching.separate import separate_parts

LEAST_YEARS = 100
MOST_YEARS = 10**9
HOUR_EDGES = (0.0, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0)
"""The upper ends of the classes of yearly hours; the last class is open."""

_ROUNDING_H = 1e-5
"""Hours are differences of times, so a whole number of switchings may pass the end of its class by so little."""
_LEAST_RUNS = 50
_STUDENT = 2.01
"""Student's t for 95 % and 50 runs."""
_MOST_CELLS = 400_000
"""Of the runs that are at hand together: their events, and a figure for each target and year."""
_MOST_EVENTS_A_YEAR = 100_000
_CHECKPOINTS = 50

_PARTS = ("short", "long", "planned", "momentary", "total")
_TOTAL = _PARTS.index("total")
_FREQUENCY = 0
_HOURS = 1


class _Checkpoint(NamedTuple):
    """Each target's total hours a year as they stood after so many years, and the half-width of their interval."""

    years: int
    hours: Numbers
    half_width: Numbers


class _Estimates:
    """Sums over the runs so far. The figures are by part (``_PARTS``), frequency or hours, and target."""

    def __init__(self, target_count: int) -> None:
        self.years = 0
        self._runs = 0
        self._sums = np.zeros((len(_PARTS), 2, target_count))
        self._squares = np.zeros_like(self._sums)
        self.histogram = np.zeros((target_count, len(HOUR_EDGES) + 1))
        """How many years fell in each class of hours."""

    def add(self, totals: Totals, year_count: int) -> None:
        by_kind = np.stack([totals.interruptions, totals.hours], axis=1)
        figures = np.concatenate([by_kind, [by_kind[SHORT] + by_kind[LONG]]])
        self._sums += figures
        self._squares += figures**2 / year_count
        self.years += year_count
        self._runs += 1

        for classes, hours in zip(self.histogram, totals.yearly_hours, strict=True):
            classes += np.bincount(np.searchsorted(HOUR_EDGES, hours - _ROUNDING_H), minlength=len(classes))

    def mean(self) -> Numbers:
        return self._sums / self.years

    def half_width(self) -> Numbers:
        """The method of batch means: t·√(s²/N), with s² the variance of one year as the runs' scatter gives it."""
        scatter = np.maximum(0, self._squares - self._sums**2 / self.years)
        variance = scatter / (self._runs - 1)
        return np.asarray(_STUDENT * np.sqrt(variance / self.years))

    def checkpoint(self) -> _Checkpoint:
        return _Checkpoint(self.years, self.mean()[_TOTAL, _HOURS], self.half_width()[_TOTAL, _HOURS])


class _Simulated(NamedTuple):
    """The targets of one part of the scheme."""

    ids: list[str]
    mean: Numbers
    hours_up_to: Numbers
    details: dict[str, dict[str, Any]]


def simulate(events: Events, years: int, seed: int, details: bool, progress: Progress) -> Result:
    """Parts that share nothing are simulated apart, each as if it were alone: their outages overlap to no effect."""
    if not LEAST_YEARS <= years <= MOST_YEARS:
        message = Phrase("must be from {least} to {most}", least=LEAST_YEARS, most=MOST_YEARS)
        raise refusal("range", message, None, "years")
    if Sampler(events, seed).events_a_year > _MOST_EVENTS_A_YEAR:
        raise refusal("limit", Phrase("the scheme has too many outages a year to be simulated"))

    project = events.network.project
    bounds_h = price_bounds_h(project)
    schemes = separate_parts(project)
    ends = np.cumsum([0, *(len(scheme.elements) for scheme in schemes)]) / len(project.elements)
    found = []
    for place, scheme in enumerate(schemes):
        own_events = events if len(schemes) == 1 else Events(Network(scheme))
        within = part(progress, *ends[place : place + 2].tolist())
        found.append(_simulated(own_events, years, seed, bounds_h, details, within))

    ids = [label for simulated in found for label in simulated.ids]
    mean = np.concatenate([simulated.mean for simulated in found], axis=-1)
    result = summarise(
        project,
        "montecarlo",
        None,
        ids,
        np.vstack([mean[SHORT], mean[LONG], mean[PLANNED]]).T.tolist(),
        [{} for _ in ids],
        momentary=mean[MOMENTARY, _FREQUENCY].tolist(),
        hours_up_to=np.vstack([simulated.hours_up_to for simulated in found]).tolist(),
    )
    by_target = {label: keys for simulated in found for label, keys in simulated.details.items()}
    return replace(result, details=by_target, further={"years": years, "seed": seed})


def _simulated(
    events: Events, years: int, seed: int, bounds_h: list[float], details: bool, progress: Progress
) -> _Simulated:
    """The years are split into independent runs, whose scatter gives the intervals and whose size bounds the memory."""
    simulator = Simulator(Effects(events, part(progress, 0, 0)), seed)
    apartness = Apartness(events)
    sampler = Sampler(events, seed)
    ids = simulator.effects.targets.ids
    cells = years * (sampler.events_a_year + len(ids))
    runs = min(years, max(_LEAST_RUNS, math.ceil(cells / _MOST_CELLS)))

    estimates = _Estimates(len(ids))
    hours_up_to = np.zeros((len(ids), len(bounds_h)))
    checkpoints = []
    together = max(1, int(runs * _MOST_CELLS / cells))
    for first in range(1, runs + 1, together):
        group = range(first, min(first + together, runs + 1))
        tallies = [Tally(len(ids), years * run // runs - years * (run - 1) // runs, bounds_h) for run in group]
        share_done = estimates.years / years
        simulator.effects.tick = part(progress, share_done, share_done)
        run_years(simulator, sampler, apartness, tallies)

        for run, tally in zip(group, tallies, strict=True):
            totals = tally.totals()
            estimates.add(totals, tally.year_count)
            hours_up_to += totals.hours_up_to / years
            if _is_checkpoint(run, runs):
                checkpoints.append(estimates.checkpoint())
            progress(estimates.years / years)
    return _Simulated(ids, estimates.mean(), hours_up_to, _details(ids, estimates, checkpoints if details else None))


def _is_checkpoint(run: int, runs: int) -> bool:
    """They are spread evenly over the runs. The first two runs say too little of the scatter."""
    passed_before = (run - 1) * _CHECKPOINTS // runs
    passed_now = run * _CHECKPOINTS // runs
    return run >= 3 and passed_now > passed_before


def _details(ids: list[str], estimates: _Estimates, checkpoints: list[_Checkpoint] | None) -> dict[str, dict[str, Any]]:
    """Each target's further JSON keys. Without ``checkpoints`` they are the intervals alone."""
    mean = estimates.mean()
    half_width = estimates.half_width()
    by_target: dict[str, dict[str, Any]] = {}
    for target, label in enumerate(ids):
        intervals = {}
        for place, name in enumerate(_PARTS):
            intervals[name] = _intervals(mean[place, :, target], half_width[place, :, target], estimates.years)
        by_target[label] = {"intervals": intervals}

        if checkpoints is not None:
            probabilities = estimates.histogram[target] / estimates.years
            by_target[label]["yearly_hours"] = {"up_to": [*HOUR_EDGES, None], "probability": probabilities.tolist()}
            by_target[label]["convergence"] = [
                [point.years, float(point.hours[target]), float(point.half_width[target])] for point in checkpoints
            ]
    return by_target


def _intervals(mean: Numbers, half_width: Numbers, years: int) -> dict[str, list[float | None]]:
    """95 %. Few events make the scatter look too small, so the upper ends leave room for three events more."""
    frequency, hours = mean.tolist()
    lowest = np.maximum(0.0, mean - half_width).tolist()
    highest = (mean + half_width).tolist()

    # With no interruption seen, nothing is known of how long one lasts.
    further_rate = 3 / years
    most_hours = highest[_HOURS] + further_rate * hours / frequency if frequency else None
    return {
        "frequency": [lowest[_FREQUENCY], highest[_FREQUENCY] + further_rate],
        "hours": [lowest[_HOURS], most_hours],
    }

"""The indices from simulated years, with their confidence intervals."""

import math
from typing import Any

import numpy as np
from msgspec.structs import replace

from reldesk.i18n import Phrase
from reldesk.methods.indices import Result, summarise
from reldesk.methods.montecarlo.episodes import MOMENTARY, Stage
from reldesk.methods.montecarlo.history import Chance, Numbers
from reldesk.methods.montecarlo.years import Years
from reldesk.model.problems import refusal
from reldesk.progress import Progress
from reldesk.switching.events import Events

LEAST_YEARS, MOST_YEARS = 100, 10**9
HOUR_EDGES = (0.0, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0)
"""The upper ends of the classes of yearly hours; the last class is open."""
_LEAST_RUNS, _STUDENT = 50, 2.01
_MOST_CELLS = 400_000
_MOST_EVENTS_A_YEAR = 100_000
_CHECKPOINTS = 50
_PARTS = ("short", "long", "planned", "momentary", "total")
_TOTAL = _PARTS.index("total")


def simulate(events: Events, years: int, seed: int, details: bool, progress: Progress) -> Result:
    """The years are split into independent runs, whose scatter gives the intervals and whose size bounds the memory."""
    if not LEAST_YEARS <= years <= MOST_YEARS:
        raise refusal(
            "range", Phrase("must be from {least} to {most}", least=LEAST_YEARS, most=MOST_YEARS), None, "years"
        )
    stage, chance = Stage(events, seed), Chance(events, seed)
    if chance.events_a_year > _MOST_EVENTS_A_YEAR:
        raise refusal("limit", Phrase("the scheme has too many outages a year to be simulated"))
    ids = stage.targets.ids
    runs = min(years, max(_LEAST_RUNS, math.ceil(years * (chance.events_a_year + len(ids)) / _MOST_CELLS)))
    sums, squares = np.zeros((2, len(_PARTS), 2, len(ids)))
    histogram, done, course = np.zeros((len(ids), len(HOUR_EDGES) + 1)), 0, []
    capped = np.zeros((len(ids), len(stage.price_bounds_h)))
    for run in range(1, runs + 1):
        count, share = years * run // runs - done, done / years
        played = Years(stage, chance, count, lambda _, share=share: progress(share))  # type: ignore[misc]
        capped += played.hours_up_to / years
        own = np.stack([played.frequency, played.hours], axis=1)
        own = np.concatenate([own, own[:1] + own[1:2]])
        sums, squares, done = sums + own, squares + own**2 / count, done + count
        for row, hours in zip(histogram, played.yearly_hours, strict=True):
            row += np.bincount(np.searchsorted(HOUR_EDGES, hours), minlength=len(row))
        if run >= 3 and run * _CHECKPOINTS // runs > (run - 1) * _CHECKPOINTS // runs:
            course.append((done, sums[_TOTAL, 1] / done, _half_width(sums, squares, done, run)[_TOTAL, 1]))
        progress(done / years)
    mean, half = sums / years, _half_width(sums, squares, years, runs)
    momentary = mean[MOMENTARY, 0].tolist()
    figures = mean[:3].reshape(6, -1).T.tolist()
    result = summarise(
        events.network.project,
        "montecarlo",
        None,
        ids,
        figures,
        [{} for _ in ids],
        momentary=momentary,
        hours_up_to=capped.tolist(),
    )
    found: dict[str, dict[str, Any]] = {}
    for place, label in enumerate(ids):
        intervals = (_intervals(mean[kind, :, place], half[kind, :, place], years) for kind in range(len(_PARTS)))
        found[label] = {"intervals": dict(zip(_PARTS, intervals, strict=True))}
        if details:
            found[label] |= {
                "yearly_hours": {"up_to": [*HOUR_EDGES, None], "probability": (histogram[place] / years).tolist()},
                "convergence": [[so_far, float(hours[place]), float(error[place])] for so_far, hours, error in course],
            }
    return replace(result, details=found, further={"years": years, "seed": seed})


def _half_width(sums: Numbers, squares: Numbers, years: int, runs: int) -> Numbers:
    return np.asarray(_STUDENT * np.sqrt(np.maximum(0, squares - sums**2 / years) / (runs - 1) / years))


def _intervals(mean: Numbers, half: Numbers, years: int) -> dict[str, list[float | None]]:
    """95 %. Few events make the scatter look too small, so the upper ends leave room for three events more."""
    (frequency, hours), (lowest, least), (highest, most) = mean.tolist(), (mean - half).tolist(), (mean + half).tolist()
    return {
        "frequency": [max(0.0, lowest), highest + 3 / years],
        "hours": [max(0.0, least), most + 3 / years * hours / frequency if frequency else None],
    }

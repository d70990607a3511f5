"""What a transformer of the scheme must carry, normally and while other equipment is out."""

import math
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.i18n import Phrase
from reldesk.model.problems import refusal
from reldesk.model.project import POWER_FACTOR, Element, Project
from reldesk.progress import Progress, part
from reldesk.switching.checks import sound_network
from reldesk.switching.events import NOTHING, Cause, Events, Mode
from reldesk.switching.network import Network
from reldesk.switching.separate import separate_parts
from reldesk.thermal.demands import Demand, Demands

__all__ = ["Demand", "Duty", "duty_of"]

_TOKEN_RATE = 1e-15
_DIGITS = 12
"""The sums are rounded to these, which drops the token rates."""


class Duty(NamedTuple):
    """A transformer's work in its scheme. Every outage that raises the load counts as one with the highest."""

    normal: Demand
    emergency: Demand
    frequency: float
    """Of the emergencies that follow failures, a year."""
    hours: float
    planned_hours: float
    causes: tuple[str, ...]
    power_factor: float
    is_sampled: bool = False
    """There were too many ways to close the ties for all to be tried."""


def _able_to_fail(element: Element) -> Element:
    """The loss of another transformer is the design emergency, even if nobody has typed its failure rate."""
    if element.kind != "transformer" or element.static_rate or element.unavailability:
        return element
    return replace(element, failure_rate=_TOKEN_RATE, repair_h=element.repair_h or 1.0)


def _powers_mw(project: Project, peak_factor: float) -> tuple[dict[str, float], dict[str, float]]:
    """The loads' means and peaks. A peak is ``peak_mw``, or the highest load level, or else from the curves' shape."""
    levels = project.settings.load_levels
    mean_level = sum(level.share * level.probability for level in levels)
    peak_level = max(level.share for level in levels) if len(levels) > 1 else mean_level * peak_factor

    means: dict[str, float] = {}
    peaks: dict[str, float] = {}
    for load in project.loads:
        power_mw = load.power_mw or 0.0
        peak_mw = power_mw * peak_level if load.peak_mw is None else load.peak_mw
        means[load.id] = power_mw * mean_level
        peaks[load.id] = max(peak_mw, means[load.id])
    return means, peaks


def _transformers(project: Project) -> list[Element]:
    return [element for element in project.elements if element.kind == "transformer"]


def _duties(project: Project, powers_mw: tuple[dict[str, float], ...], progress: Progress) -> dict[str, Duty]:
    events = Events(Network(replace(project, elements=tuple(map(_able_to_fail, project.elements)))))
    outages: dict[int, list[Cause]] = defaultdict(list)
    for cause in events.causes:
        if cause.mode in (Mode.REPAIR, Mode.PLANNED) and cause.state != NOTHING:
            outages[cause.state].append(cause)

    demands = Demands(events, outages, powers_mw)
    by_state = {label: {NOTHING: demand} for label, demand in demands.normal.items()}
    for done, state in enumerate(outages):
        progress(done / len(outages))
        for label, demand in demands.changed_by(state).items():
            by_state[label][state] = demand

    is_sampled = demands.restoration.sampled
    return {own.id: _duty(own, by_state[own.id], outages, events, is_sampled) for own in _transformers(project)}


@lru_cache(maxsize=8)
def _known_duties(_project: Project, _peaks_mw: tuple[float, ...]) -> dict[str, Duty]:
    """The place for a scheme's duties, as a review asks for one transformer after another. It is empty at first."""
    return {}


def duty_of(project: Project, label: str | None, progress: Progress, peak_factor: float = 1.0) -> Duty:
    """``peak_factor`` is the peak over the mean, for the loads whose peak the scheme does not give."""
    means_mw, peaks_mw = _powers_mw(project, peak_factor)
    known = _known_duties(project, tuple(peaks_mw.values()))
    if not known:
        parts = [scheme for scheme in separate_parts(sound_network(project).project) if _transformers(scheme)]
        found: dict[str, Duty] = {}
        for done, scheme in enumerate(parts):
            found |= _duties(scheme, (means_mw, peaks_mw), part(progress, done / len(parts), (done + 1) / len(parts)))
        known.update(found)

    if label not in known:
        raise refusal("reference", Phrase("choose a transformer of the scheme"), label, "element")
    if not known[label].emergency.peak_mva:
        raise refusal("no-data", Phrase("carries no load whose power is known"), label)
    return known[label]


def _duty(
    transformer: Element, demands: dict[int, Demand], outages: dict[int, list[Cause]], events: Events, is_sampled: bool
) -> Duty:
    """``demands`` are by state: the normal one, and those that differ from it. ``outages`` are by state too."""
    emergency = Demand(
        mean_mva=max(demand.mean_mva for demand in demands.values()),
        peak_mva=max(demand.peak_mva for demand in demands.values()),
    )
    heavy_states = {state for state, demand in demands.items() if demand.exceeds(demands[NOTHING])}
    heavier = sorted((cause for state in heavy_states for cause in outages[state]), key=lambda cause: cause.outage)
    repairs = [cause for cause in heavier if cause.mode == Mode.REPAIR]
    return Duty(
        normal=demands[NOTHING],
        emergency=emergency,
        frequency=round(math.fsum(cause.rate for cause in repairs), _DIGITS),
        hours=round(math.fsum(cause.hours for cause in repairs), _DIGITS),
        planned_hours=math.fsum(cause.hours for cause in heavier if cause.mode == Mode.PLANNED),
        causes=tuple(dict.fromkeys(events.outages[cause.outage].id for cause in heavier)),
        power_factor=transformer.power_factor or POWER_FACTOR,
        is_sampled=is_sampled,
    )

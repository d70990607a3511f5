"""What a transformer of the scheme must carry, normally and while other equipment is out."""

import math
from functools import cache
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.i18n import Phrase
from reldesk.model.problems import refusal
from reldesk.model.project import POWER_FACTOR, Element, Project
from reldesk.progress import Progress
from reldesk.switching.checks import sound_network
from reldesk.switching.events import NOTHING, Events, Mode
from reldesk.switching.network import Network
from reldesk.switching.restoration import Restoration
from reldesk.thermal.sharing import Sharing

_NOTABLE = 1.02
"""An outage counts as an emergency if it raises the load by more than this factor."""
_TOKEN_RATE = 1e-15
_DIGITS = 12
"""The sums are rounded to these, which drops the token rates."""


class Demand(NamedTuple):
    """The load on a transformer: its mean over the year, and its peak."""

    mean_mva: float
    peak_mva: float

    def exceeds(self, other: "Demand") -> bool:
        return self.mean_mva > _NOTABLE * other.mean_mva or self.peak_mva > _NOTABLE * other.peak_mva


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


def _worst_demand(
    events: Events, restoration: Restoration, repair: int, transformer: Element, powers_mw: tuple[dict[str, float], ...]
) -> Demand:
    """The staff may close any of the equally good sets of ties, so the transformer must bear the heaviest."""

    @cache
    def sharing(switching: int) -> Sharing:
        return Sharing(events, repair, switching)

    def most_mva(demand_mw: dict[str, float]) -> float:
        most_mw = restoration.most(repair, lambda switching: sharing(switching).carried_mw(transformer, demand_mw))
        return most_mw / (transformer.power_factor or POWER_FACTOR)

    return Demand(*map(most_mva, powers_mw))


def duty_of(project: Project, label: str | None, progress: Progress, peak_factor: float = 1.0) -> Duty:
    """``peak_factor`` is the peak over the mean, for the loads whose peak the scheme does not give."""
    project = sound_network(project).project
    transformer = next((e for e in project.elements if e.id == label and e.kind == "transformer"), None)
    if transformer is None:
        raise refusal("reference", Phrase("choose a transformer of the scheme"), label, "element")

    events = Events(Network(replace(project, elements=tuple(map(_able_to_fail, project.elements)))))
    restoration = Restoration(events)
    powers_mw = _powers_mw(project, peak_factor)
    outages = [cause for cause in events.causes if cause.mode in (Mode.REPAIR, Mode.PLANNED)]
    states = {NOTHING, *(cause.state for cause in outages)}
    demands: dict[int, Demand] = {}
    for state in states:
        progress(len(demands) / len(states))
        demands[state] = _worst_demand(events, restoration, state, transformer, powers_mw)

    emergency = Demand(
        mean_mva=max(demand.mean_mva for demand in demands.values()),
        peak_mva=max(demand.peak_mva for demand in demands.values()),
    )
    if not emergency.peak_mva:
        raise refusal("no-data", Phrase("carries no load whose power is known"), label)

    heavier = [cause for cause in outages if demands[cause.state].exceeds(demands[NOTHING])]
    repairs = [cause for cause in heavier if cause.mode == Mode.REPAIR]
    return Duty(
        normal=demands[NOTHING],
        emergency=emergency,
        frequency=round(math.fsum(cause.rate for cause in repairs), _DIGITS),
        hours=round(math.fsum(cause.hours for cause in repairs), _DIGITS),
        planned_hours=math.fsum(cause.hours for cause in heavier if cause.mode == Mode.PLANNED),
        causes=tuple(dict.fromkeys(events.outages[cause.outage].id for cause in heavier)),
        power_factor=transformer.power_factor or POWER_FACTOR,
        is_sampled=restoration.sampled,
    )

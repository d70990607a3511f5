"""Consumers by risk, and the order of repairs (Sekretarev and Levin)."""

import math
from typing import Any, NamedTuple

from msgspec.structs import replace

from reldesk.methods.indices import Indices
from reldesk.methods.study import Study
from reldesk.methods.trees.solution import Solution
from reldesk.model.project import FaultTree, Project
from reldesk.planning.losses import Losses
from reldesk.progress import Progress, part
from reldesk.switching.events import Mode


class Consumer(NamedTuple):
    id: str
    indices: Indices
    risk: float
    failure_probability: float
    """Of losing every path within a year, if nothing were repaired."""

    @property
    def unrepaired_rate(self) -> float | None:
        return -math.log1p(-self.failure_probability) if self.failure_probability < 1 else None

    @property
    def unrepaired_risk(self) -> float | None:
        """Each loss of supply is taken to cost what it does with repairs."""
        rate = self.unrepaired_rate
        return self.risk * rate / self.indices.frequency if rate is not None and self.indices.frequency else None


class Repair(NamedTuple):
    id: str
    health_index: float
    consumer: str | None
    """The one with the highest risk of those that it feeds."""
    gain: float
    rank_by_gain: int


class Ranking(NamedTuple):
    losses: Losses
    consumers: list[Consumer]
    repairs: list[Repair]

    def as_json(self) -> dict[str, Any]:
        consumers = [
            {
                "id": one.id,
                "risk": one.risk,
                "frequency": one.indices.frequency,
                "mean_duration_h": one.indices.mean_duration_h,
                "non_repairable": {
                    "probability": one.failure_probability,
                    "frequency": one.unrepaired_rate,
                    "risk": one.unrepaired_risk,
                },
            }
            for one in self.consumers
        ]
        repairs = [repair._asdict() for repair in self.repairs]
        return {"measure": self.losses.measure, "risk": self.losses.whole, "consumers": consumers, "repairs": repairs}


def restored(project: Project, label: str) -> Project:
    sound = (replace(e, health_index=None, health_parts=None) if e.id == label else e for e in project.elements)
    return replace(project, elements=tuple(sound))


def _failure_probability(study: Study, load: str, tree: FaultTree) -> float:
    events = study.events(load)
    rates = {events.outages[cause.outage].id: cause.rate for cause in events.causes if cause.mode == Mode.REPAIR}
    chances = tuple(replace(event, probability=-math.expm1(-rates[event.id])) for event in tree.events)
    return min(1.0, Solution(replace(tree, events=chances), study.progress).probability)


def rank(project: Project, order: int, progress: Progress) -> Ranking:
    """The repairs go consumer by consumer, and for one consumer by what they gain it."""
    losses, study = Losses(project, order, part(progress, 0, 0.1)), Study(project, lambda _: progress(0.1))
    trees = {label: study.long_tree(label) for label in losses.by_load}
    consumers = [
        Consumer(label, losses.result.loads[label], risk, _failure_probability(study, label, trees[label]))
        for label, risk in losses.by_load.items()
    ]
    consumers.sort(key=lambda one: -one.risk)
    degraded = [element for element in project.elements if element.health < 1]
    feeding = {one.id: {event.id for event in trees[one.id].events} for one in consumers}
    keys, gains = {}, {}
    for done, element in enumerate(degraded):
        own = losses.gains(
            restored(project, element.id),
            part(progress, 0.2 + 0.8 * done / len(degraded), 0.2 + 0.8 * (done + 1) / len(degraded)),
        )
        served = ((place, -own[one.id]) for place, one in enumerate(consumers) if element.id in feeding[one.id])
        keys[element.id], gains[element.id] = next(served, (len(consumers), 0.0)), sum(own.values())
    by_gain, names = sorted(gains, key=lambda label: -gains[label]), [*(one.id for one in consumers), None]
    degraded.sort(key=lambda element: keys[element.id])
    repairs = [Repair(e.id, e.health, names[keys[e.id][0]], gains[e.id], by_gain.index(e.id) + 1) for e in degraded]
    return Ranking(losses, consumers, repairs)

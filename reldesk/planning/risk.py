"""Consumers by risk, and the order of repairs (Sekretarev and Levin)."""

import math
from typing import Any, NamedTuple

from msgspec.structs import replace

from reldesk.methods.indices import Indices
from reldesk.methods.study import Study
from reldesk.model.project import Project
from reldesk.planning.losses import Losses
from reldesk.planning.unrepaired import unrepaired
from reldesk.progress import Progress, part


class Consumer(NamedTuple):
    """A load and its risk, with repairs and with none for a year. An unknown figure is None."""

    id: str
    indices: Indices
    risk: float
    failure_probability: float | None
    """Of losing every path within a year, if nothing were repaired."""
    unrepaired_risk: float | None

    @property
    def unrepaired_rate(self) -> float | None:
        """Of long interruptions: the constant rate that gives the same probability."""
        if self.failure_probability is None or self.failure_probability >= 1:
            return None
        return -math.log1p(-self.failure_probability)


class Repair(NamedTuple):
    """A degraded element, and the fall of the whole risk if it alone is made sound."""

    id: str
    health_index: float
    consumer: str | None
    """The one with the highest risk of those that it feeds."""
    gain: float
    rank_by_gain: int


class Ranking(NamedTuple):
    """The consumers, the highest risk first, and the repairs in their order."""

    losses: Losses
    consumers: list[Consumer]
    repairs: list[Repair]

    def as_json(self) -> dict[str, Any]:
        consumers = [
            {
                "id": consumer.id,
                "risk": consumer.risk,
                "frequency": consumer.indices.frequency,
                "mean_duration_h": consumer.indices.mean_duration_h,
                "non_repairable": {
                    "probability": consumer.failure_probability,
                    "frequency": consumer.unrepaired_rate,
                    "risk": consumer.unrepaired_risk,
                },
            }
            for consumer in self.consumers
        ]
        repairs = [repair._asdict() for repair in self.repairs]
        return {
            "measure": self.losses.measure,
            "risk": self.losses.whole,
            "losses": self.losses.account.as_json(),
            "consumers": consumers,
            "repairs": repairs,
        }


def restored(project: Project, label: str) -> Project:
    """After an overhaul that returns this element's health index to 1."""
    sound = (
        replace(element, health_index=None, health_parts=None) if element.id == label else element
        for element in project.elements
    )
    return replace(project, elements=tuple(sound))


def rank(project: Project, order: int, progress: Progress) -> Ranking:
    """The repairs go consumer by consumer, and for one consumer by what they gain it."""
    losses = Losses(project, order, part(progress, 0, 0.1))
    study = Study(project, lambda _: progress(0.1))

    consumers = []
    feeding = {}
    for load in project.loads:
        tree = study.long_tree(load.id)
        feeding[load.id] = {event.id for event in tree.events}
        risk = losses.by_load[load.id]
        probability, added_loss = unrepaired(study, load, tree, losses.measure)
        unrepaired_risk = None if added_loss is None else risk + added_loss
        consumers.append(Consumer(load.id, losses.account.result.loads[load.id], risk, probability, unrepaired_risk))
    consumers.sort(key=lambda consumer: -consumer.risk)

    served = [(consumer.id, feeding[consumer.id]) for consumer in consumers]
    return Ranking(losses, consumers, _repairs(losses, served, part(progress, 0.2, 1)))


def _repairs(losses: Losses, served: list[tuple[str, set[str]]], progress: Progress) -> list[Repair]:
    """``served`` has each consumer, the highest risk first, with the elements that feed it."""
    degraded = [element for element in losses.project.elements if element.health < 1]
    repairs = []
    turns = {}
    for done, element in enumerate(degraded):
        step = part(progress, done / len(degraded), (done + 1) / len(degraded))
        gains = losses.gains(restored(losses.project, element.id), step)
        consumer = None
        turns[element.id] = (len(served), 0.0)
        for place, (load, feeding) in enumerate(served):
            if element.id in feeding:
                consumer = load
                turns[element.id] = (place, -gains[load])
                break
        repairs.append(Repair(element.id, element.health, consumer, sum(gains.values()), 0))

    by_gain = sorted(repairs, key=lambda repair: -repair.gain)
    places = {repair.id: place for place, repair in enumerate(by_gain, 1)}
    repairs.sort(key=lambda repair: turns[repair.id])
    return [repair._replace(rank_by_gain=places[repair.id]) for repair in repairs]

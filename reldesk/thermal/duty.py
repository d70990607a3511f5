"""What a transformer of the scheme must carry, normally and while other equipment is out."""

import math
from collections import defaultdict
from typing import NamedTuple

from reldesk.i18n import Phrase
from reldesk.model.problems import refusal
from reldesk.model.project import POWER_FACTOR, Element, Project
from reldesk.progress import Progress
from reldesk.switching.checks import sound_network
from reldesk.switching.events import NOTHING, Events, Mode
from reldesk.switching.network import NORMAL, Partition
from reldesk.switching.restoration import Restoration
from reldesk.switching.supply import Scenarios

_NOTABLE = 1.02


class Duty(NamedTuple):
    """The powers are means over the year. Every outage that raises the load counts as one with the highest."""

    normal_mva: float
    emergency_mva: float
    frequency: float
    hours: float
    planned_hours: float
    causes: tuple[str, ...]
    power_factor: float


class _Sharing:
    """After the switching for a repair. Transformers that feed one island share its load as their capacities do."""

    def __init__(self, events: Events, restoration: Restoration, repair: int) -> None:
        network, ties = events.network, restoration.choices(repair)[0]
        darkness = Scenarios(events, 1, [{repair: 1, ties: 1}]).darkness(NORMAL)
        live = {node: n for n, (node, vertex) in enumerate(network.vertex_of.items()) if not darkness.at(vertex)}
        islands, closed, removed = (
            Partition(len(network.vertex_of)),
            events.states[ties].closed,
            events.states[repair].removed + events.states[ties].opened,
        )
        working = [
            e for n, e in enumerate(network.elements) if n not in removed and (not e.normally_open or n in closed)
        ]
        self.transformers = [e for e in working if e.kind == "transformer" and e.nodes[0] in live]
        for element in working:
            if (
                element.kind not in ("transformer", "load")
                and len(element.nodes) == 2
                and set(element.nodes) <= live.keys()
            ):
                islands.join(live[element.nodes[0]], live[element.nodes[1]])
        self._island = {node: islands.find(place) for node, place in live.items()}
        self._load_mw: dict[int, float] = defaultdict(float)
        for load in network.project.loads:
            for node in (fed := [node for node in load.nodes if node in live]):
                self._load_mw[self._island[node]] += (load.power_mw or 0.0) / len(fed)

    def _fed(self, transformer: Element) -> set[int]:
        return {self._island[node] for node in transformer.nodes[1:] if node in self._island}

    def carried_mw(self, transformer: Element, above: frozenset[int] = frozenset()) -> float:
        whole, above = 0.0, above | {self._island[transformer.nodes[0]]}
        for island in self._fed(transformer) - above:
            feeders = [other for other in self.transformers if island in self._fed(other)]
            onward = (other for other in self.transformers if self._island[other.nodes[0]] == island)
            load_mw = self._load_mw[island] + sum(self.carried_mw(other, above) for other in onward)
            limits = [other.limit_mw or 0.0 for other in feeders]
            whole += load_mw * ((transformer.limit_mw or 0.0) / sum(limits) if all(limits) else 1 / len(feeders))
        return whole


def duty_of(project: Project, label: str | None, progress: Progress) -> Duty:
    events = Events(sound_network(project))
    transformer = next((e for e in project.elements if e.id == label and e.kind == "transformer"), None)
    if transformer is None:
        raise refusal("reference", Phrase("choose a transformer of the scheme"), label, "element")
    restoration, carried = Restoration(events), dict[int, float]()
    outages = [cause for cause in events.causes if cause.mode in (Mode.REPAIR, Mode.PLANNED)]
    for state in (states := {NOTHING, *(cause.state for cause in outages)}):
        progress(len(carried) / len(states))
        sharing = _Sharing(events, restoration, state)
        carried[state] = sharing.carried_mw(transformer) if transformer in sharing.transformers else 0.0
    heavier = [cause for cause in outages if carried[cause.state] > _NOTABLE * carried[NOTHING]]
    repairs = [cause for cause in heavier if cause.mode == Mode.REPAIR]
    mean_level = sum(level.share * level.probability for level in project.settings.load_levels)
    to_mva = mean_level / (factor := transformer.power_factor or POWER_FACTOR)
    if not max(carried.values()):
        raise refusal("no-data", Phrase("carries no load whose power is known"), label)
    return Duty(
        carried[NOTHING] * to_mva,
        max(carried.values()) * to_mva,
        math.fsum(cause.rate for cause in repairs),
        sum(cause.hours for cause in repairs),
        sum(cause.hours for cause in heavier if cause.mode == Mode.PLANNED),
        tuple(dict.fromkeys(events.outages[cause.outage].id for cause in heavier)),
        factor,
    )

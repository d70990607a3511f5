"""The most that cut sets of some order can add to a target's long interruptions, found without a search.

A load's cut set of several outages lies in the loops on its path from the sources. The bound takes every combination
of the outages there for a cut set, so it is close for a few lines in parallel, and far too high for a large network.
"""

import math
from collections import defaultdict
from typing import NamedTuple

from reldesk.model.project import HOURS_PER_YEAR
from reldesk.switching.events import Events, Mode
from reldesk.switching.network import ROOT


class Exposure(NamedTuple):
    """Sums over the outages that can take part. A rate that is not known counts as once a year."""

    rate: float = 0.0
    forced_share: float = 0.0
    planned_share: float = 0.0

    def plus(self, other: "Exposure") -> "Exposure":
        return Exposure(
            self.rate + other.rate, self.forced_share + other.forced_share, self.planned_share + other.planned_share
        )

    def most_rate(self, order: int) -> float:
        """One fails last, with the others under repair, or with one of them in planned work. The order is 2 or more."""
        in_repair = self.forced_share ** (order - 1) / math.factorial(order - 1)
        in_work = self.planned_share * self.forced_share ** (order - 2) / math.factorial(order - 2)
        return self.rate * (in_repair + in_work)


def exposures(events: Events) -> dict[str, Exposure]:
    """By target; one that has no cut set of several outages may be missing."""
    network = events.network
    criteria = network.project.criteria
    if not network.chords and not criteria:
        return {}

    group_of = network.loop_group_of
    of_group = _by_group(events)
    loops = {group_of[max(chord.tail, chord.head)] for chord in network.chords}

    # A path runs through each of its groups of loops in one piece.
    on_path = [Exposure()] * len(group_of)
    for vertex in range(1, len(group_of)):
        above = network.parent[vertex]
        on_path[vertex] = on_path[above]
        if group_of[vertex] in loops and (above == ROOT or group_of[vertex] != group_of[above]):
            on_path[vertex] = on_path[above].plus(of_group[group_of[vertex]])
    found = {network.elements[load].id: on_path[vertex] for load, vertex in network.load_vertex.items()}

    # A criterion's cut set can also take one outage from the path of each load.
    for criterion in criteria:
        passed = {ROOT}
        for load in criterion.loads:
            vertex = network.load_vertex[network.index_of[load]]
            while vertex not in passed:
                passed.add(vertex)
                vertex = network.parent[vertex]
        found[criterion.id] = Exposure()
        for group in {group_of[vertex] for vertex in passed - {ROOT}}:
            found[criterion.id] = found[criterion.id].plus(of_group[group])
    return found


def _by_group(events: Events) -> dict[int, Exposure]:
    """The sums for each group of loops, over the outages that take some part of it out."""
    network = events.network
    found: dict[int, Exposure] = defaultdict(Exposure)
    for cause in events.causes:
        if cause.mode == Mode.REPAIR:
            exposure = Exposure(1.0 if math.isnan(cause.rate) else cause.rate, cause.hours / HOURS_PER_YEAR)
        elif cause.mode == Mode.PLANNED:
            exposure = Exposure(planned_share=cause.hours / HOURS_PER_YEAR)
        else:
            continue
        edges = [edge for element in events.states[cause.state].removed for edge in network.edges_of.get(element, ())]
        vertices = [*events.isolated(cause.state), *(max(edge.tail, edge.head) for edge in edges)]
        for group in {network.loop_group_of[vertex] for vertex in vertices}:
            found[group] = found[group].plus(exposure)
    return found

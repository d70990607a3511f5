"""Which vertices have no path from a source, in each of many scenarios.

Only the vertices near a disturbance are looked at. Each of the others shares the fate of its ancestor in the tree.
"""

from bisect import bisect_right
from dataclasses import dataclass

from reldesk.switching.conditions import Conditions
from reldesk.switching.masks import Arcs, Masks, joined, spread, without
from reldesk.switching.network import MANUAL, NORMAL, ROOT, Network


@dataclass(frozen=True)
class DeEnergised:
    """The scenarios in which each vertex is de-energised, as runs of vertices that share a mask."""

    starts: list[int]
    """The first vertex of each run."""
    masks: list[int]
    solved: set[int]
    """The vertices that were looked at one by one."""
    network: Network
    level: int
    """The action that has been taken. A vertex that needs more is de-energised in every scenario."""
    every: int

    def at(self, vertex: int) -> int:
        if self.network.level[vertex] > self.level and vertex not in self.solved:
            return self.every
        return self.masks[bisect_right(self.starts, vertex) - 1]


def find_de_energised(conditions: Conditions, faulted: Masks, out: Masks, level: int) -> DeEnergised:
    """The ``faulted`` vertices and repair zones are dead, the elements ``out`` open, this level's ties closed."""
    network = conditions.network
    every = conditions.every
    dead = joined(faulted, conditions.isolated)
    region = network.region(_touched(conditions, dead, out, level), level)
    starts, owners = _runs(sorted(region), network.end)

    # For each vertex of the region: from where power can come to it, and in which scenarios.
    live = {ROOT: every}
    arcs: Arcs = {vertex: [] for vertex in owners}
    for vertex in region:
        live[vertex] = 0
        sound = without(every, dead[vertex]) if vertex in dead else every
        for edge, feeder, _ in network.exits[vertex]:
            if edge.one_way and feeder == edge.head:
                continue
            if feeder not in region:
                if network.level[feeder] > level:
                    continue
                # Outside the region, a vertex is live just when the owner of its run is.
                feeder = owners[bisect_right(starts, feeder) - 1]
                if feeder == vertex:
                    continue

            conducts = sound
            if edge.level != NORMAL and level != MANUAL:
                conducts &= conditions.tie_closed(edge, level)
            if edge.element in out:
                conducts = without(conducts, out[edge.element])
            if conducts:
                arcs[feeder].append((vertex, conducts))

    spread(live, arcs)
    unsupplied = {vertex: every ^ mask for vertex, mask in live.items()}
    return DeEnergised(starts, [unsupplied[owner] for owner in owners], region, network, level, every)


def _touched(conditions: Conditions, dead: Masks, out: Masks, level: int) -> set[int]:
    """The vertices whose supply the tree alone cannot tell."""
    network = conditions.network
    touched = set(dead)
    for element in (*out, *conditions.no_transfer):
        for edge in network.edges_of.get(element, ()):
            touched.add(network.fed_by(edge) or ROOT)

    # A closed tie can feed upwards, and into parts that are normally de-energised.
    ties = [edge for tie in conditions.closed for edge in network.edges_of[tie]]
    stack = [end for edge in ties for end in (edge.tail, edge.head)]
    fed = set()
    while stack:
        vertex = stack.pop()
        if vertex not in fed:
            fed.add(vertex)
            stack.append(network.parent[vertex])
            if network.level[vertex] > level:
                stack += [edge.other_end(vertex) for edge in network.links[vertex]]
    return touched | fed


def _runs(region: list[int], end: list[int]) -> tuple[list[int], list[int]]:
    """Cuts the vertices into runs, each owned by its nearest ancestor in the region, or else by the root."""
    starts = [ROOT]
    owners = [ROOT]
    path = [ROOT]
    for vertex in (*region, end[ROOT]):
        # Where a subtree ends, the vertices that follow it belong to its ancestor again.
        while len(path) > 1 and end[path[-1]] <= vertex:
            after = end[path.pop()]
            if after < vertex and after < end[path[-1]]:
                starts.append(after)
                owners.append(path[-1])
        if vertex < end[ROOT]:
            starts.append(vertex)
            owners.append(vertex)
            path.append(vertex)
    return starts, owners

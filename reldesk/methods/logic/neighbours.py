"""Which states can be in one minimal cut set. Trying only these keeps the search linear on tied feeders.

If two outages cut a load off and neither does alone, one of them lies on the load's normal path, and the other on
the detour that the load then takes. So each state gets the vertices that it *hits*, with a stuck device at worst,
and the vertices of its possible *detours*; two states are neighbours when one hits the other's detours. A tie
that closes for a repair carries faults further, so its ends count as a detour too.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

from reldesk.switching.events import NOTHING, Events
from reldesk.switching.network import AUTOMATIC, MANUAL, NORMAL, ROOT
from reldesk.switching.restoration import Restoration

Vertices = frozenset[int]


class _Zone(NamedTuple):
    """What a fault trips."""

    vertices: Vertices
    beyond: Vertices
    """The fault areas that one stuck device adds to it."""


class _Detour(NamedTuple):
    """The loops through a vertex."""

    inside: Vertices
    """Their part below it."""
    outside: Vertices
    """Their part elsewhere, up to where they join its normal path."""


class Neighbours:
    """Where each state lies in the tree of normal supply, and so which others it can act with.

    It may name too many neighbours, which costs only time. One too few would lose a cut set.
    The vertices below ``top`` in the tree are those from ``top`` up to ``network.end[top]``.
    """

    def __init__(
        self, events: Events, restoration: Restoration, states: list[int], order: int, branch_of: Mapping[int, int]
    ) -> None:
        """States that ``branch_of`` puts in two different branches need not be named as neighbours."""
        self._branch_of = branch_of
        self._events = events
        self._network = events.network
        self._restoration = restoration
        # In a triple, ties that close for two repairs together open up detours that neither has alone.
        self._for_triples = order > 2
        # No cut set has more than three members, so no device sticks in a triple.
        self._devices_stick = events.has_stuck_devices and not self._for_triples
        self._has_head_breakers = self._devices_stick and bool(self._network.sectionalizers)
        self._current_matters = self._has_head_breakers or any(events.states[place].is_transient for place in states)
        """Whether it can matter that a device carries fault current: a head breaker sticks, or another stays open."""
        self._common_causes = {cause.state for cause in events.causes if len(events.outages[cause.outage].elements) > 1}

        # Many states lie in the same place.
        self._zone = cache(self._find_zone)
        self._detour = cache(self._find_detour)
        self._fault_reach = cache(self._find_fault_reach)
        self._detours = cache(self._find_detours)
        self._hitting = cache(self._find_hitting)
        self._starving = cache(self._find_starving)

        self._cuts: dict[int, Vertices] = {}
        """For each state, the vertices whose normal supply it can cut."""
        self._hit_by: dict[int | None, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        """By branch and by vertex. Under None are the states of no branch."""
        self._hit_by_any: dict[int, list[int]] = defaultdict(list)
        for place in states:
            self._locate(place)
        self._sharing = self._criteria_groups()

    def of(self, place: int) -> frozenset[int]:
        """The states that hit this one's detours, or disturb the same criterion. The relation is not symmetric."""
        found = self._hitting(self._detours_of(place), self._branch_of.get(place))
        if self._is_repair(place):
            through_ties = self._through_ties(place)
            if through_ties:
                found = found | through_ties
            if self._for_triples:
                found = found | self._leaving_switches_open(place)
        elif self._has_head_breakers:
            starving = self._starving(self._areas(place), place in self._common_causes)
            if starving:
                found = found | self._hitting(starving, self._branch_of.get(place))
        if place in self._sharing:
            found = found.union(*self._sharing[place])
        return found

    def _is_repair(self, place: int) -> bool:
        """No further repair follows it, as one follows a fault."""
        return self._events.states[place].repair == NOTHING

    def _find_starving(self, areas: Vertices, is_common_cause: bool) -> Vertices:
        """Where an outage may keep a fault from cutting off the supply of its own head breaker, which then can stick.

        The fault gets behind that breaker round a loop, or else is in two places at once.
        """
        wide = frozenset().union(*(self._network.fault_zone(area, is_wide=True) for area in areas))
        return wide if is_common_cause else wide & self._network.looped[MANUAL]

    def _through_ties(self, repair: int) -> frozenset[int]:
        """The states that matter because ties close for this repair."""
        network = self._network
        ties = {tie for choice in self._restoration.choices(repair) for tie in self._events.states[choice].closed}
        if not ties:
            return frozenset()

        edges = [network.edges_of[tie][0] for tie in ties]
        branch = self._branch_of.get(repair)
        ends = {end for edge in edges for end in (edge.tail, edge.head)}
        if self._current_matters:
            # A tie also feeds the faults above its ends from behind, unless they leave its gateway dead.
            for edge in edges:
                above = self._path_to(edge.tail) | self._path_to(edge.head)
                ends |= above - self._path_to(network.gateway_over(edge))
        return self._hitting(frozenset(ends), branch)

    def _leaving_switches_open(self, repair: int) -> frozenset[int]:
        """A second repair can cut off the very load that a switch would be closed for, and so leave the switch open.

        That is a tie, or one that this repair lists to be opened and the staff close again.
        """
        states = self._events.states
        choices = [states[choice] for choice in self._restoration.choices(repair)]
        if not any(choice.closed or choice.opened != states[repair].to_open for choice in choices):
            return frozenset()
        behind = frozenset(vertex for top in self._cuts[repair] for vertex in range(top, self._network.end[top]))
        return frozenset(filter(self._is_repair, self._hitting(behind, self._branch_of.get(repair))))

    def _find_hitting(self, vertices: Vertices, branch: int | None) -> frozenset[int]:
        """The states that hit any of these vertices, but for those of other branches."""
        tables = [self._hit_by_any] if branch is None else [self._hit_by[branch], self._hit_by[None]]
        return frozenset().union(*(hit_by[vertex] for hit_by in tables for vertex in hit_by.keys() & vertices))

    def width(self, place: int) -> int:
        """How much of the scheme must be looked at when this state is tried."""
        repair = self._events.states[place].repair
        if repair not in self._cuts:
            return len(self._detours_of(place))
        return max(len(self._detours_of(place)), len(self._detours_of(repair)))

    def _detours_of(self, place: int) -> Vertices:
        """A repair leaves time for the staff to switch; during a fault only the automation acts."""
        switched = self._for_triples or self._is_repair(place)
        return self._detours(self._cuts[place], MANUAL if switched else AUTOMATIC)

    def _locate(self, place: int) -> None:
        """Notes what the state cuts and what it hits."""
        network = self._network
        state = self._events.states[place]
        areas = self._areas(place)
        cuts = self._fault_reach(areas) if areas else self._outermost(self._events.isolated(place))
        if state.is_transient or (areas and self._may_stop_a_fault(state.opened)):
            cuts = self._whole_reach(areas)

        # An open edge of the tree cuts what it feeds. Any other lies on detours only.
        hits = cuts
        for element in state.opened + state.removed + state.to_open:
            for edge in network.edges_of.get(element, ()):
                fed = network.fed_by(edge)
                if fed:
                    cuts |= {fed}
                    hits |= {fed}
                else:
                    hits |= {edge.tail, edge.head}

        # An element with no edge cuts nothing by going out, but it then has no fault and needs no protection.
        for element in state.removed:
            if element not in network.edges_of:
                hits |= {network.vertex_of[network.elements[element].nodes[0]]}

        if self._for_triples and self._is_repair(place):
            exposed = self._exposed_by_ties(cuts, state.to_close + state.to_open)
            cuts |= exposed
            hits |= exposed

        self._cuts[place] = cuts
        for vertex in hits:
            self._hit_by_any[vertex].append(place)
        if self._branch_of:
            for vertex in hits:
                self._hit_by[self._branch_of.get(place)][vertex].append(place)

    def _areas(self, place: int) -> Vertices:
        return frozenset(self._network.fault_area_of[vertex] for vertex, _ in self._events.states[place].faults)

    def _may_stop_a_fault(self, opened: tuple[int, ...]) -> bool:
        return any(edge.fault_forward for element in opened for edge in self._network.edges_of.get(element, ()))

    def _exposed_by_ties(self, cuts: Vertices, listed: tuple[int, ...]) -> Vertices:
        """What a fault can reach through the ties that may close for a repair: in a triple, the repair hits it too."""
        network = self._network
        ties = [
            edge for vertex in self._detours(cuts, MANUAL) for edge in network.links[vertex] if edge.level != NORMAL
        ]
        ties += [network.edges_of[switch][0] for switch in listed]
        areas = {network.fault_area_of[end] for edge in ties for end in (edge.tail, edge.head)}
        return frozenset().union(*(self._zone(area).vertices for area in areas))

    def _outermost(self, dead: Iterable[int]) -> Vertices:
        """Leaves out what lies beyond a dead gateway: nothing there can matter any more."""
        kept = []
        hidden_until = 0
        for vertex in sorted(dead):
            if vertex >= hidden_until:
                kept.append(vertex)
                if self._network.is_gateway(vertex):
                    hidden_until = self._network.end[vertex]
        return frozenset(kept)

    def _find_zone(self, area: int) -> _Zone:
        network = self._network
        zone = network.fault_zone(area)
        if not self._devices_stick:
            return _Zone(self._outermost(zone), frozenset())

        beyond = {
            network.fault_area_of[edge.other_end(vertex)]
            for vertex in zone
            for edge in network.links[vertex]
            if edge.stuck_probability and edge.level == NORMAL and network.gateway_over(edge) not in zone
        }
        if network.sectionalizers:
            # A breaker that sticks when it should trip for a sectionalizer adds the wide zone, and what is beyond it.
            wide = network.fault_zone(area, is_wide=True)
            heads = [edge for vertex in wide - zone for edge in network.links[vertex] if edge.stuck_probability]
            ends = {end for edge in heads for end in (edge.tail, edge.head)}
            beyond |= {network.fault_area_of[vertex] for vertex in wide | ends}
        return _Zone(self._outermost(zone), frozenset(beyond - zone))

    def _whole_reach(self, areas: Vertices) -> Vertices:
        """All that a fault can trip, past one stuck device. It matters where the fault may leave no gateway dead."""
        network = self._network
        zone = {vertex for area in areas for vertex in network.fault_zone(area, is_wide=True)}
        for edge in [edge for vertex in zone for edge in network.links[vertex]]:
            if self._devices_stick and edge.stuck_probability and edge.level == NORMAL:
                zone |= network.fault_zone(edge.tail) | network.fault_zone(edge.head)

        # A transformer that protects itself trips with all three windings.
        for element in {edge.element for vertex in zone for edge in network.links[vertex]}:
            if len(network.edges_of[element]) == 3 and network.elements[element].is_protective:
                zone.update(edge.head for edge in network.edges_of[element])
        return frozenset(zone)

    def _find_fault_reach(self, areas: Vertices) -> Vertices:
        """What faults in these areas can cut, with any one device stuck."""
        zone = self._outermost(set().union(*(self._zone(area).vertices for area in areas)))
        beyond = set().union(*(self._zone(area).beyond for area in areas))
        return zone.union(*(self._outermost(zone | self._zone(area).vertices) for area in beyond))

    def _find_detours(self, cuts: Vertices, level: int) -> Vertices:
        found: set[int] = set()
        below: set[int] = set()
        for top in sorted(cuts & self._network.looped[level]):
            if top not in below or self._for_triples:
                detour = self._detour(top, level)
                below |= detour.inside
                found |= detour.inside | detour.outside
        return frozenset(found)

    def _find_detour(self, top: int, level: int) -> _Detour:
        network = self._network
        inside = network.region([top], level)
        outside: set[int] = set()
        for vertex in inside:
            for edge in network.links[vertex]:
                other = edge.other_end(vertex)
                is_below = top <= other < network.end[top]
                if is_below or edge.level > level or edge is network.feeder[top]:
                    continue

                # The edge leads out of the branch: follow its far end up towards the sources.
                while other != ROOT and other not in outside:
                    is_on_normal_path = other < top < network.end[other]
                    if is_on_normal_path and not self._for_triples:
                        break
                    outside.add(other)
                    other = network.parent[other]
        return _Detour(frozenset(inside), frozenset(outside))

    def _criteria_groups(self) -> dict[int, list[frozenset[int]]]:
        """For each state, its groups. That of a criterion has the states on the normal path of any of its loads."""
        network = self._network
        criteria = [criterion for criterion in network.project.criteria if criterion.lost > 1]
        cut_by: dict[int, list[int]] = defaultdict(list)
        for place, cuts in self._cuts.items() if criteria else ():
            for vertex in cuts:
                cut_by[vertex].append(place)

        def cutting(vertices: set[int]) -> frozenset[int]:
            return frozenset().union(*(cut_by.get(vertex, ()) for vertex in vertices))

        groups = defaultdict(list)
        for criterion in criteria:
            paths = [self._path_to(network.load_vertex[network.index_of[load]]) for load in criterion.loads]
            # A cut in their common trunk, with no way round it, cuts them all off with no second outage.
            trunk = {vertex for vertex in set.intersection(*paths) if vertex not in network.looped[MANUAL]}

            # Two or three outages that each reach only a few of many loads cannot add up to the criterion.
            reached = Counter(place for path in paths for place in cutting(path if self._for_triples else path - trunk))
            most_lost = (3 if self._for_triples else 2) * max(reached.values(), default=0)
            unfed = sum(network.level[max(path)] != NORMAL for path in paths)
            if most_lost + unfed >= criterion.lost:
                group = cutting(set.union(*paths) - trunk)
                for branch, places in self._by_branch(group).items():
                    # A state of no branch names the whole group, so the others need name only their own branch.
                    named = group if branch is None else frozenset(places)
                    for place in places:
                        groups[place].append(named)
        return groups

    def _by_branch(self, states: Iterable[int]) -> dict[int | None, list[int]]:
        found = defaultdict(list)
        for place in states:
            found[self._branch_of.get(place)].append(place)
        return found

    def _path_to(self, vertex: int) -> set[int]:
        """That of its normal supply."""
        network = self._network
        path = {ROOT}
        while vertex not in path:
            path.add(vertex)
            vertex = network.parent[vertex]
        return path

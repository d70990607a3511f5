"""The ways in which a short circuit gets out of a branch, to a hub: at once, or past one or two stuck devices.

That is all that the rest of a plant feels of most failures in a branch (see ``branches``).
"""

from collections import defaultdict, deque
from typing import NamedTuple

from reldesk.methods.logic.branches import TRUNK
from reldesk.switching.events import State
from reldesk.switching.network import NORMAL, ROOT, Network

MOST_STUCK = 2
"""In a cut set of order 2 with one outage. One with two outages has one stuck device at most."""


class Escape(NamedTuple):
    """A fault reaches the hub if all these devices stick."""

    hub: int
    stuck: frozenset[int]


class Escapes:
    """The escapes from every vertex of a plant's branches."""

    def __init__(self, network: Network, hubs: set[int], branch_of: list[int]) -> None:
        """``branch_of`` is by element."""
        self._network = network
        self._hubs = hubs
        self._branch_of = branch_of
        self.irregular: set[int] = set()
        """The branches that let a fault through from hub to hub, or whose ties give it a new way out."""

        self._at = self._found(MOST_STUCK, ties_closed=False)
        for vertex, escapes in self._found(1, ties_closed=True).items():
            if not set(escapes) <= set(self._at[vertex]):
                self.irregular.add(branch_of[network.links[vertex][0].element])

    def of(self, failure: State) -> list[Escape]:
        """The minimal ones. A device that the failure has opened cannot stick."""
        escapes: list[Escape] = []
        from_faults = [escape for vertex, _ in failure.faults for escape in self._at[vertex]]
        for escape in sorted(from_faults, key=lambda escape: len(escape.stuck)):
            if escape.stuck.isdisjoint(failure.opened) and not _needs_more(escape, escapes):
                escapes.append(escape)
        return escapes

    def hubs_near(self, vertex: int) -> set[int]:
        """Those that a fault at the vertex can reach while something else is out."""
        return {escape.hub for escape in self._at[vertex] if len(escape.stuck) < MOST_STUCK}

    def _found(self, most_stuck: int, *, ties_closed: bool) -> dict[int, list[Escape]]:
        """Goes from each hub against the way of the faults. An escape with fewer stuck devices is met first."""
        found: dict[int, list[Escape]] = defaultdict(list)
        waiting = deque((hub, Escape(hub, frozenset())) for hub in sorted(self._hubs - {ROOT}))
        while waiting:
            vertex, escape = waiting.popleft()
            if _needs_more(escape, found[vertex]):
                continue
            found[vertex].append(escape)

            for edge in self._network.links[vertex]:
                branch = self._branch_of[edge.element]
                if branch == TRUNK or not (ties_closed or edge.level == NORMAL):
                    continue
                behind = edge.other_end(vertex)
                passes = edge.passes_fault_from(behind)
                if not passes and not (edge.stuck_probability and len(escape.stuck) < most_stuck):
                    continue

                if behind in self._hubs:
                    if behind != escape.hub:
                        self.irregular.add(branch)
                elif passes:
                    waiting.appendleft((behind, escape))
                else:
                    waiting.append((behind, Escape(escape.hub, escape.stuck | {edge.element})))
        return found


def _needs_more(escape: Escape, known: list[Escape]) -> bool:
    """Whether a known one gets to the same hub past some of its devices, or all."""
    return any(other.hub == escape.hub and other.stuck <= escape.stuck for other in known)

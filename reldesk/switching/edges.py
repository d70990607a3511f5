"""The edges of a scheme's graph: how an element passes power and faults between two vertices."""

from functools import cache

from msgspec import Struct

from reldesk.model.project import Element
from reldesk.switching.stuck import stuck_probability

ROOT = 0
"""The vertex behind all sources."""

# The levels of action: what it takes for an edge to conduct, or for a vertex to be live.
NORMAL = 0
"""Nothing: it is so in the normal state."""
AUTOMATIC = 1
"""An automatic transfer (АВР)."""
MANUAL = 2
"""Switching by the staff."""
NEVER = 3
"""No switching helps."""


class Edge(Struct, gc=False, eq=False):
    """An element, or one winding of it, from the vertex of its first terminal (tail) to that of its second (head)."""

    tail: int
    head: int
    element: int
    """Its place in the project."""
    one_way: bool
    """Power flows only from the tail to the head."""
    level: int = NORMAL
    """What it takes to close it. An edge above ``NORMAL`` is a tie."""
    fault_forward: bool = False
    """A fault at the tail spreads to the head, if the edge is closed."""
    fault_backward: bool = False
    """A fault at the head spreads to the tail."""
    bounds_repair: bool = True
    """It can be opened, so a repair on one side leaves the other in service."""
    stuck_probability: float = 0.0
    """For one fault beside it; see ``switching.stuck``."""

    def passes_fault_from(self, vertex: int) -> bool:
        return self.fault_forward if vertex == self.tail else self.fault_backward

    def other_end(self, vertex: int) -> int:
        return self.head if vertex == self.tail else self.tail

    def feeds(self, vertex: int) -> bool:
        """Whether power may flow through the edge into this end of it."""
        return vertex == self.head or not self.one_way


def equipment_edge(element: Element, index: int, tail: int, head: int) -> Edge:
    if not element.normally_open:
        level = NORMAL
    elif element.auto_close:
        level = AUTOMATIC
    else:
        level = MANUAL

    # A sectionalizer parts only a fault beyond it from the line. A fault on the line leaves all beyond it dead.
    passes_faults = not element.is_protective
    return Edge(
        tail,
        head,
        index,
        one_way=element.is_one_way,
        level=level,
        fault_forward=passes_faults or element.kind == "sectionalizer",
        fault_backward=passes_faults,
        bounds_repair=element.is_switch or element.is_self_isolating,
        stuck_probability=stuck_probability(element),
    )


def is_plain(element: Element) -> bool:
    """True if no outage can part the element's nodes, so that it needs no edge."""
    # Most elements behave as their kind does, and that is quicker to ask.
    overrides = (element.one_way, element.protective, element.self_isolating, element.short_circuit_share)
    if overrides == (None, None, None, None):
        return _is_plain_kind(element.kind)
    return _is_plain(element)


@cache
def _is_plain_kind(kind: str) -> bool:
    return _is_plain(Element("", kind, ()))


def _is_plain(element: Element) -> bool:
    return not (
        element.is_switch
        or element.is_one_way
        or element.is_protective
        or element.is_self_isolating
        or element.fault_share < 1
    )

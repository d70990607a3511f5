"""Failures that leave the same targets without supply until switching, so that one can be tried for all.

Short circuits in the same fault areas trip the same devices, unless something is opened or isolated in those areas.
"""

from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from reldesk.methods.logic.batches import Table, bit_matrix
from reldesk.switching.events import Events


def tried_failures(events: Events, failures: Table, backgrounds: list[Table]) -> Table:
    """For each failure and each background, the place of the failure that is tried for it there.

    The ``backgrounds`` are columns of states: a row has what else is out or switched.
    """
    area_of = events.network.fault_area_of
    disturbing = _disturbing(events, backgrounds)
    first_of: dict[Hashable, int] = {}
    alike = []
    apart = []
    for failure, place in enumerate(failures.tolist()):
        state = events.states[place]
        areas = frozenset([area_of[vertex] for vertex, _ in state.faults])
        alike.append(failure if state.opened else first_of.setdefault((areas, state.is_transient), failure))
        rows = 0
        for area in areas:
            rows |= disturbing[area]
        apart.append(rows)

    is_apart = bit_matrix(apart, len(backgrounds[0]))
    return np.where(is_apart, np.arange(len(failures))[:, None], np.array(alike)[:, None])


def _disturbing(events: Events, backgrounds: list[Table]) -> dict[int, int]:
    """By fault area, the mask of the backgrounds that may part it, or keep a fault in it from occurring."""
    rows_of: dict[int, int] = defaultdict(int)
    for column in backgrounds:
        for row, place in enumerate(column.tolist()):
            rows_of[place] |= 1 << row

    network = events.network
    found: dict[int, int] = defaultdict(int)
    for place, rows in rows_of.items():
        state = events.states[place]
        vertices = events.isolated(place)
        for element in state.opened + state.removed:
            vertices += [network.vertex_of[node] for node in network.elements[element].nodes]
        for vertex in vertices:
            found[network.fault_area_of[vertex]] |= rows
    return found

"""Keeps what the last few searches found, so that an edit of a rate, a length or a power needs only new sums.

Which combinations of states interrupt whom does not depend on such figures. ``_all_that_decides`` lists what it does
depend on; whatever else a search comes to read must be added there.
"""

import threading
from collections.abc import Hashable, Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

import msgspec

from reldesk.methods.logic.batches import Batch
from reldesk.switching.events import Events, State
from reldesk.switching.restoration import Restoration
from reldesk.switching.targets import Lost

MOST_BYTES = 24 * 2**20
_MOST_BYTES_OF_ONE = MOST_BYTES // 2
_MOST_ELEMENTS = 3000
"""For a larger scheme, telling whether it is known would slow every first calculation."""
_BYTES_PER_ENTRY = 250
"""About the size of an element, an edge or a state in a key."""


class _Findings(NamedTuple):
    """The outcome of one search."""

    batches: list[tuple[Batch, Lost]]
    added_states: list[State]
    """Ties and failures on demand become states only when a search meets them. The batches hold their places."""
    sampled: bool
    size: int
    """In bytes."""


_kept: dict[Hashable, _Findings] = {}
"""The one last used is at the end. An ``OrderedDict`` would hash every long key anew to go through the values."""
_lock = threading.Lock()
_schemes: WeakKeyDictionary[Events, bytes] = WeakKeyDictionary()
"""As bytes, a scheme is hashed only once, and is quick to compare."""


def forget() -> None:
    with _lock:
        _kept.clear()


def kept_bytes() -> int:
    return sum(findings.size for findings in _kept.values())


def recalled_or_found(
    events: Events, restoration: Restoration, question: Hashable, search: Iterator[tuple[Batch, Lost]]
) -> Iterator[tuple[Batch, Lost]]:
    """What the search yields. It is not started if it has answered this question on a like scheme."""
    if len(events.network.elements) > _MOST_ELEMENTS:
        yield from search
        return

    key = (question, _all_that_decides(events))
    with _lock:
        findings = _kept.pop(key, None)
        if findings:
            _kept[key] = findings
    if findings:
        for state in findings.added_states:
            events.place(state)
        restoration.sampled = findings.sampled
        yield from findings.batches
        return

    state_count = len(events.states)
    size = _BYTES_PER_ENTRY * (state_count + len(events.network.elements) + len(events.network.edges))
    batches = []
    for batch, lost in search:
        size += _size_of(batch, lost)
        if size <= _MOST_BYTES_OF_ONE:
            batches.append((batch, lost))
        else:
            batches.clear()
        yield batch, lost

    # A search that is cancelled or abandoned never comes this far.
    if size <= _MOST_BYTES_OF_ONE:
        _keep(key, _Findings(batches, events.states[state_count:], restoration.sampled, size))


def _keep(key: Hashable, findings: _Findings) -> None:
    with _lock:
        _kept[key] = findings
        while kept_bytes() > MOST_BYTES:
            del _kept[next(iter(_kept))]


def _size_of(batch: Batch, lost: Lost) -> int:
    tables = (batch.faults, batch.repairs, batch.demands, batch.ties, batch.share)
    return sum(table.nbytes for table in tables) + sum(mask.__sizeof__() for mask in lost.masks)


def _all_that_decides(events: Events) -> Hashable:
    """A search adds states, so these are read anew for each question."""
    if events not in _schemes:
        _schemes[events] = msgspec.msgpack.encode(_scheme(events), enc_hook=repr)
    return _schemes[events], tuple(events.states)


def _scheme(events: Events) -> object:
    """The graph, what its devices do, the outages and the targets. Of a probability, only whether there is one."""
    network = events.network
    elements = tuple(
        (
            element.kind,
            [network.vertex_of[node] for node in element.nodes],
            element.is_protective,
            element.normally_open,
            element.recloses,
            element.transfer_h,
        )
        for element in network.elements
    )

    edges = tuple(
        (
            edge.element,
            edge.tail,
            edge.head,
            edge.one_way,
            edge.level,
            edge.fault_forward,
            edge.fault_backward,
            edge.bounds_repair,
            bool(edge.stuck_probability),
        )
        for edge in network.edges
    )

    criteria = tuple(
        (criterion.lost, *(network.index_of[load] for load in criterion.loads))
        for criterion in network.project.criteria
    )
    return (
        elements,
        edges,
        network.parent,
        criteria,
        sorted({cause.state for cause in events.causes}),
        tuple(edge.element for edge in events.fallible_transfers),
        events.has_switching,
    )

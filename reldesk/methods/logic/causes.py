"""The leading causes of interruptions: cut sets taken together by their class and by the kind of element that fails."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reldesk.methods.indices import Indices, Part, Result
from reldesk.methods.logic.batches import bits
from reldesk.methods.logic.classes import interruption_of
from reldesk.methods.logic.members import CutSets
from reldesk.methods.logic.overlaps import Numbers
from reldesk.methods.logic.searches import in_turn, searches_of
from reldesk.model.labels import natural_key
from reldesk.progress import Progress
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from reldesk.switching.transits import as_load

COMMON = "common"
"""The kind of a common cause."""
SEVERAL = "several"
"""The kind of a cause in which several elements fail on equal terms."""
_COMPARED_DIGITS = 10
"""Figures that differ only by the order of their summing count as equal."""


class LeadingCause(NamedTuple):
    """Cut sets of one class in which an element of one kind fails."""

    code: str
    kind: str
    """A kind of element, ``COMMON`` or ``SEVERAL``."""
    elements: tuple[str, ...]
    """Those that fail, the weightiest first. None are known of the cut sets beyond the order."""
    amount: float
    """Interruptions a year; or hours a year, if the target's frequency is unknown."""
    foremost: tuple[str, ...] = ()
    """The elements of the weightiest single failure: more than one, if it has a common cause."""


Causes = dict[str, LeadingCause]
"""Of the short and of the long interruptions of one target, as far as it has them."""


def amount_of(part: Part | Indices, target: Indices) -> float:
    """What the causes of this target are ranked by."""
    return (part.hours if target.frequency is None else part.frequency) or 0.0


def leading_causes(result: Result, labels: Sequence[str], progress: Progress) -> dict[str, Causes]:
    """For these targets of a result of the logic method. The loads and criteria share one search."""
    project = result.project
    found: dict[str, Causes] = {}
    if of_scheme := [label for label in labels if label not in result.transits]:
        found |= _causes_in(Events(Network(project)), result, of_scheme, progress)
    for transit in project.transits:
        if transit.id in labels:
            found |= _causes_in(Events(Network(as_load(project, transit))), result, [transit.id], progress)
    return found


def _causes_in(events: Events, result: Result, labels: Sequence[str], progress: Progress) -> dict[str, Causes]:
    assert isinstance(result.order, int)
    indices = result.targets

    # For each target and class, what the cut sets in which each outage is the failure add up to.
    sums: dict[str, dict[str, Numbers]] = {label: {} for label in labels}
    searches = searches_of(events, result.order, progress)
    searches = [search for search in searches if not sums.keys().isdisjoint(search.places)]
    for search, of_search in in_turn(searches, progress):
        places = {label: place for label, place in search.places.items() if label in sums}
        for batch, lost in search.run(of_search):
            masks = {label: mask for label, place in places.items() if (mask := lost.at(place))}
            classes = list(search.cut_sets(batch)) if masks else []
            for label, mask in masks.items():
                interrupts = bits(mask, len(batch)).astype(bool)
                for found in classes:
                    amounts = found.hours if indices[label].frequency is None else found.frequency
                    by_outage = sums[label].setdefault(found.code, np.zeros(len(events.outages)))
                    _add(by_outage, found, np.nan_to_num(amounts) * interrupts[found.rows])

    return {label: _leading(events, indices[label], sums[label]) for label in labels}


def failure_count(code: str) -> int:
    """How many members of such a cut set fail on equal terms. The others are the circumstances."""
    return code.count(code[0])


def _add(by_outage: Numbers, found: CutSets, amounts: Numbers) -> None:
    for column in found.outages[: failure_count(found.code)]:
        by_outage += np.bincount(column, amounts, len(by_outage))


def _leading(events: Events, indices: Indices, sums: dict[str, Numbers]) -> Causes:
    causes = []
    for code, part in indices.classes.items():
        if interruption_of(code) == "planned":
            continue
        outages = _weightiest_first(events, sums[code]) if code in sums else []
        if failure_count(code) > 1:
            causes.append(LeadingCause(code, SEVERAL, _members(events, outages), amount_of(part, indices)))
            continue

        by_kind = defaultdict(list)
        for outage in outages:
            by_kind[_kind_of(events, outage)].append(outage)
        for kind, alike in by_kind.items():
            amount = float(sums[code][alike].sum())
            causes.append(LeadingCause(code, kind, _members(events, alike), amount, _members(events, alike[:1])))

    leading: Causes = {}
    for cause in sorted(causes, key=lambda cause: -_comparable(cause.amount)):
        if cause.amount:
            leading.setdefault(interruption_of(cause.code), cause)
    return leading


def _comparable(amount: float) -> float:
    return float(f"{amount:.{_COMPARED_DIGITS}g}")


def _weightiest_first(events: Events, by_outage: Numbers) -> list[int]:
    outages: list[int] = np.flatnonzero(by_outage).tolist()
    outages.sort(key=lambda place: natural_key(events.outages[place].id))
    return sorted(outages, key=lambda place: -_comparable(float(by_outage[place])))


def _kind_of(events: Events, place: int) -> str:
    outage = events.outages[place]
    first = events.network.elements[outage.elements[0]]
    return first.kind if first.id == outage.id else COMMON


def _members(events: Events, outages: list[int]) -> tuple[str, ...]:
    elements = events.network.elements
    labels = (elements[member].id for place in outages for member in events.outages[place].elements)
    return tuple(dict.fromkeys(labels))

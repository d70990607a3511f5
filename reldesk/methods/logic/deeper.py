"""Goes beyond the order where it would leave out a target's long interruptions, as with three lines in parallel."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.i18n import Phrase
from reldesk.methods.logic.batches import Batch, Table, no_columns
from reldesk.methods.logic.branches import Branches
from reldesk.methods.logic.overlaps import Overlaps, Weigher
from reldesk.methods.structure.bounds import Bounds
from reldesk.methods.structure.cut_sets import CutSets
from reldesk.methods.structure.supply import Structure
from reldesk.model.labels import first_few, in_ranges
from reldesk.model.problems import Problem, warning
from reldesk.progress import Progress
from reldesk.switching.events import Events

_MOST_NAMED = 6


class Deeper(NamedTuple):
    """What was found beyond the order."""

    overlaps: dict[str, list[Overlaps]]
    """By target."""
    remarks: list[Problem]


def beyond_order(
    events: Events, branches: Branches | None, order: int, long_rates: Mapping[str, float], tick: Progress
) -> Deeper:
    """``long_rates`` are those up to the order, NaN where unknown. Order 1, the textbook model, gets a remark."""
    # A cheap upper bound on the next order clears most targets without a search.
    bounding = Bounds(events, branches)
    bounds = {target: exposure.most_rate(order + 1) for target, exposure in bounding.exposures.items()}
    if not bounds:
        return Deeper({}, [])
    tolerance = bounding.tolerance
    doubtful = [target for target, bound in bounds.items() if bound > tolerance * long_rates[target]]
    if not doubtful:
        return Deeper({}, [])
    if order == 1:
        message = Phrase("order 1 leaves out overlapping outages, which may matter for {ids}", ids=_named(doubtful))
        return Deeper({}, [warning("truncated", message)])

    cut_sets = CutSets(Structure(events), tick)
    merged = [replace(cause, state=state) for state, causes in cut_sets.causes.items() for cause in causes]
    weigher = Weigher(events, merged)
    overlaps = {}
    unexamined = []
    for target in doubtful:
        tick(0)
        larger = cut_sets.weighty_beyond(target, order, long_rates[target])
        if larger.tables:
            overlaps[target] = list(_weighed(weigher, larger.tables))
        if larger.unexamined_rate > tolerance * long_rates[target]:
            unexamined.append(target)
            bounds[target] = larger.unexamined_rate

    remarks = []
    if overlaps:
        message = Phrase(
            "cut sets above order {order} matter for {ids}, and have been added",
            order=order,
            ids=_named(list(overlaps)),
        )
        remarks.append(warning("deepened", message))
    if unexamined:
        message = Phrase(
            "cut sets above order {order} were too many to examine for {ids}; they add at most {rate} long "
            "interruptions a year. Check by simulation",
            order=order,
            ids=_named(unexamined),
            rate=float(f"{max(bounds[target] for target in unexamined):.2g}"),
        )
        remarks.append(warning("truncated", message))
    return Deeper(overlaps, remarks)


def _weighed(weigher: Weigher, tables: list[Table]) -> Iterator[Overlaps]:
    for table in tables:
        yield from weigher.overlaps(Batch.of_outages(faults=no_columns(len(table)), repairs=table))


def _named(targets: list[str]) -> str:
    return first_few(in_ranges(targets), _MOST_NAMED)

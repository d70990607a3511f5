"""The state analysis of a project."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from msgspec.structs import replace

from reldesk.i18n import Phrase
from reldesk.methods.damage import price_bounds_h
from reldesk.methods.indices import Result
from reldesk.methods.states.depth import search
from reldesk.methods.states.enumeration import Enumeration
from reldesk.methods.states.exact import Exact
from reldesk.methods.states.graph import CapacityGraph, named
from reldesk.methods.states.outcomes import Demand
from reldesk.methods.states.rows import StateRow
from reldesk.model.kinds import KINDS
from reldesk.model.problems import Problem, warning
from reldesk.progress import Progress, part
from reldesk.switching.events import Events, Mode


class States(NamedTuple):
    """The indices, and the states behind them."""

    result: Result
    deficits: dict[str, float]
    rows: list[StateRow]
    with_deficit: int
    """How many states have a deficit; not all are among the rows."""
    breaches: list[StateRow]
    """The single outages after which some load lacks power at its peak."""
    peaks: str = ""
    """The loads whose ``peak_mw`` is above their highest level."""
    never_out: str = ""
    """The circuits that have no failure data, so that N−1 does not try them."""

    @property
    def system(self) -> dict[str, Any]:
        found: dict[str, Any] = self.result.further["system"]
        return found


def graph_remarks(graph: CapacityGraph) -> Iterator[Problem]:
    for element in graph.project.elements:
        if len(element.nodes) == 1 and element.kind != "source" and element.limit_mw is not None:
            yield warning("unused-capacity", Phrase("a busbar's capacity is not taken into account"), element.id)
        if graph.is_dc and KINDS[element.kind].circuit and element.reactance_ohm is None:
            yield warning("no-reactance", Phrase("has no reactance, so its flow is taken as free"), element.id)


def analyse(events: Events, order: int | str, details: bool, progress: Progress, *, deepen: bool = True) -> States:
    graph = CapacityGraph(events)
    project = graph.project
    demand = Demand(project)
    remarks = list(graph_remarks(graph))
    if isinstance(order, int):
        listing, unexamined, sampled, on_depth = search(graph, demand, order, deepen, part(progress, 0, 0.95))
        tally = listing.tally
        remarks += on_depth
    else:
        unexamined = 0.0
        sampled = 0.0
        tally = Exact(graph, demand, part(progress, 0, 0.8)).tally()
        listing = Enumeration(graph, demand, 2 if details or price_bounds_h(project) else 1, with_works=False)
        listing.run(part(progress, 0.8, 0.95))

    # N−1 is judged at the peak. The load levels may not reach it, and nothing says how long it lasts.
    at_peak = listing
    highest = zip(project.loads, demand.power_mw[-1].tolist(), strict=True)
    peaks = named(load.id for load, power_mw in highest if (load.peak_mw or 0.0) > power_mw * (1 + 1e-9))
    if peaks:
        at_peak = Enumeration(graph, Demand(project, at_peak=True), 1, with_works=False)
        at_peak.run(part(progress, 0.95, 1))
    breaches = at_peak.breaches
    if peaks and any(element.limit_mw is not None for element in project.elements):
        message = Phrase(
            "the peak of {ids} is above the load levels: N−1 is judged at the peak, but the energy not supplied "
            "follows the levels",
            ids=peaks,
        )
        remarks.append(warning("peak-above-levels", message))

    failing = {events.outages[cause.outage].id for cause in events.causes if cause.mode == Mode.REPAIR}
    circuits = (element.id for element in project.elements if KINDS[element.kind].circuit)
    never_out = named(label for label in circuits if label not in failing)
    if never_out and not breaches:
        message = Phrase("N−1 does not try the outage of {ids}, for want of failure data", ids=never_out)
        remarks.append(warning("never-out", message))

    result = tally.result(project, order, unexamined, remarks, listing.durations)
    system = {
        "n_minus_1": not breaches,
        "examined_order": listing.order if isinstance(order, int) else order,
        "sampled_probability": sampled,
    }

    further: dict[str, Any] = {"system": result.further["system"] | system}
    if details:
        ids = [load.id for load in project.loads]
        further |= {"deficits": tally.deficits(), "states": [_row_json(row, ids) for row in listing.rows]}
        further["n_minus_1_breaches"] = [_row_json(row, ids) for row in breaches]
    result = replace(result, further=further)
    return States(result, tally.deficits(), listing.rows, listing.with_deficit, breaches, peaks, never_out)


def _row_json(row: StateRow, loads: list[str]) -> dict[str, Any]:
    figures = {"probability": row.probability, "frequency": row.frequency, "duration_h": row.duration_h}
    return {
        "out": [list(aggregate.ids) for aggregate in row.out],
        "planned": row.work.id if row.work else None,
        **{name: value if math.isfinite(value) else None for name, value in figures.items()},
        "deficit_mw": {label: mw for label, mw in zip(loads, row.outcome.deficit_mw[-1].tolist(), strict=True) if mw},
        "limited_by": list(row.limiters),
    }

"""The state analysis of a project."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from msgspec.structs import replace

from reldesk.i18n import Phrase
from reldesk.methods.indices import Result
from reldesk.methods.states.enumeration import Enumeration, StateRow
from reldesk.methods.states.exact import Exact
from reldesk.methods.states.graph import CIRCUITS, CapacityGraph
from reldesk.methods.states.outcomes import Demand
from reldesk.model.problems import Problem, warning
from reldesk.progress import Progress, part
from reldesk.switching.events import Events

_NOTABLE = 0.1
"""The unexamined probability, against that of a deficit."""


class States(NamedTuple):
    result: Result
    deficits: dict[str, float]
    rows: list[StateRow]
    with_deficit: int
    """How many states have a deficit; not all are among the rows."""
    breaches: list[StateRow]
    """The single outages after which some load lacks power at the highest level."""

    @property
    def system(self) -> dict[str, Any]:
        found: dict[str, Any] = self.result.further["system"]
        return found


def _remarks(graph: CapacityGraph) -> Iterator[Problem]:
    for element in graph.project.elements:
        if len(element.nodes) == 1 and element.kind != "source" and element.limit_mw is not None:
            yield warning("unused-capacity", Phrase("a busbar's capacity is not taken into account"), element.id)
        if graph.is_dc and element.kind in CIRCUITS and element.reactance_ohm is None:
            yield warning("no-reactance", Phrase("has no reactance, so its flow is taken as free"), element.id)


def analyse(events: Events, order: int | str, details: bool, progress: Progress) -> States:
    graph = CapacityGraph(events)
    demand, project, remarks = Demand(graph.project), graph.project, list(_remarks(graph))
    if isinstance(order, int):
        listing = Enumeration(graph, demand, order)
        unexamined, tally = listing.run(progress), listing.tally
        if unexamined > _NOTABLE * tally.probability[-1] and unexamined > 1e-12:
            message = Phrase(
                "states with a probability of up to {value} are not examined", value=float(f"{unexamined:.2g}")
            )
            remarks.append(warning("unexamined", message))
    else:
        unexamined, tally = 0.0, Exact(graph, demand, part(progress, 0, 0.8)).tally()
        listing = Enumeration(graph, demand, 2 if details else 1, with_works=False)
        listing.run(part(progress, 0.8, 1))
    result = tally.result(project, order, unexamined, remarks)
    breaches = [row for row in listing.singles if row.outcome.flags[-1, -1]]
    breaches = [listing.rows[0], *breaches] if listing.normal[0].flags[-1, -1] else breaches
    further: dict[str, Any] = {"system": result.further["system"] | {"n_minus_1": not breaches}}
    if details:
        ids = [load.id for load in project.loads]
        further |= {"deficits": tally.deficits(), "states": [_row_json(row, ids) for row in listing.rows]}
    return States(replace(result, further=further), tally.deficits(), listing.rows, listing.with_deficit, breaches)


def _row_json(row: StateRow, loads: list[str]) -> dict[str, Any]:
    figures = {"probability": row.probability, "frequency": row.frequency, "duration_h": row.duration_h}
    return {
        "out": [list(one.ids) for one in row.out],
        "planned": row.work.id if row.work else None,
        **{name: value if math.isfinite(value) else None for name, value in figures.items()},
        "deficit_mw": {label: mw for label, mw in zip(loads, row.outcome.deficit_mw[-1].tolist(), strict=True) if mw},
        "limited_by": list(row.limiters),
    }

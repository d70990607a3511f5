"""The Markov model of a few aggregates, while all the others work."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np
from msgspec.structs import replace
from scipy.linalg import expm

from reldesk.i18n import Phrase
from reldesk.methods.states.graph import Aggregate, CapacityGraph, named
from reldesk.methods.states.islands import Solver, islands_of
from reldesk.methods.states.method import graph_remarks
from reldesk.methods.states.outcomes import Demand, Numbers
from reldesk.model.problems import Problem, refusal, warning, with_nearest
from reldesk.model.project import HOURS_PER_YEAR, Project
from reldesk.switching.checks import sound_network
from reldesk.switching.events import Events

MOST_AGGREGATES = 4
_MOST_WITH_COMMON_CAUSES = 6
_SWITCHING_FIELDS = (
    *("stuck_probability", "close_failure_probability", "switching_h", "transfer_h"),
    *("transient_rate", "transient_rate_per_km"),
)


class Markov:
    """A state is the tuple of the aggregates that are out. Crews that are too few share themselves evenly."""

    def __init__(self, project: Project, ids: Sequence[str], crews: int = 0) -> None:
        graph = CapacityGraph(Events(sound_network(project)))

        owner = {label: aggregate for aggregate in graph.aggregates for label in aggregate.ids}
        for label in ids:
            if label not in project.ids:
                message = Phrase("there is no equipment “{name}”", name=label)
                raise refusal("reference", with_nearest(message, label, project.ids))
            if label not in owner or math.isnan(owner[label].frequency):
                raise refusal("no-rate", Phrase("has no failure rate, or carries no power to a load"), label)
        self.aggregates = list(dict.fromkeys(owner[label] for label in ids))
        if not 1 <= len(self.aggregates) <= MOST_AGGREGATES:
            raise refusal("limit", Phrase("choose from 1 to {most} elements or chains", most=MOST_AGGREGATES))

        # A common cause of any chosen element is one more outage, with its own rate and repair.
        causes = _common_causes(project, owner, self.aggregates)
        room = _MOST_WITH_COMMON_CAUSES - len(self.aggregates)
        self.remarks = [*graph_remarks(graph), *_dropped_data(project, self.aggregates, causes[room:])]
        """The data that are given, and that the model cannot use."""
        self.aggregates += causes[:room]

        size = len(self.aggregates)
        self.crews = crews or size
        self.loads = [load.id for load in project.loads]
        self.failure_rates = [aggregate.frequency / (1 - aggregate.probability) for aggregate in self.aggregates]
        self.repair_rates = [aggregate.repair_rate for aggregate in self.aggregates]
        self.states = [out for count in range(size + 1) for out in combinations(range(size), count)]
        self.steps = [
            (self.states.index(tuple(other for other in out if other != member)), place, member)
            for place, out in enumerate(self.states)
            for member in out
        ]
        """Each a state, the state after a failure, and the aggregate that fails."""

        # The rates of transition, a year. Each row sums to zero.
        self.generator = np.zeros((len(self.states), len(self.states)))
        for before, after, member in self.steps:
            self.generator[before, after] = self.failure_rates[member]
            self.generator[after, before] = self.repair_rates[member] * self.attention(after)
        self.generator -= np.diag(self.generator.sum(axis=1))

        # The chain is reversible, so each state balances with any one before it, and nothing is lost to cancellation.
        weights = np.ones(len(self.states))
        for before, after, _ in self.steps:
            weights[after] = weights[before] * self.generator[before, after] / self.generator[after, before]
        self.steady: Numbers = weights / weights.sum()

        demand = Demand(_at_highest_level(project))
        solver = Solver(islands_of(graph, demand), demand)
        arcs_out = ([self.aggregates[member].arcs for member in out] for out in self.states)
        self.outcomes = [solver.solved(frozenset().union(*arcs)).outcome for arcs in arcs_out]
        self.lacking = np.array([outcome.flags[-1, -1] for outcome in self.outcomes])
        """The states in which some load lacks power at the highest level."""

    def attention(self, state: int) -> float:
        """The share of a crew that each repair gets in this state."""
        return min(1.0, self.crews / len(self.states[state]))

    def over_time(self, points: int = 61) -> tuple[Numbers, Numbers]:
        """Hours from the state with all at work, and each state's probability then."""
        hours = np.linspace(0, 6 * HOURS_PER_YEAR / min(self.repair_rates) / self.attention(-1), points)
        return hours, np.array([expm(self.generator * time / HOURS_PER_YEAR)[0] for time in hours])

    def as_json(self) -> dict[str, Any]:
        hours, chances = self.over_time()
        return {
            "aggregates": [
                {"ids": list(aggregate.ids), "failure_rate": failing, "repair_rate": aggregate.repair_rate}
                for aggregate, failing in zip(self.aggregates, self.failure_rates, strict=True)
            ],
            "states": [
                {"out": list(out), "probability": chance, "deficit": lacks}
                for out, chance, lacks in zip(self.states, self.steady.tolist(), self.lacking.tolist(), strict=True)
            ],
            "availability": float(self.steady @ ~self.lacking),
            "over_time": {"hours": hours.tolist(), "availability": (chances @ ~self.lacking).tolist()},
        }


def _at_highest_level(project: Project) -> Project:
    """The model looks at no other, so its memory does not grow with the load levels."""
    levels = (level for level in project.settings.load_levels if level.probability)
    highest = max(levels, key=lambda level: level.share)
    return replace(project, settings=replace(project.settings, load_levels=(highest,)))


def _common_causes(project: Project, owner: dict[str, Aggregate], chosen: list[Aggregate]) -> list[Aggregate]:
    """Those that strike a chosen element and are not chosen themselves, the most probable first."""
    labels = {label for aggregate in chosen for label in aggregate.ids}
    striking = (cause.id for cause in project.common_causes if not labels.isdisjoint(cause.elements))
    found = dict.fromkeys(owner[label] for label in striking if label in owner and owner[label] not in chosen)
    for aggregate in found:
        if math.isnan(aggregate.frequency):
            raise refusal("no-rate", Phrase("has no failure rate, or carries no power to a load"), aggregate.ids[0])
    return sorted(found, key=lambda aggregate: -aggregate.probability)


def _dropped_data(project: Project, chosen: list[Aggregate], left_out: list[Aggregate]) -> Iterator[Problem]:
    labels = {label for aggregate in chosen for label in aggregate.elements}
    members = [element for element in project.elements if element.id in labels]
    groups = {element.maintenance_group for element in project.elements if element.planned} - {None}
    planned = [element.id for element in members if element.planned or element.maintenance_group in groups]
    planned += [cause.id for cause in project.common_causes if cause.planned and labels.intersection(cause.elements)]
    switching = [element.id for element in project.elements if any(getattr(element, f) for f in _SWITCHING_FIELDS)]

    messages = []
    if ids := named(label for aggregate in left_out for label in aggregate.ids):
        messages.append(Phrase("the Markov model has no room for the common causes {ids}", ids=ids))
    if ids := named(planned):
        messages.append(Phrase("the Markov model ignores the planned work of {ids}", ids=ids))
    if ids := named(switching):
        messages.append(
            Phrase(
                "the Markov model covers repairs only, and ignores the data of {ids} on switching, failures on demand "
                "and transient faults",
                ids=ids,
            )
        )
    if ids := named(element.id for element in members if element.weibull_shape):
        messages.append(Phrase("only the simulation uses the Weibull shape of {ids}", ids=ids))
    if project.settings.repair_law != "exponential":
        messages.append(Phrase("the Markov model takes repair times as exponential"))
    if len(project.settings.load_levels) > 1:
        messages.append(Phrase("the Markov model takes the highest load level only"))
    if ids := named(load.id for load in project.loads if load.peak_mw):
        messages.append(Phrase("the Markov model ignores the peak power of {ids}", ids=ids))
    if ids := named(load.id for load in project.loads if load.standby_start_h is not None):
        messages.append(Phrase("the Markov model ignores the standby generators of {ids}", ids=ids))
    reactances = named(element.id for element in project.elements if element.reactance_ohm)
    if reactances and project.settings.power_flow != "dc":
        messages.append(Phrase("the reactances of {ids} are used only by the DC load flow", ids=reactances))
    for message in messages:
        yield warning("unused-by-method", message)

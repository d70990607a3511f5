"""The state analysis feeder by feeder, against that of the whole island."""

import math
import random

import pytest

import reldesk
from reldesk.methods.states import enumeration, feeders
from reldesk.methods.states.graph import CapacityGraph
from reldesk.methods.states.islands import islands_of
from reldesk.methods.states.method import analyse
from reldesk.methods.states.outcomes import Demand
from reldesk.progress import silent
from tests.methods.test_states_short_cuts import events_of, loaded
from tests.support.schemes import BUS, DISCONNECTOR, LINE, TRANSFORMER, element, project, random_scheme, tied_feeders
from tests.support.side_by_side import side_by_side


def network(seed):
    """Feeders on busbars that fail and have planned work, with random ties, criteria, capacities and sources."""
    rng = random.Random(seed)
    buses = rng.choice([1, 1, 2])
    count = 5 * buses
    made = tied_feeders(count, 2, rng.choice(["pairs", "chain"]), buses)
    elements = made["elements"]
    for e in list(elements):
        if e["kind"] == "source":
            bus = e["nodes"][0]
            e["nodes"] = [f"g{bus}"]
            elements.append(element(f"TG{bus}", "transformer", f"g{bus} u{bus}", **TRANSFORMER))
            elements.append(element(f"QG{bus}", "disconnector", f"u{bus} {bus}", **DISCONNECTOR))
            elements.append(element(f"K{bus}", "bus", bus, **BUS))
        elif e["id"].startswith("QS") and rng.random() < 0.3:
            elements.remove(e)
        elif e["kind"] in ("line", "transformer", "disconnector") and rng.random() < 0.3:
            e |= {"planned": LINE["planned"]}
    if buses == 2:
        elements.append(element("QK", "breaker", "bus0 bus1", normally_open=rng.random() < 0.5, **DISCONNECTOR))
    if rng.random() < 0.3:
        elements.append(element("P", "load", "bus0", power_mw=1))

    ends = [f"b{feeder}.{section}" for feeder in range(count) for section in range(2)]
    for number in range(rng.randint(0, 2)):
        nodes = " ".join(rng.sample(ends, 2))
        elements.append(element(f"QX{number}", "disconnector", nodes, normally_open=True, **DISCONNECTOR))
    if rng.random() < 0.2:
        elements.append(element("GX", "source", rng.choice(ends), failure_rate=1, repair_h=20))
    first, second = rng.sample(range(count), 2)
    made["criteria"] = [{"id": "C", "loads": [f"P{first}.0", f"P{rng.choice([first, second])}.1"], "lost": 2}]

    loaded(made, seed, 0)
    for e in elements if seed % 3 == 0 else ():
        if e["id"][0] in "WT" and e["id"][1].isdigit():
            e["capacity_mw"] = rng.uniform(7, 30)
    return side_by_side([made, loaded(random_scheme(seed, size=4), seed, 0.3)]) if seed % 4 == 0 else made


def figures(events):
    states = analyse(events, 2, False, silent, deepen=False)
    found = [states.with_deficit, len(states.breaches), *states.system.values(), *states.deficits.values()]
    found += [row.probability * row.outcome.mean_mw.sum() for row in states.rows]
    found += sorted(row.peak_deficit_mw for row in states.breaches)
    for label, own in states.result.targets.items():
        found += [own.frequency, own.hours, own.energy_mwh, own.damage, own.planned.hours]
        found += states.result.details.get(label, {}).values()
    return [figure or 0.0 for figure in found]


def feeders_in(events):
    graph = CapacityGraph(events)
    demand = Demand(graph.project)
    return feeders.feeders_of(islands_of(graph, demand)[0], demand, silent)


@pytest.fixture
def at_any_cost(monkeypatch):
    """Even a small island is solved feeder by feeder."""
    monkeypatch.setattr(feeders, "_FEEDER_COST", -(10**9))


@pytest.mark.usefixtures("at_any_cost")
@pytest.mark.parametrize("seed", [1, 2, 3, 4, 5, 7, 8, 10, 11, 12, 15, 36])
def test_feeders_change_no_figure(seed, monkeypatch):
    events = events_of(network(seed))
    assert feeders_in(events)
    apart = figures(events)
    monkeypatch.setattr(enumeration, "feeders_of", lambda *_: [])
    assert apart == pytest.approx(figures(events), rel=1e-7, abs=1e-14)


@pytest.mark.usefixtures("at_any_cost")
def test_feeders_that_compete_for_their_source_are_solved_together():
    made = tied_feeders(6, sections=2)
    made["elements"][0]["capacity_mw"] = 5.9
    assert not feeders_in(events_of(made))


@pytest.mark.parametrize("ties", ["pairs", "chain"])
@pytest.mark.parametrize("buses", [0, 1, 2])
def test_a_feeder_does_not_grow_with_the_scheme(ties, buses):
    def largest(count):
        events = events_of(tied_feeders(count, 5, ties, buses))
        graph = CapacityGraph(events)
        return max(len(piece.aggregates) for piece in feeders_in(events) or islands_of(graph, Demand(graph.project)))

    assert largest(50) == largest(30)


def test_a_large_island_follows_the_closed_form():
    """With ties and lines that never fail, a load is lost only with its own transformer."""
    made = tied_feeders(60, ties="chain", breaker={})
    for e in made["elements"]:
        if e["kind"] == "line":
            e["failure_rate_per_km"] = 0
    q = 0.015 * 200 / (8760 + 0.015 * 200)
    one_or_two = sum(math.comb(600, out) * q**out * (1 - q) ** (600 - out) for out in (1, 2))
    system = reldesk.calculate(project(made), "states").further["system"]
    assert system["deficit_probability"] == pytest.approx(one_or_two)

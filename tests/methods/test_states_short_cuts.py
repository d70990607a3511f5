"""The state analysis in arrays and by islands, against the maximum flow of one state and a plain sum over states."""

import math
import random
from itertools import combinations

import numpy as np
import pytest

import reldesk
from reldesk.methods.states import enumeration, memory
from reldesk.methods.states.combinations import all_of, rank_of
from reldesk.methods.states.graph import CapacityGraph
from reldesk.methods.states.islands import as_one_island, islands_of
from reldesk.methods.states.method import analyse
from reldesk.methods.states.outcomes import Demand
from reldesk.progress import silent
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from tests.support.schemes import (
    district,
    mesh,
    project,
    random_scheme,
    tied_feeders,
)
from tests.support.side_by_side import side_by_side


def loaded(made, seed, limited=0.5):
    """With capacities, categories, prices that depend on the duration, and up to three load levels."""
    rng = random.Random(seed)
    for e in made["elements"]:
        if e["kind"] == "load":
            e |= {"power_mw": rng.uniform(1, 9), "category": rng.choice([1, 2, 2, 3]), "damage_per_mwh": 3}
            e |= rng.choice([{}, {"standby_start_h": 2}, {"minimum_mw": 0.3, "damage_per_mw": 2}])
        elif e["kind"] != "bus" and rng.random() < limited:
            e["capacity_mw"] = rng.uniform(4, 40)
    count = rng.randint(1, 3)
    levels = [{"share": (n + 1) / count, "probability": 1 / count} for n in range(count)]
    made.setdefault("settings", {})["load_levels"] = levels
    return made


def events_of(made):
    return Events(Network(project(made)))


def several(seed):
    return side_by_side([loaded(random_scheme(seed + 100 * turn, size=4), seed + turn, 0.2) for turn in range(3)])


@pytest.mark.parametrize("seed", range(18))
def test_states_solved_together_equal_those_solved_one_by_one(seed):
    made = [random_scheme(seed, size=12), mesh(4, 4, seed), tied_feeders(4, sections=4)][seed % 3]
    graph = CapacityGraph(events_of(loaded(made, seed)))
    island = as_one_island(graph, Demand(graph.project))
    outages = [frozenset([place]) for place in range(len(graph.arcs))]
    states = np.random.default_rng(seed).integers(len(outages), size=(25, 2))

    together = island.outcomes(outages, states, silent)
    for row, state in enumerate(states.tolist()):
        alone = island.solved(frozenset(state)).outcome
        assert together.deficit_mw[row] == pytest.approx(alone.deficit_mw, abs=1e-6)
        assert (together.flags[row] == alone.flags).all()


@pytest.mark.parametrize("seed", range(6))
def test_the_sums_equal_a_plain_sum_over_the_states(seed):
    made = several(seed)
    for e in made["elements"]:
        e.pop("planned", None)
    events = events_of(made)
    graph = CapacityGraph(events)
    demand = Demand(graph.project)
    island = as_one_island(graph, demand)

    energy_mwh = 0.0
    lacking = 0.0
    for out in (out for size in range(3) for out in combinations(graph.aggregates, size)):
        chance = math.prod(a.probability if a in out else 1 - a.probability for a in graph.aggregates)
        outcome = island.solved(frozenset().union(*(a.arcs for a in out))).outcome
        energy_mwh += 8760 * chance * (demand.chances @ outcome.deficit_mw).sum()
        lacking += chance * demand.chances @ outcome.flags[:, -1]

    states = analyse(events, 2, False, silent, deepen=False)
    assert states.result.system.eens_mwh == pytest.approx(energy_mwh)
    assert states.system["deficit_probability"] == pytest.approx(lacking)


@pytest.mark.parametrize("seed", range(12))
def test_islands_change_no_figure(seed, monkeypatch):
    events = events_of(several(seed))
    graph = CapacityGraph(events)
    assert len(islands_of(graph, Demand(graph.project))) >= 3

    def figures():
        states = analyse(events, 1 if seed < 2 else 2, False, silent, deepen=False)
        found = [states.with_deficit, len(states.breaches), *states.system.values(), *states.deficits.values()]
        found += [row.probability * row.outcome.mean_mw.sum() for row in states.rows]
        for label, own in states.result.targets.items():
            found += [own.frequency, own.hours, own.energy_mwh, own.damage, own.planned.hours]
            found += states.result.details.get(label, {}).values()
        return [figure or 0.0 for figure in found]

    apart = figures()
    monkeypatch.setattr(enumeration, "islands_of", lambda graph, demand: [as_one_island(graph, demand)])
    assert apart == pytest.approx(figures(), rel=1e-7, abs=1e-14)


@pytest.mark.parametrize(("count", "size"), [(5, 0), (7, 1), (9, 3), (70, 69)])
def test_the_rank_of_a_state_is_its_row(count, size):
    assert rank_of(all_of(count, size), count).tolist() == list(range(math.comb(count, size)))


def test_an_analysis_that_would_outgrow_the_memory_is_refused_before_its_work(monkeypatch):
    monkeypatch.setattr(memory, "free_bytes", lambda: 40 * 2**20)
    monkeypatch.setattr(enumeration, "SolvedStates", None)
    with pytest.raises(reldesk.ProjectError, match="40 MB are free; reduce the order, the number of elements"):
        reldesk.calculate(project(district(6)), "states", 3)


def test_many_states_with_few_outcomes_are_not_refused(monkeypatch):
    """Its 70,000 states would take over 20 MB if each had an outcome of its own."""
    monkeypatch.setattr(memory, "free_bytes", lambda: memory._WORKING_BYTES + 15 * 2**20)
    assert reldesk.calculate(project(district(6)), "states", 3).system.eens_mwh > 0


def test_a_separate_part_is_simulated_as_if_it_were_alone():
    parts = [district(1), tied_feeders(2, sections=2)]
    together = reldesk.calculate(project(side_by_side(parts)), "montecarlo", years=100)
    for number, made in enumerate(parts):
        for label, alone in reldesk.calculate(project(made), "montecarlo", years=100).loads.items():
            own = together.loads[f"{label}_{number}"]
            assert (own.frequency, own.hours) == pytest.approx((alone.frequency, alone.hours))

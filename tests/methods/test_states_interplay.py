"""The state analysis without the pairs of outages that are apart, against that with every pair solved."""

import random

import numpy as np
import pytest

from reldesk.methods.states import enumeration, table
from reldesk.methods.states.graph import CapacityGraph
from reldesk.methods.states.interplay import interplay_of
from reldesk.methods.states.islands import as_one_island
from reldesk.methods.states.outcomes import Demand
from reldesk.methods.states.table import SolvedWithInterplay, outages_of
from reldesk.progress import silent
from tests.methods.test_states_feeders import figures, network
from tests.methods.test_states_short_cuts import events_of, loaded
from tests.support.schemes import district, mesh, random_scheme


def scheme(seed):
    """With capacities in every other one. They are raised until the normal state has no deficit."""
    rng = random.Random(seed)
    made = [district(4), district(3), network(seed), mesh(3, 4, seed), random_scheme(seed, size=14)][seed % 5]
    loaded(made, seed, rng.choice([0.2, 0.6]) if seed % 2 else 0)
    loads = [e["id"] for e in made["elements"] if e["kind"] == "load"]
    made["criteria"] = [{"id": "C", "loads": rng.sample(loads, min(3, len(loads))), "lost": min(2, len(loads))}]
    for _ in range(10):
        if not island_of(made).solved(frozenset()).limiters:
            break
        for e in made["elements"]:
            if "capacity_mw" in e:
                e["capacity_mw"] *= 1.3
    return made


def island_of(made):
    graph = CapacityGraph(events_of(made))
    return as_one_island(graph, Demand(graph.project))


def interplay_in(island):
    return interplay_of(island, island.bypasses(outages_of(island)), silent)


@pytest.fixture(autouse=True)
def at_any_size(monkeypatch):
    monkeypatch.setattr(table, "_MANY_AGGREGATES", 0)
    monkeypatch.setattr(enumeration, "feeders_of", lambda *_: [])


@pytest.mark.parametrize("seed", [*range(13), *range(15, 20)])
def test_the_deficits_of_outages_that_are_apart_add_up(seed):
    island = island_of(scheme(seed))
    assert SolvedWithInterplay.suits(island, 2)
    outages = outages_of(island)
    pairs = np.argwhere(np.triu(~interplay_in(island), 1))
    assert len(pairs)

    together, first, second = (island.outcomes(outages, states, silent) for states in (pairs, *pairs.T[:, :, None]))
    assert np.allclose(together.deficit_mw, first.deficit_mw + second.deficit_mw, rtol=0, atol=1e-9)
    assert (together.marks[..., :-1] == (first.marks | second.marks)[..., :-1]).all()


@pytest.mark.parametrize("seed", range(10))
def test_leaving_out_the_pairs_that_are_apart_changes_no_figure(seed, monkeypatch):
    events = events_of(scheme(seed))
    without_them = figures(events)
    monkeypatch.setattr(table, "_MANY_AGGREGATES", 10**9)
    assert without_them == pytest.approx(figures(events), rel=1e-9, abs=1e-14)


@pytest.mark.parametrize("capacities_mw", [{}, {"transformer": 16}, {"transformer": 16, "line": 350}])
def test_most_pairs_in_a_chain_of_substations_are_apart(capacities_mw):
    made = district(20)
    for e in made["elements"]:
        if e["kind"] in capacities_mw:
            e["capacity_mw"] = capacities_mw[e["kind"]]
    assert interplay_in(island_of(made)).mean() < 0.15

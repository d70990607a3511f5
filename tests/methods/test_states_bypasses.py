"""Outages reduced to their cores, and switchgears merged into one vertex, against the maximum flow of each state."""

import random

import numpy as np
import pytest

from reldesk.methods.states.combinations import all_of
from reldesk.methods.states.graph import CapacityGraph
from reldesk.methods.states.islands import as_one_island
from reldesk.methods.states.outcomes import Demand
from reldesk.methods.states.table import OutcomeTable, outages_of
from reldesk.progress import silent
from tests.methods.test_states_short_cuts import events_of, loaded
from tests.support.schemes import district, mesh, random_scheme


def island_of(made):
    graph = CapacityGraph(events_of(made))
    return as_one_island(graph, Demand(graph.project))


def assert_as_one_by_one(island, outages, states, outcomes):
    for row, state in enumerate(states.tolist()):
        alone = island.solved(frozenset().union(*(outages[place] for place in state))).outcome
        assert outcomes.deficit_mw[row] == pytest.approx(alone.deficit_mw, abs=1e-6)
        assert (outcomes.flags[row] == alone.flags).all()


@pytest.mark.parametrize("seed", range(12))
def test_the_cores_of_a_state_have_its_outcome(seed):
    made = [district(2), mesh(2, 3, seed), random_scheme(seed, size=14)][seed % 3]
    island = island_of(loaded(made, seed, limited=0.15 if seed > 2 else 0))
    outages = list(outages_of(island))
    states = np.random.default_rng(seed).integers(len(outages), size=(150, 2 + seed % 2))

    table = OutcomeTable(island, outages)
    numbers = table.numbers(states, silent)
    assert_as_one_by_one(island, outages, states, table.outcomes().rows(numbers))


def test_most_pairs_in_a_chain_of_bridges_need_no_solving():
    island = island_of(district(10))
    outages = list(outages_of(island))
    pairs = all_of(len(outages), 2)
    to_solve, _ = island.bypasses(outages).to_solve(pairs)
    assert len(to_solve) < len(pairs) / 2


def limited_chain(substations, seed):
    made = loaded(district(substations), seed, limited=0)
    rng = random.Random(seed)
    for element in made["elements"]:
        if element["kind"] == "line":
            element["capacity_mw"] = rng.uniform(4, 9) * substations
        elif element["kind"] == "transformer":
            element["capacity_mw"] = rng.uniform(4, 12)
    return island_of(made)


@pytest.mark.parametrize("seed", range(6))
def test_merging_the_far_switchgears_changes_no_outcome(seed):
    island = limited_chain(8, seed)
    outages = list(outages_of(island))
    rng = np.random.default_rng(seed)
    states = rng.choice(rng.choice(len(outages), 6), size=(15, 2))
    assert_as_one_by_one(island, outages, states, island.outcomes(outages, states, silent))


def test_a_batch_has_its_outages_close_together():
    island = limited_chain(30, 1)
    island.batch = 100
    outages = list(outages_of(island))
    random.Random(1).shuffle(outages)
    pairs = all_of(len(outages), 2)
    order = island.order_of(outages, pairs)
    assert sorted(order.tolist()) == list(range(len(pairs)))

    batches = np.array_split(pairs[order], len(pairs) // island.batch)
    touched = [frozenset().union(*(outages[place] for place in batch.flat)) for batch in batches]
    assert np.mean(list(map(len, touched))) < len(island.graph.arcs) / 6

"""The search by tables, against the search among neighbours, which walks over the scheme for every test."""

import random
from collections import Counter

import numpy as np
import pytest
from msgspec.structs import replace

from reldesk.methods.logic import findings, tabled
from reldesk.methods.logic.batches import rows_of
from reldesk.methods.logic.search import Search
from reldesk.methods.logic.target_sets import TargetSets
from reldesk.model.project import CommonCause, Criterion
from reldesk.progress import silent
from reldesk.switching.events import Events
from reldesk.switching.restoration import Restoration
from reldesk.switching.substations import network_with_substations
from reldesk.switching.targets import Targets
from tests.methods.test_logic_short_cuts import varied_scheme
from tests.support.networks import rings
from tests.support.schemes import (
    district,
    element,
    project,
    random_scheme,
    tied_feeders,
    with_random_reclosing,
    with_random_switching,
)


def parts_of(scheme):
    events = Events(network_with_substations(scheme))
    return tabled.small_parts(events, Targets(events.network), Restoration(events), silent)


def cut_sets(scheme):
    """How often each is found for each target, with the momentary ones."""
    findings.forget()
    events = Events(network_with_substations(scheme))
    targets = Targets(events.network)
    search = Search(events, targets, 2)
    found = Counter()
    for is_momentary, batches in enumerate((search.run, search.momentary)):
        for batch, lost in batches(silent):
            tables = (batch.faults, batch.repairs, batch.demands, batch.ties[:, None])
            members = [[frozenset(events.states[place] for place in row) for row in each.tolist()] for each in tables]
            rows = list(zip(*members, batch.share.tolist(), strict=True))
            for target, label in enumerate(targets.ids):
                found.update(
                    (is_momentary, label, batch.wait, rows[row]) for row in rows_of(lost.at(target), len(batch))
                )
    return found


def assert_as_among_neighbours(scheme, monkeypatch):
    assert parts_of(scheme)
    found = cut_sets(scheme)
    monkeypatch.setattr(tabled, "MOST_STATES", 0)
    assert not parts_of(scheme)
    assert found == cut_sets(scheme)


@pytest.mark.parametrize("seed", range(40))
def test_tables_give_each_cut_set_once(seed, monkeypatch):
    assert_as_among_neighbours(project(varied_scheme(seed, 6 + seed % 11)), monkeypatch)


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(395, id="a listed tie feeds a head breaker from behind"),
        pytest.param(908, id="a listed tie feeds a transient fault from behind"),
        pytest.param(1883, id="a repair parts a wide zone that ran round its head breaker"),
        pytest.param(217, id="a break parts the wide zones of a common cause"),
        pytest.param(4541, id="a transient fault trips all three windings"),
    ],
)
def test_neighbours_through_the_fault_current(seed, monkeypatch):
    scheme = with_random_switching(random_scheme(seed, 8 + seed % 13), seed)
    assert_as_among_neighbours(project(with_random_reclosing(scheme, seed)), monkeypatch)


def test_neighbours_of_a_fault_that_its_own_switch_stops(monkeypatch):
    assert_as_among_neighbours(project(varied_scheme(1614, 22)), monkeypatch)


def test_tables_of_a_real_layout(monkeypatch):
    assert_as_among_neighbours(project(district(2)), monkeypatch)


def test_each_separate_part_has_a_table(monkeypatch):
    monkeypatch.setattr(tabled, "_MOST_STATES_TOGETHER", 0)
    scheme = rings(2, substations=1)
    assert len(parts_of(scheme)) == 2
    assert_as_among_neighbours(scheme, monkeypatch)


@pytest.mark.parametrize(
    "bond",
    [
        {"criteria": (Criterion("both", ("P0.1", "P5.0"), 2),)},
        {"common_causes": (CommonCause("trench", ("W0.1", "W5.0"), failure_rate=0.01, repair_h=9.0),)},
    ],
)
def test_parts_with_a_bond_share_a_table(bond, monkeypatch):
    monkeypatch.setattr(tabled, "_MOST_STATES_TOGETHER", 0)
    scheme = project(tied_feeders(6, 2, buses=0))
    assert len(parts_of(scheme)) == 3
    assert len(parts_of(replace(scheme, **bond))) == 2
    assert_as_among_neighbours(replace(scheme, **bond), monkeypatch)


def test_part_with_too_many_targets_has_no_table():
    assert parts_of(project(tied_feeders(2, 20)))
    assert not parts_of(project(tied_feeders(2, 33)))


@pytest.mark.parametrize(("tie_count", "has_table"), [(2, True), (40, False)])
def test_part_with_too_many_ways_for_its_ties_has_no_table(tie_count, has_table):
    scheme = tied_feeders(2, 20)
    for tie in range(tie_count):
        scheme["elements"].append(element(f"X{tie}", "disconnector", "b0.19 b1.19", normally_open=True))
    assert bool(parts_of(project(scheme))) == has_table


@pytest.mark.parametrize("chosen_count", [1, 8, 9, 33, 64])
def test_sets_of_targets_turn_into_masks_and_back(chosen_count):
    draw = random.Random(chosen_count)
    chosen = sorted(draw.sample(range(70), chosen_count))
    target_sets = TargetSets(chosen, 70)
    sets = [draw.getrandbits(chosen_count) for _ in range(20)]

    lost = target_sets.as_lost(np.array(sets, np.uint64))

    expected = dict.fromkeys(range(70), 0)
    for bit, target in enumerate(chosen):
        expected[target] = sum((targets >> bit & 1) << row for row, targets in enumerate(sets))
    assert {target: lost.at(target) for target in range(70)} == expected
    assert target_sets.by_row(lost, len(sets)).tolist() == sets

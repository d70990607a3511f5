"""The simulation's short cuts for large schemes, against following each episode device by device."""

import math
import random
from collections import Counter

import numpy as np
import pytest

import reldesk
from reldesk.methods.logic import branches
from reldesk.methods.montecarlo import effects
from reldesk.methods.montecarlo.apart import Apartness
from reldesk.methods.montecarlo.devices import AllDevices
from reldesk.methods.montecarlo.episodes import Given, Simulator
from reldesk.methods.montecarlo.history import Failure, Work
from reldesk.switching.events import NO_ELEMENT, Events, Mode, State
from reldesk.switching.network import Network
from reldesk.switching.substations import network_with_substations
from tests.methods.test_logic_branches import varied_plant
from tests.support.networks import plant
from tests.support.schemes import (
    district,
    document,
    element,
    project,
    random_scheme,
    with_random_reclosing,
    with_random_transfer_times,
)


def states_of(events):
    """Those of the faults, and those of planned work and repairs."""
    faults = {cause.state for cause in events.causes if cause.mode not in (Mode.REPAIR, Mode.PLANNED)}
    return sorted(faults), sorted({cause.state for cause in events.causes} - faults)


def devices_of(events):
    devices = [State(stuck=edge.element) for edge in events.network.edges if edge.stuck_probability]
    devices += [State(no_transfer=edge.element) for edge in events.fallible_transfers]
    return list(map(events.place, devices))


def episode(fault, works, draws):
    return Given([Failure(10.0, 10.5, 18.0, fault)], [Work(0.0, 14.0, work) for work in works], draws)


def followed(events, episodes):
    """For each, the interruptions and hours by kind and target. Of equally likely ties, the first are closed."""
    simulator = Simulator(effects.Effects(events), 1)
    simulator._random.random = lambda: 0.0
    found = []
    for records in simulator.follow(episodes):
        sums = Counter()
        for kind, targets, interruptions, hours in records:
            for target in (target for target in range(targets.bit_length()) if targets >> target & 1):
                sums[kind, target, "count"] += interruptions
                sums[kind, target, "hours"] += hours
        found.append({key: round(figure, 9) for key, figure in sums.items()})
    return found


@pytest.mark.parametrize("seed", range(1, 7))
def test_work_in_another_branch_leaves_a_failure_as_it_is_alone(seed, monkeypatch):
    monkeypatch.setattr(branches, "_LEAST_HUB_EDGES", 5)
    monkeypatch.setattr(branches, "_LEAST_BRANCHES", 2)
    events = Events(network_with_substations(varied_plant(seed, 5)))
    faults, works = states_of(events)
    rng = np.random.default_rng(seed)
    pairs = np.column_stack([rng.choice(faults, 600), rng.choice(works, 600)])
    apart = pairs[effects.Effects(events).apartness.are_apart(*pairs.T)].tolist()
    assert len(apart) > 10

    all_work = dict.fromkeys(devices_of(events), False)
    with_work = followed(events, [episode(fault, [work], all_work) for fault, work in apart])
    assert with_work == followed(events, [episode(fault, [], all_work) for fault, _ in apart])


@pytest.mark.parametrize("seed", range(1, 5))
def test_work_in_another_branch_does_not_matter_once_a_fault_is_isolated(seed, monkeypatch):
    monkeypatch.setattr(branches, "_LEAST_HUB_EDGES", 5)
    monkeypatch.setattr(branches, "_LEAST_BRANCHES", 2)
    events = Events(network_with_substations(varied_plant(seed, 5)))
    faults, works = states_of(events)
    devices = devices_of(events)
    rng = random.Random(seed)
    episodes = []
    for _ in range(150):
        draws = {device: rng.random() < 0.2 for device in devices}
        episodes.append(episode(rng.choice(faults), rng.sample(works, rng.randint(1, 2)), draws))
    apartness = Apartness(events)
    assert sum(apartness.is_repair_apart(given.failures[0], given.works) for given in episodes) > 5

    left_out = followed(events, episodes)
    monkeypatch.setattr(Apartness, "is_repair_apart", lambda *_: False)
    assert followed(events, episodes) == left_out


@pytest.mark.parametrize("seed", range(1, 5))
def test_failures_in_different_branches_add_up(seed, monkeypatch):
    monkeypatch.setattr(branches, "_LEAST_HUB_EDGES", 5)
    monkeypatch.setattr(branches, "_LEAST_BRANCHES", 2)
    monkeypatch.setattr(effects, "_MANY_STATES", 0)
    events = Events(network_with_substations(varied_plant(seed, 5)))
    faults, works = states_of(events)
    apartness = effects.Effects(events).apartness
    rng = random.Random(seed)
    all_work = dict.fromkeys(devices_of(events), False)
    episodes = []
    for _ in range(600):
        start = rng.choice([10.25, 12.0])
        failures = [Failure(10.0, 10.5, 18.0, rng.choice(faults)), Failure(start, 13.0, 20.0, rng.choice(faults))]
        during = [Work(0.0, 14.0, work) for work in rng.sample(works, rng.randint(0, 1))]
        if apartness.are_all_apart(failures, during):
            episodes.append(Given(failures, during, all_work, [all_work]))
    assert len(episodes) > 5

    alone = [followed(events, [Given([given.failures[turn]], [], all_work) for given in episodes]) for turn in (0, 1)]
    for together, first, second in zip(followed(events, episodes), *alone, strict=True):
        assert +Counter(together) == Counter(first) + Counter(second)


def test_overlapping_failures_keep_the_chances_of_their_devices(monkeypatch):
    """Repairs are so long that most failures overlap. A stuck breaker takes the busbar's own load with it."""
    monkeypatch.setattr(effects, "_MANY_STATES", 0)
    elements = [element("G", "source", "g"), element("P", "load", "a")]
    elements += [element(f"QG{side}", "breaker", "g a") for side in (1, 2)]
    for n in range(30):
        elements += [
            element(f"Q{n}", "breaker", f"a b{n}", stuck_probability=0.2),
            element(f"W{n}", "line", f"b{n} c{n}", failure_rate=0.5, repair_h=400),
            element(f"P{n}", "load", f"c{n}"),
        ]
    made = project(document(elements))
    assert branches.Branches(Network(made))
    in_service = 8760 / (8760 + 0.5 * 400)
    loads = reldesk.calculate(made, "montecarlo", years=600).loads
    assert loads["P"].frequency == pytest.approx(30 * 0.5 * in_service * 0.2, rel=0.07)


def scheme_with_devices(seed):
    if seed % 4 == 0:
        return varied_plant(seed, 3)
    made = district(2) if seed % 4 == 1 else with_random_reclosing(random_scheme(seed, size=10), seed)
    return project(with_random_transfer_times(made, seed))


@pytest.mark.parametrize("seed", range(12))
def test_a_device_that_is_not_called_on_changes_nothing_by_failing(seed, monkeypatch):
    events = Events(Network(scheme_with_devices(seed)))
    faults, works = states_of(events)
    devices = devices_of(events)
    rng = random.Random(seed)
    episodes = []
    for _ in range(60):
        draws = {device: rng.random() < 0.3 for device in devices}
        episodes.append(episode(rng.choice(faults), rng.sample(works, rng.randint(0, 2)), draws))

    in_turn = followed(events, episodes)
    monkeypatch.setattr(effects, "_MANY_STATES", 0)
    assert followed(events, episodes) == in_turn


def test_each_device_fails_with_its_own_probability():
    events = Events(Network(plant(2)))
    all_devices = AllDevices(events, random.Random(1))
    worked, failed, *others = devices_of(events)
    count = 20_000
    seen = Counter(device for _ in range(count) for device in all_devices.failing({worked: False, failed: True}))

    assert (seen[worked], seen[failed]) == (0, count)
    for device in others:
        expected = count * (0.013 if events.states[device].stuck != NO_ELEMENT else 0.01)
        assert seen[device] == pytest.approx(expected, abs=4 * math.sqrt(expected))


@pytest.mark.parametrize("second", [0.5, 1.0])
def test_breakers_drawn_together_stick_in_a_row_as_often_as_their_product(second, monkeypatch):
    monkeypatch.setattr(effects, "_MANY_STATES", 0)
    elements = [
        element("G", "source", "a"),
        element("PA", "load", "a"),
        element("QA", "breaker", "a b", stuck_probability=second),
        element("PB", "load", "b"),
        element("QB", "breaker", "b c", stuck_probability=0.2),
        element("W", "line", "c d", failure_rate=2, repair_h=1),
    ]
    loads = reldesk.calculate(project(document(elements)), "montecarlo", years=5000).loads
    assert loads["PB"].frequency == pytest.approx(2 * 0.2, rel=0.08)
    assert loads["PA"].frequency == pytest.approx(2 * 0.2 * second, rel=0.08)


def test_the_episodes_followed_grow_in_step_with_the_plant(monkeypatch):
    counts = Counter()

    def count_only(simulator, episodes):
        counts[len(simulator.effects.targets.ids)] += len(episodes)
        return [[] for _ in episodes]

    monkeypatch.setattr(Simulator, "follow", count_only)
    for shops in (8, 24):
        reldesk.calculate(plant(shops), "montecarlo", years=100)
    few, many = counts.values()
    assert many < 4 * few

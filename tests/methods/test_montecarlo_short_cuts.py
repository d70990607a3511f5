"""The simulation's short cuts, against following each episode device by device."""

import math
import random
from collections import Counter
from itertools import compress, pairwise
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
import pytest

import reldesk
from reldesk.methods.logic import branches
from reldesk.methods.montecarlo import effects, years
from reldesk.methods.montecarlo.apart import Apartness
from reldesk.methods.montecarlo.course import Given
from reldesk.methods.montecarlo.devices import AllDevices
from reldesk.methods.montecarlo.effects import Effects
from reldesk.methods.montecarlo.episodes import Simulator
from reldesk.methods.montecarlo.history import Failures, Works
from reldesk.methods.montecarlo.interruptions import LONG, MOMENTARY, SHORT
from reldesk.progress import silent
from reldesk.switching.events import NO_ELEMENT, NOTHING, Events, Mode, State
from reldesk.switching.network import AUTOMATIC, MANUAL, Network
from reldesk.switching.restoration import Restoration
from reldesk.switching.substations import network_with_substations
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets
from reldesk.switching.transfers import Transfers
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


class Failure(NamedTuple):
    start: float
    switched: float
    repaired: float
    state: int


class Work(NamedTuple):
    start: float
    end: float
    state: int


class Episode(NamedTuple):
    failures: list[Failure]
    works: list[Work]
    draws: dict[int, bool]


def random_episodes(events, seed, count, failing_share):
    """A year apart. Each has up to three failures, and up to two works within it."""
    rng = random.Random(seed)
    faults, outages = states_of(events)
    devices = devices_of(events)
    episodes = []
    for year in range(count):
        start = 8760.0 * year
        failures = []
        for _ in range(rng.choice([1, 1, 2, 2, 3])):
            switched = start + rng.choice([0.5, 3])
            failures.append(Failure(start, switched, switched + rng.uniform(5, 9), rng.choice(faults)))
            start += rng.uniform(0.1, 5)
        first = failures[0]
        works = [
            Work(first.start + rng.choice([0, 0, 1]), first.repaired - rng.uniform(0, 4), rng.choice(outages))
            for _ in range(rng.randint(0, 2))
        ]
        episodes.append(Episode(failures, works, {device: rng.random() < failing_share for device in devices}))
    return episodes


def columns(kind, rows):
    *times, states = np.array(rows).reshape(-1, len(kind._fields)).T
    return kind(*times, states.astype(np.intp))


def followed(events, episodes):
    """By year, kind and target: the interruptions and their hours. Of equally likely ties, the first are closed."""
    simulator = Simulator(Effects(events, silent), 1)
    simulator._random = SimpleNamespace(random=np.zeros)
    failures = [failure for episode in episodes for failure in episode.failures]
    works = [work for episode in episodes for work in episode.works]
    draws = dict(enumerate(episode.draws for episode in episodes for _ in episode.failures))
    starts = np.array([episode.failures[0].start for episode in episodes])

    sums = Counter()
    given = Given(starts, columns(Failures, failures), columns(Works, works), draws)
    for kind, found in simulator.follow(given).items():
        for target, episode, hours, is_counted in zip(*(column.tolist() for column in found), strict=True):
            sums[starts[episode] // 8760, kind, target, "count"] += is_counted
            sums[starts[episode] // 8760, kind, target, "hours"] += hours
    return dict(+sums)


class OneByOne:
    """Follows one episode, asks about one scenario at a time, and lets a device fail only when it is called on."""

    def __init__(self, events):
        self.events = events
        self.targets = Targets(events.network)
        self.transfers = Transfers(events, self.targets)
        self.restoration = Restoration(events)

    def scenario(self, states):
        return Scenarios(self.events, 1, [dict.fromkeys(states, 1)])

    def members(self, lost):
        return {target for target in range(len(self.targets.ids)) if lost.at(target)}

    def lost(self, states, level):
        return self.members(self.targets.lost(self.scenario(states).de_energised(level)))

    def in_dead_time(self, states):
        if not self.events.has_automation:
            return set()
        return self.members(self.targets.lost(self.scenario(states).de_energised_in_dead_time()))

    def failing(self, states, draws):
        found = []
        while True:
            called = (device for device, _ in self.scenario([*states, *found]).demands())
            further = next((device for device in called if draws[device] and device not in found), None)
            if further is None:
                return found
            found.append(further)

    def waits(self, faults, others):
        everyone = Lost([0, len(self.targets.ids)], [1])
        following = [self.events.states[fault].repair for fault in faults]
        masks = ([dict.fromkeys(states, 1)] for states in (faults, following, others))
        return [(wait, self.members(lost)) for wait, lost in self.transfers.sorted_by_wait(everyone, 1, *masks)]

    def interrupted(self, episode, now, waiting, was_short):
        on = [failure for failure in episode.failures if failure.start <= now < failure.repaired]
        faults = [failure.state for failure in on if now < failure.switched]
        repairs = {self.events.states[failure.state].repair for failure in on if now >= failure.switched}
        to_come = [self.events.states[fault].repair for fault in faults]
        short = set()
        long = set()
        momentary = set()
        for work in [work.state for work in episode.works if work.start <= now < work.end] or [NOTHING]:
            out = sorted({*repairs, work} - {NOTHING})
            cut_off = self.lost([*out, *to_come], MANUAL)
            long |= cut_off - self.lost([work], MANUAL)
            if not faults:
                continue
            out += self.restoration.choices(*out)[:1] if out else []
            others = out + self.failing(faults + out, episode.draws)
            tripped = self.lost(faults + others, AUTOMATIC) - cut_off
            short |= tripped
            if on[-1].start == now:
                waiting += [(on[-1], wait, own & tripped - was_short) for wait, own in self.waits(faults, others)]
                momentary |= self.in_dead_time([on[-1].state, *others]) - self.in_dead_time(out) - cut_off

        for failure, wait, targets in waiting:
            if now < min(failure.start + wait.least_h, failure.repaired):
                short |= targets
            if failure.start + wait.most_h <= now < failure.switched:
                short -= targets
        return short - long, long, momentary

    def sums(self, episode):
        times = {time for outage in (*episode.failures, *episode.works) for time in outage[:-1]}
        times |= {failure.start + time_h for failure in episode.failures for time_h in self.transfers.times_h}
        year = min(times) // 8760
        sums = Counter()
        waiting = []
        was_short = set()
        was_long = set()
        for now, then in pairwise(sorted(times)):
            short, long, momentary = self.interrupted(episode, now, waiting, was_short)
            was_off = was_short | was_long
            begun = {SHORT: short - was_off, LONG: long - was_long, MOMENTARY: momentary - short - long - was_off}
            sums.update((year, kind, target, "count") for kind, targets in begun.items() for target in targets)
            for kind, targets in ((SHORT, short), (LONG, long)):
                sums.update({(year, kind, target, "hours"): then - now for target in targets})
            was_short = short
            was_long = long
        return sums


def scheme_with_devices(seed):
    if seed % 4 == 0:
        return varied_plant(seed, 3)
    made = district(2) if seed % 4 == 1 else with_random_reclosing(random_scheme(seed, size=10), seed)
    return project(with_random_transfer_times(made, seed))


@pytest.mark.parametrize("seed", range(12))
def test_episodes_followed_together_equal_those_followed_one_by_one(seed, monkeypatch):
    monkeypatch.setattr(effects, "_MOST_AT_ONCE", 50)
    events = Events(Network(scheme_with_devices(seed)))
    episodes = random_episodes(events, seed, 40, failing_share=0.3)
    expected = sum(map(OneByOne(events).sums, episodes), Counter())
    assert len(expected) > 10
    assert followed(events, episodes) == pytest.approx(dict(expected))


@pytest.mark.parametrize("seed", range(1, 7))
def test_failures_that_are_apart_from_all_else_act_as_they_do_alone(seed, monkeypatch):
    monkeypatch.setattr(branches, "_LEAST_HUB_EDGES", 5)
    monkeypatch.setattr(branches, "_LEAST_BRANCHES", 2)
    events = Events(network_with_substations(varied_plant(seed, 5)))
    episodes = random_episodes(events, seed, 1500, failing_share=0)
    failures = columns(Failures, [failure for episode in episodes for failure in episode.failures])
    works = columns(Works, [work for episode in episodes for work in episode.works])
    year_of = [(own.start // 8760).astype(np.intp) for own in (failures, works)]
    is_lone = Apartness(events).are_lone(failures, year_of[0], works.state, year_of[1])
    lone = list(compress(episodes, is_lone))
    assert any(episode.works for episode in lone)
    assert any(len(episode.failures) > 1 for episode in lone)

    alone = Counter()
    for turn in range(3):
        firsts = [Episode([own.failures[turn]], [], own.draws) for own in lone if turn < len(own.failures)]
        alone.update(followed(events, firsts) if firsts else {})
    assert followed(events, lone) == pytest.approx(dict(alone))


def test_overlapping_failures_keep_the_chances_of_their_devices():
    """Repairs are so long that most failures overlap. A stuck breaker takes the busbar's own load with it."""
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


def test_each_device_fails_with_its_own_probability():
    events = Events(Network(plant(2)))
    all_devices = AllDevices(events, np.random.default_rng(1))
    worked, failed, *others = devices_of(events)
    count = 20_000
    drawn = {row: {worked: False, failed: True} for row in range(count)}
    seen = Counter(all_devices.failing(count, drawn).ravel().tolist())

    assert (seen[worked], seen[failed]) == (0, count)
    for device in others:
        expected = count * (0.013 if events.states[device].stuck != NO_ELEMENT else 0.01)
        assert seen[device] == pytest.approx(expected, abs=4 * math.sqrt(expected))


@pytest.mark.parametrize("second", [0.5, 1.0])
def test_breakers_drawn_together_stick_in_a_row_as_often_as_their_product(second):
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

    def count_only(simulator, given):
        counts[len(simulator.effects.targets.ids)] += len(given.starts)
        return {}

    monkeypatch.setattr(Simulator, "follow", count_only)
    for shops in (8, 24):
        reldesk.calculate(plant(shops), "montecarlo", years=100)
    few, many = counts.values()
    assert many < 4 * few


def test_runs_that_are_followed_together_keep_their_own_figures(monkeypatch):
    """No device fails and no ties are equally good, so the history alone decides."""
    elements = [element("G", "source", "g"), element("P", "load", "b")]
    for side in (1, 2):
        elements += [
            element(f"Q{side}", "breaker", f"g a{side}"),
            element(f"W{side}", "line", f"a{side} b", failure_rate=2, repair_h=900),
        ]

    def figures():
        found = reldesk.calculate(project(document(elements)), "montecarlo", years=300, details=True).details["P"]
        return [*np.ravel(found["convergence"]), *found["yearly_hours"]["probability"]]

    together = figures()
    monkeypatch.setattr(years, "_EPISODES_AT_ONCE", 1)
    assert together == pytest.approx(figures())


def test_faults_that_take_no_time_make_no_stretch():
    events = Events(Network(plant(1)))
    faults, _ = states_of(events)
    assert followed(events, [Episode([Failure(5.0, 5.0, 5.0, faults[0])], [], {})]) == {}


def test_a_year_of_exactly_half_an_hour_is_in_the_class_that_ends_there():
    """Each fault costs the load 0.1 h, which no difference of two times gives exactly."""
    elements = [element("G", "source", "g"), element("Q", "breaker", "g a"), element("P", "load", "a")]
    elements += [
        element("QS", "disconnector", "a b"),
        element("W", "line", "b c", failure_rate=5, repair_h=0.2, switching_h=0.1),
    ]
    made = document(elements) | {"settings": {"repair_law": "fixed"}}
    hours = reldesk.calculate(project(made), "montecarlo", years=4000, details=True).details["P"]["yearly_hours"]
    one_to_five_faults = sum(math.exp(-5) * 5**count / math.factorial(count) for count in range(1, 6))
    assert hours["probability"][hours["up_to"].index(0.5)] == pytest.approx(one_to_five_faults, abs=0.025)

"""Each short cut of the logic method's search, against the plain way."""

import random
from itertools import combinations, pairwise

import numpy as np
import pytest
from msgspec.structs import replace

import reldesk
from reldesk.methods.logic import batches, candidates, findings, search, tabled
from reldesk.progress import Cancelled
from reldesk.switching.events import NOTHING, Events
from reldesk.switching.masks import spread
from reldesk.switching.network import Network
from reldesk.switching.restoration import Restoration
from reldesk.switching.targets import Lost
from tests.methods.test_logic_sums import assert_same, by_class
from tests.support.schemes import (
    district,
    document,
    element,
    project,
    random_scheme,
    tied_feeders,
    with_random_reclosing,
    with_random_switching,
    with_random_transfer_times,
)


def varied_scheme(seed, size=12):
    scheme = random_scheme(seed, size)
    for divisor, vary in ((2, with_random_switching), (3, with_random_reclosing), (5, with_random_transfer_times)):
        if seed % divisor == 0:
            scheme = vary(scheme, seed)
    return scheme


def every_combination(self, _progress):
    states = sorted({cause.state for cause in self._events.causes})
    for size in range(1, min(self._order, len(states)) + 1):
        yield np.array(list(combinations(states, size)), np.intp)


def assert_as_with_every_combination(scheme, order, monkeypatch):
    monkeypatch.setattr(tabled, "MOST_STATES", 0)
    found = by_class(reldesk.calculate(scheme, order=order, deepen=False))
    findings.forget()
    monkeypatch.setattr(search.Search, "_candidates", every_combination)
    assert_same(found, by_class(reldesk.calculate(scheme, order=order, deepen=False)))


@pytest.mark.parametrize("seed", range(12))
def test_sifting_loses_no_triple(seed, monkeypatch):
    assert_as_with_every_combination(project(varied_scheme(seed)), 3, monkeypatch)


@pytest.mark.parametrize("seed", [359, 1435, 1445, 5638, 8159])
def test_a_second_repair_that_acts_only_through_the_switching(seed, monkeypatch):
    """It leaves open a switch that the staff would close again, or takes out an element with no edge."""
    scheme = with_random_switching(random_scheme(seed, 8 + seed % 9), seed)
    assert_as_with_every_combination(project(with_random_reclosing(scheme, seed)), 3, monkeypatch)


@pytest.mark.parametrize("scheme", [district(1), tied_feeders(2, 3)], ids=["bridge", "feeders"])
def test_sifting_loses_no_triple_of_a_real_layout(scheme, monkeypatch):
    assert_as_with_every_combination(project(scheme), 3, monkeypatch)


@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.parametrize("rate", [0.0, 0.5])
def test_scheme_with_nothing_to_combine(order, rate):
    line = element("W", "line", "a b", failure_rate=rate, repair_h=2)
    scheme = document([element("G", "source", "a"), line, element("P", "load", "b", power_mw=1)])
    assert reldesk.calculate(project(scheme), order=order).loads["P"].frequency == rate


@pytest.mark.parametrize(("order", "lost"), [(2, 4), (2, 5), (3, 6), (3, 7)])
def test_criterion_at_the_edge_of_what_the_outages_can_reach(order, lost, monkeypatch):
    scheme = tied_feeders(4, 2, buses=0)
    scheme["elements"] = [item for item in scheme["elements"] if not item.get("normally_open")]
    loads = [item["id"] for item in scheme["elements"] if item["kind"] == "load"]
    scheme["criteria"] = [{"id": "many", "loads": loads, "lost": lost}]
    assert_as_with_every_combination(project(scheme), order, monkeypatch)


@pytest.mark.parametrize("seed", range(0, 20, 2))
def test_island_met_again_gets_the_ties_that_it_would_alone(seed):
    events = Events(Network(project(varied_scheme(seed))))
    repairs = sorted({cause.state for cause in events.causes if events.states[cause.state].repair == NOTHING})
    shared = Restoration(events)
    for pair in combinations(repairs, 2):
        assert shared.choices(*pair) == Restoration(events).choices(*pair)


EDITS = {
    "failure_rate": (None, 0.37),
    "repair_h": (0.1, 33.0),
    "switching_h": (0.01, 9.0),
    "transfer_h": (None, 0.02, 3.0),
    "transient_rate": (None, 0.4),
    "planned": (None,),
    "while_out": (None,),
    "one_way": (False, True),
    "protective": (False, True),
    "self_isolating": (False, True),
    "short_circuit_share": (0.0, 0.5, 1.0),
    "normally_open": (False, True),
    "auto_close": (False, True),
    "recloses": (False, True),
    "stuck_probability": (None, 0.03),
    "close_failure_probability": (None, 0.02),
    "one_sided_share": (None, 0.5),
    "power_mw": (7.0,),
}


def edited(scheme, rng):
    """One field of some element changed, or the criteria; the result may be unfit to calculate."""
    if scheme.criteria and rng.random() < 0.1:
        criteria = tuple(replace(rule, lost=rng.randint(1, len(rule.loads))) for rule in scheme.criteria)
        return replace(scheme, criteria=criteria)
    field = rng.choice(list(EDITS))
    chosen = rng.choice([item for item in scheme.elements if getattr(item, field)] or scheme.elements)
    changed = replace(chosen, **{field: rng.choice(EDITS[field])})
    return replace(scheme, elements=tuple(changed if item is chosen else item for item in scheme.elements))


@pytest.mark.parametrize("seed", (0, 5, 15, 20, 40, 45, 50, 55))
def test_warm_result_equals_cold_one_after_any_edit(seed):
    rng = random.Random(seed)
    scheme = project(varied_scheme(seed, 8))
    reldesk.calculate(scheme, deepen=False)
    for _ in range(10):
        changed = edited(scheme, rng)
        try:
            warm = reldesk.calculate(changed, deepen=False)
        except reldesk.ProjectError:
            continue
        findings.forget()
        assert repr(warm) == repr(reldesk.calculate(changed, deepen=False))
        scheme = changed


def test_edit_of_figures_needs_no_search(monkeypatch):
    scheme = project(district(1))
    before = reldesk.calculate(scheme)
    monkeypatch.delattr(search.Search, "_tabled")
    longer = tuple(replace(item, length_km=50.0) if item.kind == "line" else item for item in scheme.elements)
    assert reldesk.calculate(replace(scheme, elements=longer)).system.saifi > before.system.saifi


def test_cancelled_search_leaves_nothing_behind():
    def cancel_late(share):
        if share > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        reldesk.calculate(project(district(1)), order=3, progress=cancel_late)
    assert findings.kept_bytes() == 0


def test_findings_stay_within_their_bound(monkeypatch):
    reldesk.calculate(project(tied_feeders(2, 6)))
    bound = findings.kept_bytes()
    monkeypatch.setattr(findings, "MOST_BYTES", bound)
    for sections in (3, 4, 5):
        reldesk.calculate(project(tied_feeders(2, sections)))
        assert 0 < findings.kept_bytes() <= bound


def test_progress_at_order_3_never_goes_back_or_leaps():
    shares = []
    reldesk.calculate(project(district(2)), order=3, progress=shares.append)
    assert all(-1e-9 < later - share < 0.15 for share, later in pairwise([0, *shares, 1]))


def test_search_too_large_for_the_memory_is_refused_before_the_pairs(monkeypatch):
    monkeypatch.setattr(candidates, "_UNCHECKED_BYTES", 0)
    monkeypatch.setattr(candidates, "free_bytes", lambda: 400_000)
    shares = []
    with pytest.raises(MemoryError, match="lower the order"):
        reldesk.calculate(project(district(2)), order=3, progress=shares.append)
    assert max(shares) < 0.1
    assert reldesk.calculate(project(district(1)), order=2).system.saifi > 0


@pytest.mark.parametrize("state_count", [1, 2, 3, 37, 128, 256, 257, 511, 512, 700])
def test_a_states_mask_has_just_the_rows_that_hold_it(state_count):
    draw = random.Random(state_count)
    states = draw.sample(range(5000), state_count)
    column = states + draw.choices(states, k=99)
    pairs = [[state, states[states.index(state) - 1]] for state in column]

    for rows in ([[state] for state in column], pairs):
        expected = {state: sum(1 << place for place, row in enumerate(rows) if state in row) for state in states}
        assert batches.masks_of(np.array(rows)) == expected


@pytest.mark.parametrize("state_count", [1, 2, 11])
def test_the_masks_of_all_pairs_are_those_of_their_table(state_count):
    states = random.Random(state_count).sample(range(5000), state_count)
    table = np.array([(first, second) for first in states for second in states])
    assert batches.masks_of_pairs(states) == (batches.masks_of(table[:, 0]), batches.masks_of(table[:, 1]))


@pytest.mark.parametrize("run_count", [1, 8, 9, 30])
def test_picked_rows_keep_their_lost_targets(run_count):
    draw = random.Random(run_count)
    masks = [draw.getrandbits(77) for _ in range(run_count)]
    masks += [0, masks[0]]
    rows = draw.choices(range(77), k=130)

    picked = batches.lost_in_rows(Lost(list(range(len(masks) + 1)), masks), 77, np.array(rows))

    assert picked.masks == [sum((mask >> row & 1) << place for place, row in enumerate(rows)) for mask in masks]


@pytest.mark.parametrize("seed", range(20))
def test_masks_spread_as_far_as_any_path_is_open(seed):
    draw = random.Random(seed)
    vertices = range(12)
    arcs = {vertex: [(draw.choice(vertices), draw.getrandbits(16)) for _ in range(4)] for vertex in vertices}
    masks = {vertex: draw.choice([0, 0, draw.getrandbits(16)]) for vertex in vertices}

    expected = dict(masks)
    for _ in vertices:
        for vertex in vertices:
            for other, is_open in arcs[vertex]:
                expected[other] |= expected[vertex] & is_open

    spread(masks, arcs)
    assert masks == expected

"""The stand-ins for the faults of a busbar's branches, against trying every pair."""

import random
from collections import Counter

import numpy as np
import pytest
from msgspec.structs import replace

from reldesk.methods.logic import branches, findings, search, tabled
from reldesk.methods.logic.batches import masks_of, rows_of
from reldesk.model.project import CommonCause, Criterion, Switching
from reldesk.progress import silent
from reldesk.switching.events import Events
from reldesk.switching.substations import network_with_substations
from reldesk.switching.targets import Targets
from tests.methods.test_logic_short_cuts import every_combination
from tests.support.networks import plant

CHANGES = {
    "breaker": [
        {"protective": False},
        {"stuck_probability": None},
        {"self_isolating": False},
        {"one_sided_share": 0.0},
        {"short_circuit_share": 0.5},
        {"recloses": True},
        {"transient_rate": 0.1},
    ],
    "line": [{"transient_rate": 0.4}, {"short_circuit_share": 0.5}, {"self_isolating": False}],
    "transformer": [{"one_way": False}, {"transient_rate": 0.1}],
    "bus": [{"transient_rate": 0.1}],
    "disconnector": [{"kind": "sectionalizer"}, {"kind": "breaker", "stuck_probability": 0.02}],
}
TIE_CHANGES = [
    {"normally_open": False, "auto_close": False, "close_failure_probability": None},
    {"auto_close": False, "close_failure_probability": None, "transfer_h": 3.0},
    {"auto_close": False, "close_failure_probability": None, "transfer_h": 0.01},
    {"protective": False},
]


def varied_plant(seed, shops):
    """No two shops are alike, and some are no branches at all."""
    rng = random.Random(seed)
    made = plant(shops)
    chance = rng.choice([0.1, 0.3, 0.6])
    disconnector = next(item for item in made.elements if item.kind == "disconnector")
    elements = []
    for item in made.elements:
        changes = TIE_CHANGES if item.normally_open else CHANGES.get(item.kind)
        if item.normally_open and item.id != "QKG" and rng.random() < 0.2:
            continue
        if item.kind == "breaker" and item.nodes[0] in ("k1", "k2") and rng.random() < chance:
            elements.append(replace(disconnector, id=f"B{item.id}", nodes=(item.nodes[0], item.id)))
            item = replace(item, nodes=(item.id, item.nodes[1]))
        if item.kind == "transformer" and rng.random() < chance / 2:
            item = replace(item, while_out=Switching(close=("QKG",), open=(f"Q{rng.randint(1, shops)}.1",)))
        elements.append(replace(item, **rng.choice(changes)) if changes and rng.random() < chance else item)

    loads = [item.id for item in elements if item.kind == "load"]
    lines = [item.id for item in elements if item.kind == "line"]
    criterion = Criterion("some", tuple(rng.sample(loads, 2)), rng.randint(1, 2))
    common = CommonCause("trench", tuple(rng.sample(lines, 2)), failure_rate=0.01, repair_h=9.0)
    return replace(made, elements=tuple(elements), criteria=(criterion,)[: seed % 2], common_causes=(common,))


def cut_sets(scheme):
    """How often each is found for each target, and whether stand-ins were used."""
    findings.forget()
    events = Events(network_with_substations(scheme))
    targets = Targets(events.network)
    searching = search.Search(events, targets, 2)
    found = Counter()
    for batch, lost in searching.run(silent):
        tables = (batch.faults, batch.repairs, batch.demands, batch.ties[:, None])
        members = [[frozenset(events.states[place] for place in row) for row in table.tolist()] for table in tables]
        rows = list(zip(*members, batch.share.tolist(), strict=True))
        for target, label in enumerate(targets.ids):
            found.update((label, batch.wait, rows[row]) for row in rows_of(lost.at(target), len(batch)))
    return found, bool(searching._stand_ins and searching._stand_ins.states)


@pytest.mark.parametrize("seed", range(1, 7))
def test_stand_ins_give_each_cut_set_once(seed, monkeypatch):
    monkeypatch.setattr(tabled, "MOST_STATES", 0)
    monkeypatch.setattr(branches, "_LEAST_HUB_EDGES", 5)
    monkeypatch.setattr(branches, "_LEAST_BRANCHES", 2)
    scheme = varied_plant(seed, 4)
    found, has_stand_ins = cut_sets(scheme)
    assert has_stand_ins

    monkeypatch.setattr(search.Search, "_candidates", every_combination)
    assert found == cut_sets(scheme)[0]


def test_pairs_tried_grow_in_step_with_the_plant():
    def tried(shops):
        events = Events(network_with_substations(plant(shops)))
        return sum(map(len, search.Search(events, Targets(events.network), 2)._candidates(silent)))

    assert tried(24) < 3.1 * tried(8)


def test_masks_of_many_states():
    rng = np.random.default_rng(1)
    column = np.sort(rng.integers(0, 400, 1500)) + rng.integers(0, 9, 1500)
    expected = Counter()
    for row, state in enumerate(column.tolist()):
        expected[state] += 1 << row
    assert masks_of(column) == expected

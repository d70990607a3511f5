"""An outage in a shop, judged on that shop and its supply, against the same on the whole plant."""

import random

import pytest
from msgspec.structs import replace

from reldesk.model.project import CommonCause, Switching
from reldesk.switching.events import NOTHING, Events, Mode
from reldesk.switching.network import Network
from reldesk.thermal import demands
from reldesk.thermal.sharing import Supply
from reldesk.thermal.shops import TRUNK
from tests.support.networks import plant

SHOPS = 8


def varied_plant(rng):
    made = plant(SHOPS)
    oddities = [
        {"T1.1": {"one_way": False}},
        {"QK2": {"normally_open": False}},
        {"QK3": {"normally_open": False, "auto_close": False}, "T3.2": {"capacity_mva": 1.0}},
        {"T4.1": {"while_out": Switching(close=("QK5",))}},
        {"P6.1": {"nodes": ("e6.1", "e6.2")}},
        {"P7.2": {"nodes": ("b7.2",)}},
        {"QKG": {"normally_open": False, "auto_close": False}},
        {"QT8.1": {"normally_open": True}, "QK8": {"normally_open": False}},
    ]
    changes = {label: fields for oddity in rng.sample(oddities, 4) for label, fields in oddity.items()}
    elements = tuple(replace(own, **changes.get(own.id, {})) for own in made.elements)
    trench = CommonCause("trench", ("W2.1", rng.choice(["W2.2", "W3.1"])), failure_rate=0.1, repair_h=5)
    return replace(made, elements=elements, common_causes=(trench,))


@pytest.mark.parametrize("seed", range(3))
def test_a_shop_with_its_supply_gives_the_loads_of_the_whole_plant(seed, monkeypatch):
    rng = random.Random(seed)
    made = varied_plant(rng)
    events = Events(Network(made))
    powers_mw = tuple({load.id: rng.uniform(0.2, 2) for load in made.loads} for _ in range(2))
    repairs = {cause.state for cause in events.causes if cause.mode == Mode.REPAIR}
    by_shop = demands.Demands(events, repairs, powers_mw)
    whole = demands.Demands(events, repairs, powers_mw)
    monkeypatch.setattr(whole, "_shop_with", lambda *_: TRUNK)
    monkeypatch.setattr(whole, "_supply", Supply(events, [(NOTHING, NOTHING)]))  # Each state is settled alone.

    for repair in repairs:
        found = by_shop.normal | by_shop.changed_by(repair)
        for label, demand in (whole.normal | whole.changed_by(repair)).items():
            assert found[label] == pytest.approx(demand, abs=1e-12)
    assert by_shop._normal_with, "no outage was judged on its own shop"

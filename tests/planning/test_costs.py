"""Prices, capital and payback, and the changes that advice and sensitivity try."""

import math

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.catalog.entries import shipped_catalog
from reldesk.model.economics import Economics, Price
from reldesk.model.project import Element
from reldesk.planning.advice import advise
from reldesk.planning.comparison import Candidate, compare
from reldesk.planning.costs import capital_of, price_of
from reldesk.planning.losses import Losses
from reldesk.planning.risk import rank
from reldesk.planning.sensitivity import sensitivity
from reldesk.planning.templates import District, district
from reldesk.progress import silent
from tests.support.schemes import document, element, project

SOURCE = element("G", "source", "a")
PRICES = Economics(
    prices=(
        Price("breaker", 1),
        Price("breaker", 2, voltage_kv=110),
        Price("breaker", 3, catalog="sf6"),
        Price("line", 7),
    )
)


def feeder(rate, cost, **economics):
    line = element("W", "block", "a b", failure_rate=rate, repair_h=4, cost=cost)
    made = project([SOURCE, line, element("P", "load", "b", power_mw=10, damage_per_mwh=10)])
    return replace(made, economics=Economics(**{"capital_charge": 0.1, "upkeep": 0.05, "is_built": False} | economics))


@pytest.mark.parametrize(
    ("kind", "fields", "voltage_kv", "price"),
    [
        ("breaker", {}, None, 1),
        ("breaker", {}, 10, 1),
        ("breaker", {}, 110, 2),
        ("breaker", {"catalog": "sf6"}, 110, 3),
        ("breaker", {"cost": 0}, 110, 0),
        ("line", {"length_km": 3}, 110, 21),
        ("line", {"length_km": 0}, 110, 0),
        ("line", {}, 110, None),
        ("block", {}, 110, None),
        ("transformer", {}, 110, None),
    ],
)
def test_the_most_particular_price_holds(kind, fields, voltage_kv, price):
    assert price_of(Element("X", kind, ("a", "b"), **fields), voltage_kv, PRICES) == price


def test_capital_is_that_of_what_is_not_built_yet():
    built = [SOURCE, element("W", "line", "a b", length_km=2), element("P", "load", "b")]
    added = [element("Q", "breaker", "a b"), element("X", "block", "a b"), element("G2", "source", "b", cost=50)]
    scheme = replace(project([*built, *added]), economics=PRICES)
    assert capital_of(scheme, project(built))[:2] == (51, ("X",))
    assert capital_of(scheme, None).known == 65
    assert capital_of(project(built), project(built)) == (0, (), ())


@pytest.mark.parametrize(
    ("rate", "cost", "further", "payback"),
    [(1, 1500, 0, 500 / 375), (1, 1500, 300, 800 / 360), (1, 600, 0, 0), (2, 1000, 0, None), (3, 1500, 0, None)],
)
def test_payback_is_the_extra_capital_over_the_yearly_saving(rate, cost, further, payback):
    found = compare([Candidate("old", feeder(2, 1000)), Candidate("new", feeder(rate, cost), further)], 2, silent)
    new = found.standings[1]
    assert new.payback_years == pytest.approx(payback)
    assert new.annual_cost == pytest.approx(400 * rate + 0.15 * (cost + further))
    assert found.as_json()["variants"][1]["capital"] == cost + further


def test_variants_in_two_currencies_are_refused():
    roubles = Candidate("roubles", feeder(2, 1, currency="RUB"))
    assert compare([roubles, Candidate("unnamed", feeder(1, 1))], 2, silent).best == 1
    with pytest.raises(reldesk.ProjectError, match="currency"):
        compare([roubles, Candidate("dollars", feeder(1, 1, currency="$"))], 2, silent)


def test_repairs_go_by_consumer_and_then_by_gain():
    def worn(label, nodes, added_rate, repair_h):
        return element(label, "block", nodes, failure_rate=1, repair_h=repair_h, health_index=math.exp(-added_rate))

    elements = [
        SOURCE,
        worn("X", "a e", 0.1, 1),
        worn("U", "a d", 2, 4),
        worn("V", "a b", 0.1, 4),
        worn("W", "b c", 0.2, 4),
    ]
    elements += [element("B", "load", "d", power_mw=1), element("A", "load", "c", power_mw=2)]
    found = rank(project(elements), 1, silent)
    assert [(one.id, one.consumer, one.rank_by_gain) for one in found.repairs] == [
        ("W", "A", 2),
        ("V", "A", 3),
        ("U", "B", 1),
        ("X", None, 4),
    ]


def standby(**own):
    """The load waits for the tie 2 h after each of 0.5 failures a year."""
    elements = [
        SOURCE,
        element("Q", "breaker", "a b"),
        element("W", "block", "b c", failure_rate=0.5, repair_h=10, **own),
        element("D", "disconnector", "c p"),
        element("S", "breaker", "a p", normally_open=True),
        element("P", "load", "p", power_mw=10),
    ]
    return project(document(elements, settings={"switching_h": 2}))


@pytest.mark.parametrize(("own", "hours"), [({}, 2), ({"switching_h": 6}, 6)])
def test_halving_the_switching_time_halves_the_short_interruptions(own, hours):
    found = advise(standby(**own), 1, shipped_catalog(), silent)
    gains = {str(one.proposal.title): (one.gain, one.cost) for one in found.useful}
    assert gains["Halve the switching time"] == (pytest.approx(10 * 0.5 * hours / 2), None)
    assert found.tried == 2


def test_each_group_of_data_swings_the_loss_by_its_share():
    line = element("W", "line", "a b", failure_rate=1, repair_h=6, planned=[{"rate": 1, "duration_h": 3}])
    block = element("X", "block", "b c", failure_rate=1, repair_h=1)
    swings = sensitivity(Losses(project([SOURCE, line, block, element("P", "load", "c")]), 1, silent), silent)
    assert [swing.higher for swing in swings] == pytest.approx([0.3, 0.3, 0.15, 0.05, 0.05])
    assert [swing.lower for swing in swings] == pytest.approx([-0.3, -0.3, -0.15, -0.05, -0.05])
    assert swings[2].title == "Planned outages"


def test_the_switching_time_swings_only_the_short_interruptions():
    swings = {swing.title: swing[1:] for swing in sensitivity(Losses(standby(), 1, silent), silent)}
    assert swings["Switching time"] == pytest.approx((-0.5, 0.5))
    assert len(swings) == 2


def test_advice_tries_each_kind_of_change_that_the_scheme_has_equipment_for():
    made = district(District("radial", "two-blocks-QR", size=1))
    made = replace(made, economics=Economics(prices=(Price("breaker", 100),)))
    found = advise(made, 1, shipped_catalog(), silent)
    by_title = {str(one.proposal.title): one for one in found.useful}
    assert "Make W1 double-circuit" in by_title
    assert "Halve the switching time" in by_title
    assert by_title["Make W1 double-circuit"].cost is None, "the line has no price"


def test_a_tie_that_is_no_breaker_is_bought_anew_for_a_transfer():
    made = standby()
    elements = tuple(replace(e, kind="disconnector") if e.id == "S" else e for e in made.elements)
    made = replace(made, elements=elements, economics=Economics(prices=(Price("breaker", 100),)))
    best = advise(made, 1, shipped_catalog(), silent).useful[0]
    assert (str(best.proposal.title), best.cost) == ("Add automatic transfer at S", 100)
    assert best.gain == pytest.approx(10 * 0.5 * 2, rel=0.1)

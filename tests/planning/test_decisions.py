import json
import math

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.catalog.entries import shipped_catalog
from reldesk.cli.main import main
from reldesk.drawing.scheme.layout import drawn
from reldesk.drawing.scheme.wiring import is_drawn
from reldesk.editing.data import with_texts
from reldesk.methods.study import Study
from reldesk.model import variants
from reldesk.model.economics import Economics, Price
from reldesk.planning import changes
from reldesk.planning.advice import advise
from reldesk.planning.comparison import candidates_of, compare
from reldesk.planning.losses import Losses
from reldesk.planning.risk import rank
from reldesk.planning.sensitivity import sensitivity
from reldesk.planning.templates import NETWORKS, District, district
from reldesk.progress import silent
from tests.support.drawn_nets import drawn_groups, model_groups
from tests.support.places import RING
from tests.support.schemes import element, project

CATALOG = shipped_catalog()


def feeder(rate=2, repair_h=4, line=None, **load):
    block = element("W", "block", "a b", failure_rate=rate, repair_h=repair_h, **line or {})
    return project([element("G", "source", "a"), block, element("P", "load", "b", **{"power_mw": 10} | load)])


@pytest.mark.parametrize(
    ("load", "parts"),
    [
        ({"damage_per_mwh": 3, "damage_per_mw": 5}, (3 * 80, 5 * 10 * 2, 3 * 60)),
        ({"damage_per_mw": 5, "minimum_mw": 4, "planned_damage_per_mwh": 1}, (0, 5 * 4 * 2, 60)),
        ({"damage_per_mw": 5, "peak_mw": 16, "damage_exponent": 0.5}, (0, 5 * 4 * 2, 0)),
        (
            {"damage_by_duration": [{"duration_h": 1, "per_mw": 10}, {"duration_h": 7, "per_mw": 30}]},
            (0, 20 * 10 * 2, 0),
        ),
        ({"damage_per_mwh": 3, "standby_start_h": 0.1}, (3 * 10 * 0.2, 0, 0)),
    ],
)
def test_the_parts_of_the_damage_and_their_formula(load, parts):
    made = feeder(line={"planned": [{"rate": 1, "duration_h": 6}]}, **load)
    own = reldesk.calculate(made).loads["P"]
    assert (own.damage_main, own.damage_suddenness, own.damage_planned) == pytest.approx(parts)
    assert Study(made, silent).analysis("P").totals.damage.value == pytest.approx(own.damage)


@pytest.mark.parametrize(("minimum", "share", "cuts"), [(2, 4 / 8, 0), (7, 1, 1)])
@pytest.mark.parametrize("order", [1, "all"])
def test_a_partial_deficit_costs_by_its_depth_until_it_cuts_the_minimum(minimum, share, cuts, order):
    lines = [
        element("W1", "block", "a b", failure_rate=2, repair_h=4, capacity_mw=6),
        element("W2", "block", "a b", capacity_mw=6),
    ]
    load = element("P", "load", "b", power_mw=10, minimum_mw=minimum, damage_per_mwh=3, damage_per_mw=5)
    own = reldesk.calculate(project([element("G", "source", "a"), *lines, load]), "states", order).loads["P"]
    assert (own.damage_main, own.damage_suddenness) == pytest.approx(
        (3 * 4 * 8 * share, cuts * 5 * minimum * 2), rel=1e-3
    )


@pytest.mark.parametrize(
    ("rate", "load", "risk"),
    [(1.52, {"output_per_kwh": 0.01}, 777_480), (0.648, {"output_per_kwh": 10, "standby_start_h": 0.015}, 1_458_000)],
)
def test_the_paper_s_risks(rate, load, risk):
    (consumer,) = rank(feeder(rate, 3.41, power_mw=1, output_price=15_000, **load), 2, silent).consumers
    assert (consumer.risk, consumer.failure_probability) == pytest.approx((risk, 1 - math.exp(-rate)))


def test_the_worst_health_index_is_not_the_first_repair(tmp_path, capsys):
    data, parts = {"failure_rate": 0.5, "repair_h": 4}, [{"weight": 3, "index": 1}, {"weight": 1, "index": 0.6}]
    elements = [
        element("G", "source", "a"),
        element("W1", "block", "a b", health_index=0.4, **data),
        element("W2", "block", "a c", health_parts=parts, **data),
    ]
    elements += [
        element("A", "load", "b", power_mw=1, damage_per_mwh=1),
        element("B", "load", "c", power_mw=30, damage_per_mwh=1),
    ]
    reldesk.save(project(elements), tmp_path / "a")
    assert main(["rank", str(tmp_path / "a"), "--json"]) == 0
    repairs = json.loads(capsys.readouterr().out)["repairs"]
    assert [(one["id"], one["gain"]) for one in repairs] == [
        ("W2", pytest.approx(-120 * math.log(0.9))),
        ("W1", pytest.approx(-4 * math.log(0.4))),
    ]


def test_with_no_repairs_two_circuits_fail_as_the_product_of_their_chances():
    lines = [element(label, "block", "a b", failure_rate=0.5, repair_h=4) for label in "VW"]
    (consumer,) = rank(project([element("G", "source", "a"), *lines, element("P", "load", "b")]), 2, silent).consumers
    assert consumer.failure_probability == pytest.approx((1 - math.exp(-0.5)) ** 2)


def test_annual_cost_payback_and_the_best_variant():
    base = replace(feeder(damage_per_mwh=10), economics=Economics("$", 0.1, 0.05, prices=(Price("block", 1000),)))
    better = with_texts(base, [("W", "failure_rate", "1"), ("W", "id", "W2")])
    found = compare(candidates_of(variants.added(base, "new", better)), 2, silent)
    assert [(one.annual_cost, one.payback_years) for one in found.standings] == [
        (800, None),
        (550, pytest.approx(1000 / 350)),
    ]
    assert (found.best, found.measure) == (1, "annual_cost")
    unpriced = compare(candidates_of(variants.added(replace(base, economics=Economics()), "new", better)), 2, silent)
    assert (unpriced.standings[1].annual_cost, unpriced.measure) == (None, "damage")


def test_the_base_s_data_carry_over_where_a_variant_shares_them(tmp_path):
    base = feeder()
    document = variants.added(base, "new", with_texts(base, [("W", "failure_rate", "1")]))
    document = variants.stored(document, 0, with_texts(base, [("W", "failure_rate", "3"), ("P", "power_mw", "7")]))
    reldesk.save(document, tmp_path / "a")
    assert reldesk.load(tmp_path / "a") == document
    _, line, load = reldesk.variant(document, "new").elements
    assert (line.failure_rate, load.power_mw) == (1, 7)


def schemes():
    return [reldesk.variant(reldesk.load(RING), 0), *(district(District(n, "two-blocks-QR", size=2)) for n in NETWORKS)]


@pytest.mark.parametrize("place", range(6))
def test_a_drawn_change_is_the_same_scheme_as_an_undrawn_one(place):
    made = schemes()[place]
    bare = replace(made, elements=tuple(replace(e, at=None) for e in made.elements), wires=())
    ends = made.elements[0].nodes[0], [e for e in made.elements if e.kind == "transformer"][-1].nodes[0]
    edits = [
        lambda p: changes.with_breakers(p, (), None, CATALOG),
        lambda p: changes.with_line(p, changes.NewLine(*ends, 5.0, True, True)),
    ]
    for edit in edits + [lambda p: changes.all_doubled(p, (), CATALOG)] * bool(changes.single_lines(made)):
        after = edit(made)
        assert is_drawn(after) and drawn_groups(after) == model_groups(after)
        assert reldesk.check(after) == []
        assert reldesk.calculate(after).system.saidi == pytest.approx(reldesk.calculate(edit(bare)).system.saidi)


def test_a_doubled_radial_line_leaves_only_overlaps_and_its_common_cause():
    before = district(District("radial", "3N", size=1))
    after = changes.all_doubled(before, (), CATALOG)
    assert [set(cause.elements) for cause in after.common_causes] == [{"W1", "W2"}]
    assert reldesk.calculate(after).system.saidi < reldesk.calculate(before).system.saidi


def test_advice_is_what_a_recalculation_gives():
    made = drawn(reldesk.variant(reldesk.load(RING), 0))
    found = advise(made, 2, CATALOG, silent)
    assert [one.gain for one in found.useful] == sorted((one.gain for one in found.useful), reverse=True)
    assert len({one.proposal.title.template for one in found.useful}) >= 3
    for one in found.useful:
        changed = one.proposal.change(made)
        assert is_drawn(changed)
        assert found.losses.whole - reldesk.calculate(changed).system.damage == pytest.approx(one.gain)


def test_sensitivity_of_a_single_feeder():
    swings = sensitivity(Losses(feeder(), 2, silent), silent)
    assert [swing[1:] for swing in swings] == [(-0.5, 0.5)] * 2

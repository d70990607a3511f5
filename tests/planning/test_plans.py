import json
import random
from itertools import combinations

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.catalog.attach import with_entry
from reldesk.catalog.entries import shipped_catalog
from reldesk.cli.main import main
from reldesk.model import variants
from reldesk.model.economics import Economics, Price
from reldesk.model.problems import ProjectError
from reldesk.model.project import Element, Project
from reldesk.planning import templates
from reldesk.planning.comparison import candidates_of, compare
from reldesk.planning.costs import discounted_cost
from reldesk.planning.losses import Losses
from reldesk.planning.plans.best import best_plan
from reldesk.planning.plans.schemes import schemes_for
from reldesk.progress import Cancelled, silent
from reldesk.switching.proposals import with_proposed_switching
from reldesk.switching.substations import Grid
from reldesk.switching.switchgear import Role
from tests.support.places import ROOT

BREAKER_PRICE = 100.0
BREAKERS_ONLY = Economics(prices=(Price("breaker", BREAKER_PRICE),))
ALL_PRICES = Economics(
    prices=(Price("breaker", 100.0), Price("disconnector", 10.0), Price("bus", 20.0), Price("transformer", 900.0))
)


def breaker(label, *nodes):
    return with_entry(Element(label, "breaker", nodes), shipped_catalog()["breaker-110-sf6"])


def source(label, node):
    return Element(label, "source", (node,), voltage_kv=110.0)


def load(label, node, power_mw=10.0, damage=100.0):
    return Element(label, "load", (node,), power_mw=power_mw, damage_per_mwh=damage)


def loss(scheme):
    return Losses(scheme, 2, silent).whole


def titles(plan):
    return [str(measure.title) for measure in plan.measures]


def chain(seed, closed_ends=(), damage=100.0):
    """Two busbars between two sources. Of the four line ends at them, those that are named have breakers."""
    chance = random.Random(seed)
    elements = [source("A", "a"), source("B", "b"), breaker("QA", "a", "a1"), breaker("QB", "b", "b1")]
    for line, ends in {"W1": ("a1", "k1"), "W2": ("k1", "k2"), "W3": ("k2", "b1")}.items():
        nodes = [f"{line}{end}" if (line, end) in closed_ends else end for end in ends]
        elements += [breaker(f"Q{node}", node, end) for node, end in zip(nodes, ends, strict=True) if node != end]
        elements.append(Element(line, "line", tuple(nodes), failure_rate=chance.uniform(0.1, 1), repair_h=10.0))
    for node in ("k1", "k2"):
        elements += [Element(node.upper(), "bus", (node,)), load(f"P{node}", node, chance.uniform(2, 20), damage)]
    return Project(elements=tuple(elements), economics=BREAKERS_ONLY)


OPEN_ENDS = (("W1", "k1"), ("W2", "k1"), ("W2", "k2"), ("W3", "k2"))


@pytest.mark.parametrize("seed", range(3))
def test_the_front_is_that_of_all_combinations_built_by_hand(seed):
    least = [min(loss(chain(seed, ends)) for ends in combinations(OPEN_ENDS, count)) for count in range(5)]
    for affordable in (0, 2, 4):
        budget = (affordable + 0.5) * BREAKER_PRICE
        found = best_plan(chain(seed), budget, silent)
        assert found.is_exhaustive
        assert found.plan.cost <= budget
        assert found.plan.loss == pytest.approx(min(least[: affordable + 1]))
        assert [plan.loss for plan in found.front] == pytest.approx(least[: affordable + 1])


def test_a_search_that_is_cut_short_says_so_and_keeps_the_budget():
    found = best_plan(chain(0), 300, silent, most_combinations=4)
    assert not found.is_exhaustive
    assert max(plan.cost for plan in found.front) <= 300
    assert loss(found.plan.build(silent)) == pytest.approx(found.plan.loss)


def test_a_measure_with_no_price_is_listed_and_stays_out():
    found = best_plan(replace(chain(0), economics=Economics()), 1e9, silent)
    assert not found.plan.measures
    bay = next(measure for measure in found.unpriced if "bay" in str(measure.title))
    assert [str(name) for name in bay.unpriced] == ["Breaker, 110 kV"]


def test_the_choice_changes_just_beyond_the_margin_of_the_damage_rate():
    found = best_plan(chain(1, damage=30.0), None, silent)
    margin = found.margins[0]
    for factor, expected in ((1.01, found.plan), (0.99, margin.below)):
        again = best_plan(chain(1, damage=30.0 * margin.lowest * factor), None, silent)
        assert titles(again.plan) == titles(expected)
    assert titles(margin.below) != titles(found.plan)


def test_the_choice_changes_near_the_margin_of_an_assumed_figure():
    def assumed(factor):
        made = chain(1, damage=30.0)
        rate = best_plan(made, None, silent).margins[0].lowest * 30.0 * 1.25
        elements = [
            replace(element, damage_per_mwh=rate * factor, assumed=("damage_per_mwh",))
            if element.kind == "load"
            else element
            for element in made.elements
        ]
        return replace(made, elements=tuple(elements))

    found = best_plan(assumed(1), None, silent)
    margin = next(margin for margin in found.margins if str(margin.title) == "Load: Damage per MWh")
    assert margin.lowest == pytest.approx(1 / 1.25)


@pytest.mark.parametrize(("rate", "expected"), [(0.1, 1000 + 160 * 9.07704), (0.0, 1000 + 160 * 25)])
def test_the_discounted_cost_follows_the_annuity_table(rate, expected):
    assert discounted_cost(1000, 100, Economics(discount_rate=rate)) == pytest.approx(expected)


def valued(scheme):
    elements = (replace(e, damage_per_mwh=1000.0) if e.kind == "load" else e for e in scheme.elements)
    return replace(scheme, elements=tuple(elements), economics=ALL_PRICES)


def test_measures_that_gain_only_together_are_found():
    """Two transformers on one busbar wait out its repairs, and so does one transformer on one of two sections."""
    elements = (
        source("A", "k"),
        source("B", "k"),
        Element("T", "transformer", ("k", "p"), winding_kv=(110.0, 10.0), failure_rate=0.01, repair_h=10.0),
        Element("K", "bus", ("k",), failure_rate=0.5, repair_h=100.0),
        load("P", "p"),
    )
    found = best_plan(Project(elements=elements, economics=ALL_PRICES), 1e6, silent)
    assert titles(found.plan) == ["Add a second transformer beside T", "Section busbar K"]
    assert found.losses.whole - found.plan.loss > 2 * sum(abs(measure.gain) for measure in found.plan.measures)


def test_a_plan_as_a_variant_has_the_plans_cost_and_loss():
    made = valued(templates.substation("4N", 110))
    made = replace(made, elements=tuple(replace(element, auto_close=False) for element in made.elements))
    plan = best_plan(made, 100, silent).plan
    assert titles(plan)[0].startswith("Add automatic transfer")
    standing = compare(candidates_of(plan.as_variant(made, "Plan")), 2, silent).standings[1]
    assert standing.capital.known == plan.cost == 100
    assert standing.annual_cost == pytest.approx(plan.annual_cost)
    assert standing.discounted_cost == pytest.approx(plan.discounted_cost)


def test_each_standard_scheme_loses_what_the_wizards_own_does():
    def bare(number):
        made = valued(templates.substation(number, 110))
        return replace(made, elements=tuple(replace(element, maintenance_group=None) for element in made.elements))

    options = schemes_for(bare("4N"), "PS1", silent).options[1:]
    assert [option.breakers for option in options] == [2, 3, 3, 4, 5, 6, 5, 6, 6]
    for option in options:
        assert option.loss == pytest.approx(loss(bare(option.number))), option.number


def test_a_substation_of_a_ring_is_offered_only_schemes_that_keep_the_transit():
    ring = templates.district(templates.District("open-loop", size=2))
    numbers = [option.number for option in schemes_for(ring, "PS1", silent, order=1).options]
    assert numbers == ["", "5N", "5AN", "7", "9", "12", "13", "13N", "17"]


def test_the_plant_gets_larger_transformers():
    plant = variants.view(reldesk.load(ROOT / "resources/examples/en/plant-220.reldesk"), 0)
    planned = best_plan(plant, 190_000, silent, order=1, most_combinations=20).plan.build(silent)
    ratings = [element.capacity_mva for element in planned.elements if element.kind == "transformer"]
    assert min(ratings) > max(element.capacity_mva for element in plant.elements if element.kind == "transformer")


def test_the_ring_gets_breakers_at_its_four_open_line_ends():
    ring = variants.view(reldesk.load(ROOT / "resources/examples/en/ring-110.reldesk"), 0)
    plan = best_plan(ring, 12_000, silent, most_combinations=10).plan
    assert [measure.elements for measure in plan.measures] == [("W13",), ("W14",), ("W15",), ("W16",)]
    assert plan.loss == pytest.approx(4210, abs=5)


def test_progress_only_grows_and_can_cancel():
    shares = []

    def until_half(share):
        shares.append(share)
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        best_plan(chain(0), 400, until_half)
    assert shares == sorted(shares)


def test_bad_questions_are_refused():
    with pytest.raises(ProjectError, match="Budget"):
        best_plan(chain(0), -1, silent)
    with pytest.raises(ProjectError, match="no substation “X”"):
        schemes_for(chain(0), "X", silent)
    with pytest.raises(ProjectError, match="no standard scheme"):
        schemes_for(chain(0), "Pk1", silent)


def test_the_command_adds_the_plan_to_the_released_keys(tmp_path, capsys):
    file = str(tmp_path / "chain.reldesk")
    reldesk.save(chain(0), file)
    assert main(["advise", file, "--budget", "250", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed.keys() >= {"measure", "loss", "losses", "tried", "advice"}
    assert printed["plan"] == printed["front"][-1]
    assert printed["plan"]["cost"] == 200
    assert len(printed["plan"]["changes"]) == 2

    assert main(["advise", file, "--budget", "250"]) == 0
    assert "the best plan costs 200" in capsys.readouterr().out

    reldesk.save(valued(templates.substation("3N", 110)), file)
    assert main(["advise", file, "--schemes", "PS1", "--json"]) == 0
    assert [row["scheme"] for row in json.loads(capsys.readouterr().out)["schemes"]] == ["", "1", "3N"]


@pytest.mark.parametrize(
    ("role", "title"), [(Role.CROSS_LINK, "Add a repair cross-link"), (Role.COUPLER, "Join K1 and K2")]
)
def test_a_link_that_is_taken_out_is_proposed_again_and_wins_back_what_was_lost(role, title):
    whole = valued(templates.substation("4N", 110))
    gone = {device.id for gear in Grid(whole).switchgears for link in gear.links_of(role) for device in link.devices}
    kept = tuple(replace(element, at=None, while_out=None) for element in whole.elements if element.id not in gone)
    without = with_proposed_switching(replace(whole, elements=kept, wires=()))
    measure = next(m for m in best_plan(without, 0, silent).measures if str(m.title).startswith(title))
    assert measure.gain == pytest.approx(loss(without) - loss(whole), rel=0.001)

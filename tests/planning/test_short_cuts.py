"""Separate parts, zones and the test for bottlenecks, each against the plain way."""

import random
from itertools import combinations

import pytest
from msgspec.structs import replace

from reldesk.catalog.entries import shipped_catalog
from reldesk.methods.calculation import calculate
from reldesk.methods.logic import findings
from reldesk.methods.logic.search import Search
from reldesk.methods.states.flow import MaximumFlow
from reldesk.methods.states.graph import CapacityGraph
from reldesk.methods.states.outcomes import Demand, solve
from reldesk.model.project import CommonCause, Switching
from reldesk.planning import losses
from reldesk.planning.advice import advise
from reldesk.planning.bottlenecks import has_bottleneck
from reldesk.planning.review.growth import Growth
from reldesk.planning.review.outages import events_for_capacities
from reldesk.planning.review.peak import PeakFlows
from reldesk.planning.risk import rank, restored
from reldesk.planning.sensitivity import sensitivity
from reldesk.progress import silent
from reldesk.switching.separate import separate_parts
from tests.support.networks import plant
from tests.support.schemes import element, project


def feeder(name, **tie):
    """A line with a standby from a second source."""
    line = {"failure_rate": 0.5, "repair_h": 100, "self_isolating": True}
    return [
        element(f"G{name}", "source", f"a{name}"),
        element(f"H{name}", "source", f"c{name}"),
        element(f"Q{name}", "breaker", f"a{name} w{name}"),
        element(f"W{name}", "line", f"w{name} b{name}", **line),
        element(f"S{name}", "disconnector", f"c{name} b{name}", normally_open=True, **tie),
        element(f"P{name}", "load", f"b{name}", power_mw=10),
    ]


def edited(made, changes):
    return replace(made, elements=tuple(replace(own, **changes.get(own.id, {})) for own in made.elements))


def test_what_is_shared_keeps_parts_together():
    made = project([*feeder(1), *feeder(2), *feeder(3), element("K", "bus", "loose")])
    assert [len(part.elements) for part in separate_parts(made)] == [7, 6, 6]

    bound = [
        edited(made, {"W2": {"maintenance_group": "g"}, "W3": {"maintenance_group": "g"}}),
        edited(made, {"W2": {"while_out": Switching(close=("S3",))}}),
        replace(made, common_causes=(CommonCause("tower", ("W2", "W3"), failure_rate=0.1, repair_h=5),)),
    ]
    for scheme in bound:
        assert [len(part.elements) for part in separate_parts(scheme)] == [7, 12]


def test_a_change_is_calculated_only_in_its_own_part(monkeypatch):
    made = project([*feeder(1, transfer_h=4), *feeder(2, transfer_h=4), *feeder(3)])
    before = losses.Losses(made, 2, silent)
    calculated = set()

    def watched(scheme, *arguments, **options):
        calculated.update(load.id for load in scheme.loads)
        return calculate(scheme, *arguments, **options)

    monkeypatch.setattr(losses, "calculate", watched)
    gains = before.gains(edited(made, {"W2": {"failure_rate": 0.2}}), silent)
    assert gains == pytest.approx({"P1": 0, "P2": 10 * 0.3 * 4, "P3": 0})
    assert calculated == {"P2"}


@pytest.mark.parametrize(
    "change",
    [{"capacity_mw": 1.7}, {"failure_rate": 0.3}, {"switching_h": 3.0}, {"repair_h": 9.0, "name": "new"}],
)
def test_remembered_figures_are_those_of_a_fresh_calculation(change):
    made = edited(plant(1), {"T1.1": {"capacity_mva": None, "capacity_mw": 0.7}})
    changed = edited(made, {"T1.1": change})
    before = losses.Losses(made, 2, silent)
    gain = before.whole - losses.Losses(changed, 2, silent).whole
    assert gain
    assert sum(before.gains(changed, silent).values()) == pytest.approx(gain)


def weak_lines(name, rng):
    """Three lines in parallel, of which the load needs two."""
    elements = [element(f"G{name}", "source", f"a{name}"), element(f"P{name}", "load", f"b{name}", power_mw=10)]
    for number in range(3):
        line = {"failure_rate": rng.uniform(0.5, 2), "repair_h": 60, "self_isolating": True, "capacity_mw": 6}
        elements.append(element(f"W{name}.{number}", "line", f"a{name} b{name}", **line))
    return elements


@pytest.mark.parametrize("order", [1, 2])
def test_the_ranking_of_separate_parts_is_that_of_the_whole_scheme(order):
    rng = random.Random(order)
    made = project([own for name in range(5) for own in weak_lines(name, rng)])
    made = edited(made, {"W1.1": {"health_index": 0.5}})
    ranking = rank(made, order, silent)

    limited = calculate(made, "states", order)
    ample = calculate(losses.with_ample_capacities(made), "states", order)
    for label, parts in ranking.losses.account.loads.items():
        deficit_mwh = limited.loads[label].energy_mwh - ample.loads[label].energy_mwh
        assert parts.deficits.energy_mwh == pytest.approx(deficit_mwh, rel=1e-9)
    remarks = [str(remark.message) for remark in limited.remarks if remark.code in ("unexamined", "sampled-states")]
    assert ranking.losses.account.as_json()["remarks"] == remarks

    after = rank(restored(made, "W1.1"), order, silent)
    assert ranking.repairs[0].gain == pytest.approx(ranking.losses.whole - after.losses.whole, rel=1e-9)


def test_advice_gains_what_a_whole_recalculation_does():
    rng = random.Random(1)
    made = plant(1)
    breakers = [own.id for own in made.elements if own.kind == "breaker"]
    made = edited(made, {label: {"short_circuit_share": rng.choice([0.0, 0.4, 1.0])} for label in breakers})
    found = advise(made, 2, shipped_catalog(), silent)
    assert len(found.useful) > 5
    for advice in found.useful:
        findings.forget()
        after = losses.Losses(advice.proposal.change(made), 2, silent)
        assert advice.gain == pytest.approx(found.losses.whole - after.whole, rel=1e-8)


def test_a_better_breaker_needs_no_new_search(monkeypatch):
    searches = []
    tried = Search._interrupting

    def counted(search, progress):
        searches.append(search)
        yield from tried(search, progress)

    monkeypatch.setattr(Search, "_interrupting", counted)
    monkeypatch.setattr("reldesk.planning.advice.single_lines", lambda _: [])
    assert advise(plant(1), 2, shipped_catalog(), silent).tried == 10
    assert len(searches) == 1


def test_quicker_switching_shortens_the_transfer_too():
    made = project(feeder(1, transfer_h=4))
    gains = {str(advice.proposal.title): advice.gain for advice in advise(made, 1, shipped_catalog(), silent).useful}
    assert gains["Halve the switching time"] == pytest.approx(10 * 0.5 * 4 / 2)
    swings = {swing.title: swing[1:] for swing in sensitivity(losses.Losses(made, 1, silent), silent)}
    assert swings["Switching time"] == pytest.approx((-0.5, 0.5))


def test_a_shop_transformer_is_held_against_its_own_shop():
    made = plant(3)
    assert not has_bottleneck(made)
    assert has_bottleneck(edited(made, {"T2.1": {"capacity_mva": 2.0}}))
    assert has_bottleneck(edited(made, {"T2.1": {"one_way": False}}))


@pytest.mark.parametrize("seed", range(8))
def test_zones_lack_what_the_whole_network_lacks(seed):
    rng = random.Random(seed)
    changes = {f"P{shop}.{side}": {"peak_mw": rng.uniform(0.8, 1.5)} for shop in (1, 2, 3) for side in (1, 2)}
    changes |= {"TG1": {"capacity_mva": rng.choice([4.0, 20.0])}, "TG2": {"capacity_mva": 20.0}}
    changes["T2.1"] = {"one_way": seed % 4 > 0}
    made = edited(plant(3), changes)

    flows = PeakFlows(made, Growth(0.0, 25))
    graph = CapacityGraph(events_for_capacities(made))
    demand = Demand(made, at_peak=True)
    whole = MaximumFlow(graph.arcs, graph.vertex_count, demand.whole_mw)
    for first, second in combinations(flows.failures, 2):
        outcome, allocation = solve(whole, demand, first.arcs | second.arcs)
        shortage = flows.shortage(first.arcs | second.arcs)
        lacking_mw = shortage.shed_mw | shortage.dark_mw
        assert [lacking_mw.get(load.id, 0.0) for load in made.loads] == pytest.approx(outcome.deficit_mw[-1], abs=1e-6)
        assert shortage.overloaded == allocation.limiters

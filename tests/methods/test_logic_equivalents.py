"""A plant calculated by equivalent schemes of a few shops each, against the search through all its shops."""

import random

import pytest
from msgspec.structs import replace

from reldesk.methods.calculation import calculate
from reldesk.methods.logic import branches, equivalents, findings, search
from reldesk.methods.logic.causes import leading_causes
from reldesk.methods.logic.ranking import Rankings
from reldesk.methods.logic.shares import outage_shares
from reldesk.methods.structure.bounds import Bounds
from reldesk.model.project import CommonCause, Criterion, Planned, SuddenDamage, Switching
from reldesk.progress import silent
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from tests.methods.test_logic_branches import CHANGES, TIE_CHANGES, varied_plant
from tests.support.networks import BREAKER, BUS, DISCONNECTOR, LINE, TRANSFER, TRANSFORMER, element, plant, project
from tests.support.schemes import document, random_scheme, with_random_switching, with_random_transfer_times

FIGURES = ("failure_rate", "failure_rate_per_km", "repair_h", "stuck_probability", "close_failure_probability")


def shop_and_role(item):
    """QT3.1 is in shop 3, where its role is QT.1. The main substation is shop 0."""
    letters = item.id.rstrip("0123456789.")
    number, _, side = item.id.removeprefix(letters).partition(".")
    return (int(number), f"{letters}.{side}") if side or letters == "QK" else (0, item.id)


def with_own_figures(item, rng):
    figures = {name: getattr(item, name) * rng.uniform(0.5, 2) for name in FIGURES if getattr(item, name)}
    if item.planned:
        figures["planned"] = tuple(Planned(rng.uniform(0.1, 1), rng.uniform(2, 30)) for _ in item.planned)
    if item.kind == "load":
        figures["damage_by_duration"] = (SuddenDamage(0.4, 10.0), SuddenDamage(3.0, 50.0))
    else:
        figures["switching_h"] = rng.choice([None, 0.2, 0.9, 2.0])
    return replace(item, **figures)


def plant_of_own_builds(seed, shops):
    """Each shop is of a random build, and no two elements have like figures."""
    rng = random.Random(seed)
    made = plant(shops)
    chance = rng.choice([0.03, 0.1, 0.25])
    disconnector = next(item for item in made.elements if item.kind == "disconnector")
    ties = tuple(f"QK{shop}" for shop in range(1, shops + 1))
    elements = []
    for item in made.elements:
        shop, role = shop_and_role(item)
        changes = TIE_CHANGES if item.normally_open else CHANGES.get(item.kind)
        if role.startswith("Q.") and rng.random() < 2 * chance:
            listed = Switching(close=ties) if rng.random() < 0.3 else None
            nodes = (item.nodes[0], item.id)
            elements.append(replace(disconnector, id=f"B{item.id}", nodes=nodes, while_out=listed))
            item = replace(item, nodes=(item.id, item.nodes[1]))
        if item.kind == "transformer" and rng.random() < chance:
            item = replace(item, while_out=Switching(close=("QKG", f"QK{shop or 1}")))
        if shop and item.kind == "bus" and rng.random() < chance:
            item = replace(item, maintenance_group=f"{role} {shop // 3}")
        if changes and rng.random() < chance:
            item = replace(item, **rng.choice(changes))
        elements.append(item)

    # A tie that has been closed for good cannot be closed again.
    closed = {item.id for item in elements if not item.normally_open}
    for place, item in enumerate(elements):
        if item.while_out:
            listed = replace(item.while_out, close=tuple(tie for tie in item.while_out.close if tie not in closed))
            elements[place] = replace(item, while_out=listed)
    elements = [with_own_figures(item, rng) for item in elements]

    numbers = range(1, shops + 1)
    causes = [CommonCause(f"trench {n}", (f"W{n}.1", f"W{n}.2"), rng.random() / 50, repair_h=9.0) for n in numbers]
    causes.append(CommonCause("crossing", ("W1.1", "W2.2"), 0.01, repair_h=50.0))
    criteria = [Criterion(f"either {n}", (f"P{n}.1", f"P{n}.2"), 1) for n in numbers]
    return replace(
        made,
        elements=tuple(elements),
        common_causes=rng.choice([(), tuple(causes)]),
        criteria=rng.choice([(), tuple(criteria)]),
    )


def figures_of(result):
    found = {}
    for label, indices in result.targets.items():
        found[label, "damage"] = indices.damage or 0.0
        found[label, "momentary"] = indices.momentary.frequency
        for code, part in indices.classes.items():
            found[label, code, "frequency"] = part.frequency
            found[label, code, "hours"] = part.hours
    return found


def by_equivalents_and_whole(scheme, monkeypatch, find):
    """What ``find`` gives in the two ways, and the number of equivalent schemes."""
    monkeypatch.setattr(branches, "_LEAST_HUB_EDGES", 5)
    monkeypatch.setattr(branches, "_LEAST_BRANCHES", 2)
    monkeypatch.setattr(equivalents, "_STATES_OF_OWN_BRANCHES", 40)
    monkeypatch.setattr(equivalents, "_MOST_STATES_OF_CORE", 10**6)
    monkeypatch.setattr(equivalents, "_LEAST_STATES", 10**6)
    whole = find(scheme)
    monkeypatch.setattr(equivalents, "_LEAST_STATES", 0)
    return find(scheme), whole, len(equivalents.equivalents_of(Events(Network(scheme)), silent))


def indices(scheme):
    return figures_of(calculate(scheme, deepen=False))


def shares(scheme):
    return outage_shares(Events(Network(scheme)), 2, silent)


def causes(scheme):
    result = calculate(scheme, deepen=False)
    found = leading_causes(result, list(result.targets), silent)
    return {
        (label, cause.code, cause.kind, cause.elements, cause.foremost): cause.amount
        for label, of_target in found.items()
        for cause in of_target.values()
    }


def cut_sets(scheme):
    rankings = Rankings(Events(Network(scheme)), 2, silent)
    found = {}
    for label in scheme.target_ids[::5]:
        ranking = rankings.of(label, 300)
        found |= {(label, "count", code): count for code, count in ranking.counts.items()}
        found |= {(label, "frequency", code): frequency for code, frequency in ranking.frequencies.items()}
        for cut in ranking.cut_sets:
            found[label, cut.code, cut.members, cut.elements, "frequency"] = cut.frequency
            found[label, cut.code, cut.members, cut.elements, "hours"] = cut.hours
    return found


@pytest.mark.parametrize(
    ("find", "seed"), [*((indices, seed) for seed in range(1, 6)), (shares, 2), (causes, 7), (cut_sets, 8)]
)
def test_the_equivalent_schemes_give_what_the_whole_plant_does(find, seed, monkeypatch):
    quick, whole, count = by_equivalents_and_whole(plant_of_own_builds(seed, 6), monkeypatch, find)
    assert count > 1
    assert quick == pytest.approx(whole, rel=1e-9, abs=0)


def test_like_cut_sets_tie_for_the_last_place_in_a_ranking(monkeypatch):
    quick, whole, _ = by_equivalents_and_whole(varied_plant(87, 6), monkeypatch, cut_sets)
    assert list(quick) == list(whole)


def plant_of_three_sections(seed, shops):
    """Each shop has a third supply, from a third section. A cut set can then have members in three shops."""
    made = plant_of_own_builds(seed, shops)
    rng = random.Random(seed)
    added = [element("GS3", "source", "g3"), element("QU3", "breaker", "g3 k3", **BREAKER)]
    added += [element("KG3", "bus", "k3", **BUS), element("PG3", "load", "k3")]
    for n in range(1, shops + 1):
        added.append(element(f"Q{n}.3", "breaker", f"k3 a{n}.3", **BREAKER))
        added.append(element(f"W{n}.3", "line", f"a{n}.3 b{n}.3", **LINE))
        added.append(element(f"T{n}.3", "transformer", f"b{n}.3 d{n}.3", **TRANSFORMER))
        added.append(element(f"QT{n}.3", "breaker", f"d{n}.3 e{n}.2", **BREAKER, **TRANSFER))
    return replace(made, elements=(*made.elements, *(with_own_figures(item, rng) for item in project(added).elements)))


@pytest.mark.parametrize("find", [indices, cut_sets])
def test_cut_sets_with_members_in_three_shops(find, monkeypatch):
    quick, whole, count = by_equivalents_and_whole(plant_of_three_sections(2, 5), monkeypatch, find)
    assert count > 1
    assert quick == pytest.approx(whole, rel=1e-9, abs=0)


def plant_of_distribution_points(seed, shops=8):
    """The shops hang on two distribution points, each of two sections with a transfer, which the main one feeds."""
    made = plant_of_own_builds(seed, shops)
    rng = random.Random(seed)
    elements = []
    for item in made.elements:
        if item.nodes[0] in ("k1", "k2") and item.id not in ("QKG", "KG1", "KG2"):
            point = int(item.id.lstrip("BQ").partition(".")[0]) % 2
            item = replace(item, nodes=(f"r{point}{item.nodes[0]}", item.nodes[1]))
        elements.append(item)

    added = []
    for point in ("r0", "r1"):
        added.append(element(f"Q{point}", "breaker", f"{point}k1 {point}k2", **BREAKER, **TRANSFER))
        for section in ("k1", "k2"):
            bus = point + section
            added.append(element(f"Q{bus}", "breaker", f"{section} a{bus}", **BREAKER))
            added.append(element(f"W{bus}", "line", f"a{bus} b{bus}", **LINE))
            added.append(element(f"QI{bus}", "breaker", f"b{bus} {bus}", **BREAKER))
            added.append(element(f"K{bus}", "bus", bus, **BUS))
    return replace(made, elements=(*elements, *(with_own_figures(item, rng) for item in project(added).elements)))


def test_shops_on_distribution_points(monkeypatch):
    quick, whole, count = by_equivalents_and_whole(plant_of_distribution_points(1), monkeypatch, indices)
    assert count > 1
    assert quick == pytest.approx(whole, rel=1e-9, abs=0)


def random_part(seed, size, prefix):
    """The elements and the common causes of a random scheme, with every name prefixed."""
    made = with_random_transfer_times(random_scheme(seed, size), seed) if seed % 4 == 0 else random_scheme(seed, size)
    if seed % 3 == 0:
        made = with_random_switching(made, seed)
    for item in made["elements"]:
        item |= {name: prefix + item[name] for name in ("id", "maintenance_group") if name in item}
        item["nodes"] = [prefix + node for node in item["nodes"]]
        if "while_out" in item:
            item["while_out"] = {how: [prefix + label for label in listed] for how, listed in item["while_out"].items()}
    causes = [
        cause | {"id": prefix + cause["id"], "elements": [prefix + label for label in cause["elements"]]}
        for cause in made.get("common_causes", ())
    ]
    return made["elements"], causes


def plant_of_random_shops(seed, shops=8):
    """Two nodes of a random scheme feed random schemes, through any kind of bay in place of each of their sources."""
    rng = random.Random(seed)
    elements, causes = random_part(rng.randrange(10**6), 5, "main ")
    hubs = [f"main n{number}" for number in rng.sample(range(5), 2)]
    for shop in range(shops):
        of_shop, of_shop_causes = random_part(rng.randrange(10**6), 4, f"{shop} ")
        for number, item in enumerate([item for item in of_shop if item["kind"] == "source"], shop):
            bay = rng.choice([["breaker"], ["breaker"], ["disconnector", "breaker"], ["fuse"], ["breaker"] * 2])
            nodes = [hubs[number % 2], *(f"{item['id']} {place}" for place in range(len(bay)))]
            for place, kind in enumerate(bay):
                figures = DISCONNECTOR if kind == "disconnector" else BREAKER
                of_shop.append({"id": nodes[place + 1], "kind": kind, "nodes": nodes[place : place + 2], **figures})
            item |= {"kind": "transformer", "nodes": [nodes[-1], *item["nodes"]], "protective": rng.random() < 0.2}
        elements += of_shop
        causes += of_shop_causes
    return project(document(elements, common_causes=causes))


@pytest.mark.parametrize("seed", range(6))
def test_random_shops_on_a_random_main_substation(seed, monkeypatch):
    quick, whole, count = by_equivalents_and_whole(plant_of_random_shops(seed), monkeypatch, indices)
    assert count > 1
    assert quick == pytest.approx(whole, rel=1e-9, abs=0)


def test_the_shops_left_out_have_their_say_in_the_switching(monkeypatch):
    """Four ties in a row join the sections: one shop would close its own tie instead, and six would not."""
    made = plant(12)
    shops = [item for item in made.elements if item.id != "QKG" and shop_and_role(item)[0] % 2 == 0]
    nodes = ["k1", "x1", "x2", "x3", "k2"]
    link = [element(f"QX{n}", "breaker", f"{nodes[n]} {nodes[n + 1]}", **BREAKER, normally_open=True) for n in range(4)]
    scheme = replace(made, elements=(*(replace(item, while_out=None) for item in shops), *project(link).elements))

    quick, whole, _ = by_equivalents_and_whole(scheme, monkeypatch, indices)
    assert quick == pytest.approx(whole, rel=1e-9, abs=0)
    monkeypatch.setattr(equivalents.Equivalent, "_prescribe_ties", lambda _: None)
    assert indices(scheme) != pytest.approx(whole)


def test_an_equivalent_scheme_does_not_grow_with_the_plant():
    def size(shops):
        return max(len(scheme.states) for scheme in equivalents.equivalents_of(Events(Network(plant(shops))), silent))

    assert size(60) == size(20)


def test_a_change_in_one_shop_is_searched_in_one_equivalent_scheme(monkeypatch):
    searched = []
    tabled = search.TabledSearch
    monkeypatch.setattr(search, "TabledSearch", lambda events, *rest: searched.append(events) or tabled(events, *rest))
    made = plant(20)
    findings.forget()
    calculate(made)

    searched.clear()
    elements = tuple(replace(item, recloses=True) if item.id == "QT9.1" else item for item in made.elements)
    calculate(replace(made, elements=elements))
    assert ["QT9.1" in events.network.index_of for events in searched] == [True]


def test_devices_that_all_but_never_stick(monkeypatch):
    """The chance that two of them stick is too small to be told from zero."""
    made = plant(6)
    elements = tuple(replace(item, stuck_probability=item.stuck_probability and 1e-200) for item in made.elements)
    quick, whole, count = by_equivalents_and_whole(replace(made, elements=elements), monkeypatch, shares)
    assert count > 1
    assert quick == pytest.approx(whole)


def test_an_unknown_figure_of_one_shop_leaves_the_others_known():
    made = plant(14)
    unknown = {"failure_rate": None, "repair_h": None, "unavailability": 0.001}
    elements = tuple(replace(item, **unknown) if item.id == "K5.1" else item for item in made.elements)
    loads = calculate(replace(made, elements=elements)).loads
    assert loads["P5.1"].frequency is None
    assert loads["P7.1"].frequency == pytest.approx(calculate(made).loads["P7.1"].frequency)


@pytest.mark.parametrize("seed", [3, 4])
def test_the_bound_on_triples_holds_with_the_other_shops_left_out(seed, monkeypatch):
    monkeypatch.setattr(branches, "_LEAST_HUB_EDGES", 4)
    monkeypatch.setattr(branches, "_LEAST_BRANCHES", 2)
    result = calculate(plant_of_own_builds(seed, 3), order=3, deepen=False)
    network = Network(result.project)
    assert branches.Branches(network)
    exposures = Bounds(Events(network)).exposures
    for label, indices in result.targets.items():
        for order, codes in ((2, ("RR", "RP")), (3, ("RRR", "RRP"))):
            rate = sum(indices.classes[code].frequency for code in codes if code in indices.classes)
            assert rate <= exposures[label].most_rate(order)


def test_a_large_plant_gets_no_warning_of_unexamined_cut_sets():
    assert "truncated" not in [remark.code for remark in calculate(plant(30)).remarks]

"""A plant calculated from three shops of each family, against the search through all its shops."""

import random

import pytest
from msgspec.structs import replace

from reldesk.methods.calculation import calculate
from reldesk.methods.logic import branches, seating, specimen, spreading, sums
from reldesk.methods.structure.bounds import Bounds
from reldesk.model.project import CommonCause, Criterion, Planned, SuddenDamage, Switching
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from tests.methods.test_logic_branches import CHANGES, TIE_CHANGES
from tests.support.networks import BREAKER, BUS, LINE, TRANSFER, TRANSFORMER, element, plant, project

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


def plant_of_families(seed, shops):
    """Odd and even shops are of two random builds, one shop is of its own, and no two elements have like figures."""
    rng = random.Random(seed)
    made = plant(shops)
    chance = rng.choice([0.05, 0.2, 0.4])
    disconnector = next(item for item in made.elements if item.kind == "disconnector")
    ties = tuple(f"QK{shop}" for shop in range(1, shops + 1))
    elements = []
    for item in made.elements:
        shop, role = shop_and_role(item)
        build = random.Random(f"{seed} {role} {shop % 2 if shop > 1 else -1}")
        changes = TIE_CHANGES if item.normally_open else CHANGES.get(item.kind)
        if role.startswith("Q.") and build.random() < 2 * chance:
            listed = Switching(close=ties) if build.random() < 0.3 else None
            nodes = (item.nodes[0], item.id)
            elements.append(replace(disconnector, id=f"B{item.id}", nodes=nodes, while_out=listed))
            item = replace(item, nodes=(item.id, item.nodes[1]))
        if item.kind == "transformer" and build.random() < chance:
            item = replace(item, while_out=Switching(close=("QKG", f"QK{shop or 1}")))
        if shop and item.kind == "bus" and build.random() < chance:
            item = replace(item, maintenance_group=role)
        if changes and build.random() < chance:
            item = replace(item, **build.choice(changes))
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
    tunnel = CommonCause("tunnel", tuple(f"W{n}.1" for n in numbers), 0.01, repair_h=50.0)
    criteria = [Criterion(f"either {n}", (f"P{n}.1", f"P{n}.2"), 1) for n in numbers]
    return replace(
        made,
        elements=tuple(elements),
        common_causes=rng.choice([(), tuple(causes), (tunnel,)]),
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


def by_specimen_and_whole(scheme, monkeypatch):
    """The two sets of figures, and whether a specimen was taken for the first."""
    taken = []

    def noting(*arguments):
        taken.append(specimen.specimen_of(*arguments))
        return taken[-1]

    monkeypatch.setattr(specimen, "_MOST_KEPT", 0.99)
    monkeypatch.setattr(sums, "specimen_of", noting)
    quick = figures_of(calculate(scheme, deepen=False))
    monkeypatch.setattr(sums, "specimen_of", lambda *_: None)
    return quick, figures_of(calculate(scheme, deepen=False)), any(taken)


@pytest.mark.parametrize("seed", [1, 2, 3, 4])
def test_a_specimen_gives_the_figures_of_the_whole_plant(seed, monkeypatch):
    monkeypatch.setattr(seating, "_MOST_CELLS", 100 if seed % 2 else 10**6)
    quick, whole, was_taken = by_specimen_and_whole(plant_of_families(seed, 10), monkeypatch)
    assert was_taken
    assert quick == pytest.approx(whole, rel=1e-9, abs=0)


def plant_of_three_sections(seed, shops):
    """Each shop has a third supply, from a third section. A cut set can then have members in three shops."""
    made = plant_of_families(seed, shops)
    rng = random.Random(seed)
    added = [element("GS3", "source", "g3"), element("QU3", "breaker", "g3 k3", **BREAKER)]
    added += [element("KG3", "bus", "k3", **BUS), element("PG3", "load", "k3")]
    for n in range(1, shops + 1):
        added.append(element(f"Q{n}.3", "breaker", f"k3 a{n}.3", **BREAKER))
        added.append(element(f"W{n}.3", "line", f"a{n}.3 b{n}.3", **LINE))
        added.append(element(f"T{n}.3", "transformer", f"b{n}.3 d{n}.3", **TRANSFORMER))
        added.append(element(f"QT{n}.3", "breaker", f"d{n}.3 e{n}.2", **BREAKER, **TRANSFER))
    return replace(made, elements=(*made.elements, *(with_own_figures(item, rng) for item in project(added).elements)))


def test_cut_sets_with_members_in_three_shops(monkeypatch):
    seat_counts = set()
    summed = spreading.Spreading._summed

    def noting(self, cells, is_lost, grid):
        seat_counts.add(len(grid.seats))
        return summed(self, cells, is_lost, grid)

    monkeypatch.setattr(spreading.Spreading, "_summed", noting)
    monkeypatch.setattr(seating, "_MOST_CELLS", 100)
    quick, whole, _ = by_specimen_and_whole(plant_of_three_sections(2, 10), monkeypatch)
    assert seat_counts == {0, 1, 2, 3}
    assert quick == pytest.approx(whole, rel=1e-9, abs=0)


def test_no_specimen_is_taken_where_the_number_of_shops_decides_the_switching(monkeypatch):
    """Four ties in a row join the sections: three shops would close their own ties instead, and eight would not."""
    made = plant(16)
    shops = [item for item in made.elements if item.id != "QKG" and shop_and_role(item)[0] % 2 == 0]
    nodes = ["k1", "x1", "x2", "x3", "k2"]
    link = [element(f"QX{n}", "breaker", f"{nodes[n]} {nodes[n + 1]}", **BREAKER, normally_open=True) for n in range(4)]
    scheme = replace(made, elements=(*(replace(item, while_out=None) for item in shops), *project(link).elements))

    _, whole, was_taken = by_specimen_and_whole(scheme, monkeypatch)
    assert not was_taken
    monkeypatch.setattr(specimen.Specimen, "is_true_to_the_whole", lambda _: True)
    assert by_specimen_and_whole(scheme, monkeypatch)[0] != pytest.approx(whole)


def test_the_specimen_does_not_grow_with_the_plant():
    def size(shops):
        events = Events(Network(plant(shops)))
        return len(specimen.specimen_of(events, branches.Branches(events.network)).events.network.elements)

    assert size(14) == size(40) == len(plant(6).elements)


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
    result = calculate(plant_of_families(seed, 3), order=3, deepen=False)
    network = Network(result.project)
    assert branches.Branches(network)
    exposures = Bounds(Events(network)).exposures
    for label, indices in result.targets.items():
        for order, codes in ((2, ("RR", "RP")), (3, ("RRR", "RRP"))):
            rate = sum(indices.classes[code].frequency for code in codes if code in indices.classes)
            assert rate <= exposures[label].most_rate(order)


def test_a_large_plant_gets_no_warning_of_unexamined_cut_sets():
    assert "truncated" not in [remark.code for remark in calculate(plant(30)).remarks]

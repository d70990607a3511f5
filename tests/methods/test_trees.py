import math
import random
from itertools import combinations

import pytest

import reldesk
from reldesk.documents.content.logic_report import ranking_table
from reldesk.methods.calculation import calculate
from reldesk.methods.study import Study
from reldesk.methods.trees.solution import Solution
from reldesk.model.project import BasicEvent, FaultTree, Gate
from reldesk.progress import silent
from tests.support.brute_force import BruteForce, members
from tests.support.places import RING, ROOT
from tests.support.schemes import district, document, mesh, project, random_scheme
from tests.support.substations import with_substations_written


def subsets(items):
    return [frozenset(some) for size in range(len(items) + 1) for some in combinations(items, size)]


def probability(fails, chances):
    return sum(
        math.prod(p if name in some else 1 - p for name, p in chances.items())
        for some in subsets(chances)
        if fails(some)
    )


def minimal(holds, names):
    return {some for some in subsets(names) if holds(some) and not any(holds(some - {one}) for one in some)}


def random_tree(seed):
    rng = random.Random(seed)
    events = [BasicEvent(f"e{i}", rng.uniform(0.01, 0.6)) for i in range(rng.randint(2, 7))]
    names, gates = [event.id for event in events], []
    for i in range(rng.randint(1, 6)):
        inputs = tuple({*rng.sample(names, rng.randint(2, min(4, len(names)))), names[-1]})
        kind = rng.choice(["and", "or", "atleast"] if len(inputs) > 2 else ["and", "or"])
        gates.append(Gate(f"g{i}", kind, tuple(sorted(inputs)), 2 * (kind == "atleast")))
        names.append(f"g{i}")
    return FaultTree("tree", names[-1], tuple(gates), tuple(events))


def occurs(tree, present):
    present = set(present)
    for gate in tree.gates:
        if len(present & set(gate.inputs)) >= {"or": 1, "and": len(gate.inputs), "atleast": gate.least}[gate.kind]:
            present.add(gate.id)
    return tree.top in present


@pytest.mark.parametrize("seed", range(60))
def test_a_random_tree_equals_its_truth_table(seed):
    tree = random_tree(seed)
    solution, chances = Solution(tree), {event.id: event.probability for event in tree.events}

    def fails(some):
        return occurs(tree, some)

    top, cuts = probability(fails, chances), minimal(fails, chances)
    assert solution.probability == pytest.approx(top)
    assert set(map(frozenset, solution.cut_sets(9))) == cuts
    assert solution.rare_event_sum == pytest.approx(sum(math.prod(map(chances.get, cut)) for cut in cuts))
    paths = minimal(lambda some: not fails(chances.keys() - some), chances)
    assert set(map(frozenset, solution.shortest(solution.decision.paths, 999))) == paths
    for name, found in solution.importance.items():
        low, high = (probability(fails, chances | {name: p}) for p in (0, 1))
        expected = (high - low, 1 - low / top, high / top, top / low if low else math.inf)
        assert tuple(found) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("seed", range(60))
def test_a_derived_tree_equals_brute_force_over_repairs(seed):
    source = random_scheme(seed, 6, 0.6)
    brute = BruteForce(with_substations_written(source))
    study = Study(project(source), silent)
    repairs = {out.owner: out for out in brute.outs if not out.planned}
    chances = {name: out.rate * out.lasts / (8760 + out.rate * out.lasts) for name, out in repairs.items()}
    for target in study.project.target_ids:

        def fails(some, target=target):
            return target in brute.during_repair(members(repairs[name] for name in some))

        solution = Solution(study.long_tree(target))
        assert solution.probability == pytest.approx(probability(fails, chances), rel=1e-9, abs=0)
        assert set(map(frozenset, solution.cut_sets(20))) == minimal(fails, chances)


def test_cut_sets_in_a_repair_mode_are_those_that_its_element_completes():
    source = district(1) | {"repair_modes": ["W0"]}
    brute, found = BruteForce(source), reldesk.calculate(project(source), order=1, details=True).as_json()
    alone = [[name] for name in sorted(brute.elements) if "P01" in brute.during_repair(frozenset([name, "W0"]))]
    assert found["loads"]["P01"]["repair_modes"]["W0"]["cut_sets"] == [one for one in alone if one != ["G2"]]


def test_a_tree_of_one_event():
    tree = FaultTree("t", "top", (Gate("top", "or", ("a",)),), (BasicEvent("a", 0.25),))
    assert Solution(tree).as_json(1)["importance"] == {
        "a": {"birnbaum": 1, "fussell_vesely": 1, "achievement_worth": 4, "reduction_worth": "Infinity"}
    }


def test_the_guides_figure_6_13():
    (tree,) = reldesk.load(ROOT / "resources" / "examples" / "ru" / "pressure-tank.reldesk").fault_trees
    expected = [{n} for n in range(1, 6)] + [{a, b} for a in range(6, 9) for b in range(9, 17)]
    assert sorted(sorted(map(int, cut)) for cut in Solution(tree).cut_sets(16)) == sorted(map(sorted, expected))


def test_savinas_auxiliary_supply():
    chances = {"A": 4.8e-4, "B": 4.8e-4, "G": 55e-4, "ТСН": 1.7e-4, "ПРТ": 1.7e-4, "РУ": 0.5e-4, "РСШ": 0.6e-4}
    chances |= dict.fromkeys("1234", 6e-4)
    gates = {
        "top": ("or", "pumps supply"),
        "pumps": ("and", "first second"),
        "first": ("or", "A p12"),
        "second": ("or", "B p34"),
        "p12": ("and", "1 2"),
        "p34": ("and", "3 4"),
        "supply": ("and", "working standby"),
        "working": ("or", "G ТСН"),
        "standby": ("or", "РУ ПРТ РСШ"),
    }
    tree = FaultTree(
        "t",
        "top",
        tuple(Gate(name, kind, tuple(inputs.split())) for name, (kind, inputs) in gates.items()),
        tuple(BasicEvent(*pair) for pair in chances.items()),
    )
    assert Solution(tree).rare_event_sum == pytest.approx(1.818e-6, rel=3e-4)


def test_trees_have_named_intermediate_events():
    study = Study(reldesk.load(RING), silent)
    titles = " | ".join(gate.title for gate in study.long_tree("PS1").gates)
    assert "source A" in titles and "source B" in titles


def test_the_ranking_lists_every_interruption_once_and_names_the_stuck_classes():
    source = mesh(2, 3)
    table = ranking_table(Study(project(source), silent), "Pn0_1", 2, 10**6)
    expected = sum(
        sums[0] for (name, code), sums in BruteForce(source).sums(2).items() if name == "Pn0_1" and code != "P"
    )
    rates = [row[3] for row in table.rows]
    assert sum(rates) == pytest.approx(expected) and rates == sorted(rates, reverse=True)
    assert all(any(f"class {number}" in row[1] for row in table.rows) for number in (16, 17, 18, 19))


def test_progress_moves_within_a_tree_and_never_back():
    events = [{"id": f"e{number}", "probability": 0.1} for number in range(12)]
    gates = [{"id": "top", "kind": "or", "inputs": ["g0", "g1", "g2"]}]
    for part in range(3):
        chain = [f"e{4 * part + place}" for place in range(4)]
        links = [f"g{part}.{place}" for place in range(3)]
        gates.append({"id": f"g{part}", "kind": "and", "inputs": links})
        gates += [{"id": link, "kind": "or", "inputs": chain[place : place + 2]} for place, link in enumerate(links)]
    scheme = project(document([], fault_trees=[{"id": "T", "top": "top", "gates": gates, "events": events}]))
    shares = []
    calculate(scheme, details=True, progress=shares.append)
    assert shares == sorted(shares)
    assert len(set(shares)) > 2

"""Modules, simplified gates and the order of variables change no result; and no tree exhausts memory or stack."""

import math
import subprocess
import sys
import tempfile
from itertools import permutations, product
from pathlib import Path

import pytest

from reldesk.methods.trees import race, reading, simplify
from reldesk.methods.trees.gates import modules
from reldesk.methods.trees.orders import MOST_ORDERS, Orders
from reldesk.methods.trees.simplify import simplified
from reldesk.methods.trees.solution import Solution
from reldesk.model.fault_trees import tree_errors, walk
from reldesk.model.project import BasicEvent, FaultTree, Gate
from reldesk.progress import Cancelled
from tests.support.trees import generated_tree, neighbours_tree, tangled_tree


@pytest.fixture(autouse=True)
def small_trees_are_simplified_too(monkeypatch):
    monkeypatch.setattr(simplify, "_MOST_GATES_AS_IS", 0)


def truth_table(tree):
    """Whether the top event occurs, for each state of the events in the order in which they are met."""
    gates, events = walk(tree)
    table = {}
    for state in product((0, 1), repeat=len(events)):
        occurs = dict(zip(events, state, strict=True))
        for gate in gates:
            least = {"or": 1, "and": len(gate.inputs), "atleast": gate.least}[gate.kind]
            occurs[gate.id] = sum(occurs[name] for name in gate.inputs) >= least
        table[state] = occurs[tree.top]
    return events, table


def with_value(state, place, value):
    return (*state[:place], value, *state[place + 1 :])


def minimal_sets(table, value):
    """Cuts for 1 and paths for 0, by size and then by their first events."""
    found = []
    for state, occurs in table.items():
        members = tuple(place for place, own in enumerate(state) if own == value)
        if occurs == value and all(table[with_value(state, place, 1 - value)] != value for place in members):
            found.append(members)
    return sorted(found, key=lambda members: (len(members), members))


def check_against_brute_force(tree):
    events, table = truth_table(tree)
    given = {event.id: event.probability for event in tree.events}
    chances = [given[name] for name in events]
    weights = {
        state: math.prod(chance if own else 1 - chance for chance, own in zip(chances, state, strict=True))
        for state, occurs in table.items()
        if occurs
    }
    solution = Solution(tree)
    assert solution.probability == pytest.approx(sum(weights.values()), rel=1e-11, abs=0)
    for place, name in enumerate(events):
        critical = sum(weight for state, weight in weights.items() if not table[with_value(state, place, 0)])
        assert solution.importance[name].birnbaum == pytest.approx(critical / chances[place], rel=1e-6, abs=1e-15)

    for family, value in ((solution.decision.cuts, 1), (solution.decision.paths, 0)):
        expected = minimal_sets(table, value)
        assert list(family.smallest_first()) == expected
        assert sorted(family.sets(2)) == sorted(members for members in expected if len(members) <= 2)
        assert family.count == len(expected)
        weight = sum(math.prod(chances[place] for place in members) for members in expected)
        assert family.weight(chances) == pytest.approx(weight, rel=1e-11, abs=0)


def test_simplified_trees_agree_with_brute_force():
    for seed in range(60):
        check_against_brute_force(generated_tree(seed, 8, 2 + seed % 11, sharing=seed % 5 / 8, votes=0.2))


@pytest.mark.parametrize("choice", range(MOST_ORDERS))
def test_each_order_agrees_with_brute_force_when_read_in_layers(choice, monkeypatch):
    monkeypatch.setattr(race, "Orders", lambda *given: list(Orders(*given))[: choice + 1][-1:])
    monkeypatch.setattr(race, "_EASY_NODES", 0)
    monkeypatch.setattr(race, "_EASY_NODES_AN_INPUT", 0)
    monkeypatch.setattr(reading, "_MOST_WALKED", 3)
    for seed in range(4):
        check_against_brute_force(generated_tree(seed, 9, 9, sharing=0.4))
    check_against_brute_force(tangled_tree(9, choice))


@pytest.mark.parametrize("kind", ["and", "or"])
@pytest.mark.parametrize("constant", ["and", "or"])
def test_constants_and_equal_gates_keep_their_votes(kind, constant):
    gates = (
        Gate("constant", constant, ()),
        Gate("first", kind, ("a", "b")),
        Gate("second", kind, ("b", "a")),
        Gate("vote", "atleast", ("first", "second", "c", "constant"), 3),
        Gate("top", kind, ("vote", "constant", "d")),
    )
    events = tuple(BasicEvent(name, 0.2) for name in "abcd")
    for top in ("vote", "top"):
        check_against_brute_force(FaultTree("tree", top, gates, events))


def test_parts_that_share_nothing_are_modules_even_under_one_gate():
    pairs = [(copy + first, copy + second) for first, second in ("ab", "bc", "cd", "de", "ea") for copy in "xyz"]
    gates = [Gate("".join(pair), "and", pair) for pair in pairs]
    tree = FaultTree("tree", "top", (*gates, Gate("top", "or", tuple(gate.id for gate in gates))), ())
    found = modules(simplified(*walk(tree), lambda: None))
    assert [len(module.variables) for module in found] == [5, 5, 5, 3]


@pytest.mark.parametrize(("outer", "inner"), [("and", "or"), ("or", "and")])
def test_an_event_that_decides_the_top_alone_is_lifted_out_of_its_branches(outer, inner):
    gates = []
    for branch in "xy":
        gates.append(Gate(f"{branch} first", inner, ("supply", f"{branch}1")))
        gates.append(Gate(f"{branch} second", inner, ("supply", f"{branch}2")))
        gates.append(Gate(f"{branch} both", outer, (f"{branch} first", f"{branch} second")))
        gates.append(Gate(branch, inner, (f"{branch} both", f"{branch}3")))
    gates.append(Gate("top", "atleast", ("x", "y", "z"), 2))
    gates.append(Gate("z", inner, ("supply", "z1")))
    names = ("supply", "x1", "x2", "x3", "y1", "y2", "y3", "z1")
    tree = FaultTree("tree", "top", tuple(gates), tuple(BasicEvent(name, 0.2) for name in names))
    assert all(len(users) == 1 for users in simplified(*walk(tree), lambda: None).parents.values())
    check_against_brute_force(tree)


def test_an_unknown_probability_in_a_module_that_does_not_matter_leaves_the_figures_known():
    gates = (
        Gate("module", "or", ("x", "y")),
        Gate("inner", "atleast", ("a", "b", "module"), 2),
        Gate("top", "or", ("a", "b", "inner")),
    )
    events = (BasicEvent("a", 0.1), BasicEvent("b", 0.1), BasicEvent("x"), BasicEvent("y"))
    solution = Solution(FaultTree("tree", "top", gates, events))
    assert solution.probability == pytest.approx(0.19)
    assert [solution.importance[name].birnbaum for name in "axy"] == pytest.approx([0.9, 0, 0])


def test_a_diagram_that_outgrows_the_first_room_is_read_without_a_temporary_folder_too(monkeypatch, tmp_path):
    tree = tangled_tree(27)
    usual = Solution(tree)
    cuts = {tuple(sorted(gate.inputs)) for gate in tree.gates[:-1]}
    assert set(usual.cut_sets(9)) == cuts
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    walked = Solution(tree)
    assert set(walked.cut_sets(9)) == cuts
    assert walked.probability == pytest.approx(usual.probability, rel=1e-12)


def test_a_cycle_is_found_however_the_gates_are_listed():
    events = (BasicEvent("e", 0.1),)
    for last_input, fields in (("e", set()), ("c", {"c"}), ("b", {"b", "c"}), ("a", {"a", "b", "c"})):
        gates = (Gate("a", "or", ("b", "e")), Gate("b", "and", ("c", "e")), Gate("c", "or", (last_input,)))
        for listed in permutations(gates):
            found = {problem.field for problem in tree_errors(FaultTree("tree", "a", listed, events))}
            assert bool(found) == bool(fields)
            assert found <= fields


def test_a_deep_tree_can_be_cancelled():
    def progress(share):
        if share > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        Solution(neighbours_tree(1500), progress)


LEFT_RUNNING = """
import time
from reldesk.methods.trees.library import in_threads

def job(_progress):
    time.sleep(0.2)
    print("ended", flush=True)

with in_threads(1, [job], print):
    pass
"""


def test_python_does_not_shut_down_under_a_job_that_was_let_go():
    command = [sys.executable, "-c", LEFT_RUNNING]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "ended\n")


CAPPED = """
import resource, threading, numpy, oxidd, psutil
from reldesk.methods.trees.solution import Solution
from reldesk.model.problems import ProjectError
from tests.support.trees import *

def work():
    cap = psutil.Process().memory_info().vms + 80 * 2**20
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    print(Solution(neighbours_tree(3000)).decision.cuts.count)
    try:
        Solution(tangled_tree(90))
    except ProjectError as error:
        print(error)
    print(Solution(neighbours_tree(9)).decision.cuts.count)

threading.stack_size(256 * 1024)
threading.Thread(target=work).start()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is Linux's ulimit -v")
def test_with_little_memory_and_stack_a_deep_tree_is_solved_and_a_tangled_one_refused():
    done = subprocess.run([sys.executable, "-c", CAPPED], cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    deep, refusal, small = done.stdout.splitlines()
    assert (deep, small) == ("3000", "9")
    assert "MB of memory" in refusal and "reduce" in refusal

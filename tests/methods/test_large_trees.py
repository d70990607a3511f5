"""A tree that outgrows the first rooms is solved in the next, and is refused unbuilt only if it cannot fit."""

import math
import random
from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from reldesk.methods.trees import attempt, library, race, simplify, width
from reldesk.methods.trees.crossings import Crossings
from reldesk.methods.trees.diagrams import Diagram
from reldesk.methods.trees.forces import Forces
from reldesk.methods.trees.gates import FALSE, FIRST_EVENT, TRUE, Logic, Module, modules
from reldesk.methods.trees.orders import MOST_ORDERS, Orders
from reldesk.methods.trees.simplify import simplified
from reldesk.methods.trees.solution import Solution
from reldesk.model.fault_trees import walk
from reldesk.model.problems import ProjectError
from reldesk.model.project import BasicEvent, FaultTree, Gate
from reldesk.progress import Cancelled
from tests.support.trees import generated_tree, tangled_tree


def nothing(_share=0):
    pass


def tree_of_cuts(cuts):
    gates = [Gate(f"g{number}", "and", tuple(cut)) for number, cut in enumerate(cuts)]
    events = [BasicEvent(name, 0.1) for name in sorted({name for cut in cuts for name in cut})]
    return FaultTree("tree", "top", (*gates, Gate("top", "or", tuple(gate.id for gate in gates))), tuple(events))


def largest_module(tree):
    return max(modules(simplified(*walk(tree), nothing)), key=lambda module: module.size)


def use_rooms(monkeypatch, *capacities):
    monkeypatch.setattr(race, "_EASY_NODES", 0)
    monkeypatch.setattr(race, "_EASY_NODES_AN_INPUT", 0)
    for user in (attempt, library, race):
        monkeypatch.setattr(user, "CAPACITIES", capacities)


@pytest.mark.parametrize("slack", [0, 1])
def test_the_spectral_order_finds_a_row_however_it_is_written(slack):
    cuts = [(f"e{number}", f"e{number + 1}") for number in range(29)]
    random.Random(1).shuffle(cuts)
    tree = tree_of_cuts(cuts)
    module = largest_module(tree)
    events = walk(tree)[1]
    row = [int(events[variable - FIRST_EVENT][1:]) for variable in Forces(module, nothing).spectral(slack)]
    inner = [number for number in row if 1 < number < 28]
    assert inner in (list(range(2, 28)), list(range(27, 1, -1)))


@pytest.mark.parametrize("memory_to_spare", [True, False])
def test_a_tree_that_outgrows_the_race_is_solved_in_a_large_room(monkeypatch, memory_to_spare):
    use_rooms(monkeypatch, 2**8, 2**9, 2**10, 2**16)
    monkeypatch.setattr(race, "have_room", lambda *_: memory_to_spare)
    tree = tangled_tree(20)
    assert set(Solution(tree).cut_sets(9)) == {tuple(sorted(gate.inputs)) for gate in tree.gates[:-1]}


@pytest.mark.parametrize("ruled_out", [1, 2])
def test_the_other_finalists_are_tried_when_the_best_cannot_fit(monkeypatch, ruled_out):
    use_rooms(monkeypatch, 2**8, 2**9, 2**10, 2**16)
    verdicts = iter([True] * ruled_out + [False, False])
    monkeypatch.setattr(race, "surely_exceeds", lambda *_: next(verdicts))
    tree = tangled_tree(20)
    assert set(Solution(tree).cut_sets(9)) == {tuple(sorted(gate.inputs)) for gate in tree.gates[:-1]}


def test_a_tree_that_outgrows_the_last_room_is_refused_with_what_to_reduce(monkeypatch):
    use_rooms(monkeypatch, 2**8, 2**9, 2**10, 2**11)
    monkeypatch.setattr(race, "surely_exceeds", lambda *_: False)
    shares = []
    with pytest.raises(ProjectError, match=r"too large.*reduce the events"):
        Solution(tangled_tree(26), shares.append)
    assert 0 < min(share for share in shares if share) < 0.2
    assert 0.7 < shares[-1] < 1


def test_a_hopeless_tree_is_refused_before_the_largest_room_is_taken(monkeypatch):
    use_rooms(monkeypatch, 2**10, 2**11, 2**12, 2**14)
    rooms = []
    start = attempt.Attempt.start
    monkeypatch.setattr(attempt.Attempt, "start", lambda *given: (rooms.append(given[-1]), start(*given)))
    with pytest.raises(ProjectError, match="too large"):
        Solution(tangled_tree(70))
    assert max(rooms) <= 2**12


def test_the_sets_of_a_node_are_let_go_after_its_last_parent():
    diagram = Diagram(0, nothing)
    lowest = diagram.add_node(7, FALSE, TRUE)
    diagram.add_layer(8, np.array([FALSE, lowest]), np.array([lowest, TRUE]))
    diagram.root = diagram.add_node(9, lowest + 1, lowest + 2)
    assert [sorted(places) for places in diagram.spent_places()] == [[], [FALSE, TRUE, lowest], [3, 4]]


def test_the_sampling_can_be_cancelled():
    def cancel(_share):
        raise Cancelled

    module = largest_module(tangled_tree(70))
    with pytest.raises(Cancelled):
        width.surely_exceeds(module, module.variables, 2**23, cancel)


def test_the_bound_is_below_the_true_size_and_not_far_below(monkeypatch):
    """Two of the pairs (a, b) must fail. With all a first, each set of two or more of them leaves its own remainder."""
    count = 11
    pairs = [(f"a{number}", f"b{number}") for number in range(count)]
    tree = tree_of_cuts([first + second for first, second in combinations(pairs, 2)])
    monkeypatch.setattr(simplify, "_MOST_GATES_AS_IS", 100)
    module = largest_module(tree)
    events = walk(tree)[1]
    order = sorted(module.variables, key=lambda variable: events[variable - FIRST_EVENT])
    remainder_count = 2**count - count
    assert not width.surely_exceeds(module, order, remainder_count, nothing)
    assert width.surely_exceeds(module, order, remainder_count // 20, nothing)


@pytest.mark.parametrize("skew", [0, 0.5, 1])
def test_the_bound_of_chao_never_passes_the_number_of_kinds(skew):
    chance = random.Random(skew)
    kind_count = 20_000
    weights = [1 / math.pow(kind, skew) for kind in range(1, kind_count + 1)]
    for draw_count in (300, 3000, 30_000):
        times = Counter(Counter(chance.choices(range(kind_count), weights, k=draw_count)).values())
        assert 0 < width.fewest_kinds(times[1], times[2]) < kind_count


def pairs_in_two_orders(count):
    """Any pair (a, b) fails. Side by side they take 2·count nodes, and with all a first about 2^(count + 1)."""
    pairs = [(2 + number, 2 + count + number) for number in range(count)]
    logic = Logic(2 * count)
    halves = [logic.add("or", [logic.add("and", pair) for pair in pairs[start::2]]) for start in (0, 1)]
    logic.finish(logic.add("or", halves))
    module = Module(logic.top, logic.gates, list(range(2, 2 + 2 * count)))
    side_by_side = [variable for pair in pairs for variable in pair]
    return module, attempt.Attempt(module, module.variables), attempt.Attempt(module, side_by_side)


def raced(monkeypatch, module, entrants):
    monkeypatch.setattr(race, "_rivals", lambda *_: iter(entrants))
    return race._race(module, library.Managers(library.oxidd().bdd.BDDManager), nothing)


@pytest.mark.parametrize("has_rival", [True, False])
def test_an_order_that_leaps_waits_for_the_others_and_is_not_lost(monkeypatch, has_rival):
    module, leaping, steady = pairs_in_two_orders(16)
    favourite = attempt.Attempt(module, module.variables)
    monkeypatch.setattr(favourite, "_turn_fits", lambda: False)
    monkeypatch.setattr(race, "have_room", lambda capacity, _: capacity <= library.CAPACITIES[1])
    monkeypatch.setattr(race._Field, "node_count", 0)
    (winner,) = raced(monkeypatch, module, [favourite, leaping, steady] if has_rival else [favourite, leaping])
    assert winner is (steady if has_rival else leaping)
    assert winner.root.sat_count(32) == 4**16 - 3**16


def test_a_rival_wins_where_the_favourite_is_a_poor_guess(monkeypatch):
    use_rooms(monkeypatch, 2**9, 2**11, 2**12, 2**13)
    module, poor, good = pairs_in_two_orders(16)
    assert raced(monkeypatch, module, [poor, good]) == [good]


@pytest.mark.parametrize("memory_to_spare", [True, False])
def test_the_favourite_has_a_second_run_only_if_there_is_memory_for_it(monkeypatch, memory_to_spare):
    use_rooms(monkeypatch, 2**9, 2**10, 2**14, 2**15)
    monkeypatch.setattr(race, "have_room", lambda *_: memory_to_spare)
    module, favourite, _ = pairs_in_two_orders(10)
    (last,) = raced(monkeypatch, module, [favourite])
    if memory_to_spare:
        assert last.root.sat_count(20) == 4**10 - 3**10
    else:
        assert last.root is None


def test_the_crossings_grow_as_pairs_are_drawn_apart():
    """In blocks of k pairs, with all a of a block first, the diagram is 2^k nodes wide."""
    module, _, _ = pairs_in_two_orders(16)
    crossings = Crossings(module)
    sizes = []
    for block in (1, 2, 4, 8, 16):
        order = sorted(module.variables, key=lambda variable: ((variable - 2) % 16 // block, variable))
        sizes.append(crossings.log_size(order))
    assert sizes == sorted(set(sizes))


def test_the_orders_are_different_and_each_has_every_variable():
    for seed in range(20):
        module = largest_module(generated_tree(seed, 10 + 3 * seed, 5 + 3 * seed))
        orders = list(Orders(module, nothing))
        assert len(set(map(tuple, orders))) == len(orders) <= MOST_ORDERS
        assert module.variables in orders
        assert all(sorted(order) == sorted(module.variables) for order in orders)

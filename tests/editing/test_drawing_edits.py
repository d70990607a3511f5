import contextlib
import random

import pytest

import reldesk
from reldesk.catalog.fitting import refitted
from reldesk.drawing.scheme.geometry import terminals
from reldesk.drawing.scheme.wiring import Wiring
from reldesk.editing import connections, copying, moving, naming, placing
from reldesk.editing.parts import PARTS, fragment_of
from reldesk.editing.selection import Selection, everything
from reldesk.model import storage
from reldesk.model.project import Project, Transit
from reldesk.model.validation import structure_errors
from reldesk.planning.templates import District, district
from tests.support.drawn_nets import drawn_groups, model_groups, overlapping
from tests.support.edits import KEEP_CONNECTIONS, basic_edits, random_edit
from tests.support.places import BRIDGE_RING, RING


def ring():
    return connections.settled(reldesk.load(RING))


def put(project, part, x, y):
    return refitted(project, placing.added(project, placing.carried(fragment_of(part), moving.shift(x, y))))


def by_id(project, label):
    return next(element for element in project.elements if element.id == label)


def connections_of(project):
    """The inputs of a load are alike, so it does not matter which of them is which."""
    loads = {load.id for load in project.loads}
    return {
        frozenset((label, 0 if label in loads else place) for label, place in group) for group in model_groups(project)
    }


def check_edit(name, before, after):
    assert drawn_groups(after) == model_groups(after), name
    assert not structure_errors(after), name
    assert overlapping(after) == [], name
    if name in KEEP_CONNECTIONS:
        groups = connections_of(after)
        assert all(any(old <= new for new in groups) for old in connections_of(before)), name
        if not Wiring(before.elements, before.wires).loose_ends():
            assert groups == connections_of(before), name


@pytest.mark.parametrize("seed", range(20))
def test_after_any_edits_the_drawing_is_the_model_and_survives_saving(seed):
    rng, project, done = random.Random(seed), ring() if seed % 2 else Project(), 0
    for _ in range(25):
        name, edit = random_edit(rng, project)
        with contextlib.suppress(reldesk.ProjectError):
            before, project = project, edit(project)
            done += 1
            check_edit(name, before, project)
    assert done > 18
    assert storage.loads(storage.dumps(project)) == project


@pytest.mark.parametrize("seed", range(8))
def test_no_gesture_is_refused_on_a_district(seed):
    project = connections.settled(district(District("double-radial", "4N" if seed % 2 else "5N", size=1, feeders=2)))
    for name, edit in basic_edits(random.Random(seed), project):
        check_edit(name, project, edit(project))


@pytest.mark.parametrize("seed", range(40))
def test_moving_a_wired_part_changes_no_connection(seed):
    rng, project = random.Random(seed), ring()
    chosen = Selection.of(*rng.sample([element.id for element in project.elements], rng.randint(1, 5)))
    after = moving.moved(project, chosen, rng.randint(-3, 3), rng.randint(-3, 3))
    assert model_groups(after) == model_groups(project) == drawn_groups(after)


def test_only_a_loose_end_joins_what_it_is_dropped_on():
    project = put(put(put(Project(), "bus", 0, 0), "bus", 0, 20), "breaker", 40, 0)
    joined = moving.moved(project, Selection.of("Q1"), -36, 0)
    assert by_id(joined, "Q1").nodes[0] == project.elements[0].nodes[0]
    closed = put(joined, "breaker", 8, 20)
    closed = connections.wired(closed, terminals(by_id(closed, "Q1"))[1], terminals(by_id(closed, "Q2"))[1])
    after = moving.moved(closed, Selection.of("Q1"), 0, 20)
    assert drawn_groups(after) == model_groups(closed)
    assert by_id(after, "Q1").at.y > 15


def test_a_busbar_is_sectioned_and_stretched_where_a_wire_crosses_it():
    project = put(put(put(Project(), "bus", 0, 0), "system", 6, -6), "load", 6, 6)
    project = connections.wired(project, (6, -6), (6, 6))
    bus = by_id(project, "K1")
    cut = placing.sectioned(project, bus, fragment_of("coupler").elements[0], (4, 0))
    assert by_id(cut, "Q1").nodes == by_id(cut, "K1").nodes + by_id(cut, "K2").nodes
    assert len(drawn_groups(cut)) == 3
    assert drawn_groups(moving.stretched(project, bus, 1, (6, 0))) == model_groups(project)


def test_a_duplicate_joins_nothing():
    project = put(put(Project(), "breaker", 0, 0), "bus", 8, 0)
    assert len(drawn_groups(copying.duplicated(project, Selection.of("Q1")))) == 5


def test_moving_everything_keeps_every_wire():
    project = ring()
    after = moving.moved(project, everything(project), 3, 5)
    assert after.wires == tuple((a + 3, b + 5, c + 3, d + 5) for a, b, c, d in project.wires)


@pytest.mark.parametrize("part", ["disconnector", "breaker"])
def test_a_switch_splices_into_any_wire_and_deleting_it_heals_the_wire(part):
    project = ring()
    for wire in project.wires:
        after = placing.spliced(project, fragment_of(part).elements[0], wire, wire[:2])
        assert len(model_groups(after)) == len(model_groups(project)) + 1
        assert not [p for p in reldesk.check(after) if p.severity == "error" or p.code == "loose-terminal"]
        assert model_groups(placing.removed(after, Selection.of(after.elements[-1].id))) == model_groups(project)


@pytest.mark.parametrize("part", ["line", "reactor", "block"])
def test_deleting_any_other_device_leaves_no_perfect_wire(part):
    project = ring()
    longest = max(project.wires, key=lambda wire: wire[2] + wire[3] - wire[0] - wire[1])
    after = placing.spliced(project, fragment_of(part).elements[0], longest, longest[:2])
    rest = placing.removed(after, Selection.of(after.elements[-1].id))
    assert len(model_groups(rest)) == len(model_groups(project)) + 1


def test_deleting_a_line_of_a_ring_raises_the_energy_not_supplied():
    project = connections.settled(reldesk.load(BRIDGE_RING))
    after = placing.removed(project, Selection.of("W1"))
    assert reldesk.calculate(after).system.eens_mwh > 5 * reldesk.calculate(project).system.eens_mwh
    assert "loose-terminal" in [problem.code for problem in reldesk.check(after)]


def test_a_new_autotransformer_passes_power_both_ways():
    assert not fragment_of("auto").elements[0].is_one_way


def test_deleting_an_open_tie_joins_nothing():
    project = put(put(put(Project(), "bus", 0, 0), "coupler", 16, 0), "bus", 20, 0)
    assert len(model_groups(placing.removed(project, Selection.of("Q1")))) == 2


def test_four_turns_bring_an_element_back():
    for part in PARTS.keys() - {"double"}:
        project = start = put(Project(), part, 3, 4)
        for _ in range(4):
            project = moving.turned(project, everything(project))
        assert project == start, part


def test_a_new_element_gets_the_entry_of_the_voltage_that_it_is_joined_to():
    project = put(put(put(put(Project(), "system", 0, 0), "breaker", 0, 0), "transformer", 0, 4), "breaker", 30, 0)
    assert [by_id(project, q).catalog for q in ("Q1", "Q2")] == ["breaker-110-sf6"] * 2
    after = connections.wired(project, terminals(by_id(project, "T1"))[1], (30, 0))
    assert by_id(refitted(project, after), "Q2").catalog == "breaker-10-vacuum"


def test_copies_get_fresh_labels_and_their_own_common_cause():
    project = put(Project(), "double", 0, 0)
    after = copying.duplicated(project, everything(project))
    assert [cause.elements for cause in after.common_causes] == [("W1", "W2"), ("W3", "W4")]
    assert len(model_groups(after)) == 8


def test_renumbering_and_deleting_keep_the_references_right():
    project = put(put(Project(), "double", 40, 0), "line", 0, 0)
    project = reldesk.Project(elements=project.elements, common_causes=project.common_causes, repair_modes=("W3",))
    after = naming.renumbered(project, Selection())
    assert (after.common_causes[0].elements, after.repair_modes) == (("W2", "W3"), ("W1",))
    after = placing.removed(after, Selection.of("W1", "W2"))
    assert (after.common_causes, after.repair_modes) == ((), ())


def test_a_transit_follows_its_node_when_a_device_goes():
    project = ring()
    project = Project(elements=project.elements, wires=project.wires, transits=(Transit("t", ("a", "d")),))
    after = placing.removed(project, Selection.of("Q17"))
    assert after.transits[0].nodes == (by_id(after, "W13").nodes[0], "d")

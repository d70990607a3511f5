import random

import pytest

from reldesk.catalog.attach import catalog_warnings
from reldesk.catalog.entries import shipped_catalog
from reldesk.drawing.scheme.geometry import busbar, placement
from reldesk.editing import placing
from reldesk.editing.bay_fitting import fitted
from reldesk.editing.moving import shift
from reldesk.editing.parts import fragment_of, with_joined_voltages
from reldesk.editing.selection import Selection
from reldesk.model.problems import ProjectError
from reldesk.model.project import Project
from reldesk.model.voltages import voltage_warnings
from reldesk.planning.bay_placing import BayPlacer, continued
from reldesk.planning.templates import substation
from tests.support.drawn_nets import drawn_groups, model_groups
from tests.support.edits_bays import edits


def drop(project, name, x, y):
    return fitted(project, BayPlacer(project).dropped(name, (x, y)))


def put(project, name, x, y):
    return placing.added(project, placing.carried(fragment_of(name), shift(x, y)))


def named(project, label):
    return next(element for element in project.elements if element.id == label)


@pytest.mark.parametrize("gap", [9, 25, 80])
def test_a_bridge_joins_two_columns_whatever_the_gap(gap):
    project = drop(drop(Project(), "supply-220", 0, 0), "supply-220", gap, 0)
    project = drop(project, "bridge", gap // 2, 21)
    assert named(project, "QS1").nodes[0] == named(project, "W1").nodes[1]
    assert named(project, "QS2").nodes[1] == named(project, "W2").nodes[1]
    assert named(project, "QS1").catalog == "disconnector-220"


def test_bays_dropped_on_one_place_of_a_busbar_stand_apart():
    project = put(Project(), "bus", 0, 0)
    for _ in range(4):
        project = drop(project, "line-bay", 8, 0)
    columns = sorted(placement(element).x for element in project.elements if element.kind == "line")
    assert columns == [-1, 8, 17, 26]
    assert busbar(named(project, "K1")) == (-4, 0, 29, 0)
    assert sum(named(project, "K1").nodes[0] in element.nodes for element in project.elements) == 5


def test_a_coupler_sections_a_full_busbar():
    project = drop(put(Project(), "bus", 0, 0), "feeders", 8, 0)
    project = drop(project, "coupler-bay", 12, 0)
    sections = [named(project, label).nodes[0] for label in ("K1", "K2")]
    assert [named(project, label).nodes[0] for label in ("QS1", "QS3", "QS5")] == [sections[0], *sections]
    assert [named(project, "QS7").nodes[0], named(project, "QS8").nodes[1]] == sections


def test_a_coupler_joins_the_two_busbars_of_a_double_busbar():
    project = drop(put(put(Project(), "bus", 0, 0), "bus", 0, 6), "coupler-bay", 8, 3)
    assert named(project, "QS1").nodes[0] == named(project, "K1").nodes[0]
    assert named(project, "QS2").nodes[1] == named(project, "K2").nodes[0]


@pytest.mark.parametrize("voltage_kv", [110, 220])
@pytest.mark.parametrize("name", ["transformer-bay", "split-bay", "three-winding-bay", "transformer", "line-bay"])
def test_what_continues_a_supply_has_its_voltage(name, voltage_kv):
    project = continued(drop(Project(), f"supply-{voltage_kv}", 0, 0), Selection.of("W1"), name)
    assert len(project.elements) > 3
    assert [*voltage_warnings(project), *catalog_warnings(project, shipped_catalog())] == []


def test_a_transformer_put_on_a_220_kv_line_takes_its_voltage():
    before = drop(Project(), "supply-220", 0, 0)
    after = with_joined_voltages(before, put(before, "three-winding", 0, 22))
    assert named(after, "T1").winding_kv == (220, 35, 10)


@pytest.mark.parametrize("scheme", ["5N", "9", "13"])
def test_bays_never_short_what_was_apart(scheme):
    rng = random.Random(scheme)
    project = substation(scheme, 110)
    size = len(project.elements)
    for _ in range(6):
        try:
            after = rng.choice(edits(rng, project))[1](project)
        except ProjectError:
            continue
        assert drawn_groups(after) == model_groups(after)
        nodes = {
            (old, new)
            for element in project.elements
            for old, new in zip(element.nodes, named(after, element.id).nodes, strict=True)
        }
        assert len({new for _, new in nodes}) == len(nodes)
        project = after
    assert len(project.elements) > size


def test_a_busbar_that_is_hemmed_in_grows_only_by_what_it_lacks():
    before = put(put(put(Project(), "bus", 0, 0), "line", -3, -2), "line", 19, -2)
    after = drop(before, "feeders", 8, 0)
    left, _, right, _ = busbar(named(after, "K1"))
    taps = [placement(load).x for load in after.loads]
    assert left < min(taps) <= left + 8
    assert right - 8 <= max(taps) < right
    assert drawn_groups(after) == model_groups(after)

"""Maintenance groups and the switching for repairs follow the drawing."""

import contextlib
import random

import pytest
from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import terminals
from reldesk.editing import placing
from reldesk.editing.parts import fragment_of
from reldesk.editing.selection import Selection
from reldesk.editing.upkeep import with_repairs_in_step, with_usual_repairs
from reldesk.model.problems import ProjectError
from reldesk.model.project import Project, Switching
from reldesk.model.validation import structure_errors
from reldesk.planning.templates import substation
from tests.support.edits import random_edit


def named(project, label):
    return next(element for element in project.elements if element.id == label)


def edited(project, labels, **fields):
    elements = (replace(one, **fields) if one.id in labels else one for one in project.elements)
    return replace(project, elements=tuple(elements))


def with_reactor(project):
    """Under the first transformer."""
    point = terminals(named(project, "T1"))[1]
    wire = next(wire for wire in project.wires if wire[:2] == point)
    return with_repairs_in_step(project, placing.spliced(project, fragment_of("reactor").elements[0], wire, point))


def test_a_device_put_into_a_chain_joins_its_group_under_the_name_that_it_had():
    project = substation("5N", 110)
    group = named(project, "T1").maintenance_group
    chain = [element.id for element in project.elements if element.maintenance_group == group]
    assert named(with_reactor(edited(project, chain, maintenance_group="May")), "LR1").maintenance_group == "May"


def test_the_groups_and_switching_of_the_user_are_left_alone():
    own = Switching(open=("Q1",))
    project = edited(edited(substation("5N", 110), ["T2"], maintenance_group=None), ["T1"], while_out=own)
    after = with_reactor(project)
    assert named(after, "T2").maintenance_group is named(after, "LR1").maintenance_group is None
    assert named(after, "T1").while_out == own


def test_a_scheme_without_groups_gets_none():
    project = substation("5N", 110)
    after = with_reactor(edited(project, project.ids, maintenance_group=None))
    assert not any(element.maintenance_group for element in after.elements)


def test_nothing_is_switched_for_a_repair_once_there_is_no_transit():
    project = substation("5N", 110)
    assert any(element.while_out for element in project.elements)
    after = with_repairs_in_step(project, placing.removed(project, Selection.of("W1")))
    assert not any(element.while_out for element in after.elements)


@pytest.mark.parametrize("seed", range(4))
def test_any_half_drawn_scheme_stays_sound(seed):
    rng = random.Random(seed)
    project = substation("5N", 110) if seed % 2 else Project()
    for _ in range(12):
        with contextlib.suppress(ProjectError):
            project = with_usual_repairs(project, random_edit(rng, project)[1](project))
        assert not structure_errors(project)

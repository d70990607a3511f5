import random
from contextlib import suppress
from functools import cache

import pytest
from msgspec.structs import replace

from reldesk.drawing.scheme.changes import CHANGED_TINT, marked_changes
from reldesk.drawing.scheme.label_places import LabelPlaces
from reldesk.drawing.scheme.layout import laid_out
from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import Circle, Text, bounds
from reldesk.i18n import language
from reldesk.model.problems import ProjectError
from reldesk.model.project import Element, Note, Placement, Project
from reldesk.model.validation import structure_errors
from reldesk.planning import templates
from tests.support import edits_labels
from tests.support.collisions import collisions, touches, with_usual_labels
from tests.support.edits import random_edit


def breaker(name, x, y=0, **placing):
    return Element(name, "breaker", (f"{name}a", f"{name}b"), at=Placement(x, y, **placing))


def texts_of(project, label):
    return [shape for shape in Diagram(project).shapes() if isinstance(shape, Text) and shape.owner == label]


def district(scheme="4N"):
    return templates.district(templates.District("double-radial", scheme, size=1))


@pytest.mark.parametrize(
    "obstacle",
    [
        {"wires": ((2, -9, 2, 9),)},
        {"wires": ((2, -(10**8), 2, 10**8),)},
        {"notes": (Note(2, 2, "A note"),)},
        {"elements": (breaker("Q2", 3),)},
        {"elements": (breaker("Q2", 20, label=(-20, 0)),)},
    ],
)
def test_a_label_whose_place_is_taken_goes_to_the_other_side(obstacle):
    project = Project(**obstacle)
    project = replace(project, elements=(breaker("Q1", 0), *project.elements))
    assert "Q1" in collisions(with_usual_labels(project))
    assert not collisions(Diagram(project).shapes())
    assert -6.5 < bounds(texts_of(project, "Q1")).right < -2.5


def test_a_label_placed_by_hand_stays_even_on_a_wire():
    project = Project(elements=(breaker("Q1", 0, label=(4, 0)),), wires=((6, -9, 6, 9),))
    assert collisions(Diagram(project).shapes()) == {"Q1"}


def test_a_label_that_steps_aside_leaves_room_for_a_loads_indices():
    load = Element("P1", "load", ("n",), at=Placement(0, 0))
    project = Project(elements=(load, breaker("Q1", 7, 5)), wires=((9, 4, 9, 9),))
    indices_top = bounds(texts_of(project, "P1")).bottom
    moved = bounds(texts_of(project, "Q1"))
    assert moved.left > 14 or moved.top > indices_top + 7 or moved.bottom < indices_top
    without_load = replace(project, elements=project.elements[1:])
    assert bounds(texts_of(without_load, "Q1")) != moved


@pytest.mark.parametrize("code", ["en", "ru"])
def test_a_clear_drawing_is_left_as_it_is(code):
    with language(code):
        for project in (district("5N"), laid_out(district("9"))):
            assert Diagram(project).labelled == list(project.elements)


@cache
def history(seed):
    """The states of a district under random edits."""
    rng = random.Random(seed)
    states = [district()]
    for _ in range(30):
        _, edit = random_edit(rng, states[-1])
        with suppress(ProjectError):
            states.append(edit(states[-1]))
    return states


def test_few_labels_of_an_untidy_drawing_are_left_touching_anything():
    projects = [history(seed)[-1] for seed in range(5)]
    before = sum(len(collisions(with_usual_labels(project))) for project in projects)
    after = sum(len(collisions(Diagram(project).shapes())) for project in projects)
    # A long label in a tight corner may have no free place at all.
    assert before > 0 and after <= before / 3


@pytest.mark.parametrize("seed", range(5))
def test_places_depend_neither_on_earlier_edits_nor_on_what_is_far_away(seed):
    followed = LabelPlaces()
    for project in (*history(seed), *reversed(history(seed)[::4]), history(seed)[-1]):
        assert followed.labelled(project) == Diagram(project).labelled

    far_away = replace(project, elements=(breaker("FAR1", 900), breaker("FAR2", 903), *project.elements))
    assert Diagram(far_away).labelled[2:] == Diagram(project).labelled


@pytest.mark.parametrize("seed", range(3))
def test_edits_in_place_keep_a_project_valid(seed):
    rng = random.Random(seed)
    project = district("12")
    for _ in range(30):
        name, edit = rng.choice(edits_labels.edits(rng, project))
        try:
            project = edit(project)
        except ProjectError:
            assert name == "rename"
        assert not structure_errors(project)


@pytest.mark.parametrize("turn", range(4))
@pytest.mark.parametrize(("kind", "node_count"), [("transformer", 2), ("transformer", 3), ("load", 1), ("bus", 1)])
def test_the_mark_of_a_changed_element_is_clear_of_its_label(kind, node_count, turn):
    at = Placement(0, 0, turn, span=8)
    old = Element("X1", kind, tuple("abc"[:node_count]), name="ТДТН-40000/110", at=at)
    shapes = marked_changes(Project(elements=(old,)), Project(elements=(replace(old, voltage_kv=220),)), legend=False)
    (mark,) = [shape for shape in shapes if not isinstance(shape, Text) and shape.fill == CHANGED_TINT]
    assert not [text for text in shapes if isinstance(text, Text) and touches(text, mark._replace(width=1))]
    if kind == "transformer":
        assert bounds([mark]).holds(bounds(shape for shape in shapes if isinstance(shape, Circle)))

"""Groups and switching that are mended near an edit are those that the whole scheme gives."""

import random

import pytest
from msgspec.structs import replace

from reldesk.editing import upkeep
from reldesk.editing.data import with_switch_toggled
from reldesk.editing.vicinity import circuit_of
from reldesk.model.project import Element
from reldesk.planning.templates import District, district
from reldesk.switching.proposals import proposed_moves, proposed_switching, switching_from
from reldesk.switching.substations import Grid
from tests.support.schemes import project as parsed
from tests.support.schemes import tied_feeders

_KINDS = ("disconnector", "disconnector", "breaker", "line", "line", "transformer", "reactor", "block")


def _edited(rng, project, label):
    """One element is cut in, added, removed, joined elsewhere or changed."""
    elements = list(project.elements)
    place = rng.randrange(len(elements))
    one = elements[place]
    node = rng.choice(one.nodes)
    far = rng.choice(rng.choice(elements).nodes)
    rest = tuple(label if other == node else other for other in one.nodes)
    match rng.randrange(8):
        case 0 | 1:
            elements[place] = replace(one, nodes=rest)
            elements.append(Element(label, rng.choice(_KINDS), (node, label)))
        case 2 if far != node:
            elements.append(Element(label, rng.choice(_KINDS), (node, far)))
        case 3:
            elements.append(Element(label, rng.choice(("load", "bus", "source", "short_circuiter")), (node,)))
        case 4 if one.is_switch:
            elements[place] = replace(one, normally_open=not one.normally_open, auto_close=False)
        case 5 if one.kind != "load":
            elements[place] = replace(one, self_isolating=not one.is_self_isolating)
        case 6 if one.is_switch:
            elements[place] = replace(one, protective=not one.is_protective)
        case _:
            del elements[place]
    return replace(project, elements=tuple(elements))


def _scheme(seed):
    if seed % 4 == 3:
        return parsed(tied_feeders(4, sections=4, ties="chain"))
    if seed % 4 == 2:
        return district(District(network="tapped", scheme="4N", size=3))
    if seed % 4 == 1:
        return district(District(network="double-radial", schemes=("5N", "13N", "4N"), size=3))
    return district(District(schemes=("5N", "5AN", "5N", "12"), size=6))


@pytest.mark.parametrize("seed", range(4))
def test_mending_gives_what_the_whole_scheme_gives(seed):
    rng = random.Random(seed)
    project = _scheme(seed)
    groups = upkeep._chains(project)
    moves = proposed_moves(project)
    for step in range(40):
        former = circuit_of(project.elements)
        project = _edited(rng, project, f"new{step}")
        change = upkeep._Change(former, project, circuit_of(project.elements).changed_nodes(former))
        groups = upkeep._mended_chains(groups, change)
        moves = upkeep._mended_moves(moves, change)
        assert list(groups.items()) == list(upkeep._chains(project).items())
        assert switching_from(moves) == proposed_switching(project)


def test_what_is_kept_serves_through_edits_undoing_and_another_order():
    rng = random.Random(0)
    history = [_scheme(1)]
    for step in range(30):
        project = _edited(rng, rng.choice(history[-3:]), f"new{step}")
        if step % 10 == 4:
            project = replace(project, elements=project.elements[::-1])
        if step % 10 == 9:
            project = replace(project, common_causes=project.common_causes[1:])
        history.append(project)
        assert list(upkeep._usual_groups.of(project).items()) == list(upkeep._chains(project).items())
        assert switching_from(upkeep._usual_moves.of(project)) == proposed_switching(project)


def test_an_edit_in_a_large_scheme_looks_at_little_of_it():
    project = parsed(tied_feeders(10))
    circuit = circuit_of(project.elements)
    assert len(circuit.around_chains({"a3.5"}).project.elements) < 40
    assert len(circuit.around_switchgears({"a3.5"}, circuit, project).project.elements) < 40


def test_a_change_that_no_line_can_tell_leaves_the_neighbours_alone():
    project = district(District(size=4))
    grid = Grid(project)
    gear = grid.switchgears_of(grid.substations[1])[0]
    breaker = next(device for device in gear.devices if device.kind == "breaker")
    site = set(grid.site_of[breaker.nodes[0]].nodes)

    def core_after(edited):
        former = circuit_of(project.elements)
        circuit = circuit_of(edited.elements)
        return circuit.around_switchgears(circuit.changed_nodes(former), former, edited).core

    assert core_after(with_switch_toggled(project, breaker.id)) == site
    source = Element("new", "source", breaker.nodes[:1])
    assert core_after(replace(project, elements=(*project.elements, source))) > site

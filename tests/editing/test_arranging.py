"""Mirror images, whole bays and substations, tidying and aligning."""

import random
from collections import defaultdict
from itertools import pairwise

import pytest
from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import terminals
from reldesk.drawing.scheme.layout import laid_out
from reldesk.drawing.scheme.wiring import is_drawn
from reldesk.editing import aligning, copying, groups, mirroring, moving, placing, rearranging, tidying
from reldesk.editing.connections import settled
from reldesk.editing.selection import Selection, around, everything, extent
from reldesk.model.problems import ProjectError
from reldesk.model.project import CommonCause, Criterion, Element, Note, Placement, Project, Switching
from reldesk.model.validation import structure_errors
from reldesk.planning import templates
from reldesk.switching.substations import Grid
from tests.support import edits_arranging
from tests.support.drawn_nets import overlapping

of = Selection.of


@pytest.fixture(scope="module")
def district():
    """PS1 has T1 and T2, and the feeders Q9–P1 and Q10–P2 on K1. PS2 has split windings."""
    return templates.district(templates.District("ring", "5N", size=2, windings=("two", "split"), feeders=2))


def part(label, kind, terminal_count, *at, **fields):
    nodes = tuple(f"{label}.{place}" for place in range(terminal_count))
    return Element(label, kind, nodes, at=Placement(*at), **fields)


def drawing(*elements, wires=(), **fields):
    return settled(Project(elements=elements, wires=tuple(wires), **fields))


def side():
    """A column with a short-circuiter to its right, and two loads on its busbar."""
    return drawing(
        part("QR1", "sectionalizer", 2, 0, 0),
        part("QK1", "short_circuiter", 1, 7, 6),
        part("T1", "transformer", 2, 0, 8),
        part("K1", "bus", 1, -10, 18, 0, 14),
        part("P1", "load", 1, -8, 18),
        part("P2", "load", 1, 2, 18),
        wires=[(0, 4, 0, 8), (0, 6, 7, 6), (0, 16, 0, 18)],
    )


def by_label(project):
    return {element.id: element for element in project.elements}


def at(project, label):
    return by_label(project)[label].at


def joints(project, labels=None):
    """The sets of terminals that share a node. A load's inputs are alike."""
    on_node = defaultdict(set)
    for element in project.elements:
        if labels is None or element.id in labels:
            for place, node in enumerate(element.nodes):
                on_node[node].add((element.id, 0 if element.kind == "load" else place))
    return sorted(map(sorted, on_node.values()))


def is_sound(project):
    return is_drawn(project) and not structure_errors(project)


def test_a_mirror_image_faces_the_other_way_and_leaves_room_for_a_bridge():
    before = side()
    after = mirroring.mirrored(before, Selection())
    axis = at(after, "T2").x
    assert is_sound(after)
    assert after.elements[:6] == before.elements
    assert at(after, "QK2") == Placement(axis - 7, 6)
    assert at(after, "K2") == Placement(axis - 4, 18, 0, 14)
    assert [at(after, load).x - axis for load in ("P3", "P4")] == [-2, 8]
    assert axis - 7 - 7 >= 3 * 4 + 4
    assert [("K2", 0), ("P3", 0), ("P4", 0), ("T2", 1)] in joints(after)
    assert [("QK2", 0), ("QR2", 1), ("T2", 0)] in joints(after)


def test_what_a_third_winding_feeds_stays_on_the_side_of_its_lead():
    before = drawing(
        part("T1", "transformer", 3, 0, 0),
        part("P1", "load", 1, 0, 10),
        part("P2", "load", 1, 12, 10),
        wires=[(0, 8, 0, 10), (6, 4, 12, 4), (12, 4, 12, 10)],
    )
    after = mirroring.mirrored(before, Selection())
    dx = at(after, "T2").x
    assert set(after.wires) == {*before.wires, *((x1 + dx, y1, x2 + dx, y2) for x1, y1, x2, y2 in before.wires)}
    assert [("P4", 0), ("T2", 2)] in joints(after)


def test_references_follow_the_image_and_the_substation_gains_its_new_side():
    before = side()
    elements = by_label(before)
    transformer = replace(elements["T1"], while_out=Switching(open=("QR1",)), maintenance_group="block 1")
    before = replace(
        moving.with_elements(before, [transformer]),
        common_causes=(CommonCause("C1", ("P1", "T1"), failure_rate=0.1, repair_h=1.0),),
        criteria=(Criterion("North", ("P1", "P2"), 2), Criterion("any 1", ("P1", "P2"), 1)),
        repair_modes=("T1",),
        notes=(Note(0, 30, "North"),),
    )
    after = mirroring.mirrored(before, everything(before))
    assert by_label(after)["T2"].while_out == Switching(open=("QR2",))
    assert by_label(after)["T2"].maintenance_group == "block 2"
    assert after.common_causes[1].elements == ("P4", "T2")  # the image of the left load is the right one
    assert after.repair_modes == ("T1", "T2")
    assert [(one.id, set(one.loads), one.lost) for one in after.criteria] == [
        ("North", {"P1", "P2", "P3", "P4"}, 4),
        ("any 1", {"P1", "P2"}, 1),
        ("any 2", {"P3", "P4"}, 1),
    ]
    assert after.notes == before.notes


def test_an_empty_sheet_has_no_image():
    assert mirroring.mirrored(Project(), Selection()) == Project()


def test_two_flips_bring_the_drawing_back():
    before = side()
    once = mirroring.flipped_over(before, everything(before))
    assert at(once, "QK1").x == at(once, "T1").x - 7
    assert joints(once) == joints(before)
    assert mirroring.flipped_over(once, everything(once)) == before


@pytest.mark.parametrize("turn", range(4))
def test_a_flipped_load_keeps_each_input_on_its_wire(turn):
    load = part("P1", "load", 2, 0, 0, turn, 12)
    sources = [part(f"G{place}", "source", 1, x, y, turn) for place, (x, y) in enumerate(terminals(load))]
    before = drawing(load, *sources)
    after = mirroring.flipped_over(before, everything(before))
    assert is_sound(after)
    assert not after.wires


@pytest.mark.parametrize(
    ("clicked", "bay"),
    [("Q9", "Q9 P1"), ("P1", "Q9 P1"), ("Q3", "QS1 QS5 Q3 QS6"), ("Q6", "QS11 T1 Q6"), ("QS9", "QS9 Q5 QS10")],
)
def test_a_bay_is_selected_by_any_of_its_parts(district, clicked, bay):
    assert groups.whole_bays(district, of(clicked)).elements == set(bay.split())


def test_a_substation_is_selected_with_its_caption_and_moves_with_its_wires(district):
    chosen = groups.whole_substations(district, of("P1"))
    labels = {f"QS{n}" for n in range(1, 13)} | {f"Q{n}" for n in range(3, 13)} | {f"P{n}" for n in range(1, 5)}
    assert chosen.elements == labels | {"T1", "T2", "K1", "K2"}
    assert [district.notes[place].text for place in chosen.notes] == ["PS1"]
    assert groups.whole_substations(district, Selection(notes=chosen.notes)) == chosen

    after = moving.moved(district, chosen, 0, 9)
    assert {(x1, y1 + 9, x2, y2 + 9) for x1, y1, x2, y2 in chosen.wires} <= set(after.wires)
    assert joints(after) == joints(district)


def test_a_copied_substation_has_its_own_name_and_criterion(district):
    chosen = groups.whole_substations(district, of("T1"))
    after = copying.duplicated(district, chosen)
    assert is_sound(after)
    assert Grid(after).substations[2][:3] == ("PS3", "PS3", ("P13", "P14", "P15", "P16"))
    assert [note.text for note in after.notes] == ["PS1", "PS2", "PS3"]
    assert after.elements[: len(district.elements)] == district.elements


def test_a_copy_takes_no_name_that_an_unnamed_substation_goes_by(district):
    before = replace(district, criteria=())
    after = copying.duplicated(before, groups.whole_substations(before, of("T1")))
    assert [(one.name, one.loads[0]) for one in Grid(after).substations] == [
        ("PS1", "P1"),
        ("PS2", "P5"),
        ("PS3", "P13"),
    ]


def test_a_name_without_a_number_gets_one():
    before = replace(side(), criteria=(Criterion("North", ("P1", "P2"), 2),), notes=(Note(0, 30, "North"),))
    after = copying.duplicated(before, everything(before))
    assert [note.text for note in after.notes] == [one.id for one in after.criteria] == ["North", "North 2"]


@pytest.mark.parametrize("breaker", ["Q9", "Q10", "Q12"])
def test_a_copied_feeder_stands_on_the_busbar_and_belongs_to_the_substation(district, breaker):
    after = copying.duplicated(district, groups.whole_bays(district, of(breaker)))
    new_breaker, new_load = after.elements[-2:]
    assert is_sound(after)
    assert new_breaker.nodes == (by_label(after)[breaker].nodes[0], new_load.nodes[0])
    assert joints(after, by_label(district)) == joints(district)
    assert Grid(after).substation(new_load.id).name == "PS1"


def test_a_transformer_bay_of_a_double_busbar_is_copied_next_to_itself_on_all_its_busbars():
    before = templates.substation("13N", 110.0)
    bay = groups.whole_bays(before, of("T1"))
    after = copying.duplicated(before, bay)
    copies = after.elements[len(before.elements) :]
    busbars = groups.busbar_nodes(after.elements)
    assert at(after, "T1").x < at(after, "T3").x < at(after, "T2").x
    assert len(busbars.intersection(node for element in copies for node in element.nodes)) == 4


def test_a_coupler_that_doubles_back_is_left_alone():
    before = templates.substation("13", 110.0)
    (coupler,) = Grid(before).switchgears_of(Grid(before).substations[0])[0].links
    assert tidying.tidied(before, groups.whole_bays(before, of(coupler.main_switch.id))) == before


def test_a_crooked_bay_becomes_straight_and_even():
    before = drawing(
        part("K1", "bus", 1, 0, 0, 0, 30),
        part("QS1", "disconnector", 2, 10, 5),
        part("Q1", "breaker", 2, 14, 12, 3),
        part("QS2", "disconnector", 2, 22, 22, 2),
        part("P1", "load", 1, 22, 30),
        wires=[(10, 0, 10, 5), (10, 9, 10, 12), (10, 12, 14, 12), (18, 12, 22, 12), (22, 12, 22, 18), (22, 22, 22, 30)],
    )
    after = tidying.tidied(before, groups.whole_bays(before, of("Q1")))
    assert after.wires == ((10, 0, 10, 2), (10, 6, 10, 8), (10, 12, 10, 14), (10, 18, 10, 20))
    assert joints(after) == joints(before)
    assert tidying.tidied(after, groups.whole_bays(after, of("Q1"))) == after


def test_a_device_that_was_dragged_out_of_its_bay_goes_back(district):
    crooked = moving.moved(district, of("Q3"), -4, 0)
    assert tidying.tidied(crooked, groups.whole_bays(crooked, of("Q3"))).elements == district.elements


def test_a_tidied_substation_looks_as_the_automatic_layout_draws_it():
    before = templates.substation("5N", 110.0, feeders=2)
    chosen = groups.whole_substations(before, of("T1"))
    after = tidying.tidied(before, chosen)
    automatic = laid_out(before)
    shifts = {
        (at(after, label).x - at(automatic, label).x, at(after, label).y - at(automatic, label).y)
        for label in chosen.elements
    }
    assert len(shifts) == 1
    assert joints(after) == joints(before)
    assert at(after, "W1") == at(before, "W1")


def test_a_half_drawn_scheme_is_tidied(district):
    before = placing.removed(district, of("W1", "W2", "T2", "P1"))
    after = tidying.tidied(before, groups.whole_substations(before, of("T1")))
    assert is_sound(after)
    assert after != before
    assert joints(after) == joints(before)


def feeders(*places):
    """On one busbar, a breaker and a load at each place."""
    elements = [part("K1", "bus", 1, 0, 0, 0, 60)]
    for number, (x, y) in enumerate(places, start=1):
        elements += [part(f"Q{number}", "breaker", 2, x, y), part(f"P{number}", "load", 1, x, y + 4)]
    return drawing(*elements, wires=[(x, 0, x, y) for x, y in places])


@pytest.mark.parametrize(("edge", "level"), [("top", 2), ("middles", 5), ("bottom", 9)])
def test_bays_are_aligned_as_units_even_with_their_busbar_selected(edge, level):
    before = feeders((5, 2), (15, 9), (45, 5))
    after = aligning.aligned(before, everything(before), edge)
    assert after == feeders((5, level), (15, level), (45, level))


def test_bays_are_distributed_along_their_busbar():
    before = feeders((5, 2), (12, 2), (20, 2), (50, 2))
    after = aligning.distributed(before, groups.whole_bays(before, of("Q1", "Q2", "Q3", "Q4")), aligning.ACROSS)
    assert after == feeders((5, 2), (20, 2), (35, 2), (50, 2))


@pytest.mark.parametrize(("edge", "xs"), [("left", [1, 2, 1]), ("axes", [4, 4, 4]), ("right", [9, 8, 9])])
def test_the_elements_of_one_chain_are_aligned_one_by_one(edge, xs):
    before = drawing(
        part("Q1", "breaker", 2, 1, 0),
        part("T1", "transformer", 2, 4, 8),
        part("Q2", "breaker", 2, 9, 30),
        wires=[(1, 4, 1, 6), (1, 6, 4, 6), (4, 6, 4, 8), (4, 16, 4, 18), (4, 18, 9, 18), (9, 18, 9, 30)],
    )
    after = aligning.aligned(before, everything(before), edge)
    assert [element.at.x for element in after.elements] == xs
    assert joints(after) == joints(before)

    spread = aligning.distributed(after, everything(after), aligning.DOWN)
    assert [lower[1] - upper[3] for upper, lower in pairwise(map(extent, spread.elements))] == [9, 9]


def test_substations_are_aligned_whole_with_their_captions(district):
    first, second = (groups.whole_substations(district, of(label)) for label in ("T1", "T3"))
    after = aligning.aligned(district, groups.whole_substations(district, of("T1", "T3")), "bottom")
    bottoms = [around([extent(element) for element in one.chosen(after)])[3] for one in (first, second)]
    drops = {at(after, label).y - at(district, label).y for label in first.elements}
    assert bottoms[0] == bottoms[1]
    assert drops == {after.notes[0].y - district.notes[0].y}


@pytest.mark.parametrize("places", [[(5, 2), (15, 2)], [(5, 2), (15, 12), (25, 12)]])
def test_aligning_makes_room_for_symbols_that_would_lie_on_each_other(places):
    before = feeders(*places)
    breakers = [f"Q{number + 1}" for number in range(len(places))]
    after = aligning.aligned(before, of(*breakers), "left")
    assert {at(after, label).x for label in breakers} == {5}
    assert overlapping(after) == []
    assert joints(after) == joints(before)


def test_no_symbol_is_put_on_the_terminal_of_another():
    before = drawing(part("Q1", "breaker", 2, 0, 0), part("Q2", "breaker", 2, 20, 0))
    heap = Project(elements=(before.elements[0], replace(before.elements[1], at=Placement(1, 2, 3))))
    with pytest.raises(ProjectError, match="on top of"):
        rearranging.with_part(before, everything(before), heap)


def test_a_transformer_with_its_section_is_mirrored_with_its_column():
    assert mirroring.mirrored(side(), of("T1", "K1")) == mirroring.mirrored(side(), everything(side()))


def test_a_pasted_copy_keeps_its_repair_modes():
    before = replace(side(), repair_modes=("T1",))
    copy = copying.relabelled(before, copying.copied(before, everything(before)))
    assert placing.added(before, placing.carried(copy, moving.shift(60, 0))).repair_modes == ("T1", "T2")


def test_aligning_needs_several_parts():
    before = feeders((5, 2), (15, 2))
    with pytest.raises(ProjectError, match="two or more"):
        aligning.aligned(before, of("Q1"), "left")
    with pytest.raises(ProjectError, match="three or more"):
        aligning.distributed(before, of("Q1", "Q2"), aligning.ACROSS)


@pytest.mark.parametrize(("seed", "scheme"), list(enumerate(["bridge-QR", "5N", "13N"])))
def test_no_arranging_changes_the_connections_of_what_was_there(seed, scheme):
    rng = random.Random(seed)
    project = templates.substation(scheme, 110.0, windings=("two", "split")[seed % 2], feeders=1)
    done = 0
    for _ in range(14):
        name, edit = rng.choice(edits_arranging.edits(rng, project))
        try:
            after = edit(project)
        except ProjectError:
            continue
        assert is_sound(after), name
        assert joints(after, by_label(project)) == joints(project), name
        done += after != project
        project = after
    assert done >= 3


def test_a_line_still_comes_straight_down_to_a_substation_that_has_moved(district):
    after = moving.moved(district, groups.whole_substations(district, of("T1")), -30, 8)
    x, y = terminals(by_label(after)["QS2"])[0]
    assert (x, at(after, "W2").y, x, y) in after.wires
    assert joints(after) == joints(district)

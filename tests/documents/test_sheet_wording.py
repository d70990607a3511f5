"""What a supervisor must be able to read from the two sheets alone."""

from functools import cache

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.documents.content.block_diagrams import LONG_BLOCKS, SHORT_BLOCKS, block_drawing
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.elements import elements_table
from reldesk.documents.content.schemes import scheme_exhibits
from reldesk.documents.content.summary import summary_table
from reldesk.documents.content.trees import cuts_of, tree_of
from reldesk.documents.layout.sheets import placed
from reldesk.documents.layout.topics import topics_of
from reldesk.drawing.block_diagram import block_figure, mode_figures
from reldesk.drawing.shapes import Text, bounds
from reldesk.drawing.whole_tree import Form, sketches
from reldesk.methods.analytical.diagrams import Block, BlockDiagram, short_diagrams
from reldesk.planning.templates import District, district
from reldesk.progress import silent


@cache
def assignment(network, scheme, task):
    return Dossier(reldesk.modernise(district(District(network, scheme)), task), 2, silent)


def words(shapes):
    return " ".join(shape.text for shape in shapes if isinstance(shape, Text))


def test_a_substation_with_one_load_is_captioned_by_its_own_name():
    own = assignment("radial", "block-QR", 4)
    titles = [one.block.title for one in placed(topics_of(own, silent), own.document.sheets)]
    of_first = [title for title in titles if "P1" in title]
    assert len(of_first) == 8
    assert all("PS1 (P1)" in title for title in of_first)
    assert summary_table(own).rows[0][0] == "PS1 (P1)"
    assert "P1" in own.results[-1].targets


def test_a_stuck_breaker_is_told_from_a_failed_one():
    own = assignment("radial", "block-QR", 4)
    drawings = [block_drawing(own.study.analysis("P1"), kind, "") for kind in (SHORT_BLOCKS, LONG_BLOCKS)]
    short, long = (words(one.parts((300, 300))[0].shapes) for one in drawings)
    assert "Q2, Q3" in short and "Q2*" in short and "* The device fails to clear" in short
    assert "*" not in long
    alone = block_figure(short_diagrams(own.study.analysis("P1"))[0])
    assert "Q2 fails to clear a fault" in words(alone.shapes)


@pytest.mark.parametrize("width", [14, 21, 30])
def test_a_range_of_labels_is_not_broken_in_a_block(width):
    label = "QS2, QS8–QS17, QS19–QS21, QS23"
    figure = block_figure(BlockDiagram("", "", [[[Block(label, "", None, ())]]]), width)
    assert words(figure.shapes) == label


def test_a_long_list_makes_its_block_wider_and_not_a_tower():
    diagram = short_diagrams(assignment("ring", "bridge-QR", 4).study.analysis("PS1"))[0]
    assert all(box.height < 35 for box, _ in block_figure(diagram).areas)


def test_a_long_chain_does_not_narrow_the_blocks_of_a_short_one():
    stage = [[Block("Q7, Q15, Q16", "", None, ())]]
    diagrams = [BlockDiagram("", "long", [stage] * 10), BlockDiagram("", "short", [stage])]
    (figure,) = mode_figures("", diagrams, [], (200, 300))
    assert figure.areas[-1][0].height < figure.areas[0][0].height


def test_an_element_that_a_bridge_shows_twice_is_explained():
    def legend(own, target):
        return words(block_drawing(own.study.analysis(target), LONG_BLOCKS, "").parts((300, 300))[0].shapes)

    assert "one element" in legend(assignment("ring", "bridge-QR", 4), "PS1")
    assert "one element" not in legend(assignment("radial", "block-QR", 4), "P1")


def test_every_repair_mode_of_a_listed_tree_has_its_words():
    tree = tree_of(assignment("double-radial", "two-blocks-QR", 2).study.analysis("PS2"), "short")
    modes = [event for event in tree.events if event.id.startswith("R ")]
    assert modes
    for sketch in sketches(tree, Form.LISTED):
        assert words(sketch.figure("").shapes).count("Repair of") == len(modes)


def test_the_failure_of_both_circuits_is_named_and_explained():
    study = assignment("double-radial", "two-blocks-QR", 2).study
    table = elements_table(study.analysis("PS2"))
    assert [row[1] for row in table.rows if row[2] == "W3+W4"] == ["Both circuits W3, W4"]
    assert "both circuits at once" in table.notes[0]
    (shared,) = (row for row in elements_table(study.analysis("PS1")).rows if row[2].count("+") == 2)
    assert shared[1] == f"Both circuits of one of the lines {shared[2]}"


def test_a_cut_set_in_words_has_no_plus():
    first = cuts_of(assignment("double-radial", "two-blocks-QR", 2).study.analysis("PS1"), "long")[0]
    assert first.title == "Chain of transformer T1 and chain of transformer T2"


def test_a_line_with_no_planned_outage_of_its_own_says_why():
    table = elements_table(assignment("radial", "block-QR", 4).study.analysis("P1"))
    assert table.notes == ["Planned work on B is done with that on T1."]


def test_a_lone_device_is_called_by_its_kind():
    table = elements_table(assignment("ring", "block-QR", 1).study.analysis("P1"))
    assert ["QS1", "Disconnector QS1"] in [row[:2] for row in table.rows]


def test_a_repair_that_leaves_no_supply_has_no_chain_of_short_interruptions():
    project = replace(district(District("radial", "block-QR")), repair_modes=("W1",))
    analysis = Dossier(project, 2, silent).study.analysis("P1")
    assert [mode.id for mode in analysis.long.without_supply] == ["W1"]
    assert [diagram.mode for diagram in short_diagrams(analysis)] == ["normal mode"]


@pytest.mark.parametrize("task", [2, 5])
def test_a_doubled_line_is_no_longer_maintained_with_its_transformer(task):
    own = assignment("radial", "block-QR", task)
    group_of = {element.id: element.maintenance_group for element in own.project.elements}
    assert group_of["W1"] != group_of["T1"]
    assert own.study.analysis("P1").long.without_supply == []


def test_the_original_scheme_is_drawn_as_closely_as_the_modernised_one():
    original, modernised = (bounds(one.item.shapes) for one in scheme_exhibits(assignment("radial", "block-QR", 4)))
    assert original.width < 1.5 * modernised.width

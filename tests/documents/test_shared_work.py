"""What the targets of a scheme share in their reports gives the same as working each out alone."""

import random

import pypdfium2
import pytest

from reldesk.documents.content.logic_report import logic_items
from reldesk.documents.content.tables import Column, Marked, Table
from reldesk.documents.content.tree_tables import TreeTables
from reldesk.documents.writers.pdf import pdf_bytes
from reldesk.drawing.shapes import Box, Page, Text, rectangle
from reldesk.formulas import Var
from reldesk.i18n import language
from reldesk.methods.structure import supply
from reldesk.methods.study import Study, TargetWork
from reldesk.methods.trees.alike import LikeTrees
from reldesk.methods.trees.solution import Solution
from reldesk.model.project import BasicEvent, FaultTree, Gate
from reldesk.progress import silent
from tests.support.networks import plant
from tests.support.pdf import MM
from tests.support.schemes import mesh, project


def tree_of_shape(shape, seed):
    """The gates come from ``shape``, and the labels and probabilities from ``seed``."""
    labelling = random.Random(seed)
    events = [BasicEvent(f"E{number}", labelling.random()) for number in labelling.sample(range(30), 7)]
    wiring = random.Random(shape)
    names = [event.id for event in events]
    gates = []
    for number in range(5):
        inputs = dict.fromkeys([names[-1], *wiring.sample(names, 3)])
        kind = wiring.choice(["and", "or", "or", "atleast"])
        gates.append(Gate(f"G{number}", kind, tuple(inputs), wiring.choice([2, 3])))
        names.append(gates[-1].id)
    return FaultTree("tree", gates[-1].id, tuple(gates), tuple(events))


def texts_of(solution, most):
    tables = TreeTables(solution, most)
    return [(table.texts(), table.notes) for table in (tables.cut_sets(), tables.paths(), tables.importance())]


def test_a_tree_that_borrows_its_diagrams_has_the_tables_that_it_has_alone():
    like = LikeTrees()
    diagrams = set()
    for seed in range(4):
        for shape in range(10):
            tree = tree_of_shape(shape, seed)
            solution = like.solution(tree, silent)
            diagrams.add(solution.decision.cuts)
            for most in (2, 100):
                assert texts_of(solution, most) == texts_of(Solution(tree), most)
    assert len(diagrams) == 2 * 10


def test_a_shops_trees_are_the_same_with_the_other_shops_edges_left_out(monkeypatch):
    made = plant(9)
    targets = ("P1.1", "P4.2", "PS9")
    trees = [Study(made, silent).long_tree(target) for target in targets]
    monkeypatch.setattr(supply, "Branches", lambda _network: None)
    assert trees == [Study(made, silent).long_tree(target) for target in targets]


def test_the_progress_rises_within_the_trees_of_one_target():
    shares = []
    work = TargetWork(project(mesh(2, 3)), shares.append)
    for target in work.in_turn(["Pn0_1"]):
        logic_items(work.study, target, 1, is_drawn=False)
    assert shares == sorted(shares)
    assert len(set(shares)) >= 6
    assert 0.8 <= shares[-1] <= 1


def test_a_formula_that_was_written_in_one_language_is_written_anew_in_the_other():
    rate = Var("ω", "", Var("a", "", 0.5) * Var("b", "", -1.5))
    for code, numbers in (("en", "0.5 · (−1.5)"), ("ru", "0,5 · (−1,5)")):
        with language(code):
            assert numbers in rate.equation()


def test_equal_figures_are_printed_as_their_own_columns_ask():
    columns = [Column("a", digits=2), Column("b", digits=4)]
    table = Table("", columns, [[1.2345, 1.2346], [1.2346, Marked(1.2346, "*")], [None, "1"]])
    with language("en"):
        assert table.texts() == [["1.2", "1.235"], ["1.2", "1.235*"], ["—", "1"]]
    assert table._replace(rows=[]).texts() == []


def test_a_text_that_is_typeset_once_stands_at_each_place_and_keeps_its_colour_to_itself():
    boxes = [rectangle(Box(left, 40, left + 10, 50), fill="#0000ff") for left in (10, 60)]
    word = Text(10, 20, "H", 5, colour="#ff0000")
    page = Page(100, 60, [boxes[0], word, boxes[1], word._replace(x=60, y=30)])
    with pypdfium2.PdfDocument(pdf_bytes([page, page], "")) as pdf:
        for painted in pdf:
            letters = painted.get_textpage()
            corners = [letters.get_charbox(place)[:2] for place in (0, letters.count_chars() - 1)]
            assert [side / MM for corner in corners for side in corner] == pytest.approx([10, 40, 60, 30], abs=0.8)
            picture = painted.render(1 / MM).to_pil().convert("RGB")
            assert picture.getpixel((15, 45)) == picture.getpixel((65, 45)) == (0, 0, 255)

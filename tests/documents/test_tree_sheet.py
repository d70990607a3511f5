from functools import cache
from itertools import combinations

import pytest

from reldesk.documents.content.catalogue import Catalogue
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.elements import elements_table
from reldesk.documents.content.exhibits import key_of
from reldesk.documents.content.findings import findings
from reldesk.documents.content.report import PAGE_ROOM
from reldesk.documents.content.tree_section import TREE_KINDS
from reldesk.documents.content.trees import cut_sets_table, tree_of, tree_parts
from reldesk.documents.layout.frame import work_area
from reldesk.documents.layout.note_figures import pictures_of
from reldesk.documents.layout.tree_sheet import Substation, tree_sheet
from reldesk.drawing.shapes import LETTER, Box, Text, bounds, moved
from reldesk.drawing.whole_tree import Form, sketches
from reldesk.i18n import language
from reldesk.methods.analytical.trees import short_cuts
from reldesk.methods.trees.solution import Solution
from reldesk.planning.modernisation import modernised
from reldesk.planning.templates import District, district
from reldesk.progress import silent

CASES = [
    ("radial", "block-QR", 1),
    ("radial", "two-blocks-QR", 3),
    ("tapped", "two-blocks-QR", 5),
    ("ring", "bridge-QR", 4),
    ("tapped", "5N", 5),
]


@cache
def dossier(network, scheme, task):
    return Dossier(modernised(district(District(network, scheme)), task), 2, silent)


def columns_of(own):
    catalogue = Catalogue(own)
    return [
        Substation(own.study.analysis(target), {kind: catalogue.find(key_of(kind, target)) for kind in TREE_KINDS})
        for target in own.targets
    ]


def texts_of(shapes):
    return [shape for shape in shapes if isinstance(shape, Text)]


def assert_no_lettering_overlaps(shapes):
    boxes = [(text.text, bounds([text])) for text in texts_of(shapes)]
    assert not [(one, other) for (one, box), (other, its_box) in combinations(boxes, 2) if box.overlaps(its_box)]


@pytest.mark.parametrize("case", CASES)
def test_the_sheet_holds_every_exhibit_whole_and_apart(case):
    own = dossier(*case)
    area = work_area(own.document.sheets, 2)
    with language("ru"):
        columns = columns_of(own)
        laid = tree_sheet(columns, area)
    shapes = {one.block.key: moved(one.block.shapes, one.x, one.y, one.scale) for one in laid}
    boxes = [bounds(own_shapes) for own_shapes in shapes.values()]

    assert {one.block.exhibit for one in laid} == {key_of(kind, one) for kind in TREE_KINDS for one in own.targets}
    assert len({one.scale for one in laid}) == 1
    assert all(area.grown(0.1).holds(box) for box in boxes)
    assert not any(box.overlaps(other) for box, other in combinations(boxes, 2))
    assert max(box.bottom for box in boxes) - min(box.top for box in boxes) > 0.9 * area.height
    assert min(text.height for own_shapes in shapes.values() for text in texts_of(own_shapes)) >= LETTER
    for column in columns:
        for interruption in ("short", "long"):
            drawn = texts_of(shapes[f"{interruption}-tree:{column.analysis.target}.1"])
            with language("ru"):
                events = tree_of(column.analysis, interruption).events
            assert {event.id for event in events} <= {text.text for text in drawn}


def test_a_sheet_that_is_too_small_is_declined():
    assert tree_sheet(columns_of(dossier(*CASES[1])), Box(0, 0, 380, 260)) is None


@pytest.mark.parametrize("interruption", ["short", "long"])
@pytest.mark.parametrize("case", CASES[1:3])
def test_no_way_of_drawing_a_tree_overlaps_its_lettering(case, interruption):
    own = dossier(*case)
    tree = tree_of(own.study.analysis(own.targets[0]), interruption)
    for form in Form:
        for room in (None, 170):
            for sketch in list(sketches(tree, form, room))[::3]:
                figure = sketch.figure("")
                assert sketch.box.grown(0.1).holds(bounds(figure.shapes))
                assert_no_lettering_overlaps(figure.shapes)


@pytest.mark.parametrize("case", CASES)
def test_a_tree_stands_whole_on_a_page_and_knows_its_devices(case):
    own = dossier(*case)
    analysis = own.study.analysis(own.targets[0])
    for interruption in ("short", "long"):
        (figure,) = tree_parts(analysis, interruption, PAGE_ROOM)
        ((shapes, *_),) = pictures_of(figure, "1")
        assert min(text.height for text in texts_of(shapes)) > 0.79 * LETTER
        assert {ids for _, ids in figure.areas} == {one.elements for one in tree_of(analysis, interruption).events}


@pytest.mark.parametrize("case", CASES)
def test_the_short_tree_has_the_listed_cut_sets_and_repeats_no_fault_of_the_normal_scheme(case):
    own = dossier(*case)
    analysis = own.study.analysis(own.targets[0])
    cuts = short_cuts(analysis)
    solution = Solution(tree_of(analysis, "short"), silent)
    of_tree = set(map(frozenset, solution.shortest(solution.decision.cuts, 1000)))
    assert of_tree == {frozenset(cut.name.split("·")) for cut in cuts}
    assert not {cut.title for cut in cuts if cut.mode} & {cut.title for cut in cuts if not cut.mode}
    assert sum(cut.rate for cut in cuts) == pytest.approx(analysis.short.rate.value)


def test_a_shortened_table_still_adds_up_to_the_logic_method():
    own = dossier(*CASES[2])
    target = own.targets[0]
    table = cut_sets_table(own.study.analysis(target), "long", 3, in_words=False)
    *rows, whole = table.rows
    assert len(rows) == 4
    assert len(table.elements) == 5
    assert sum(row[1] for row in rows) == pytest.approx(whole[1])
    assert whole[1] == pytest.approx(own.results[-1].targets[target].long.frequency, rel=0.03)
    assert sum(float(row[3]) for row in rows) == pytest.approx(100, abs=0.21)


def test_the_key_and_the_findings_of_a_single_block():
    own = dossier(*CASES[0])
    analysis = own.study.analysis(own.targets[0])
    table = elements_table(analysis)
    line = next(row for row, ids in zip(table.rows, table.elements, strict=True) if "W1" in ids)
    assert line[2] == "Q1, W1"

    # A breaker, 0.003 a year, and 20 km of line at 0.7 for 100 km.
    assert line[3] == pytest.approx(0.003 + 0.14)
    weak, long, _ = findings(analysis, own.results[-1])
    assert "W1" in weak.devices
    assert "device by device at order 2, gives the same" in long.text
    assert "counted apart" in long.text
    assert "double line" not in long.text
    assert "logic method" not in findings(analysis)[1].text


def test_the_findings_tell_where_the_repair_of_one_circuit_counts():
    own = dossier("ring", "bridge-QR", 5)
    assert "one circuit of a double line" in findings(own.study.analysis(own.targets[0]))[1].text

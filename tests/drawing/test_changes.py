import pytest

import reldesk
from reldesk.documents.layout.inks import in_black_and_white
from reldesk.drawing.scheme.changes import NEW_TINT, marked_changes, marked_removals
from reldesk.drawing.scheme.layout import drawn
from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import INK, PAPER
from reldesk.model import variants
from reldesk.planning.modernisation import modernised
from tests.support.places import BRIDGE_RING


@pytest.fixture(scope="module")
def schemes():
    document = modernised(reldesk.load(BRIDGE_RING), 5)
    return [drawn(variants.view(document, number)) for number in (0, len(document.variants))]


def test_what_comes_is_tinted_and_what_goes_is_crossed_out(schemes):
    base, new = schemes
    tinted = {shape.owner for shape in marked_changes(base, new, legend=False) if shape.colour == NEW_TINT}
    assert tinted == {element.id for element in new.elements} - set(base.ids)
    crosses = set(marked_removals(base, new, legend=False)) - set(Diagram(base).shapes())
    assert {shape.owner for shape in crosses} == set(base.ids) - set(new.ids) >= {"QR1", "QK1"}


def test_a_tint_is_grey_in_black_and_white(schemes):
    patches = [shape for shape in marked_changes(*schemes) if shape.colour == NEW_TINT]
    (grey,) = {shape.colour for shape in in_black_and_white(patches)}
    assert grey not in (INK, PAPER, NEW_TINT)


def test_an_unchanged_scheme_has_no_marks_and_no_legend(schemes):
    base = schemes[0]
    assert marked_changes(base, base) == marked_removals(base, base) == Diagram(base).shapes()

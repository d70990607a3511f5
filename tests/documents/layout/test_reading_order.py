from reldesk.documents.layout.arrangement import arranged
from reldesk.documents.layout.blocks import Block
from reldesk.documents.layout.review_sheet import _down_the_columns
from reldesk.documents.layout.sheets import Placed
from reldesk.drawing.shapes import Box
from reldesk.model.sheets import Place
from reldesk.progress import silent

AREA = Box(0, 0, 800, 500)


def test_a_low_third_part_does_not_slip_in_before_a_tall_second_one():
    spots = arranged([(780, 250), (780, 300), (780, 150)], lambda _sheet: AREA, silent, further_parts={1, 2})
    assert [spot.sheet for spot in spots] == [0, 1, 1]


def test_the_tables_over_a_wide_diagram_are_read_before_those_under_it():
    def block(key, x, y, width=160):
        return Placed(Block(key, key, key, [], width, 100), Place(key, 0, x, y, 1.0), 0, 0)

    placed = [block("under", 0, 350), block("diagram", 10, 150, 780), block("right", 600, 0), block("left", 200, 0)]
    keys = [one.block.key for one in _down_the_columns(placed, AREA)]
    assert [key for key in keys if key != "diagram"] == ["left", "right", "under"]

import random
from collections import Counter

import pytest

from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import Circle, Path, Text, bounds, line
from reldesk.drawing.tightening import tightened
from reldesk.drawing.tiles import tiles
from reldesk.planning import templates


def meetings(shapes):
    """For each point at which lines end, which of them do."""
    found = {}
    for place, shape in enumerate(shapes):
        for x, y in shape.points if isinstance(shape, Path) else ():
            found.setdefault((round(x, 6), round(y, 6)), set()).add(place)
    return sorted(map(sorted, found.values()))


@pytest.mark.parametrize("network", templates.NETWORKS)
def test_a_tightened_scheme_fits_and_keeps_its_joints_and_lettering(network):
    shapes = Diagram(templates.district(templates.District(network))).shapes()
    box = bounds(shapes)
    made = tightened(shapes, 0.95 * box.width, box.height - 3)
    assert bounds(made).width <= 0.95 * box.width and bounds(made).height <= box.height - 3
    assert meetings(made) == meetings(shapes)
    assert [s.height for s in made if isinstance(s, Text)] == [s.height for s in shapes if isinstance(s, Text)]


def test_parts_are_about_equal_and_both_ends_of_a_cut_line_have_its_number():
    rng = random.Random(1)
    for _ in range(40):
        length = rng.uniform(201, 900)
        parts = tiles([line((0, y), (length, y)) for y in (0, 20)], 200, 200).values()
        widths = [bounds(part).width for part in parts]
        assert max(widths) <= 200 and min(widths) > 0.6 * max(widths)
        numbers = Counter(shape.text for part in parts for shape in part if isinstance(shape, Text))
        assert list(numbers.values()) == [2] * 2 * (len(parts) - 1)
        assert all(any(isinstance(shape, Circle) for shape in part) for part in parts)

import math
import random
from collections import defaultdict
from itertools import combinations, pairwise

import pytest

from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import Circle, Path, Text, bounds, line, moved
from reldesk.drawing.tightening import least_size, tightened
from reldesk.drawing.tiles import tiles
from reldesk.planning import templates


def key(point):
    return round(point[0], 4), round(point[1], 4)


def loose_ends(shapes):
    """The ends of open lines that lie on no other such line."""
    paths = [shape for shape in shapes if isinstance(shape, Path) and not shape.closed]
    strokes = [(number, *pair) for number, path in enumerate(paths) for pair in pairwise(path.points)]
    return {
        key(end)
        for number, path in enumerate(paths)
        for end in (path.points[0], path.points[-1])
        if not any(
            math.dist(a, end) + math.dist(end, b) < math.dist(a, b) + 1e-5 for other, a, b in strokes if other != number
        )
    }


def connectors(part):
    """By number: the circle, and the point of the whole picture that its wire comes from."""
    found = {}
    for circle, text in pairwise(part):
        if isinstance(circle, Circle) and isinstance(text, Text) and not text.owner and text.text.isdigit():
            ends = [(path, point) for path in part if isinstance(path, Path) for point in path.points]
            wire, end = min(ends, key=lambda pair: math.dist(pair[1], circle[:2]))
            assert math.dist(end, circle[:2]) == pytest.approx(circle.radius, abs=0.02)
            found[text.text] = (circle, key(end), key(wire.points[0] if len(wire.points) == 3 else end))
    return found


def check_parts(shapes, width, height):
    loose_before = loose_ends(shapes)
    sources = defaultdict(list)
    for part in tiles(shapes, width, height).values():
        assert bounds(part).width <= width and bounds(part).height <= height
        found = connectors(part)
        assert loose_ends(part) - loose_before == {end for _, end, _ in found.values()} - loose_before
        for (first, *_), (second, *_) in combinations(found.values(), 2):
            assert math.dist(first[:2], second[:2]) >= first.radius + second.radius
        for number, (_, _, source) in found.items():
            sources[number].append(source)
    assert sources
    for first, second in sources.values():
        assert math.dist(first, second) < 0.02


@pytest.mark.parametrize("network", templates.NETWORKS)
def test_every_cut_wire_of_a_district_ends_in_a_pair_of_connectors(network):
    rng = random.Random(network)
    windings = rng.sample(["two", "split", "three"], 3)
    project = templates.district(templates.District(network, voltage_kv=220, windings=windings))
    shapes = moved(Diagram(project).shapes(), 0, 0, rng.choice([0.55, 0.65, 0.8]))
    shapes = tightened(shapes, least_size(shapes, 0), least_size(shapes, 1))
    for _ in range(2):
        check_parts(shapes, rng.uniform(0.4, 0.8) * bounds(shapes).width, rng.uniform(90, 200))


def test_wires_that_run_close_together_fan_out_to_their_connectors():
    check_parts([line((0, 2 * wire), (500, 2 * wire)) for wire in range(12)], 200, 100)


def test_a_name_under_a_picture_is_not_a_part_by_itself():
    [part] = tiles([line((0, 0), (0, 90)), Text(0, 220, "PS1")], 200, 200).values()
    assert bounds(part).height <= 200
    assert [shape.text for shape in part if isinstance(shape, Text)] == ["PS1"]

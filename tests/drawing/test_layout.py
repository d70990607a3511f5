from itertools import combinations

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.drawing.scheme.geometry import body, overlap
from reldesk.drawing.scheme.layout import drawn
from reldesk.drawing.shapes import Circle, Path, bounds, line
from reldesk.drawing.tiles import tiles
from tests.support.drawn_nets import drawn_groups, model_groups
from tests.support.places import CASES, RING
from tests.support.schemes import district, project, random_scheme

SCHEMES = {path.stem: reldesk.load(path) for path in sorted(CASES.glob("*.reldesk"))}
SCHEMES |= {f"random-{seed}": project(random_scheme(seed, 12)) for seed in range(30)} | {
    "district": project(district(3))
}


@pytest.mark.parametrize("name", SCHEMES)
def test_the_automatic_layout_joins_what_the_nodes_join_and_nothing_overlaps(name):
    result = drawn(SCHEMES[name])
    assert drawn_groups(result) == model_groups(SCHEMES[name])
    assert not [(a.id, b.id) for a, b in combinations(result.elements, 2) if overlap(body(a), body(b))]
    top = min(element.at.y for element in result.elements)
    assert any(element.kind == "source" and element.at.y == top for element in result.elements)


def test_a_drawing_is_kept_and_stale_wires_are_redrawn():
    ring = reldesk.load(RING)
    assert drawn(ring) is ring
    rewired = drawn(replace(ring, wires=ring.wires[3:]))
    assert rewired.elements == ring.elements
    assert drawn_groups(rewired) == model_groups(ring)


def test_a_large_picture_is_cut_into_parts_that_fit_and_lose_nothing():
    circles = [Circle(x, y, 4) for x in range(0, 500, 23) for y in range(0, 300, 31)]
    parts = tiles([*circles, line((0, 10), (480, 10))], 200, 150).values()
    assert all(bounds(part).width <= 200 and bounds(part).height <= 150 for part in parts)
    shapes = [shape for part in parts for shape in part]
    assert sorted(shape for shape in shapes if isinstance(shape, Circle) and shape.radius == 4) == circles
    assert sum(bounds([shape]).width for shape in shapes if isinstance(shape, Path)) == 480

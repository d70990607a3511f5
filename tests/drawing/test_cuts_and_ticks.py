import random
from collections import defaultdict
from itertools import combinations

import pytest

import reldesk
from reldesk.drawing.plots import Plot, Series
from reldesk.drawing.scheme.layout import drawn
from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import Path, Text, bounds
from reldesk.drawing.tiles import tiles
from reldesk.i18n import language
from reldesk.planning import templates
from tests.support.places import CASES


def scheme(name):
    if name == "tall-feeder":
        return drawn(reldesk.load(CASES / "tall-feeder.reldesk"))
    return templates.district(templates.District(name))


@pytest.mark.parametrize("name", ["tall-feeder", *templates.NETWORKS])
def test_a_cut_never_parts_a_symbol_from_its_label(name):
    project = scheme(name)
    shapes = Diagram(project).shapes()
    rng = random.Random(name)
    for _ in range(8):
        width = rng.uniform(130, 260)
        height = rng.uniform(90, 220)
        labels = defaultdict(set)
        bodies = defaultdict(set)
        strokes = defaultdict(set)
        for place, part in tiles(shapes, width, height).items():
            assert bounds(part).width <= width and bounds(part).height <= height
            for shape in part:
                if isinstance(shape, Text):
                    labels[shape.owner].add(place)
                elif (
                    isinstance(shape, Path)
                    and len(shape.points) == 2
                    and 0 in (bounds([shape]).width, bounds([shape]).height)
                ):
                    strokes[shape.owner].add(place)
                else:
                    bodies[shape.owner].add(place)
        for element in project.elements:
            assert len(labels[element.id] | bodies[element.id]) == 1, element.id
            assert labels[element.id] <= bodies[element.id] | strokes[element.id], element.id


def random_plot(rng):
    size = (rng.uniform(110, 200), rng.uniform(30, 90))
    scale = 10 ** rng.uniform(-7, 13)
    values = [scale * rng.uniform(rng.choice([-1, 0]), 1) for _ in range(3)]
    kind = rng.choice(["bars", "line", "hours", "log"])
    if kind == "bars":
        bars = Series("", range(3), values, "bars")
        return Plot("", "", "", [bars], "abc", lying=True, size=size, is_money=rng.random() < 0.5)
    if kind == "hours":
        return Plot("", "", "", [Series("", [0, 50, 100], values)], x_ticks=range(101), size=size)
    if kind == "log":
        return Plot("", "", "", [Series("", [0, 1, 2], [1e-12, 1e-3, 1e4])], log_y=True, size=size)
    return Plot("", "", "", [Series("", [scale, 1.001 * scale, 1.002 * scale], values)], size=size)


def test_the_figures_of_an_axis_never_run_together():
    rng = random.Random(5)
    for _ in range(40):
        with language(rng.choice(["ru", "en"])):
            texts = [shape for shape in random_plot(rng).figure().shapes if isinstance(shape, Text)]
        assert len(texts) >= 3
        for first, second in combinations(texts, 2):
            assert not bounds([first]).overlaps(bounds([second])), (first, second)
            if first.y == second.y:
                assert not bounds([first]).grown(2).overlaps(bounds([second])), (first, second)

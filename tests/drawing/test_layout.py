import random
from functools import cache
from itertools import combinations, pairwise

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.drawing.connectors import is_straight
from reldesk.drawing.scheme.geometry import GRID_MM, body, busbar, overlap, terminals
from reldesk.drawing.scheme.labels import label
from reldesk.drawing.scheme.layout import drawn, laid_out
from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import Circle, bounds, line, moved
from reldesk.drawing.tiles import tiles
from reldesk.i18n import language
from reldesk.model.project import Element, Note, Project
from reldesk.planning import templates
from reldesk.planning.modernisation import modernised
from reldesk.planning.substations import SUBSTATIONS
from reldesk.switching.substations import Grid
from tests.support.drawn_nets import drawn_groups, model_groups
from tests.support.networks import plant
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


@cache
def wizard(network, scheme, size=2, **options):
    return laid_out(templates.district(templates.District(network, scheme, size=size, **options)))


def scheme_of(*rows):
    """Each row is a label, a kind and nodes."""
    elements = [Element(name, kind, tuple(nodes)) for name, kind, *nodes in map(str.split, rows)]
    return Project("", elements=tuple(elements))


def tangle(seed):
    """Any elements on any nodes, with no regard for sense."""
    rng = random.Random(seed)
    kinds = [("source", 1), ("bus", 1), ("short_circuiter", 1), ("load", 1), ("load", 2), ("load", 3)]
    kinds += [("transformer", 2), ("transformer", 3)] + [("line", 2), ("breaker", 2), ("disconnector", 2)] * 3
    nodes = [f"n{number}" for number in range(rng.randint(3, 12))]
    elements = []
    for number in range(rng.randint(1, 25)):
        kind, count = rng.choice(kinds)
        is_open = kind in ("breaker", "disconnector") and rng.random() < 0.3
        elements.append(Element(f"e{number}", kind, tuple(rng.sample(nodes, count)), normally_open=is_open))
    return Project("", elements=tuple(elements))


def symbol_clashes(result):
    found = [(a.id, b.id) for a, b in combinations(result.elements, 2) if overlap(body(a), body(b))]
    symbols = [element for element in result.elements if element.kind != "bus"]
    return found + [(one.id, wire) for one in symbols for wire in result.wires if overlap(body(one), wire)]


def label_clashes(result):
    with language("ru"):
        texts = [
            (element.id, [mm / GRID_MM for mm in bounds(moved([text], element.at.x * GRID_MM, element.at.y * GRID_MM))])
            for element in result.elements
            for text in label(element)
        ]
    others = [*texts, *((one.id, body(one)) for one in result.elements), *(("wire", wire) for wire in result.wires)]
    return [(name, other) for name, box in texts for other, area in others if name != other and overlap(box, area)]


def joins_busbar_straight(result, element, bus):
    """One upright wire runs from the element to the busbar."""
    left, level, right, _ = busbar(bus)
    x, y = terminals(element)[element.nodes.index(bus.nodes[0])]
    return left <= x <= right and (x, min(y, level), x, max(y, level)) in result.wires


@pytest.mark.parametrize("seed", range(120))
def test_any_graph_is_drawn_with_its_own_connections_and_no_wire_through_a_symbol(seed):
    result = laid_out(tangle(seed))
    assert drawn_groups(result) == model_groups(result)
    assert not symbol_clashes(result)


@pytest.mark.parametrize(
    ("network", "scheme"),
    [*(("ring", scheme) for scheme in SUBSTATIONS), ("radial", "block-QR"), ("double-radial", "9"), ("tapped", "4N")],
)
def test_a_standard_scheme_has_straight_bays_level_transformers_and_clear_labels(network, scheme):
    result = wizard(network, scheme)
    assert drawn_groups(result) == model_groups(result)
    assert not symbol_clashes(result)
    assert not label_clashes(result)

    transformers = [element.at for element in result.elements if element.kind == "transformer"]
    assert len({(at.y, at.turn) for at in transformers}) == 1
    assert all(first.x < second.x for first, second in pairwise(transformers))
    for gear in Grid(result).switchgears:
        for bay in gear.bays:
            assert len({x for device in bay.devices for x, _ in terminals(device)}) <= 1, bay.circuit.id


def test_the_cross_link_lies_above_the_bridge_and_both_between_the_sides():
    result = wizard("ring", "bridge-QR", size=1)
    links = {link.role: link for gear in Grid(result).switchgears for link in gear.links}
    left, right = (element.at.x for element in result.elements if element.kind == "transformer")
    levels = []
    for role in ("cross-link", "bridge"):
        points = [point for device in links[role].devices for point in terminals(device)]
        assert all(left < x < right for x, _ in points)
        (level,) = {y for _, y in points}
        levels.append(level)
    assert levels[0] < levels[1]


def test_both_three_winding_transformers_join_both_busbars():
    rows = ["G source h", "B bus h", "BM bus M", "BL bus L", "PM load M", "PL load L"]
    for n in "12":
        rows += [f"QH{n} breaker h h{n}", f"T{n} transformer h{n} m{n} l{n}"]
        rows += [f"QM{n} breaker m{n} M", f"QL{n} breaker l{n} L"]
    result = laid_out(scheme_of(*rows))
    named = {element.id: element for element in result.elements}
    for breaker, bus in (("QH", "B"), ("QM", "BM"), ("QL", "BL")):
        assert all(joins_busbar_straight(result, named[breaker + n], named[bus]) for n in "12")


@pytest.mark.parametrize("windings", ["split", "three"])
def test_feeders_hang_from_their_sections_in_order(windings):
    result = wizard("ring", "5AN", size=1, windings=(windings,), feeders=3)
    assert not label_clashes(result)
    assert list(result.loads) == sorted(result.loads, key=lambda load: (load.at.y, load.at.x))


def test_each_substation_keeps_its_name_under_its_loads():
    result = wizard("ring", "5N")
    for substation, note in zip(Grid(result).substations, result.notes, strict=True):
        places = [load.at for load in result.loads if load.id in substation.loads]
        assert min(at.x for at in places) < note.x < max(at.x for at in places)
        assert note.y > max(at.y for at in places)


def test_a_modernised_ring_of_three_substations_takes_half_the_top_of_an_a1_sheet():
    ring = templates.district(templates.District("ring", "bridge-QR"))
    result = laid_out(reldesk.variant(modernised(ring, 5), 1))
    assert not label_clashes(result)
    with language("ru"):
        size = bounds(Diagram(result).shapes())
    assert size.width <= 480
    assert size.height <= 260


def test_a_source_s_wire_goes_round_the_busbar_of_another():
    base = templates.district(templates.District("tapped", "bridge-QR"))
    result = reldesk.variant(reldesk.modernise(base, 3, line=("GS1", "PS2")), 1)
    assert drawn_groups(result) == model_groups(result)
    assert not label_clashes(result)
    for left, level, right, _ in (busbar(element) for element in result.elements if element.kind == "bus"):
        assert not [wire for wire in result.wires if left <= wire[0] <= right and wire[1] < level < wire[3]]


def test_notes_that_the_new_drawing_runs_into_go_under_it():
    ring = wizard("ring", "5N")
    at = next(element.at for element in ring.elements if element.kind == "transformer")
    aside = Note(-200, 0, "Aside")
    notes = (*ring.notes, aside, Note(at.x, at.y + 2, "Two\nlines"), Note(at.x, at.y + 3, "Another"))
    result = laid_out(replace(ring, notes=notes))
    *kept, first, second = result.notes
    assert kept == [*ring.notes, aside]
    assert (first.text, second.text) == ("Two\nlines", "Another")
    assert max(note.y for note in kept) < first.y < second.y - 4
    assert laid_out(result) == result


def test_a_long_chain_is_one_straight_line():
    links = [f"e{n} {('breaker', 'line')[n % 2]} n{n} n{n + 1}" for n in range(1200)]
    result = laid_out(scheme_of("G source n0", *links, "P load n1200"))
    assert len({element.at.x for element in result.elements}) == 1
    assert all(upper.at.y < lower.at.y for upper, lower in pairwise(result.elements))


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
    assert sum(bounds([shape]).width for shape in shapes if is_straight(shape)) == 480


@pytest.mark.parametrize("shops", [5, 7, 20])
def test_the_two_feeders_of_each_shop_of_a_plant_stand_side_by_side(shops):
    result = laid_out(plant(shops))
    at = {element.id: element.at for element in result.elements}
    feeders = [at[f"T{shop}.{side}"].x for shop in range(1, shops + 1) for side in (1, 2)]
    assert feeders == sorted(feeders)
    assert len({at[load.id].y for load in result.loads}) == 1
    assert len({at[f"QK{shop}"].y for shop in range(1, shops + 1)}) == 1
    assert drawn_groups(result) == model_groups(result)

import random
from itertools import combinations

import networkx
import pytest

from reldesk.drawing.scheme.geometry import cells
from reldesk.drawing.scheme.nets import Conductors, read_changes, read_whole


def random_point(rng):
    return rng.randint(-8, 8), rng.randint(-8, 8)


def random_piece(rng):
    x, y = random_point(rng)
    length = rng.randint(1, 6)
    return (x, y, x + length, y) if rng.random() < 0.5 else (x, y, x, y + length)


def edited(parts, make, rng):
    """One or two come, or go, or nothing does."""
    gone = rng.sample(sorted(parts), min(len(parts), rng.choice((0, 0, 0, 1, 2))))
    return parts.difference(gone) | {make(rng) for _ in range(rng.choice((0, 0, 0, 1, 2)))}


def joined_by_brute_force(conductors):
    pieces = conductors.wires | conductors.busbars
    anchors = conductors.terminals | {end for piece in pieces for end in (piece[:2], piece[2:])}
    graph = networkx.empty_graph(anchors)
    for piece in pieces:
        graph.add_edges_from(combinations(anchors.intersection(cells(piece)), 2))
    return {frozenset(points) for points in networkx.connected_components(graph)}


@pytest.mark.parametrize("seed", range(10))
def test_reading_only_the_changes_gives_the_nets_of_the_whole_drawing(seed):
    rng = random.Random(seed)
    former = Conductors(
        frozenset(random_point(rng) for _ in range(20)),
        frozenset(random_piece(rng) for _ in range(30)),
        frozenset(random_piece(rng) for _ in range(4)),
    )
    nets = read_whole(former)
    for _ in range(30):
        conductors = Conductors(
            edited(former.terminals, random_point, rng),
            edited(former.wires, random_piece, rng),
            edited(former.busbars, random_piece, rng),
        )
        nets = read_changes(conductors, former, nets)
        former = conductors
        found = {frozenset(point for point in nets.net_at if nets.net_at[point] == net) for net in nets.net_at.values()}
        assert found == joined_by_brute_force(conductors)
        assert nets == read_whole(conductors)

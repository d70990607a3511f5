"""The repair zones by nodes, against those of the network's graph."""

import random

import pytest
from msgspec.structs import replace

from reldesk.switching.network import Network
from reldesk.switching.repair_zones import repair_zone_numbers
from tests.support.schemes import project, random_scheme


def groups(zone_of):
    return {frozenset(node for node in zone_of if zone_of[node] == zone) for zone in zone_of.values()}


@pytest.mark.parametrize("seed", range(60))
def test_they_are_the_zones_of_the_network(seed):
    draw = random.Random(seed)
    scheme = project(random_scheme(seed, 6 + seed % 15))
    elements = tuple(replace(one, self_isolating=draw.choice([None, None, True, False])) for one in scheme.elements)
    network = Network(replace(scheme, elements=elements))

    expected = {node: network.repair_zone_of[vertex] for node, vertex in network.vertex_of.items()}
    assert groups(repair_zone_numbers(elements)) == groups(expected)

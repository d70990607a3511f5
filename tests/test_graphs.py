"""The shared graph helpers, on a ring with a spur and a lone vertex."""

from reldesk import graphs

EDGES = [("source", "a"), ("a", "b"), ("a", "c"), ("b", "d"), ("c", "d"), ("d", "load")]


def test_components_keep_the_order_of_first_mention():
    assert graphs.components(EDGES, ["lone", "d"]) == [["lone"], ["d", "source", "a", "b", "c", "load"]]


def test_a_search_follows_the_direction_only_if_asked():
    assert graphs.reachable(EDGES, ["b"], directed=True) == {"b", "d", "load"}
    assert graphs.distances(EDGES, ["b"]) == {"b": 0, "a": 1, "d": 1, "source": 2, "c": 2, "load": 2}
    assert graphs.reachable(EDGES, ["lone"]) == {"lone"}
    assert graphs.reachable(EDGES, []) == set()

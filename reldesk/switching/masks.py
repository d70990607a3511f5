"""Many scenarios are settled at once. Each is one bit of a Python integer, so a set of scenarios is a *mask*.

One walk over the graph then settles thousands of them, which no graph library can do.
"""

Masks = dict[int, int]
"""A mask for each vertex, element or state."""

Arcs = dict[int, list[tuple[int, int]]]
"""From each vertex: its neighbours, each with the mask of the scenarios in which the way is open."""

_NO_SINGLE_VERTEX = -1


def every_scenario(count: int) -> int:
    """The mask of all ``count`` scenarios."""
    return (1 << count) - 1


def without(mask: int, other: int) -> int:
    """The scenarios of ``mask`` that are not in ``other``.

    The same as ``mask & ~other``, which is slower because it makes a long negative number.
    """
    return mask ^ (mask & other)


def joined(*columns: Masks) -> Masks:
    """For each key, the scenarios that any of them has."""
    union = dict(columns[0])
    for column in columns[1:]:
        for key, mask in column.items():
            union[key] = union.get(key, 0) | mask
    return union


def in_at_least(count: int, masks: list[int]) -> int:
    """The scenarios that ``count`` or more of the masks have."""
    # ``reached[n]`` has the scenarios met in n masks so far. All are met in none, and -1 has every bit set.
    reached = [-1] + [0] * count
    for seen, mask in enumerate(filter(None, masks), 1):
        for number in range(min(seen, count), 0, -1):
            reached[number] |= reached[number - 1] & mask
    return reached[count]


def spread(masks: Masks, arcs: Arcs) -> None:
    """Carries each vertex's mask along its arcs as far as they are open, in sweeps down and up the tree.

    Where all that is new to a vertex came from one neighbour, it is not carried back there.
    """
    order = sorted(arcs)
    news_from = {vertex: _NO_SINGLE_VERTEX for vertex in order if masks[vertex]}
    while news_from:
        for vertex in order:
            if vertex in news_from:
                sender = news_from.pop(vertex)
                mask = masks[vertex]
                for other, is_open in arcs[vertex]:
                    if other == sender:
                        continue
                    known = masks[other]
                    grown = mask & is_open
                    if known:
                        grown |= known
                    if grown != known:
                        masks[other] = grown
                        news_from[other] = _NO_SINGLE_VERTEX if other in news_from else vertex
        order.reverse()

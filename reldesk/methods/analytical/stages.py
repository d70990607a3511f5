"""From cut sets to a block diagram: stages in series, each of chains in parallel.

A stage stands for all the cut sets that take one element from each of its chains.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import product

Cut = frozenset[int]
"""Elements by their numbers, which rise from the sources to the busbars."""
Chain = tuple[int, ...]
Stage = tuple[Chain, ...]

_Product = frozenset[frozenset[int]]


def stages_of(cuts: Iterable[Cut]) -> list[Stage]:
    """In reading order. An element that interrupts the supply alone is a stage of its own."""
    every = set(cuts)
    stages: list[Stage] = [(tuple(cut),) for cut in every if len(cut) == 1]
    stages += _stages_of_pairs({cut for cut in every if len(cut) == 2})
    for chains in _merged({frozenset(frozenset([member]) for member in cut) for cut in every if len(cut) > 2}):
        stages.append(_in_order(chains))
    return sorted(stages, key=lambda stage: (_middle(stage), stage))


def repeated_cuts(stages: Iterable[Stage]) -> dict[Cut, int]:
    """Those that several stages hold, and how many times too often."""
    counts = Counter(frozenset(cut) for stage in stages for cut in product(*stage))
    return {cut: count - 1 for cut, count in counts.items() if count > 1}


def _in_order(chains: Iterable[Iterable[int]]) -> Stage:
    return tuple(sorted(tuple(sorted(chain)) for chain in chains))


def _middle(stage: Stage) -> float:
    members = [member for chain in stage for member in chain]
    return sum(members) / len(members)


def _stages_of_pairs(pairs: set[Cut]) -> list[Stage]:
    """A greedy cover of the pairs by complete bipartite graphs. The halves of a bridge stand in two stages."""
    partners: dict[int, set[int]] = defaultdict(set)
    for first, second in pairs:
        partners[first].add(second)
        partners[second].add(first)

    # Opposite an element's partners stand all the elements that have those partners too.
    pairs_in: dict[Stage, set[Cut]] = {}
    for lower in partners.values():
        upper = set.intersection(*(partners[member] for member in lower))
        pairs_in[_in_order([upper, lower])] = set(map(frozenset, product(upper, lower)))

    stages = []
    left = set(pairs)
    while left:
        best = min(pairs_in, key=lambda stage: (-len(pairs_in[stage] & left), len(pairs_in[stage]), stage))
        needed = {member for pair in pairs_in[best] & left for member in pair}
        stages.append(_in_order(needed.intersection(chain) for chain in best))
        left -= pairs_in.pop(best)
    return stages


def _merged(products: set[_Product]) -> set[_Product]:
    """Joins stages that differ in one chain only, the largest groups first, until none do."""
    while True:
        sharing: dict[_Product, list[_Product]] = defaultdict(list)
        for chains in products:
            for chain in chains:
                sharing[chains - {chain}].append(chains)
        groups = {rest: members for rest, members in sharing.items() if len(members) > 1}
        if not groups:
            return products

        for rest in sorted(groups, key=lambda rest: (-len(groups[rest]), _in_order(rest))):
            free = [chains for chains in groups[rest] if chains in products]
            if len(free) > 1:
                joined = frozenset(member for chains in free for chain in chains - rest for member in chain)
                products.difference_update(free)
                products.add(rest | {joined})

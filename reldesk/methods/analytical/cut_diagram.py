"""The equivalent block diagram of a set of minimal cuts: a chain of parallel groups."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import islice

from reldesk.i18n import Phrase
from reldesk.methods.structure.blocks import BREAK, Block, Parallel, Series
from reldesk.methods.trees.builder import Node, any_of, failure_of, finished
from reldesk.methods.trees.decision import Decision
from reldesk.model.problems import refusal
from reldesk.model.project import BasicEvent
from reldesk.progress import Progress

_MOST_CUTS = 100_000

Product = frozenset[frozenset[int]]
"""The cuts that take one leaf from each of these sets."""


class Cuts:
    """The minimal cuts, as leaves, for at least ``lost`` of the diagrams failing together."""

    def __init__(self, target: str, diagrams: list[Block], lost: int, progress: Progress) -> None:
        self._target, self._progress = target, progress
        inputs = [failure_of(block, lambda leaf: BasicEvent(str(leaf)), progress) for block in diagrams]
        self._decision = Decision(finished(target, Node(lost, [any_of([one]) for one in inputs]), ()), progress)
        self.least_order = self._decision.cuts.least_size if self._decision.cuts.count else 0

    def diagram(self, order: int) -> Block:
        cuts = list(islice(self._decision.cuts.sets(order), _MOST_CUTS + 1))
        if len(cuts) > _MOST_CUTS:
            message = Phrase("the scheme is too large for the analytical method; use the logic method")
            raise refusal("limit", message, self._target)
        if cuts == [()]:
            return BREAK
        leaves = [int(name) for name in self._decision.events]
        products = _merged({frozenset(frozenset([leaves[event]]) for event in cut) for cut in cuts}, self._progress)
        parts: list[Block] = []
        for factors in sorted((sorted(map(sorted, product)) for product in products), key=lambda f: (len(f), f)):
            parts += factors[0] if len(factors) == 1 else [Parallel(map(_chain, factors))]
        return Series(parts)


def _chain(leaves: list[int]) -> Block:
    return Series(leaves) if len(leaves) > 1 else leaves[0]


def _merged(products: set[Product], progress: Progress) -> Iterable[Product]:
    """Joins products that differ in one set only, the largest groups first, until none do."""
    while True:
        progress(0)
        sharing: dict[Product, list[Product]] = defaultdict(list)
        for product in products:
            for factor in product:
                sharing[product - {factor}].append(product)
        groups = [(rest, members) for rest, members in sharing.items() if len(members) > 1]
        if not groups:
            return products
        for rest, members in sorted(groups, key=lambda group: (-len(group[1]), sorted(map(sorted, group[0])))):
            if len(free := [product for product in members if product in products]) > 1:
                products.difference_update(free)
                products.add(
                    rest | {frozenset(leaf for product in free for factor in product - rest for leaf in factor)}
                )

"""Reduces a block diagram to one element, and writes down each step."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from typing import NamedTuple

from reldesk.formulas import Derivation
from reldesk.i18n import tr
from reldesk.methods.analytical.elements import Figures
from reldesk.methods.analytical.equivalents import Equivalent, chains_in_parallel, excess, in_parallel, in_series
from reldesk.methods.structure.blocks import (
    BREAK,
    DEEPEST,
    WIRE,
    Block,
    Group,
    Parallel,
    Series,
    chain_of,
    groups_in,
    leaves_of,
    places_of,
    replaced,
)
from reldesk.methods.structure.meshes import Mesh
from reldesk.methods.structure.supply import Structure
from reldesk.progress import Progress

MOST_DECOMPOSITIONS = 6
_LARGEST_DECOMPOSED = 40


class Tangled(Exception):
    """The diagram needs more decompositions than a reader can follow."""


class Caption(NamedTuple):
    label: str
    elements: tuple[str, ...]
    members: tuple[str, ...] = ()
    """For an aggregate, the outages in it."""


class BlockDiagram(NamedTuple):
    title: str
    block: Block
    captions: Mapping[int, Caption]


class Reduction:
    """``None`` stands for a diagram that never works."""

    def __init__(self, structure: Structure, figures: Figures, progress: Progress) -> None:
        self._structure, self._figures, self._progress = structure, figures, progress
        self._exponential = structure.network.project.settings.planned_overlap == "exponential"
        self.derivation = Derivation()
        self._labels: dict[str, int] = {}
        self._known: dict[int, Equivalent] = {}
        self._captions: dict[int, Caption] = {}
        self._decompositions = 0
        self.is_approximate = False
        """True once planned work has been overlapped with a block that is not a plain chain."""

    def fork(self) -> "Reduction":
        """A copy in which a way of going on can be tried."""
        fork = copy(self)
        fork.derivation, fork.is_approximate = self.derivation.copy(), False
        fork._labels, fork._known, fork._captions = dict(self._labels), dict(self._known), dict(self._captions)
        return fork

    def _label(self, prefix: str = "") -> str:
        prefix = prefix or tr("E")
        while True:
            self._labels[prefix] = self._labels.get(prefix, 0) + 1
            if (label := f"{prefix}{self._labels[prefix]}") not in self._structure.network.index_of:
                return label

    def leaf(self, leaf: int) -> Equivalent:
        if leaf not in self._known:
            names = self._structure.outage_ids(leaf)
            label = names[0] if len(names) == 1 else self._label(tr("Z"))
            self._known[leaf] = made = self._figures.aggregate(label, self._structure.aggregates[leaf].causes)
            self._captions[leaf] = Caption(label, made.elements, tuple(names) if len(names) > 1 else ())
        return self._known[leaf]

    def show(self, title: str, block: Block, text: str = "") -> None:
        """Adds a picture of the diagram, and then the figures of its blocks."""
        order = [part for group in groups_in(Series([block])) for part in group.parts if isinstance(part, int)]
        fresh = [leaf for leaf in dict.fromkeys(order) if leaf not in self._known]
        for leaf in fresh:
            self.leaf(leaf)
        self.derivation.add(text, picture=BlockDiagram(title, block, self._captions))
        for leaf in fresh:
            self.describe(leaf)

    def describe(self, leaf: int) -> None:
        made, members = self.leaf(leaf), self._captions[leaf].members
        together = tr("{names} go out together, as {label}:", names=", ".join(members), label=made.label)
        if any(made.shown):
            self.derivation.add(together if members else tr("Element {label}:", label=made.label), *made.shown)

    def reduce(self, block: Block) -> Equivalent | None:
        self._decompositions = 0
        return self._reduced(block)

    def _reduced(self, block: Block) -> Equivalent | None:
        while isinstance(block, Group) and block.parts:
            self._progress(0)
            if block.depth > DEEPEST:
                raise Tangled
            alike = self._alike(block)
            block = self._merged(block, alike) if alike else self._untangled(block)
            if isinstance(block, Group) and block.size > 2:
                self.show(tr("The diagram after these steps"), block)
        return self.leaf(block) if isinstance(block, int) else None if block is BREAK else Equivalent("0", ())

    def _new_leaf(self, made: Equivalent) -> int:
        leaf = -1 - len(self._known)
        self._known[leaf], self._captions[leaf] = made, Caption(made.label, made.elements)
        return leaf

    def _alike(self, block: Group) -> list[tuple[bool, list[int]]]:
        """Leaves that always stand together, in series (True) or in parallel. Whole parallel groups go first."""
        together: dict[tuple[Group, ...], list[int]] = defaultdict(list)
        for leaf, places in places_of(block).items():
            if {type(place) for place in places} in ({Series}, {Parallel}):
                together[tuple(places)].append(leaf)
        found = [(places[0], leaves) for places, leaves in together.items() if len(leaves) > 1]
        ready = [(place, leaves) for place, leaves in found if isinstance(place, Series) or place.depth == 1]
        return [(isinstance(place, Series), leaves) for place, leaves in ready or found]

    def _merged(self, block: Group, alike: list[tuple[bool, list[int]]]) -> Block:
        by: dict[int, Block] = {}
        for is_series, leaves in alike:
            made = (self.series if is_series else self.parallel)([self.leaf(leaf) for leaf in leaves])
            by |= dict.fromkeys(leaves, WIRE if is_series else BREAK) | {leaves[0]: self._new_leaf(made)}
        return replaced(block, by)

    def series(self, parts: Sequence[Equivalent]) -> Equivalent:
        parts = [part for part in parts if any(part.shown)]
        if len(parts) < 2:
            return parts[0] if parts else Equivalent("0", ())
        made = in_series(self._label(), parts)
        self.derivation.add(tr("{names} in series give {label}:", names=_names(parts), label=made.label), *made.shown)
        return made

    def parallel(self, parts: Sequence[Equivalent]) -> Equivalent:
        if len(parts) > 2 and all(part.is_chain for part in parts):
            made = chains_in_parallel(self._label(), parts, self._exponential)
        elif len(parts) > 2:
            made = parts[0]
            for part in parts[1:]:
                made = self.parallel([made, part])
            return made
        else:
            made = self._pair(*parts)
        text = tr("{names} in parallel give {label}:", names=_names(parts), label=made.label)
        never = tr("{names} in parallel give {label}, which is never out.", names=_names(parts), label=made.label)
        self.derivation.add(text if any(made.shown) else never, *made.shown)
        return made

    def _pair(self, first: Equivalent, second: Equivalent) -> Equivalent:
        made = in_parallel(self._label(), first, second, self._exponential)
        self.is_approximate |= bool(made.lap) and not (first.is_chain and second.is_chain)
        return made

    def added_by(self, special: Equivalent, without: Equivalent | None, working: Equivalent) -> Equivalent:
        """What a special element's outages add to the diagram in which it works."""
        if without is None:
            return special
        beyond = without
        if any(working.shown):
            beyond = excess(self._label(), without, working)
            if any(beyond.shown):
                text = tr(
                    "The excess of {worse} over {better} is {label}:",
                    worse=without.label,
                    better=working.label,
                    label=beyond.label,
                )
                self.derivation.add(text, *beyond.shown)
        made = self._pair(special, beyond)
        if any(made.shown):
            text = tr(
                "{other} counts for the time that {special} is out, and {special} can fail during it; "
                "this gives {label}:",
                other=beyond.label,
                special=special.label,
                label=made.label,
            )
            self.derivation.add(text, *made.shown)
        return made

    def _untangled(self, block: Group) -> Block:
        """Decomposes the smallest part that shares no leaf with the rest."""
        clusters = _clusters(block.parts)
        if isinstance(block, Mesh) or len(clusters) == 1:
            return self._decomposed(block)
        chosen = next(cluster for cluster in clusters if any(isinstance(part, Group) for part in cluster))
        inner = chosen[0] if len(chosen) == 1 else type(block)(chosen)
        assert isinstance(inner, Group)
        simpler = self._untangled(inner)
        return block.rebuilt([simpler if part in chosen else part for part in block.parts])

    def _decomposed(self, block: Group) -> Block:
        self._decompositions += 1
        if self._decompositions > MOST_DECOMPOSITIONS or len(block.leaves) > _LARGEST_DECOMPOSED:
            raise Tangled
        places = places_of(block)
        two_way = {
            x
            for g in groups_in(block)
            if isinstance(g, Mesh)
            for k in g.links
            if not k.one_way
            for x in chain_of(k.block)
        }
        # Leaves that stand in the very same chains untangle the diagram equally, so one of them is tried.
        tried: dict[object, int] = {}
        for one, groups in places.items():
            tried.setdefault(tuple(groups) if all(isinstance(group, Series) for group in groups) else one, one)
        branches = {leaf: [replaced(block, {leaf: state}) for state in (WIRE, BREAK)] for leaf in tried.values()}
        leaf = min(branches, key=lambda one: (sum(map(_tangle, branches[one])), one not in two_way))
        special, (works, is_out) = self.leaf(leaf), branches[leaf]
        name = special.label
        text = tr(
            "This part is neither series nor parallel. It is decomposed on the special element {label}.", label=name
        )
        self.show(tr("The part decomposed on {label}", label=name), block, text)
        self.show(tr("{label} works", label=name), works, tr("First hypothesis: {label} works.", label=name))
        working = self._reduced(works)
        assert working
        self.show(tr("{label} is out", label=name), is_out, tr("Second hypothesis: {label} is out.", label=name))
        without = self._reduced(is_out)
        self.derivation.add(tr("By total probability, the two hypotheses about {label} are now joined.", label=name))
        return self._new_leaf(self.series([working, self.added_by(special, without, working)]))

    def sum_of_cuts(self, block: Block) -> Equivalent:
        """A chain of cut sets. Their blocks repeat, but outages are so rare that the sets may simply be added."""
        chains: dict[frozenset[int], Equivalent] = {}

        def chain(part: Block) -> Equivalent:
            if leaves_of(part) not in chains:
                chains[leaves_of(part)] = self.series(
                    [self.leaf(leaf) for leaf in chain_of(part) if isinstance(leaf, int)]
                )
            return chains[leaves_of(part)]

        sets = []
        for part in chain_of(block):
            self._progress(0)
            sets.append(
                self.parallel([chain(one) for one in part.parts]) if isinstance(part, Parallel) else chain(part)
            )
        return self.series(sets)


def _names(parts: Iterable[Equivalent]) -> str:
    return ", ".join(part.label for part in parts)


def _clusters(parts: Sequence[Block]) -> list[list[Block]]:
    """The parts, grouped so that no leaf is in two groups."""
    clusters: list[tuple[frozenset[int], list[Block]]] = []
    for part in parts:
        own = leaves_of(part)
        met = [cluster for cluster in clusters if cluster[0] & own]
        clusters = [cluster for cluster in clusters if not cluster[0] & own]
        clusters.append((own.union(*(leaves for leaves, _ in met)), [*(p for _, some in met for p in some), part]))
    return [some for _, some in clusters]


def _tangle(block: Block) -> int:
    """How far a diagram is from being series and parallel."""
    repeated = Counter(tuple(places) for places in places_of(block).values() if len(places) > 1)
    return len(repeated) + sum(len(group.links) for group in groups_in(block) if isinstance(group, Mesh))

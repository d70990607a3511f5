"""Decision diagrams of a fault tree. This is the only module that knows the library behind them."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, TypeVar

from reldesk.i18n import Phrase
from reldesk.model.fault_trees import walk
from reldesk.model.problems import refusal
from reldesk.model.project import FaultTree, Gate
from reldesk.progress import Progress

T = TypeVar("T")
Node = tuple[int, int, int]
"""An event, the node that follows if it does not occur, and the node that follows if it does."""

_FALSE = 0
_TRUE = 1
_CAPACITIES = (2**14, 2**18, 2**21, 2**23)
"""The room for nodes. The library cannot grow it, so a diagram that does not fit is built anew in the next."""
_TICK = 2048
"""How many nodes are visited between reports of progress."""


def _library() -> Any:
    """It is loaded late, so that all else works on a system that is too old for it."""
    try:
        import oxidd
    except ImportError as error:
        message = Phrase("fault trees cannot be solved: a library does not load on this system ({cause})", cause=error)
        raise refusal("library", message) from error
    return oxidd


class Nodes:
    """A diagram as a list in which children come first. Places 0 and 1 are the ends, false and true."""

    def __init__(self, root: Any, false: Any, true: Any, progress: Progress) -> None:
        self.nodes: list[Node] = [(-1, _FALSE, _FALSE), (-1, _TRUE, _TRUE)]
        self._progress = progress
        place = {false: _FALSE, true: _TRUE}
        stack = [root]
        while stack:
            if stack[-1] in place:
                stack.pop()
                continue
            high, low = stack[-1].cofactors()
            known_low = place.get(low)
            known_high = place.get(high)
            if known_low is None or known_high is None:
                stack += (low, high)
                continue
            place[stack[-1]] = len(self.nodes)
            event = stack.pop().node_var()
            self.nodes.append((event, known_low, known_high))
            if len(self.nodes) % _TICK == 0:
                progress(1)
        self.root = place[root]

    def inner(self) -> Iterator[Node]:
        """All nodes but the two ends, children first."""
        for start in range(2, len(self.nodes), 8 * _TICK):
            self._progress(1)
            yield from self.nodes[start : start + 8 * _TICK]


class Family(Nodes):
    """Sets of events, counted and summed without being listed."""

    def weight(self, weights: Sequence[float]) -> float:
        """The sum, over the sets, of the product of their members' weights."""
        sums = [0.0, 1.0]
        for event, low, high in self.inner():
            sums.append(sums[low] + weights[event] * sums[high])
        return sums[self.root]

    @cached_property
    def count(self) -> int:
        counts = [0, 1]
        for _, low, high in self.inner():
            counts.append(counts[low] + counts[high])
        return counts[self.root]

    @cached_property
    def _fewest(self) -> list[int]:
        """For each node, the size of the smallest set under it."""
        fewest = [len(self.nodes), 0]
        for _, low, high in self.inner():
            fewest.append(min(fewest[low], 1 + fewest[high]))
        return fewest

    @property
    def least_size(self) -> int:
        return self._fewest[self.root]

    def sets(self, most_size: int) -> Iterator[tuple[int, ...]]:
        fewest = self._fewest
        stack: list[tuple[int, tuple[int, ...]]] = [(self.root, ())]
        steps = 0
        while stack:
            place, chosen = stack.pop()
            steps += 1
            if steps % _TICK == 0:
                self._progress(1)

            if place == _FALSE or len(chosen) + fewest[place] > most_size:
                continue
            if place == _TRUE:
                yield chosen
            else:
                event, low, high = self.nodes[place]
                stack.append((low, chosen))
                stack.append((high, (*chosen, event)))


class Decision:
    """The binary decision diagram of a fault tree. Events are known by their place in ``events``."""

    def __init__(self, tree: FaultTree, progress: Progress) -> None:
        self._tree = tree
        self._progress = progress
        self._gates, self.events = walk(tree)
        self._diagram = self._in_enough_memory(self._built)

    def _in_enough_memory(self, build: Callable[[int], T]) -> T:
        oxidd = _library()
        for capacity in _CAPACITIES:
            try:
                if capacity > 8 * len(self.events):
                    return build(capacity)
            except oxidd.util.DDMemoryError:
                continue
        message = Phrase("the fault tree is too large to be solved exactly; the sums over cut sets still apply")
        raise refusal("limit", message, self._tree.id)

    def _built(self, capacity: int) -> Nodes:
        manager = _library().bdd.BDDManager(capacity, capacity // 2, 1)
        manager.add_vars(len(self.events))
        values = {name: manager.var(place) for place, name in enumerate(self.events)}
        last_use = {name: gate.id for gate in self._gates for name in gate.inputs}
        for done, gate in enumerate(self._gates):
            # From the lowest variables up, so that each input is put on top of the rest and not under it.
            inputs = sorted((values[name] for name in gate.inputs), key=lambda diagram: -(diagram.node_level() or 0))
            values[gate.id] = _combined(gate, inputs, manager, partial(self._progress, done / len(self._gates)))
            for name in gate.inputs:
                if last_use[name] == gate.id:
                    values.pop(name, None)
        return Nodes(values[self._tree.top], manager.false(), manager.true(), self._progress)

    def _chances(self, probabilities: Sequence[float]) -> list[float]:
        """For each node, by Shannon's expansion: Q = q·Q(it occurs) + (1 − q)·Q(it does not)."""
        chances = [0.0, 1.0]
        for event, low, high in self._diagram.inner():
            chances.append(probabilities[event] * chances[high] + (1 - probabilities[event]) * chances[low])
        return chances

    def probability(self, probabilities: Sequence[float]) -> float:
        return self._chances(probabilities)[self._diagram.root]

    def sensitivities(self, probabilities: Sequence[float]) -> list[float]:
        """The derivative of the top event's probability by each event's."""
        chances = self._chances(probabilities)
        nodes = self._diagram.nodes
        reached = [0.0] * len(nodes)
        slopes = [0.0] * len(self.events)

        # From the root down: the probability of coming to a node, times the difference that its event makes there.
        reached[self._diagram.root] = 1.0
        for place in range(len(nodes) - 1, 1, -1):
            event, low, high = nodes[place]
            slopes[event] += reached[place] * (chances[high] - chances[low])
            reached[high] += reached[place] * probabilities[event]
            reached[low] += reached[place] * (1 - probabilities[event])
        return slopes

    @cached_property
    def cuts(self) -> Family:
        return self._in_enough_memory(lambda capacity: self._minimal(capacity, of_success=False))

    @cached_property
    def paths(self) -> Family:
        return self._in_enough_memory(lambda capacity: self._minimal(capacity, of_success=True))

    def _minimal(self, capacity: int, of_success: bool) -> Family:
        """In a monotone function, an event's minimal sets are those with it that are not already sets without it."""
        manager = _library().zbdd.ZBDDManager(capacity, capacity // 2, 1)
        manager.add_vars(len(self.events))
        singles = [manager.singleton(event) for event in range(len(self.events))]

        # Path sets are the cut sets of the dual tree, in which the two ends and the two branches change places.
        families = [manager.base(), manager.empty()] if of_success else [manager.empty(), manager.base()]
        for event, low, high in self._diagram.inner():
            without = families[high if of_success else low]
            with_it = families[low if of_success else high]
            families.append(singles[event].make_node(with_it - without, without))
        return Family(families[self._diagram.root], manager.empty(), manager.base(), self._progress)


def _combined(gate: Gate, inputs: list[Any], manager: Any, tick: Callable[[], None]) -> Any:
    if gate.kind == "atleast":
        # reached[k]: at least k of the inputs so far have occurred.
        reached = [manager.true()] + [manager.false()] * gate.least
        for diagram in inputs:
            tick()
            reached[1:] = [diagram.ite(fewer, enough) for fewer, enough in pairwise(reached)]
        return reached[-1]

    value = manager.true() if gate.kind == "and" else manager.false()
    for diagram in inputs:
        tick()
        value = value & diagram if gate.kind == "and" else value | diagram
    return value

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

_CAPACITIES = (2**14, 2**18, 2**21, 2**23)
_TICK = 2048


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
        self.nodes: list[Node] = [(-1, 0, 0), (-1, 1, 1)]
        self._progress = progress
        place = {false: 0, true: 1}
        stack = [root]
        while stack:
            if stack[-1] in place:
                stack.pop()
                continue
            high, low = stack[-1].cofactors()
            known_low, known_high = place.get(low), place.get(high)
            if known_low is None or known_high is None:
                stack += (low, high)
                continue
            place[stack[-1]] = len(self.nodes)
            self.nodes.append((stack.pop().node_var(), known_low, known_high))
            if not len(self.nodes) % _TICK:
                progress(1)
        self.root = place[root]

    def inner(self) -> Iterator[Node]:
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
            if not steps % _TICK:
                self._progress(1)
            if place and len(chosen) + fewest[place] <= most_size:
                if place == 1:
                    yield chosen
                else:
                    event, low, high = self.nodes[place]
                    stack += ((low, chosen), (high, (*chosen, event)))


class Decision:
    """Events are known by their place in ``events``."""

    def __init__(self, tree: FaultTree, progress: Progress) -> None:
        self._tree, self._progress = tree, progress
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
            inputs = sorted((values[name] for name in gate.inputs), key=lambda one: -(one.node_level() or 0))
            values[gate.id] = _combined(gate, inputs, manager, partial(self._progress, done / len(self._gates)))
            for name in gate.inputs:
                if last_use[name] == gate.id:
                    values.pop(name, None)
        return Nodes(values[self._tree.top], manager.false(), manager.true(), self._progress)

    def _chances(self, probabilities: Sequence[float]) -> list[float]:
        chances = [0.0, 1.0]
        for event, low, high in self._diagram.inner():
            chances.append(probabilities[event] * chances[high] + (1 - probabilities[event]) * chances[low])
        return chances

    def probability(self, probabilities: Sequence[float]) -> float:
        return self._chances(probabilities)[self._diagram.root]

    def sensitivities(self, probabilities: Sequence[float]) -> list[float]:
        """The derivative of the top event's probability by each event's."""
        chances, nodes = self._chances(probabilities), self._diagram.nodes
        reached, slopes = [0.0] * len(nodes), [0.0] * len(self.events)
        reached[self._diagram.root] = 1.0
        for place in range(len(nodes) - 1, 1, -1):
            event, low, high = nodes[place]
            slopes[event] += reached[place] * (chances[high] - chances[low])
            reached[high] += reached[place] * probabilities[event]
            reached[low] += reached[place] * (1 - probabilities[event])
        return slopes

    @cached_property
    def cuts(self) -> Family:
        return self._in_enough_memory(lambda capacity: self._minimal(capacity, False))

    @cached_property
    def paths(self) -> Family:
        return self._in_enough_memory(lambda capacity: self._minimal(capacity, True))

    def _minimal(self, capacity: int, of_success: bool) -> Family:
        """In a monotone function, an event's minimal sets are those with it that are not already sets without it."""
        manager = _library().zbdd.ZBDDManager(capacity, capacity // 2, 1)
        manager.add_vars(len(self.events))
        singles = [manager.singleton(event) for event in range(len(self.events))]
        families = [manager.base(), manager.empty()] if of_success else [manager.empty(), manager.base()]
        for event, low, high in self._diagram.inner():
            without, with_it = (families[high], families[low]) if of_success else (families[low], families[high])
            families.append(singles[event].make_node(with_it - without, without))
        return Family(families[self._diagram.root], manager.empty(), manager.base(), self._progress)


def _combined(gate: Gate, inputs: list[Any], manager: Any, tick: Callable[[], None]) -> Any:
    if gate.kind == "atleast":
        reached = [manager.true()] + [manager.false()] * gate.least
        for one in inputs:
            tick()
            reached[1:] = [one.ite(fewer, enough) for fewer, enough in pairwise(reached)]
        return reached[-1]
    value = manager.true() if gate.kind == "and" else manager.false()
    for one in inputs:
        tick()
        value = value & one if gate.kind == "and" else value | one
    return value

"""The decision diagrams of a fault tree, module by module."""

import math
import operator
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from typing import Any, NamedTuple

from reldesk.i18n import Phrase
from reldesk.methods.trees.diagrams import Diagram, Family, Function, Layer
from reldesk.methods.trees.gates import FALSE, TRUE, Module, modules
from reldesk.methods.trees.library import (
    Managers,
    TooLarge,
    TooLittleMemory,
    capacities_for,
    oxidd,
    require_bytes,
    with_stack_for,
)
from reldesk.methods.trees.race import built
from reldesk.methods.trees.reading import copied
from reldesk.methods.trees.simplify import simplified
from reldesk.model.fault_trees import walk
from reldesk.model.problems import refusal
from reldesk.model.project import FaultTree
from reldesk.progress import Progress, part

_TICK = 4096
"""How many nodes are visited between reports of progress."""
_END_OF_BUILDING = 0.8
"""On the progress bar. The rest is for the minimal sets."""
_BYTES_A_HANDLE = 160
"""Of the Python object that holds one node of the library, with the lists that lead to it."""


class _Solved(NamedTuple):
    """The binary decision diagram of one module, whose pivots are the numbers of the module's variables."""

    top: int
    order: list[int]
    diagram: Diagram
    kind: str = ""
    """AND or OR, if the module is that one gate."""


class Decision:
    """The binary decision diagram of a fault tree. Events are known by their place in ``events``.

    Each independent module has a diagram of its own, and is one variable in the diagram above it.
    """

    def __init__(self, tree: FaultTree, progress: Progress) -> None:
        self._tree = tree
        self._progress = progress
        gates, self.events = walk(tree)
        logic = simplified(gates, self.events, partial(progress, 0))
        self._top = logic.top
        building = part(progress, 0, _END_OF_BUILDING)
        with self._refusing():
            self._modules = self._solved(modules(logic), building)

        self._function = Function(len(self.events), building)
        roots: dict[int, int] = {}
        for module in self._modules:
            roots[module.top] = self._function.add_diagram(module.diagram, roots)
        self._function.root = roots.get(self._top, self._top)

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except TooLarge:
            message = Phrase(
                "the fault tree is too large to be solved exactly; "
                "reduce the events that several of its branches share, or the meshed part of the scheme"
            )
            raise refusal("limit", message, self._tree.id) from None
        except TooLittleMemory as lack:
            message = Phrase(
                "the fault tree needs at least {needed} MB of memory, and {free} MB is free; "
                "reduce the events that several of its branches share, or the meshed part of the scheme, "
                "or allow the program more memory",
                needed=math.ceil(lack.needed_bytes / 2**20),
                free=lack.free_bytes // 2**20,
            )
            raise refusal("limit", message, self._tree.id) from None

    def _solved(self, all_modules: list[Module], building: Progress) -> list[_Solved]:
        """From the top down, so that a module on which the top event does not depend is left out."""
        managers = Managers(oxidd().bdd.BDDManager)
        gate_count = sum(len(module.gates) for module in all_modules)
        gates_done = 0
        needed = {self._top}
        solved = []
        for module in reversed(all_modules):
            progress = part(building, gates_done / gate_count, (gates_done + len(module.gates)) / gate_count)
            gates_done += len(module.gates)
            if module.top in needed:
                solved.append(_solve(module, managers, progress))
                needed.update(layer.pivot for layer in solved[-1].diagram.layers)
        return solved[::-1]

    def probability(self, probabilities: Sequence[float]) -> float:
        return self._function.probability(probabilities)

    def sensitivities(self, probabilities: Sequence[float]) -> list[float]:
        """The derivative of the top event's probability by each event's."""
        return self._function.sensitivities(probabilities)

    @cached_property
    def cuts(self) -> Family:
        return self._family(of_success=False)

    @cached_property
    def paths(self) -> Family:
        return self._family(of_success=True)

    def _family(self, of_success: bool) -> Family:
        """Modules share no events, so a module's minimal sets put in its place leave a minimal set minimal."""
        managers = Managers(oxidd().zbdd.ZBDDManager)
        family = Family(len(self.events), self._progress)
        roots = {FALSE: TRUE, TRUE: FALSE} if of_success else {}
        finding = part(self._progress, _END_OF_BUILDING, 1)
        node_count = sum(module.diagram.size for module in self._modules)
        nodes_done = 0
        with self._refusing():
            for module in self._modules:
                progress = part(finding, nodes_done / node_count, (nodes_done + module.diagram.size) / node_count)
                nodes_done += module.diagram.size
                if module.kind:
                    sets = _chain(module.order, (module.kind == "or") != of_success, progress)
                else:
                    job = partial(_minimal, module, of_success, managers)
                    sets = with_stack_for(len(module.order), job, progress)
                roots[module.top] = family.add_diagram(sets, roots)
        family.root = roots.get(self._top, self._top)
        return family


def _solve(module: Module, managers: Managers, progress: Progress) -> _Solved:
    kind = module.gates[module.top].kind
    if len(module.gates) == 1 and kind != "atleast":
        return _Solved(module.top, module.variables, _chain(module.variables, kind == "or", progress), kind)

    def job(watched: Progress) -> _Solved:
        winner = built(module, managers, watched)
        root = winner.root
        order = winner.order
        diagram = Diagram(0, progress)
        ends = (root.manager.false(), root.manager.true())
        diagram.root = copied(root, ends, order, diagram, partial(watched, 1))
        return _Solved(module.top, order, diagram)

    return with_stack_for(len(module.variables), job, progress)


def _chain(variables: list[int], any_is_enough: bool, progress: Progress) -> Diagram:
    """The diagram of one AND or OR gate. It is also that of its minimal sets."""
    diagram = Diagram(0, progress)
    diagram.root = FALSE if any_is_enough else TRUE
    for variable in reversed(variables):
        if any_is_enough:
            diagram.root = diagram.add_node(variable, diagram.root, TRUE)
        else:
            diagram.root = diagram.add_node(variable, FALSE, diagram.root)
    return diagram


def _minimal(module: _Solved, of_success: bool, managers: Managers, progress: Progress) -> Diagram:
    """The minimal sets of one module."""
    node_count = module.diagram.size
    for capacity in capacities_for(len(module.order), 2 * node_count):
        if node_count > _TICK:
            require_bytes(node_count * _BYTES_A_HANDLE, capacity)
        manager = managers.get(capacity, len(module.order))
        with suppress(oxidd().util.DDMemoryError):
            root = _minimal_in(manager, module, of_success, progress)
            sets = Diagram(0, progress)
            sets.root = copied(root, (manager.empty(), manager.base()), module.order, sets, partial(progress, 1))
            return sets
        managers.discard()
        del manager
    raise TooLarge


def _minimal_in(manager: Any, module: _Solved, of_success: bool, progress: Progress) -> Any:
    """In a monotone function, an event's minimal sets are those with it that are not already sets without it."""
    singles = {variable: manager.singleton(level) for level, variable in enumerate(module.order)}
    # Path sets are the cut sets of the dual tree, in which the two ends and the two branches change places.
    families = [manager.base(), manager.empty()] if of_success else [manager.empty(), manager.base()]
    reported = 0
    # The sets of all nodes together can be ten times those of the root. The library reuses the room of any let go.
    for layer, spent in zip(module.diagram.layers, module.diagram.spent_places(), strict=True):
        for lows, highs in _batches(layer):
            if len(families) > reported:
                progress(len(families) / module.diagram.size)
                reported = len(families) + _TICK
            without = [families[place] for place in (highs if of_success else lows)]
            with_it = [families[place] for place in (lows if of_success else highs)]
            families += map(singles[layer.pivot].make_node, map(operator.sub, with_it, without), without)
        for place in spent:
            families[place] = None
    return families[module.diagram.root]


def _batches(layer: Layer) -> Iterator[tuple[list[int], list[int]]]:
    """The low and the high branches, a few at a time."""
    if isinstance(layer.places, slice):
        for start in range(0, len(layer.low), _TICK):
            yield layer.low[start : start + _TICK].tolist(), layer.high[start : start + _TICK].tolist()
    else:
        yield [layer.low], [layer.high]

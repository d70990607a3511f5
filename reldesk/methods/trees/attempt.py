"""The binary decision diagram of a module in one order of its variables, built a little at a time."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from reldesk.methods.trees.gates import Module
from reldesk.methods.trees.library import CAPACITIES, Managers, oxidd

_WEIGHT_OF_STEPS_LEFT = 0.5
"""At 0 all orders get equal work. Above it, the one that is nearest to the end gets more."""
_STEPS_A_COUNT = 64
"""Counting a manager's nodes takes as long as it has variables, so a step is added to a turn for each so many."""


class Attempt:
    """A diagram in the making. A step adds one input to one gate; ``root`` is set after the last."""

    def __init__(self, module: Module, order: list[int]) -> None:
        self.order = order
        self.root: Any = None
        self.node_count = 0
        self.steps_done = 0
        self._module = module
        self._step_count = module.size
        self._capacity = 0
        self._manager: Any = None
        self._steps: Iterator[None] = iter(())

    def start(self, managers: Managers, capacity: int) -> None:
        self.steps_done = 0
        self.node_count = 0
        self._capacity = capacity
        self._manager = managers.get(capacity, len(self.order))
        self._steps = self._build(self._manager)

    def stop(self) -> None:
        """Gives back the memory, but for what a finished diagram holds."""
        self._manager = None
        self._steps = iter(())

    @property
    def share(self) -> float:
        """How near it is to either end: the last step, or a full room. It may be asked from another thread.

        The steps alone would mislead, since the last few often take nearly all the time.
        """
        manager = self._manager
        if manager is None:
            return 1.0 if self.node_count else 0.0
        filled = min(1.0, manager.approx_num_inner_nodes() / self._capacity)
        return float(0.7 * filled + 0.3 * self.steps_done / self._step_count)

    @property
    def outlook(self) -> float:
        """The lower, the better: the nodes made so far, weighed by what is left to do."""
        return float(self.node_count * (1 + self._step_count - self.steps_done) ** _WEIGHT_OF_STEPS_LEFT)

    def advance(self) -> bool:
        """Takes a turn. False if the diagram has outgrown its room; the attempt is then stopped."""
        if self._turn_fits():
            return True
        self.root = None
        self.node_count = self._capacity
        self.stop()
        return False

    def _turn_fits(self) -> bool:
        try:
            for _ in range(1 + len(self.order) // _STEPS_A_COUNT):
                next(self._steps, None)
        except oxidd().util.DDMemoryError:
            return False
        self.node_count = self._manager.num_inner_nodes()
        if self._capacity == CAPACITIES[-1]:
            return True
        # Near the brim the library collects garbage in the background. Stopping short of it keeps runs repeatable.
        return self.node_count < 0.9 * self._capacity and not self._manager.gc_count()

    def _build(self, manager: Any) -> Iterator[None]:
        gates = self._module.gates
        values = {variable: manager.var(level) for level, variable in enumerate(self.order)}
        last_use = {child: number for number, gate in gates.items() for child in gate.inputs}
        for number, gate in gates.items():
            # From the lowest variables up, so that each input is put on top of the rest and not under it.
            inputs = sorted((values[child] for child in gate.inputs), key=lambda diagram: -(diagram.node_level() or 0))
            kind = gate.kind
            value = manager.true() if kind == "and" else manager.false()
            # reached[k]: at least k of the inputs so far have occurred.
            reached = [manager.true()] + [value] * gate.least if kind == "atleast" else []
            for diagram in inputs:
                yield
                if kind == "or":
                    value |= diagram
                elif kind == "and":
                    value &= diagram
                else:
                    reached[1:] = [diagram.ite(fewer, enough) for fewer, enough in pairwise(reached)]
                    value = reached[-1]
                self.steps_done += 1

            values[number] = value
            for child in gate.inputs:
                if last_use[child] == number:
                    values.pop(child, None)
        self.root = values[self._module.top]

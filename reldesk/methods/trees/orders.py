"""Orders of the variables of a decision diagram.

The order can change a diagram's size a thousandfold, and no rule is best for all trees. So several are offered,
the most promising first.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property

from reldesk.methods.trees.crossings import Crossings
from reldesk.methods.trees.forces import Forces
from reldesk.methods.trees.gates import Module

MOST_ORDERS = 8

_MOST_SIZED = 10_000
"""The sizes of the gates take as many bits as the variables times the gates."""
_MOST_RANKED_INPUTS = 30_000
"""Counting the crossings takes 200 bytes for each input, several times over."""
_MOST_WEIGHING_STEPS = 2_000_000
"""The order by weights takes as many steps as the variables times the inputs of all gates."""


class Orders:
    """The different orders of one module's variables, from the root down. Each is worked out when it is reached."""

    def __init__(self, module: Module, tick: Callable[[], None]) -> None:
        self._module = module
        self._gates = module.gates
        self._tick = tick

    def __iter__(self) -> Iterator[list[int]]:
        given = []
        for order in self._all():
            if order not in given:
                given.append(order)
                yield order

    def _all(self) -> Iterator[list[int]]:
        """First the best by its crossings of those that are quick to find, and then the best of the rest.

        The crossings can mislead, so the others follow by how often they are good, whatever their crossings.
        """
        variables = self._module.variables
        forces = Forces(self._module, self._tick)
        spectral = forces.by_force(forces.spectral(slack=1))
        backwards = spectral[::-1]
        by_branches = self._depth_first(forces.places(spectral).__getitem__)
        by_branches_backwards = self._depth_first(forces.places(backwards).__getitem__)
        large_first = [self._depth_first(lambda number: -self._sizes[number])] if len(variables) <= _MOST_SIZED else []
        quick = [spectral, by_branches, variables, *large_first, backwards, by_branches_backwards]
        favourite = self._most_promising(quick)
        yield favourite

        taut = forces.by_force(forces.spectral(slack=0))
        yield self._most_promising([order for order in (*quick, taut) if order != favourite] or quick)

        yield from (spectral, by_branches, taut, variables)
        if self._module.size * len(variables) <= _MOST_WEIGHING_STEPS:
            yield forces.by_force(self._by_weights())
        yield from (*large_first, backwards)

    def _most_promising(self, orders: list[list[int]]) -> list[int]:
        if self._module.size > _MOST_RANKED_INPUTS:
            return orders[0]
        return min(orders, key=self._crossings.log_size)

    @cached_property
    def _crossings(self) -> Crossings:
        return Crossings(self._module)

    @cached_property
    def _sizes(self) -> dict[int, int]:
        """How many variables are under each gate."""
        under = {variable: 1 << place for place, variable in enumerate(self._module.variables)}
        for number, gate in self._gates.items():
            under[number] = 0
            for child in gate.inputs:
                under[number] |= under[child]
        return {number: mask.bit_count() for number, mask in under.items()}

    def _depth_first(self, rank: Callable[[int], float]) -> list[int]:
        """As the variables are met in a walk that takes the inputs of each gate by their rank."""
        seen = set()
        order = []
        stack = [self._module.top]
        while stack:
            number = stack.pop()
            if number in seen:
                continue
            seen.add(number)
            if number in self._gates:
                stack += sorted(self._gates[number].inputs, key=rank)[::-1]
            else:
                order.append(number)
        return order

    def _by_weights(self) -> list[int]:
        """Minato's dynamic weights (1990): each gate shares its weight among its inputs, from the top down.

        The heaviest variable comes next and is struck out, so that its neighbours grow heavier and follow it.
        """
        inputs_left = {number: set(gate.inputs) for number, gate in reversed(self._gates.items())}
        parents = defaultdict(list)
        for number, inputs in inputs_left.items():
            for child in inputs:
                parents[child].append(number)

        order = []
        waiting = list(self._module.variables)
        while waiting:
            self._tick()
            weights = dict.fromkeys(parents, 0.0)
            weights[self._module.top] = 1.0
            for number, inputs in inputs_left.items():
                share = weights[number] / len(inputs)
                for child in inputs:
                    weights[child] += share
            heaviest = max(waiting, key=weights.__getitem__)
            waiting.remove(heaviest)
            order.append(heaviest)

            struck_out = [heaviest]
            for child in struck_out:
                for parent in parents[child]:
                    inputs_left[parent].remove(child)
                    if not inputs_left[parent]:
                        del inputs_left[parent]
                        struck_out.append(parent)
        return order

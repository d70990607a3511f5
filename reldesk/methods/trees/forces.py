"""Orders of variables in which those that are joined by gates stand close together.

The gates and the variables of a module are put on a line, and each group of them pulls its members towards its centre.
Few links then cross any point of the line, and it is these that a decision diagram has to remember.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.trees.gates import Module

_FORCE_ROUNDS = 20
_SPECTRAL_ROUNDS = 100

Places = NDArray[np.float64]
"""Where each variable, and then each gate, stands on the line."""


class _Groups:
    """Sets of members that pull together. With a ``slack`` of 1, a group of twice the members pulls half as hard."""

    def __init__(self, groups: Sequence[Sequence[int]], slack: float) -> None:
        self._sizes = np.array([len(group) for group in groups])
        self._members = np.array([member for group in groups for member in group])
        self._group_of = np.repeat(np.arange(len(groups)), self._sizes)
        self._strengths = 1 / self._sizes[self._group_of] ** slack
        self.masses = np.bincount(self._members, self._strengths)

    def pulled(self, places: Places) -> Places:
        """Each member goes to the weighted mean of the centres of its groups."""
        centres = np.bincount(self._group_of, places[self._members]) / self._sizes
        return np.bincount(self._members, centres[self._group_of] * self._strengths) / self.masses


class Forces:
    """The ways to line up one module."""

    def __init__(self, module: Module, tick: Callable[[], None]) -> None:
        self._module = module
        self._tick = tick
        index = {number: place for place, number in enumerate([*module.variables, *module.gates])}
        users = defaultdict(list)
        for number, gate in module.gates.items():
            for child in gate.inputs:
                users[child].append(index[number])
        self._gates_with_inputs = [
            [index[member] for member in (number, *gate.inputs)] for number, gate in module.gates.items()
        ]
        self._inputs_with_users = [[index[child], *gates] for child, gates in users.items()]

    def by_force(self, start: list[int]) -> list[int]:
        """FORCE (Aloul, Markov and Sakallah, 2003): after each pull the members are spaced evenly again.

        It finds the best order near the start.
        """
        groups = _Groups(self._gates_with_inputs + self._inputs_with_users, slack=1)
        places = self._line(start)
        for _ in range(_FORCE_ROUNDS):
            self._tick()
            in_line = np.argsort(groups.pulled(places), kind="stable")
            places[in_line] = np.arange(len(places))
        return self._order(places)

    def spectral(self, slack: float) -> list[int]:
        """By Fiedler's vector: the shape that outlasts all others when the pulls are repeated with no even spacing.

        It sees the module as a whole, and hardly depends on how the tree is written. This is the power method, with
        the momentum that makes n rounds do the work of about n².
        """
        groups = _Groups(self._inputs_with_users, slack)
        shares = groups.masses / groups.masses.sum()
        places = self._line(self._module.variables)
        earlier = np.zeros_like(places)
        for _ in range(_SPECTRAL_ROUNDS):
            self._tick()
            places -= (shares * places).sum()
            spread = np.sqrt((shares * places * places).sum())
            if spread == 0:
                break
            places /= spread
            pulled = groups.pulled(places)
            shrinkage = (shares * places * pulled).sum()
            following = pulled - shrinkage**2 / 4 * earlier / spread
            earlier = places
            places = following
        return self._heavy_end_last(self._order(places))

    def _heavy_end_last(self, order: list[int]) -> list[int]:
        """A line has two ends. It is usually better to finish at the one where the variables nearest the top lie."""
        weights: dict[int, float] = defaultdict(float)
        weights[self._module.top] = 1.0
        for number, gate in reversed(self._module.gates.items()):
            for child in gate.inputs:
                weights[child] += weights[number] / len(gate.inputs)
        centre = sum(weights[variable] * place for place, variable in enumerate(order))
        return order if centre >= (len(order) - 1) / 2 else order[::-1]

    def places(self, order: list[int]) -> dict[int, float]:
        """Of the variables in this order, and of the gates, each amid its inputs."""
        places: dict[int, float] = {variable: place for place, variable in enumerate(order)}
        for number, gate in self._module.gates.items():
            places[number] = sum(places[child] for child in gate.inputs) / len(gate.inputs)
        return places

    def _line(self, order: list[int]) -> Places:
        places = self.places(order)
        return np.array([places[number] for number in (*self._module.variables, *self._module.gates)], float)

    def _order(self, places: Places) -> list[int]:
        variables = self._module.variables
        return [variables[index] for index in np.argsort(places[: len(variables)], kind="stable")]

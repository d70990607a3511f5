"""Tells a good order of variables from a poor one, without building either diagram.

Cut the order at some point. The diagram must remember there whatever the variables before the cut mean for those after
it, so its width grows exponentially with what crosses the cut. No one count of that suits all trees, but the sum of
three usually picks an order whose diagram is at most twice the smallest. It is a guess, good only for ranking.
"""

import random
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.trees.gates import Module

_CUTS = 24
_GROWTH = 0.075
"""Of the logarithm of the width, for each crossing. It is far below ln 2, as most states of the links act alike."""


class _Groups:
    """Sets of gates and variables, laid end to end so that numpy works on all at once."""

    def __init__(self, groups: Sequence[Sequence[int]]) -> None:
        self._members = np.array([member for group in groups for member in group])
        self._starts = np.cumsum([0, *map(len, groups)])[:-1]

    def joined(self, operation: np.ufunc, values: NDArray[np.generic]) -> NDArray[np.float64]:
        """For each group, the sum, the least or the greatest of its members' values."""
        return np.asarray(operation.reduceat(values[self._members], self._starts))


class Crossings:
    """What crosses the cuts in any order of one module. Its variables are numbered first, and its top last."""

    def __init__(self, module: Module) -> None:
        self._variables = module.variables
        index = {number: place for place, number in enumerate([*module.variables, *module.gates])}
        self._inputs = [[index[child] for child in gate.inputs] for gate in module.gates.values()]
        users = defaultdict(list)
        for gate, inputs in enumerate(self._inputs, len(module.variables)):
            for child in inputs:
                users[child].append(gate)

        self._inputs_of_gates = _Groups(self._inputs)
        self._users_of_inputs = _Groups([users[child] for child in range(len(users))])
        self._cuts = np.linspace(0, len(module.variables) - 1, _CUTS + 2)[1:-1]
        # A set is known by the sum of its members' marks.
        chance = random.Random(0)
        self._marks = np.array([1 + chance.getrandbits(40) for _ in index], np.int64)[:, np.newaxis]

    def log_size(self, order: list[int]) -> float:
        """The logarithm of a figure that grows with the size of the diagram."""
        place_of = {variable: place for place, variable in enumerate(order)}
        centres: list[float] = [place_of[variable] for variable in self._variables]
        ends = list(centres)
        for inputs in self._inputs:
            centres.append(sum(map(centres.__getitem__, inputs)) / len(inputs))
            ends.append(max(map(ends.__getitem__, inputs)))

        is_known = np.array(ends)[:, np.newaxis] < self._cuts
        crossings = self._links(np.array(centres)) + self._known_inputs(is_known) + self._waiting_gates(is_known)
        return float(np.logaddexp.reduce(_GROWTH * crossings))

    def _links(self, centres: NDArray[np.float64]) -> NDArray[np.int64]:
        """The inputs that are joined to a gate across each cut, if every gate stands amid its own inputs."""
        first = np.minimum(centres[:-1], self._users_of_inputs.joined(np.minimum, centres))
        last = np.maximum(centres[:-1], self._users_of_inputs.joined(np.maximum, centres))
        return np.searchsorted(np.sort(first), self._cuts) - np.searchsorted(np.sort(last), self._cuts)

    def _known_inputs(self, is_known: NDArray[np.bool_]) -> NDArray[np.int64]:
        """The inputs that are known at each cut and still awaited. Those that the same gates await count once."""
        awaited_by = self._users_of_inputs.joined(np.add, self._marks * ~is_known)
        return _kinds(awaited_by * is_known[:-1])

    def _waiting_gates(self, is_known: NDArray[np.bool_]) -> NDArray[np.int64]:
        """The gates that know only some of their inputs at each cut. Those that know the same ones count once."""
        known_inputs = self._inputs_of_gates.joined(np.add, self._marks * is_known)
        return _kinds(known_inputs * ~is_known[len(self._variables) :])


def _kinds(marks: NDArray[np.float64]) -> NDArray[np.int64]:
    """How many different values there are in each column, zero aside."""
    steps = np.diff(np.sort(marks, axis=0), axis=0, prepend=0)
    return np.asarray(np.count_nonzero(steps, axis=0))

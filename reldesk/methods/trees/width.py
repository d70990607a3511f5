"""Shows that a decision diagram is too large, without building it.

Cut the order of the variables in two. Each state of the first half leaves some function of the second, its remainder,
and the diagram has a node for each different remainder. So states are drawn at random, and their remainders are told
apart by trials: random states of the second half. If hardly any two are alike, there are far more than were drawn.

Remainders that the trials do not tell apart, or that are set aside, only make the bound lower. It is high where many
events are shared all over the tree. It says little of a mesh, or of a top that depends weakly on most of its events.
"""

import math
from collections import Counter
from collections.abc import Callable
from functools import partial, reduce
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.trees.gates import Module
from reldesk.progress import Progress

_CHANCES = (0.25, 0.75, 0.15, 0.85, 0.3, 0.7, 0.2, 0.8, 0.4, 0.6, 0.07, 0.93)
"""Of a variable of the first half to occur. The bound is true for any, but high only for one that suits the tree."""
_TRIALS = 512
_HALVINGS = 6
_PILOT_STATES = 64
_MOST_STATES = 2**18
_MOST_BATCH_STATES = 4096
_MOST_BATCH_BYTES = 64 * 2**20
_MOST_INPUTS = 20_000
"""Sampling a larger module takes as long as building its diagram."""
_LEAST_SHARE = 0.15
"""Remainders that occur in fewer of the trials than this, or fail to, look too much alike."""
_DOUBT = 1e-9
"""The chance that a count strays beyond the margin allowed for it."""

_ALWAYS = np.uint64(2**64 - 1)
_NEVER = np.uint64(0)
_Bits = NDArray[np.uint64]
"""Whether something occurs: a column for each state of the first half, and down it a bit for each trial."""


def surely_exceeds(module: Module, order: list[int], node_count: int, progress: Progress) -> bool:
    """True only if the diagram in this order has more nodes than that. False says nothing."""
    if module.size > _MOST_INPUTS or len(order) // 2 <= math.log2(node_count):
        return False
    samples = (_Remainders(module, order, chance, partial(progress, 0)) for chance in _CHANCES)
    return any(_has_more_kinds(remainders, node_count, progress) for remainders in samples)


def fewest_kinds(once: int, twice: int) -> float:
    """Chao's bound (1984) on the number of kinds, from how many were drawn once and twice: once² / (2·twice).

    It holds however unequal the chances of the kinds are. Each count is taken at the bad end of its Chernoff bound.
    """
    margin = -math.log(_DOUBT)
    fewest_once = max(0.0, once - math.sqrt(2 * margin * once))
    most_twice = twice + margin + math.sqrt(margin**2 + 2 * margin * twice)
    return fewest_once**2 / (2 * most_twice)


def _has_more_kinds(remainders: "_Remainders", kind_count: int, progress: Progress) -> bool:
    """Draws ever more, until the bound is passed or plainly will not be."""
    seen: Counter[int] = Counter()
    drawn = 0
    batch = _PILOT_STATES
    while drawn < _MOST_STATES:
        seen.update(remainders.drawn(batch))
        drawn += batch
        batch = min(drawn, remainders.largest_batch)
        times = Counter(seen.values())
        bound = fewest_kinds(times[1], times[2])
        if bound > kind_count:
            return True
        # The bound grows as the square of the draws.
        progress(math.sqrt(bound / kind_count))
        too_rare = fewest_kinds(times[1] * _MOST_STATES // drawn, 0) < kind_count
        too_alike = times[1] ** 2 < 2 * (times[2] - 1) * kind_count
        if too_rare or too_alike:
            break
    return False


class _Remainders:
    """Draws the remainders of one module in one order."""

    def __init__(self, module: Module, order: list[int], chance: float, tick: Callable[[], None]) -> None:
        self._module = module
        self._first_half = order[: len(order) // 2]
        self._second_half = order[len(order) // 2 :]
        self._chance = chance
        self._tick = tick
        self._random = np.random.default_rng(0)
        bytes_a_state = (len(module.gates) + len(order)) * _TRIALS // 8
        self.largest_batch = min(_MOST_BATCH_STATES, max(_PILOT_STATES, _MOST_BATCH_BYTES // bytes_a_state))
        self._trials = self._telling_trials()

    def drawn(self, state_count: int) -> list[int]:
        """A fingerprint of the remainder of each state, but for those that are set aside."""
        outcomes = self._outcomes(self._trials, state_count)
        shares = _shares(outcomes)
        telling = (shares > _LEAST_SHARE) & (shares < 1 - _LEAST_SHARE)
        return [hash(row.tobytes()) for row in outcomes[telling]]

    def _telling_trials(self) -> _Bits:
        """Those in which the top event occurs about half the time, found by halving the range of the chance."""
        draws = self._random.random((len(self._second_half), _TRIALS), np.float32)
        low = 0.0
        high = 1.0
        for _ in range(_HALVINGS):
            chance = (low + high) / 2
            trials = np.packbits(draws < chance, axis=1).view(np.uint64)[:, :, np.newaxis]
            shares = _shares(self._outcomes(trials, _PILOT_STATES))
            undecided = shares[(shares > 0) & (shares < 1)]
            if (undecided if undecided.size else shares).mean() > 0.5:
                high = chance
            else:
                low = chance
        return trials

    def _outcomes(self, trials: _Bits, state_count: int) -> _Bits:
        """Of the top event, with a row for each of so many new states of the first half."""
        self._tick()
        draws = self._random.random((len(self._first_half), 1, state_count), np.float32)
        states = np.where(draws < self._chance, _ALWAYS, _NEVER)
        values = dict(zip(self._first_half, states, strict=True))
        values.update(zip(self._second_half, trials, strict=True))
        for number, gate in self._module.gates.items():
            inputs = [values[child] for child in gate.inputs]
            if gate.kind == "or":
                values[number] = reduce(np.bitwise_or, inputs)
            elif gate.kind == "and":
                values[number] = reduce(np.bitwise_and, inputs)
            else:
                # reached[k]: at least k of the inputs so far have occurred.
                reached: list[Any] = [_ALWAYS] + [_NEVER] * gate.least
                for bits in inputs:
                    reached[1:] = [enough | (fewer & bits) for fewer, enough in pairwise(reached)]
                values[number] = reached[-1]
        return np.ascontiguousarray(values[self._module.top].T)


def _shares(outcomes: _Bits) -> NDArray[np.float64]:
    """For each state, the share of the trials in which the top event occurs."""
    return np.asarray(np.unpackbits(outcomes.view(np.uint8), axis=1).sum(axis=1, dtype=np.uint16) / _TRIALS)

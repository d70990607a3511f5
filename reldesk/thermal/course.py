"""Temperatures and ageing under a load that changes in steps. Within a step the solution is exact."""

import struct
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reldesk.model.curves import DAY_H, Curve
from reldesk.thermal.heating import Heating
from reldesk.thermal.summary import Numbers, Summary

# Gauss's quadrature of five points, moved to the interval from 0 to 1.
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(5)
_NODES = (_GAUSS_NODES + 1) / 2
_WEIGHTS = _GAUSS_WEIGHTS / 2
_CLOSE_K = 0.5
"""The pieces that come this near to the highest temperature are searched finely, ``_MOST_REFINED`` at most."""
_MOST_REFINED = 40


def _array(values: Sequence[float]) -> Numbers:
    """Twice as fast as NumPy's own conversion."""
    return np.frombuffer(struct.Struct(f"{len(values)}d").pack(*values))


def followed(kept: Any, target: Numbers, is_periodic: bool) -> Numbers:
    """A lagging part at every step's start, and at the end. ``kept`` is what a step leaves of its distance.

    Savina (4.60), step after step: value = kept · value before + (1 − kept) · target. A loop over a year of rows
    is slow in Python, so the steps are joined in twos, fours, eights and so on (a prefix scan).
    """
    whole = np.empty(len(target) + 1)
    reach = 1
    value = np.multiply(1 - kept, target, out=whole[1:])
    if not is_periodic:
        value[0] = target[0]

    # Equal steps, as a meter records them, need only one factor.
    if np.ndim(kept) == 0 and not is_periodic:
        while reach < len(value) and kept**reach > 1e-18:
            value[reach:] += kept**reach * value[:-reach]
            reach *= 2
        whole[0] = target[0]
        return whole

    factor = np.broadcast_to(kept, len(target)).copy()
    if not is_periodic:
        factor[0] = 0
    while reach < len(factor) and factor[reach:].max() > 1e-18:
        value[reach:] += factor[reach:] * value[:-reach]
        factor[reach:] *= factor[:-reach].copy()
        reach *= 2

    # A day that repeats ends as it began: start = value + factor · start.
    start = value[-1] / (1 - factor[-1]) if is_periodic else target[0]
    return np.append(start, value + factor * start)


def _pieces(steps_h: Numbers, shortest_h: float) -> tuple[NDArray[np.intp], Numbers]:
    """Long steps in pieces that grow as the temperatures settle: the step that each belongs to, and its length."""
    if steps_h.max() <= shortest_h:
        return np.arange(len(steps_h)), steps_h
    edges = [0.0]
    while edges[-1] < steps_h.max():
        edges.append(edges[-1] + max(shortest_h, edges[-1] / 3))
    counts = np.maximum(1, np.searchsorted(edges, steps_h))
    owner = np.repeat(np.arange(len(steps_h)), counts)
    place = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
    return owner, np.minimum(np.take(edges, place + 1), steps_h[owner]) - np.take(edges, place)


class Course(Summary):
    """A day is solved for its periodic state; a longer series starts from the steady state of its first row."""

    def __init__(
        self, heating: Heating, curve: Curve, ambient_c: float | Sequence[float], most: float = np.inf
    ) -> None:
        """The load is cut off at ``most``, a share of the rating."""
        self.heating = heating
        self.curve = curve

        # Ageing is exponential in the temperature, so it is integrated over pieces no longer than the lags.
        hours = _array(curve.hours)
        steps_h = np.append(np.diff(hours), curve.last_step_h)
        lags_h = [heating.lag_h, *(lag.hours for lag in heating.gradient_lags)]
        owner, self.steps_h = _pieces(steps_h, min(1.1 * min(lags_h), heating.lag_h / 3))
        if not (lasting := self.steps_h > 1e-9).all():
            owner = owner[lasting]
            self.steps_h = self.steps_h[lasting]
        self.hours = hours[0] + np.append(0, np.cumsum(self.steps_h))
        self.load = np.minimum(_array(curve.load) / heating.transformer.rated_mva, most)[owner]
        self.ambient_c = _array(ambient_c)[owner] if isinstance(ambient_c, Sequence) else np.full(len(owner), ambient_c)

        # Savina (4.61) and (4.59): the oil stands above the air, and the hot spot above the oil.
        rise = heating.oil_rise(self.load)
        gradient = heating.gradient(self.load)
        self._steady_oil = rise + self.ambient_c
        self._steady_hot = self._steady_oil + gradient

        # In IEC 60076-7 the oil lags behind the air as well.
        targets = [
            self._steady_oil if heating.is_iec else rise,
            *(lag.weight * gradient for lag in heating.gradient_lags),
        ]
        self._ends: dict[bool, tuple[Numbers, Numbers]] = {}
        self._lags = [
            (lag_h, followed(np.exp(-self._spans_h / lag_h), target, curve.is_daily)[:-1] - target)
            for lag_h, target in zip(lags_h, targets, strict=True)
        ]

    def _at(self, steps: slice | NDArray[np.intp], after_h: Numbers | float, is_oil: bool = False) -> Numbers:
        """Savina (4.60): the steady value, and what is left of each lagging part's distance from it."""
        found: Numbers = (self._steady_oil if is_oil else self._steady_hot)[steps]
        for place, (lag_h, distance) in enumerate(self._lags[:1] if is_oil else self._lags):
            part = distance[steps] * np.exp(-after_h / lag_h)
            found = np.add(found, part, out=found if place else part)
        return found

    def temperatures(self, hour: float, *, before: bool = False) -> tuple[float, float]:
        """Of the oil and of the hot spot; at a change of load, just after it unless ``before``."""
        if self.curve.is_daily:
            since_h = (hour - self.hours[0]) % DAY_H
            if before and not since_h:
                since_h = DAY_H
            hour = self.hours[0] + since_h
        place = np.searchsorted(self.hours, hour + (-1e-9 if before else 1e-9)) - 1
        step = np.clip([place], 0, len(self.steps_h) - 1)
        oil, hot = (float(self._at(step, hour - self.hours[step], is_oil)[0]) for is_oil in (True, False))
        return oil, hot

    @cached_property
    def _spans_h(self) -> Numbers | float:
        return float(self.steps_h[0]) if np.ptp(self.steps_h) < 1e-9 else self.steps_h

    @cached_property
    def _within(self) -> Numbers:
        """The hot spot at each node of the quadrature, a row for each."""
        if not isinstance(self._spans_h, float):
            return np.array([self._at(slice(None), self._spans_h * node) for node in _NODES])
        left = np.exp(-self._spans_h * _NODES[:, None] / [*(lag_h for lag_h, _ in self._lags), np.inf])
        return np.asarray(left @ np.array([*(distance for _, distance in self._lags), self._steady_hot]))

    def ends(self, is_oil: bool = False) -> tuple[Numbers, Numbers]:
        """The temperatures as each piece begins and as it ends."""
        if is_oil not in self._ends:
            self._ends[is_oil] = self._at(slice(None), 0.0, is_oil), self._at(slice(None), self._spans_h, is_oil)
        return self._ends[is_oil]

    @cached_property
    def max_oil_c(self) -> float:  # type: ignore[override]
        return float(max(end.max() for end in self.ends(is_oil=True)))

    @cached_property
    def max_hot_spot_c(self) -> float:  # type: ignore[override]
        peaks = np.maximum(*self.ends())
        if not self.heating.gradient_lags:
            return float(peaks.max())
        peaks = np.maximum(self._within.max(axis=0), peaks)  # the hot spot overshoots inside a step
        near = np.flatnonzero(peaks > peaks.max() - _CLOSE_K)
        near = near[np.argsort(peaks[near])[-_MOST_REFINED:]]
        return float(self._at(near, np.linspace(0, 1, 1001)[:, None] * self.steps_h[near]).max())

    @cached_property
    def aged_h(self) -> float:  # type: ignore[override]
        """The area under the ageing rate, M of Savina (4.63)."""
        return float(_WEIGHTS @ [np.einsum("i,i", self.heating.ageing(hot), self.steps_h) for hot in self._within])

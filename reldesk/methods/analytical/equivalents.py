"""The figures of a block, and the formulas that join blocks.

A block has up to three kinds of outage: forced (ω, q), planned (ν, q with the planned index), and a forced outage of
one branch during planned work on another (ω′, q′). They are kept apart because planned outages never overlap.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from reldesk.formulas import Expr, Var, exp, product, total
from reldesk.i18n import tr
from reldesk.model.fields import HOURS, PER_YEAR
from reldesk.model.project import HOURS_PER_YEAR

Outage = tuple[Var, Var]
"""A rate and a duration."""

QUANTITIES = ("rate", "down", "work_rate", "work", "lap_rate", "lap")
HOURS_TOLERANCE = 0.05
_RESIDUE = 1e-9


def quantity(name: str, label: str, value: Expr | float) -> Var:
    planned = tr("pl.{label}", label=label)
    letter, index, unit = {
        "rate": ("ω", label, PER_YEAR),
        "down": ("q", label, ""),
        "work_rate": ("ν", label, PER_YEAR),
        "work": ("q", planned, ""),
        "lap_rate": ("ω′", label, PER_YEAR),
        "lap": ("q′", label, ""),
    }[name]
    return Var(letter, index, value, unit)


@dataclass(eq=False)
class Equivalent:
    label: str
    elements: tuple[str, ...]
    rate: Var | None = None
    down: Var | None = None
    work_rate: Var | None = None
    work: Var | None = None
    lap_rate: Var | None = None
    lap: Var | None = None
    repairs: list[Outage] = field(default_factory=list)
    works: list[Outage] = field(default_factory=list)
    is_chain: bool = False
    """True if it is elements in series only; then ``repairs`` and ``works`` list their outages."""

    @staticmethod
    def of(label: str, parts: Sequence["Equivalent"], **terms: list[Expr]) -> "Equivalent":
        made = Equivalent(label, tuple(dict.fromkeys(name for part in parts for name in part.elements)))
        for name, own in terms.items():
            if own:
                setattr(made, name, quantity(name, label, total(own)))
        return made

    @property
    def shown(self) -> list[Var | None]:
        """The other quantities are shown only where a formula needs them."""
        return [self.rate, self.down, self.work, self.lap_rate, self.lap]

    @cached_property
    def repair_h(self) -> Var:
        assert self.rate and self.down
        if len(self.repairs) == 1:
            return self.repairs[0][1]
        return Var("T", self.label, HOURS_PER_YEAR * self.down / self.rate, HOURS)

    @cached_property
    def work_h(self) -> Var:
        assert self.work_rate and self.work
        if len(self.works) == 1:
            return self.works[0][1]
        return Var("t", self.label, HOURS_PER_YEAR * self.work / self.work_rate, HOURS)


def in_series(label: str, parts: Sequence[Equivalent]) -> Equivalent:
    made = Equivalent.of(
        label, parts, **{name: [v for part in parts if (v := getattr(part, name))] for name in QUANTITIES}
    )
    if all(part.is_chain for part in parts):
        made.is_chain = True
        made.repairs = [outage for part in parts for outage in part.repairs]
        made.works = [outage for part in parts for outage in part.works]
    return made


def _overlap_h(repair_h: Expr, work_h: Expr, exponential: bool) -> Expr:
    """How long a repair that begins during planned work overlaps it."""
    return repair_h * (1 - exp(-(work_h / repair_h))) if exponential else repair_h * work_h / (repair_h + work_h)


def _times(*factors: Expr | None) -> list[Expr]:
    """One term, or none if a factor is absent."""
    present = [factor for factor in factors if factor]
    return [product(present)] if len(present) == len(factors) else []


def _by_duration(outages: Sequence[Outage]) -> list[tuple[Expr, Var]]:
    """The outages of one duration added together."""
    alike: dict[float, list[Outage]] = {}
    for outage in outages:
        alike.setdefault(outage[1].value, []).append(outage)
    return [(total(rate for rate, _ in some), some[0][1]) for some in alike.values()]


def _down_during(chain: Equivalent, index: str, work_h: Var, exponential: bool) -> Var:
    """The share of planned work for which a chain is out, if it worked when that began."""
    terms = (rate * _overlap_h(hours, work_h, exponential) for rate, hours in _by_duration(chain.repairs))
    return Var("q", f"{chain.label}|{index}", total(terms) / HOURS_PER_YEAR)


def _during_work(failed: Equivalent, worked: Equivalent, exponential: bool) -> Expr:
    """By the blocks' mean durations, as the textbooks do, unless their elements differ too much for that."""
    assert failed.rate and worked.work
    index = f"{failed.label},{worked.label}"
    overlap_h = Var("τ", index, _overlap_h(failed.repair_h, worked.work_h, exponential), HOURS)
    by_means = failed.rate * worked.work * overlap_h / HOURS_PER_YEAR
    if not (failed.is_chain and worked.is_chain):
        return by_means
    pairs = [(w.value * v.value, a.value, t.value) for w, a in failed.repairs for v, t in worked.works]
    exact = sum(both * t * a * (-math.expm1(-t / a) if exponential else t / (a + t)) for both, a, t in pairs)
    if not abs(by_means.value * HOURS_PER_YEAR**2 - exact) > HOURS_TOLERANCE * exact:
        return by_means
    works = _by_duration(worked.works)
    terms = (rate * hours * _down_during(failed, hours.index, hours, exponential) for rate, hours in works)
    return Var("q′", index, total(terms) / HOURS_PER_YEAR)


def in_parallel(label: str, first: Equivalent, second: Equivalent, exponential: bool) -> Equivalent:
    rate: list[Expr] = []
    lap_rate: list[Expr] = []
    lap: list[Expr] = []
    for one, other in ((first, second), (second, first)):
        rate += _times(one.rate, other.down)
        if one.rate and other.work:
            lap_rate.append(one.rate * other.work)
            lap.append(_during_work(one, other, exponential))
        lap_rate += _times(one.lap_rate, other.down) + _times(other.rate, one.lap)
        lap += _times(one.lap, other.down)
    down = _times(first.down, second.down)
    return Equivalent.of(label, (first, second), rate=rate, down=down, lap_rate=lap_rate, lap=lap)


def _all_out(rates: Sequence[Expr | None], downs: Sequence[Expr | None]) -> list[Expr]:
    """The frequency with which each branch is the last to fail."""
    return [term for place, rate in enumerate(rates) for term in _times(rate, *downs[:place], *downs[place + 1 :])]


def chains_in_parallel(label: str, chains: Sequence[Equivalent], exponential: bool) -> Equivalent:
    """Three chains or more. During planned work on one, the others must all fail before it ends."""
    lap_rate: list[Expr] = []
    lap: list[Expr] = []
    for worked in chains:
        others = [chain for chain in chains if chain is not worked]
        for work_rate, work_h in _by_duration(worked.works) if all(other.rate for other in others) else ():
            share = work_rate * work_h / HOURS_PER_YEAR
            downs = [_down_during(other, work_h.index, work_h, exponential) for other in others]
            index = f"{label}|{work_h.index}"
            frequency = Var("ω′", index, share * total(_all_out([other.rate for other in others], downs)), PER_YEAR)
            # Each chain's own overlap with the work, 8760·q/ω, already counts the end of the work once.
            inverses = total(other.rate / down for other, down in zip(others, downs, strict=True) if other.rate)
            overlap_h = Var("τ", index, 1 / (inverses / HOURS_PER_YEAR - (len(others) - 1) / work_h), HOURS)
            lap_rate.append(frequency)
            lap.append(frequency * overlap_h / HOURS_PER_YEAR)
    own = [chain.down for chain in chains]
    rate = _all_out([chain.rate for chain in chains], own)
    return Equivalent.of(label, chains, rate=rate, down=_times(*own), lap_rate=lap_rate, lap=lap)


def excess(label: str, worse: Equivalent, better: Equivalent) -> Equivalent:
    """What one diagram has beyond another. A kind of outage that is no more frequent in it is left out."""
    terms: dict[str, list[Expr]] = {}
    for pair in zip(QUANTITIES[::2], QUANTITIES[1::2], strict=True):
        both = [(name, getattr(worse, name), getattr(better, name)) for name in pair]
        if all(more and not (less and more.value - less.value <= _RESIDUE * more.value) for _, more, less in both):
            terms |= {name: [more - less if less else more] for name, more, less in both}
    return Equivalent.of(label, [worse], **terms)

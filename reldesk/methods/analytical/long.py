"""Long interruptions of one target, in calculation elements: its block diagrams, cut sets and sums."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from reldesk.formulas import Expr, Var, total
from reldesk.i18n import tr, tr_context
from reldesk.methods import overlap
from reldesk.methods.analytical.elements import CalculationElement, Split, SplitOutages
from reldesk.methods.analytical.equipment import times
from reldesk.methods.analytical.modes import Mode
from reldesk.methods.analytical.stages import Cut, Stage, repeated_cuts, stages_of
from reldesk.methods.overlap import Figure
from reldesk.model.fields import PER_YEAR
from reldesk.model.labels import natural_key

HOURS_TOLERANCE = 0.01
"""Mean durations may put the hours so far from the sum over single durations. Beyond it, elements are split.

A modernisation may gain only a few per cent, and a looser figure could show that gain as a loss.
"""

_CUTS_KEPT = 4096
"""Targets share the elements of their common supply, and so the cut sets of those. The latest are kept."""

Chain = tuple[CalculationElement, ...]


class CutSet(NamedTuple):
    """Elements that interrupt the supply when all are out."""

    elements: Chain
    rate: Var
    share: Var
    """Of the time."""

    @property
    def name(self) -> str:
        return "·".join(element.name for element in self.elements)


class ParallelStage(NamedTuple):
    """Chains in parallel; or one chain, of one element, in the series part."""

    chains: tuple[Chain, ...]
    rate: Var | None
    """None for an element that has only planned outages."""


class LongDiagram(NamedTuple):
    """The block diagram of one mode, and what it comes to."""

    mode: Mode | None
    stages: list[ParallelStage]
    new_stages: list[ParallelStage]
    """Those of the cut sets that the normal mode does not have."""
    repeated_rate: Var | None
    """Of the pairs that stand in more than one stage."""
    cuts: list[CutSet]
    """Those that can occur, the likeliest first."""
    rate: Var
    share: Var


class LongInterruptions(NamedTuple):
    """Every repair mode of the target is in one of the four lists."""

    elements: list[CalculationElement]
    """From the sources to the busbars."""
    normal: LongDiagram
    weighted: list[LongDiagram]
    """Modes that bring new cut sets, and count with their shares of the time."""
    counted: list[LongDiagram]
    """Modes whose element is in the normal diagram, which so holds their overlaps already."""
    unchanged: list[Mode]
    without_supply: list[Mode]
    """Modes throughout which the target has no supply."""
    normal_share: Var | None
    rate: Var
    share: Var
    planned_rate: Var | None
    planned_share: Var | None
    split: Split
    left_out: float | None
    """The part of the frequency that cut sets of three would add; None if it was not estimated."""
    unexamined_rate: float = 0.0
    """Where the only cut sets are too many to list, the most interruptions a year that they can give."""


class Reduction:
    """Works out the diagrams of one target. The elements are in reading order, and cut sets hold their numbers."""

    def __init__(self, elements: list[CalculationElement], cuts: set[Cut], is_exponential: bool) -> None:
        self.elements = elements
        self.cuts = cuts
        self._is_exponential = is_exponential
        self._known: dict[Cut, CutSet | None] = {}
        self.split = self._coarsest_split()

    def _coarsest_split(self) -> Split:
        def hours(split: Split) -> float:
            return math.fsum(_plain_share(self._members(cut), split, self._is_exponential) for cut in self.cuts)

        exact = hours(Split.EXACT)
        for split in (Split.NONE, Split.WORKS, Split.BOTH):
            if not abs(hours(split) - exact) > HOURS_TOLERANCE * exact:
                return split
        return Split.EXACT

    def _members(self, cut: Iterable[int]) -> Chain:
        return tuple(self.elements[number] for number in sorted(cut))

    def cut_set(self, cut: Cut) -> CutSet | None:
        """None for one that only planned outages could make."""
        if cut not in self._known:
            self._known[cut] = _cut_set(self._members(cut), self.split, self._is_exponential)
        return self._known[cut]

    def diagram(self, mode: Mode | None, cuts: set[Cut], index: str) -> LongDiagram:
        """``index`` is the subscript of its results."""
        found = stages_of(cuts)
        stages = []
        number = 0
        for stage in found:
            if len(stage) > 1:
                number += 1
            stages.append(self._stage(stage, f"{index}.{_roman(number)}" if mode else _roman(number)))

        rate = total(stage.rate for stage in stages if stage.rate)
        repeated_rate = self._repeated_rate(
            found, tr("rep.{label}", label=mode.id) if mode else tr_context("subscript: counted twice", "rep")
        )
        if repeated_rate:
            rate = rate - repeated_rate

        possible = [cut_set for cut in sorted(cuts, key=sorted) if (cut_set := self.cut_set(cut))]
        share = total(cut_set.share for cut_set in possible)
        return LongDiagram(
            mode=mode,
            stages=stages,
            new_stages=[self._stage(stage, index) for stage in stages_of(cuts - self.cuts)],
            repeated_rate=repeated_rate,
            cuts=sorted(possible, key=lambda cut_set: -cut_set.share.value),
            rate=Var("ω", index, rate, PER_YEAR),
            share=Var("q", index, share),
        )

    def _stage(self, stage: Stage, index: str) -> ParallelStage:
        chains = tuple(sorted(map(self._members, stage), key=lambda chain: natural_key(chain[-1].name)))
        if len(chains) == 1:
            return ParallelStage(chains, chains[0][0].rate)
        if len(chains) == 2:
            rate = _parallel_rate(*chains)
        else:
            cut_sets = (self.cut_set(frozenset(cut)) for cut in product(*stage))
            rate = total(cut_set.rate for cut_set in cut_sets if cut_set)
        return ParallelStage(chains, Var("ω", index, rate, PER_YEAR))

    def _repeated_rate(self, stages: list[Stage], index: str) -> Var | None:
        terms = []
        for cut, count in repeated_cuts(stages).items():
            if self.cut_set(cut):
                terms.append(times(count, _overlap_rate(self._members(cut), self.split, self._is_exponential)))
        return Var("ω", index, total(terms), PER_YEAR) if terms else None


@lru_cache(_CUTS_KEPT)
def _cut_set(members: Chain, split: Split, is_exponential: bool) -> CutSet | None:
    if len(members) == 1:
        (member,) = members
        return CutSet(members, member.rate, member.forced_share) if member.rate and member.forced_share else None
    terms = _share_terms([member.outages(split) for member in members], is_exponential)
    if not terms:
        return None
    index = "·".join(member.name for member in members)
    rate = Var("ω", index, _overlap_rate(members, split, is_exponential), PER_YEAR)
    return CutSet(members, rate, Var("q", index, total(terms)))


@lru_cache(_CUTS_KEPT)
def _plain_share(members: Chain, split: Split, is_exponential: bool) -> float:
    """A cut set's share of the time with no formula: most of the splits that are tried are never written out."""
    try:
        return sum(_share_terms([member.plain_outages(split) for member in members], is_exponential))
    except ZeroDivisionError:
        return math.nan


def _overlap_rate(members: Chain, split: Split, is_exponential: bool) -> Expr:
    if len(members) == 2:
        return _parallel_rate(members[:1], members[1:])
    terms = []
    repairs = [member.repairs for member in members if member.repairs]
    if len(repairs) == len(members):
        terms.append(overlap.rate_of_repairs(repairs))
    for maintained in members:
        others = [member for member in members if member is not maintained]
        for work in maintained.work_parts(split):
            for parts in _choices(others, split):
                terms.append(overlap.rate_during_work(parts, work, is_exponential))
    return total(terms)


def _share_terms(members: Sequence[SplitOutages[Figure]], is_exponential: bool) -> list[Figure]:
    """All under repair, or one in planned work. For a pair: q = q₁q₂ + k₁q₁q₂(planned) + k₂q₂q₁(planned)."""
    terms = []
    repairs = [member.repairs for member in members if member.repairs]
    if len(repairs) == len(members):
        terms.append(overlap.share_of_repairs(repairs))
    for place, maintained in enumerate(members):
        others = [member.repair_parts for other, member in enumerate(members) if other != place]
        for work in maintained.work_parts if others else ():
            for parts in product(*others):
                terms.append(overlap.share_during_work(parts, work, is_exponential))
    return terms


def _choices(members: Sequence[CalculationElement], split: Split) -> list[tuple[overlap.Repairs[Expr], ...]]:
    """Each way to take one part of the repairs from every member."""
    return list(product(*(member.repair_parts(split) for member in members))) if members else []


def _parallel_rate(first: Chain, second: Chain) -> Expr:
    first_rates = [member.rate for member in first if member.rate]
    second_rates = [member.rate for member in second if member.rate]
    first_share = total(member.share for member in first)
    second_share = total(member.share for member in second)
    if first_rates and second_rates:
        return overlap.parallel_rate(total(first_rates), first_share, total(second_rates), second_share)
    if first_rates:
        return total(first_rates) * second_share
    return total(second_rates) * first_share if second_rates else total([])


def _roman(number: int) -> str:
    """Stages have Roman numerals, as elements have letters and modes labels."""
    tens, units = divmod(number, 10)
    return "X" * tens + ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")[units]


def long_interruptions(
    reduction: Reduction,
    added_by: dict[str, set[Cut]],
    modes: Sequence[tuple[Mode, int | None]],
    left_out_rate: float | None,
) -> LongInterruptions:
    """Each mode comes with the number of the element that it is a member of, if there is one."""
    cuts = reduction.cuts
    normal = reduction.diagram(
        None, cuts, tr_context("subscript: long interruption", "lg") + (".0" if added_by else "")
    )
    weighted = []
    counted = []
    unchanged = []
    without_supply = []
    for mode, element in modes:
        index = f"{tr('lg')}.{mode.id}"
        if mode.id in added_by:
            weighted.append(reduction.diagram(mode, cuts | added_by[mode.id], index))
        elif frozenset([element]) in cuts:
            without_supply.append(mode)
        elif element is not None and any(element in cut for cut in cuts):
            counted.append(reduction.diagram(mode, _without(element, cuts), index))
        else:
            unchanged.append(mode)

    rate = normal.rate
    share = normal.share
    normal_share = None
    if weighted:
        # Total probability over the modes (Guide 6.5.2).
        shares = [diagram.mode.share for diagram in weighted if diagram.mode]
        normal_share = Var("w", f"{tr('lg')}.0", 1 - total(shares), digits=5)
        parts = list(zip([normal_share, *shares], [normal, *weighted], strict=True))
        rate = Var(
            "ω",
            tr_context("subscript: long interruption", "lg"),
            total(weight * diagram.rate for weight, diagram in parts),
            PER_YEAR,
        )
        share = Var(
            "q",
            tr_context("subscript: long interruption", "lg"),
            total(weight * diagram.share for weight, diagram in parts),
        )

    left_out = None
    if left_out_rate is not None and not math.isnan(left_out_rate + rate.value):
        left_out = left_out_rate / rate.value if rate.value else 0.0

    series = [stage.chains[0][0] for stage in normal.stages if len(stage.chains) == 1]
    planned_rates = [element.planned_rate for element in series if element.planned_rate]
    planned_shares = [element.planned_share for element in series if element.planned_share]
    return LongInterruptions(
        elements=reduction.elements,
        normal=normal,
        weighted=weighted,
        counted=counted,
        unchanged=unchanged,
        without_supply=without_supply,
        normal_share=normal_share,
        rate=rate,
        share=share,
        planned_rate=Var("ν", "", total(planned_rates), PER_YEAR) if planned_rates else None,
        planned_share=Var("q", tr_context("subscript: planned", "pl"), total(planned_shares))
        if planned_shares
        else None,
        split=reduction.split,
        left_out=left_out,
    )


def _without(element: int, cuts: set[Cut]) -> set[Cut]:
    """The cut sets while the element is out: the series part, and what is left of its own."""
    return {cut - {element} for cut in cuts if element in cut or len(cut) == 1}

"""How often, and for how long, outages overlap. Every method but the simulation takes these formulas from here.

The numbers are those of Savina's book (2011), sections 5.4 and 5.5. Her λ is our ω, in failures a year, and her K(П) is
our q, a share of the time. Outages are rare, so q = ωT/8760 with the duration T in hours. Planned work lasts t hours,
her t(пр), and our k is her K(пр).

A formula takes plain numbers, arrays with a place for each cut set, or quantities that carry their derivation, and
gives the same kind back. An unknown figure is NaN. An outage of no duration divides by zero, which arrays bear.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from reldesk.formulas import Expr, exp
from reldesk.model.project import HOURS_PER_YEAR

Figure = TypeVar("Figure", float, NDArray[np.float64], Expr)


class Repairs(NamedTuple, Generic[Figure]):
    """The forced outages of something."""

    rate: Figure
    share: Figure
    """Of the time: q = ωT/8760."""
    duration_h: Figure
    ends_by_switching: bool = False
    """It is a fault, which lasts only until the staff have isolated it."""


class Works(NamedTuple, Generic[Figure]):
    """The planned outages of something."""

    share: Figure
    duration_h: Figure


# Forced outages that overlap each other.


def duration_together(durations_h: Iterable[Figure]) -> Figure:
    """Savina (5.28), (5.32): T = 1/Σ(1/Tᵢ). The overlap ends as soon as any one of the outages does."""
    return 1 / _sum([1 / duration_h for duration_h in durations_h])


def share_of_repairs(repairs: Sequence[Repairs[Figure]]) -> Figure:
    """Savina (5.27), (5.38): q = q₁q₂… The repairs are independent."""
    return _product([repair.share for repair in repairs])


def rate_of_repairs(repairs: Sequence[Repairs[Figure]]) -> Figure:
    """Savina (5.31), (5.37): ω = ω₁q₂q₃ + ω₂q₁q₃ + … Any one fails last, while all the others are under repair."""
    terms = []
    for place, last in enumerate(repairs):
        term = last.rate
        for other in _all_but(place, repairs):
            term = term * other.share
        terms.append(term)
    return _sum(terms)


# Forced outages that overlap planned work. The work never begins during a repair: it would be put off.


def parallel_rate(first_rate: Figure, first_share: Figure, second_rate: Figure, second_share: Figure) -> Figure:
    """Savina (5.43): ω = ω₁q₂ + ω₂q₁. Either fails while the other is out, so each q is of repairs and planned work."""
    return first_rate * second_share + second_rate * first_share


def share_within_work(repair_h: Figure, work_h: Figure, is_exponential: bool) -> Figure:
    """The coefficient k: how much of a repair that begins during planned work passes before that work ends.

    It has two forms, the exponential and the mean. The project's setting ``planned_overlap`` chooses between them.
    """
    if is_exponential:
        # Savina (5.41): k = 1 − e^(−t/T).
        return _one_less_exp(work_h / repair_h)
    # The mean form, k = t/(T + t), is the default. Savina uses it in chapter 8, problem 7.
    # By (5.28) the overlap ends with the repair or with the work, so it lasts Tt/(T + t), which is k·T.
    return work_h / (repair_h + work_h)


def rate_during_work(repairs: Sequence[Repairs[Figure]], work: Works[Figure], is_exponential: bool) -> Figure:
    """For one repair this is ω·q(planned), a term of Savina (5.43).

    For more, her (5.44) takes each earlier repair with its whole q. Here it has k·q, as it too begins within the work.
    Her product also has terms with two planned outages at once, which we leave out.
    """
    return work.share * _entries_per_year(repairs, work.duration_h, is_exponential)


def share_during_work(repairs: Sequence[Repairs[Figure]], work: Works[Figure], is_exponential: bool) -> Figure:
    """For one repair this is k·q·q(planned), a term of the formula for K(ПС) that stands above Savina (5.43).

    For more, the formula above her (5.44) has one k for all the repairs: k·q₁q₂·q(planned). Ours is smaller, as it is
    ωT with the ω of ``rate_during_work``, in which each earlier repair has a k of its own.
    """
    return work.share * _share_of_work(repairs, work.duration_h, is_exponential)


def _entries_per_year(repairs: Sequence[Repairs[Figure]], work_h: Figure, is_exponential: bool) -> Figure:
    """How often, in a year of such work, the last of the repairs begins: (5.31) within the work."""
    if len(repairs) == 1:
        return repairs[0].rate

    terms = []
    for place, last in enumerate(repairs):
        earlier = _all_but(place, repairs)
        terms.append(last.rate * _share_of_work(earlier, work_h, is_exponential))
    return _sum(terms)


def _share_of_work(repairs: Sequence[Repairs[Figure]], work_h: Figure, is_exponential: bool) -> Figure:
    """The part of the work's time in which all the repairs go on."""
    # (5.41) is derived for repairs. An overlap with a fault in it always takes the mean form of k.
    is_by_exponent = is_exponential and not any(repair.ends_by_switching for repair in repairs)
    if len(repairs) == 1:
        return repairs[0].share * share_within_work(repairs[0].duration_h, work_h, is_by_exponent)

    # Savina (5.29): q = ωT.
    together_h = duration_together([repair.duration_h for repair in repairs])
    overlap_h = together_h * share_within_work(together_h, work_h, is_by_exponent)
    return _entries_per_year(repairs, work_h, is_exponential) * overlap_h / HOURS_PER_YEAR


# Arithmetic for all three kinds of figure. The built-in ``sum`` would write "0 +" into a derivation.


def _all_but(place: int, repairs: Sequence[Repairs[Figure]]) -> list[Repairs[Figure]]:
    others = list(repairs)
    del others[place]
    return others


def _sum(terms: Sequence[Figure]) -> Figure:
    result = terms[0]
    for term in terms[1:]:
        result = result + term
    return result


def _product(factors: Sequence[Figure]) -> Figure:
    result = factors[0]
    for factor in factors[1:]:
        result = result * factor
    return result


def _one_less_exp(power: Figure) -> Figure:
    """1 − e^(−x). ``expm1`` keeps the digits where x is small."""
    if isinstance(power, Expr):
        return 1 - exp(-power)
    if isinstance(power, np.ndarray):
        return -np.expm1(-power)
    return -math.expm1(-power)

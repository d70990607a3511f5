"""How often, and for how long, outages overlap. Each formula takes quantities that carry their derivation."""

from collections.abc import Sequence
from typing import NamedTuple

from reldesk.formulas import Expr, exp, product, total
from reldesk.model.project import HOURS_PER_YEAR


class Repairs(NamedTuple):
    """The forced outages of something."""

    rate: Expr
    share: Expr
    """Of the time: q = ωT/8760."""
    duration_h: Expr


class Works(NamedTuple):
    """The planned outages of something."""

    share: Expr
    duration_h: Expr


def parallel_rate(first_rate: Expr, first_share: Expr, second_rate: Expr, second_share: Expr) -> Expr:
    """Savina, table 6.1: ω = ω₁q₂ + ω₂q₁. Either fails while the other is out, in repair or in planned work."""
    return first_rate * second_share + second_rate * first_share


def share_within_work(repair_h: Expr, work_h: Expr, is_exponential: bool) -> Expr:
    """The coefficient k: how much of a repair that begins during planned work passes before that work ends."""
    if is_exponential:
        return 1 - exp(-(work_h / repair_h))
    return work_h / (repair_h + work_h)


def rate_of_repairs(repairs: Sequence[Repairs]) -> Expr:
    """Savina, table 6.1: any one fails last, while all the others are under repair."""
    terms = []
    for last in repairs:
        terms.append(product([last.rate, *(other.share for other in repairs if other is not last)]))
    return total(terms)


def share_of_repairs(repairs: Sequence[Repairs]) -> Expr:
    """Independent repairs: q = q₁q₂…"""
    return product(repair.share for repair in repairs)


def rate_during_work(repairs: Sequence[Repairs], work: Works, is_exponential: bool) -> Expr:
    """Savina (5.43): planned work never begins during a repair, so every failure falls within the work."""
    return work.share * _entries_per_year(repairs, work.duration_h, is_exponential)


def share_during_work(repairs: Sequence[Repairs], work: Works, is_exponential: bool) -> Expr:
    """For one repair this is k·q·q(planned)."""
    return work.share * _share_of_work(repairs, work.duration_h, is_exponential)


def _entries_per_year(repairs: Sequence[Repairs], work_h: Expr, is_exponential: bool) -> Expr:
    """How often, in a year of such work, the last of the repairs begins."""
    if len(repairs) == 1:
        return repairs[0].rate
    terms = []
    for last in repairs:
        earlier = [other for other in repairs if other is not last]
        terms.append(last.rate * _share_of_work(earlier, work_h, is_exponential))
    return total(terms)


def _share_of_work(repairs: Sequence[Repairs], work_h: Expr, is_exponential: bool) -> Expr:
    """The part of the work's time in which all the repairs go on."""
    if len(repairs) == 1:
        return repairs[0].share * share_within_work(repairs[0].duration_h, work_h, is_exponential)
    together_h = 1 / total(1 / repair.duration_h for repair in repairs)
    overlap_h = together_h * share_within_work(together_h, work_h, is_exponential)
    return _entries_per_year(repairs, work_h, is_exponential) * overlap_h / HOURS_PER_YEAR

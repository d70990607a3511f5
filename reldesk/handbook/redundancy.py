"""Systems with and without spare elements."""

import math
from collections.abc import Callable
from typing import Annotated, NamedTuple

import numpy
from scipy import special, stats

from reldesk.formulas import Expr, Var, exp, product, total
from reldesk.handbook.calculator import PROBABILITY_DIGITS, Answer, calculator, exactly
from reldesk.handbook.curves import Curve, give_both, give_mean, reliability_plot
from reldesk.handbook.inputs import PER_TIME, Input, Rate, Time, Unit, chance, choice, count, named, out_of_range
from reldesk.i18n import Phrase, tr


def _powers(factor: int, *powers: tuple[Var, int]) -> Expr:
    """A term such as 3·p²·q, written without a factor of 1 or the exponents 0 and 1."""
    factors: list[Expr | float] = []
    if factor > 1:
        factors.append(factor)
    for base, exponent in powers:
        if exponent == 1:
            factors.append(base)
        elif exponent > 1:
            factors.append(base**exponent)
    return product(factors)


def _plot(answer: Answer, system: Curve, rate: Var, time: Var, mean: Var) -> None:
    curves = {tr("the system"): system, tr("one element"): lambda t: numpy.exp(-rate.value * t)}
    answer.plots += reliability_plot(curves, time, mean.value)


@calculator("series", Phrase("Elements in series"), "4.66–4.69")
def series(
    rates: Annotated[
        list[Var], Input(Phrase("Hazard rates"), "λ", "0.001;0.0005;0.002", PER_TIME, positive=True, many=True)
    ],
    time: Time,
    unit: Unit,
) -> Answer:
    answer = Answer()
    rate = answer.give("rate", tr("Hazard rate"), "λ", total(rates), rates[0].unit)
    give_both(answer, exp(-(rate * time)), -math.expm1(-rate.value * time.value))
    give_mean(answer, 1 / rate, time.unit)
    return answer


@calculator("k-of-n", Phrase("k out of n, all in work"), "4.70–4.74")
def k_of_n(
    k: Annotated[Var, count(Phrase("Elements that are needed"), "k", "2", 50, least=1)],
    n: Annotated[Var, count(Phrase("Elements in all"), "n", "3", 50, least=1)],
    rate: Rate,
    time: Time,
    tripping: Annotated[
        Var, chance(Phrase("Probability that failed elements are cut off"), Phrase("P_trip"), "1").optional()
    ],
    unit: Unit,
) -> Answer:
    needed = int(k.value)
    whole = int(n.value)
    if needed > whole:
        raise out_of_range("k", Phrase("must be at most {most}", most=whole))

    answer = Answer()
    p = named("p", exp(-(rate * time)), digits=PROBABILITY_DIGITS)
    q = named("q", exactly(1 - p, -math.expm1(-rate.value * time.value)), digits=PROBABILITY_DIGITS)

    # Savina (4.71) and (4.72), the binomial law: a term for each number of elements that are still in work.
    terms = [_powers(math.comb(whole, up), (p, up), (q, whole - up)) for up in range(whole + 1)]
    works = total(terms[needed:])
    if needed < whole:
        works = exactly(works, min(1, works.value))
    failure = min(1, total(terms[:needed]).value + works.value * (1 - tripping.value))
    give_both(answer, works if tripping.value == 1 else works * tripping, failure)
    answer.give("redundancy", tr("Degree of redundancy"), "r", (n - k) / k)

    # With ``up`` elements in work, the next failure comes after 1 / (up·λ) on average.
    if tripping.value == 1:
        mean = give_mean(answer, total(1 / (up * rate) for up in range(needed, whole + 1)), time.unit)
        _plot(answer, lambda t: stats.binom.sf(needed - 1, whole, numpy.exp(-rate.value * t)), rate, time, mean)
    return answer


@calculator("cold-standby", Phrase("Cold standby"), "6.11")
def cold_standby(
    rate: Rate, time: Time, spares: Annotated[Var, count(Phrase("Spare elements"), "n", "1", 12)], unit: Unit
) -> Answer:
    answer = Answer()
    mean_count = rate * time
    whole = spares.value + 1
    answer.say(tr("Spares do not fail while they wait, and the change-over never fails."))

    # Savina (6.11): failures come as a Poisson flow, and the system outlives as many as it has spares.
    later = (mean_count**i / math.factorial(i) if i > 1 else mean_count for i in range(1, int(whole)))
    formula = exactly(exp(-mean_count) * total([1, *later]), special.gammaincc(whole, mean_count.value))
    give_both(answer, formula, special.gammainc(whole, mean_count.value))

    mean = give_mean(answer, (spares + 1) / rate, time.unit)
    _plot(answer, lambda t: special.gammaincc(whole, rate.value * t), rate, time, mean)
    return answer


@calculator("transfer", Phrase("Automatic transfer, by total probability"), "4.75")
def transfer(
    no_trip: Annotated[Var, chance(Phrase("Probability of failing to trip"), Phrase("q_trip"), "0.1")],
    no_close: Annotated[Var, chance(Phrase("Probability of failing to close"), Phrase("q_close"), "0.01")],
    if_neither: Annotated[Var, chance(Phrase("Supply is lost if both devices work"), "q_00", "0.002")],
    if_no_trip: Annotated[Var, chance(Phrase("Supply is lost if tripping fails"), "q_10", "0.5")],
    if_no_close: Annotated[Var, chance(Phrase("Supply is lost if closing fails"), "q_01", "0.5")],
    if_both: Annotated[Var, chance(Phrase("Supply is lost if both fail"), "q_11", "0.5")],
) -> Answer:
    answer = Answer()
    trips = 1 - no_trip
    closes = 1 - no_close

    # Savina (4.75): the four outcomes of the two devices exclude each other.
    formula = (
        if_neither * trips * closes
        + if_no_trip * no_trip * closes
        + if_no_close * trips * no_close
        + if_both * no_trip * no_close
    )
    q = answer.chance("failure_probability", tr("Probability of failure"), "q", formula)
    answer.chance("reliability", tr("Probability of no failure"), "p", exactly(1 - q, max(0, 1 - q.value)))
    return answer


def _either(q: Expr) -> Expr:
    """The probability that at least one of two like contacts fails: 1 − (1 − q)²."""
    return q * (2 - q)


class _Contacts(NamedTuple):
    """A scheme of contacts. Its two probabilities of failure follow from those of one contact."""

    title: Phrase
    no_close: Callable[[Var], Expr]
    false_close: Callable[[Var], Expr]


_CONTACTS = {
    "voting": _Contacts(
        Phrase("two out of three relays"),
        no_close=lambda q: 3 * q**2 - 2 * q**3,
        false_close=lambda q: 3 * q**2 - 2 * q**3,
    ),
    "voting-contacts": _Contacts(
        Phrase("two out of three, six independent contacts"),
        no_close=lambda q: _either(q) ** 3,
        false_close=lambda q: 3 * q**2 - 3 * q**4 + q**6,
    ),
    "series": _Contacts(Phrase("two in series"), no_close=_either, false_close=lambda q: q**2),
    "parallel": _Contacts(Phrase("two in parallel"), no_close=lambda q: q**2, false_close=_either),
    "two-chains": _Contacts(
        Phrase("two chains of two, in parallel"),
        no_close=lambda q: _either(q) ** 2,
        false_close=lambda q: _either(q**2),
    ),
    "two-pairs": _Contacts(
        Phrase("two parallel pairs, in series"), no_close=lambda q: _either(q**2), false_close=lambda q: _either(q) ** 2
    ),
}


@calculator("contacts", Phrase("Contact schemes and voting"), "4.76")
def contacts(
    scheme: Annotated[str, choice(Phrase("Scheme"), {name: way.title for name, way in _CONTACTS.items()})],
    no_close: Annotated[Var, chance(Phrase("Probability of failing to close"), Phrase("q_close"), "0.1")],
    false_close: Annotated[Var, chance(Phrase("Probability of a false signal"), Phrase("q_false"), "0.1")],
) -> Answer:
    if no_close.value + false_close.value > 1:
        raise out_of_range("false_close", Phrase("must be at most {most}", most=1 - no_close.value))

    answer = Answer()
    laws = _CONTACTS[scheme]
    missed = answer.give("no_close", tr("The scheme fails to close"), tr("Q_close"), laws.no_close(no_close))
    false = answer.give(
        "false_close", tr("The scheme gives a false signal"), tr("Q_false"), laws.false_close(false_close)
    )
    rest = 1 - missed - false
    answer.chance("reliability", tr("Probability of no failure"), "p", exactly(rest, max(0, rest.value)))

    if scheme == "voting-contacts":
        answer.say(tr("For small probabilities, the book keeps the first terms alone."))
        answer.give("no_close_approximate", tr("Failure to close, approximately"), "Q′", 8 * no_close**3)
        answer.give("false_close_approximate", tr("False signal, approximately"), "Q″", 3 * false_close**2)
        answer.say(tr("Contacts of one relay fail together: for three relays, choose the other voting scheme."))
    return answer

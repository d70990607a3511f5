"""The indices of one element, and their estimates from records of failures."""

import math
from typing import Annotated

import numpy

from reldesk.drawing.plots import Plot, Series
from reldesk.formulas import YEARS, Expr, Var, call, exp, ln, total
from reldesk.handbook.calculator import Answer, calculator, exactly
from reldesk.handbook.curves import give_both, give_mean, reliability_plot
from reldesk.handbook.inputs import (
    HOURS,
    HOURS_A_YEAR,
    PER_KM,
    PER_YEAR,
    TIME,
    Input,
    Unit,
    choice,
    count,
    named,
    out_of_range,
)
from reldesk.i18n import Phrase, tr

_CRITICAL = 1.094
"""Of Kolmogorov's statistic for an exponential law with an estimated mean, at 5 %, in Stephens's form."""
_FEWEST_TO_TEST = 5
_MOST_WRITTEN = 12

_Size = Annotated[Var, Input(Phrase("Like units observed, or km of line"), "N", "20", positive=True).optional("1")]
_Per = Annotated[
    str, choice(Phrase("The rate is for"), {"unit": Phrase("one unit"), "km": Phrase("a km of line")}).optional()
]
_Confidence = Annotated[Var, Input(Phrase("Confidence level"), "β", "0.9", most=0.9999, positive=True).optional()]
_Repairs = Annotated[
    list[Var],
    Input(Phrase("Repair times"), Phrase("t_r"), "12;30;8;22;18", HOURS, positive=True, many=True, default=""),
]


@calculator("element", Phrase("Indices of one element"), "2.11, 2.16, 2.28, 2.48–2.58")
def element(
    rate: Annotated[Var, Input(Phrase("Failure rate"), "ω", "0.6", PER_YEAR, positive=True)],
    repair_h: Annotated[Var, Input(Phrase("Mean repair time"), Phrase("t_r"), "8", HOURS, positive=True)],
    planned_h: Annotated[Var, Input(Phrase("Planned outages"), Phrase("t_pl"), "60", HOURS_A_YEAR, 8760, default="0")],
    time: Annotated[Var, Input(Phrase("Time in work"), "t", "1", YEARS, positive=True).optional()],
    risk: Annotated[Var, Input(Phrase("Accepted probability"), "α", "0.1", most=0.9999, positive=True).optional()],
) -> Answer:
    answer = Answer()
    mean = give_mean(answer, 1 / rate, YEARS)
    give_both(answer, exp(-(rate * time)), -math.expm1(-rate.value * time.value))
    answer.give("design_time", tr("Time in which it fails with probability α"), "T_α", -ln(1 - risk) * mean, YEARS)

    answer.give("repair_rate", tr("Repair rate"), "μ", 1 / repair_h, tr("1/h"))
    title = tr("Repair time that is exceeded with probability α")
    answer.give("design_repair_h", title, "t_α", -ln(risk) * repair_h, HOURS)

    # For each hour of work it spends ω·t / 8760 hours under repair.
    share = rate * repair_h / 8760
    ready = answer.give("availability", tr("Availability"), tr("K_av"), 1 / (1 + share), digits=7)
    down = exactly(1 - ready, share.value / (1 + share.value))
    answer.give("downtime_coefficient", tr("Forced outage coefficient"), tr("K_fo"), down)
    answer.chance("readiness", tr("Operational readiness"), tr("K_or"), ready * exp(-(rate * time)))
    answer.chance("utilisation", tr("Technical utilisation"), tr("K_tu"), ready * (1 - planned_h / 8760))
    answer.plots += reliability_plot({"": lambda t: numpy.exp(-rate.value * t)}, time, mean.value)
    return answer


@calculator("sample", Phrase("Indices from a test of many units"), "2.1–2.9")
def sample(
    units: Annotated[Var, count(Phrase("Units at the start"), "N", "1000", least=1)],
    failed_before: Annotated[Var, count(Phrase("Failed before the interval"), "n(t)", "80")],
    failed: Annotated[Var, count(Phrase("Failed in the interval"), "n(Δt)", "50")],
    interval: Annotated[Var, Input(Phrase("Length of the interval"), "Δt", "1000", TIME, positive=True)],
    unit: Unit,
) -> Answer:
    fewest_units = failed_before.value + max(1, failed.value)
    if units.value < fewest_units:
        raise out_of_range("units", Phrase("must be at least {least}", least=fewest_units))

    answer = Answer()
    per_time = tr("1/h") if unit == "h" else PER_YEAR
    answer.say(tr("The probabilities are for the end of the interval."))
    lost = (failed_before + failed) / units
    give_both(answer, 1 - lost, lost.value)

    # The density is per unit at the start; the hazard rate is per unit still in work, in the middle of the interval.
    answer.give("density", tr("Failure density"), "a(t)", failed / (units * interval), per_time)
    working = named(tr("N_mean"), units - failed_before - failed / 2)
    answer.give("hazard", tr("Hazard rate"), "λ(t)", failed / (working * interval), per_time)
    return answer


def _sum(terms: list[Var]) -> Expr:
    """A long sum is shown as one figure."""
    whole = total(terms)
    return whole if len(terms) <= _MOST_WRITTEN else named(f"Σ{terms[0].symbol[0]}", whole.value, digits=6)


def _give_rate(answer: Answer, failures: Var, exposure: Expr, per: str, level: Var, *, ends_in_failure: bool) -> None:
    unit = PER_KM if per == "km" else PER_YEAR
    seen = named("T_Σ", exposure, tr("km·yr") if per == "km" else YEARS)
    rate = answer.give("rate", tr("Failure rate"), "ω", failures / seen, unit)

    # Records that end between failures may have been about to show one more, which raises the upper bound.
    low = call("χ²", (1 - level) / 2, 2 * failures) / (2 * seen) if failures.value else 0.0
    high = call("χ²", (1 + level) / 2, 2 * failures if ends_in_failure else 2 * failures + 2) / (2 * seen)
    answer.say(tr("χ²(P; k) is the quantile of level P of the χ² law with k degrees of freedom."))
    answer.give("rate_low", tr("Lower bound of the rate"), "ω_min", low, unit)
    answer.give("rate_high", tr("Upper bound of the rate"), "ω_max", high, unit)
    if failures.value:
        answer.entry["failure_rate_per_km" if per == "km" else "failure_rate"] = rate.value


def _give_repair(answer: Answer, repairs: list[Var], level: Var) -> None:
    if not repairs:
        return
    m = named("m", len(repairs))
    mean = answer.give("repair_h", tr("Mean repair time"), tr("t_r"), _sum(repairs) / m, HOURS)
    answer.say(tr("The bounds take the repair time to be exponential."))
    for key, title, symbol, side in (
        ("repair_low_h", tr("Lower bound of the repair time"), "t_min", 1 + level),
        ("repair_high_h", tr("Upper bound of the repair time"), "t_max", 1 - level),
    ):
        answer.give(key, title, symbol, 2 * m * mean / call("χ²", side / 2, 2 * m), HOURS)
    if answer.entry:
        answer.entry["repair_h"] = mean.value


def _test_fit(answer: Answer, times: list[Var], n: Var) -> None:
    if len(times) < _FEWEST_TO_TEST:
        answer.verdicts["fits"] = None, tr("A test of fit needs at least {least} failures.", least=_FEWEST_TO_TEST)
        return

    # The records' distribution is a staircase, so the widest gap is at the top or the foot of a step.
    ordered = numpy.sort([time.value for time in times])
    law = -numpy.expm1(-ordered / ordered.mean())
    steps = numpy.arange(len(times) + 1) / len(times)
    widest = float(max((steps[1:] - law).max(), (law - steps[:-1]).max()))
    gap = answer.give("distance", tr("Widest gap between the records and the exponential law"), "D", widest)

    formula = (gap - 0.2 / n) * (call("√", n) + 0.26 + 0.5 / call("√", n))
    statistic = answer.give("statistic", tr("Kolmogorov's statistic, in Stephens's form"), "D′", formula)
    fits = bool(statistic.value <= _CRITICAL)
    if fits:
        verdict = tr("D′ ≤ {limit}: at the 5 % level, the records agree with a constant failure rate.", limit=_CRITICAL)
    else:
        verdict = tr("D′ > {limit}: the rate is not constant, so its bounds cannot be trusted.", limit=_CRITICAL)
    answer.verdicts["fits"] = (fits, verdict)

    span = numpy.linspace(0, ordered[-1], 100)
    series = [
        Series(tr("records"), [0, *numpy.repeat(ordered, 2).tolist()], numpy.repeat(steps, 2)[:-1].tolist()),
        Series(tr("exponential law"), span.tolist(), (-numpy.expm1(-span / ordered.mean())).tolist()),
    ]
    answer.plots.append(Plot(tr("Times between failures"), tr("Time, {unit}", unit=YEARS), "q(t)", series))


@calculator("estimate", Phrase("Estimate from the times of failures"), "2.18, 2.24, 2.31")
def estimate(
    times: Annotated[
        list[Var],
        Input(
            Phrase("Times between failures in the whole group"),
            "t",
            "0.4;2.1;0.9;0.2;1.5;3.2;0.7;1.1",
            YEARS,
            positive=True,
            many=True,
        ),
    ],
    since_last: Annotated[Var, Input(Phrase("Time observed since the last failure"), "t_0", "0", YEARS).optional()],
    units: _Size,
    per: _Per,
    repairs: _Repairs,
    confidence: _Confidence,
) -> Answer:
    answer = Answer()
    n = named("n", len(times))
    seen = _sum(times) + since_last if since_last.value else _sum(times)
    _give_rate(answer, n, units * seen, per, confidence, ends_in_failure=not since_last.value)
    _give_repair(answer, repairs, confidence)
    _test_fit(answer, times, n)
    return answer


@calculator("estimate-count", Phrase("Estimate from the number of failures"), "2.24, 2.31")
def estimate_count(
    failures: Annotated[Var, count(Phrase("Number of failures"), "n", "5")],
    years: Annotated[Var, Input(Phrase("Time observed"), "t", "10", YEARS, positive=True)],
    units: _Size,
    per: _Per,
    repairs: _Repairs,
    confidence: _Confidence,
) -> Answer:
    answer = Answer()
    _give_rate(answer, failures, units * years, per, confidence, ends_in_failure=False)
    _give_repair(answer, repairs, confidence)
    return answer

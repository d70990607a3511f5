"""The laws of the time to failure, and flows of failures."""

import math
from typing import Annotated, NamedTuple

import numpy
from scipy import special, stats

from reldesk.drawing.plots import Plot, Series
from reldesk.formulas import Expr, Var, call, exp
from reldesk.handbook.calculator import Answer, calculator, exactly
from reldesk.handbook.curves import Curve, give_both, give_mean, over_time, reliability_plot
from reldesk.handbook.inputs import PER_TIME, TIME, UNITS, Input, Rate, Time, Unit, count, named, out_of_range
from reldesk.i18n import Phrase, tr

_MOST_SPREAD = 0.3
_PI = Var("π", "", math.pi).as_rounded()

_Mean = Annotated[Var, Input(Phrase("Mean time to wear out"), "T", "120", TIME, positive=True)]
_Deviation = Annotated[Var, Input(Phrase("Standard deviation"), "σ", "20", TIME, positive=True)]
Scale = Annotated[Var, Input(Phrase("Scale parameter"), "c", "0.0001", positive=True)]
Shape = Annotated[Var, Input(Phrase("Shape parameter"), "α", "2", most=100, positive=True)]
Threshold = Annotated[Var, Input(Phrase("Time before which it cannot fail"), "t_0", "0", TIME).optional()]


def _give_hazard(answer: Answer, formula: Expr | float, p: Var, unit: str) -> None:
    hazard = answer.give("hazard", tr("Hazard rate"), "λ(t)", formula, UNITS[unit][PER_TIME])
    answer.give("density", tr("Failure density"), "a(t)", hazard * p, hazard.unit)


def _give_deviation(answer: Answer, formula: Expr, time: Var) -> None:
    answer.give("deviation", tr("Standard deviation"), "σ", formula, time.unit)


def _plot(answer: Answer, reliability: Curve, hazard: Curve, time: Var, mean: float) -> None:
    answer.plots += reliability_plot({"": reliability}, time, mean)
    title = f"λ(t), {answer.findings['hazard'].var.unit}"
    answer.plots += over_time(tr("Hazard rate"), title, {"": hazard}, max(1.2 * time.value, 2.5 * mean), time.unit)


@calculator("exponential", Phrase("Exponential law: sudden failures"), "4.1–4.8")
def exponential(rate: Rate, time: Time, unit: Unit) -> Answer:
    answer = Answer()
    p = give_both(answer, exp(-(rate * time)), -math.expm1(-rate.value * time.value))
    _give_hazard(answer, rate, p, unit)
    mean = give_mean(answer, 1 / rate, time.unit)
    _give_deviation(answer, mean, time)
    answer.plots += reliability_plot({"": lambda t: numpy.exp(-rate.value * t)}, time, mean.value)
    return answer


@calculator("gamma", Phrase("Gamma law: damage that builds up"), "4.13–4.21")
def gamma(
    shape: Annotated[Var, Input(Phrase("Damages that make a failure"), "m", "3", most=100, positive=True)],
    rate: Annotated[Var, Input(Phrase("Rate of damages"), "λ", "0.02", PER_TIME, positive=True)],
    time: Time,
    unit: Unit,
) -> Answer:
    answer = Answer()
    law = stats.gamma(shape.value, scale=1 / rate.value)
    answer.say(tr("Q(m; x) is the regularised upper incomplete gamma function."))
    p = give_both(answer, call("Q", shape, rate * time), law.cdf(time.value))
    hazard = rate * (rate * time) ** (shape - 1) * exp(-(rate * time)) / (call("Γ", shape) * p)
    _give_hazard(answer, hazard, p, unit)
    mean = give_mean(answer, shape / rate, time.unit)
    _give_deviation(answer, call("√", shape) / rate, time)
    _plot(answer, law.sf, lambda t: law.pdf(t) / law.sf(t), time, mean.value)
    return answer


class _Wear(NamedTuple):
    """The probability of no failure and the hazard rate under the normal law: at one time, and as curves."""

    reliability: Expr
    hazard: Expr
    reliability_curve: Curve
    hazard_curve: Curve


def _wear(answer: Answer, mean: Var, deviation: Var, time: Var) -> _Wear:
    # A wider normal law would give a notable probability to negative times.
    if deviation.value > _MOST_SPREAD * mean.value:
        message = Phrase("must be at most {most} of the mean; beyond that, use the gamma law", most=_MOST_SPREAD)
        raise out_of_range("deviation", message)
    answer.say(tr("Φ is the distribution function of the standard normal law."))
    z = named("z", (mean - time) / deviation)
    law = stats.norm(mean.value, deviation.value)

    def hazard(t: Curve | float) -> float:
        rate: float = math.sqrt(2 / math.pi) / deviation.value / special.erfcx((t - law.mean()) / law.std() / 2**0.5)
        return rate

    formula = exp(-(z**2 / 2)) / (deviation * call("√", 2 * _PI) * call("Φ", z))
    return _Wear(call("Φ", z), exactly(formula, hazard(time.value)), law.sf, hazard)


@calculator("normal", Phrase("Normal law: wear"), "4.18")
def normal(mean: _Mean, deviation: _Deviation, time: Time, unit: Unit) -> Answer:
    answer = Answer()
    wear = _wear(answer, mean, deviation, time)
    p = give_both(answer, wear.reliability, special.ndtr((time.value - mean.value) / deviation.value))
    _give_hazard(answer, wear.hazard, p, unit)
    _plot(answer, wear.reliability_curve, wear.hazard_curve, time, 0.7 * mean.value)
    return answer


@calculator("weibull", Phrase("Weibull's law"), "4.27–4.31")
def weibull(scale: Scale, shape: Shape, threshold: Threshold, time: Time, unit: Unit) -> Answer:
    if time.value <= threshold.value:
        raise out_of_range("time", Phrase("must be more than {least}", least=threshold.value))

    answer = Answer()
    age = time - threshold if threshold.value else time
    damage = scale * age**shape
    life = scale ** -(1 / shape)
    p = give_both(answer, exp(-damage), -math.expm1(-damage.value))
    _give_hazard(answer, shape * scale * age ** (shape - 1), p, unit)

    first_moment = call("Γ", 1 + 1 / shape)
    second_moment = call("Γ", 1 + 2 / shape)
    mean = give_mean(answer, threshold + first_moment * life if threshold.value else first_moment * life, time.unit)
    _give_deviation(answer, life * call("√", second_moment - first_moment**2), time)

    law = stats.weibull_min(shape.value, threshold.value, life.value)
    _plot(answer, law.sf, lambda t: numpy.exp(law.logpdf(t) - law.logsf(t)), time, mean.value)
    return answer


@calculator("sudden-gradual", Phrase("Sudden failures and wear together"), "4.22, 4.23")
def sudden_gradual(rate: Rate, mean: _Mean, deviation: _Deviation, time: Time, unit: Unit) -> Answer:
    answer = Answer()
    wear = _wear(answer, mean, deviation, time)

    # The two ways to fail are independent: their reliabilities multiply, and their hazard rates add.
    logarithm = special.log_ndtr((mean.value - time.value) / deviation.value) - rate.value * time.value
    p = give_both(answer, exp(-(rate * time)) * wear.reliability, -math.expm1(logarithm))
    _give_hazard(answer, rate + wear.hazard, p, unit)
    _plot(
        answer,
        lambda t: numpy.exp(-rate.value * t) * wear.reliability_curve(t),
        lambda t: rate.value + wear.hazard_curve(t),
        time,
        0.7 * mean.value,
    )
    return answer


@calculator("poisson", Phrase("Poisson flow of failures"), "2.35")
def poisson(
    rate: Rate, time: Time, failures: Annotated[Var, count(Phrase("Number of failures"), "m", "1", 100)], unit: Unit
) -> Answer:
    answer = Answer()
    mean = answer.give("mean_count", tr("Mean number of failures"), "a", rate * time)
    law = stats.poisson(mean.value)
    formula = mean**failures * exp(-mean) / call("Γ", failures + 1)
    answer.chance(
        "probability", tr("Probability of exactly m failures"), "P_m", exactly(formula, law.pmf(failures.value))
    )
    answer.say(tr("Q(m; x) is the regularised upper incomplete gamma function."))
    at_most = answer.chance("at_most", tr("Probability of m failures or fewer"), "P_≤m", call("Q", failures + 1, mean))
    answer.chance("more", tr("Probability of more than m"), "P_>m", exactly(1 - at_most, law.sf(failures.value)))

    if mean.value < 16:
        counts = range(int(mean.value + 3.5 * math.sqrt(mean.value)) + 3)
        bars = Series("", counts, law.pmf(counts).tolist(), "bars")
        title = tr("Number of failures")
        answer.plots.append(Plot(title, title, tr("Probability"), [bars], list(map(str, counts))))
    return answer


@calculator("erlang", Phrase("Erlang flow: every k-th event of a Poisson flow"), "2.37–2.44")
def erlang(
    rate: Annotated[Var, Input(Phrase("Rate of the Poisson flow"), "λ", "0.02", PER_TIME, positive=True)],
    k: Annotated[Var, count(Phrase("Events that make one failure"), "k", "2", 100, least=1)],
    time: Time,
    unit: Unit,
) -> Answer:
    answer = gamma.function(k, rate, time, unit)
    answer.give("flow_rate", tr("Steady rate of the flow"), "ω", rate / k, rate.unit)
    return answer

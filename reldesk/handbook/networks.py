"""Open loops in towns, and rural 35–110 kV networks."""

from typing import Annotated, NamedTuple

from reldesk.formulas import Var, total
from reldesk.handbook.calculator import Answer, calculator
from reldesk.handbook.inputs import (
    HOURS,
    HOURS_A_YEAR,
    KM,
    PER_KM,
    PER_YEAR,
    Input,
    chance,
    choice,
    count,
    named,
    out_of_range,
)
from reldesk.handbook.switchgear import check_paired
from reldesk.i18n import Phrase, tr

_UpperRates = Annotated[
    list[Var],
    Input(Phrase("Failure rates of the network above"), Phrase("ω_up"), "0.1", PER_YEAR, many=True, default=""),
]
_UpperTimes = Annotated[
    list[Var], Input(Phrase("Their repair times"), Phrase("T_up"), "4.8", HOURS, 8760, many=True, default="")
]

_SUPPLIES = {
    "one-line": Phrase("one line"),
    "two-lines": Phrase("two lines"),
    "line-breakers": Phrase("two lines with line breakers"),
    "bridge": Phrase("two lines, a breaker in the cross-link"),
}


class _Outages(NamedTuple):
    """A substation's own outages in a year."""

    rate: float
    hours: float


class _Reserve(NamedTuple):
    """A way to reserve the 10 kV side, with the book's figures for each supply for which it has any."""

    title: Phrase
    outages: dict[str, _Outages]


_RESERVES = {
    "none": _Reserve(
        Phrase("none"),
        {
            "one-line": _Outages(rate=0.05, hours=1.8),
            "two-lines": _Outages(rate=0.05, hours=1.8),
            "line-breakers": _Outages(rate=0.16, hours=0.5),
            "bridge": _Outages(rate=0, hours=0),
        },
    ),
    "manual-own": _Reserve(
        Phrase("by hand, from the same substation"),
        {
            "one-line": _Outages(rate=0.05, hours=1.8),
            "two-lines": _Outages(rate=0.05, hours=1.8),
            "line-breakers": _Outages(rate=0.2, hours=0.6),
            "bridge": _Outages(rate=0.08, hours=0.25),
        },
    ),
    "automatic-own": _Reserve(
        Phrase("automatic, from the same substation"),
        {
            "one-line": _Outages(rate=0.05, hours=1.8),
            "two-lines": _Outages(rate=0.155, hours=2.25),
            "line-breakers": _Outages(rate=0.25, hours=0.7),
            "bridge": _Outages(rate=0.03, hours=0.3),
        },
    ),
    "manual-neighbour": _Reserve(
        Phrase("by hand, from a neighbour"),
        {
            "one-line": _Outages(rate=0, hours=0),
            "two-lines": _Outages(rate=0.155, hours=2.25),
            "line-breakers": _Outages(rate=0.2, hours=0.6),
            "bridge": _Outages(rate=0, hours=0),
        },
    ),
    "automatic-neighbour": _Reserve(
        Phrase("automatic, from a neighbour"),
        {
            "one-line": _Outages(rate=0.2, hours=2.5),
            "two-lines": _Outages(rate=0.2, hours=2.5),
        },
    ),
}


def _give_totals(answer: Answer, rate: Var, hours: Var, upper_rates: list[Var], upper_h: list[Var]) -> None:
    """The network above is in series with the one that is studied, so their rates and their hours add."""
    check_paired("upper_h", upper_h, upper_rates)
    whole = answer.give("frequency", tr("Interruptions of the consumer"), "ω_Σ", total([rate, *upper_rates]), PER_YEAR)
    above = (upper_rate * time for upper_rate, time in zip(upper_rates, upper_h, strict=True))
    lost = answer.give("hours", tr("Time without supply"), "θ_Σ", total([hours, *above]), HOURS_A_YEAR)
    if whole.value:
        answer.give("mean_duration_h", tr("Mean duration of an interruption"), "T_Σ", lost / whole, HOURS)


@calculator("loop", Phrase("Restoration in an open loop"), "6.32, 6.33")
def loop(
    rates: Annotated[
        list[Var],
        Input(Phrase("Failure rates in the half-loop"), "ω", "0.04;0.03;0.05;0.01", PER_YEAR, positive=True, many=True),
    ],
    trial_h: Annotated[Var, Input(Phrase("Time until the trial closing"), "T_0", "0.5", HOURS, 8760)],
    search_h: Annotated[Var, Input(Phrase("Fixed part of the search"), "T′", "0.6", HOURS, 8760)],
    each_h: Annotated[Var, Input(Phrase("Search time for each substation"), "T″", "0.25", HOURS, 8760)],
    substations: Annotated[Var, count(Phrase("Substations in the half-loop"), "n", "3", 1000, least=1)],
    upper_rates: _UpperRates,
    upper_h: _UpperTimes,
) -> Answer:
    answer = Answer()
    time = answer.give("restoration_h", tr("Restoration time"), "T", trial_h + search_h + substations * each_h, HOURS)
    rate = answer.give("rate", tr("Failure rate of the half-loop"), "ω", total(rates), PER_YEAR)
    _give_totals(answer, rate, named("θ", rate * time, HOURS_A_YEAR), upper_rates, upper_h)
    return answer


@calculator("rural", Phrase("Rural 35–110 kV network, simplified"), "6.12–6.31")
def rural(
    supply: Annotated[str, choice(Phrase("Supply of the substation"), _SUPPLIES)],
    reserve: Annotated[str, choice(Phrase("Reserve at 10 kV"), {name: way.title for name, way in _RESERVES.items()})],
    low_km: Annotated[Var, Input(Phrase("Length of the 10 kV lines"), "l_10", "50", KM)],
    low_rate: Annotated[Var, Input(Phrase("Their faults, transient ones too"), "ω_10", "1.25", PER_KM).optional()],
    low_no_trip: Annotated[Var, chance(Phrase("Probability that their protection fails"), "K_10", "0.015").optional()],
    high_km: Annotated[Var, Input(Phrase("Length of the 35–110 kV lines"), "l_110", "45", KM, default="0")],
    high_rate: Annotated[Var, Input(Phrase("Their faults, transient ones too"), "ω_110", "0.3", PER_KM).optional()],
    high_no_trip: Annotated[Var, chance(Phrase("Probability that their protection fails"), "K_110", "0.01").optional()],
    crew_km: Annotated[Var, Input(Phrase("Distance for the crew; 0 if there is staff"), "l", "25", KM)],
    winding: Annotated[
        Var, Input(Phrase("Road length for each km"), Phrase("K_road"), "1.3", positive=True).optional()
    ],
    speed: Annotated[Var, Input(Phrase("Speed of the crew"), "v", "20", Phrase("km/h"), positive=True).optional()],
    upper_rates: _UpperRates,
    upper_h: _UpperTimes,
) -> Answer:
    known = _RESERVES[reserve].outages
    if supply not in known:
        raise out_of_range("supply", Phrase("the book has no figures for this supply with this reserve"))
    if supply != "one-line" and not high_km.value:
        raise out_of_range("high_km", Phrase("must be given for a supply by two lines"))

    answer = Answer()
    answer.say(tr("The substation's own figures are averages for minimum-oil breakers."))

    # A fault on a line takes the substation out if the protection of that line fails.
    title = tr("Failures of the 10 kV protection")
    missed = [answer.give("low_protection", title, tr("ω_rp") + "10", low_rate * low_km * low_no_trip, PER_YEAR)]
    if supply != "one-line":
        title = tr("Failures of the 35–110 kV protection")
        formula = high_rate * high_km * high_no_trip
        missed.append(answer.give("high_protection", title, tr("ω_rp") + "110", formula, PER_YEAR))

    # It is then out until the crew has come, or its own staff have switched.
    travel = (0.3 + crew_km * winding / speed) if crew_km.value else 0.25
    time = answer.give("switching_h", tr("Switching time"), tr("T_op"), travel, HOURS)

    substation = known[supply]
    rate = answer.give(
        "substation_rate", tr("Outages of the substation"), "ω", substation.rate + total(missed), PER_YEAR
    )
    formula = substation.hours + total(missed) * time
    hours = answer.give("substation_hours", tr("Their time in a year"), "θ", formula, HOURS_A_YEAR)
    _give_totals(answer, rate, hours, upper_rates, upper_h)
    return answer

"""Breakers, busbars and protection."""

from typing import Annotated

from reldesk.formulas import Var, total
from reldesk.handbook.calculator import Answer, calculator
from reldesk.handbook.inputs import HOURS, KM, PER_KM, PER_YEAR, Input, chance, choice, count, named, out_of_range
from reldesk.i18n import CountPhrase, Phrase, tr

_LineRate = Annotated[Var, Input(Phrase("Failure rate of the line"), "ω_0", "0.011", PER_KM)]
_Length = Annotated[Var, Input(Phrase("Length of the line"), "l", "40", KM)]
_Transients = Annotated[Var, Input(Phrase("All faults for each lasting one"), Phrase("K_tr"), "1.6").optional("1")]
_BreakerRepair = Annotated[Var, Input(Phrase("Repair time of the breaker"), Phrase("t_br"), "20", HOURS, 8760)]
_BreakerRate = Annotated[Var, Input(Phrase("Failure rate of a breaker"), Phrase("ω_br"), "0.003", PER_YEAR)]


def check_paired(key: str, values: list[Var], others: list[Var]) -> None:
    if len(values) != len(others):
        raise out_of_range(
            key,
            CountPhrase(
                "must have {count} figure, one for each rate",
                "must have {count} figures, one for each rate",
                len(others),
            ),
        )


def _check_downtime(downtime: Var, key: str) -> None:
    if downtime.value > 0.5:
        raise out_of_range(key, Phrase("the model needs outages to be rare, and they take over half of the year"))


def _check_transients(transients: Var) -> None:
    if transients.value < 1:
        raise out_of_range("transients", Phrase("must be at least {least}", least=1))


@calculator("breaker", Phrase("Breaker model"), "4.81–4.83")
def breaker(
    static_rate: Annotated[Var, Input(Phrase("Failure rate at rest"), Phrase("ω_st"), "0.01", PER_YEAR)],
    repair_h: _BreakerRepair,
    operations: Annotated[Var, Input(Phrase("Switching operations"), Phrase("N_op"), "20", PER_YEAR)],
    per_operation: Annotated[Var, chance(Phrase("Failures for each operation"), Phrase("a_op"), "0.002")],
    switching_h: Annotated[Var, Input(Phrase("Switching time"), Phrase("T_op"), "0.5", HOURS, 8760)],
    per_trip: Annotated[Var, chance(Phrase("Failures for each automatic trip"), Phrase("a_aut"), "0.006")],
    rates: Annotated[
        list[Var], Input(Phrase("Failure rates of adjacent elements"), "ω", "0.6;0.02", PER_YEAR, many=True)
    ],
    repairs: Annotated[list[Var], Input(Phrase("Their repair times"), "t", "8;60", HOURS, 8760, many=True)],
    reclosings: Annotated[
        list[Var],
        Input(Phrase("Their shares of failed reclosings; 0 with none"), "K_a", "0.3;0", most=1, many=True, default=""),
    ],
) -> Answer:
    check_paired("repairs", repairs, rates)
    check_paired("reclosings", reclosings or rates, rates)

    # Savina (4.81): a breaker fails at rest, in switching and in clearing faults.
    # (4.82): after a failed reclosing it trips a second time.
    answer = Answer()
    trips = [(1 + k) * rate for k, rate in zip(reclosings, rates, strict=True)] if reclosings else rates
    title = tr("Failures in switching")
    in_switching = answer.give("switching_rate", title, tr("ω_op"), per_operation * operations, PER_YEAR)
    title = tr("Failures in automatic trips")
    in_trips = answer.give("trip_rate", title, tr("ω_aut"), per_trip * total(trips), PER_YEAR)
    answer.give("rate", tr("Failure rate"), "ω", static_rate + in_switching + in_trips, PER_YEAR)

    # (4.83): each kind of failure lasts for its own time: the breaker's repair, the neighbour's, or the switching.
    waits = per_trip * total(trip * repair for trip, repair in zip(trips, repairs, strict=True))
    hours = static_rate * repair_h + waits + in_switching * switching_h
    downtime = answer.give("failure_probability", tr("Probability of failure"), "q", hours / 8760)
    _check_downtime(downtime, "static_rate")
    return answer


@calculator("switching-time", Phrase("Switching time"), "4.84")
def switching_time(
    finding_h: Annotated[Var, Input(Phrase("Time to find the fault, usually 0.1–0.3"), "T_0", "0.2", HOURS, 8760)],
    disconnectors: Annotated[Var, count(Phrase("Disconnectors to operate"), "n", "4", 1000)],
    each_h: Annotated[Var, Input(Phrase("Time for one disconnector"), "T_1", "0.1", HOURS, 8760).optional()],
) -> Answer:
    answer = Answer()
    answer.give("switching_h", tr("Switching time"), "T", finding_h + disconnectors * each_h, HOURS)
    return answer


@calculator("both-busbars", Phrase("Loss of both busbars"), "4.85")
def both_busbars(
    plant: Annotated[
        str,
        choice(
            Phrase("Plant"), {"substation": Phrase("substation or hydro plant"), "thermal": Phrase("thermal plant")}
        ),
    ],
    rates: Annotated[
        list[Var], Input(Phrase("Failure rates of the breakers"), "ω", "0.03;0.03;0.02;0.02;0.01", PER_YEAR, many=True)
    ],
) -> Answer:
    answer = Answer()
    share = named("k", 0.1 if plant == "thermal" else 0.05)
    answer.give("rate", tr("Rate of losing both busbars"), "ω", share * total(rates), PER_YEAR)
    return answer


@calculator("protection", Phrase("Failures of protection to operate"), "6.34, 6.35")
def protection(
    demands: Annotated[Var, count(Phrase("Demands on record"), "M", "500", least=1)],
    relay_failures: Annotated[Var, count(Phrase("Failures of the protection"), Phrase("m_rp"), "4")],
    breaker_failures: Annotated[Var, count(Phrase("Failures of the breaker"), Phrase("m_br"), "6")],
    line_rate: _LineRate,
    length_km: _Length,
    transients: _Transients,
) -> Answer:
    _check_transients(transients)
    failures = relay_failures + breaker_failures
    if failures.value > demands.value:
        raise out_of_range("demands", Phrase("must be at least {least}", least=failures.value))

    answer = Answer()
    q = answer.give("failure_probability", tr("Probability of failing to trip"), "q", failures / demands)
    asked = answer.give("demand_rate", tr("Rate of demands"), "a", transients * line_rate * length_km, PER_YEAR)
    answer.give("rate", tr("Rate of faults that are not cleared"), "ω", asked * q, PER_YEAR)
    return answer


@calculator("line-section", Phrase("A line with a breaker at each end"), "6.36")
def line_section(
    line_rate: _LineRate,
    length_km: _Length,
    line_repair_h: Annotated[Var, Input(Phrase("Repair time of the line"), Phrase("t_line"), "8", HOURS, 8760)],
    breaker_rate: _BreakerRate,
    breaker_repair_h: _BreakerRepair,
) -> Answer:
    answer = Answer()
    ends = 2 * breaker_rate
    line = line_rate * length_km
    answer.give("rate", tr("Failure rate"), "ω", ends + line, PER_YEAR)
    hours = ends * breaker_repair_h + line * line_repair_h
    downtime = answer.give("failure_probability", tr("Probability of failure"), "q", hours / 8760)
    _check_downtime(downtime, "line_rate")
    return answer


@calculator("busbar", Phrase("Outages of a bus section"), "6.37–6.40")
def busbar(
    bays: Annotated[Var, count(Phrase("Bays"), "N", "22", 1000, least=1)],
    bus_rate: Annotated[Var, Input(Phrase("Failure rate of the busbar, for each bay"), "ω_0", "0.0014", PER_YEAR)],
    breaker_rate: _BreakerRate,
    supply_rate: Annotated[
        Var, Input(Phrase("Failure rate of the working supply"), Phrase("ω_sup"), "0.5", PER_YEAR, default="0")
    ],
    no_trip: Annotated[Var, chance(Phrase("Probability of failing to trip"), Phrase("q_trip"), "0.02").optional("0")],
    no_transfer: Annotated[
        Var, chance(Phrase("Probability that the transfer fails"), Phrase("q_ats"), "0.03").optional("0")
    ],
    feeders_rate: Annotated[
        Var, Input(Phrase("Failure rate of all outgoing lines"), Phrase("ω_line"), "3", PER_YEAR, default="0")
    ],
    transients: _Transients,
) -> Answer:
    _check_transients(transients)
    if no_trip.value + no_transfer.value > 1:
        raise out_of_range("no_transfer", Phrase("must be at most {most}", most=1 - no_trip.value))

    # Any of four independent causes takes the section out, so their rates add.
    answer = Answer()
    causes = (
        ("bus_rate", tr("Faults on the busbar"), bus_rate * bays),
        ("bays_rate", tr("Faults in the bays"), breaker_rate * bays),
        ("supply_rate", tr("Losses of supply with no transfer"), supply_rate * (no_trip + no_transfer)),
        ("feeders_rate", tr("Faults on lines that are not cleared"), feeders_rate * transients * no_trip),
    )
    rates = [answer.give(key, title, f"ω_{n}", rate, PER_YEAR) for n, (key, title, rate) in enumerate(causes, 1)]
    answer.give("rate", tr("Rate of outages of the section"), "ω", total(rates), PER_YEAR)
    return answer

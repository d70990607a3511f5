"""N−1 at the peak: with any one element out and the switching done, does each substation get all its power?"""

import math
from functools import partial

from reldesk.i18n import Phrase
from reldesk.planning.review.consumers import Consumer, missing_for_flows
from reldesk.planning.review.findings import Breach, Check, Finding, Missing, SchemeState, Verdict
from reldesk.planning.review.outages import OutageNames, in_order
from reldesk.planning.review.peak import NORMAL_SCHEME, LikeOutages, PeakFlows
from reldesk.planning.review.wording import asking_for, joined, named, rounded
from reldesk.progress import Progress

_MAY_WAIT_FOR_REPAIR = 3
"""The category that needs no second feed. How long it waits is for the check of categories."""


def _is_short(flows: PeakFlows, consumer: Consumer, outages: LikeOutages, year: int) -> bool:
    shed_mw = flows.shortage_in(flows.zones_with(consumer.loads), outages.arcs, year).shed_mw
    return any(load.id in shed_mw for load in consumer.loads)


def _lacking_mw(flows: PeakFlows, consumer: Consumer, outages: LikeOutages) -> tuple[list[float], list[float]]:
    """What is shed of the consumer's loads, and the peaks of those that are cut off and may not be."""
    shortage = flows.shortage_in(flows.zones_with(consumer.loads), outages.arcs)
    shed = [shortage.shed_mw[load.id] for load in consumer.loads if load.id in shortage.shed_mw]
    needing_reserve = (load for load in consumer.loads if load.category not in (None, _MAY_WAIT_FOR_REPAIR))
    dark = [shortage.dark_mw[load.id] for load in needing_reserve if load.id in shortage.dark_mw]
    return shed, dark


def _breaches(flows: PeakFlows, consumer: Consumer, failures: list[LikeOutages]) -> tuple[Breach, ...]:
    """Overloads first, and the greatest deficit first."""
    normally_shed, _ = _lacking_mw(flows, consumer, NORMAL_SCHEME)
    feeding = {element.id for element in consumer.equipment}
    breaches = []
    for outages in (NORMAL_SCHEME, *failures):
        shed, dark = _lacking_mw(flows, consumer, outages)

        # An overload of the normal scheme is told once, and not again with every outage that leaves it as it is.
        is_overloaded = bool(shed)
        if outages is not NORMAL_SCHEME and math.fsum(shed) <= math.fsum(normally_shed) + flows.tiny_mw:
            is_overloaded = False
        if not (is_overloaded or dark):
            continue

        shortage = flows.shortage(outages.arcs)
        overloaded = in_order(feeding.intersection(shortage.overloaded)) if shed else ()
        for outage in outages.ids:
            state = SchemeState(flows.names.out(outage), overloaded, in_order(shortage.dark_mw))
            if is_overloaded:
                breaches.append(Breach(outage, "overload", state, shed_mw=math.fsum(shed)))
            else:
                breaches.append(Breach(outage, "cut_off", state, shed_mw=math.fsum(dark)))

    def severity(breach: Breach) -> tuple[object, ...]:
        return breach.kind != "overload", -round(breach.shed_mw, 6), flows.names.rank(breach.outage)

    return tuple(sorted(breaches, key=severity))


def overload_sentence(breach: Breach) -> Phrase:
    shedding = Phrase("{power} MW must be shed.", power=rounded(breach.shed_mw))
    if not breach.state.overloaded:
        return shedding
    return joined(Phrase("Overloaded at the peak: {ids}.", ids=named(breach.state.overloaded)), shedding)


def _cut_off_sentence(breach: Breach, names: OutageNames) -> Phrase:
    cause = names.in_sentence(breach.outage)
    return Phrase("With {id} out, no path is left to {loads}.", id=cause, loads=named(breach.state.dark))


def _why_not_met(breaches: tuple[Breach, ...], names: OutageNames) -> Phrase:
    worst = breaches[0]
    cause = names.in_sentence(worst.outage)
    if worst.kind == "cut_off":
        sentence = _cut_off_sentence(worst, names)
    elif worst.outage:
        sentence = joined(Phrase("With {id} out, the rest is too weak.", id=cause), overload_sentence(worst))
    else:
        sentence = joined(Phrase("Even the normal scheme is too weak."), overload_sentence(worst))

    # A loss of all supply is graver than an overload, and must not be lost among the others.
    rest = list(breaches[1:])
    cut_off = next((breach for breach in rest if breach.kind == "cut_off"), None)
    if cut_off and worst.kind != "cut_off":
        sentence = joined(sentence, _cut_off_sentence(cut_off, names))
        rest.remove(cut_off)

    if others := named(breach.outage for breach in rest if breach.outage):
        return joined(sentence, Phrase("Other outages that break it: {ids}.", ids=others))
    return sentence


def _finding(flows: PeakFlows, consumer: Consumer, everyone: list[Consumer]) -> Finding:
    finding = partial(Finding, Check.N_MINUS_1, consumer.name, is_substation=consumer.is_substation)
    zones = flows.zones_with(consumer.loads)
    failures = flows.failures_in(zones)

    # What fails with some capacities unknown, and so unlimited, fails with any figures for them.
    if breaches := _breaches(flows, consumer, failures):
        worst = breaches[0]
        return finding(
            Verdict.FAILED,
            _why_not_met(breaches, flows.names),
            {"shed_mw": worst.shed_mw},
            state=worst.state,
            breaches=breaches,
            first_failing_year=0,
        )

    dark = {label for outages in failures for label in flows.shortage_in(zones, outages.arcs).dark_mw}
    cut_off = [load for load in consumer.loads if load.id in dark]
    missing = missing_for_flows([consumer], everyone)
    missing += tuple(Missing(load.id, "category") for load in cut_off if not load.category)
    if missing:
        return finding(Verdict.NOT_CHECKED, asking_for(missing), {"shed_mw": None}, missing)

    year = None
    for outages in (NORMAL_SCHEME, *failures):
        year = flows.growth.first_year(partial(_is_short, flows, consumer, outages), year)

    sentence = Phrase("With any one element out, nothing is overloaded at the peak.")
    if cut_off:
        waiting = Phrase("Of category 3, and so left to wait for a repair: {ids}.", ids=named(e.id for e in cut_off))
        sentence = joined(sentence, waiting)
    return finding(Verdict.PASSED, sentence, {"shed_mw": 0.0}, first_failing_year=year)


def n_minus_1_findings(flows: PeakFlows, consumers: list[Consumer], progress: Progress) -> list[Finding]:
    # The states are shared by all consumers, and are solved first so that the work can be cancelled.
    for done, outages in enumerate(flows.failures):
        progress(done / len(flows.failures) / 2)
        flows.shortage(outages.arcs)

    findings = []
    for done, consumer in enumerate(consumers):
        progress(0.5 + done / len(consumers) / 2)
        findings.append(_finding(flows, consumer, consumers))
    return findings

"""N−1 during each planned repair, at the peak.

Two feeds cannot outlast the loss of both, and no category asks for a third. So a load that the repair and a failure
leave with no path is told, but fails nothing. What is still connected may be relieved by shedding categories 2 and 3.
The check fails if the repair alone overloads something, or if a failure during it makes category 1 be shed.
"""

import math
from functools import partial

from reldesk.i18n import Phrase
from reldesk.planning.review.consumers import Consumer, missing_for_flows
from reldesk.planning.review.findings import Breach, Check, Finding, Missing, SchemeState, Verdict
from reldesk.planning.review.n_minus_1 import overload_sentence
from reldesk.planning.review.outages import OutageNames, in_order
from reldesk.planning.review.peak import NORMAL_SCHEME, LikeOutages, PeakFlows, Shortage
from reldesk.planning.review.wording import asking_for, joined, named
from reldesk.progress import Progress, part


class _Repair:
    """One planned repair, by itself and with each failure. ``NORMAL_SCHEME`` stands for no failure."""

    def __init__(self, flows: PeakFlows, work: LikeOutages) -> None:
        self._flows = flows
        self._work = work
        self._category = flows.category
        self._reach = flows.reach(work.arcs)
        self._failures = [failure for failure in flows.failures_in(self._reach) if not failure.arcs <= work.arcs]
        """A failure that no zone feels together with the repair adds nothing to what either does alone."""

    def _shortages(self, failure: LikeOutages, year: int = 0) -> tuple[Shortage, list[Shortage]]:
        """In the zones that feel both: of this state, and of the lesser ones, whose troubles are not laid to it."""
        zones = self._reach
        lesser = [NORMAL_SCHEME]
        if failure is not NORMAL_SCHEME:
            zones &= self._flows.reach(failure.arcs)
            lesser = [self._work, failure]
        shortage = self._flows.shortage_in(zones, self._work.arcs | failure.arcs, year)
        return shortage, [self._flows.shortage_in(zones, outages.arcs, year) for outages in lesser]

    def _worse_off(self, failure: LikeOutages, year: int = 0) -> list[str]:
        """The loads of which more is shed than in any lesser state."""
        shortage, lesser = self._shortages(failure, year)
        worse_off = []
        for load, shed_mw in shortage.shed_mw.items():
            before_mw = max(before.shed_mw.get(load, 0.0) for before in lesser)
            if shed_mw > before_mw + self._flows.tiny_mw:
                worse_off.append(load)
        return worse_off

    def _fails(self, failure: LikeOutages, year: int = 0) -> bool:
        worse_off = self._worse_off(failure, year)
        if failure is NORMAL_SCHEME:
            return bool(worse_off)
        return any(self._category[load] == 1 for load in worse_off)

    def _state(self, failure: LikeOutages) -> SchemeState:
        shortage = self._flows.shortage(self._work.arcs | failure.arcs)
        out = self._flows.names.out(self._work.leader, failure.leader)
        return SchemeState(out, in_order(shortage.overloaded), in_order(shortage.dark_mw))

    def _overloads(self, failures: list[LikeOutages]) -> tuple[Breach, ...]:
        """The greatest deficit first."""
        overloads = []
        for failure in failures:
            shed_mw = math.fsum(self._flows.shortage(self._work.arcs | failure.arcs).shed_mw.values())
            overloads.append(Breach(failure.leader, "overload", self._state(failure), shed_mw=shed_mw))
        return tuple(sorted(overloads, key=lambda overload: -round(overload.shed_mw, 6)))

    def _newly_dark_mw(self, failure: LikeOutages) -> dict[str, float]:
        """The loads that only the repair and the failure together cut off."""
        shortage, lesser = self._shortages(failure)
        dark_before = {load for before in lesser for load in before.dark_mw}
        return {load: power_mw for load, power_mw in shortage.dark_mw.items() if load not in dark_before}

    def _missing(self, overloading: list[LikeOutages], consumers: list[Consumer]) -> tuple[Missing, ...]:
        nodes = {node for member in self._flows.names.members(self._work.leader) for node in member.nodes}
        fed = [consumer for consumer in consumers if consumer.nodes & nodes]
        shed = in_order(load for failure in overloading for load in self._worse_off(failure))
        uncategorised = (Missing(load, "category") for load in shed if not self._category[load])
        return (*missing_for_flows(fed, consumers), *uncategorised)

    def _first_failing_year(self, progress: Progress) -> int | None:
        growth = self._flows.growth
        year = growth.first_year(partial(self._fails, NORMAL_SCHEME))
        if 1 in self._category.values():
            for failure in self._failures:
                progress(1.0)
                year = growth.first_year(partial(self._fails, failure), year)
        return year

    def finding(self, consumers: list[Consumer], progress: Progress) -> Finding:
        tried = [NORMAL_SCHEME, *self._failures]
        overloading = []
        for done, failure in enumerate(tried):
            progress(done / len(tried))
            if self._worse_off(failure):
                overloading.append(failure)

        work = self._work.leader
        names = self._flows.names
        dark_mw = {failure: math.fsum(self._newly_dark_mw(failure).values()) for failure in self._failures}
        figures: dict[str, float | str | None] = {
            "shed_mw": 0.0,
            "dark_mw": max(dark_mw.values(), default=0.0),
            "alike": ", ".join(self._work.ids[1:]),
        }
        finding = partial(Finding, Check.REPAIR, work)
        state = self._state(NORMAL_SCHEME)

        if breaches := self._overloads([failure for failure in overloading if self._fails(failure)]):
            worst = breaches[0]
            sentence = _overload_in_repair(work, worst, names)
            if worst.outage:
                sentence = joined(sentence, Phrase("Some of it is of category 1."))
            figures["shed_mw"] = worst.shed_mw
            return finding(Verdict.FAILED, sentence, figures, (), worst.state, breaches, first_failing_year=0)

        if missing := self._missing(overloading, consumers):
            return finding(Verdict.NOT_CHECKED, asking_for(missing), figures | {"shed_mw": None}, missing, state)

        sentence = Phrase(
            "During the repair of {id}, no failure adds an overload at the peak.", id=names.in_sentence(work)
        )
        if overloading:
            worst = self._overloads(overloading)[0]
            sentence = joined(
                _overload_in_repair(work, worst, names), Phrase("None of it is of category 1, so it is allowed.")
            )
            figures["shed_mw"] = worst.shed_mw
            state = worst.state

        if planned_dark_mw := self._newly_dark_mw(NORMAL_SCHEME):
            planned = Phrase(
                "The repair itself leaves {loads} without supply, which is judged under the categories.",
                loads=named(planned_dark_mw),
            )
            sentence = joined(planned, sentence)

        if any(dark_mw.values()):
            failure = max(dark_mw, key=lambda one: round(dark_mw[one], 6))
            cut_off = Phrase(
                "A failure of {id} would then cut off {loads}; no category asks for a third feed.",
                id=names.in_sentence(failure.leader),
                loads=named(self._newly_dark_mw(failure)),
            )
            sentence = joined(sentence, cut_off)
            if not overloading:
                state = self._state(failure)
        year = self._first_failing_year(progress)
        return finding(Verdict.PASSED, sentence, figures, state=state, first_failing_year=year)


def _overload_in_repair(work: str, overload: Breach, names: OutageNames) -> Phrase:
    if overload.outage:
        cause = Phrase(
            "If {id} fails during the repair of {work}, the rest is too weak.",
            id=names.in_sentence(overload.outage),
            work=names.in_sentence(work),
        )
    else:
        cause = Phrase("With {id} out, the rest is too weak.", id=names.in_sentence(work))
    return joined(cause, overload_sentence(overload))


def repair_findings(flows: PeakFlows, consumers: list[Consumer], progress: Progress) -> list[Finding]:
    """Repairs that take the same paths away are one finding, under the most prominent element."""
    findings = []
    count = len(flows.repairs)
    for done, work in enumerate(flows.repairs):
        findings.append(_Repair(flows, work).finding(consumers, part(progress, done / count, (done + 1) / count)))
    return findings

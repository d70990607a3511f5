"""How much of a method's difference from the logic method each cause accounts for.

An amount is a sum over cut sets, or the change on calculating again without the cause. None is taken from the
difference itself, so what the causes leave over is truly unexplained.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reldesk.i18n import Phrase
from reldesk.methods import assumptions
from reldesk.methods.analytical.elements import Split
from reldesk.methods.analytical.long import CutSet, Reduction
from reldesk.methods.calculation import ORDERS, calculate
from reldesk.methods.indices import Indices, Result
from reldesk.methods.logic.classes import interruption_of
from reldesk.methods.study import Study
from reldesk.model.problems import ProjectError
from reldesk.model.project import HOURS_PER_YEAR, Project
from reldesk.progress import Progress

Figures = NDArray[np.float64]
"""The frequency and hours of short interruptions, the same of long ones, and the energy. The unknown is NaN."""

_Assumption = Callable[[Project], Project]
"""One of ``assumptions``."""

_CLOSE = 0.02
_NEGLIGIBLE = 1e-9
_WORTH_NAMING = 0.1
"""Of the tolerance."""
_MOST_ELEMENTS_AT_ORDER_3 = 120
_SINGLE_FAULTS = ("S", "SQ", "SA")

# Places in ``Figures``.
_SHORT = slice(0, 2)
_SHORT_HOURS = 1
_LONG_FREQUENCY = 2
_LONG_HOURS = 3
_ENERGY = 4
_FIGURE_COUNT = 5


class Reason(NamedTuple):
    """A cause, and what it adds to the logic method's figures."""

    title: Phrase
    amounts: Figures


class Account(NamedTuple):
    """One method's figures less the logic method's. Those that agree are zero throughout."""

    method: str
    difference: Figures
    reasons: list[Reason]
    remainder: Figures
    is_settled: bool
    """The remainder is within 2 %, or within the simulation's interval."""


def figures_of(indices: Indices) -> Figures:
    short = indices.short
    long = indices.long
    return np.array([short.frequency, short.hours, long.frequency, long.hours, indices.energy_mwh], float)


class Accountant:
    """Calculates again only where figures differ, and once for all the targets. ``tick`` lets that be cancelled."""

    def __init__(self, results: dict[str, Result], order: int, years: int, seed: int, tick: Progress) -> None:
        self._results = results
        self._order = order
        self._years = years
        self._seed = seed
        self._tick = tick
        self._project = results["logic"].project
        self._top_order = ORDERS[-1] if len(self._project.elements) <= _MOST_ELEMENTS_AT_ORDER_3 else order
        self._targets = {method: result.targets for method, result in results.items()}
        self._by_project = {(method, order, self._project): targets for method, targets in self._targets.items()}
        self._by_assumption: dict[tuple[str, int, _Assumption | None], dict[str, Indices]] = {}

    def accounts(self, target: str) -> list[Account]:
        """Of the methods that differ from the logic method."""
        causes = {"analytical": self._of_analytical, "states": self._of_states, "montecarlo": self._of_simulation}
        found = (self._account(method, target, causes[method]) for method in causes if method in self._results)
        return [account for account in found if account]

    def _account(self, method: str, target: str, causes: Callable[[str], Iterator[Reason]]) -> Account | None:
        of_method = self._figures(target, method)
        logic = self._figures(target, "logic")
        tolerance = self._half_widths(target) if method == "montecarlo" else _CLOSE * np.maximum(of_method, logic)
        differs = abs(of_method - logic) > tolerance + _NEGLIGIBLE
        if not differs.any():
            return None

        reasons = []
        # If a method refuses to calculate again, the rest stays unexplained.
        with suppress(ProjectError):
            for title, amounts in causes(target):
                is_named = differs & (abs(amounts) > _WORTH_NAMING * tolerance)
                if is_named.any():
                    reasons.append(Reason(title, np.where(is_named, amounts, 0.0)))

        difference = np.where(differs, of_method - logic, 0.0)
        remainder = difference - sum(reason.amounts for reason in reasons)
        is_open = abs(remainder) > tolerance + _NEGLIGIBLE
        return Account(method, difference, reasons, np.where(is_open, remainder, 0.0), not is_open.any())

    def _calculated(self, method: str, assumption: _Assumption | None, order: int) -> dict[str, Indices]:
        """The project is changed once for all the targets, and is not calculated again if it comes out the same."""
        if (method, order, assumption) not in self._by_assumption:
            project = assumption(self._project) if assumption else self._project
            if (method, order, project) not in self._by_project:
                result = calculate(project, method, order, years=self._years, seed=self._seed, progress=self._tick)
                self._by_project[method, order, project] = result.targets
            self._by_assumption[method, order, assumption] = self._by_project[method, order, project]
        return self._by_assumption[method, order, assumption]

    def _figures(
        self, target: str, method: str, assumption: _Assumption | None = None, order: int | None = None
    ) -> Figures:
        figures = figures_of(self._calculated(method, assumption, order or self._order)[target])
        if method == "states":
            figures[_SHORT] = 0.0
        return figures

    def _logic(self, target: str) -> Indices:
        return self._targets["logic"][target]

    def _amounts(self, target: str, kind: str, frequency: float | None, hours: float | None) -> Figures:
        """Of short or long interruptions, with their energy."""
        energy_mwh = self._mean_mw(target) * (hours or 0.0)
        if kind == "short":
            return np.array([frequency, hours, 0.0, 0.0, energy_mwh], float)
        return np.array([0.0, 0.0, frequency, hours, energy_mwh], float)

    def _mean_mw(self, target: str) -> float:
        """The power that an interruption cuts off. The state analysis cannot tell it: its energy has deficits too."""
        for method, targets in self._targets.items():
            indices = targets[target]
            if method != "states" and indices.energy_mwh and indices.hours:
                return indices.energy_mwh / indices.hours
        return 0.0

    def _of_classes(self, target: str, kind: str, is_taken: Callable[[str], bool]) -> Figures:
        found = np.zeros(_FIGURE_COUNT)
        for code, part in self._logic(target).classes.items():
            if interruption_of(code) == kind and is_taken(code):
                found += self._amounts(target, kind, part.frequency, part.hours)
        return found

    def _of_cuts(self, target: str, cuts: list[CutSet]) -> Figures:
        frequency = sum(cut.rate.value for cut in cuts)
        return self._amounts(target, "long", frequency, HOURS_PER_YEAR * sum(cut.share.value for cut in cuts))

    @cached_property
    def _study(self) -> Study:
        return Study(assumptions.without_repair_modes(self._project), self._tick)

    def _of_analytical(self, target: str) -> Iterator[Reason]:
        yield Reason(
            Phrase("leaves out faults during other outages, and a second device failing on demand"),
            -self._of_classes(target, "short", lambda code: code not in _SINGLE_FAULTS),
        )
        plain = self._figures(target, "analytical", assumptions.without_repair_modes)
        yield Reason(Phrase("adds the repair modes"), self._figures(target, "analytical") - plain)

        long = self._study.analysis(target).long
        analytical_sizes = {len(cut.elements) for cut in long.normal.cuts}
        logic_sizes = {len(code) for code in self._logic(target).classes if interruption_of(code) == "long"}
        yield Reason(
            Phrase("counts larger cut sets than the logic method"),
            self._of_cuts(target, [cut for cut in long.normal.cuts if len(cut.elements) not in logic_sizes]),
        )
        yield Reason(
            Phrase("leaves out the larger cut sets of the logic method"),
            -self._of_classes(target, "long", lambda code: len(code) not in analytical_sizes),
        )

        shared = [cut for cut in long.normal.cuts if len(cut.elements) in logic_sizes]
        numbered = {frozenset(map(long.elements.index, cut.elements)) for cut in shared}
        reduction = Reduction(long.elements, numbered, self._project.settings.planned_overlap == "exponential")
        reduction.split = Split.EXACT
        exact = [cut_set for cut in numbered if (cut_set := reduction.cut_set(cut))]
        yield Reason(
            Phrase("overlaps the mean durations of whole chains"),
            self._of_cuts(target, shared) - self._of_cuts(target, exact),
        )

    def _of_states(self, target: str) -> Iterator[Reason]:
        yield Reason(Phrase("has no short interruptions"), -self._of_classes(target, "short", lambda _: True))
        free = assumptions.without_capacities
        unlimited = self._figures(target, "states", free)
        yield Reason(Phrase("allows for limited capacities"), self._figures(target, "states") - unlimited)

        # The rest is not looked for where these two are enough, as order 3 is slow.
        logic_long = self._of_classes(target, "long", lambda _: True)
        if not (abs(unlimited - logic_long) > _CLOSE / 2 * logic_long + _NEGLIGIBLE).any():
            return
        yield Reason(
            Phrase("leaves out states beyond order {order}", order=self._order),
            unlimited - self._figures(target, "states", free, self._top_order),
        )
        for title, amounts in self._beyond_rare_events(target):
            yield Reason(title, self._amounts(target, "long", amounts[_LONG_FREQUENCY], amounts[_LONG_HOURS]))

    def _beyond_rare_events(self, target: str) -> Iterator[Reason]:
        """What the logic method itself gains when it is made more exact."""
        deeper = self._figures(target, "logic", order=self._top_order)
        yield Reason(
            Phrase("the logic method stops at order {order}", order=self._order),
            deeper - self._figures(target, "logic"),
        )
        in_service = assumptions.failing_only_in_service
        yield Reason(
            Phrase("an element under repair cannot fail again"),
            self._figures(target, "logic", in_service, self._top_order) - deeper,
        )

    def _of_simulation(self, target: str) -> Iterator[Reason]:
        exponential = self._figures(target, "montecarlo", assumptions.with_exponential_laws)
        of_laws = self._figures(target, "montecarlo") - exponential
        # Two simulations also differ by chance.
        of_laws[abs(of_laws) < self._half_widths(target)] = 0.0
        yield Reason(Phrase("follows laws other than the exponential"), of_laws)

        cut_short = self._figures(target, "logic", assumptions.with_switching_cut_short)
        yield Reason(Phrase("some repairs end before switching would"), cut_short - self._figures(target, "logic"))
        yield Reason(
            Phrase("counts a fault during another outage once, as long, and not as short too"),
            -self._counted_twice(target),
        )
        yield from self._beyond_rare_events(target)

    def _counted_twice(self, target: str) -> Figures:
        """Σω·q over the faults that trip the target alone, with q that of their partner in a long pair."""
        analysis = self._study.analysis(target)
        partners_share: dict[str, float] = {}
        for cut in analysis.long.normal.cuts:
            if len(cut.elements) == 2:
                for failing, partner in permutations(cut.elements):
                    for item in failing.members.repaired:
                        partners_share[item.id] = partners_share.get(item.id, 0.0) + partner.share.value

        found = np.zeros(_FIGURE_COUNT)
        for block in analysis.short.chains[0].blocks:
            chance = (block.demand.probability or 0.0) if block.demand else 1.0
            for faults in block.faults:
                if faults.is_transient:
                    continue
                for item in faults.items:
                    rate = chance * replace(faults, items=(item,)).rate.value * partners_share.get(item.id, 0.0)
                    found += self._amounts(target, "short", rate, rate * faults.duration_h)
        return found

    def _half_widths(self, target: str) -> Figures:
        """Of the simulation's intervals, towards the logic method's figures."""
        intervals = self._results["montecarlo"].details[target]["intervals"]
        ends = [intervals[kind][name] for kind in ("short", "long") for name in ("frequency", "hours")]
        low, high = np.array(ends, float).T
        simulated = self._figures(target, "montecarlo")[:_ENERGY]
        logic = self._figures(target, "logic")[:_ENERGY]
        widths = np.where(logic < simulated, simulated - low, high - simulated)

        # The energy has no interval of its own, and takes that of the hours.
        hours = widths[_SHORT_HOURS] + widths[_LONG_HOURS]
        return np.append(widths, self._mean_mw(target) * hours)

"""What a scheme loses in a year: the one figure by which variants, repairs and changes are ranked.

It is the sum of the interruptions, the deficits that limited capacities add, and the planned interruptions.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from msgspec.structs import replace

from reldesk.i18n import Phrase
from reldesk.methods.calculation import calculate
from reldesk.methods.damage import Levels, energy_price, is_priced
from reldesk.methods.indices import Indices, Result
from reldesk.model.problems import Problem, ProjectError, refusal, warning
from reldesk.model.project import Element, Project
from reldesk.planning.bottlenecks import has_bottleneck, peak_demand_mw
from reldesk.planning.loading import Loading, as_reviewed, loading_of
from reldesk.progress import Progress, part
from reldesk.switching.separate import as_one_part, separate_parts

_ROUNDING = 1e-9
"""Two sums that differ by less than this share are the same."""
_MOST_UNDIVIDED = 100
"""With so few elements, a scheme that has deficits is recalculated whole, although it has separate parts."""
_UNREAD: dict[str, Any] = {"name": "", "transformer_type": None, "from_type": None, "cost": None, "assumed": ()}
"""Fields that no method reads, with their blank values."""
_CAPACITIES = dict.fromkeys(("capacity_mw", "capacity_mva", "reactance_ohm"))
"""The logic method does not read these."""
_DEVICES_AT_WORK = dict.fromkeys(("stuck_probability", "close_failure_probability", "switching_h", "transfer_h"))
"""The state analysis sees the scheme after the switching, and does not read these."""


class Loss(NamedTuple):
    """A year's loss in each measure, the most telling first. An unknown figure is None."""

    damage: float | None
    energy_mwh: float | None
    hours: float | None
    """With no power at all; for several loads, their sum."""

    @property
    def figure(self) -> float | None:
        """The first that is known."""
        return next((figure for figure in self if figure is not None), None)

    @property
    def measure(self) -> str:
        """The name of that figure."""
        if self.damage is not None:
            return "damage"
        return "hours" if self.energy_mwh is None else "energy_mwh"


_NO_LOSS = Loss(0.0, 0.0, 0.0)


class Parts(NamedTuple):
    """A loss by its causes. No state of the scheme is in two of them."""

    interruptions: Loss
    """The unplanned ones, by the logic method."""
    deficits: Loss
    """A path is left, but it cannot carry the load: in the normal state, a repair or planned work."""
    planned: Loss

    @property
    def total(self) -> Loss:
        return _sum_of(self)

    def as_json(self) -> dict[str, Any]:
        return {name: loss._asdict() for name, loss in (self._asdict() | {"total": self.total}).items()}


class Account(NamedTuple):
    """The losses of each load of one scheme."""

    result: Result
    """Of the logic method."""
    loads: dict[str, Parts]
    remarks: tuple[Problem, ...]
    """What the search for deficits has left unexamined, or only estimated."""

    @property
    def system(self) -> Parts:
        loads = self.loads.values()
        return Parts(
            interruptions=_sum_of(load.interruptions for load in loads),
            deficits=_sum_of(load.deficits for load in loads),
            planned=_sum_of(load.planned for load in loads),
        )

    @property
    def whole(self) -> Loss:
        """With no prices, the damage is unknown and not zero."""
        total = self.system.total
        return total if any(map(is_priced, self.result.project.loads)) else total._replace(damage=None)

    def as_json(self) -> dict[str, Any]:
        return {
            **self.system.as_json(),
            "loads": {label: parts.as_json() for label, parts in self.loads.items()},
            "remarks": [str(remark.message) for remark in self.remarks],
        }


class _Deficits(NamedTuple):
    """Those of a scheme or of one separate part, by load."""

    loads: dict[str, Loss]
    remarks: tuple[Problem, ...] = ()


class _Ledger:
    """Calculates the separate parts of schemes, and remembers each by the data that the calculation reads.

    So a change is paid for only in the part that it touches, and there only by the methods that can feel it.
    """

    def __init__(self, order: int) -> None:
        self._order = order
        self._loadings: dict[Project, Loading] = {}
        self._outages: dict[Project, dict[str, Parts]] = {}
        self._states: dict[tuple[Project, int], _Deficits] = {}

    def reviewed(self, parts: Sequence[Project], progress: Progress) -> list[Project]:
        loadings = []
        for scheme in parts:
            loading = self._loadings.get(scheme)
            if loading is None:
                loading = loading_of(scheme, progress)
                self._loadings[scheme] = loading
            loadings.append(loading)
        return as_reviewed(loadings)

    def outages(self, scheme: Project, progress: Progress, result: Result | None = None) -> dict[str, Parts]:
        """By load, with no deficits yet. ``result`` is the logic method's, if it has been calculated already."""
        key = _without(scheme, _UNREAD | _CAPACITIES)
        if key not in self._outages:
            loads_only = replace(scheme, criteria=())
            result = result or calculate(loads_only, order=self._order, substations=False, progress=progress)
            self._outages[key] = _outages(scheme, result)
        return self._outages[key]

    def deficits(self, reviewed: Project, progress: Progress) -> _Deficits:
        return self._deficits(reviewed, self._order, progress) if has_bottleneck(reviewed) else _Deficits({})

    def _deficits(self, scheme: Project, order: int, progress: Progress) -> _Deficits:
        """The state analysis, less the same with ample capacities.

        What is taken away are the states that leave a load no path, which the logic method has counted. What stays
        includes a load that has a path and is shed whole for the sake of a higher category.
        """
        try:
            limited = self._by_states(scheme, order, part(progress, 0, 0.7))
        except ProjectError as error:
            if order == 1 or error.problems[0].code != "limit":
                raise
            lower = self._deficits(scheme, order - 1, progress)
            message = Phrase("order {order} has too many states, so the deficits are of a lower order", order=order)
            return _Deficits(lower.loads, (warning("unexamined", message), *lower.remarks))

        ample = self._by_states(with_ample_capacities(scheme), order, part(progress, 0.7, 1))
        loads = {label: Loss(*map(_excess, loss, ample.loads[label])) for label, loss in limited.loads.items()}
        return _Deficits(loads, limited.remarks)

    def _by_states(self, scheme: Project, order: int, progress: Progress) -> _Deficits:
        key = (_without(scheme, _UNREAD | _DEVICES_AT_WORK), order)
        if key not in self._states:
            result = calculate(replace(scheme, criteria=()), "states", order, substations=False, progress=progress)
            remarks = tuple(remark for remark in result.remarks if remark.code in ("unexamined", "sampled-states"))
            self._states[key] = _Deficits({load.id: _by_states(load, result) for load in scheme.loads}, remarks)
        return self._states[key]

    def account(self, project: Project, progress: Progress, result: Result | None = None) -> Account:
        result = result or calculate(project, order=self._order, substations=False, progress=part(progress, 0, 0.5))
        parts = separate_parts(project)
        if len(parts) == 1:
            self.outages(parts[0], progress, result)

        # How deep the state analysis goes depends on the scheme's size, so only the whole gives the figures of “calc”.
        found = _Deficits({})
        reviewing = part(progress, 0.5, 0.5)
        if any(map(has_bottleneck, self.reviewed(parts, reviewing))):
            (whole,) = self.reviewed([as_one_part(project)], reviewing)
            found = self._deficits(whole, self._order, part(progress, 0.5, 1))
        return Account(result, _with_deficits(_outages(project, result), found.loads), found.remarks)


def account_of(project: Project, order: int, progress: Progress, result: Result | None = None) -> Account:
    """``result`` is the logic method's for this scheme and order, if it has been calculated already."""
    return _Ledger(order).account(project, progress, result)


class Losses:
    """A scheme's account in one measure: the damage; with no prices, the energy; with no powers either, the hours."""

    def __init__(self, project: Project, order: int, progress: Progress, *, with_planned: bool = True) -> None:
        self._with_planned = with_planned
        if not project.loads:
            raise refusal("no-data", Phrase("the loads' hours without supply are unknown"))
        self.project = project
        self._ledger = _Ledger(order)
        self.account = self._ledger.account(project, progress)
        self.measure = self.account.whole.measure
        self.by_load = self._figures(self.account.loads)
        self.whole = sum(self.by_load.values())

        has_deficits = any(any(parts.deficits) for parts in self.account.loads.values())
        self._is_undivided = has_deficits and len(project.elements) <= _MOST_UNDIVIDED
        self.parts = self._divided(project)
        self._loaded = list(zip(self.parts, self._ledger.reviewed(self.parts, part(progress, 1, 1)), strict=True))

    def _divided(self, project: Project) -> list[Project]:
        return [as_one_part(project)] if self._is_undivided else separate_parts(project)

    def _figures(self, loads: dict[str, Parts]) -> dict[str, float]:
        figures = {}
        for label, parts in loads.items():
            counted = parts if self._with_planned else parts._replace(planned=_NO_LOSS)
            figures[label] = getattr(counted.total, self.measure)
        if None in figures.values():
            raise refusal("no-data", Phrase("the loads' hours without supply are unknown"))
        return figures

    def _figures_of(self, loaded: Sequence[tuple[Project, Project]], progress: Progress) -> dict[str, float]:
        """Of these parts, each as it is given and as the review loads it."""
        figures: dict[str, float] = {}
        for done, (scheme, reviewed) in enumerate(loaded):
            step = part(progress, done / len(loaded), (done + 1) / len(loaded))
            outages = self._ledger.outages(scheme, part(step, 0, 0.5))
            deficits = self._ledger.deficits(reviewed, part(step, 0.5, 1))
            figures |= self._figures(_with_deficits(outages, deficits.loads))
        return figures

    def gains(self, changed: Project, progress: Progress) -> dict[str, float]:
        """What each load loses less after the change."""
        return self.gains_by_parts(self._divided(changed), progress)

    def gains_by_parts(self, parts: Sequence[Project], progress: Progress) -> dict[str, float]:
        """The same, from all the separate parts of the changed scheme. Those that are as they were gain nothing."""
        loaded = list(zip(parts, self._ledger.reviewed(parts, part(progress, 0, 0)), strict=True))
        before = self._figures_of([pair for pair in self._loaded if pair not in loaded], part(progress, 0, 0))
        after = self._figures_of([pair for pair in loaded if pair not in self._loaded], progress)
        return dict.fromkeys(self.by_load, 0.0) | {label: loss - after[label] for label, loss in before.items()}


def _without(scheme: Project, blanks: dict[str, Any]) -> Project:
    return replace(scheme, elements=tuple(replace(element, **blanks) for element in scheme.elements))


def _outages(project: Project, result: Result) -> dict[str, Parts]:
    levels = Levels.of(project)
    loads = {}
    for load in project.loads:
        indices = result.loads[load.id]
        interruptions = Loss(indices.damage, indices.energy_mwh, indices.hours)
        loads[load.id] = Parts(interruptions, _NO_LOSS, _planned(load, indices, levels))
    return loads


def _with_deficits(outages: dict[str, Parts], deficits: dict[str, Loss]) -> dict[str, Parts]:
    return {label: parts._replace(deficits=deficits.get(label, _NO_LOSS)) for label, parts in outages.items()}


def _sum_of(losses: Iterable[Loss]) -> Loss:
    by_measure = zip(_NO_LOSS, *losses, strict=True)
    return Loss(*(None if None in figures else math.fsum(figures) for figures in by_measure))


def _planned(load: Element, indices: Indices, levels: Levels) -> Loss:
    hours = indices.planned.hours
    energy_mwh = None
    if hours is not None and load.power_mw is not None:
        energy_mwh = load.power_mw * levels.mean * hours
    return Loss(indices.damage_planned, energy_mwh, hours)


def with_ample_capacities(project: Project) -> Project:
    """The capacities are raised and not removed, so that the analysis goes through the same states."""
    ample_mw = 2 * peak_demand_mw(project)
    elements = tuple(
        element if element.limit_mw is None else replace(element, capacity_mw=ample_mw, capacity_mva=None)
        for element in project.elements
    )
    return replace(project, elements=elements)


def _by_states(load: Element, result: Result) -> Loss:
    """All that the state analysis finds for a load, planned work included."""
    indices = result.loads[load.id]
    planned_mwh = result.details[load.id]["planned_energy_mwh"]

    # A standby generator is started before planned work begins.
    price = energy_price(load) if load.planned_damage_per_mwh is None else load.planned_damage_per_mwh
    planned_damage = price * planned_mwh if load.standby_start_h is None else 0.0

    unplanned = Loss(indices.damage, indices.energy_mwh, indices.hours)
    return _sum_of([unplanned, Loss(planned_damage, planned_mwh, indices.planned.hours)])


def _excess(whole: float | None, counted: float | None) -> float | None:
    if whole is None or counted is None:
        return None
    excess = whole - counted
    return excess if excess > _ROUNDING * whole else 0.0

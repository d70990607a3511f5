"""What a scheme loses in a year: the one figure by which variants, repairs and changes are ranked.

It is the sum of the interruptions, the deficits that limited capacities add, and the planned interruptions.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from msgspec.structs import replace

from reldesk.i18n import Phrase
from reldesk.methods.calculation import calculate
from reldesk.methods.damage import Levels, energy_price, is_priced
from reldesk.methods.indices import Indices, Result
from reldesk.model.problems import Problem, ProjectError, refusal, warning
from reldesk.model.project import Element, Project
from reldesk.planning.loading import as_reviewed
from reldesk.progress import Progress, part

_ROUNDING = 1e-9
"""Two sums that differ by less than this share are the same."""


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


def account_of(project: Project, order: int, progress: Progress, result: Result | None = None) -> Account:
    """``result`` is the logic method's for this scheme and order, if it has been calculated already."""
    result = result or calculate(project, order=order, substations=False, progress=part(progress, 0, 0.5))

    deficits: dict[str, Loss] = {}
    remarks: tuple[Problem, ...] = ()
    loaded = as_reviewed(project, part(progress, 0.5, 0.5))
    if can_lack_capacity(loaded):
        deficits, remarks = _deficits(loaded, order, part(progress, 0.5, 1))

    loads = {}
    for load in project.loads:
        indices = result.loads[load.id]
        loads[load.id] = Parts(
            interruptions=Loss(indices.damage, indices.energy_mwh, indices.hours),
            deficits=deficits.get(load.id, _NO_LOSS),
            planned=_planned(load, indices, Levels.of(project)),
        )
    return Account(result, loads, remarks)


class Losses:
    """A scheme's account in one measure: the damage; with no prices, the energy; with no powers either, the hours."""

    def __init__(self, project: Project, order: int, progress: Progress, *, with_planned: bool = True) -> None:
        self._with_planned = with_planned
        if not project.loads:
            raise refusal("no-data", Phrase("the loads' hours without supply are unknown"))
        self.project = project
        self._order = order
        self.account = account_of(project, order, progress)
        self.measure = self.account.whole.measure
        self.by_load = self._figures(self.account)
        self.whole = sum(self.by_load.values())

    def _figures(self, account: Account) -> dict[str, float]:
        figures = {}
        for label, parts in account.loads.items():
            counted = parts if self._with_planned else parts._replace(planned=_NO_LOSS)
            figures[label] = getattr(counted.total, self.measure)
        if None in figures.values():
            raise refusal("no-data", Phrase("the loads' hours without supply are unknown"))
        return figures

    def gains(self, changed: Project, progress: Progress) -> dict[str, float]:
        """What each load loses less after the change."""
        after = self._figures(account_of(changed, self._order, progress))
        return {label: before - after[label] for label, before in self.by_load.items()}


def _sum_of(losses: Iterable[Loss]) -> Loss:
    by_measure = zip(_NO_LOSS, *losses, strict=True)
    return Loss(*(None if None in figures else math.fsum(figures) for figures in by_measure))


def _planned(load: Element, indices: Indices, levels: Levels) -> Loss:
    hours = indices.planned.hours
    energy_mwh = None
    if hours is not None and load.power_mw is not None:
        energy_mwh = load.power_mw * levels.mean * hours
    return Loss(indices.damage_planned, energy_mwh, hours)


def peak_demand_mw(project: Project) -> float:
    peak_share = Levels.of(project).peak
    return sum(max((load.power_mw or 0.0) * peak_share, load.peak_mw or 0.0) for load in project.loads)


def can_lack_capacity(project: Project) -> bool:
    """An element that can carry all the loads at once limits none of them."""
    demand_mw = peak_demand_mw(project)
    return any(element.limit_mw is not None and element.limit_mw < demand_mw for element in project.elements)


def with_ample_capacities(project: Project) -> Project:
    """The capacities are raised and not removed, so that the analysis goes through the same states."""
    ample_mw = 2 * peak_demand_mw(project)
    elements = tuple(
        element if element.limit_mw is None else replace(element, capacity_mw=ample_mw, capacity_mva=None)
        for element in project.elements
    )
    return replace(project, elements=elements)


def _deficits(project: Project, order: int, progress: Progress) -> tuple[dict[str, Loss], tuple[Problem, ...]]:
    """The state analysis, less the same with ample capacities.

    What is taken away are the states that leave a load no path, which the logic method has counted. What stays
    includes a load that has a path and is shed whole for the sake of a higher category.
    """
    scheme = replace(project, criteria=(), transits=(), fault_trees=())
    try:
        limited = calculate(scheme, "states", order, substations=False, progress=part(progress, 0, 0.7))
    except ProjectError as error:
        if order == 1 or error.problems[0].code != "limit":
            raise
        deficits, remarks = _deficits(project, order - 1, progress)
        message = Phrase("order {order} has too many states, so the deficits are of a lower order", order=order)
        return deficits, (warning("unexamined", message), *remarks)

    ample = calculate(
        with_ample_capacities(scheme), "states", order, substations=False, progress=part(progress, 0.7, 1)
    )
    deficits = {}
    for load in project.loads:
        pairs = zip(_by_states(load, limited), _by_states(load, ample), strict=True)
        deficits[load.id] = Loss(*(_excess(whole, counted) for whole, counted in pairs))

    return deficits, tuple(remark for remark in limited.remarks if remark.code in ("unexamined", "sampled-states"))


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

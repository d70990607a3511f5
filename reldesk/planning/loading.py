"""The one peak of each load and the one permissible load of each transformer, for the review and for the loss."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.catalog.nameplates import nameplates
from reldesk.catalog.supplied import SuppliedLoads
from reldesk.model.curves import DAY_H
from reldesk.model.problems import ProjectError
from reldesk.model.project import Element, Project
from reldesk.model.thermal import ThermalStudy
from reldesk.model.values import LoadLevel
from reldesk.progress import Progress
from reldesk.thermal.assessment import Assessment, assess
from reldesk.thermal.defaults import new_study
from reldesk.thermal.duty import Demand, Duty
from reldesk.thermal.seasons import DAYS, Year


def study_of(project: Project, transformer: Element, supplied: SuppliedLoads | None = None) -> ThermalStudy | None:
    """The user's own study of it, or else one of the type that it names. A guessed type will not do."""
    for study in project.thermal_studies:
        if study.element == transformer.id and transformer.transformer_type in (None, study.transformer.name):
            return study
    if transformer.transformer_type or transformer.name in nameplates():
        return new_study(project, transformer, supplied)
    return None


def _studies(project: Project, supplied: SuppliedLoads) -> list[tuple[Element, ThermalStudy]]:
    transformers = (element for element in project.elements if element.kind == "transformer")
    return [(element, study) for element in transformers if (study := study_of(project, element, supplied))]


def _peak_mw(project: Project, load: Element) -> float:
    highest_share = max(level.share for level in project.settings.load_levels)
    return max((load.power_mw or 0.0) * highest_share, load.peak_mw or 0.0)


def with_peaks(project: Project) -> Project:
    """A load with no peak gets the one that its transformer's daily curves give, marked as an assumption.

    The thermal study would take that peak in any case, so the flows must not take the mean in its place.
    """
    if len(project.settings.load_levels) > 1 or all(load.peak_mw is not None for load in project.loads):
        return project

    supplied = SuppliedLoads(project)
    factors: dict[str, float] = {}
    for transformer, study in _studies(project, supplied):
        if study.from_scheme:
            for load in supplied.of(transformer):
                factors[load.id] = max(factors.get(load.id, 1.0), Year.of(study).peak_factor)

    elements = []
    for element in project.elements:
        if element.id in factors and element.peak_mw is None and element.power_mw:
            peak_mw = _peak_mw(project, element) * factors[element.id]
            elements.append(replace(element, peak_mw=peak_mw, assumed=(*element.assumed, "peak_mw")))
        else:
            elements.append(element)
    return replace(project, elements=tuple(elements))


def permissible_mva(assessment: Assessment) -> float:
    """The limit to hold against the year's peak, although the season that decides may be the one with less load."""
    loaded = [emergency for emergency in assessment.emergencies if emergency.peak]
    if not loaded:
        return assessment.permissible * assessment.rated_mva
    peak_mva = max(emergency.peak for emergency in loaded) * assessment.rated_mva
    if assessment.shed_mva:
        return peak_mva - assessment.shed_mva
    return peak_mva * min(emergency.permissible / emergency.peak for emergency in loaded)


def has_own_capacity(transformer: Element) -> bool:
    """Whether the user has typed one, which then stands in place of the permissible load."""
    return transformer.limit_mw is not None and not transformer.is_from_type("capacity_mva")


def with_capacities(project: Project, capacities_mva: Mapping[str, float]) -> Project:
    """A capacity that the user has typed stays."""
    elements = []
    for element in project.elements:
        if element.id in capacities_mva and not has_own_capacity(element):
            elements.append(replace(element, capacity_mva=capacities_mva[element.id]))
        else:
            elements.append(element)
    return replace(project, elements=tuple(elements))


@lru_cache(maxsize=256)
def _permissible_under(study: ThermalStudy, emergency: Demand | None) -> float:
    """It depends on the emergency load alone, which most of a search's trials share."""
    if emergency is None:
        return permissible_mva(Assessment(study))
    duty = Duty(emergency, emergency, frequency=0.0, hours=0.0, planned_hours=0.0, causes=(), power_factor=1.0)
    return permissible_mva(Assessment(study, duty))


class Loading(NamedTuple):
    """One separate part of a scheme, as the review loads it."""

    given: Project
    rated: Project
    """With the review's peaks and permissible loads."""
    curves: list[tuple[float, Year]]
    """For each transformer that has a study, the peak of all that it can supply, and its daily curves."""


def _load_levels(parts: Sequence[Project], year: Year) -> tuple[LoadLevel, ...] | None:
    """As shares of the peak, by this year's curves. None if the project has its own levels, or no peaks."""
    own_levels = parts[0].settings.load_levels
    mean_mw = sum(load.power_mw or 0.0 for part in parts for load in part.loads) * own_levels[0].share
    peak_mw = sum(_peak_mw(part, load) for part in parts for load in part.loads)
    if len(own_levels) > 1 or peak_mw <= mean_mw:
        return None

    chances: dict[float, float] = defaultdict(float)
    for season in year.fitted(Demand(mean_mw, peak_mw)).seasons:
        for power_mw, step_h in zip(season.curve.load, season.curve.steps_h, strict=True):
            chances[round(power_mw / peak_mw, 3)] += season.days / DAYS * step_h / DAY_H
    return tuple(LoadLevel(share, chance) for share, chance in sorted(chances.items()))


def _following(project: Project, levels: tuple[LoadLevel, ...]) -> Project:
    """Every load follows these levels up to its own peak."""
    elements = []
    for element in project.elements:
        if element.kind == "load" and element.power_mw is not None:
            elements.append(replace(element, power_mw=_peak_mw(project, element)))
        else:
            elements.append(element)
    return replace(project, elements=tuple(elements), settings=replace(project.settings, load_levels=levels))


def loading_of(project: Project, progress: Progress) -> Loading:
    scheme = with_peaks(project)
    supplied = SuppliedLoads(scheme)
    capacities_mva = {}
    curves: list[tuple[float, Year]] = []
    for transformer, study in _studies(scheme, supplied):
        if has_own_capacity(transformer):
            continue
        demand_mw = sum(_peak_mw(scheme, load) for load in supplied.of(transformer))
        curves.append((demand_mw, Year.of(study)))

        # One that can carry all its loads within its rating limits nothing, and needs no thermal study.
        is_ample = transformer.limit_mw is not None and transformer.limit_mw >= demand_mw
        if is_ample and study not in scheme.thermal_studies:
            continue
        try:
            duty = assess(scheme, study, progress).duty
        except ProjectError as error:
            if error.problems[0].code != "no-data":
                raise
            continue
        capacities_mva[transformer.id] = _permissible_under(study, duty.emergency if duty else None)
    return Loading(project, with_capacities(scheme, capacities_mva), curves)


def as_reviewed(parts: Sequence[Loading]) -> list[Project]:
    """The parts whose deficits a decision counts: the review's peaks against the review's permissible loads.

    An overload is permissible only because the load falls at night, and what exceeds it is shed only round the peak.
    So the loads follow the daily curves of the transformer that supplies the most.
    """
    curves = [curve for part in parts for curve in part.curves]
    if not curves:
        return [part.given for part in parts]
    _, year = max(curves, key=lambda pair: pair[0])
    rated = [part.rated for part in parts]
    levels = _load_levels(rated, year)
    return [_following(part, levels) for part in rated] if levels else rated

"""The studies that types give, a new study ready to run, and what a finished one can give back to the scheme."""

import contextlib

from msgspec.structs import replace

from reldesk.catalog.attach import overridden
from reldesk.catalog.daily_curves import DAILY_CURVES, HOURS, USUAL_CURVE
from reldesk.catalog.nameplates import nameplates, standard_types
from reldesk.catalog.supplied import SuppliedLoads, weight_mw
from reldesk.catalog.types import known_type
from reldesk.i18n import tr
from reldesk.model.curves import Curve
from reldesk.model.labels import fresh_labels
from reldesk.model.problems import ProjectError
from reldesk.model.project import Element, Project
from reldesk.model.thermal import ThermalStudy
from reldesk.model.voltages import element_voltages
from reldesk.progress import silent

_MOST_ELEMENTS = 300
_DAY_AND_NIGHT_FROM_H = (8.0, 20.0)
_WINTER = (1.3, 0.6)
"""Stand-in loads by day and by night, as shares of the rating."""
_SUMMER = (0.95, 0.45)


def _stand_in(shares: tuple[float, float], rated_mva: float) -> Curve:
    return Curve(_DAY_AND_NIGHT_FROM_H, tuple(round(share * rated_mva, 3) for share in shares))


def _needed_mva(project: Project, element: Element) -> float | None:
    from reldesk.thermal.duty import duty_of

    if len(project.elements) <= _MOST_ELEMENTS:
        with contextlib.suppress(ProjectError):
            demand = duty_of(project, element.id, silent).emergency
            return demand.mean_mva or demand.peak_mva
    return None


def _typical_curves(loads: list[Element], rated_mva: float) -> tuple[Curve, Curve]:
    """The sums of the loads' winter and summer days. Only their shape counts, so the peak is set at the rating."""
    shapes = [(weight_mw(load), DAILY_CURVES[load.daily_curve or USUAL_CURVE]) for load in loads if weight_mw(load)]
    shapes = shapes or [(1.0, DAILY_CURVES[USUAL_CURVE])]
    steps = range(len(HOURS))
    winter = [sum(peak_mw * shape.winter[step] for peak_mw, shape in shapes) for step in steps]
    summer = [sum(peak_mw * shape.summer[step] for peak_mw, shape in shapes) for step in steps]

    scale = rated_mva / max(winter)
    return (
        Curve(HOURS, tuple(round(load * scale, 3) for load in winter)),
        Curve(HOURS, tuple(round(load * scale, 3) for load in summer)),
    )


def _type_study(element: Element, supplied: SuppliedLoads) -> ThermalStudy:
    transformer = nameplates()[known_type(element, element.transformer_type or "")].transformer
    winter, summer = _typical_curves(supplied.of(element), transformer.rated_mva)
    return ThermalStudy(element.id, transformer, winter, summer, element.id, from_scheme=True)


def studies_of(project: Project) -> list[ThermalStudy]:
    """The saved studies, and then one for each transformer with a type that none of them studies as that type."""
    studies = list(project.thermal_studies)
    studied = {(study.element, study.transformer.name) for study in studies}
    titles = {study.title for study in studies}
    supplied = SuppliedLoads(project)
    for element in project.elements:
        if element.kind != "transformer" or not element.transformer_type:
            continue
        if (element.id, element.transformer_type) in studied:
            continue
        study = _type_study(element, supplied)
        if study.title in titles:
            study = replace(study, title=f"{element.id}, {element.transformer_type}")
        studies.append(study)
    return studies


def new_study(project: Project, element: Element | None, supplied: SuppliedLoads | None = None) -> ThermalStudy:
    """Of the type that the element has or names, or else of the one nearest to its capacity or its emergency load.

    ``supplied`` is the project's, for a caller that goes through many transformers.
    """
    titles = {study.title for study in project.thermal_studies}
    title = element.id if element and element.id not in titles else next(fresh_labels(tr("Transformer") + " ", titles))
    if element and element.transformer_type:
        return replace(_type_study(element, supplied or SuppliedLoads(project)), title=title)

    types = standard_types((element and element_voltages(project)[element.id]) or 110.0) or standard_types(110.0)
    named = nameplates().get(element.name if element else "")
    rated_mva = (element and (element.capacity_mva or _needed_mva(project, element))) or 40.0
    transformer = named.transformer if named else min(types, key=lambda one: abs(one.rated_mva - rated_mva))

    winter = _stand_in(_WINTER, transformer.rated_mva)
    summer = _stand_in(_SUMMER, transformer.rated_mva)
    return ThermalStudy(title, transformer, winter, summer, element.id if element else None, element is not None)


def with_figures(project: Project, label: str | None, **figures: float | None) -> Project:
    return replace(project, elements=tuple(overridden(e, **figures) if e.id == label else e for e in project.elements))

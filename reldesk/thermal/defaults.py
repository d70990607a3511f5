"""A new study, ready to run, and what a finished one can give back to the scheme."""

import contextlib

from msgspec.structs import replace

from reldesk.catalog.attach import overridden
from reldesk.catalog.nameplates import nameplates, standard_types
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


def new_study(project: Project, element: Element | None) -> ThermalStudy:
    """Of the type that the element names, or else of the one nearest to its capacity or its emergency load."""
    types = standard_types((element and element_voltages(project)[element.id]) or 110.0) or standard_types(110.0)
    named = nameplates().get(element.name if element else "")
    rated_mva = (element and (element.capacity_mva or _needed_mva(project, element))) or 40.0
    transformer = named.transformer if named else min(types, key=lambda one: abs(one.rated_mva - rated_mva))

    winter = _stand_in(_WINTER, transformer.rated_mva)
    summer = _stand_in(_SUMMER, transformer.rated_mva)
    titles = {study.title for study in project.thermal_studies}
    title = element.id if element and element.id not in titles else next(fresh_labels(tr("Transformer") + " ", titles))
    return ThermalStudy(title, transformer, winter, summer, element.id if element else None, element is not None)


def with_figures(project: Project, label: str | None, **figures: float | None) -> Project:
    return replace(project, elements=tuple(overridden(e, **figures) if e.id == label else e for e in project.elements))

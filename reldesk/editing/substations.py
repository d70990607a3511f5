"""Renaming and regrouping substations. What the user decides is kept as a criterion marked ``substation``."""

from collections.abc import Sequence

from msgspec.structs import replace

from reldesk.i18n import Phrase
from reldesk.model.problems import refusal, with_nearest
from reldesk.model.project import Criterion, Project
from reldesk.switching.substations import Grid, Substation


def with_name(project: Project, substation: Substation, name: str) -> Project:
    """The substation under another name, which the sheets' list of targets follows."""
    name = name.strip()
    if name == substation.name:
        return project
    if not name:
        raise refusal("empty-id", Phrase("a substation needs a name"), substation.name)
    if not substation.loads:
        raise refusal("reference", Phrase("list its loads first: a substation is known by them"), substation.name)
    if name in project.ids or any(other.name == name for other in Grid(project).substations):
        raise refusal("duplicate-id", Phrase("the name “{name}” is already in use", name=name), substation.name)

    named = _with_criterion(project, substation.name, _all_lost(name, substation.loads))
    if substation.name not in project.sheets.targets:
        return named
    targets = tuple(name if target == substation.name else target for target in project.sheets.targets)
    return replace(named, sheets=replace(project.sheets, targets=targets))


def with_loads(project: Project, substation: Substation, loads: Sequence[str]) -> Project:
    """The substation with these loads, which leave the substations that had them."""
    loads = tuple(dict.fromkeys(loads))
    if set(loads) == set(substation.loads):
        return project
    _check_loads(project, substation, loads)

    grid = Grid(project)
    for other in grid.substations:
        if other.name != substation.name and _has_criterion(project, other) and not set(loads).isdisjoint(other.loads):
            left = [load for load in other.loads if load not in loads]
            project = _with_criterion(project, other.name, _all_lost(other.name, left) if left else None)

    # A substation of one load goes by that load's label, which a criterion cannot share.
    is_named_by_load = any(load.id == substation.name for load in project.loads)
    name = grid.spare_name() if is_named_by_load else substation.name
    return _with_criterion(project, substation.name, _all_lost(name, loads))


def is_users_own(project: Project, substation: Substation) -> bool:
    """The user has renamed or regrouped it."""
    return any(criterion.substation and criterion.id == substation.name for criterion in project.criteria)


def found_anew(project: Project, substation: Substation) -> Project:
    """Its loads go back to the substations that the connections give."""
    if not is_users_own(project, substation):
        return project
    return _with_criterion(project, substation.name, None)


def _check_loads(project: Project, substation: Substation, loads: Sequence[str]) -> None:
    if not loads:
        raise refusal("reference", Phrase("a substation needs at least one load"), substation.name)
    known = [load.id for load in project.loads]
    for load in loads:
        if load not in known:
            message = with_nearest(Phrase("there is no load “{name}”", name=load), load, known)
            raise refusal("reference", message, substation.name)


def _has_criterion(project: Project, substation: Substation) -> bool:
    return any(criterion.id == substation.name for criterion in project.criteria)


def _all_lost(name: str, loads: Sequence[str]) -> Criterion:
    return Criterion(name, tuple(loads), len(loads), substation=True)


def _with_criterion(project: Project, former: str, criterion: Criterion | None) -> Project:
    """In place of the one called ``former``, or else last."""
    criteria = [criterion if other.id == former else other for other in project.criteria]
    if criterion not in criteria:
        criteria.append(criterion)
    return replace(project, criteria=tuple(filter(None, criteria)))

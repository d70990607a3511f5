"""How the loss moves when one group of input data is halved, or raised by half."""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeVar

from msgspec.structs import replace

from reldesk.i18n import tr
from reldesk.model.kinds import KINDS
from reldesk.model.project import CommonCause, Element, Planned, Project
from reldesk.planning.losses import Losses
from reldesk.progress import Progress, part

FACTORS = (0.5, 1.5)
_RATES = ("failure_rate", "failure_rate_per_km")

Holder = TypeVar("Holder", Element, CommonCause)


class Group(NamedTuple):
    title: str
    names: tuple[str, ...]
    kind: str | None = None


class Swing(NamedTuple):
    title: str
    lower: float
    """This and the next are changes of the loss, as shares of it."""
    higher: float


def _scaled(holder: Holder, group: Group, factor: float) -> Holder:
    """A common cause goes with the lines."""
    changes: dict[str, Any] = {}
    for name in group.names if group.kind in (None, getattr(holder, "kind", "line")) else ():
        if value := getattr(holder, name, None):
            if name == "planned":
                changes[name] = tuple(Planned(one.rate * factor, one.duration_h) for one in value)
            else:
                changes[name] = min(1.0, value * factor) if name.endswith("probability") else value * factor
    return replace(holder, **changes)


def _changed(project: Project, group: Group, factor: float) -> Project:
    switching_h = project.settings.switching_h * (factor if "switching_h" in group.names else 1)
    return replace(
        project,
        elements=tuple(_scaled(element, group, factor) for element in project.elements),
        common_causes=tuple(_scaled(cause, group, factor) for cause in project.common_causes),
        settings=replace(project.settings, switching_h=switching_h),
    )


def _groups() -> Iterator[Group]:
    for name, kind in KINDS.items():
        yield Group(tr("{kind}: failure rate", kind=kind.title), _RATES, name)
        yield Group(tr("{kind}: repair time", kind=kind.title), ("repair_h",), name)
    yield Group(tr("Planned outages"), ("planned",))
    yield Group(tr("Switching time"), ("switching_h",))
    yield Group(tr("Stuck probability"), ("stuck_probability",))
    yield Group(tr("Transfer failure probability"), ("close_failure_probability",))


def sensitivity(losses: Losses, progress: Progress) -> list[Swing]:
    """The widest swing first."""
    project, found = losses.project, []
    groups = [group for group in _groups() if _changed(project, group, 0.5) != project] if losses.whole else []
    for done, group in enumerate(groups):
        own = part(progress, done / len(groups), done / len(groups))
        lower, higher = (-sum(losses.gains(_changed(project, group, k), own).values()) / losses.whole for k in FACTORS)
        found.append(Swing(group.title, lower, higher))
    return sorted(
        (swing for swing in found if swing.lower or swing.higher), key=lambda swing: -abs(swing.higher - swing.lower)
    )

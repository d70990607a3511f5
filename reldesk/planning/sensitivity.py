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
SWITCHING_TIMES = ("switching_h", "transfer_h")
"""The staff isolate the fault in the first, and bring supply through a tie in the second."""
_RATES = ("failure_rate", "failure_rate_per_km")

Holder = TypeVar("Holder", Element, CommonCause)


class Group(NamedTuple):
    """Input data that are scaled together, such as the repair times of all transformers."""

    title: str
    names: tuple[str, ...]
    """Of the fields."""
    kind: str | None = None
    """None for the elements of every kind."""
    only_assumed: bool = False
    """Figures that are not marked as assumptions stay as they are."""


class Swing(NamedTuple):
    """How far the loss moves with one group of data."""

    title: str
    lower: float
    """This and the next are changes of the loss, as shares of it."""
    higher: float


def _scaled(holder: Holder, group: Group, factor: float) -> Holder:
    # A common cause goes with the lines.
    kind = holder.kind if isinstance(holder, Element) else "line"
    if group.kind not in (None, kind):
        return holder

    changes: dict[str, Any] = {}
    for name in group.names:
        value = getattr(holder, name, None)
        if not value or (group.only_assumed and name not in holder.assumed):
            continue
        if name == "planned":
            changes[name] = tuple(Planned(work.rate * factor, work.duration_h) for work in value)
        elif name.endswith(("probability", "share")):
            changes[name] = min(1.0, value * factor)
        else:
            changes[name] = value * factor
    return replace(holder, **changes)


def with_scaled(project: Project, group: Group, factor: float) -> Project:
    switching_h = project.settings.switching_h
    if "switching_h" in group.names and not group.only_assumed:
        switching_h *= factor
    return replace(
        project,
        elements=tuple(_scaled(element, group, factor) for element in project.elements),
        common_causes=tuple(_scaled(cause, group, factor) for cause in project.common_causes),
        settings=replace(project.settings, switching_h=switching_h),
    )


def with_quicker_switching(project: Project) -> Project:
    """All that the staff switch takes half the time."""
    return with_scaled(project, Group("", SWITCHING_TIMES), 0.5)


def _groups() -> Iterator[Group]:
    for name, kind in KINDS.items():
        yield Group(tr("{kind}: failure rate", kind=kind.title), _RATES, name)
        yield Group(tr("{kind}: repair time", kind=kind.title), ("repair_h",), name)
    yield Group(tr("Planned outages"), ("planned",))
    yield Group(tr("Switching time"), SWITCHING_TIMES)
    yield Group(tr("Stuck probability"), ("stuck_probability",))
    yield Group(tr("Transfer failure probability"), ("close_failure_probability",))


def sensitivity(losses: Losses, progress: Progress) -> list[Swing]:
    """The widest swing first."""
    if not losses.whole:
        return []
    project = losses.project
    # A group that halving leaves as it was has no data in this scheme.
    groups = [group for group in _groups() if with_scaled(project, group, 0.5) != project]

    swings = []
    for done, group in enumerate(groups):
        own_progress = part(progress, done / len(groups), (done + 1) / len(groups))
        growths = []
        for place, factor in enumerate(FACTORS):
            step = part(own_progress, place / len(FACTORS), (place + 1) / len(FACTORS))
            saved = sum(losses.gains(with_scaled(project, group, factor), step).values())
            growths.append(-saved / losses.whole)
        if any(growths):
            swings.append(Swing(group.title, *growths))
    return sorted(swings, key=lambda swing: -abs(swing.higher - swing.lower))

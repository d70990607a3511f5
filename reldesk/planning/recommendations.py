"""Kinds of measure, each applied to the whole scheme at once and then calculated again.

No book says how much a spare part or remote control gives at a given site. So each such measure is taken to halve the
figure that it acts on: the assumption is stated with the result, and the measures can be ranked against each other.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.catalog.own import whole_catalog
from reldesk.i18n import Phrase
from reldesk.methods.damage import is_priced
from reldesk.methods.indices import Result
from reldesk.model.kinds import KINDS
from reldesk.model.labels import in_ranges
from reldesk.model.problems import ProjectError
from reldesk.model.project import CommonCause, Element, Planned, Project
from reldesk.model.voltages import element_voltages
from reldesk.planning.bottlenecks import can_lack_capacity
from reldesk.planning.changes import all_doubled, with_breakers
from reldesk.planning.losses import Account, Loss, account_of, with_ample_capacities
from reldesk.planning.modernisation import lines_to_double
from reldesk.planning.sensitivity import with_quicker_switching
from reldesk.progress import Progress, part, silent
from reldesk.switching.substations import Grid

LEAST_GAIN = 0.001
"""A smaller share of what the unplanned interruptions lose is lost in the three figures of the data."""
_LOW_KV = 40.0
_RATES = ("failure_rate", "failure_rate_per_km")


class Measure(NamedTuple):
    """What to do, as an infinitive, and what it is assumed to change."""

    key: str
    action: Phrase
    assumption: Phrase
    changed: Callable[[], Project]


class Trial(NamedTuple):
    """A measure, and what it saves."""

    measure: Measure
    gain: Loss
    share: float
    """Of the loss before it."""


class Recommendations(NamedTuple):
    """All that was tried, the best first."""

    account: Account
    trials: list[Trial]

    @property
    def before(self) -> Loss:
        return self.account.whole

    @property
    def useful(self) -> list[Trial]:
        return [trial for trial in self.trials if self._is_useful(trial)]

    @property
    def useless(self) -> list[Trial]:
        return [trial for trial in self.trials if not self._is_useful(trial)]

    def _is_useful(self, trial: Trial) -> bool:
        """Planned work can outweigh the failures many times, and must not hide the measures against them."""
        unplanned = getattr(self.account.system.interruptions, self.before.measure)
        return (trial.gain.figure or 0.0) >= LEAST_GAIN * (unplanned or self.before.figure or 0.0)


def loss_of(result: Result) -> Loss:
    """Of the unplanned interruptions alone, as the tables of indices give it."""
    hours = [indices.hours for indices in result.loads.values() if indices.hours is not None]
    return Loss(
        damage=result.system.damage if any(map(is_priced, result.project.loads)) else None,
        energy_mwh=result.system.eens_mwh,
        hours=sum(hours) if len(hours) == len(result.loads) else None,
    )


def _gain(before: Loss, after: Loss) -> Loss | None:
    """None if the measure has made a known figure unknown."""
    savings: list[float | None] = []
    for old, new in zip(before, after, strict=True):
        if old is None:
            savings.append(None)
        elif new is None:
            return None
        else:
            savings.append(old - new)
    return Loss(*savings)


def recommend(
    project: Project, order: int = 2, progress: Progress = silent, *, result: Result | None = None
) -> Recommendations:
    """``result`` is the scheme's own at this order, if it has been calculated already."""
    elements = tuple(replace(element, at=None) for element in project.elements)
    bare = replace(project, elements=elements, wires=(), transits=(), criteria=(), fault_trees=(), variants=())
    account = account_of(bare, order, part(progress, 0, 0), result)
    before = account.whole
    if not before.figure:
        return Recommendations(account, [])

    trials = []
    every = list(measures(bare))
    for done, measure in enumerate(every):
        step = part(progress, done / len(every), (done + 1) / len(every))
        try:
            after = account_of(measure.changed(), order, step).whole
        except ProjectError:
            continue  # This switchgear cannot be rebuilt so.
        gain = _gain(before, after)
        if gain is not None:
            trials.append(Trial(measure, gain, (gain.figure or 0.0) / before.figure))
    return Recommendations(account, sorted(trials, key=lambda trial: -trial.share))


def measures(project: Project) -> Iterator[Measure]:
    """Those that the scheme has the equipment for."""
    yield from _of_structure(project)
    yield from _of_equipment(project)
    yield from _of_operation(project)


def _named(elements: Iterable[Element]) -> str:
    return ", ".join(in_ranges(element.id for element in elements))


def _of_structure(project: Project) -> Iterator[Measure]:
    if can_lack_capacity(project):
        yield Measure(
            "capacity",
            Phrase("raise the capacity of the equipment that limits the supply"),
            Phrase("each path can then carry the whole load, so the gain is an upper bound"),
            partial(with_ample_capacities, project),
        )

    if second := _second_feeds(project):
        fed = [replace(load, nodes=(*load.nodes, second[load.id])) for load in project.loads if load.id in second]
        yield Measure(
            "second-feed",
            Phrase(
                "feed the consumers {ids} from two busbar sections, with automatic transfer of their own",
                ids=_named(fed),
            ),
            Phrase("the second feed and its transfer never fail, so the gain is an upper bound"),
            partial(_with, project, fed),
        )

    if sectionalizers := [element for element in project.elements if element.kind == "sectionalizer"]:
        yield Measure(
            "breakers",
            Phrase(
                "replace the sectionalizers {ids} and their short-circuiters with breakers", ids=_named(sectionalizers)
            ),
            Phrase("the new devices have the reference data of their voltage"),
            partial(with_breakers, project, (), None, whole_catalog()),
        )

    if singles := lines_to_double(project):
        yield Measure(
            "double-circuits",
            Phrase("make the lines {ids} double-circuit", ids=_named(singles)),
            Phrase("both circuits can fail together"),
            partial(all_doubled, project, [line.id for line in singles], whole_catalog()),
        )

    ties = [element for element in project.elements if element.kind == "breaker" and element.normally_open]
    if manual := [tie for tie in ties if not tie.auto_close]:
        yield Measure(
            "transfer",
            Phrase("fit automatic transfer to the breakers {ids}", ids=_named(manual)),
            Phrase("a successful transfer is no interruption"),
            partial(_with, project, [replace(breaker, auto_close=True) for breaker in manual]),
        )


def _of_equipment(project: Project) -> Iterator[Measure]:
    voltages = element_voltages(project)
    failing = [element for element in project.elements if element.failure_rate or element.failure_rate_per_km]
    switchgear = [element for element in failing if KINDS[element.kind].switchgear]
    if low := [element for element in switchgear if 0 < (voltages[element.id] or 0) < _LOW_KV]:
        yield Measure(
            "switchgear",
            Phrase("fit the low-voltage side with enclosed switchgear that has insulated busbars"),
            Phrase("its busbars and devices fail half as often"),
            partial(_halved, project, low, _RATES),
        )

    if lines := [element for element in failing if element.kind == "line"]:
        yield Measure(
            "lines",
            Phrase("strengthen the insulation and the lightning protection of the lines, and keep their routes clear"),
            Phrase("the lines fail half as often"),
            partial(_halved, project, lines, _RATES),
        )

    if transformers := [element for element in failing if element.kind == "transformer" and element.repair_h]:
        yield Measure(
            "spare-transformer",
            Phrase("keep a spare transformer in store"),
            Phrase("a failed transformer is back in service in half the time"),
            partial(_halved, project, transformers, ("repair_h",)),
        )

    if repaired := [element for element in switchgear if element.repair_h]:
        yield Measure(
            "spare-parts",
            Phrase("keep spare parts for the switchgear and a repair crew on duty"),
            Phrase("busbars and switching devices are repaired in half the time"),
            partial(_halved, project, repaired, ("repair_h",)),
        )

    if worn := [element for element in project.elements if element.health < 1]:
        yield Measure(
            "overhaul",
            Phrase("overhaul the worn equipment, {ids}", ids=_named(worn)),
            Phrase("its health index returns to one"),
            partial(_with, project, [replace(element, health_index=None, health_parts=None) for element in worn]),
        )


def _of_operation(project: Project) -> Iterator[Measure]:
    yield Measure(
        "remote-control",
        Phrase("put the breakers and disconnectors under remote control"),
        Phrase("switching takes half the time"),
        partial(with_quicker_switching, project),
    )

    protected = [device for device in project.elements if device.stuck_probability or device.close_failure_probability]
    if protected:
        yield Measure(
            "protection",
            Phrase("duplicate the protection, the automation and the breakers' control circuits"),
            Phrase("devices fail to operate half as often"),
            partial(_halved, project, protected, ("stuck_probability", "close_failure_probability")),
        )

    if any(element.planned for element in project.elements):
        yield Measure(
            "maintenance",
            Phrase("shorten planned outages by servicing equipment according to its condition"),
            Phrase("planned repairs take half the time"),
            partial(_with_shorter_maintenance, project),
        )


def _second_feeds(project: Project) -> dict[str, str]:
    """For each load that hangs on one section of a switchgear with several, the node of another section."""
    found = {}
    for switchgear in Grid(project).switchgears:
        sections = [busbar.nodes[0] for busbar in switchgear.busbars]
        for bay in switchgear.bays_of("load"):
            others = [node for node in sections if node != bay.hub]
            if others and bay.hub in sections and len(bay.circuit.nodes) == 1:
                found[bay.circuit.id] = others[0]
    return found


def _with(project: Project, changed: Iterable[Element]) -> Project:
    by_id = {element.id: element for element in changed}
    return replace(project, elements=tuple(by_id.get(element.id, element) for element in project.elements))


def _halves(holder: Element | CommonCause, names: Iterable[str]) -> dict[str, float]:
    return {name: getattr(holder, name) / 2 for name in names if getattr(holder, name, None)}


def _halved(project: Project, elements: list[Element], names: tuple[str, ...]) -> Project:
    """A common cause changes too, if all its elements do."""
    ids = {element.id for element in elements}
    causes = tuple(
        replace(cause, **_halves(cause, names)) if ids.issuperset(cause.elements) else cause
        for cause in project.common_causes
    )
    changed = [replace(element, **_halves(element, names)) for element in elements]
    return replace(_with(project, changed), common_causes=causes)


def _shorter(schedule: tuple[Planned, ...] | None) -> tuple[Planned, ...] | None:
    return schedule and tuple(Planned(work.rate, work.duration_h / 2) for work in schedule)


def _with_shorter_maintenance(project: Project) -> Project:
    return replace(
        project,
        elements=tuple(replace(element, planned=_shorter(element.planned)) for element in project.elements),
        common_causes=tuple(replace(cause, planned=_shorter(cause.planned)) for cause in project.common_causes),
    )

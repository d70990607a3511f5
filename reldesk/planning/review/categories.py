"""Is the category of each load and substation met? After ПУЭ 1.2.19–1.2.21, with every device working."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from reldesk.i18n import Phrase
from reldesk.model.project import Element, Project
from reldesk.planning.review.consumers import Consumer
from reldesk.planning.review.findings import Breach, Check, Finding, Missing, SchemeState, Verdict
from reldesk.planning.review.outages import OutageNames, events_for_categories, in_order, lacks_failure_data
from reldesk.planning.review.wording import asking_for, joined, named, rounded
from reldesk.progress import Progress
from reldesk.switching.events import Events, Mode
from reldesk.switching.masks import Masks
from reldesk.switching.network import AUTOMATIC, MANUAL
from reldesk.switching.supply import Scenarios
from reldesk.switching.targets import Lost, Targets
from reldesk.switching.transfers import Transfers

LONGEST_OF_CATEGORY_3_H = 24.0
_LOWEST_CATEGORY = 3


class _Interruption(NamedTuple):
    """What one outage does to one load. A repair time that is not known is NaN."""

    kind: Literal["short", "long", "planned"]
    duration_h: float

    def breaks(self, category: int) -> bool:
        if category == 1:
            return True
        if category == 2:
            return self.kind != "short"
        return self.duration_h > LONGEST_OF_CATEGORY_3_H


def _masks_by_state(states: list[int]) -> Masks:
    """One scenario for each item of the list."""
    masks: Masks = defaultdict(int)
    for scenario, state in enumerate(states):
        masks[state] |= 1 << scenario
    return masks


def _each_loss(lost: Lost, targets: Targets) -> Iterator[tuple[str, int]]:
    """Each load, with each scenario that cuts it off."""
    for target in range(targets.load_count):
        mask = lost.at(target)
        while mask:
            scenario = mask.bit_length() - 1
            mask ^= 1 << scenario
            yield targets.ids[target], scenario


def _interruptions(events: Events) -> dict[str, dict[int, _Interruption]]:
    """By load, and by the place of the cause in ``events.causes``. Momentary interruptions are not among them."""
    causes = events.causes
    targets = Targets(events.network)
    found: dict[str, dict[int, _Interruption]] = defaultdict(dict)
    if not causes:
        return found

    def lost(states: Masks, level: int) -> Lost:
        return targets.lost(Scenarios(events, len(causes), [states]).de_energised(level))

    # Each cause is one scenario. A failure is followed by its repair; a repair or planned work stays as it is.
    is_repair = [cause.mode in (Mode.REPAIR, Mode.PLANNED) for cause in causes]
    at_first = _masks_by_state([cause.state for cause in causes])
    after_switching = _masks_by_state([events.states[cause.state].repair or cause.state for cause in causes])

    unrestored = lost(after_switching, MANUAL)
    for load, place in _each_loss(unrestored, targets):
        if is_repair[place]:
            cause = causes[place]
            found[load][place] = _Interruption("planned" if cause.mode == Mode.PLANNED else "long", cause.duration_h)

    # Those that the automation leaves dark, and the staff restore, wait for the switching or for a slow tie.
    restored = lost(at_first, AUTOMATIC).without(unrestored)
    transfers = Transfers(events, targets)
    for wait, waiting in transfers.sorted_by_wait(restored, len(causes), [at_first], [after_switching], []):
        for load, place in _each_loss(waiting, targets):
            if not is_repair[place]:
                cause = causes[place]
                found[load][place] = _Interruption("short", wait.duration_h(cause.duration_h, events.longest_h(cause)))
    return found


class _Judge:
    """Holds every single outage of a scheme against the categories."""

    def __init__(self, project: Project) -> None:
        self._events = events_for_categories(project)
        self._names = OutageNames(self._events)
        self._of_load = _interruptions(self._events)

        dark: dict[int, list[str]] = defaultdict(list)
        for load, interruptions in self._of_load.items():
            for place in interruptions:
                dark[place].append(load)
        self._dark = {place: in_order(loads) for place, loads in dark.items()}

    def _outage(self, place: int) -> str:
        return self._events.outages[self._events.causes[place].outage].id

    def _of_all(self, loads: tuple[Element, ...]) -> dict[int, _Interruption]:
        """A substation is interrupted while all its loads are, so until the first of them has supply again."""
        each = [self._of_load[load.id] for load in loads]
        shared = set(each[0]).intersection(*each[1:])
        return {place: min((own[place] for own in each), key=lambda one: one.duration_h) for place in shared}

    def _breaches(self, interruptions: dict[int, _Interruption], category: int) -> tuple[Breach, ...]:
        """One for each outage and kind of interruption: repairs first, then planned work, then switching."""
        breaches = []
        for place, interruption in interruptions.items():
            if interruption.breaks(category):
                outage = self._outage(place)
                duration_h = None if math.isnan(interruption.duration_h) else interruption.duration_h
                state = SchemeState(out=self._names.out(outage), dark=self._dark[place])
                breaches.append(Breach(outage, interruption.kind, state, duration_h))

        def severity(breach: Breach) -> tuple[object, ...]:
            kind = ("long", "planned", "short").index(breach.kind)
            return kind, -(breach.duration_h or math.inf), self._names.rank(breach.outage), -len(breach.state.dark)

        worst: dict[tuple[str, str], Breach] = {}
        for breach in sorted(breaches, key=severity):
            worst.setdefault((breach.outage, breach.kind), breach)
        return tuple(worst.values())

    def _fails_alone(self, load: Element) -> bool:
        category = load.category
        return category is not None and any(one.breaks(category) for one in self._of_load[load.id].values())

    def finding(self, subject: str, loads: tuple[Element, ...], consumer: Consumer) -> Finding:
        category = min((load.category for load in loads if load.category), default=None)
        interruptions = self._of_all(loads)
        breaches = self._breaches(interruptions, category) if category else ()

        # A load with no category may be of a higher one than the rest.
        missing = []
        if category != 1:
            missing += [Missing(load.id, "category") for load in loads if not load.category]
        if category == _LOWEST_CATEGORY:
            untimed = (place for place, one in interruptions.items() if math.isnan(one.duration_h))
            missing += [Missing(label, "repair_h") for label in in_order(map(self._outage, untimed))]

        if category and breaches:
            verdict = Verdict.FAILED
            sentence = _why_not_met(category, breaches, self._names)
        elif category and not missing:
            verdict = Verdict.PASSED
            sentence = _why_met(category, consumer)
            if failing := named(load.id for load in loads if self._fails_alone(load)):
                whole = Phrase("That holds only for the loss of the whole substation, and not for {ids}.", ids=failing)
                sentence = joined(sentence, whole)
        else:
            verdict = Verdict.NOT_CHECKED
            sentence = asking_for(missing)

        return Finding(
            Check.CATEGORY,
            subject,
            verdict,
            sentence,
            figures={"category": category},
            missing=tuple(missing) if verdict is Verdict.NOT_CHECKED else (),
            state=breaches[0].state if breaches else SchemeState(),
            breaches=breaches,
            first_failing_year=0 if breaches else None,
            is_substation=subject != loads[0].id,
        )


def _why_not_met(category: int, breaches: tuple[Breach, ...], names: OutageNames) -> Phrase:
    worst = breaches[0]
    cause = names.in_sentence(worst.outage)
    hours = rounded(worst.duration_h or 0.0)
    if worst.duration_h is None:
        reason = Phrase("A failure of {id} cuts the supply until it is repaired.", id=cause)
    elif worst.kind == "long":
        reason = Phrase("A failure of {id} cuts the supply for the {hours} h of repair.", id=cause, hours=hours)
    elif worst.kind == "planned":
        reason = Phrase("A planned repair of {id} cuts the supply for {hours} h.", id=cause, hours=hours)
    else:
        reason = Phrase(
            "A failure of {id} cuts the supply for {hours} h, until the staff switch over.",
            id=cause,
            hours=hours,
        )
    sentence = joined(Phrase("Category {category} is not met.", category=category), reason)

    if others := named(breach.outage for breach in breaches if breach.outage != worst.outage):
        return joined(sentence, Phrase("Other outages that break it: {ids}.", ids=others))
    return sentence


def _why_met(category: int, consumer: Consumer) -> Phrase:
    sentence = {
        1: Phrase("Category 1 is met: no single outage cuts the supply for longer than the automation takes."),
        2: Phrase("Category 2 is met: after any single outage, switching restores the supply."),
        3: Phrase("Category 3 is met: no single outage cuts the supply for more than 24 h."),
    }[category]

    switchgear = (element for element in consumer.equipment if element.traits.switchgear)
    if untried := named(element.id for element in switchgear if lacks_failure_data(element)):
        return joined(sentence, Phrase("With no failure data, and so taken never to fail: {ids}.", ids=untried))
    return sentence


def category_findings(project: Project, consumers: list[Consumer], progress: Progress) -> list[Finding]:
    """Each substation, and after it its loads."""
    judge = _Judge(project)
    findings: dict[str, Finding] = {}
    for done, consumer in enumerate(consumers):
        progress(done / len(consumers))
        if consumer.is_substation:
            findings[consumer.name] = judge.finding(consumer.name, consumer.loads, consumer)
        for load in consumer.loads:
            findings[load.id] = judge.finding(load.id, (load,), consumer)
    return list(findings.values())

"""The first result: a sentence for each substation on how often it loses supply, for how long, and chiefly why."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from reldesk.documents.content.plain_words import cause_in_words, how_long, how_often, in_percent
from reldesk.i18n import number, tr
from reldesk.methods.indices import Indices, Part, Result
from reldesk.model.labels import natural_key
from reldesk.progress import Progress
from reldesk.switching.substations import Grid

if TYPE_CHECKING:
    from reldesk.methods.logic.causes import Causes

MOST_SENTENCES = 40
_NOTICEABLY_MORE = 1.1


class Sentence(NamedTuple):
    """What is said of one target."""

    target: str
    text: str
    remarks: tuple[str, ...] = ()
    """What the sentence alone would hide."""
    elements: tuple[str, ...] = ()
    """Those whose failure is the leading cause."""


def subjects(result: Result) -> list[str]:
    """The substations, and then the loads that no substation's figures speak for."""
    substations = [substation for substation in Grid(result.project).substations if substation.target]
    covered = {load for substation in substations for load in substation.loads}
    loads = sorted(set(result.loads) - covered, key=natural_key)
    return [*(substation.name for substation in substations), *loads]


def worst(result: Result, labels: Sequence[str]) -> list[str]:
    """All of a few targets, in their order; of many, those that are longest without supply, the worst first."""
    if len(labels) <= MOST_SENTENCES:
        return list(labels)
    indices = result.targets
    return sorted(labels, key=lambda label: -(indices[label].hours or 0.0))[:MOST_SENTENCES]


def sentences(result: Result, labels: Sequence[str], progress: Progress) -> list[Sentence]:
    """With their causes, which take one more search of the cut sets. The result is of the logic method."""
    # Imported late, so that the window starts without the methods.
    from reldesk.methods.logic.causes import leading_causes

    indices = result.targets
    causes = leading_causes(result, [label for label in labels if label in indices], progress)
    return [_with_causes(result, label, causes.get(label, {})) for label in labels]


def bare_sentence(result: Result, label: str) -> str:
    """How often and for how long, but not why. It needs no calculation."""
    indices = result.targets.get(label)
    if indices is None:
        probability = number(result.details[label]["exact_probability"], 3)
        return tr("Fault tree {name}: the top event has a probability of {value}.", name=label, value=probability)

    if indices.frequency is None:
        return _without_frequency(label, indices)
    if not indices.frequency:
        return tr("{name}: no failure up to order {order} interrupts the supply.", name=label, order=result.order)

    # A mean over minutes of switching and hours of repair would describe neither.
    parts = [_part_in_words(part) for part in (indices.short, indices.long) if part.frequency]
    when = tr("{first}, and {second}", first=parts[0], second=parts[1]) if len(parts) > 1 else parts[0]
    return _with_subject(result, label, when)


def _without_frequency(label: str, indices: Indices) -> str:
    if indices.hours is None:
        return tr("{name}: the indices are unknown, as some elements have no repair time.", name=label)
    return tr(
        "{name} is without supply for {time} a year; how often is unknown, as some elements have no repair time.",
        name=label,
        time=how_long(indices.hours),
    )


def _part_in_words(part: Part) -> str:
    assert part.frequency
    if part.hours is None:
        return tr("{often} for an unknown time", often=how_often(part.frequency))
    return tr("{often} for {time}", often=how_often(part.frequency), time=how_long(part.hours / part.frequency))


def _with_subject(result: Result, label: str, when: str) -> str:
    if label in result.transits:
        return tr("Transit {name} is broken {when}.", name=label, when=when)
    criterion = next((criterion for criterion in result.project.criteria if criterion.id == label), None)
    if criterion and criterion.lost < len(criterion.loads):
        return tr("Criterion {name} is violated {when}.", name=label, when=when)
    if criterion and len(criterion.loads) > 1:
        return tr("{name} loses all supply {when}.", name=label, when=when)
    return tr("{name} loses supply {when}.", name=label, when=when)


def _with_causes(result: Result, label: str, causes: "Causes") -> Sentence:
    from reldesk.methods.logic.causes import amount_of

    text = bare_sentence(result, label)
    indices = result.targets.get(label)
    if indices is None:
        return Sentence(label, text)
    remarks = [*_on_single_loads(result, label), *_on_what_stands_apart(indices)]
    if not causes or not amount_of(indices, indices):
        return Sentence(label, text, tuple(remarks))

    chief = max(causes.values(), key=lambda cause: cause.amount)
    cause = cause_in_words(chief)
    share = in_percent(chief.amount / amount_of(indices, indices))
    if indices.frequency is None:
        why = tr("The leading cause is {cause} ({share} of the time).", cause=cause, share=share)
    else:
        why = tr("The leading cause is {cause} ({share} of the cases).", cause=cause, share=share)
        if causes.get("long", chief) is not chief:
            remarks = [*_on_long_interruptions(indices, causes), *remarks]
    return Sentence(label, f"{text} {why}", tuple(remarks), chief.elements)


def _on_long_interruptions(indices: Indices, causes: "Causes") -> list[str]:
    """The commonest interruptions are short, but most of the time without supply may come from the others."""
    if not (indices.hours and indices.long.hours and indices.long.frequency):
        return []
    remark = tr(
        "Long interruptions make {time_share} of the time without supply; their leading cause is {cause} ({share}).",
        time_share=in_percent(indices.long.hours / indices.hours),
        cause=cause_in_words(causes["long"]),
        share=in_percent(causes["long"].amount / indices.long.frequency),
    )
    return [remark]


def _on_single_loads(result: Result, label: str) -> list[str]:
    """A substation counts as lost only when all its loads are."""
    criterion = next((criterion for criterion in result.project.criteria if criterion.id == label), None)
    frequency = result.targets[label].frequency
    if criterion is None or frequency is None:
        return []
    frequencies = {load: result.loads[load].frequency or 0.0 for load in criterion.loads}
    load = max(frequencies, key=frequencies.__getitem__)
    if frequencies[load] <= _NOTICEABLY_MORE * frequency:
        return []
    return [tr("Single loads are lost more often: {load}, {often}.", load=load, often=how_often(frequencies[load]))]


def _on_what_stands_apart(indices: Indices) -> list[str]:
    remarks = []
    if indices.planned.frequency:
        remarks.append(tr("Planned outages come on top: {when}.", when=_part_in_words(indices.planned)))
    if indices.momentary.frequency:
        often = how_often(indices.momentary.frequency)
        remarks.append(tr("Momentary breaks, until a transfer or a reclosing, come on top: {often}.", often=often))
    return remarks

"""Labels, and all that refers to them."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import placement
from reldesk.editing.selection import Selection
from reldesk.i18n import Phrase
from reldesk.model.labels import fresh_labels, natural_key
from reldesk.model.problems import refusal
from reldesk.model.project import Element, Project, Switching


def label_letters(label: str) -> str:
    """The label without its number."""
    return re.sub(r"[0-9]+$", "", label)


def next_labels(labels: Iterable[str], taken: Iterable[str]) -> dict[str, str]:
    """Each label that is taken gets the first free number after its letters."""
    used = set(taken)
    labels = sorted(set(labels), key=natural_key)
    found = {label: label for label in labels if label not in used}
    used.update(found)

    series: dict[str, Iterator[str]] = {}
    for label in labels:
        if label not in found:
            prefix = label_letters(label)
            free_labels = series.setdefault(prefix, fresh_labels(prefix, used))
            found[label] = next(free_labels)
            used.add(found[label])
    return found


def _with_switch_lists(element: Element, edited: Callable[[tuple[str, ...]], tuple[str, ...]]) -> Element:
    """The element with both lists of its switching for a repair edited."""
    if element.while_out is None:
        return element
    switching = Switching(edited(element.while_out.close), edited(element.while_out.open))
    return replace(element, while_out=switching if switching.close or switching.open else None)


def renamed(project: Project, names: Mapping[str, str]) -> Project:
    """The project with each old label in ``names`` replaced by its new one, wherever it is used."""

    def new_label(label: str) -> str:
        return names.get(label, label)

    def new_labels(labels: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(map(new_label, labels))

    elements = []
    for element in project.elements:
        if element.id in names:
            element = replace(element, id=names[element.id])
        elements.append(_with_switch_lists(element, new_labels))
    causes = [
        replace(cause, id=new_label(cause.id), elements=new_labels(cause.elements)) for cause in project.common_causes
    ]
    criteria = [
        replace(criterion, id=new_label(criterion.id), loads=new_labels(criterion.loads))
        for criterion in project.criteria
    ]
    studies = [replace(study, element=study.element and new_label(study.element)) for study in project.thermal_studies]
    edited = replace(
        project,
        elements=tuple(elements),
        common_causes=tuple(causes),
        criteria=tuple(criteria),
        repair_modes=new_labels(project.repair_modes),
        thermal_studies=tuple(studies),
    )

    ids = edited.ids
    if not all(map(str.strip, ids)):
        raise refusal("empty-id", Phrase("an id cannot be empty"))
    if len(set(ids)) < len(ids):
        twice = next(label for label in names.values() if ids.count(label) > 1)
        raise refusal("duplicate-id", Phrase("this id is used more than once"), twice)
    return edited


def without_references(project: Project, gone: Collection[str]) -> Project:
    """The project without any mention of the elements that have been removed from it."""

    def kept(labels: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(label for label in labels if label not in gone)

    # A cause that is left with one element is no longer common.
    causes = []
    for cause in project.common_causes:
        members = kept(cause.elements)
        if len(members) >= min(2, len(cause.elements)):
            causes.append(replace(cause, elements=members))

    criteria = []
    for criterion in project.criteria:
        if loads := kept(criterion.loads):
            criteria.append(replace(criterion, loads=loads, lost=min(criterion.lost, len(loads))))

    nodes = {node for element in project.elements for node in element.nodes}
    studies = [replace(study, element=None) if study.element in gone else study for study in project.thermal_studies]
    return replace(
        project,
        elements=tuple(_with_switch_lists(element, kept) for element in project.elements),
        common_causes=tuple(causes),
        criteria=tuple(criteria),
        transits=tuple(transit for transit in project.transits if nodes.issuperset(transit.nodes)),
        repair_modes=kept(project.repair_modes),
        thermal_studies=tuple(studies),
    )


def renumbered(project: Project, selection: Selection) -> Project:
    """Top to bottom in columns from left to right. Labels keep their letters."""
    candidates = selection.chosen(project) or project.elements
    chosen = [element for element in candidates if label_letters(element.id) not in (element.id, "")]
    used = set(project.ids).difference(element.id for element in chosen)
    series = {prefix: fresh_labels(prefix, used) for prefix in {label_letters(element.id) for element in chosen}}
    chosen.sort(key=lambda element: (placement(element).x, placement(element).y))
    return renamed(project, {element.id: next(series[label_letters(element.id)]) for element in chosen})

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


def _prefix(label: str) -> str:
    return re.sub(r"[0-9]+$", "", label)


def next_labels(labels: Iterable[str], taken: Iterable[str]) -> dict[str, str]:
    """Each label that is taken gets the first free number after its letters."""
    used, labels = set(taken), sorted(set(labels), key=natural_key)
    found = {label: label for label in labels if label not in used}
    used.update(found)
    series: dict[str, Iterator[str]] = {}
    for label in labels:
        if label not in found:
            found[label] = next(series.setdefault(_prefix(label), fresh_labels(_prefix(label), used)))
            used.add(found[label])
    return found


def _with_switch_lists(element: Element, edited: Callable[[tuple[str, ...]], tuple[str, ...]]) -> Element:
    """The element with both lists of its switching for a repair edited."""
    if element.while_out is None:
        return element
    switching = Switching(edited(element.while_out.close), edited(element.while_out.open))
    return replace(element, while_out=switching if switching.close or switching.open else None)


def renamed(project: Project, names: Mapping[str, str]) -> Project:
    def one(label: str) -> str:
        return names.get(label, label)

    def many(labels: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(map(one, labels))

    elements = (replace(e, id=names[e.id]) if e.id in names else e for e in project.elements)
    made = replace(
        project,
        elements=tuple(_with_switch_lists(element, many) for element in elements),
        common_causes=tuple(replace(c, id=one(c.id), elements=many(c.elements)) for c in project.common_causes),
        criteria=tuple(replace(c, id=one(c.id), loads=many(c.loads)) for c in project.criteria),
        repair_modes=many(project.repair_modes),
        thermal_studies=tuple(replace(s, element=s.element and one(s.element)) for s in project.thermal_studies),
    )
    ids = made.ids
    if not all(map(str.strip, ids)):
        raise refusal("empty-id", Phrase("an id cannot be empty"))
    if len(set(ids)) < len(ids):
        twice = next(label for label in names.values() if ids.count(label) > 1)
        raise refusal("duplicate-id", Phrase("this id is used more than once"), twice)
    return made


def without_references(project: Project, gone: Collection[str]) -> Project:
    def kept(labels: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(label for label in labels if label not in gone)

    nodes = {node for element in project.elements for node in element.nodes}
    causes = (
        replace(c, elements=kept(c.elements))
        for c in project.common_causes
        if len(kept(c.elements)) >= min(2, len(c.elements))
    )
    criteria = (
        replace(c, loads=loads, lost=min(c.lost, len(loads))) for c in project.criteria if (loads := kept(c.loads))
    )
    return replace(
        project,
        elements=tuple(_with_switch_lists(element, kept) for element in project.elements),
        common_causes=tuple(causes),
        criteria=tuple(criteria),
        transits=tuple(transit for transit in project.transits if nodes.issuperset(transit.nodes)),
        repair_modes=kept(project.repair_modes),
        thermal_studies=tuple(replace(s, element=None) if s.element in gone else s for s in project.thermal_studies),
    )


def renumbered(project: Project, selection: Selection) -> Project:
    """Top to bottom in columns from left to right. Labels keep their letters."""
    chosen = [e for e in selection.chosen(project) or project.elements if _prefix(e.id) not in (e.id, "")]
    used = set(project.ids).difference(element.id for element in chosen)
    series = {prefix: fresh_labels(prefix, used) for prefix in {_prefix(element.id) for element in chosen}}
    chosen.sort(key=lambda element: (placement(element).x, placement(element).y))
    return renamed(project, {element.id: next(series[_prefix(element.id)]) for element in chosen})

"""Keeps the maintenance groups and the switching for repairs in step with a scheme that is being drawn.

Both depend on the whole scheme, so no bay can bring them. Each follows the drawing for as long as it is the usual
one, which is what the wizard gives. Once the user has changed it, it is left alone.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Generic, TypeVar

from msgspec.structs import replace

from reldesk.editing.data import chains_grouped
from reldesk.model.project import Element, Project, Switching
from reldesk.switching.proposals import proposed_switching

_Answer = TypeVar("_Answer")


class _Usual(Generic[_Answer]):
    """What is usual for a circuit. The scheme after one edit is the scheme before the next, so the answer is kept."""

    def __init__(self, work_out: Callable[[Project], _Answer]) -> None:
        self._work_out = work_out
        self._latest: list[tuple[object, _Answer]] = []

    def of(self, project: Project) -> _Answer:
        """Always worked out anew."""
        answer = self._work_out(project)
        self._latest = [(_basis(project), answer), *self._latest[:1]]
        return answer

    def recalled(self, project: Project) -> _Answer:
        asked = _basis(project)
        for place, (circuit, answer) in enumerate(self._latest):
            if circuit == asked:
                self._latest = self._latest[place:]
                return answer
        return self.of(project)


def with_repairs_in_step(before: Project, after: Project) -> Project:
    """After any edit. A scheme that has no maintenance groups gets none, and nor is an edit overruled."""
    if not _groups(before) or _circuit(before) == _circuit(after):
        return after
    group_of = {element.id: element.maintenance_group for element in before.elements}
    if any(group_of.get(one.id, one.maintenance_group) != one.maintenance_group for one in after.elements):
        return after
    return with_usual_repairs(before, after)


def with_usual_repairs(before: Project, after: Project) -> Project:
    """``after`` with the usual groups if ``before`` had the usual ones, and likewise with the usual switching."""
    names = _groups(before)
    group_of = {element.id: element.maintenance_group for element in after.elements}
    if names.keys() == _usual_groups.recalled(before).keys():
        group_of = dict(_named(_usual_groups.of(after), names))

    listed = {element.id: element.while_out for element in before.elements if element.while_out}
    switching_of = {element.id: element.while_out for element in after.elements}
    if listed == _usual_switching.recalled(before):
        switching_of = dict(_usual_switching.of(after))

    elements = tuple(_kept_up(one, group_of.get(one.id), switching_of.get(one.id)) for one in after.elements)
    # If nothing has changed, what has been worked out from these very elements serves the calculation too.
    return after if elements == after.elements else replace(after, elements=elements)


def _kept_up(element: Element, group: str | None, switching: Switching | None) -> Element:
    if element.maintenance_group == group and element.while_out == switching:
        return element
    return replace(element, maintenance_group=group, while_out=switching)


def _circuit(project: Project) -> list[tuple[str, tuple[str, ...], bool]]:
    """All that the groups and the switching depend on."""
    return [(element.kind, element.nodes, element.normally_open) for element in project.elements]


def _basis(project: Project) -> object:
    """The circuit with its labels, and the little else that tells bays, double lines and repair zones apart."""
    marks = [(one.id, one.voltage_kv, one.winding_kv, one.is_self_isolating) for one in project.elements]
    return _circuit(project), marks, [cause.elements for cause in project.common_causes]


def _groups(project: Project) -> dict[frozenset[str], str]:
    """The name of each maintenance group, by its members."""
    members = defaultdict(set)
    for element in project.elements:
        if element.maintenance_group:
            members[element.maintenance_group].add(element.id)
    return {frozenset(labels): name for name, labels in members.items()}


def _chains(project: Project) -> dict[frozenset[str], str]:
    ungrouped = tuple(replace(element, maintenance_group=None) for element in project.elements)
    return _groups(chains_grouped(replace(project, elements=ungrouped)))


def _named(groups: dict[frozenset[str], str], former: dict[frozenset[str], str]) -> dict[str, str]:
    """By member. A group that has only gained or lost members keeps its former name, unless another has it now."""
    former_name = {label: name for members, name in former.items() for label in members}
    taken = set(groups.values())
    name_of: dict[str, str] = {}
    for members, name in groups.items():
        old_names = {former_name[label] for label in members if label in former_name}
        if len(old_names) == 1 and taken.isdisjoint(old_names):
            (name,) = old_names
            taken.add(name)
        name_of |= dict.fromkeys(members, name)
    return name_of


_usual_groups = _Usual(_chains)
_usual_switching: _Usual[dict[str, Switching]] = _Usual(proposed_switching)

"""Keeps the maintenance groups and the switching for repairs in step with a scheme that is being drawn.

Both depend on the whole scheme, so no bay can bring them. Each follows the drawing for as long as it is the usual
one, which is what the wizard gives. Once the user has changed it, it is left alone.
"""

from collections import defaultdict

from msgspec.structs import replace

from reldesk.editing.data import chains_grouped
from reldesk.model.project import Project
from reldesk.switching.proposals import proposed_switching


def with_repairs_in_step(before: Project, after: Project) -> Project:
    """After any edit. A scheme that has no maintenance groups gets none, and nor is an edit overruled."""
    if _circuit(before) == _circuit(after) or not _groups(before):
        return after
    group_of = {element.id: element.maintenance_group for element in before.elements}
    if any(group_of.get(one.id, one.maintenance_group) != one.maintenance_group for one in after.elements):
        return after
    return with_usual_repairs(before, after)


def with_usual_repairs(before: Project, after: Project) -> Project:
    """``after`` with the usual groups if ``before`` had the usual ones, and likewise with the usual switching."""
    names = _groups(before)
    if names.keys() == _groups(_regrouped(before)).keys():
        after = _with_names(_regrouped(after), names)

    listed = {element.id: element.while_out for element in before.elements if element.while_out}
    if listed != proposed_switching(before):
        return after
    proposed = proposed_switching(after)
    return replace(after, elements=tuple(replace(one, while_out=proposed.get(one.id)) for one in after.elements))


def _circuit(project: Project) -> list[tuple[str, tuple[str, ...], bool]]:
    """All that the groups and the switching depend on."""
    return [(element.kind, element.nodes, element.normally_open) for element in project.elements]


def _groups(project: Project) -> dict[frozenset[str], str]:
    """The name of each maintenance group, by its members."""
    members = defaultdict(set)
    for element in project.elements:
        if element.maintenance_group:
            members[element.maintenance_group].add(element.id)
    return {frozenset(labels): name for name, labels in members.items()}


def _regrouped(project: Project) -> Project:
    ungrouped = tuple(replace(element, maintenance_group=None) for element in project.elements)
    return chains_grouped(replace(project, elements=ungrouped))


def _with_names(project: Project, former: dict[frozenset[str], str]) -> Project:
    """A group keeps its former name if it has only gained or lost members, unless another group now has that name."""
    former_name = {label: name for members, name in former.items() for label in members}
    groups = _groups(project)
    taken = set(groups.values())
    name_of: dict[str, str] = {}
    for members, name in groups.items():
        old_names = {former_name[label] for label in members if label in former_name}
        if len(old_names) == 1 and taken.isdisjoint(old_names):
            (name,) = old_names
            taken.add(name)
        name_of |= dict.fromkeys(members, name)
    return replace(
        project, elements=tuple(replace(one, maintenance_group=name_of.get(one.id)) for one in project.elements)
    )

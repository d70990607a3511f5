"""Keeps the maintenance groups and the switching for repairs in step with a scheme that is being drawn.

Both depend on the whole scheme, so no bay can bring them. Each follows the drawing for as long as it is the usual
one, which is what the wizard gives. Once the user has changed it, it is left alone.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from msgspec.structs import replace

from reldesk.editing.data import chains_grouped
from reldesk.editing.vicinity import Circuit, circuit_of
from reldesk.i18n import tr
from reldesk.model.project import Element, Project, Switching
from reldesk.switching.proposals import MovesBySwitchgear, proposed_moves, switching_from

_Answer = TypeVar("_Answer")
_Groups = dict[frozenset[str], str]
"""The name of each maintenance group, by its members."""

_MOST_CHANGED_SHARE = 0.25
"""With more changed nodes for each element, the whole scheme is worked out sooner than the parts near them."""


class _Known(NamedTuple):
    """All that an answer depends on."""

    circuit: Circuit
    setting: object


class _Change(NamedTuple):
    """A project, and the nodes at which its circuit differs from a former one."""

    former: Circuit
    project: Project
    nodes: set[str]


class _Usual(Generic[_Answer]):
    """What is usual for a circuit.

    The scheme after one edit is the scheme before the next, so the answer is kept, and ``mend`` works it out again
    only near the nodes that have changed. A change of the ``setting`` has the whole scheme worked out.
    """

    def __init__(
        self,
        work_out: Callable[[Project], _Answer],
        mend: Callable[[_Answer, _Change], _Answer],
        setting: Callable[[Project], object],
    ) -> None:
        self._work_out = work_out
        self._mend = mend
        self._setting = setting
        self._latest: list[tuple[_Known, _Answer]] = []

    def of(self, project: Project) -> _Answer:
        asked = _Known(circuit_of(project.elements), self._setting(project))
        for place, (known, answer) in enumerate(self._latest):
            if known.circuit.marks == asked.circuit.marks and known.setting == asked.setting:
                self._latest = self._latest[place:]
                return answer
        answer = self._new_answer(project, asked)
        self._latest = [(asked, answer), *self._latest[:1]]
        return answer

    def _new_answer(self, project: Project, asked: _Known) -> _Answer:
        if not self._latest:
            return self._work_out(project)
        known, answer = self._latest[0]
        changed = asked.circuit.changed_nodes(known.circuit) if known.setting == asked.setting else None
        if changed is None or len(changed) > _MOST_CHANGED_SHARE * len(project.elements):
            return self._work_out(project)
        return self._mend(answer, _Change(known.circuit, project, changed))


def with_repairs_in_step(before: Project, after: Project) -> Project:
    """After any edit. A scheme that has no maintenance groups gets none, and nor is an edit overruled."""
    if not any(element.maintenance_group for element in before.elements):
        return after
    if circuit_of(before.elements).marks == circuit_of(after.elements).marks:
        return after
    group_of = {element.id: element.maintenance_group for element in before.elements}
    if any(group_of.get(one.id, one.maintenance_group) != one.maintenance_group for one in after.elements):
        return after
    return with_usual_repairs(before, after)


def with_usual_repairs(before: Project, after: Project) -> Project:
    """``after`` with the usual groups if ``before`` had the usual ones, and likewise with the usual switching."""
    names = _groups(before)
    group_of = {element.id: element.maintenance_group for element in after.elements}
    if names.keys() == _usual_groups.of(before).keys():
        group_of = dict(_named(_usual_groups.of(after), names))

    listed = {element.id: element.while_out for element in before.elements if element.while_out}
    switching_of = {element.id: element.while_out for element in after.elements}
    if listed == switching_from(_usual_moves.of(before)):
        switching_of = dict(switching_from(_usual_moves.of(after)))

    elements = tuple([_kept_up(one, group_of.get(one.id), switching_of.get(one.id)) for one in after.elements])
    # If nothing has changed, what has been worked out from these very elements serves the calculation too.
    return after if elements == after.elements else replace(after, elements=elements)


def _kept_up(element: Element, group: str | None, switching: Switching | None) -> Element:
    if element.maintenance_group == group and element.while_out == switching:
        return element
    return replace(element, maintenance_group=group, while_out=switching)


def _groups(project: Project) -> _Groups:
    members = defaultdict(set)
    for element in project.elements:
        if element.maintenance_group:
            members[element.maintenance_group].add(element.id)
    return {frozenset(labels): name for name, labels in members.items()}


def _chains(project: Project) -> _Groups:
    ungrouped = tuple(replace(element, maintenance_group=None) for element in project.elements)
    return _groups(chains_grouped(replace(project, elements=ungrouped)))


def _mended_chains(former: _Groups, change: _Change) -> _Groups:
    """In the order of their first members, as from the whole scheme: that decides who keeps a name."""
    elements = change.project.elements
    excerpt = circuit_of(elements).around_chains(change.nodes)
    place_of = {element.id: place for place, element in enumerate(elements)}
    untouched = place_of.keys() - excerpt.core
    kept = [group for group in former.items() if group[0] <= untouched]
    fresh = [group for group in _chains(excerpt.project).items() if group[0] <= excerpt.core]
    return dict(sorted(kept + fresh, key=lambda group: min(map(place_of.__getitem__, group[0]))))


def _mended_moves(former: MovesBySwitchgear, change: _Change) -> MovesBySwitchgear:
    excerpt = circuit_of(change.project.elements).around_switchgears(change.nodes, change.former, change.project)
    kept = {nodes: moves for nodes, moves in former.items() if excerpt.core.isdisjoint(nodes)}
    fresh = {nodes: moves for nodes, moves in proposed_moves(excerpt.project).items() if nodes[0] in excerpt.core}
    return kept | fresh


def _language_of_names(_project: Project) -> str:
    return tr("chain {label}", label="")


def _double_lines(project: Project) -> list[tuple[str, ...]]:
    lines = {element.id for element in project.elements if element.kind == "line"}
    return [cause.elements for cause in project.common_causes if lines.issuperset(cause.elements)]


def _named(groups: _Groups, former: _Groups) -> dict[str, str]:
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


_usual_groups = _Usual(_chains, _mended_chains, _language_of_names)
_usual_moves = _Usual(proposed_moves, _mended_moves, _double_lines)

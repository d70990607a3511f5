"""Sorts the branches of a plant into *families*: those that are built alike, whatever their figures.

Two branches of a family can change places without a change to what any outage trips or any switching restores. So
all that a search reads of a branch is in its description, and no rate, length or power is.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

from reldesk.methods.logic.branches import TRUNK, Branches
from reldesk.switching.events import Events, Mode


@dataclass
class Branch:
    """What belongs to one branch. In the branches of a family, the things that stand for each other have one place."""

    elements: list[int] = field(default_factory=list)
    outages: list[int] = field(default_factory=list)
    criteria: list[int] = field(default_factory=list)


class Families:
    """Describes each branch in words that do not name it, and takes together those with the same description."""

    def __init__(self, events: Events, branches: Branches) -> None:
        self._events = events
        self._network = events.network
        self._hubs = branches.hubs
        elements = events.network.elements
        self._vertices = [tuple([self._network.vertex_of[node] for node in item.nodes]) for item in elements]
        self.branch_of = [max([branches.of_vertex[vertex] for vertex in ends]) for ends in self._vertices]
        """By element."""

        self._branches: dict[int, Branch] = defaultdict(Branch)
        self._place_in_branch: dict[int, int] = {}
        self._sort_elements()

        self._wide_sets: dict[frozenset[int], int] = {}
        """Sets of elements that are out together, or are switched together, in several branches. Each has a number."""
        self._wide_sets_of: dict[int, list[int]] = defaultdict(list)
        self._modes: dict[int, list[Mode]] = defaultdict(list)
        self._sort_outages()
        self._sort_criteria()
        self._switching = {index: self._switching_of(index) for index, item in enumerate(elements) if item.while_out}

        self._fallible = {edge.element for edge in events.fallible_transfers}
        self._transfer_times_h = sorted({item.transfer_h for item in elements if item.transfer_h is not None})

    def found(self) -> list[list[Branch]]:
        """The order does not depend on where the branches stand in the file, so that like schemes share a search."""
        families: dict[Hashable, list[Branch]] = defaultdict(list)
        for branch in self._branches.values():
            families[self._description(branch)].append(branch)
        return [families[description] for description in sorted(families, key=repr)]

    def _sort_elements(self) -> None:
        """Along the tree of normal supply, which is much the same however the branch was drawn."""
        for index in sorted(range(len(self._vertices)), key=self._vertices.__getitem__):
            if self.branch_of[index] != TRUNK:
                elements = self._branches[self.branch_of[index]].elements
                self._place_in_branch[index] = len(elements)
                elements.append(index)

    def _sort_outages(self) -> None:
        for cause in self._events.causes:
            self._modes[cause.outage].append(cause.mode)
        for place, outage in enumerate(self._events.outages):
            touched = {self.branch_of[member] for member in outage.elements} - {TRUNK}
            if len(touched) == 1:
                self._branches[touched.pop()].outages.append(place)
            elif touched:
                self._wide_set(outage.elements)

    def _sort_criteria(self) -> None:
        """No criterion reaches into two branches."""
        for place, criterion in enumerate(self._network.project.criteria):
            branch = max(self.branch_of[index] for index in self._indices(criterion.loads))
            if branch != TRUNK:
                self._branches[branch].criteria.append(place)

    def _indices(self, labels: Iterable[str]) -> list[int]:
        return [self._network.index_of[label] for label in labels]

    def _wide_set(self, elements: Iterable[int]) -> int:
        """Its number. Each of its elements is marked, so a branch that is in it differs from one that is not."""
        members = frozenset(index for index in elements if self.branch_of[index] != TRUNK)
        if members not in self._wide_sets:
            self._wide_sets[members] = len(self._wide_sets)
            for index in members:
                self._wide_sets_of[index].append(self._wide_sets[members])
        return self._wide_sets[members]

    def _named(self, elements: Iterable[int]) -> tuple[int, ...]:
        """Elements of one branch, by their places in it; and those of the trunk, by negative numbers."""
        return tuple(sorted([self._place_in_branch.get(index, -1 - index) for index in elements]))

    def _switching_of(self, index: int) -> Hashable:
        """What is closed and opened while the element is out."""
        listed = self._network.elements[index].while_out
        assert listed
        return self._listed(index, self._indices(listed.close)), self._listed(index, self._indices(listed.open))

    def _listed(self, owner: int, switches: list[int]) -> Hashable:
        if all(self.branch_of[switch] in (TRUNK, self.branch_of[owner]) for switch in switches):
            return self._named(switches)
        of_trunk = [switch for switch in switches if self.branch_of[switch] == TRUNK]
        return self._named(of_trunk), self._wide_set(switches)

    def _description(self, branch: Branch) -> Hashable:
        """Puts the branch's outages and criteria in the order of their descriptions too."""
        vertex_names = {hub: -1 - hub for hub in self._hubs}
        elements = tuple([self._of_element(index, vertex_names) for index in branch.elements])

        outages = {place: self._of_outage(place) for place in branch.outages}
        branch.outages.sort(key=outages.__getitem__)
        criteria = {place: self._of_criterion(place) for place in branch.criteria}
        branch.criteria.sort(key=criteria.__getitem__)
        return elements, tuple(sorted(outages.values())), tuple(sorted(criteria.values()))

    def _of_element(self, index: int, vertex_names: dict[int, int]) -> Hashable:
        """A vertex is named when it is first met."""
        element = self._network.elements[index]
        edges = [
            (edge.one_way, edge.level, edge.fault_forward, edge.fault_backward, bool(edge.stuck_probability))
            for edge in self._network.edges_of.get(index, ())
        ]
        # A tie that is quicker than the element's isolation shortens the wait; see ``switching.transfers``.
        quicker_ties = bisect_left(self._transfer_times_h, element.switching_h or 0.0)
        return (
            element.kind,
            tuple([vertex_names.setdefault(vertex, len(vertex_names)) for vertex in self._vertices[index]]),
            tuple(edges),
            element.is_protective,
            element.is_self_isolating,
            element.normally_open,
            element.recloses,
            element.transfer_h,
            quicker_ties,
            index in self._fallible,
            self._switching.get(index),
            tuple(self._wide_sets_of.get(index, ())),
        )

    def _of_outage(self, place: int) -> tuple[tuple[int, ...], tuple[Mode, ...]]:
        return self._named(self._events.outages[place].elements), tuple(self._modes[place])

    def _of_criterion(self, place: int) -> tuple[tuple[int, ...], int]:
        criterion = self._network.project.criteria[place]
        return self._named(self._indices(criterion.loads)), criterion.lost

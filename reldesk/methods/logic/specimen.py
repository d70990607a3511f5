"""A plant cut down to three branches of each family, which has every kind of cut set that the whole plant has.

A cut set of order 2 has two outages at most. They lie in two branches, and the target that they interrupt in a third.
The further branches of a family (see ``families``) only repeat these three, so the search goes through the specimen
alone, and ``spreading`` sums what it finds over the real branches.

Each branch that the specimen keeps for a larger family is a *seat*, which every member of the family takes in turn.
"""

import math
from collections import Counter
from fractions import Fraction

import numpy as np
from msgspec.structs import replace

from reldesk.methods.logic.batches import Batch, Table
from reldesk.methods.logic.branches import TRUNK, Branches
from reldesk.methods.logic.families import Branch, Families
from reldesk.model.project import Element, Project, Switching
from reldesk.switching.events import NO_ELEMENT, NOTHING, Cause, Events, Mode, State
from reldesk.switching.network import Network
from reldesk.switching.restoration import Restoration
from reldesk.switching.targets import Targets

SEATS = 3
"""For each family."""
_MOST_KEPT = 0.7
"""Of the elements. A specimen with more saves less than the spreading costs."""
_REPAIRS = (Mode.REPAIR, Mode.PLANNED)


class Specimen:
    """The smaller scheme, and how its states stand to those of the whole plant."""

    def __init__(self, whole: Events, families: list[list[Branch]], trunk: list[int]) -> None:
        self.whole = whole
        self.families = [family for family in families if len(family) > SEATS]
        """Those that have lost members. The first members of each are in its seats."""
        self._trunk = trunk

        kept = [branch for family in families for branch in family[:SEATS]]
        self._whole_index = trunk + [index for branch in kept for index in branch.elements]
        """For each element of the specimen."""
        self.events = Events(Network(_cut_down(whole.network, self._whole_index)))
        self.targets = Targets(self.events.network)
        self._whole_state = self._matched_states()

    def _matched_states(self) -> dict[int, int]:
        """A cause leads to the same state in both schemes. Empty unless the states match one to one.

        They do not where an outage of many branches owes its figures to one that is left out.
        """
        own = _states_by_cause(self.events, self.events.causes)
        of_whole = _states_by_cause(self.whole, self._causes_kept())
        if own.keys() != of_whole.keys():
            return {}
        pairs = {(own[key], of_whole[key]) for key in own}
        is_one_to_one = len(pairs) == len(set(own.values())) == len(set(of_whole.values()))
        return dict(pairs) if is_one_to_one else {}

    def _causes_kept(self) -> list[Cause]:
        """Of the whole plant's, those of the trunk alone and those that touch a branch of the specimen."""
        trunk = set(self._trunk)
        in_branches = set(self._whole_index) - trunk
        is_kept = [
            trunk.issuperset(outage.elements) or not in_branches.isdisjoint(outage.elements)
            for outage in self.whole.outages
        ]
        return [cause for cause in self.whole.causes if is_kept[cause.outage]]

    def is_true_to_the_whole(self) -> bool:
        """The staff close as few ties as they can, so their choice in the trunk may depend on the branches' number."""
        if not self._whole_state:
            return False
        trunk = {self.whole.network.elements[index].id for index in self._trunk}
        in_specimen = Restoration(self.events)
        in_whole = Restoration(self.whole)
        for repair in sorted({cause.state for cause in self.events.causes if cause.mode in _REPAIRS}):
            choices = in_specimen.choices(repair)
            if any(self._is_paid_by_each_branch(repair, choice) for choice in choices):
                of_whole = _chances_of_switching(self.whole, in_whole.choices(self._whole_state[repair]), trunk)
                if of_whole != _chances_of_switching(self.events, choices, trunk):
                    return False
        return True

    def _is_paid_by_each_branch(self, repair: int, choice: int) -> bool:
        """Whether it closes a switch in two seats of a family. A choice that does not stays the best with more."""
        states = self.events.states
        closed_again = set(states[repair].to_open) - set(states[choice].opened)
        closed = {self._whole_index[switch] for switch in (*states[choice].closed, *closed_again)}
        return any(
            sum(not closed.isdisjoint(branch.elements) for branch in family[:SEATS]) > 1 for family in self.families
        )

    def in_whole(self, batch: Batch) -> Batch:
        """The same cut sets in the states of the whole plant, to be weighed. Of the ties, only their chance is left."""
        return Batch(
            faults=self._translated(batch.faults),
            repairs=self._translated(batch.repairs),
            demands=self._translated(batch.demands),
            ties=np.full(len(batch), NOTHING, np.intp),
            share=batch.share,
            wait=batch.wait,
        )

    def _translated(self, table: Table) -> Table:
        distinct, places = np.unique(table, return_inverse=True)
        states = np.array([self._in_whole(state) for state in distinct.tolist()], np.intp)
        return states[places].reshape(table.shape)

    def _in_whole(self, place: int) -> int:
        state = self.events.states[place]
        if state.stuck != NO_ELEMENT:
            return self.whole.place(State(stuck=self._whole_index[state.stuck]))
        if state.no_transfer != NO_ELEMENT:
            return self.whole.place(State(no_transfer=self._whole_index[state.no_transfer]))
        return self._whole_state[place]


def specimen_of(events: Events, branches: Branches) -> Specimen | None:
    """None where the whole scheme is to be searched."""
    if not branches or not all(map(_is_known, events.causes)):
        return None
    sorting = Families(events, branches)
    families = sorting.found()
    left_out = sum(len(branch.elements) for family in families for branch in family[SEATS:])
    if left_out < (1 - _MOST_KEPT) * len(events.network.elements):
        return None

    trunk = [index for index, branch in enumerate(sorting.branch_of) if branch == TRUNK]
    specimen = Specimen(events, families, trunk)
    return specimen if specimen.is_true_to_the_whole() else None


def _is_known(cause: Cause) -> bool:
    """In the spreading, an unknown figure of one branch would make those of all unknown."""
    return math.isfinite(cause.rate + cause.duration_h + cause.hours)


def _states_by_cause(events: Events, causes: list[Cause]) -> dict[tuple[str, bool, Mode], int]:
    outages = events.outages
    return {(outages[cause.outage].id, outages[cause.outage].is_group, cause.mode): cause.state for cause in causes}


def _chances_of_switching(events: Events, choices: list[int], among: set[str]) -> dict[frozenset[str], Fraction]:
    """For each set of these switches, the chance that it is the one moved."""
    counts: Counter[frozenset[str]] = Counter()
    for choice in choices:
        moved = events.states[choice].closed + events.states[choice].opened
        counts[frozenset(among.intersection(events.network.elements[switch].id for switch in moved))] += 1
    return {switches: Fraction(count, len(choices)) for switches, count in counts.items()}


def _cut_down(network: Network, kept: list[int]) -> Project:
    """The scheme of these elements, in this order, with every mention of the others struck out."""
    project = network.project
    place_of = {network.elements[index].id: place for place, index in enumerate(kept)}

    def among_kept(labels: tuple[str, ...]) -> tuple[str, ...]:
        return tuple([label for label in labels if label in place_of])

    def with_kept_switches(element: Element) -> Element:
        if not element.while_out:
            return element
        listed = Switching(close=among_kept(element.while_out.close), open=among_kept(element.while_out.open))
        return replace(element, while_out=listed)

    causes = [replace(cause, elements=among_kept(cause.elements)) for cause in project.common_causes]
    criteria = [criterion for criterion in project.criteria if among_kept(criterion.loads) == criterion.loads]
    return Project(
        settings=project.settings,
        elements=tuple(with_kept_switches(network.elements[index]) for index in kept),
        common_causes=tuple(cause for cause in causes if cause.elements),
        criteria=tuple(sorted(criteria, key=lambda criterion: [place_of[load] for load in criterion.loads])),
    )

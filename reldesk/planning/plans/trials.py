"""Builds combinations of measures, prices them and calculates their losses, each only once."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.model.problems import ProjectError
from reldesk.model.project import Project
from reldesk.planning.commissioning import commissioned
from reldesk.planning.costs import Capital, capital_of
from reldesk.planning.losses import Losses
from reldesk.planning.plans.candidates import Candidate
from reldesk.planning.works import Works
from reldesk.progress import Progress
from reldesk.switching.proposals import proposed_switching

Choice = frozenset[int]
"""A combination of candidates, by their places in the list."""
NOTHING: Choice = frozenset()


class Trial(NamedTuple):
    """A combination that has been calculated, and has a price."""

    choice: Choice
    cost: float
    loss: float


def only_loads(project: Project) -> Project:
    """Only the loads count, and a scheme with no drawing is not drawn again after each change."""
    elements = tuple(replace(element, at=None) for element in project.elements)
    return replace(project, elements=elements, wires=(), transits=(), fault_trees=(), variants=())


def carried_out(project: Project, chosen: Sequence[Candidate], progress: Progress) -> Project:
    """The scheme after the works; drawn afresh, if it was drawn."""
    if not chosen:
        return project
    works = Works(project)
    for candidate in chosen:
        candidate.carry_out(works)

    is_rearranged = bool(works.added or works.removed)
    if not is_rearranged:
        return works.project()
    was_drawn = all(element.at for element in project.elements)
    return _with_own_switching(commissioned(works, draw=was_drawn, progress=progress).scheme, project)


def _with_own_switching(scheme: Project, base: Project) -> Project:
    """Switching that the base could have had, and did not list, is no gain of the works, and is left out."""
    unlisted = {element.id for element in base.elements if element.while_out is None}
    if not any(element.while_out for element in scheme.elements if element.id in unlisted):
        return scheme
    possible = {label: found for label, found in proposed_switching(base).items() if label in unlisted}
    elements = tuple(
        replace(element, while_out=None)
        if element.id in possible and element.while_out == possible[element.id]
        else element
        for element in scheme.elements
    )
    return replace(scheme, elements=elements)


class Trials:
    """The combinations of one scheme's candidates. ``progress`` is called with 0, only so that it can cancel."""

    def __init__(self, losses: Losses, candidates: Sequence[Candidate], progress: Progress) -> None:
        self.losses = losses
        self.candidates = candidates
        self.calculated: dict[Choice, float | None] = {NOTHING: losses.whole}
        """The loss of each; None if it cannot be calculated."""
        self._progress = progress
        self._schemes: dict[Choice, Project | None] = {}
        self._capitals: dict[Choice, Capital] = {}

    def chosen(self, choice: Iterable[int]) -> list[Candidate]:
        return [self.candidates[place] for place in sorted(choice)]

    def is_compatible(self, choice: Choice) -> bool:
        return not any(first.excludes(second) for first, second in combinations(self.chosen(choice), 2))

    def scheme(self, choice: Choice) -> Project | None:
        """None if the measures cannot be done together."""
        if choice not in self._schemes:
            self._progress(0.0)
            self._schemes[choice] = self._built(choice)
        return self._schemes[choice]

    def _built(self, choice: Choice) -> Project | None:
        if not self.is_compatible(choice):
            return None
        try:
            return carried_out(self.losses.project, self.chosen(choice), self._progress)
        except ProjectError:
            return None

    def capital(self, choice: Choice) -> Capital | None:
        scheme = self.scheme(choice)
        if scheme is None:
            return None
        if choice not in self._capitals:
            base = self.losses.project
            renewed = {label for candidate in self.chosen(choice) for label in candidate.priced_as_new}
            kept = tuple(element for element in base.elements if element.id not in renewed)
            self._capitals[choice] = capital_of(scheme, replace(base, elements=kept))
        return self._capitals[choice]

    def cost(self, choice: Choice) -> float | None:
        """None if it cannot be built, or a price is wanting."""
        capital = self.capital(choice)
        return None if capital is None or capital.unpriced else capital.known

    def loss(self, choice: Choice) -> float | None:
        if choice not in self.calculated:
            scheme = self.scheme(choice)
            if scheme is None:
                return None
            self.calculated[choice] = self.loss_of(scheme)
        return self.calculated[choice]

    def loss_of(self, scheme: Project) -> float | None:
        try:
            return self.losses.whole - sum(self.losses.gains(scheme, self._progress).values())
        except ProjectError:
            return None

    def priced(self) -> list[Trial]:
        """All that has been calculated so far."""
        found = []
        for choice, loss in self.calculated.items():
            cost = self.cost(choice)
            if loss is not None and cost is not None:
                found.append(Trial(choice, cost, loss))
        return found

"""Builds combinations of measures, prices them and calculates their losses, each only once."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.cores import on_all_cores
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


class _Built(NamedTuple):
    """One separate part after its measures, and what they cost."""

    scheme: Project
    capital: Capital


def _together(capitals: Sequence[Capital]) -> Capital:
    return Capital(
        known=sum((capital.known for capital in capitals), 0.0),
        unpriced=tuple(label for capital in capitals for label in capital.unpriced),
        bought=tuple(item for capital in capitals for item in capital.bought),
    )


def only_loads(project: Project) -> Project:
    """Only the loads count, and a scheme with no drawing is not drawn again after each change."""
    elements = tuple(replace(element, at=None) for element in project.elements)
    return replace(project, elements=elements, wires=(), transits=(), fault_trees=(), variants=())


def carried_out(
    project: Project, chosen: Sequence[Candidate], progress: Progress, whole: Project | None = None
) -> Project:
    """The scheme after the works; drawn afresh, if it was drawn. It may be a separate part of the ``whole``."""
    if not chosen:
        return project
    works = Works(project, whole)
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


def _loss_of(losses: Losses, parts: Sequence[Project], progress: Progress) -> float | None:
    try:
        return losses.whole - sum(losses.gains_by_parts(parts, progress).values())
    except ProjectError:
        return None


class Trials:
    """The combinations of one scheme's candidates. ``progress`` is called with 0, only so that it can cancel.

    A measure works in one separate part of the scheme, so each part is built and priced with its own measures alone.
    """

    def __init__(self, losses: Losses, candidates: Sequence[Candidate], progress: Progress) -> None:
        self.losses = losses
        self.candidates = candidates
        self.calculated: dict[Choice, float | None] = {NOTHING: losses.whole}
        """The loss of each; None if it cannot be calculated."""
        self._progress = progress
        self._part_of = {element.id: place for place, own in enumerate(losses.parts) for element in own.elements}
        self._built: dict[Choice, _Built | None] = {}
        self._capitals: dict[Choice, Capital | None] = {}

    def chosen(self, choice: Iterable[int]) -> list[Candidate]:
        return [self.candidates[place] for place in sorted(choice)]

    def is_compatible(self, choice: Choice) -> bool:
        return not any(first.excludes(second) for first, second in combinations(self.chosen(choice), 2))

    def _changed_parts(self, choice: Choice) -> dict[int, _Built] | None:
        """By their places. None if the measures cannot be done together."""
        by_part: dict[int, set[int]] = defaultdict(set)
        for place in sorted(choice):
            by_part[self._part_of[self.candidates[place].elements[0]]].add(place)

        changed = {}
        for number, places in by_part.items():
            own = frozenset(places)
            if own not in self._built:
                self._progress(0.0)
                self._built[own] = self._build(self.losses.parts[number], own)
            built = self._built[own]
            if built is None:
                return None
            changed[number] = built
        return changed

    def _build(self, base: Project, choice: Choice) -> _Built | None:
        if not self.is_compatible(choice):
            return None
        chosen = self.chosen(choice)
        try:
            scheme = carried_out(base, chosen, self._progress, self.losses.project)
        except ProjectError:
            return None
        renewed = {label for candidate in chosen for label in candidate.priced_as_new}
        kept = tuple(element for element in base.elements if element.id not in renewed)
        return _Built(scheme, capital_of(scheme, replace(base, elements=kept)))

    def parts(self, choice: Choice) -> list[Project] | None:
        """All the separate parts, in their order. Each numbers its new devices by itself."""
        changed = self._changed_parts(choice)
        if changed is None:
            return None
        return [changed[place].scheme if place in changed else own for place, own in enumerate(self.losses.parts)]

    def built(self, choice: Choice) -> list[tuple[Project, Project]]:
        """Each part that the measures change, after them and before."""
        changed = self._changed_parts(choice) or {}
        return [(built.scheme, self.losses.parts[place]) for place, built in changed.items()]

    def capital(self, choice: Choice) -> Capital | None:
        if choice not in self._capitals:
            changed = self._changed_parts(choice)
            self._capitals[choice] = None if changed is None else _together([one.capital for one in changed.values()])
        return self._capitals[choice]

    def cost(self, choice: Choice) -> float | None:
        """None if it cannot be built, or a price is wanting."""
        capital = self.capital(choice)
        return None if capital is None or capital.unpriced else capital.known

    def loss(self, choice: Choice) -> float | None:
        if choice not in self.calculated:
            parts = self.parts(choice)
            if parts is None:
                return None
            self.calculated[choice] = self.loss_of(parts)
        return self.calculated[choice]

    def loss_of(self, parts: Sequence[Project]) -> float | None:
        return _loss_of(self.losses, parts, self._progress)

    def calculate_all(self, choices: Iterable[Choice], progress: Progress) -> None:
        """Many at once can be shared among the cores."""
        built = {choice: parts for choice in choices if (parts := self.parts(choice))}
        found = on_all_cores(partial(_loss_of, self.losses), list(built.values()), progress)
        self.calculated.update(zip(built, found, strict=True))

    def priced(self) -> list[Trial]:
        """All that has been calculated so far."""
        found = []
        for choice, loss in self.calculated.items():
            cost = self.cost(choice)
            if loss is not None and cost is not None:
                found.append(Trial(choice, cost, loss))
        return found

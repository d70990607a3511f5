"""The tables of one solved fault tree: its minimal sets, their matrices, and the importance of its events."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain

from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.i18n import number, tr
from reldesk.methods.trees.like_events import EventGroup
from reldesk.methods.trees.solution import Solution
from reldesk.model.labels import natural_key
from reldesk.model.project import FaultTree

MOST_ROWS = 200

Sets = list[tuple[str, ...]]


def title_of(tree: FaultTree) -> str:
    return next(gate.title for gate in tree.gates if gate.id == tree.top) or tree.id


def shown_of(shown: int, count: int) -> list[str]:
    return [tr("Shown: {shown} of {count}.", shown=shown, count=count)] if shown < count else []


class TreeTables:
    """The tables of one solved fault tree. Each shows at most ``most`` rows, the shortest sets first."""

    def __init__(self, solution: Solution, most: int = MOST_ROWS, groups: Sequence[EventGroup] = ()) -> None:
        self.solution = solution
        self._groups = {group.id: group for group in groups}
        self.title = title_of(solution.tree)
        self._most = most
        self._events = {event.id: event for event in solution.tree.events}
        self._elements_of = {event.id: event.elements for event in solution.tree.events}
        self._rank = {name: rank for rank, name in enumerate(sorted(sorted(self._events), key=natural_key))}
        """Each event's place in the natural order of the labels."""
        self.cuts = self._sorted(solution.shortest(solution.decision.cuts, most))

    def _sorted(self, sets: Sets) -> Sets:
        rank = self._rank.__getitem__
        ordered = [tuple(sorted(events, key=rank)) for events in sets]
        return sorted(ordered, key=lambda events: (len(events), list(map(rank, events))))

    def _elements(self, sets: Sets) -> list[tuple[str, ...]]:
        """For each set, the elements of the scheme that its events speak of."""
        return [tuple(chain.from_iterable(map(self._elements_of.__getitem__, events))) for events in sets]

    def chance(self, name: str) -> float:
        """A basic event's probability, or NaN if it has none."""
        probability = self._events[name].probability
        return math.nan if probability is None else probability

    def weight(self, name: str) -> float:
        """An event's factor in a cut set's probability. That of a group is the sum over its own cut sets."""
        return self._groups[name].rare_event_sum if name in self._groups else self.chance(name)

    @cached_property
    def _rare_event_sum(self) -> float:
        if not self._groups:
            return self.solution.rare_event_sum
        decision = self.solution.decision
        return decision.cuts.weight(list(map(self.weight, decision.events)))

    def _order(self, cut: tuple[str, ...]) -> int:
        return sum(self._groups[name].members[0].order if name in self._groups else 1 for name in cut)

    def verdict(self) -> str:
        if math.isnan(self.solution.probability):
            return tr("Some basic events have no probability, so that of the top event is unknown.")
        return tr(
            "Exact probability: {exact}. Rare-event sum over all minimal cut sets: {rare}.",
            exact=number(self.solution.probability, 6),
            rare=number(self._rare_event_sum, 6),
        )

    def cut_sets(self) -> Table:
        columns = [
            Column(tr("No.")),
            text_column(tr("Events")),
            Column(tr("Order")),
            Column(tr("Probability")),
            Column(tr("Share, %"), digits=3),
        ]

        # The basic events are independent, so a cut set's probability is the product of theirs.
        whole = self._rare_event_sum
        rows: list[list[Cell]] = []
        for place, cut in enumerate(self.cuts, 1):
            probability = math.prod(map(self.weight, cut))
            share = 100 * probability / whole if whole else None
            rows.append([place, ", ".join(cut) or tr("is certain"), self._order(cut), probability, share])

        notes = [self.verdict(), *shown_of(len(rows), self.solution.decision.cuts.count)]
        title = tr("Minimal cut sets: {title}", title=self.title)
        return Table(title, columns, rows, notes, self._elements(self.cuts))

    @cached_property
    def _paths(self) -> Sets:
        return self._sorted(self.solution.shortest(self.solution.decision.paths, self._most))

    def paths(self) -> Table:
        paths = self._paths
        columns = [Column(tr("No.")), text_column(tr("Events that must not occur"))]
        rows: list[list[Cell]] = [[place, ", ".join(path)] for place, path in enumerate(paths, 1) if path]
        notes = shown_of(len(paths), self.solution.decision.paths.count)
        return Table(tr("Minimal paths: {title}", title=self.title), columns, rows, notes, self._elements(paths))

    def _matrix(self, title: str, sets: Sets, count: int, widest: int) -> Iterator[Table]:
        """A row for each set and a column for each event. ``count`` is of all the sets, shown or not."""
        names = sorted(set().union(*sets), key=natural_key)
        if not 0 < len(names) <= widest:
            return
        rows: list[list[Cell]] = []
        for place, events in enumerate(sets, 1):
            rows.append([place, *(1 if name in events else 0 for name in names)])
        columns = [Column(tr("No.")), *map(Column, names)]
        yield Table(title, columns, rows, shown_of(len(sets), count), self._elements(sets))

    def matrices(self, widest: int) -> Iterator[Table]:
        """Those that have no more events than ``widest``."""
        decision = self.solution.decision
        title = tr("Matrix of minimal cut sets: {title}", title=self.title)
        yield from self._matrix(title, self.cuts, decision.cuts.count, widest)
        title = tr("Matrix of minimal paths: {title}", title=self.title)
        yield from self._matrix(title, self._paths, decision.paths.count, widest)

    def importance(self) -> Table:
        columns = [
            text_column(tr("Event")),
            text_column(tr("Description")),
            Column(tr("Probability")),
            Column(tr("Birnbaum")),
            Column(tr("Fussell–Vesely")),
            Column(tr("Risk achievement worth")),
            Column(tr("Risk reduction worth")),
        ]

        # The rounding keeps events of equal importance in the order of their names.
        measures = self.solution.importance
        names = sorted(measures, key=natural_key)
        if self.solution.probability > 0:
            names.sort(key=lambda name: -round(measures[name].fussell_vesely, 12))
        names = names[: self._most]

        rows: list[list[Cell]] = [
            [name, self._events[name].title, self.chance(name), *measures[name]] for name in names
        ]
        title = tr("Basic events and their importance: {title}", title=self.title)
        elements = self._elements([(name,) for name in names])
        return Table(title, columns, rows, shown_of(len(rows), len(measures)), elements).without_empty_columns()

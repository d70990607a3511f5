"""The logico-probabilistic method's trees, sets and tables, for one target or one fault tree."""

import math
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import chain

from reldesk.documents.content.report import PAGE_ROOM, WIDE_ROOM, Heading, Item, Room
from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.drawing.fault_tree import tree_figures
from reldesk.drawing.figures import Figure
from reldesk.drawing.shapes import text_lines
from reldesk.formulas import Var, product, total
from reldesk.i18n import number, tr, tr_count
from reldesk.methods.logic.classes import class_title, interruption_of, interruption_title, member_title
from reldesk.methods.structure.supply import RepairMode
from reldesk.methods.study import Study
from reldesk.methods.trees.solution import Solution
from reldesk.model.fault_trees import walk
from reldesk.model.labels import natural_key
from reldesk.model.project import FaultTree, Gate
from reldesk.progress import part
from reldesk.richtext import subscript

MOST_ROWS = 200
_MOST_DRAWN = 1500
"""Inputs of gates, in all."""
_MOST_IN_FORMULA = 40
_MOST_IN_MATRIX = 36
_SHORT_TREES = 0.2
"""Their share of the work on a target's trees."""

Sets = list[tuple[str, ...]]


def trees_of(
    study: Study, target: str, interruption: str | None = None, modes: Sequence[RepairMode] | None = None
) -> list[FaultTree]:
    """For short and for long interruptions, or for one kind only; each in the normal mode and in the repair modes."""
    if target in study.own_trees:
        return [study.own_trees[target]]
    repair_modes = study.modes(target) if modes is None else modes
    every_mode = [None, *repair_modes]

    trees = []
    if interruption in (None, "short"):
        trees += [study.short_tree(target, mode) for mode in every_mode]
    if interruption in (None, "long"):
        trees += [study.long_tree(target, mode) for mode in every_mode]
    return trees


def repairs_alone() -> str:
    return tr(
        "This tree holds repairs alone. Where the supply is redundant, most long interruptions come from a failure "
        "while the other path is out for planned work, which takes far more of the year than repairs do. So its "
        "probability can be tens of times below the downtime coefficient, which the tree in calculation elements gives."
    )


def _noted_solutions(
    study: Study, target: str, modes: Sequence[RepairMode] | None = None
) -> Iterator[tuple[Solution, list[str]]]:
    """Each tree solved, with what its reader must be told."""
    if target in study.own_trees:
        yield Solution(study.own_trees[target], study.progress), []
        return
    repair_modes = study.modes(target) if modes is None else modes
    for solution in study.solutions(target, "short", repair_modes, part(study.progress, 0, _SHORT_TREES)):
        yield solution, []
    for solution in study.solutions(target, "long", repair_modes, part(study.progress, _SHORT_TREES, 1)):
        yield solution, [repairs_alone()]


def title_of(tree: FaultTree) -> str:
    return next(gate.title for gate in tree.gates if gate.id == tree.top) or tree.id


def _is_readable(tree: FaultTree) -> bool:
    return sum(len(gate.inputs) for gate in tree.gates) <= _MOST_DRAWN


def figures_of(tree: FaultTree, room: tuple[float, float] = WIDE_ROOM) -> list[Figure]:
    if _is_readable(tree):
        return tree_figures(tree, *room)
    text = tr_count(
        "The tree has {count} gate, too many for a readable picture.",
        "The tree has {count} gates, too many for a readable picture.",
        len(tree.gates),
    )
    return [Figure(tr("Fault tree: {title}", title=title_of(tree)), list(text_lines(0, 0, [text])))]


def _shown_of(shown: int, count: int) -> list[str]:
    return [tr("Shown: {shown} of {count}.", shown=shown, count=count)] if shown < count else []


class TreeTables:
    """The tables of one solved fault tree. Each shows at most ``most`` rows, the shortest sets first."""

    def __init__(self, solution: Solution, most: int = MOST_ROWS) -> None:
        self.solution = solution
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

    def verdict(self) -> str:
        if math.isnan(self.solution.probability):
            return tr("Some basic events have no probability, so that of the top event is unknown.")
        return tr(
            "Exact probability: {exact}. Rare-event sum over all minimal cut sets: {rare}.",
            exact=number(self.solution.probability, 6),
            rare=number(self.solution.rare_event_sum, 6),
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
        whole = self.solution.rare_event_sum
        rows: list[list[Cell]] = []
        for place, cut in enumerate(self.cuts, 1):
            probability = math.prod(map(self.chance, cut))
            share = 100 * probability / whole if whole else None
            rows.append([place, ", ".join(cut) or tr("is certain"), len(cut), probability, share])

        notes = [self.verdict(), *_shown_of(len(rows), self.solution.decision.cuts.count)]
        title = tr("Minimal cut sets: {title}", title=self.title)
        return Table(title, columns, rows, notes, self._elements(self.cuts))

    @cached_property
    def _paths(self) -> Sets:
        return self._sorted(self.solution.shortest(self.solution.decision.paths, self._most))

    def paths(self) -> Table:
        paths = self._paths
        columns = [Column(tr("No.")), text_column(tr("Events that must not occur"))]
        rows: list[list[Cell]] = [[place, ", ".join(path)] for place, path in enumerate(paths, 1) if path]
        notes = _shown_of(len(paths), self.solution.decision.paths.count)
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
        yield Table(title, columns, rows, _shown_of(len(sets), count), self._elements(sets))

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
        return Table(title, columns, rows, _shown_of(len(rows), len(measures)), elements).without_empty_columns()


def ranking_table(study: Study, target: str, order: int, most: int = MOST_ROWS) -> Table:
    """The cut sets of unplanned interruptions: by frequency, or by hours if some frequency is not known."""
    columns = [
        text_column(tr("Cut set")),
        text_column(tr("Class of cut sets")),
        text_column(tr("Interruption")),
        Column(tr("ω, 1/yr")),
        Column(tr("h/yr")),
        Column(tr("Share of ω, %"), digits=3),
    ]

    ranking = study.ranking(target, order, most)
    whole = sum(frequency for code, frequency in ranking.frequencies.items() if code != "P")
    cuts = [cut for cut in ranking.cut_sets if interruption_of(cut.code) != "planned"]
    if math.isnan(whole):
        cuts.sort(key=lambda cut: (-cut.hours, cut.members))
    else:
        cuts.sort(key=lambda cut: (-cut.frequency, cut.members))
    cuts = cuts[:most]

    # The rows have few classes and few members between them.
    member = cache(member_title)
    titles = {code: (class_title(code), interruption_title(code)) for code in ranking.counts}
    rows: list[list[Cell]] = []
    for cut in cuts:
        members = " + ".join(map(member, cut.code, cut.members))
        share = 100 * cut.frequency / whole if whole else None
        rows.append([members, *titles[cut.code], cut.frequency, cut.hours, share])

    notes = _shown_of(len(rows), sum(count for code, count in ranking.counts.items() if code != "P"))
    title = tr("Cut sets of {target} by contribution, to order {order}", target=target, order=order)
    return Table(title, columns, rows, notes, [cut.elements for cut in cuts])


def target_tables(study: Study, target: str, order: int, modes: Sequence[RepairMode] | None = None) -> list[Table]:
    tables = [] if target in study.own_trees else [ranking_table(study, target, order)]
    for solution, notes in _noted_solutions(study, target, modes):
        of_tree = TreeTables(solution)
        cut_sets = of_tree.cut_sets()
        tables += [
            cut_sets._replace(notes=[*cut_sets.notes, *notes]),
            of_tree.importance(),
            of_tree.paths(),
            *of_tree.matrices(MOST_ROWS),
        ]
    return tables


def _gate_formula(gate: Gate, inputs: list[str]) -> str:
    """With no inputs, an OR gate never occurs and an AND gate always does."""
    if gate.kind == "atleast":
        return f"({' + '.join(inputs)} ≥ {gate.least})"
    if gate.kind == "or":
        return " ∨ ".join(inputs) or "0"
    return " ∧ ".join(inputs) or "1"


def function_items(tables: TreeTables) -> Iterator[Item]:
    """The tree's logic function, as far as it is short enough to read."""
    tree = tables.solution.tree
    gates, events = walk(tree)
    basic = set(events)

    def symbol(name: str) -> str:
        return "x" + subscript(name) if name in basic else name

    if _is_readable(tree):
        yield tr("The logic function, gate by gate; x is 1 while its event is present:")
        for gate in reversed(gates):
            inputs = [symbol(name) for name in gate.inputs]
            yield f"{gate.id} = {_gate_formula(gate, inputs)}"

    cuts = tables.cuts
    has_all_cuts = len(cuts) == tables.solution.decision.cuts.count
    is_certain = () in cuts
    if not has_all_cuts or is_certain or not 0 < len(cuts) <= _MOST_IN_FORMULA:
        return
    yield tr("The same, as minimal cut sets:")
    yield f"{tree.top} = " + " ∨ ".join("·".join(map(symbol, cut)) for cut in cuts)

    if not math.isnan(tables.solution.probability):
        chances = {name: Var("q", name, tables.chance(name)).as_rounded() for name in events}
        yield tr("The rare-event sum:")
        yield Var("Q", "", total(product(chances[name] for name in cut) for cut in cuts))


def tree_items(solution: Solution, most: int = MOST_ROWS, room: Room | None = PAGE_ROOM) -> list[Item]:
    """With no ``room`` the tree is not drawn."""
    tables = TreeTables(solution, most)
    figures = figures_of(solution.tree, room) if room else []
    items: list[Item] = [Heading(tables.title), *figures, *function_items(tables)]
    if not tables.cuts:
        return [*items, tr("The top event cannot occur.")]
    found = [tables.cut_sets(), tables.paths(), *tables.matrices(_MOST_IN_MATRIX), tables.importance()]
    return [*items, *(table for table in found if table.rows)]


def logic_items(
    study: Study,
    target: str,
    order: int,
    most: int = MOST_ROWS,
    modes: Sequence[RepairMode] | None = None,
    *,
    is_drawn: bool = True,
) -> list[Item]:
    """For the normal mode and for these repair ``modes``; by default, for all."""
    items: list[Item] = []
    told: set[str] = set()
    for solution, notes in _noted_solutions(study, target, modes):
        heading, *rest = tree_items(solution, most, PAGE_ROOM if is_drawn else None)
        items += [heading, *(note for note in notes if note not in told), *rest]
        told.update(notes)
    if target in study.own_trees:
        return items
    return [
        *items,
        Heading(tr("Contributions to the interruptions of {target}", target=target)),
        ranking_table(study, target, order, most),
    ]

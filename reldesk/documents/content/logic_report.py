"""The logico-probabilistic method's trees, sets and tables, for one target or one fault tree."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from reldesk.documents.content.event_groups import Listed, group_items, group_sentence, with_key
from reldesk.documents.content.report import PAGE_ROOM, WIDE_ROOM, Heading, Item, Room
from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.documents.content.tree_tables import MOST_ROWS, TreeTables, shown_of, title_of
from reldesk.drawing.fault_tree import tree_figures
from reldesk.drawing.figures import Figure
from reldesk.drawing.shapes import text_lines
from reldesk.formulas import Var, product, total
from reldesk.i18n import current_language, tr, tr_count
from reldesk.methods.logic.classes import class_title, interruption_of, interruption_title, member_title
from reldesk.methods.structure.supply import RepairMode
from reldesk.methods.study import Study, each_mode
from reldesk.methods.trees.like_events import EventGroup, grouped
from reldesk.methods.trees.solution import Solution
from reldesk.model.fault_trees import walk
from reldesk.model.labels import natural_key
from reldesk.model.project import FaultTree, Gate
from reldesk.progress import part
from reldesk.richtext import subscript

_MOST_DRAWN = 1500
"""Inputs of gates, in all."""
_MOST_IN_FORMULA = 40
_MOST_IN_MATRIX = 36
_SHORT_TREES = 0.2
"""Their share of the work on a target's trees."""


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


class _Solved(NamedTuple):
    """A tree solved, with what its reader must be told."""

    solution: Solution
    notes: Sequence[str] = ()
    groups: Sequence[EventGroup] = ()
    whole: FaultTree | None = None
    """Where it has groups, the tree with each of their events."""


def _solved_trees(study: Study, target: str, modes: Sequence[RepairMode] | None = None) -> Iterator[_Solved]:
    if target in study.own_trees:
        yield _Solved(Solution(study.own_trees[target], study.progress))
        return
    repair_modes = study.modes(target) if modes is None else modes
    for mode, of_tree in each_mode(repair_modes, part(study.progress, 0, _SHORT_TREES)):
        whole = study.short_tree(target, mode)
        tree, groups = grouped(whole)
        yield _Solved(study.solved(tree, of_tree), groups=groups, whole=whole if groups else None)
    for solution in study.long_solutions(target, repair_modes, part(study.progress, _SHORT_TREES, 1)):
        yield _Solved(solution, [repairs_alone()])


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


def device_tree_figures(
    study: Study, target: str, interruption: str, modes: Sequence[RepairMode] | None = None
) -> Iterator[list[Figure]]:
    """The parts of each derived tree. The many like branches of a short one are one event, with a key under it."""
    for whole in trees_of(study, target, interruption, modes):
        tree, groups = grouped(whole) if interruption == "short" else (whole, [])
        yield [with_key(figure, groups) for figure in figures_of(tree)]


@lru_cache(maxsize=4096)
def _member_title(_language: str, letter: str, label: str) -> str:
    """The rows have few members between them, and the targets of one busbar have most in common."""
    return member_title(letter, label)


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
        cuts.sort(key=lambda cut: (-cut.hours, *map(natural_key, cut.members)))
    else:
        cuts.sort(key=lambda cut: (-cut.frequency, *map(natural_key, cut.members)))
    cuts = cuts[:most]

    member = partial(_member_title, current_language())
    titles = {code: (class_title(code), interruption_title(code)) for code in ranking.counts}
    rows: list[list[Cell]] = []
    for cut in cuts:
        members = " + ".join(map(member, cut.code, cut.members))
        share = 100 * cut.frequency / whole if whole else None
        rows.append([members, *titles[cut.code], cut.frequency, cut.hours, share])

    notes = shown_of(len(rows), sum(count for code, count in ranking.counts.items() if code != "P"))
    title = tr("Cut sets of {target} by contribution, to order {order}", target=target, order=order)
    return Table(title, columns, rows, notes, [cut.elements for cut in cuts])


def target_tables(study: Study, target: str, order: int, modes: Sequence[RepairMode] | None = None) -> list[Table]:
    tables = [] if target in study.own_trees else [ranking_table(study, target, order)]
    for solution, notes, groups, whole in _solved_trees(study, target, modes):
        of_tree = TreeTables(solution)
        paths = of_tree.paths()
        if whole:
            # The window has room for a row on each event, but a path through them all could not be read.
            paths = paths._replace(notes=[*paths.notes, *map(group_sentence, groups)])
            of_tree = TreeTables(Solution(whole, part(study.progress, 0, 0)))
        cut_sets = of_tree.cut_sets()
        tables += [
            cut_sets._replace(notes=[*cut_sets.notes, *notes]),
            of_tree.importance(),
            paths,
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
        chances = {name: Var("q", name, tables.weight(name)).as_rounded() for name in events}
        yield tr("The rare-event sum:")
        yield Var("Q", "", total(product(chances[name] for name in cut) for cut in cuts))


def tree_items(
    solution: Solution, most: int = MOST_ROWS, room: Room | None = PAGE_ROOM, groups: Sequence[EventGroup] = ()
) -> list[Item]:
    """With no ``room`` the tree is not drawn."""
    tables = TreeTables(solution, most, groups)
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
    listed: Listed | None = None,
) -> list[Item]:
    """For the normal mode and for these repair ``modes``; by default, for all. A report's targets share ``listed``."""
    listed = {} if listed is None else listed
    items: list[Item] = []
    told: set[str] = set()
    for solution, notes, groups, _ in _solved_trees(study, target, modes):
        heading, *rest = tree_items(solution, most, PAGE_ROOM if is_drawn else None, groups)
        items += [heading, *(note for note in notes if note not in told)]
        items += [*group_items(groups, title_of(solution.tree), listed), *rest]
        told.update(notes)

    if target in study.own_trees:
        return items
    return [
        *items,
        Heading(tr("Contributions to the interruptions of {target}", target=target)),
        ranking_table(study, target, order, most),
    ]

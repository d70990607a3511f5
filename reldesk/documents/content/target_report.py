"""How one target's figures come about, for the window and the commands.

Calculation elements come first, as on paper. What the logic method finds device by device follows them.
"""

from reldesk.documents.content.analytical_report import block_figures, derivation_items
from reldesk.documents.content.elements import elements_table
from reldesk.documents.content.findings import findings, findings_table
from reldesk.documents.content.logic_report import device_tree_figures, figures_of, repairs_alone, target_tables
from reldesk.documents.content.report import Heading, Item
from reldesk.documents.content.tables import Table
from reldesk.documents.content.trees import cut_sets_table, tree_parts
from reldesk.drawing.figures import Figure, stacked
from reldesk.i18n import tr
from reldesk.methods.analytical.analysis import Analysis
from reldesk.methods.indices import Result
from reldesk.methods.structure.supply import RepairMode
from reldesk.methods.study import Study
from reldesk.model.problems import ProjectError

_INTERRUPTIONS = ("short", "long")


def _readable_analysis(study: Study, target: str) -> Analysis | None:
    """None for a tree of the user's own, and for a scheme that is too large for the hand method."""
    if target in study.own_trees:
        return None
    try:
        analysis = study.analysis(target)
    except ProjectError as error:
        if error.problems[0].code != "limit":
            raise
        return None
    return analysis if analysis.is_readable else None


def _key(analysis: Analysis | None) -> list[Table]:
    return [elements_table(analysis)] if analysis and analysis.long.elements else []


def _own_modes(analysis: Analysis | None) -> list[RepairMode] | None:
    """Without those of the other substations, as on paper. None stands for all."""
    return [mode.outage for mode in analysis.modes] if analysis else None


def _by_device(title: str) -> str:
    return tr("Device by device. {title}", title=title)


def block_diagram_pages(study: Study, target: str) -> list[Figure | Table]:
    if target in study.own_trees:
        return []
    note = tr("The figures are ω, 1/yr.")
    figures = [figure._replace(note=note) if figure.areas else figure for figure in block_figures(study, target)]
    return [*figures, *_key(_readable_analysis(study, target))]


def analytical_items(study: Study, target: str, logic: Result, *, is_drawn: bool = True) -> list[Item]:
    """The derivation with the table of its elements, and how it compares with ``logic``."""
    items = derivation_items(study, target, is_drawn=is_drawn)
    analysis = study.analysis(target)
    for key in _key(_readable_analysis(study, target)):
        under_heading = items.index(Heading(key.title)) + 1
        items.insert(under_heading, key._replace(title=tr("Members and figures")))
    if analysis.is_readable:
        items.append(Heading(tr("Findings for {target}", target=target)))
        items += [f"{finding.subject}. {finding.text}" for finding in findings(analysis, logic)]
    return items


def drawn_trees(study: Study, target: str, interruption: str | None = None) -> list[list[Figure]]:
    """The parts of each tree: in calculation elements, if the target has them, and otherwise in devices."""
    if target in study.own_trees:
        return [figures_of(study.own_trees[target])]
    kinds = [kind for kind in _INTERRUPTIONS if interruption in (None, kind)]
    if analysis := _readable_analysis(study, target):
        return [tree_parts(analysis, kind) for kind in kinds]
    return [parts for kind in kinds for parts in device_tree_figures(study, target, kind)]


def fault_tree_pages(study: Study, target: str) -> list[Figure | Table]:
    if target in study.own_trees:
        return [stacked(figures_of(study.own_trees[target]))]
    analysis = _readable_analysis(study, target)
    pages: list[Figure | Table] = []
    if analysis:
        pages += [stacked(parts) for parts in drawn_trees(study, target)]
    pages += _key(analysis)
    for kind in _INTERRUPTIONS:
        for parts in device_tree_figures(study, target, kind, _own_modes(analysis)):
            figure = stacked(parts)
            pages.append(
                figure._replace(title=_by_device(figure.title), note=repairs_alone() if kind == "long" else "")
            )
    return pages


def cut_set_tables(study: Study, target: str, logic: Result, order: int) -> list[Table]:
    analysis = _readable_analysis(study, target)
    by_device = target_tables(study, target, order, _own_modes(analysis))
    if target in study.own_trees:
        return by_device
    tables = []
    if analysis:
        remark = tr(
            "By the hand method, as on the sheets. The summary and the indices count device by device, and"
            " include faults during other repairs, so their figures may differ."
        )
        for kind in _INTERRUPTIONS:
            table = cut_sets_table(analysis, kind)
            tables.append(table._replace(notes=[*table.notes, remark]))
        tables += [*_key(analysis), findings_table(analysis, logic)]
    return tables + [table._replace(title=_by_device(table.title)) for table in by_device]


def cut_set_items(study: Study, target: str) -> list[Item]:
    """The key and the cut sets in calculation elements, to stand before the trees of devices."""
    analysis = _readable_analysis(study, target)
    if analysis is None:
        return []
    heading = Heading(tr("{target} in calculation elements", target=target))
    return [heading, *_key(analysis), *(cut_sets_table(analysis, kind) for kind in _INTERRUPTIONS)]

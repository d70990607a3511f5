"""The pages of the tabs that show how one target's figures come about."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from reldesk.documents.content.analytical_report import notation
from reldesk.documents.content.logic_report import logic_items
from reldesk.documents.content.report import Item
from reldesk.documents.content.target_report import (
    analytical_items,
    block_diagram_pages,
    cut_set_items,
    cut_set_tables,
    fault_tree_pages,
)
from reldesk.drawing.figures import Figure, stacked
from reldesk.gui.panels.tabs import Page, Typesetter
from reldesk.i18n import tr
from reldesk.methods.indices import Result
from reldesk.methods.study import Study

_REPORT_ROWS = 40


class Asked(NamedTuple):
    """What a tab's pages are made from."""

    study: Study
    target: str
    logic: Result
    order: int
    typesetter: Typesetter


def block_pages(asked: Asked) -> Sequence[Page]:
    """The diagrams are small, and so share one page."""
    pages = block_diagram_pages(asked.study, asked.target)
    figures = [page for page in pages if isinstance(page, Figure)]
    tables = [page for page in pages if not isinstance(page, Figure)]
    if len(figures) < 2:
        return pages
    title = tr("Block diagrams of {target}", target=asked.target)
    note = " ".join(dict.fromkeys(figure.note for figure in figures if figure.note))
    return [stacked(figures)._replace(title=title, note=note), *tables]


def tree_pages(asked: Asked) -> Sequence[Page]:
    return fault_tree_pages(asked.study, asked.target)


def cut_set_pages(asked: Asked) -> Sequence[Page]:
    return cut_set_tables(asked.study, asked.target, asked.logic, asked.order)


def derivation_pages(asked: Asked) -> Sequence[Page]:
    study = asked.study
    target = asked.target
    reports: dict[str, list[Item]] = {}
    if target not in study.own_trees:
        reports[tr("Analytical method")] = [notation(), *analytical_items(study, target, asked.logic)]

    by_device = logic_items(study, target, asked.order, _REPORT_ROWS, modes=())
    if target not in study.own_trees and study.modes(target):
        by_device.append(tr("The trees of the repair modes are on the tabs “Fault trees” and “Cut sets”."))
    reports[tr("Logico-probabilistic method")] = [*cut_set_items(study, target), *by_device]
    return [asked.typesetter.page(title, items, study.progress) for title, items in reports.items()]


PAGES: dict[str, Callable[[Asked], Sequence[Page]]] = {
    "blocks": block_pages,
    "derivation": derivation_pages,
    "trees": tree_pages,
    "cut_sets": cut_set_pages,
}
"""By the tab's name."""

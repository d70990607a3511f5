"""The analytical method's derivation and block diagrams, for one target."""

from reldesk.documents.report import PAGE_ROOM, WIDE_ROOM, Item, step_items
from reldesk.documents.tables import Cell, Column, Table, text_column
from reldesk.drawing.block_diagram import block_figure
from reldesk.drawing.figures import Figure
from reldesk.drawing.shapes import text_lines
from reldesk.i18n import tr
from reldesk.methods.analytical.method import Analysis
from reldesk.methods.study import Study
from reldesk.richtext import subscript


def notation() -> str:
    return tr(
        "ω is a frequency of forced outages, T their mean duration and q their share of the time; ν, t and {planned} "
        "are the same for planned outages. ω′ and q′ belong to failures during planned work on a parallel branch, "
        "and τ is the duration of such an overlap. A year has 8760 hours.",
        planned="q" + subscript(tr("pl.{label}", label="").rstrip(".")),
    )


def modes_table(target: str, analysis: Analysis) -> Table:
    columns = [text_column(tr("Mode")), Column(tr("Share of time"))]
    columns += [Column(tr("ω, 1/yr"), tr("Short")), Column(tr("ω, 1/yr"), tr("Long"))]
    rows: list[list[Cell]] = [
        [mode.title, mode.share, mode.short_rate, tr("no supply") if mode.long_rate is None else mode.long_rate]
        for mode in analysis.modes
    ]
    rows.append([tr("weighted total"), 1.0, analysis.figures[0], analysis.figures[2]])
    note = tr("The total of long interruptions includes the failures with which the modes begin.")
    return Table(tr("Repair modes of {target}", target=target), columns, rows, [note])


def derivation_items(study: Study, target: str, width: float = PAGE_ROOM[0]) -> list[Item]:
    analysis = study.analysis(target)
    return [*step_items(analysis.steps, width), *([modes_table(target, analysis)] if analysis.modes else [])]


def block_figures(study: Study, target: str, width: float = WIDE_ROOM[0]) -> list[Figure]:
    analysis = study.analysis(target)
    figures = [block_figure(diagram, width) for diagram in analysis.diagrams]
    too_large = list(text_lines(0, 0, [tr("The diagram is too large to be readable.")]))
    return figures + [Figure(title, [*too_large]) for title in analysis.left_out]

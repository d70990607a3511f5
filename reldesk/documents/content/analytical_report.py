"""The analytical method's derivation and block diagrams, for one target."""

from reldesk.documents.content.report import Item, step_items
from reldesk.drawing.block_diagram import block_figure
from reldesk.drawing.figures import Figure
from reldesk.drawing.shapes import text_lines
from reldesk.i18n import tr, tr_context
from reldesk.methods.analytical.derivation import steps_of
from reldesk.methods.analytical.diagrams import long_diagrams, short_diagrams
from reldesk.methods.study import Study
from reldesk.richtext import subscript


def notation() -> str:
    return tr(
        "ω is a frequency of forced outages, T their mean duration and {forced} their share of the time; ν, t and "
        "{planned} are the same for planned outages, and τ is their hours a year; q is both shares together. "
        "A year has 8760 hours.",
        forced="q" + subscript(tr("fo.{label}", label="").rstrip(".")),
        planned="q" + subscript(tr_context("subscript: planned", "pl")),
    )


def derivation_items(study: Study, target: str, *, is_drawn: bool = True) -> list[Item]:
    return list(step_items(steps_of(study.analysis(target)), is_drawn=is_drawn))


def block_figures(study: Study, target: str) -> list[Figure]:
    analysis = study.analysis(target)
    if not analysis.is_readable:
        return [Figure(target, list(text_lines(0, 0, [tr("The diagram is too large to be readable.")])))]
    return [block_figure(diagram) for diagram in (*short_diagrams(analysis), *long_diagrams(analysis))]

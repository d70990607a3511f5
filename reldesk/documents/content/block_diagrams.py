"""A target's block diagrams: one figure of short interruptions and one of long, with a row for each mode."""

from collections.abc import Sequence
from functools import partial

from reldesk.documents.content.report import Drawing
from reldesk.drawing.block_diagram import mode_figures
from reldesk.i18n import tr
from reldesk.methods.analytical.analysis import Analysis
from reldesk.methods.analytical.diagrams import long_diagrams, short_diagrams
from reldesk.methods.analytical.modes import Mode
from reldesk.model.labels import natural_key

SHORT_BLOCKS = "short-blocks"
LONG_BLOCKS = "long-blocks"


def _ids(modes: Sequence[Mode]) -> str:
    return ", ".join(mode.id for mode in modes)


def _unchanged(modes: Sequence[Mode]) -> list[str]:
    return [tr("During the repair of {ids} the diagram is the same.", ids=_ids(modes))] if modes else []


def _key(analysis: Analysis) -> list[str]:
    """What the blocks stand for that are not named after a device."""
    elements = sorted(analysis.long.elements, key=lambda one: natural_key(one.name))
    entries = [f"{one.name}\u00a0— {one.title}" for one in elements if one.name not in one.members.labels]
    return ["; ".join(entries) + "."] if entries else []


def block_title(kind: str, target: str) -> str:
    if kind == SHORT_BLOCKS:
        return tr("Block diagram of short interruptions of {target}", target=target)
    return tr("Block diagram of long interruptions of {target}", target=target)


def block_drawing(analysis: Analysis, kind: str, title: str, *, has_key: bool = True) -> Drawing:
    if not analysis.is_readable:
        return Drawing(title, partial(mode_figures, title, [], [tr("The diagram is too large to be readable.")]))
    if kind == SHORT_BLOCKS:
        diagrams = short_diagrams(analysis)
        remarks = _unchanged(analysis.short.unchanged)
    else:
        diagrams = long_diagrams(analysis)
        remarks = _key(analysis) if has_key else []
        remarks += _unchanged(analysis.long.unchanged)
        if analysis.long.without_supply:
            remarks.append(
                tr("There is no supply throughout the repair of {ids}.", ids=_ids(analysis.long.without_supply))
            )
    return Drawing(title, partial(mode_figures, title, diagrams, remarks))

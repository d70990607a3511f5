"""A target's block diagrams: one figure of short interruptions and one of long, with a row for each mode."""

from collections.abc import Iterator, Sequence
from functools import partial

from reldesk.documents.dossier import Dossier
from reldesk.documents.exhibits import Keyed, key_of
from reldesk.documents.report import Drawing
from reldesk.drawing.block_diagram import mode_figures
from reldesk.i18n import tr
from reldesk.methods.analytical.diagrams import long_diagrams, short_diagrams
from reldesk.methods.analytical.modes import Mode

SHORT_BLOCKS = "short-blocks"
LONG_BLOCKS = "long-blocks"


def _ids(modes: Sequence[Mode]) -> str:
    return ", ".join(mode.id for mode in modes)


def _unchanged(modes: Sequence[Mode]) -> list[str]:
    return [tr("During the repair of {ids} the diagram is the same.", ids=_ids(modes))] if modes else []


def block_exhibits(own: Dossier, target: str) -> Iterator[Keyed]:
    analysis = own.study.analysis(target)
    short_remarks = _unchanged(analysis.short.unchanged)
    long_remarks = _unchanged(analysis.long.unchanged)
    if analysis.long.dark:
        long_remarks.append(tr("There is no supply throughout the repair of {ids}.", ids=_ids(analysis.long.dark)))

    kinds = (
        (SHORT_BLOCKS, tr("Block diagram of short interruptions of {target}", target=target), short_diagrams),
        (LONG_BLOCKS, tr("Block diagram of long interruptions of {target}", target=target), long_diagrams),
    )
    for (kind, title, diagrams_of), remarks in zip(kinds, (short_remarks, long_remarks), strict=True):
        if own.has_two_schemes:
            title = tr("{title} (the modernised scheme)", title=title)
        if analysis.is_readable:
            parts = partial(mode_figures, title, diagrams_of(analysis), remarks)
        else:
            parts = partial(mode_figures, title, [], [tr("The diagram is too large to be readable.")])
        yield Keyed(key_of(kind, target), Drawing(title, parts))

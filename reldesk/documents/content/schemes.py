"""The single-line diagrams: the original, and the modernised one with its changes marked."""

from collections.abc import Iterator

from reldesk.documents.dossier import Dossier
from reldesk.documents.exhibits import Keyed, key_of
from reldesk.drawing.figures import Figure
from reldesk.drawing.scheme.changes import marked_changes, marked_removals
from reldesk.drawing.scheme.layout import drawn
from reldesk.drawing.scheme.picture import Diagram
from reldesk.i18n import tr

SCHEME = "scheme"
ORIGINAL = key_of(SCHEME, "original")
MODERNISED = key_of(SCHEME, "modernised")


def scheme_exhibits(own: Dossier) -> Iterator[Keyed]:
    base = drawn(own.base, own.tick)
    if not own.number:
        yield Keyed(ORIGINAL, Figure(tr("Single-line diagram"), Diagram(base).shapes()))
        return
    project = drawn(own.project, own.tick)
    yield Keyed(ORIGINAL, Figure(tr("The original scheme"), marked_removals(base, project)))
    yield Keyed(MODERNISED, Figure(tr("The modernised scheme"), marked_changes(base, project)))

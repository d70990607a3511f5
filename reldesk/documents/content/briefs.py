"""The parts that the author writes: what the Guide's 5.1 asks of each."""

from collections.abc import Iterator

from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.note_items import Brief, NoteItem
from reldesk.documents.content.report import Heading
from reldesk.i18n import tr


def introduction_items(dossier: Dossier) -> Iterator[NoteItem]:
    text = tr(
        "Written by the author, about one page: why the subject matters, the main problems and directions "
        "of the theory of power system reliability, the regulations in force, and the aim and tasks of this"
        " project."
    )
    yield Brief(text, 1)


def theory_items(dossier: Dossier) -> Iterator[NoteItem]:
    """Ten pages in all, the least that the Guide allows."""
    yield Heading(tr("Reliability of power systems and of their equipment"))
    text = tr(
        "Written by the author, four pages or more: the technical, structural and operating features of "
        "reliability, and why lines, transformers and switchgear fail. The whole part rests on standards "
        "and on sources of 2005 or later."
    )
    yield Brief(text, 4)

    yield Heading(tr("Methods of assessing the reliability of supply"))
    text = tr(
        "Written by the author, three pages or more: the indices, the analytical and the "
        "logico-probabilistic method, and how damage is valued."
    )
    yield Brief(text, 3)

    yield Heading(tr("Ways to improve the reliability of supply"))
    text = tr(
        "Written by the author, three pages or more: redundancy, sectioning, automation and modern "
        "switchgear, and which of them this project uses."
    )
    yield Brief(text, 3)

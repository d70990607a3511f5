"""The numbers of the note's parts, figures and tables. The sheets take theirs from here too (Guide 5.2, 5.3)."""

from collections import Counter
from collections.abc import Iterable, Iterator

from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.exhibits import Exhibit, Keyed, kind_of
from reldesk.documents.content.mentions import Mention, pieces, resolved
from reldesk.documents.content.note_items import Brief, Entry, Formula, Listing, NoteItem, PartKind
from reldesk.documents.content.report import Drawing, Heading
from reldesk.documents.content.sections import Section, sections
from reldesk.documents.content.tables import Cell, Marked, Table
from reldesk.drawing.figures import Figure
from reldesk.formulas import significant_figures
from reldesk.i18n import tr

_FIGURES = 3
"""Significant ones. The reference data have no more."""


def _texts_of(item: NoteItem) -> Iterator[str]:
    if isinstance(item, str):
        yield item
    elif isinstance(item, Brief):
        yield item.text
    elif isinstance(item, Listing):
        yield from item.entries
    elif isinstance(item, Formula):
        yield from (symbol.meaning for symbol in item.where)
    elif isinstance(item, Table):
        cells = (cell.value if isinstance(cell, Marked) else cell for row in item.rows for cell in row)
        yield from (cell for cell in cells if isinstance(cell, str))
        yield from item.notes


def mentions_in(entries: Iterable[Entry]) -> Iterator[Mention]:
    """In the order of reading."""
    for entry in entries:
        for text in _texts_of(entry.item):
            yield from (piece for piece in pieces(text) if isinstance(piece, Mention))


def _part_numbers(every: Iterable[Section]) -> dict[str, str]:
    letters = iter(tr("ABCDEFGH"))
    count = 0
    numbers = {}
    for section in every:
        if section.kind == PartKind.SECTION:
            count += 1
            numbers[section.key] = str(count)
        else:
            numbers[section.key] = next(letters) if section.kind == PartKind.APPENDIX else ""
    return numbers


def _counted_as(item: NoteItem) -> str | None:
    if isinstance(item, (Figure, Drawing)):
        return "figure"
    if isinstance(item, Table):
        return "table"
    return "subsection" if isinstance(item, Heading) and item.level == 2 else None


def _numbered(section: Section, part_number: str) -> Iterator[Entry]:
    """Figures, tables and subsections are counted within their part. Empty tables are left out."""
    counts: Counter[str] = Counter()
    for one in section.items():
        key = one.key if isinstance(one, Keyed) else ""
        item = one.item if isinstance(one, Keyed) else one
        if isinstance(item, Table) and not item.rows:
            continue
        kind = _counted_as(item)
        if kind is None or (kind == "subsection" and not part_number):
            yield Entry("", item, item.key if isinstance(item, Formula) else key)
            continue
        counts[kind] += 1
        number = f"{part_number}.{counts[kind]}" if part_number else str(counts[kind])
        yield Entry(number, item, key or f"{section.key}.{kind}.{counts[kind]}")


class Catalogue:
    """A part is worked out when it is first asked for. Formulas are not numbered yet."""

    def __init__(self, dossier: Dossier) -> None:
        self.sections = sections(dossier)
        self.part_numbers = _part_numbers(self.sections)
        self._entries: dict[str, list[Entry]] = {}

    def entries(self, section: Section) -> list[Entry]:
        if section.key not in self._entries:
            with significant_figures(_FIGURES):
                self._entries[section.key] = list(_numbered(section, self.part_numbers[section.key]))
        return self._entries[section.key]

    def find(self, key: str) -> Exhibit | None:
        """None if the note has no such exhibit, as with an empty table."""
        return next((exhibit for exhibit in self.of_kind(kind_of(key)) if exhibit.key == key), None)

    def of_kind(self, kind: str) -> Iterator[Exhibit]:
        for section in self.sections:
            if kind in section.kinds:
                yield from self._exhibits(entry for entry in self.entries(section) if kind_of(entry.key) == kind)

    def of_topic(self, topic: str) -> list[Exhibit]:
        """Those that are on the first sheets are left out."""
        found: list[Exhibit] = []
        for section in self.sections:
            if section.topic == topic:
                found += self._exhibits(one for one in self.entries(section) if kind_of(one.key) not in section.kinds)
        return found

    def _exhibits(self, entries: Iterable[Entry]) -> Iterator[Exhibit]:
        for number, item, key in entries:
            if isinstance(item, Table):
                rows = [[self._plain_cell(cell) for cell in row] for row in item.rows]
                notes = [resolved(note, self._number) for note in item.notes]
                yield Exhibit(key, number, item._replace(rows=rows, notes=notes))
            elif isinstance(item, (Figure, Drawing)):
                yield Exhibit(key, number, item)

    def _plain_cell(self, cell: Cell) -> Cell:
        return resolved(cell, self._number) if isinstance(cell, str) else cell

    def _number(self, wanted: Mention) -> str:
        """Reads the numbered sections only as far as it must. Nothing before them cites a work."""
        works: dict[str, str] = {}
        for section in self.sections:
            if not self.part_numbers[section.key]:
                continue
            for entry in self.entries(section):
                if not wanted.is_work and entry.key == wanted.key:
                    return entry.number
                for mention in mentions_in([entry]):
                    if mention.is_work:
                        works.setdefault(mention.key, str(len(works) + 1))
                if wanted.is_work and wanted.key in works:
                    return works[wanted.key]
        return self.part_numbers[wanted.key]

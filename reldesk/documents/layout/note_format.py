"""The measures and the wording that the note's PDF and DOCX share (Guide 5.2). Lengths are in mm."""

from collections.abc import Sequence

from reldesk.documents.content.mentions import Mention, resolved
from reldesk.documents.content.note_items import Brief, Entry, Formula, Listing, Note, Part, PartKind
from reldesk.formulas import Var
from reldesk.i18n import tr
from reldesk.richtext import italic, subscript, with_italic_symbols

A4 = (210.0, 297.0)
LEFT_MM = 25.0
WIDTH_MM = 175.0
TOP_MM = 15.0
BOTTOM_MM = 267.0
FORM_2_BOTTOM_MM = 242.0
INDENT_MM = 12.5
NUMBER_MM = 13.0
"""The room for a formula's number."""

TEXT_PT = 13
FORMULA_PT = 12
CAPTION_PT = 12
TABLE_PT = 10.8
"""Its capitals are as high as those of a sheet."""

FRONT_KINDS = (PartKind.ASSIGNMENT, PartKind.ABSTRACT)


def capitals_mm(points: float) -> float:
    """The height of Times capitals."""
    return 0.655 * points * 25.4 / 72


def pitch_mm(points: float) -> float:
    """From one baseline to the next, at single spacing."""
    return 1.15 * points * 25.4 / 72


def mentioned_number(note: Note, mention: Mention) -> str:
    return (note.works if mention.is_work else note.numbers)[mention.key]


def printed(note: Note, text: str) -> str:
    """With the numbers of what it mentions, and with italic symbols."""
    return with_italic_symbols(resolved(text, lambda mention: mentioned_number(note, mention)))


def part_heading(part: Part, number: str) -> str:
    """An appendix has its title on a line of its own."""
    if part.kind == PartKind.APPENDIX:
        return tr("Appendix {letter}", letter=number) + "\n" + part.title
    return f"{number} {part.title}".strip()


def closing_mark(entries: Sequence[Entry], place: int) -> str:
    """The punctuation after a formula, by what follows it."""
    item = entries[place].item
    following = entries[place + 1].item if place + 1 < len(entries) else None
    if isinstance(item, Formula) and item.where:
        return ","
    if isinstance(following, Var | Formula):
        return ";"
    if isinstance(following, str) and following[:1].islower():
        return ","
    return "."


def mark_after(result: Var, mark: str) -> str:
    """A unit's own full stop ends the sentence too."""
    return "" if mark == "." and result.result.endswith(".") else mark


def where_lines(formula: Formula) -> list[str]:
    """Each symbol with its meaning and its unit. The first line begins with «где»."""
    lines = []
    for place, (symbol, meaning) in enumerate(formula.where, 1):
        text = f"{italic(symbol.letter)}{subscript(italic(symbol.index))} — {meaning}"
        if str(symbol.unit):
            text += f", {symbol.unit}"
        lines.append(f"{text};" if place < len(formula.where) else text.removesuffix(".") + ".")
    return lines


def list_marker(listing: Listing, place: int) -> str:
    return f"{place})" if listing.is_numbered else "–"


def hint(brief: Brief) -> str:
    return tr("[For the author; replace this hint with your own text. {text}]", text=brief.text)

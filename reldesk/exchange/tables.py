"""Reads a user's file, or the clipboard's text, into sheets of cells."""

import codecs
import csv
import io
import re
from collections import Counter

from reldesk.exchange.cells import Formula, Row, Sheet, numbered, plain
from reldesk.exchange.workbooks import OLD_EXCEL_SIGNATURE, ZIP_SIGNATURE, workbook_sheets
from reldesk.i18n import Phrase
from reldesk.model.problems import refusal

__all__ = ["Formula", "Row", "Sheet", "rows_of_text", "sheets_of", "sheets_of_text"]

_OLD_ENCODINGS = ("cp1251", "cp866", "koi8-r", "mac-cyrillic")
_COMMON_LETTERS = "оеаинтсрвлкмдпу"
"""The commonest in Russian, by which the right one of the old encodings is known."""
_RARE_LETTERS = "ъюэщйх"
_SEPARATORS = "\t;|,"


def sheets_of(content: bytes) -> list[Sheet]:
    """The visible sheets that have anything on them. The content tells the format, whatever the file's name."""
    if content.startswith((OLD_EXCEL_SIGNATURE, ZIP_SIGNATURE)):
        return [sheet for sheet in workbook_sheets(content) if sheet.rows]
    return sheets_of_text(_decoded(content))


def sheets_of_text(text: str) -> list[Sheet]:
    rows = rows_of_text(text)
    return [Sheet("", rows)] if rows else []


def _decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif 10 * content[:2000].count(0) > len(content[:2000]):
        # UTF-16 with no mark: the zeros are the high bytes of digits and Latin letters.
        encoding = "utf-16-le" if content[1:2000:2].count(0) > content[0:2000:2].count(0) else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        return content.decode(encoding)
    except UnicodeError as error:
        if encoding == "utf-8-sig" and (text := _from_old_encoding(content)):
            return text
        raise refusal("encoding", Phrase("the text is not in UTF-8, UTF-16, Windows-1251, 866 or KOI8-R")) from error


def _from_old_encoding(content: bytes) -> str | None:
    """Russian UTF-8 with a damaged byte gives None, and not a wrong text."""
    sample = content[:100_000]
    as_utf_8 = sample.decode(errors="replace")
    if len(re.findall("[А-я]", as_utf_8)) > as_utf_8.count("\ufffd"):
        return None
    encoding = max(_OLD_ENCODINGS, key=lambda name: _likeness(sample.decode(name, errors="replace")))
    text = content.decode(encoding, errors="replace")
    return None if "\ufffd" in text else text


def _likeness(text: str) -> int:
    """To Russian: common letters in words count for it; rare ones, and signs that no table has, against it."""
    in_words = "".join(re.findall("(?<![А-яЁё])(?:[А-я][а-яё]+|[А-ЯЁ]{2,})(?![А-яЁё])", text)).lower()
    rare = sum(map(in_words.count, _RARE_LETTERS))
    common = sum(map(in_words.count, _COMMON_LETTERS))
    strange = len(re.findall("[^\0-\x7fА-яЁё№°·«»–—“”\xa0]", text))
    terms = len(re.findall("[кМ]В|ВЛ", text))
    return common - rare + 5 * terms - 3 * strange


def _separator(text: str) -> str | None:
    """The first of the usual ones that the lines of the table have outside quotes. Titles and notes need have none."""
    lines = [line for line in re.sub(r'"[^"]*"', "", text[:100_000]).splitlines() if line.strip()]
    for sign in _SEPARATORS:
        counts = Counter(line.count(sign) for line in lines if sign in line)
        if sign == "," and _has_decimal_commas(lines):
            return None
        if counts.total() > len(lines) / 2 or max(counts.values(), default=0) > max(2, len(lines) / 4):
            return sign
    return None


def _has_decimal_commas(lines: list[str]) -> bool:
    """As in “7 18,5”, where spaces part the figures."""
    spaced = [line for line in lines if re.fullmatch(r"\s*[\d.:-]+(\s+[\d.:-]+)*(\s+-?\d+(,\d+)?)+\s*", line)]
    return len(spaced) > len(lines) / 2 and not all(re.search(r":\d\d,", line) for line in spaced)


def rows_of_text(text: str) -> list[Row]:
    text = re.sub("[\ufeff\u200b\x1a]", "", text)
    if declared := re.match(r'"?sep=([^\r\n"])"?(?=[\r\n])', text):
        separator: str | None = declared[1]
        text = text[declared.end() :]
    else:
        separator = _separator(text)
    if separator is None:
        return numbered(_split_at_spaces(text.splitlines()))

    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != " ")
    try:
        return numbered(list(map(plain, cells)) for cells in reader)
    except csv.Error as error:
        message = Phrase("a quotation mark is not closed, or the cell is too long")
        raise Row(reader.line_num, []).refusal(message) from error


def _split_at_spaces(lines: list[str]) -> list[list[str]]:
    """A unit stays with its heading: “S, МВА” is one cell."""
    return [[plain(cell) for cell in re.findall(r"(?:[^\s,]|,\s(?=[^\d\s-])|,)+", line)] for line in lines]

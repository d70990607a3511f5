"""Finds in a workbook's XML what calamine does not tell.

That is formulas with no saved value, errors, per cents, the merged cells of ODS, and a sheet's size before it is read.
"""

import html
import re
import zipfile
from dataclasses import dataclass, field
from itertools import product
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from reldesk.exchange.cells import Formula, check_size

Place = tuple[int, int]
"""A row and a column, each counted from zero."""
Span = tuple[Place, Place]

_BUILT_IN_PERCENTS = ("9", "10")
"""The numbers of the formats 0% and 0.00% (ECMA-376, part 1, 18.8.30)."""
_ADDRESS = re.compile(rb"""\br=["']([A-Za-z]+)(\d+)""")
_FAR_ADDRESS = re.compile(rb"""r=["'][A-Za-z](?:[A-Za-z]|[2-9]\d{5}|\d{7})""")
"""Beyond column Z or row 199,999. Short of that, a sheet is well within the limits."""
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*[^<>/])>(?=\s*<(?:\w+:)?(?:[fi]|v[^/]*>[^<]))")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^<>]*>([^<]*)")
_VALUE = re.compile(rb"<(?:\w+:)?v\b[^<>/]*>([^<]+)")
_CELL_END = re.compile(rb"</(?:\w+:)?c>")
_STYLE = re.compile(rb"""\bs=["'](\d+)""")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"


@dataclass
class Marks:
    """What one sheet has besides its values."""

    texts: dict[Place, str] = field(default_factory=dict)
    """Formulas and errors, which would be read as empty cells."""
    percents: list[Place] = field(default_factory=list)
    merged: list[Span] = field(default_factory=list)


def percent_text(text: str) -> str:
    """As the user sees it: 45% for 0.45."""
    try:
        return f"{float(text) * 100:.13g}%"
    except ValueError:
        return text


def xlsx_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    """By the names of the visible sheets."""
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    relations = fromstring(archive.read(members["xl/_rels/workbook.xml.rels"]))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    styles = members.get("xl/styles.xml")
    percent_styles = _percent_styles(fromstring(archive.read(styles))) if styles else set()

    marks = {}
    for sheet in fromstring(archive.read(members["xl/workbook.xml"])).iterfind(".//{*}sheet"):
        if sheet.get("state", "visible") == "visible":
            relation = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
            path = "xl/" + targets[relation].lower().removeprefix("/").removeprefix("xl/")
            marks[sheet.get("name", "")] = _sheet_marks(archive.read(members[path]), percent_styles)
    return marks


def _percent_styles(styles: Element) -> set[bytes]:
    formats: set[str | None] = set(_BUILT_IN_PERCENTS)
    for number_format in styles.iterfind("{*}numFmts/{*}numFmt"):
        # A sign in quotes or after a backslash is only printed, and does not multiply by 100.
        if "%" in re.sub(r'"[^"]*"|\\.', "", number_format.get("formatCode", "")):
            formats.add(number_format.get("numFmtId"))
    cell_styles = styles.findall("{*}cellXfs/{*}xf")
    return {b"%d" % index for index, style in enumerate(cell_styles) if style.get("numFmtId") in formats}


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters[:8].upper():
        number = number * 26 + letter - ord("A") + 1
    return number - 1


def _check_filled_size(xml: bytes) -> None:
    """Empty cells with only a format do not count: they often reach the sheet's edge."""
    addresses = _ADDRESS.findall(b" ".join(_FILLED_CELL.findall(xml)))
    height = max(map(int, {row for _, row in addresses}), default=0)
    width = 1 + max(map(_column, {letters for letters, _ in addresses}), default=0)
    check_size(height, width)


def _sheet_marks(xml: bytes, percent_styles: set[bytes]) -> Marks:
    """Patterns and not a parser, which would take longer than all the rest on a year of readings."""
    if _FAR_ADDRESS.search(xml):
        _check_filled_size(xml)

    marks = Marks()
    signs = (b"<f>", b"<f ", b"<f/", b":f>", b":f ", b't="e"', b"t='e'")
    if not percent_styles and not any(sign in xml for sign in signs):
        return marks
    for cell in _FILLED_CELL.finditer(xml):
        attributes = cell[1].replace(b"'", b'"')
        address = _ADDRESS.search(attributes)
        end = _CELL_END.search(xml, cell.end())
        if not end:
            break
        if not address:
            continue
        place = (int(address[2]) - 1, _column(address[1]))
        value = _VALUE.search(xml, cell.end(), end.start())
        formula = _FORMULA.search(xml, cell.end(), end.start())
        style = _STYLE.search(attributes)

        # A formula that gave an empty text has the type “str”.
        if formula and not value and b't="str"' not in attributes:
            marks.texts[place] = Formula("=" + html.unescape(formula[1].decode()))
        elif value and b't="e"' in attributes:
            marks.texts[place] = value[1].decode()
        elif style and style[1] in percent_styles:
            marks.percents.append(place)
    return marks


def ods_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    marks = {}
    height_so_far = 0
    for table in fromstring(archive.read("content.xml")).iter(_TABLE + "table"):
        sheet_marks = Marks()
        top = 0
        height = 0
        for row in table.iter(_TABLE + "table-row"):
            rows = range(top, top + _count(row, "number-rows-repeated"))
            left = 0
            for cell in row:
                columns = range(left, left + _count(cell, "number-columns-repeated"))
                if len(cell) or cell.get(_OFFICE + "value-type") or cell.get(_TABLE + "formula"):
                    # Calamine holds all the sheets of ODS at once.
                    height = rows.stop
                    check_size(height_so_far + height, columns.stop)
                    _mark_ods_cell(sheet_marks, cell, rows, columns)
                left = columns.stop
            top = rows.stop
        height_so_far += height
        marks[table.get(_TABLE + "name", "")] = sheet_marks
    return marks


def _count(element: Element, name: str) -> int:
    return max(1, int(element.get(_TABLE + name, 1)))


def _mark_ods_cell(marks: Marks, cell: Element, rows: range, columns: range) -> None:
    value_type = cell.get(_OFFICE + "value-type")
    formula = cell.get(_TABLE + "formula")
    if value_type == "percentage":
        marks.percents += product(rows, columns)
    elif formula and (shown := "".join(cell.itertext()).strip()).startswith("#"):
        marks.texts.update(dict.fromkeys(product(rows, columns), shown))
    elif formula and not value_type and not len(cell):
        marks.texts.update(dict.fromkeys(product(rows, columns), Formula(formula.removeprefix("of:"))))

    bottom = rows.start + _count(cell, "number-rows-spanned") - 1
    right = columns.start + _count(cell, "number-columns-spanned") - 1
    if (bottom, right) != (rows.start, columns.start):
        marks.merged.append(((rows.start, columns.start), (bottom, right)))

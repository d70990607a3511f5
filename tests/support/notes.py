"""A small note made by hand, and the reading back of a DOCX."""

import io
import re
import zipfile
from itertools import pairwise

from lxml import etree

from reldesk.documents.content.mentions import cite, number_of
from reldesk.documents.content.note_items import Brief, Entry, Formula, Listing, Note, Part, PartKind, Symbol
from reldesk.documents.content.report import Heading
from reldesk.documents.content.tables import Column, Table, text_column
from reldesk.drawing.figures import Figure
from reldesk.drawing.shapes import Text, line
from reldesk.formulas import Var, exp, significant_figures, total
from reldesk.richtext import subscript
from tests.support.arithmetic import RAISED

SPACES = {
    "w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main",
    "m": "http://schemas.openxmlformats.org/officeDocument/2006/math",
}
_RAISE = str.maketrans("0123456789−", RAISED)
FILLER = "Показатели надёжности рассчитываются по данным об оборудовании подстанции. " * 5


def box_figure(title, width, height):
    corners = [(0, 0), (width, 0), (width, height), (0, height), (0, 0)]
    return Figure(title, [*(line(*ends) for ends in pairwise(corners)), Text(5, 8, "QS1")])


def small_note():
    with significant_figures(3):
        rate = Var("ω", "Q", 0.0213, "1/год")
        time = Var("T", "в", 25, "ч")
        share = Var("q", "max", rate * time / 8760)
        rates = [Var("ω", f"QS{place}", 0.00137 * place) for place in range(1, 19)]
        whole = Var("ω", "A", total(2 * one for one in rates), "1/год")
        chance = Var("P", "", exp(-whole * Var("t", "", 1)))
        long_rows = [[f"Q{row}", Var("q", "", total(rates[: 2 + row % 14]) * time / 8760)] for row in range(45)]
    long_table = Table("Расчёт", [text_column("Элемент"), Column("q" + subscript("ав"))], long_rows)
    wide_columns = [text_column("Узел"), *(Column(f"Продолжительность {place}, ч") for place in range(12))]
    wide_table = Table("Широкая", wide_columns, [["ПС A", *range(12)]])
    where = [Symbol(rate, "частота отказов"), Symbol(time, "время восстановления")]
    calculation = [
        Entry("1.1", Heading("Формулы"), "formulas"),
        Entry("", f"Коэффициент простоя q равен [{cite('guide')}]"),
        Entry("1", Formula("share", share, where), "share"),
        Entry("", f"По формуле ({number_of('share')}) получается"),
        *(Entry("", quantity) for quantity in (share, whole, chance)),
        Entry("", f"Схема показана на рисунке {number_of('scheme')}."),
        Entry("1.1", box_figure("Схема", 150, 200), "scheme"),
        Entry("", FILLER),
        Entry("", Listing(["первое;", "второе."], is_numbered=True)),
        Entry("1.2", Heading("Таблицы")),
        Entry("", f"Расчёт приведён в таблице {number_of('long')}."),
        Entry("1.1", long_table, "long"),
        Entry("1.2", wide_table, "wide"),
    ]
    parts = [
        Part(PartKind.ASSIGNMENT, "", "Задание", "task", [Entry("", FILLER)]),
        Part(PartKind.ABSTRACT, "", "Аннотация", "abstract", [Entry("", FILLER)]),
        Part(PartKind.PLAIN, "", "Введение", "introduction", [Entry("", Brief("Цель работы.", 3))]),
        Part(PartKind.SECTION, "1", "Расчётная часть", "calculation", calculation),
        Part(PartKind.APPENDIX, "А", "Исходная схема", "original", [Entry("А.1", box_figure("До", 60, 30), "before")]),
    ]
    numbers = {one.key: one.number for part in parts for one in (part, *part.entries) if one.key}
    return Note(parts, numbers, {"guide": "1"})


def docx_parts(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: etree.fromstring(archive.read(name)) for name in archive.namelist() if name.endswith(".xml")}


def found(element, path):
    return element.xpath(path, namespaces=SPACES)


def _linear(element):
    """Office Math as it would be typed in one line."""
    tag = etree.QName(element).localname
    if tag == "t":
        return element.text or ""
    inner = [_linear(child) for child in element]
    if tag == "f":
        return f"(({inner[0]})/({inner[1]}))"
    if tag == "sSup":
        if inner[0] == "10":
            return "10" + inner[1].translate(_RAISE)
        return f"exp({inner[1]})" if inner[0] == "e" else f"{inner[0]}^({inner[1]})"
    return {"d": "({})", "rad": "√({})"}.get(tag, "{}").format("".join(inner))


def _rejoined(lines):
    """A line that ends in a sign goes on in the next, which must begin with the same sign."""
    whole = []
    for row in (row.strip() for row in lines):
        if whole and whole[-1][-1] in "=+−·/":
            assert row[0] == whole[-1][-1], (whole[-1], row)
            whole[-1] += row[1:]
        elif row:
            whole.append(row)
    return whole


def displayed_equations(body):
    """Those without a number, and without their punctuation."""
    return [text.rstrip(".,;") for text in _rejoined(map(_linear, found(body, "w:body/w:p//m:oMath")))]


def cell_equations(body):
    """The tables' “numbers = result”."""
    equations = []
    for cell in found(body, "//w:tc[not(.//m:oMath)]"):
        text = ""
        for piece in found(cell, ".//w:t | .//w:br"):
            is_raised = found(piece, "../w:rPr/w:vertAlign[@w:val='superscript']")
            text += "\n" if piece.tag.endswith("br") else (piece.text or "").translate(_RAISE if is_raised else {})
        if re.search(r"= −?\d\S*( \S+)?$", text):
            equations += _rejoined(text.split("\n"))
    return equations

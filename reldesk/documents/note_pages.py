"""Sets the note on framed A4 pages."""

from collections.abc import Sequence

from reldesk.documents.captions import captioned_parts
from reldesk.documents.frame import LATER_FORM, text_frame
from reldesk.documents.note import title_lines
from reldesk.documents.report import PAGE_ROOM, Drawing, Heading
from reldesk.documents.ruled import ruled
from reldesk.documents.sections import Numbered
from reldesk.documents.tables import Table
from reldesk.drawing.figures import Figure
from reldesk.drawing.fonts import BOLD, SERIF, text_width, wrapped
from reldesk.drawing.mathematics import equation_lines
from reldesk.drawing.shapes import CENTRE, RIGHT, Page, Shape, Text, bounds, moved
from reldesk.formulas import Var
from reldesk.i18n import tr
from reldesk.model.project import Project
from reldesk.progress import Progress

A4 = (210.0, 297.0)
LEFT_MM, WIDTH_MM, TOP_MM, BOTTOM_MM = 25.0, 175.0, 15.0, 267.0
LEAST_SCALE = 0.48
_TEXT, _FORMULA, _CAPTION, _PITCH, _INDENT = 3.25, 2.8, 2.8, 6.4, 12.5
_FIRST_BOTTOM_MM = 242.0
_MIDDLE = LEFT_MM + WIDTH_MM / 2


def _justified(text: str, x: float, y: float) -> list[Shape]:
    words = text.split(" ")
    widths = [text_width(word, _TEXT, SERIF) for word in words]
    gap = (LEFT_MM + WIDTH_MM - x - sum(widths)) / max(1, len(words) - 1)
    if gap > 2 * _TEXT:
        return [Text(x, y, text, _TEXT, style=SERIF)]
    return [
        Text(x + sum(widths[:place]) + place * gap, y, word, _TEXT, style=SERIF) for place, word in enumerate(words)
    ]


class _Flow:
    def __init__(self, first_bottom: float = BOTTOM_MM) -> None:
        self.pages: list[list[Shape]] = [[]]
        self._y, self._bottom = TOP_MM, first_bottom
        self.contents: list[tuple[str, int, int]] = []
        """Each heading, its level and its page, from 0."""

    def need(self, height: float) -> None:
        if self._y + height > self._bottom and self.pages[-1]:
            self.pages.append([])
            self._y, self._bottom = TOP_MM, BOTTOM_MM

    def _baseline(self, pitch: float = _PITCH) -> float:
        self.need(pitch)
        self._y += pitch
        return self._y - pitch + _TEXT + 0.8

    def heading(self, number: str, heading: Heading) -> None:
        text = f"{number} {heading.text}".strip()
        lines = wrapped(text, _TEXT, WIDTH_MM - _INDENT, BOLD)
        self.need(len(lines) * _PITCH + (90 if heading.level == 1 else 30))
        self._y += (9 - 2 * heading.level) * bool(self.pages[-1])
        self.contents += [(text, heading.level, len(self.pages) - 1)] * (heading.level < 3)
        for one in lines:
            y = self._baseline()
            self.pages[-1].append(Text(LEFT_MM + _INDENT, y, one, _TEXT, style=BOLD))
        self._y += 2

    def paragraph(self, text: str) -> None:
        lines = wrapped(text, _TEXT, WIDTH_MM, SERIF, _INDENT)
        self.need(min(2, len(lines)) * _PITCH + 14 * text.endswith(":"))
        for place, one in enumerate(lines):
            x, y = LEFT_MM + _INDENT * (not place), self._baseline()
            self.pages[-1] += _justified(one, x, y) if place < len(lines) - 1 else [Text(x, y, one, _TEXT, style=SERIF)]

    def entry(self, text: str, level: int, page: int) -> None:
        indent = 6 * (level - 1)
        for one in wrapped(text, _TEXT, WIDTH_MM - 14 - indent, SERIF):
            y = self._baseline()
            self.pages[-1].append(Text(LEFT_MM + indent, y, one, _TEXT, style=SERIF))
        dots = int((WIDTH_MM - 10 - indent - text_width(one, _TEXT, SERIF)) / text_width(" .", _TEXT, SERIF))
        for words, x in ((" ." * dots, LEFT_MM + WIDTH_MM - 9), (str(page), LEFT_MM + WIDTH_MM)):
            self.pages[-1].append(Text(x, y, words, _TEXT, RIGHT, style=SERIF))

    def formula(self, number: str, var: Var, mark: str) -> None:
        lines, room = equation_lines(var, _FORMULA, WIDTH_MM - 28, mark), WIDTH_MM - 26
        self.need(min(60.0, sum(line.above + line.below + 1.5 for line in lines)) + 2)
        self._y += 1.5
        for line in lines:
            scale = min(1.0, room / line.width)
            self.need(line.above + line.below)
            y = self._y + line.above
            self.pages[-1] += moved(line.shapes, _MIDDLE - line.width * scale / 2, y, scale)
            self._y = y + line.below + 1.5
        self.pages[-1].append(Text(LEFT_MM + WIDTH_MM, y, f"({number})", _FORMULA, RIGHT, style=SERIF))
        self._y += 1.5

    def _put(self, shapes: list[Shape], after: float) -> None:
        box = bounds(shapes)
        self.pages[-1] += moved(shapes, _MIDDLE - box.centre[0], self._y - box.top)
        self._y += box.height + after

    def figure(self, number: str, item: Figure | Drawing) -> None:
        for shapes, caption in captioned_parts(item, number, PAGE_ROOM, LEAST_SCALE):
            lines = wrapped(caption, _CAPTION, WIDTH_MM, SERIF)
            self._y += 2
            self.need(bounds(shapes).height + 4 + 5.4 * len(lines))
            self._put(shapes, 3)
            for one in lines:
                y = self._baseline(5.4)
                self.pages[-1].append(Text(_MIDDLE, y, one, _CAPTION, CENTRE, style=SERIF))
            self._y += 4

    def table(self, number: str, table: Table) -> None:
        for own in ruled(table, number, WIDTH_MM, SERIF, fills=True):
            self._y += 2
            self.need(own.least_height)
            for place, shapes in enumerate(own.parts(BOTTOM_MM - TOP_MM, self._bottom - self._y)):
                self.need(BOTTOM_MM * bool(place))
                self._put(shapes, 5)


def _title_page(project: Project) -> list[Shape]:
    head, middle, signatures, foot = title_lines(project)
    shapes: list[Shape] = []
    for y, texts, x, anchor in (
        (25.0, head, _MIDDLE, CENTRE),
        (105.0, middle, _MIDDLE, CENTRE),
        (215.0, signatures, 198, RIGHT),
        (278.0, [foot], _MIDDLE, CENTRE),
    ):
        for text in filter(None, texts):
            height, style = (4.2, BOLD) if text == project.title and len(text) < 200 else (_TEXT, SERIF)
            for one in wrapped(text, height, WIDTH_MM, style)[: 1 if text is foot else 8]:
                shapes.append(Text(x, y, one, height, anchor, style=style))
                y += 2 * height
            y += 4
    return shapes


def _contents(entries: Sequence[tuple[str, int, int]], first_page: int) -> _Flow:
    flow = _Flow(_FIRST_BOTTOM_MM)
    flow.heading("", Heading(tr("Contents"), 1))
    for text, level, page in entries:
        flow.entry(text, level, page + first_page)
    return flow


def note_pages(project: Project, items: Sequence[Numbered], progress: Progress) -> list[Page]:
    flow = _Flow()
    for done, (number, item) in enumerate(items):
        progress(done / len(items))
        if isinstance(item, Heading):
            flow.heading(number, item)
        elif isinstance(item, Var):
            flow.formula(number, item, ";" if isinstance(items[done + 1].item, Var) else ".")
        elif isinstance(item, Table):
            flow.table(number, item)
        elif isinstance(item, str):
            flow.paragraph(item)
        else:
            flow.figure(number, item)
    contents = _contents(flow.contents, 2 + len(_contents(flow.contents, 0).pages))
    pages = [_title_page(project), *contents.pages, *flow.pages]
    forms = (None, 2, *[LATER_FORM] * len(pages))
    return [
        Page(*A4, [*text_frame(form, project.title, project.title_block, str(place), str(len(pages))), *shapes])
        for place, (form, shapes) in enumerate(zip(forms, pages, strict=False), 1)
    ]

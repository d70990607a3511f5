"""Shows a report as a scrolling text with its figures. Setting it is slow, and is done on the worker."""

import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QPoint, Qt, QUrl, Signal
from PySide6.QtGui import QImage, QMouseEvent, QTextCursor, QTextDocument, QTextTable, QWheelEvent
from PySide6.QtWidgets import QTextBrowser

from reldesk.documents.content.report import Heading, Item
from reldesk.documents.content.tables import Table
from reldesk.drawing.figures import Figure
from reldesk.drawing.shapes import Box, bounds
from reldesk.formulas import Var
from reldesk.gui.widgets.painting import IMAGE_MARGIN_MM, image_of
from reldesk.gui.widgets.theme import is_dark
from reldesk.progress import Progress
from reldesk.richtext import SUBSCRIPT_END, SUBSCRIPT_START

_PIXELS_PER_MM = 3.9
_LEAST_ZOOM = 0.6
_MOST_ZOOM = 2.5
_ZOOM_PER_NOTCH = 1.1
_ANGLE_PER_NOTCH = 120
_IMAGE_SIDE = re.compile(r'( (?:width|height)=")(\d+)(?="[^<>]*>)')


class Typeset(NamedTuple):
    """A report ready to be shown, with the figures and tables that tell what a click points at."""

    title: str
    html: str
    images: list[QImage]
    figures: Sequence[Figure] = ()
    """One for each image."""
    tables: Sequence[Table] = ()


def _html(text: str) -> str:
    return escape(text).replace(SUBSCRIPT_START, "<sub>").replace(SUBSCRIPT_END, "</sub>")


def _head_rows(table: Table) -> list[str]:
    """The cells of the head. Columns of a group stand in a second row, under the group's name."""
    has_groups = any(column.group for column in table.columns)
    full_height = ' rowspan="2"' if has_groups else ""
    upper = ""
    lower = ""
    for group, columns in groupby(table.columns, lambda column: column.group):
        titles = [_html(column.title) for column in columns]
        if group:
            upper += f'<th colspan="{len(titles)}">{_html(group)}</th>'
            lower += "".join(f"<th>{title}</th>" for title in titles)
        else:
            upper += "".join(f"<th{full_height}>{title}</th>" for title in titles)
    return [upper, lower]


def _table(table: Table) -> str:
    rows = _head_rows(table)
    sides = ["left" if column.is_text else "right" for column in table.columns]
    for texts in table.texts():
        cells = [f'<td align="{side}">{_html(text)}</td>' for side, text in zip(sides, texts, strict=True)]
        rows.append("".join(cells))

    body = "".join(f"<tr>{row}</tr>" for row in rows if row)
    notes = "".join(f"<p>{_html(note)}</p>" for note in table.notes)
    style = 'border="1" cellpadding="3" style="border-collapse: collapse"'
    return f"<p><b>{_html(table.title)}</b></p><table {style}>{body}</table>{notes}"


def _figure(title: str, place: int, image: QImage, pixel_ratio: float) -> str:
    """``place`` is that of the image among the report's."""
    width = image.width() / pixel_ratio
    height = image.height() / pixel_ratio
    return f'<p><img src="figure:{place}" width="{width:.0f}" height="{height:.0f}"><br><i>{_html(title)}</i></p>'


def typeset(title: str, items: Iterable[Item], dark: bool, pixel_ratio: float, progress: Progress) -> Typeset:
    parts = []
    images: list[QImage] = []
    figures = []
    tables = []
    for item in items:
        progress(1)  # lets the worker be cancelled
        if isinstance(item, Heading):
            parts.append(f"<h3>{_html(item.text)}</h3>")
        elif isinstance(item, Figure):
            image = image_of(item.shapes, dark, _PIXELS_PER_MM * pixel_ratio)
            parts.append(_figure(item.title, len(images), image, pixel_ratio))
            figures.append(item)
            images.append(image)
        elif isinstance(item, Table):
            tables.append(item)
            parts.append(_table(item))
        elif isinstance(item, Var):
            parts.append(f'<p style="margin: 2px 0 2px 24px">{_html(item.equation())}</p>')
        elif isinstance(item, str):
            parts.append(f'<p style="margin: 8px 0 2px 0">{_html(item)}</p>')

    return Typeset(title, "".join(parts), images, figures, tables)


class ReportView(QTextBrowser):
    """A report that has been set, whose rows and blocks can be clicked."""

    pointed = Signal(object)
    """The ids of the elements behind the row or the block that was clicked."""

    def __init__(self) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self._report = Typeset("", "", [])
        self.zoom = 1.0

    def show_report(self, report: Typeset) -> None:
        self._report = report
        self.clear()
        font = self.font()
        font.setPointSizeF(self.fontInfo().pointSizeF() * self.zoom)
        self.document().setDefaultFont(font)

        images = report.images
        if self.zoom != 1:
            pixels_per_mm = _PIXELS_PER_MM * self.devicePixelRatioF() * self.zoom
            images = [image_of(figure.shapes, is_dark(), pixels_per_mm) for figure in report.figures]
        for place, image in enumerate(images):
            self.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(f"figure:{place}"), image)
        self.setHtml(_IMAGE_SIDE.sub(lambda side: f"{side[1]}{int(side[2]) * self.zoom:.0f}", report.html))

    def zoom_by(self, factor: float) -> None:
        self.set_zoom(self.zoom * factor)

    def set_zoom(self, zoom: float) -> None:
        """Of the text and its figures together. The line at the top stays there."""
        top = self.cursorForPosition(QPoint(0, 0)).position()
        is_scrolled = self.verticalScrollBar().value() > 0
        self.zoom = min(max(zoom, _LEAST_ZOOM), _MOST_ZOOM)
        self.show_report(self._report)
        if is_scrolled:
            layout = self.document().documentLayout()
            layout.documentSize()  # finishes the setting, so that the scroll bar has its range
            self.verticalScrollBar().setValue(round(layout.blockBoundingRect(self.document().findBlock(top)).top()))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(_ZOOM_PER_NOTCH ** (event.angleDelta().y() / _ANGLE_PER_NOTCH))
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            point = event.position().toPoint()
            self.pointed.emit(self._row_at(point) or self._block_at(point))

    def grids(self) -> Iterator[QTextTable]:
        """The tables as Qt has set them. ``childFrames`` will not do: PySide then takes them for plain frames."""
        paragraph = self.document().begin()
        while paragraph.isValid():
            if grid := QTextCursor(paragraph).currentTable():
                yield grid
                paragraph = grid.lastCursorPosition().block()
            paragraph = paragraph.next()

    def _row_at(self, point: QPoint) -> tuple[str, ...]:
        cursor = self.cursorForPosition(point)
        grid = cursor.currentTable()
        if grid is None:
            return ()
        starts = [other.firstPosition() for other in self.grids()]
        table = self._report.tables[starts.index(grid.firstPosition())]
        head_rows = grid.rows() - len(table.rows)
        row = grid.cellAt(cursor).row() - head_rows
        return table.elements[row] if 0 <= row < len(table.elements) else ()

    def _block_at(self, point: QPoint) -> tuple[str, ...]:
        paragraph = self.cursorForPosition(point).block()
        first_character = QTextCursor(paragraph)
        first_character.movePosition(QTextCursor.MoveOperation.NextCharacter)
        look = first_character.charFormat()
        if not look.isImageFormat():
            return ()

        # From pixels of the view to millimetres of the figure.
        image = look.toImageFormat()
        figure = self._report.figures[int(image.name().removeprefix("figure:"))]
        whole = bounds(figure.shapes).grown(IMAGE_MARGIN_MM)
        corner = self.document().documentLayout().blockBoundingRect(paragraph).topLeft()
        mm_per_pixel = whole.width / image.width()
        x = whole.left + (point.x() + self.horizontalScrollBar().value() - corner.x()) * mm_per_pixel
        y = whole.top + (point.y() + self.verticalScrollBar().value() - corner.y()) * mm_per_pixel
        return next((ids for area, ids in figure.areas if area.holds(Box(x, y, x, y))), ())

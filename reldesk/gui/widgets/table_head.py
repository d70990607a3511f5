"""The head of a table, whose symbols have their subscripts as in the documents."""

import textwrap
from functools import lru_cache

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPalette
from PySide6.QtWidgets import QHeaderView, QStyle, QStyleOptionHeader, QWidget

from reldesk.documents.content.tables import Column
from reldesk.gui.widgets.subscripts import draw_line
from reldesk.richtext import SUBSCRIPT_START

MARKED_TEXT = Qt.ItemDataRole.UserRole
"""The role under which a model gives a heading with the marks of its subscripts."""


@lru_cache(maxsize=256)
def two_lines(title: str) -> str:
    width = max(14, len(title) // 2 + 4)
    return "\n".join(textwrap.wrap(title, width, break_long_words=False))


def heading(column: Column) -> str:
    """In lines, with the marks of its subscripts."""
    return "\n".join(filter(None, [column.group, two_lines(column.title)]))


class TableHead(QHeaderView):
    """Qt paints the headings that have no subscript."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        self.setSectionsClickable(True)

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        text = self.model().headerData(section, Qt.Orientation.Horizontal, MARKED_TEXT)
        if not text or SUBSCRIPT_START not in text:
            super().paintSection(painter, rect, section)
            return

        option = QStyleOptionHeader()
        self.initStyleOption(option)
        self.initStyleOptionForIndex(option, section)
        option.rect = rect
        option.text = ""
        self.style().drawControl(QStyle.ControlElement.CE_Header, option, painter, self)

        lines = text.split("\n")
        pitch = self.fontMetrics().height()
        top = rect.top() + (rect.height() - pitch * len(lines)) // 2
        painter.save()
        painter.setClipRect(rect)
        painter.setPen(self.palette().color(QPalette.ColorRole.ButtonText))
        for place, line in enumerate(lines):
            draw_line(painter, QRect(rect.left(), top + place * pitch, rect.width(), pitch), line)
        painter.restore()

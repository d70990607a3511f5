"""A list of sentences, one for each substation."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QGuiApplication, QPainter
from PySide6.QtWidgets import QListWidget, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from reldesk.documents.content.sentences import Sentence
from reldesk.gui.widgets.table_view import Index, add_copy_action
from reldesk.i18n import tr

_MARGIN_PX = 12
_GAP_PX = 4
_BAR_PX = 4
_LARGER = 1.2
_WRAPPED = Qt.TextFlag.TextWordWrap


class _Paragraph(NamedTuple):
    """A text with its place, measured from the corner of its row."""

    text: str
    font: QFont
    area: QRect
    opacity: float


class SentenceList(QListWidget):
    """The sentence is set larger, and its remarks stand under it. Each item's text has them all, to be copied."""

    def __init__(self) -> None:
        super().__init__()
        self.sentences: Sequence[Sentence] = ()
        self.setItemDelegate(_SentencePainter(self))
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self.setWordWrap(True)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)

        add_copy_action(self, tr("Copy"), self.copy)

    def show_sentences(self, sentences: Sequence[Sentence]) -> None:
        self.clear()
        self.sentences = sentences
        self.addItems([" ".join([sentence.text, *sentence.remarks]) for sentence in sentences])

    def copy(self) -> None:
        if self.currentRow() >= 0:
            QGuiApplication.clipboard().setText(self.currentItem().text())


class _SentencePainter(QStyledItemDelegate):
    """Measures and paints the rows."""

    def __init__(self, view: SentenceList) -> None:
        super().__init__(view)
        self._view = view

    def _paragraphs(self, row: int) -> list[_Paragraph]:
        sentence = self._view.sentences[row]
        large = QFont(self._view.font())
        large.setPointSizeF(large.pointSizeF() * _LARGER)
        width = self._view.viewport().width() - 2 * _MARGIN_PX - _BAR_PX

        paragraphs = []
        top = _MARGIN_PX
        for text, font, opacity in ((sentence.text, large, 1.0), (" ".join(sentence.remarks), self._view.font(), 0.72)):
            if text:
                height = QFontMetrics(font).boundingRect(QRect(0, 0, width, 0), _WRAPPED, text).height()
                paragraphs.append(_Paragraph(text, font, QRect(_MARGIN_PX + _BAR_PX, top, width, height), opacity))
                top += height + _GAP_PX
        return paragraphs

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(0, self._paragraphs(index.row())[-1].area.bottom() + _MARGIN_PX)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        palette = self._view.palette()
        row = option.rect
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            tint = QColor(palette.highlight().color())
            painter.fillRect(QRect(row.left(), row.top(), _BAR_PX, row.height()), tint)
            tint.setAlpha(36)
            painter.fillRect(row, tint)

        painter.setPen(palette.text().color())
        for paragraph in self._paragraphs(index.row()):
            painter.setFont(paragraph.font)
            painter.setOpacity(paragraph.opacity)
            painter.drawText(paragraph.area.translated(row.topLeft()), _WRAPPED, paragraph.text)
        painter.setOpacity(0.15)
        painter.drawLine(row.bottomLeft(), row.bottomRight())
        painter.restore()

"""A list whose rows are ticked."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QListWidget, QStyledItemDelegate, QStyleOptionViewItem

from reldesk.gui.widgets.theme import is_dark

_OUTLINE_ON_DARK = QColor("#d0d3d8")
_BOX_PX = 28
_PADDING_PX = 4


class _Rows(QStyledItemDelegate):
    """Measures and paints a row with its box."""

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        """Qt's own measure leaves the box out of the width, and so cuts off a text that only just wraps."""
        view = self.parent()
        assert isinstance(view, QListWidget)
        width = view.viewport().width() - 2 * view.spacing()
        text = option.fontMetrics.boundingRect(0, 0, width - _BOX_PX, 0, Qt.TextFlag.TextWordWrap, index.data())
        return QSize(width, text.height() + _PADDING_PX)

    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> None:
        """Qt outlines a box in a shade of the window's colour, which cannot be seen on a dark list."""
        super().initStyleOption(option, index)
        if is_dark():
            palette = QPalette(option.palette)
            palette.setColor(QPalette.ColorRole.Window, _OUTLINE_ON_DARK)
            option.palette = palette


class TickList(QListWidget):
    """Its texts wrap, and its empty boxes are seen in the dark theme too."""

    def __init__(self) -> None:
        super().__init__()
        self.setItemDelegate(_Rows(self))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setWordWrap(True)

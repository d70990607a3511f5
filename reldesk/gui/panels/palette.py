"""The palette of bays and parts."""

import json
from collections.abc import Sequence

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QMimeData, QModelIndex, QPersistentModelIndex, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QListView,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import Text
from reldesk.editing.parts import NOTE, PARTS, fragment_of
from reldesk.gui.canvas.view import PART_MIME
from reldesk.gui.widgets.icons import icon, icon_of_shapes
from reldesk.i18n import tr, tr_context
from reldesk.model.project import Placement, Project
from reldesk.planning.bay_placing import role_of
from reldesk.planning.drawn_bays import BAYS
from reldesk.resources import RESOURCES

_WIDTH = 96
_BAY_CELL = QSize(_WIDTH // 2, 38)
_PART_CELL = QSize(_WIDTH // 3, 34)
_HEADING_HEIGHT = 20
_SHARPNESS = 3
"""Pixels of an icon's picture to one of a usual screen."""
_NAME = Qt.ItemDataRole.UserRole
_LETTERED = ("generator", "breaker", "disconnector", "sectionalizer", "short_circuiter", "fuse", "reactor", "auto")
"""Parts whose symbols are too alike at this size; they show the letters of their labels."""
_ROUND = ("generator", "reactor", "auto")
"""Of those, the ones that leave room for letters only when drawn smaller."""


def _blank(width: int, height: int) -> QPixmap:
    picture = QPixmap(width * _SHARPNESS, height * _SHARPNESS)
    picture.setDevicePixelRatio(_SHARPNESS)
    picture.fill(Qt.GlobalColor.transparent)
    return picture


def _write(painter: QPainter, text: str, area: QRectF, size_px: int, ink: QColor) -> None:
    font = painter.font()
    font.setPixelSize(size_px)
    painter.setFont(font)
    painter.setPen(ink)
    painter.drawText(area, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom, text)


def _bay_icon(name: str, outline: str, ink: QColor) -> QIcon:
    """A whole bay is too fine for an icon, so each has a simpler outline. A supply shows its voltage."""
    style = f'fill="none" stroke="{ink.name()}" stroke-width="1.3" stroke-linecap="round" stroke-linejoin="round"'
    picture = _blank(40, 32)
    with QPainter(picture) as painter:
        svg = f'<svg viewBox="0 0 40 32"><path {style} d="{outline}"/></svg>'
        QSvgRenderer(svg.encode()).render(painter, QRectF(0, 0, 40, 32))
        if BAYS[name].role == "supply":
            _write(painter, name.removeprefix("supply-"), QRectF(0, 0, 38, 26), 12, ink)
    return QIcon(picture)


def _part_icon(name: str, ink: QColor) -> QIcon:
    if name == NOTE:
        symbol = icon("text")
    else:
        fragment = fragment_of(name)
        if name == "twin-load":  # at its full width it would look like a busbar
            fragment = Project(elements=(replace(fragment.elements[0], at=Placement(0, 0)),))
        symbol = icon_of_shapes([shape for shape in Diagram(fragment).shapes() if not isinstance(shape, Text)])
    picture = _blank(40, 32)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        is_narrow = name in _LETTERED and name not in _ROUND
        size = 20 if name in _ROUND else 26
        symbol.paint(painter, 1 if is_narrow else 7, 2, size, size)
        if name in _LETTERED:
            _write(painter, PARTS[name].label.removesuffix("1"), QRectF(0, 0, 34, 31), 9, ink)
    return QIcon(picture)


class _Cell(QStyledItemDelegate):
    """Tints the whole cell of the part in hand, and more lightly the one under the pointer."""

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        picture = index.data(Qt.ItemDataRole.DecorationRole)
        if picture is None:
            super().paint(painter, option, index)
            return
        is_in_hand = bool(option.state & QStyle.StateFlag.State_Selected)
        if is_in_hand or option.state & (QStyle.StateFlag.State_MouseOver | QStyle.StateFlag.State_HasFocus):
            tint = option.palette.highlight().color()
            tint.setAlpha(110 if is_in_hand else 40)
            painter.fillRect(option.rect, tint)
        area = QRect(0, 0, 40, 32)
        area.moveCenter(option.rect.center())
        picture.paint(painter, area)


class Palette(QListWidget):
    """The bays and parts that can be drawn. One is clicked and then placed, or dragged onto the diagram."""

    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._items: dict[str, QListWidgetItem] = {}
        self.setViewMode(QListView.ViewMode.IconMode)
        self.setMovement(QListView.Movement.Static)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setIconSize(QSize(40, 32))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setDragDropMode(QAbstractItemView.DragDropMode.DragOnly)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # On a very low screen the wheel still scrolls it; a bar would take the room of a column.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(_WIDTH + 2)
        self.setMouseTracking(True)  # for the status bar
        self.setItemDelegate(_Cell(self))
        self.setAccessibleName(tr("Palette"))

        self._add_heading(tr_context("palette", "Bays"))
        for name, bay in BAYS.items():
            self._add_choice(name, str(bay.title), _BAY_CELL)
        self._add_heading(tr_context("palette", "Parts"))
        for name, part in PARTS.items():
            self._add_choice(name, str(part.title), _PART_CELL)
        self._add_choice(NOTE, tr("Text note"), _PART_CELL)
        self._paint_icons()
        self.itemClicked.connect(self._choose)
        self.itemDoubleClicked.connect(self._choose)

    def item_of(self, name: str) -> QListWidgetItem:
        return self._items[name]

    def sizeHint(self) -> QSize:
        return QSize(self.maximumWidth(), 300)

    def _add_heading(self, text: str) -> None:
        heading = QListWidgetItem(text, self)
        heading.setFlags(Qt.ItemFlag.NoItemFlags)
        heading.setSizeHint(QSize(_WIDTH, _HEADING_HEIGHT))
        heading.setTextAlignment(Qt.AlignmentFlag.AlignCenter)

    def _add_choice(self, name: str, title: str, cell: QSize) -> None:
        item = QListWidgetItem(self)
        item.setData(_NAME, name)
        item.setData(Qt.ItemDataRole.AccessibleTextRole, title)
        item.setSizeHint(cell)
        item.setToolTip(title)
        if role_of(name) == "link":
            item.setStatusTip(title)
        else:
            tip = tr("{part}. It continues the selected element; a second click places it elsewhere.", part=title)
            again = tr("{part}. With a busbar selected, each click adds to it.", part=title)
            item.setStatusTip(again if role_of(name) == "feeder" else tip)
        self._items[name] = item

    def _choose(self, item: QListWidgetItem) -> None:
        if name := item.data(_NAME):
            self.chosen.emit(name)

    def _paint_icons(self) -> None:
        outlines = json.loads((RESOURCES / "bay_icons.json").read_bytes())
        ink = self.palette().text().color()
        for name, item in self._items.items():
            item.setIcon(_bay_icon(name, outlines[name], ink) if name in BAYS else _part_icon(name, ink))
        for row in range(self.count()):
            self.item(row).setForeground(ink)  # a heading cannot be chosen, but is not to look disabled

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self.currentRow() >= 0:
            self._choose(self.currentItem())
        else:
            super().keyPressEvent(event)

    def mimeData(self, items: Sequence[QListWidgetItem]) -> QMimeData:
        data = QMimeData()
        data.setData(PART_MIME, items[0].data(_NAME).encode())
        return data

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.count():
            self._paint_icons()

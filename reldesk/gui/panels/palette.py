"""The palette of parts."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QMimeData, QSize, Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QListWidget, QListWidgetItem

from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import Text
from reldesk.editing.parts import NOTE, PARTS, fragment_of
from reldesk.gui.canvas.view import PART_MIME
from reldesk.gui.widgets.icons import icon, icon_of_shapes
from reldesk.i18n import tr

_NAMES = (*PARTS, NOTE)


class Palette(QListWidget):
    """The parts that can be drawn. One is clicked and then placed, or dragged onto the diagram."""

    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setIconSize(QSize(28, 26))
        self.setDragDropMode(QAbstractItemView.DragDropMode.DragOnly)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.addItems([*(str(part.title) for part in PARTS.values()), tr("Text note")])
        self._paint_icons()
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def item_of(self, name: str) -> QListWidgetItem:
        return self.item(_NAMES.index(name))

    def sizeHint(self) -> QSize:
        return QSize(self.sizeHintForColumn(0) + 8, 300)

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(_NAMES[self.row(item)])

    def _paint_icons(self) -> None:
        for name in PARTS:
            shapes = [shape for shape in Diagram(fragment_of(name)).shapes() if not isinstance(shape, Text)]
            self.item_of(name).setIcon(icon_of_shapes(shapes))
        self.item_of(NOTE).setIcon(icon("text"))

    def mimeData(self, items: Sequence[QListWidgetItem]) -> QMimeData:
        data = QMimeData()
        data.setData(PART_MIME, _NAMES[self.row(items[0])].encode())
        return data

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.count():
            self._paint_icons()

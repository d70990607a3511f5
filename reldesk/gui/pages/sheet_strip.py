"""Small pictures of all the sheets, beside the preview."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from reldesk.i18n import tr

if TYPE_CHECKING:
    from reldesk.gui.pages.preview import Preview

_PICTURE_SIZE = QSize(140, 100)
_WIDTH_PX = 172


class SheetStrip(QListWidget):
    """A click shows that sheet whole. The pictures are drawn one at a time, so that the window stays alive."""

    def __init__(self, preview: "Preview") -> None:
        super().__init__()
        self._preview = preview
        self._next_picture = 0
        self.setViewMode(QListWidget.ViewMode.IconMode)
        self.setMovement(QListWidget.Movement.Static)
        self.setIconSize(_PICTURE_SIZE)
        self.setGridSize(_PICTURE_SIZE + QSize(10, 32))
        self.setFixedWidth(_WIDTH_PX)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName(tr("Sheets…").rstrip("…"))
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._draw_next)
        self.currentRowChanged.connect(preview.show_sheet)
        self.itemClicked.connect(lambda item: preview.show_sheet(self.row(item)))

    def refresh(self) -> None:
        while self.count() > self._preview.sheet_count:
            self.takeItem(self.count() - 1)
        while self.count() < self._preview.sheet_count:
            item = QListWidgetItem(tr("Sheet {number}", number=self.count() + 1))
            item.setSizeHint(self.gridSize() - QSize(2, 6))  # It has its place before it has its picture.
            self.addItem(item)
        self.setCurrentRow(max(0, self.currentRow()))
        self._next_picture = 0
        self._timer.start()

    def _draw_next(self) -> None:
        sheet = self._next_picture
        if sheet < min(self.count(), self._preview.sheet_count):
            picture = self._preview.picture_of(sheet, _PICTURE_SIZE * 2)
            icon = QIcon(picture)
            icon.addPixmap(picture, QIcon.Mode.Selected)
            self.item(sheet).setIcon(icon)
            self._next_picture += 1
            self._timer.start()

"""The user guide, from ``resources/guide``."""

from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QKeySequence, QShortcut, QTextDocument
from PySide6.QtWidgets import QTextBrowser, QWidget

from reldesk.i18n import current_language, tr
from reldesk.resources import RESOURCES

_PICTURE_WIDTH = 940


class Guide(QTextBrowser):
    """A window of its own with the guide in the current language, its pictures scaled to one width."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowFlag(Qt.WindowType.Window)
        self.setWindowTitle(tr("User guide"))
        QShortcut(QKeySequence("Esc"), self, self.close)
        self.setOpenLinks(False)
        self.document().setDocumentMargin(18)
        self.setSource(QUrl.fromLocalFile(str(RESOURCES / "guide" / f"{current_language()}.md")))
        self.resize(_PICTURE_WIDTH + 70, 680)

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)

        ratio = self.devicePixelRatioF()
        picture = QImage(str(RESOURCES / "guide" / QUrl(name).fileName()))
        picture = picture.scaledToWidth(round(_PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture

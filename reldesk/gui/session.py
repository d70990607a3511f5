"""The open project."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from reldesk.model.project import Project


class Session(QObject):
    changed = Signal()
    opened = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = Project()
        self.path: Path | None = None

    def open(self, project: Project, path: Path | None) -> None:
        self.project, self.path = project, path
        self.changed.emit()
        self.opened.emit()

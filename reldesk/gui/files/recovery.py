"""Keeps a copy of unsaved work, and finds the copies that a killed program has left."""

import contextlib
import secrets
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from reldesk.files import cause, write_atomically
from reldesk.gui.session import Session
from reldesk.i18n import tr
from reldesk.model import storage
from reldesk.resources import user_folder

_PAUSE_MS = 1500


class Copy:
    """A project file, the path of its original, and a lock that is held while a program owns them."""

    def __init__(self, file: Path) -> None:
        self.file = file
        self._origin = file.with_suffix(".origin")
        self.lock = QLockFile(str(file.with_suffix(".lock")))
        # However old, a lock is stale only when its program has ended.
        self.lock.setStaleLockTime(0)

    @property
    def original(self) -> Path | None:
        """None for a project that was never saved."""
        try:
            name = self._origin.read_text("utf-8", "surrogateescape")
        except (OSError, UnicodeError):
            return None
        return Path(name) if name else None

    def write(self, session: Session) -> None:
        self.file.parent.mkdir(parents=True, exist_ok=True)
        if not self.lock.isLocked():
            self.lock.tryLock(0)
        write_atomically(self._origin, str(session.path or "").encode("utf-8", "surrogateescape"))
        storage.save(session.document, self.file)

    def discard(self) -> None:
        for path in (self.file, self._origin):
            with contextlib.suppress(OSError):
                path.unlink()
        self.lock.unlock()


def abandoned_copies() -> Iterator[Copy]:
    """The copies that no running program holds. Each comes locked."""
    for file in sorted((user_folder() / "recovery").glob("*.reldesk")):
        copy = Copy(file)
        if copy.lock.tryLock(0):
            yield copy


class Autosave(QObject):
    """Writes the recovery copy shortly after an edit, and deletes it once the work is saved."""

    failed = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.copy = Copy(user_folder() / "recovery" / f"{secrets.token_hex(8)}.reldesk")
        self._later = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._later.timeout.connect(self.save)
        session.changed.connect(self._schedule)
        session.history.cleanChanged.connect(self._schedule)

    def _schedule(self) -> None:
        if not self._later.isActive():
            self._later.start()

    def save(self) -> bool:
        """False if unsaved work has no copy."""
        try:
            if self._session.is_modified:
                self.copy.write(self._session)
            else:
                self.copy.discard()
        except OSError as error:
            self.failed.emit(tr("The recovery copy cannot be written: {cause}.", cause=cause(error)))
            return False
        return True

    def stop(self) -> None:
        self._later.stop()
        self.copy.discard()

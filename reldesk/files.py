"""Users' files: writing one so that a failure or a kill leaves the old one whole, and reading old encodings."""

import contextlib
import errno
import os
import re
import stat
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

from reldesk.i18n import Phrase

_FilePath = str | os.PathLike[str]

_unfinished: set[Path] = set()
"""The temporary files of the writes that are under way."""
_held: ContextVar[list[tuple[_FilePath, bytes]] | None] = ContextVar("held", default=None)


def write_atomically(path: _FilePath, content: bytes) -> None:
    held = _held.get()
    if held is None:
        _write_all([(path, content)])
    else:
        held.append((path, content))


@contextlib.contextmanager
def written_together() -> Iterator[None]:
    """Holds back this thread's writes until the end, so that a job which fails or is stopped writes none of them."""
    held: list[tuple[_FilePath, bytes]] = []
    token = _held.set(held)
    try:
        yield
    finally:
        _held.reset(token)
    _write_all(held)


def _write_all(contents: list[tuple[_FilePath, bytes]]) -> None:
    """All the new content is whole and on the disk before any of it takes an old file's name."""
    target_of = {}
    try:
        for path, content in contents:
            target = _writable(path)
            temporary = target.with_name(f".reldesk-{os.urandom(6).hex()}.tmp")
            target_of[temporary] = target
            _unfinished.add(temporary)
            _write_beside(target, temporary, content)
        for temporary, target in target_of.items():
            os.replace(temporary, target)
    finally:
        for temporary in target_of:
            _remove(temporary)


def _writable(path: _FilePath) -> Path:
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    return target


def _write_beside(target: Path, temporary: Path, content: bytes) -> None:
    with open(temporary, "xb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())
    if target.exists():
        with contextlib.suppress(OSError):  # some network and FAT drives have no modes
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))


def _remove(temporary: Path) -> None:
    with contextlib.suppress(OSError):
        temporary.unlink()
    _unfinished.discard(temporary)


def remove_unfinished() -> None:
    """For a process that is about to end in the middle of a write."""
    for temporary in list(_unfinished):
        _remove(temporary)


def cause(error: OSError) -> Phrase | str:
    """Why a file could not be read or written, in the user's words."""
    known: dict[int | None, Phrase] = {
        errno.ENOENT: Phrase("there is no such file or folder"),
        errno.EACCES: Phrase("access is denied, or another program has the file open"),
        errno.ENOSPC: Phrase("the disk is full"),
        errno.EISDIR: Phrase("this is not an ordinary file"),
        errno.EROFS: Phrase("the disk is read-only"),
    }
    return known.get(error.errno, error.strerror or str(error))


def from_windows_1251(content: bytes) -> str | None:
    """For what is not UTF-8. Russian UTF-8 with a damaged byte gives None, and not a wrong text."""
    if re.search("[А-я]{3}", content.decode(errors="replace")):
        return None
    text = content.decode("cp1251", errors="replace")
    return None if "\ufffd" in text else text

"""Users' files: writing one so that a failure or a kill leaves the old one whole, and reading old encodings."""

import contextlib
import errno
import os
import re
import secrets
import shutil
from pathlib import Path

from reldesk.i18n import Phrase


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))

    # The new content is whole and on the disk before it takes the old file's name.
    temporary = target.with_name(f".reldesk-{secrets.token_hex(6)}.tmp")
    try:
        with open(temporary, "xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            with contextlib.suppress(OSError):  # some network and FAT drives have no modes
                shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except BaseException:
        with contextlib.suppress(OSError):
            temporary.unlink()
        raise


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

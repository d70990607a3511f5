"""What the window remembers between runs."""

from pathlib import Path

from PySide6.QtCore import QSettings

from reldesk.resources import user_folder

_MOST_RECENT = 8


def preferences() -> QSettings:
    return QSettings(str(user_folder() / "preferences.ini"), QSettings.Format.IniFormat)


def recent_files() -> list[Path]:
    names = str(preferences().value("recent", "")).split("\n")
    return [Path(name) for name in names if name]


def remember_file(path: Path) -> None:
    """Puts the file first among the recent ones."""
    without_repeats = dict.fromkeys([path.absolute(), *recent_files()])
    names = [str(file) for file in without_repeats]
    preferences().setValue("recent", "\n".join(names[:_MOST_RECENT]))

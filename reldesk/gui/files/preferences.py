"""What the window remembers between runs."""

from pathlib import Path

from PySide6.QtCore import QSettings

from reldesk.resources import user_folder

_MOST_RECENT = 8


def preferences() -> QSettings:
    return QSettings(str(user_folder() / "preferences.ini"), QSettings.Format.IniFormat)


def recent_files() -> list[Path]:
    return [Path(line) for line in str(preferences().value("recent", "")).split("\n") if line]


def remember_file(path: Path) -> None:
    files = dict.fromkeys([path.absolute(), *recent_files()])
    preferences().setValue("recent", "\n".join(map(str, list(files)[:_MOST_RECENT])))

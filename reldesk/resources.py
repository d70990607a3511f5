"""Finds the shipped data, in a checkout or in an installed wheel."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent

EQUIPMENT_DB = _ROOT / "equipment_db"
RESOURCES = _ROOT / "resources"
EXAMPLES = RESOURCES / "examples"


def user_folder() -> Path:
    """Where the user's settings, own catalogue entries and recovery files are kept."""
    from platformdirs import user_data_path

    return Path(os.environ.get("RELDESK_HOME") or user_data_path("RelDesk", appauthor=False))


def version() -> str | None:
    from importlib import metadata

    try:
        return metadata.version("reldesk")
    except metadata.PackageNotFoundError:
        return None

"""Finds the shipped data, in a checkout or in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent

EQUIPMENT_DB = _ROOT / "equipment_db"
RESOURCES = _ROOT / "resources"
EXAMPLES = RESOURCES / "examples"

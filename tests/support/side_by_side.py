"""Schemes that stand in one project and share nothing."""

from tests.support.schemes import document

_NAMES = ("id", "maintenance_group")
_LISTS_OF_NAMES = ("nodes", "elements", "loads", "close", "open")
_SECTIONS = ("common_causes", "criteria")


def _renamed(entry, suffix):
    renamed = {name: value for name, value in entry.items() if name != "at"}
    for name, value in entry.items():
        if name in _NAMES:
            renamed[name] = value + suffix
        elif name in _LISTS_OF_NAMES:
            renamed[name] = [label + suffix for label in value]
        elif name == "while_out":
            renamed[name] = _renamed(value, suffix)
    return renamed


def side_by_side(documents):
    """Each name ends with the number of its document, as ``P1_0``. The settings are those of the first."""
    whole = document([], settings=documents[0].get("settings", {}))
    for number, made in enumerate(documents):
        for section in ("elements", *_SECTIONS):
            whole.setdefault(section, []).extend(_renamed(entry, f"_{number}") for entry in made.get(section, ()))
    return whole

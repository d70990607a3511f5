"""Remembers what the user has said of a list's columns, for the next list with the same headings."""

import hashlib
import json
from collections.abc import Mapping

from reldesk.exchange.finding import Table
from reldesk.exchange.list_columns import SKIP, Column, role_titles, role_units
from reldesk.gui.files.preferences import preferences


def _key(table: Table, of_entries: bool) -> str:
    layout = json.dumps([of_entries, table.headings])
    return "list-layouts/" + hashlib.sha256(layout.encode()).hexdigest()[:16]


def remember_columns(table: Table, of_entries: bool, chosen: Mapping[int, Column]) -> None:
    """Tables with no header cannot be told apart, so nothing is kept of them."""
    if chosen and table.header:
        preferences().setValue(_key(table, of_entries), json.dumps(chosen))


def remembered_columns(table: Table, of_entries: bool) -> dict[int, Column]:
    """What is damaged, or names a role or a unit that is no more, is forgotten."""
    try:
        kept = json.loads(str(preferences().value(_key(table, of_entries), "{}")))
        chosen = {int(place): Column(role, unit, int(exponent)) for place, (role, unit, exponent) in kept.items()}
    except (ValueError, TypeError, AttributeError):
        return {}
    roles = [SKIP, *role_titles(of_entries)]
    return {
        place: column
        for place, column in chosen.items()
        if column.role in roles and column.unit in (None, *role_units(column.role))
    }

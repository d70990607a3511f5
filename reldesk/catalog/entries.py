"""Catalogue entries, as read from ``equipment_db``."""

import csv
import io
from dataclasses import dataclass
from functools import cache
from typing import Any

from reldesk.i18n import current_language
from reldesk.model.project import Planned
from reldesk.resources import EQUIPMENT_DB

COMMON_CAUSE = "common_cause"
"""The kind of an entry for both circuits of a double-circuit line."""

FIGURES = (
    "failure_rate",
    "failure_rate_per_km",
    "short_circuit_share",
    "repair_h",
    "stuck_probability",
    "operation_failure_probability",
    "planned",
)
"""The fields that an entry can give."""


@dataclass(frozen=True)
class Entry:
    """The reliability figures of one type of equipment in a range of voltages. Names and sources are by language."""

    id: str
    kind: str
    min_kv: float
    max_kv: float
    names: dict[str, str]
    sources: dict[str, str]
    figures: dict[str, Any]
    assumed: tuple[str, ...] = ()
    """The figures that have no source."""
    subtype: str | None = None
    common_cause: str | None = None
    """For one circuit of a double-circuit line, the entry for both."""

    @property
    def name(self) -> str:
        return self.names[current_language()]

    @property
    def source(self) -> str:
        return self.sources[current_language()]

    def suits(self, voltage_kv: float | None) -> bool:
        """The margins let in the working voltages of a class, such as 121 kV for 110."""
        return voltage_kv is None or self.min_kv * 0.95 <= voltage_kv <= self.max_kv * 1.15


Catalog = dict[str, Entry]


@cache
def shipped_catalog() -> Catalog:
    tables = (path.read_text(encoding="utf-8") for path in sorted(EQUIPMENT_DB.glob("*.csv")))
    return {row["id"]: _entry(row) for table in tables for row in csv.DictReader(io.StringIO(table))}


def _figures(row: dict[str, str]) -> dict[str, Any]:
    figures: dict[str, Any] = {name: float(row[name]) for name in FIGURES if row.get(name)}

    # Some sources give the rates of short and of open circuits apart.
    if row.get("short_circuit_rate"):
        short_circuit_rate = float(row["short_circuit_rate"])
        failure_rate = short_circuit_rate + float(row["open_circuit_rate"])
        figures["failure_rate"] = round(failure_rate, 12)
        figures["short_circuit_share"] = short_circuit_rate / failure_rate

    works = [work for work in ("routine", "overhaul") if row.get(f"{work}_rate")]
    if works:
        figures["planned"] = tuple(Planned(float(row[f"{work}_rate"]), float(row[f"{work}_h"])) for work in works)
    return figures


def _entry(row: dict[str, str]) -> Entry:
    return Entry(
        id=row["id"],
        kind=row["kind"],
        min_kv=float(row["min_kv"]),
        max_kv=float(row["max_kv"]),
        names={"ru": row["name_ru"], "en": row["name_en"]},
        sources={"ru": row["source_ru"], "en": row["source_en"]},
        figures=_figures(row),
        assumed=tuple(row["assumed"].split()),
        subtype=row.get("subtype") or None,
        common_cause=row.get("common_cause") or None,
    )

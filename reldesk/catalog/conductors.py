"""The steel-reinforced aluminium conductors of overhead lines."""

import csv
import math
from functools import cache
from typing import NamedTuple

from reldesk.i18n import LANGUAGES, current_language
from reldesk.model.voltages import same_class
from reldesk.resources import EQUIPMENT_DB

_CLASSES_KV = (110, 220)


class Conductor(NamedTuple):
    """A standard conductor, with the source of its data in each language."""

    name: str
    amperes: float
    """The permissible continuous current."""
    resistance_ohm_km: float
    reactances_ohm_km: dict[int, float]
    """By the voltage classes at which it is used."""
    sources: dict[str, str]

    @property
    def source(self) -> str:
        return self.sources[current_language()]

    def capacity_mva(self, voltage_kv: float) -> float:
        """S = √3 · U · I."""
        return math.sqrt(3) * voltage_kv * self.amperes / 1000

    def reactance_ohm_km(self, voltage_kv: float) -> float | None:
        for class_kv, reactance in self.reactances_ohm_km.items():
            if same_class(class_kv, voltage_kv):
                return reactance
        return None

    def suits(self, voltage_kv: float | None) -> bool:
        """Any serves below 110 kV. From there up, only those whose reactance is listed for the class."""
        return voltage_kv is None or voltage_kv < 100 or self.reactance_ohm_km(voltage_kv) is not None


@cache
def conductors() -> dict[str, Conductor]:
    """The thinnest first."""
    found = {}
    for row in csv.DictReader((EQUIPMENT_DB / "nameplates" / "conductors.csv").read_text("utf-8").splitlines()):
        reactances = {kv: float(row[f"x_{kv}kv_ohm_km"]) for kv in _CLASSES_KV if row[f"x_{kv}kv_ohm_km"]}
        sources = {language: row[f"source_{language}"] for language in LANGUAGES}
        found[row["name"]] = Conductor(row["name"], float(row["amperes"]), float(row["r_ohm_km"]), reactances, sources)
    return found

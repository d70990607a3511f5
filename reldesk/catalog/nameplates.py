"""The nameplate data of standard transformers."""

import csv
from functools import cache
from typing import NamedTuple

import msgspec

from reldesk.i18n import LANGUAGES, current_language
from reldesk.model.thermal import Transformer
from reldesk.model.voltages import same_class
from reldesk.resources import EQUIPMENT_DB


class Nameplate(NamedTuple):
    """A standard type of transformer, with the source of its data in each language."""

    transformer: Transformer
    sources: dict[str, str]
    windings: str
    """One of two, split, three and auto."""
    high_kv: float
    """The rated voltage of the high-voltage winding, such as 115 kV in the 110 kV class."""
    uk_pct: float
    """The short-circuit voltage; with three windings, between the high and the middle one."""

    @property
    def source(self) -> str:
        return self.sources[current_language()]

    @property
    def reactance_ohm(self) -> float:
        """At the high voltage: x = u_k / 100 · U² / S."""
        return self.uk_pct / 100 * self.high_kv**2 / self.transformer.rated_mva

    @property
    def family(self) -> str:
        """Types of one family can replace each other. The halves of a split winding may be joined."""
        return "two" if self.windings == "split" else self.windings


@cache
def nameplates() -> dict[str, Nameplate]:
    found = {}
    for row in csv.DictReader((EQUIPMENT_DB / "nameplates" / "transformers.csv").read_text("utf-8").splitlines()):
        sources = {language: row.pop(f"source_{language}") for language in LANGUAGES}
        windings = row.pop("windings")
        high_kv = float(row.pop("high_kv"))
        uk_pct = float(row.pop("uk_pct"))
        transformer = msgspec.convert(row, Transformer, strict=False)
        found[transformer.name] = Nameplate(transformer, sources, windings, high_kv, uk_pct)
    return found


def standard_types(voltage_kv: float, like: str = "") -> list[Transformer]:
    """The smallest first. They are of the family of the type ``like``, or else have two windings."""
    family = nameplates()[like].family if like in nameplates() else "two"
    plates = [plate for plate in nameplates().values() if plate.family == family]
    alike = [plate.transformer for plate in plates if same_class(plate.transformer.voltage_kv, voltage_kv)]
    return sorted(alike, key=lambda transformer: transformer.rated_mva)

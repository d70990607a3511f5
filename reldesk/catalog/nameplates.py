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

    @property
    def source(self) -> str:
        return self.sources[current_language()]


@cache
def nameplates() -> dict[str, Nameplate]:
    found = {}
    for row in csv.DictReader((EQUIPMENT_DB / "nameplates" / "transformers.csv").read_text("utf-8").splitlines()):
        sources = {language: row.pop(f"source_{language}") for language in LANGUAGES}
        found[row["name"]] = Nameplate(msgspec.convert(row, Transformer, strict=False), sources)
    return found


def standard_types(voltage_kv: float) -> list[Transformer]:
    """The smallest first."""
    alike = (
        plate.transformer for plate in nameplates().values() if same_class(plate.transformer.voltage_kv, voltage_kv)
    )
    return sorted(alike, key=lambda transformer: transformer.rated_mva)

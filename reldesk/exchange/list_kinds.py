"""Tells the kind of an element from what a list calls it: “Выкл.”, “ВЛ 110 кВ”, or a make such as “ВМТ-110Б”."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from reldesk.exchange.spellings import in_each_language, meant, words
from reldesk.i18n import Phrase
from reldesk.model.kinds import KINDS

Variety = tuple[str, str | None]
"""A kind and its subtype."""

SUBTYPE_TITLES: dict[Variety, Phrase] = {
    ("line", "cable"): Phrase("Cable line"),
    ("source", "generator"): Phrase("Generator"),
    ("transformer", "auto"): Phrase("Autotransformer"),
}
_OTHER_NAMES: dict[Variety, str] = {
    ("source", None): "система; энергосистема; источник питания; ип; ээс; ист; system; power system; grid",
    ("source", "generator"): "г; ген; gen",
    ("bus", None): "шина; шины; секция; секция шин; система шин; сш; ш; bus bar",
    ("line", None): "вл; лэп; влэп; л; воздушная линия; линия электропередачи; overhead line; ohl",
    ("line", "cable"): "кл; кабель; cable",
    ("transformer", None): "т; тр; тр р; тран р; xfmr; tr",
    ("transformer", "auto"): "ат; атр; автотр р",
    ("breaker", None): "в; вык; выкл ль; в ль; св; шсв; ов; circuit breaker; cb",
    ("disconnector", None): "раз ль; разъед ль; isolator",
    ("sectionalizer", None): "од; отд",
    ("short_circuiter", None): "кз",
    ("load", None): "потребитель; н; consumer",
}
_MAKES: dict[Variety, str] = {
    ("transformer", "auto"): "АТДЦ?Т?Н?Г?У?|АОДЦТН?",
    ("transformer", None): "Т(?:М[НГЗ]?|МТН|Р?ДЦ?Н?С?|ДЦ?ТНЖ?|Ц|СЗ?Л?)",
    ("breaker", None): "ВМ[ТПГКУ]Э?|ВГ[ТБУП]У?|ВЭ[БК]|ВВ[БНУЭДК]?[МК]?|ВВ/TEL|ВБ[ЭПМ]|ВРС|МКП|МГГ",
    ("disconnector", None): "РН?ДЗ?|РЛНДЗ?|РГ[НП]?П?|РВ[ЗР]?|РПД",
    ("line", None): "АС[КОУ]?|AC|СИП",
    ("line", "cable"): "А?Пв[ПВ]у?г?|А[АС][БШ][лв]?|А?ВВГ",
    ("reactor", None): "РБ[АГДУС]{0,3}|РТОС|РТСТ",
    ("fuse", None): "ПКТ|ПСН",
}
"""The letters before the figures of common makes; from memory, so the user is told whenever they decide a kind."""
_VOLTAGE = re.compile(r"(\d+(?:[.,]\d+)?(?:\s*/\s*\d+(?:[.,]\d+)?)*)\s*(?:кв|kv)\b", re.IGNORECASE)
_ADJECTIVE = re.compile(r"\w{3,}(?:ый|ий|ой|ая|ое|ые)|power|sf6|oil|vacuum|air|tie")
_OTHER_APPARATUS = re.compile("заземл|шунт|измерит|дугогас")
"""An earthing switch, a shunt reactor or an instrument transformer is not what its noun says."""


class NamedKind(NamedTuple):
    """What a cell says of an element's kind."""

    kind: str
    subtype: str | None
    voltages: str = ""
    """As written in it, in kV: “110”, or “110/10”."""
    is_by_make: bool = False


@cache
def kind_names() -> dict[str, Variety]:
    titles: dict[Variety, Phrase] = {(name, None): kind.title for name, kind in KINDS.items()}
    names = {}
    for variety, title in (titles | SUBTYPE_TITLES).items():
        kind, subtype = variety
        for text in (*in_each_language(title), subtype or kind, *_OTHER_NAMES.get(variety, "").split(";")):
            if text:
                names[words(text)] = variety
    return names


@lru_cache(maxsize=1000)
def named_kind(text: str) -> NamedKind | None:
    text = text[:200]
    voltage = _VOLTAGE.search(text)
    voltages = voltage[1] if voltage else ""
    name = _VOLTAGE.sub(" ", text)
    if _OTHER_APPARATUS.search(name.casefold()):
        return None

    # What does not change the kind is left out step by step: a make, figures, and then adjectives.
    without_make = " ".join(word for word in name.split() if not _variety_of_make(word))
    without_figures = re.sub(r"\d+", " ", without_make)
    nouns = " ".join(word for word in without_figures.split() if not _ADJECTIVE.fullmatch(words(word)))
    for spelling in (name, without_figures, nouns):
        if variety := meant(spelling, kind_names()):
            kind, subtype = variety
            if kind == "line" and "кабел" in name.casefold():
                subtype = "cable"
            return NamedKind(kind, subtype, voltages)

    if variety := _variety_of_make(text):
        return NamedKind(*variety, is_by_make=True)
    return None


def _variety_of_make(text: str) -> Variety | None:
    for variety, letters in _MAKES.items():
        if re.match(rf"\(?(?:{letters})[\s.–-]*\d", text, re.IGNORECASE):
            return variety
    return None

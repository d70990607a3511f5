"""Compares words as people write them: in any case and order, abbreviated, or with another ending."""

import re
from collections.abc import Hashable, Mapping
from itertools import permutations
from typing import TypeVar

from reldesk import i18n

Meant = TypeVar("Meant", bound=Hashable)

_LOOKALIKES = str.maketrans("авекмнорстух", "abekmhopctyx")
_MOST_WORDS = 5
_ENDING = re.compile("|[аеийоуыьюя]{1,2}|ов|ам|ах|ей|ого|s|es")


def words(text: str) -> str:
    """Without case or punctuation."""
    return " ".join(re.findall(r"[^\W_]+|%", text.casefold().replace("ё", "е").replace("№", "no ")))


def look(text: str) -> str:
    """The same for texts that differ by case, spaces, or a Russian letter in place of its Latin twin."""
    return text.casefold().replace(" ", "").translate(_LOOKALIKES)


def in_each_language(*phrases: object) -> list[str]:
    found: list[str] = []
    for code in i18n.LANGUAGES:
        with i18n.language(code):
            found += map(str, phrases)
    return found


def _is_form_of(word: str, full: str, is_cut: bool) -> bool:
    if word == full or (full.startswith(word) and len(word) >= (2 if is_cut else 4)):
        return True
    stem = 0
    while stem < min(len(word), len(full)) and word[stem] == full[stem]:
        stem += 1
    return stem >= 3 and bool(_ENDING.fullmatch(word[stem:]) and _ENDING.fullmatch(full[stem:]))


def meant(text: str, known: Mapping[str, Meant]) -> Meant | None:
    """What the text means, if that is one thing. The keys of ``known`` are as ``words`` gives them."""
    plain = words(text)
    if plain in known:
        return known[plain]
    written = plain.split()
    if not 0 < len(written) <= _MOST_WORDS:
        return None

    cut = set(words(" ".join(re.findall(r"\w+\.", text))).split())
    found = set()
    for spelling, meaning in known.items():
        full = spelling.split()
        if look(spelling) == look(plain):
            return meaning
        if len(full) != len(written) or sorted(word[0] for word in full) != sorted(word[0] for word in written):
            continue
        for order in permutations(full):
            if all(_is_form_of(word, other, word in cut) for word, other in zip(written, order, strict=True)):
                found.add(meaning)
    return found.pop() if len(found) == 1 else None

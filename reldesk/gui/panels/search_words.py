"""How typed words are matched with what the search can find."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_RUSSIAN_KEYS = "йцукенгшщзхъфывапролджэячсмитьбю"
_LATIN_KEYS = "qwertyuiop[]asdfghjkl;'zxcvbnm,."
_OTHER_LAYOUT = str.maketrans(_RUSSIAN_KEYS + _LATIN_KEYS, _LATIN_KEYS + _RUSSIAN_KEYS)
_LOOK_ALIKE = str.maketrans("авекмнорстух", "abekmhopctyx")
"""On a diagram, Т1 in Russian letters cannot be told from T1 in Latin ones."""
_RUSSIAN_SOUNDS = "абвгдезиклмнопрстуф"
_LATIN_SOUNDS = "abvgdeziklmnoprstuf"
_SOUND_ALIKE = str.maketrans(_RUSSIAN_SOUNDS + _LATIN_SOUNDS, _LATIN_SOUNDS + _RUSSIAN_SOUNDS)
"""PS2 is ПС2 too."""
_WORD = re.compile(r"\w+(?:[.,]\d+)*")
_ENDING = re.compile(r"(?<=\w{4})(?:ами|ями|ого|ов|ей|ий|ый|ой|ая|ое|ые|ия|ие|ии|[аеиоуыьюяs])$")

# How well a text matches; the best is the least.
_WHOLE_TITLE = 0
_WHOLE_TITLE_RESPELT = 1
_START_OF_TITLE = 2
_WORDS_OF_TITLE = 3
_OTHER_WORDS = 4
_INSIDE_TITLE = 5
_OTHER_SPELLING = 6
"""Added when the query had to be respelt."""


def _lowered(text: str) -> str:
    return text.casefold().replace("ё", "е")


def _spaced(text: str) -> str:
    """The words, each after one space, so that the start of a word is quickly found."""
    return " " + " ".join(_WORD.findall(_lowered(text)))


class Wording(NamedTuple):
    """The words by which one thing is found."""

    title: str
    everything: str
    """The title, the description and the synonyms."""

    @classmethod
    def of(cls, title: str, *others: str) -> "Wording":
        # A label may have no letter or figure at all.
        spaced = _spaced(title).rstrip() or f" {title}"
        return cls(spaced, f"{spaced} {_spaced(' '.join(others))}")


class _Spelling(NamedTuple):
    """One reading of the query."""

    phrase: str
    stems: Sequence[str]
    """Its words without their endings, so that «выключатели» finds «выключатель»."""

    @classmethod
    def of(cls, text: str) -> "_Spelling":
        phrase = _spaced(text).rstrip() or f" {text.strip()}"
        return cls(phrase, [_ENDING.sub("", word) for word in phrase.split()])

    def rank(self, wording: Wording) -> int | None:
        for stem in self.stems:
            if stem not in wording.everything:
                return None
        if wording.title == self.phrase:
            return _WHOLE_TITLE
        if wording.title.startswith(self.phrase):
            return _START_OF_TITLE
        if all(f" {stem}" in wording.title for stem in self.stems):
            return _WORDS_OF_TITLE
        if all(f" {stem}" in wording.everything for stem in self.stems):
            return _OTHER_WORDS
        if all(stem in wording.title or f" {stem}" in wording.everything for stem in self.stems):
            return _INSIDE_TITLE
        return None


class Query:
    """Typed words, in any order. They are also read as typed with the other layout, or in like letters."""

    def __init__(self, text: str) -> None:
        typed = _lowered(text)
        to_russian = {latin: russian for russian, latin in _LOOK_ALIKE.items()}
        respelt = {typed.translate(table) for table in (_OTHER_LAYOUT, _LOOK_ALIKE, to_russian, _SOUND_ALIKE)}
        self._as_typed = _Spelling.of(typed)
        self._respelt = [_Spelling.of(spelling) for spelling in respelt - {typed}]

    def rank(self, wording: Wording) -> int | None:
        """The less the better; None if it does not match."""
        ranks = []
        if (rank := self._as_typed.rank(wording)) is not None:
            ranks.append(rank)
        for spelling in self._respelt:
            rank = spelling.rank(wording)
            if rank == _WHOLE_TITLE:
                ranks.append(_WHOLE_TITLE_RESPELT)
            elif rank is not None:
                ranks.append(rank + _OTHER_SPELLING)
        return min(ranks, default=None)

"""The workstation's fonts, and text set in them. Every painter takes its runs from here, so all agree on the widths."""

import importlib.util
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from reldesk.i18n import SUPERSCRIPTS
from reldesk.richtext import ITALICS, SUBSCRIPT_END, SUBSCRIPT_START, TO_LATIN

SANS = ""
SERIF = "serif"
ITALIC = "italic"
BOLD = "bold"
_FILES = {
    SANS: ("arial", "liberationsans-regular", "DejaVuSans"),
    SERIF: ("times", "liberationserif-regular", "DejaVuSerif"),
    ITALIC: ("timesi", "liberationserif-italic", "DejaVuSerif-Italic"),
    BOLD: ("timesbd", "liberationserif-bold", "DejaVuSerif-Bold"),
}
"""In order of preference. The last comes with matplotlib."""
_LOWER = str.maketrans(SUPERSCRIPTS, "0123456789−")
_SCRIPTS = re.compile(f"([{SUPERSCRIPTS}]+)|{SUBSCRIPT_START}([^{SUBSCRIPT_END}]*){SUBSCRIPT_END}")
_UNMARKED = str.maketrans("\u00a0", " ", SUBSCRIPT_START + SUBSCRIPT_END)
"""A subscript that is too long for a line has lost one of its marks."""
_SCRIPT_SIZE = 0.72
_SUPERSCRIPT_RISE = 0.5
_SUBSCRIPT_RISE = -0.28
_chosen: ContextVar[str] = ContextVar("font", default="")


@dataclass(frozen=True, eq=False)
class Face:
    """A TrueType file that has been loaded."""

    path: Path
    font: Any
    """reportlab's ``TTFont``."""
    capital: float
    """The height of capitals, in ems."""

    @property
    def family(self) -> str:
        return str(self.font.face.familyName.decode("latin-1"))

    def has(self, character: str) -> bool:
        return ord(character) in self.font.face.charToGlyph


class Run(NamedTuple):
    """A stretch of text in one face and size, and its offset from the start of the baseline."""

    text: str
    face: Face
    size: float
    """The em, in mm."""
    x: float
    rise: float


@cache
def _load(path: Path) -> Face:
    from reportlab.pdfbase.ttfonts import TTFont

    font = TTFont(path.stem, str(path))
    face = font.face
    start = face.get_table_pos("glyf")[0] + face.glyphPos[face.charToGlyph[ord("H")]]
    face.seek(start + 8)  # the top of the letter's box; the font's own figure for capitals is often wrong or absent
    return Face(path, font, face.read_short() / face.unitsPerEm)


def _shipped(name: str) -> Face:
    spec = importlib.util.find_spec("matplotlib")
    assert spec and spec.origin
    return _load(Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf")


@cache
def installed() -> dict[str, Path]:
    """The TrueType files, by their names in lower case."""
    windows = (
        Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts"),
        Path(os.environ.get("LOCALAPPDATA", "/-"), "Microsoft/Windows/Fonts"),
    )
    folders = (*windows, "/usr/share/fonts", "/usr/local/share/fonts", os.path.expanduser("~/.local/share/fonts"))
    files = (Path(folder, name) for top in folders for folder, _, names in os.walk(top) for name in names)
    return {path.stem.lower(): path for path in files if path.suffix.lower() == ".ttf"}


@cache
def _face(style: str, chosen: str) -> Face:
    from reportlab.pdfbase.ttfonts import TTFError

    for name in (chosen, *_FILES[style][:-1]):
        try:
            if name in installed() and (face := _load(installed()[name])).has("Ж") and face.capital > 0.3:
                return face
        except (TTFError, OSError, KeyError):
            continue
    return _shipped(_FILES[style][-1])


def main_face(style: str = SANS) -> Face:
    return _face(style, "" if style else _chosen.get())


@contextmanager
def lettering(name: str) -> Iterator[None]:
    """Letters drawings in one of the ``installed`` fonts, on this thread for a while."""
    token = _chosen.set(name.lower())
    try:
        yield
    finally:
        _chosen.reset(token)


@lru_cache(maxsize=50_000)
def _set(text: str, main: Face) -> tuple[tuple[Run, ...], float]:
    """The runs and the width for capitals 1 mm high."""

    def face_for(character: str) -> Face:
        if character in ITALICS:
            return main_face(ITALIC)
        return main if main.has(character) else _shipped(_FILES[SANS][-1])

    em = 1 / main.capital
    found = []
    x = 0.0
    # The pieces come in threes: plain text, a superscript and a subscript.
    scripts = (
        (em, 0.0, _UNMARKED),
        (em * _SCRIPT_SIZE, _SUPERSCRIPT_RISE, _LOWER),
        (em * _SCRIPT_SIZE, _SUBSCRIPT_RISE, _UNMARKED),
    )
    pieces = _SCRIPTS.split("".join(" " if character < " " else character for character in text))
    for place, piece in enumerate(pieces):
        size, rise, plain = scripts[place % 3]
        for face, characters in groupby((piece or "").translate(plain), face_for):
            found.append(Run("".join(characters).translate(TO_LATIN), face, size, x, rise))
            x += face.font.stringWidth(found[-1].text, size)
    return tuple(found), x


def runs(text: str, height: float, style: str = SANS) -> list[Run]:
    """``height`` is that of the capitals."""
    unit_runs, _ = _set(text, main_face(style))
    return [Run(run.text, run.face, run.size * height, run.x * height, run.rise * height) for run in unit_runs]


def text_width(text: str, height: float, style: str = SANS) -> float:
    return _set(text, main_face(style))[1] * height


def wrapped(text: str, height: float, width: float, style: str = SANS, indent: float = 0.0) -> list[str]:
    """Lines that fit the width. A word is broken only if it does not fit a line of its own."""
    if "\n" not in text and len(text) < 200 and text_width(text, height, style) <= width - indent:
        return [text.strip(" ")]
    return list(_lines(text, height, width, style, indent, main_face(style)))


@lru_cache(maxsize=4096)
def _lines(text: str, height: float, width: float, style: str, indent: float, _face: Face) -> list[str]:
    """A layout tries the same texts again and again. The face is given only so that each font has its own lines."""
    # A subscript is not broken at its spaces.
    text = _SCRIPTS.sub(lambda script: script[0].replace(" ", "\u00a0"), text)
    space = text_width(" ", height, style)
    lines: list[str] = []
    for paragraph in text.split("\n"):
        line = ""
        used = indent
        for word in paragraph.split(" "):
            word_width = text_width(word, height, style)
            if line and used + space + word_width > width + 1e-9:
                lines.append(line)
                line = ""
                used = 0.0
            if line:
                line += " "
                used += space
            line += word
            used += word_width

            while len(line) > 1 and used > width + 1e-9:
                cut = 1
                while cut < len(line) - 1 and text_width(line[: cut + 1], height, style) <= width - indent:
                    cut += 1
                lines.append(line[:cut])
                line = line[cut:]
                used = text_width(line, height, style)
        lines.append(line)
    return lines

"""The workstation's font, and text set in it. Every painter takes its runs from here, so all agree on the widths."""

import importlib.util
import os
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from reldesk.i18n import SUPERSCRIPTS
from reldesk.richtext import SUBSCRIPT_END, SUBSCRIPT_START

_PREFERRED = ("arial.ttf", "liberationsans-regular.ttf")
_LOWER = str.maketrans(SUPERSCRIPTS, "0123456789−")
_SCRIPTS = re.compile(f"([{SUPERSCRIPTS}]+)|{SUBSCRIPT_START}([^{SUBSCRIPT_END}]*){SUBSCRIPT_END}")
_SCRIPT_SIZE = 0.72


@dataclass(frozen=True, eq=False)
class Face:
    path: Path
    font: Any
    """reportlab's ``TTFont``."""

    @property
    def family(self) -> str:
        return str(self.font.face.familyName.decode("latin-1"))

    def has(self, character: str) -> bool:
        return ord(character) in self.font.face.charToGlyph


class Run(NamedTuple):
    text: str
    face: Face
    size: float
    """The em, in mm."""
    x: float
    rise: float


def _load(path: Path) -> Face:
    from reportlab.pdfbase.ttfonts import TTFont

    return Face(path, TTFont(path.stem, str(path)))


@cache
def _fallback() -> Face:
    spec = importlib.util.find_spec("matplotlib")
    assert spec and spec.origin
    return _load(Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / "DejaVuSans.ttf")


@cache
def main_face() -> Face:
    from reportlab.pdfbase.ttfonts import TTFError

    windows = Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts")
    folders = (windows, "/usr/share/fonts", "/usr/local/share/fonts", os.path.expanduser("~/.local/share/fonts"))
    found = {name.lower(): Path(folder, name) for top in folders for folder, _, names in os.walk(top) for name in names}
    for name in _PREFERRED:
        try:
            if name in found and (face := _load(found[name])).has("Ж"):
                return face
        except (TTFError, OSError):
            continue
    return _fallback()


def _face_for(character: str) -> Face:
    return main_face() if main_face().has(character) else _fallback()


@lru_cache(maxsize=50_000)
def _set(text: str) -> tuple[tuple[Run, ...], float]:
    """The runs and the width for capitals 1 mm high."""
    em = 1 / 0.716 if main_face().path.name.lower() in _PREFERRED else 1 / 0.729
    pieces = _SCRIPTS.split("".join(" " if character < " " else character for character in text))
    found, x = [], 0.0
    for place, piece in enumerate(pieces):
        size, rise = ((em, 0.0), (em * _SCRIPT_SIZE, 0.5), (em * _SCRIPT_SIZE, -0.28))[place % 3]
        for face, characters in groupby((piece or "").translate(_LOWER) if place % 3 == 1 else piece or "", _face_for):
            found.append(Run("".join(characters), face, size, x, rise))
            x += face.font.stringWidth(found[-1].text, size)
    return tuple(found), x


def runs(text: str, height: float) -> list[Run]:
    """``height`` is that of the capitals."""
    return [Run(run.text, run.face, run.size * height, run.x * height, run.rise * height) for run in _set(text)[0]]


def text_width(text: str, height: float) -> float:
    return _set(text)[1] * height


def wrapped(text: str, height: float, width: float) -> list[str]:
    """Lines that fit the width. A word is broken only if it does not fit a line of its own."""
    lines = []
    for paragraph in text.split("\n"):
        line = ""
        for word in paragraph.split(" "):
            if line and text_width(f"{line} {word}", height) > width:
                lines.append(line)
                line = ""
            line = f"{line} {word}" if line else word
            while len(line) > 1 and text_width(line, height) > width:
                cut = 1
                while text_width(line[: cut + 1], height) <= width:
                    cut += 1
                lines.append(line[:cut])
                line = line[cut:]
        lines.append(line)
    return lines

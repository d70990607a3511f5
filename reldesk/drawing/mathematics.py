"""Typesets an equation: fractions, powers and roots, broken into lines at its signs."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from reldesk.drawing.fonts import ITALIC, SERIF, text_width
from reldesk.drawing.shapes import Path, Shape, Text, line, moved
from reldesk.formulas import Expr, Var
from reldesk.i18n import SUPERSCRIPTS
from reldesk.richtext import SUBSCRIPT_END, SUBSCRIPT_START, italic, subscript

_RULE = 0.18
_SMALLER = 0.75
_SUBSTITUTION = re.compile(r".* = −?\d\S*(?: \S+)?")
_SIGN = re.compile(f"( [=+−/] |·(?!10[{SUPERSCRIPTS}])(?![а-яё]+[)]?$))(?![^{SUBSCRIPT_START}]*{SUBSCRIPT_END})")
"""Not the dot before a power of ten or inside the unit, nor a sign in a subscript."""


class Piece(NamedTuple):
    """A typeset part of an equation. It starts at the origin, on the baseline."""

    width: float
    above: float
    below: float
    shapes: list[Shape]
    sign: str = ""
    """If it is one: a line may be broken here."""


def is_italic(letter: str) -> bool:
    """Latin letters are; Greek and Russian ones, and names, are not."""
    return bool(re.fullmatch(r"[A-Za-z]′?(\(.*\))?", letter))


def _word(text: str, size: float, style: str = SERIF) -> Piece:
    return Piece(text_width(text, size, style), size * 1.2, size * 0.55, [Text(0, 0, text, size, style=style)])


def _sign(text: str, size: float) -> Piece:
    gap = size * (0.12 if text == "·" else 0.3)
    bare = _word(text, size)
    return Piece(bare.width + 2 * gap, bare.above, bare.below, moved(bare.shapes, gap, 0), text)


def joined(pieces: Sequence[Piece]) -> Piece:
    shapes: list[Shape] = []
    x = 0.0
    for piece in pieces:
        shapes += moved(piece.shapes, x, 0)
        x += piece.width
    return Piece(x, max(piece.above for piece in pieces), max(piece.below for piece in pieces), shapes)


def _bracketed(pieces: list[Piece], size: float) -> list[Piece]:
    above = max(piece.above for piece in pieces)
    below = max(piece.below for piece in pieces)
    if above + below < 2.6 * size:
        return [_word("(", size), *pieces, _word(")", size)]

    # Brackets taller than the font's are drawn as parabolas.
    bow = [((step / 5 - 1) ** 2, -above + (above + below) * step / 10) for step in range(11)]
    left, right = (Path(tuple((1.1 + side * (x - 0.5), y) for x, y in bow), _RULE * 1.4) for side in (1, -1))
    return [Piece(2.2, above, below, [left]), *pieces, Piece(2.2, above, below, [right])]


def _fraction(numerator: Piece, denominator: Piece, size: float) -> Piece:
    width = max(numerator.width, denominator.width) + 1.2
    bar_y = -0.38 * size
    numerator_y = bar_y - numerator.below - 0.2
    denominator_y = bar_y + denominator.above + 0.4
    shapes = [
        *moved(numerator.shapes, (width - numerator.width) / 2, numerator_y),
        *moved(denominator.shapes, (width - denominator.width) / 2, denominator_y),
        line((0.3, bar_y), (width - 0.3, bar_y), width=_RULE),
    ]
    return Piece(width, numerator.above - numerator_y, denominator_y + denominator.below, shapes)


def _raised(power: Piece, base_above: float, size: float) -> Piece:
    rise = max(0.65 * size, base_above - 0.75 * size)
    return Piece(power.width + 0.3, rise + power.above, 0, moved(power.shapes, 0.2, -rise))


def _root(inner: Piece) -> Piece:
    top = -inner.above - 0.3
    sign = line((0.2, -0.9), (0.8, -1.2), (1.6, inner.below - 0.6), (2.6, top), (inner.width + 3.2, top), width=_RULE)
    return Piece(inner.width + 3.4, 0.3 - top, inner.below, [sign, *moved(inner.shapes, 2.9, 0)])


def symbol_of(var: Var, size: float) -> Piece:
    return _word(italic(var.letter) + subscript(italic(var.index)), size)


def _separated(parts: list[list[Piece]], separator: Piece) -> list[Piece]:
    pieces = list(parts[0])
    for part in parts[1:]:
        pieces += [separator, *part]
    return pieces


def _is_exponent(expr: Expr, place: int) -> bool:
    return expr.operation == "exp" or (expr.operation == "^" and place == 1)


def equation_pieces(expr: Expr, digits: int | None, size: float, room: float) -> list[Piece]:
    """With no ``room``, as in an exponent, a fraction is written in the line."""
    if not expr.arguments:
        if isinstance(expr, Var) and digits is None:
            return [symbol_of(expr, size)]
        return [_word(expr.text(digits), size)]

    parts = []
    for place, argument in enumerate(expr.arguments):
        if _is_exponent(expr, place):
            parts.append(equation_pieces(argument, digits, size * _SMALLER, 0))
        else:
            parts.append(equation_pieces(argument, digits, size, room))

    # These forms show by themselves where their arguments end.
    operation = expr.operation
    if operation == "/" and max(sum(piece.width for piece in part) for part in parts) < room:
        return [_fraction(joined(parts[0]), joined(parts[1]), size)]
    if operation == "√":
        return [_root(joined(parts[0]))]
    if operation == "exp":
        return [joined([_word("e", size, ITALIC), _raised(joined(parts[0]), 0, size)])]
    if operation not in ("+", "−", "·", "/", "^", "neg"):
        return [_word(operation, size), *_bracketed(_separated(parts, _word("; ", size)), size)]

    # The others are written in the line, where an argument may need brackets.
    for place, part in enumerate(parts):
        if not _is_exponent(expr, place) and expr.needs_brackets(place, digits):
            parts[place] = _bracketed(part, size)
    if operation == "^":
        return [*parts[0], _raised(joined(parts[1]), parts[0][-1].above, size)]
    if operation == "neg":
        return [_word("−", size), *parts[0]]
    return _separated(parts, _sign(operation, size))


def _filled(widths: Sequence[float], signs: Sequence[str], room: float, keeps_sides: bool) -> list[int]:
    """The signs at which lines break, when each line takes all that fits."""
    starts = [place for place, sign in enumerate(signs) if sign]
    breaks: list[int] = []
    used = sum(widths[: starts[0]])
    for start, end in pairwise([*starts, len(signs)]):
        needed = sum(widths[start:end])
        if keeps_sides and signs[start] != "·":
            stops = ("=",) if signs[start] == "=" else ("=", "+", "−")
            stop = next((place for place in starts if place > start and signs[place] in stops), len(signs))
            if sum(widths[start:stop]) <= room and start != starts[0]:
                needed = sum(widths[start:stop])
        if used + needed > room:
            breaks.append(start)
            used = 0.0
        used += sum(widths[start:end])
    return breaks


def line_spans(widths: Sequence[float], signs: Sequence[str], room: float) -> list[slice]:
    """Which pieces go on each line. Lines break at signs, and both lines have the sign (GOST 2.105).

    A side of the equation, or a product, is kept whole where that costs no further line.
    """
    breaks = min(_filled(widths, signs, room, True), _filled(widths, signs, room, False), key=len)
    return [slice(start, end + 1) for start, end in pairwise([0, *breaks, len(signs)])]


def equation_lines(var: Var, size: float, width: float, mark: str, *, in_letters: bool = False) -> list[Piece]:
    """Symbol = formula = numbers = result and unit; or ``in_letters``, the symbol and the formula alone."""
    pieces = [symbol_of(var, size)]
    for expr, digits in sides_of(var, in_letters):
        pieces += [_sign("=", size), *equation_pieces(expr, digits, size, width - 12)]
    if not in_letters or len(pieces) == 1:
        pieces += [_sign("=", size), _word(var.result, size)]
    pieces.append(_word(mark, size))
    spans = line_spans([piece.width for piece in pieces], [piece.sign for piece in pieces], width - 2 * size)
    return [joined(pieces[span]) for span in spans]


def sides_of(var: Var, in_letters: bool) -> list[tuple[Expr, int | None]]:
    if in_letters:
        return [(var.definition, None)] if var.definition else []
    return var.sides()


def broken_substitution(text: str, size: float, width: float) -> str:
    """A cell's “formula = numbers = result” in lines that fit the width. Any other text is left as it is."""
    if not _SUBSTITUTION.fullmatch(text):
        return text
    text = text.replace(" · ", "·")
    if text_width(text, size, SERIF) <= width:
        return text
    pieces = _SIGN.split(text)
    signs = [piece.strip() if place % 2 else "" for place, piece in enumerate(pieces)]
    widths = [text_width(piece, size, SERIF) for piece in pieces]
    spans = line_spans(widths, signs, width - 2 * text_width(" =", size, SERIF))
    return "\n".join("".join(pieces[span]).strip() for span in spans)

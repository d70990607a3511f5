"""Typesets an equation: fractions, powers and roots, broken into lines at its signs."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from reldesk.drawing.fonts import ITALIC, SERIF, text_width
from reldesk.drawing.shapes import Path, Shape, Text, line, moved
from reldesk.formulas import Expr, Var
from reldesk.richtext import subscript

_RULE = 0.18
_SMALLER = 0.75


class Piece(NamedTuple):
    """It starts at the origin, on the baseline."""

    width: float
    above: float
    below: float
    shapes: list[Shape]
    is_sign: bool = False
    """A line may be broken here."""


def is_italic(letter: str) -> bool:
    """Latin letters are; Greek and Russian ones, and names, are not."""
    return bool(re.fullmatch(r"[A-Za-z]′?(\(.*\))?", letter))


def _word(text: str, size: float, style: str = SERIF) -> Piece:
    return Piece(text_width(text, size, style), size * 1.2, size * 0.55, [Text(0, 0, text, size, style=style)])


def _sign(text: str, size: float) -> Piece:
    gap = size * (0.2 if text == "·" else 0.35)
    own = _word(text, size)
    return Piece(own.width + 2 * gap, own.above, own.below, moved(own.shapes, gap, 0), True)


def joined(pieces: Sequence[Piece]) -> Piece:
    shapes, x = list[Shape](), 0.0
    for piece in pieces:
        shapes += moved(piece.shapes, x, 0)
        x += piece.width
    return Piece(x, max(piece.above for piece in pieces), max(piece.below for piece in pieces), shapes)


def _bracketed(pieces: list[Piece], size: float) -> list[Piece]:
    above, below = max(piece.above for piece in pieces), max(piece.below for piece in pieces)
    if above + below < 2.6 * size:
        return [_word("(", size), *pieces, _word(")", size)]
    bow = [((step / 5 - 1) ** 2, -above + (above + below) * step / 10) for step in range(11)]
    left, right = (Path(tuple((1.1 + side * (x - 0.5), y) for x, y in bow), _RULE * 1.4) for side in (1, -1))
    return [Piece(2.2, above, below, [left]), *pieces, Piece(2.2, above, below, [right])]


def _fraction(top: Piece, bottom: Piece, size: float) -> Piece:
    width, axis = max(top.width, bottom.width) + 1.2, -0.38 * size
    up, down = axis - top.below - 0.2, axis + bottom.above + 0.4
    shapes = [*moved(top.shapes, (width - top.width) / 2, up), *moved(bottom.shapes, (width - bottom.width) / 2, down)]
    return Piece(
        width, top.above - up, down + bottom.below, [*shapes, line((0.3, axis), (width - 0.3, axis), width=_RULE)]
    )


def _raised(power: Piece, base_above: float, size: float) -> Piece:
    rise = max(0.65 * size, base_above - 0.75 * size)
    return Piece(power.width + 0.3, rise + power.above, 0, moved(power.shapes, 0.2, -rise))


def _root(inner: Piece) -> Piece:
    top = -inner.above - 0.3
    sign = line((0.2, -0.9), (0.8, -1.2), (1.6, inner.below - 0.6), (2.6, top), (inner.width + 3.2, top), width=_RULE)
    return Piece(inner.width + 3.4, 0.3 - top, inner.below, [sign, *moved(inner.shapes, 2.9, 0)])


def symbol_of(var: Var, size: float) -> Piece:
    letter = _word(var.letter, size, ITALIC if is_italic(var.letter) else SERIF)
    return joined([letter, _word(subscript(var.index), size)]) if var.index else letter


def equation_pieces(expr: Expr, digits: int | None, size: float, room: float) -> list[Piece]:
    """With no ``room``, as in an exponent, a fraction is written in the line."""
    operation = expr.operation
    if not expr.arguments:
        return [symbol_of(expr, size) if isinstance(expr, Var) and digits is None else _word(expr.text(digits), size)]
    is_script = (False, True) if operation == "^" else (operation == "exp",) * len(expr.arguments)
    parts = [
        equation_pieces(argument, digits, size * _SMALLER, 0)
        if script
        else equation_pieces(argument, digits, size, room)
        for argument, script in zip(expr.arguments, is_script, strict=True)
    ]
    if operation == "/" and max(sum(piece.width for piece in part) for part in parts) < room:
        return [_fraction(joined(parts[0]), joined(parts[1]), size)]
    if operation == "√":
        return [_root(joined(parts[0]))]
    if operation == "exp":
        return [joined([_word("e", size, ITALIC), _raised(joined(parts[0]), 0, size)])]
    if operation not in ("+", "−", "·", "/", "^", "neg"):
        return [
            _word(operation, size),
            *_bracketed([p for part in parts for p in (_word("; ", size), *part)][1:], size),
        ]
    parts = [
        _bracketed(part, size) if not script and expr.needs_brackets(place, digits) else part
        for place, (part, script) in enumerate(zip(parts, is_script, strict=True))
    ]
    if operation == "^":
        return [*parts[0], _raised(joined(parts[1]), parts[0][-1].above, size)]
    if operation == "neg":
        return [_word("−", size), *parts[0]]
    return [piece for part in parts for piece in (_sign(operation, size), *part)][1:]


def equation_lines(var: Var, size: float, width: float, mark: str) -> list[Piece]:
    """Symbol = formula = numbers = result and unit. A sign at which a line breaks is repeated on the next."""
    pieces = [symbol_of(var, size)]
    for expr, digits in var.sides():
        pieces += [_sign("=", size), *equation_pieces(expr, digits, size, width - 12)]
    pieces += [_sign("=", size), _word(var.result + mark, size)]
    runs: list[list[Piece]] = [[]]
    for piece in pieces:
        if piece.is_sign:
            runs.append([])
        runs[-1].append(piece)
    lines, used = [runs[0]], sum(piece.width for piece in runs[0])
    for run in runs[1:]:
        own = sum(piece.width for piece in run)
        if used + own + 2 * size > width:
            lines[-1].append(run[0])
            lines.append([])
            used = 0.0
        lines[-1] += run
        used += own
    return [joined(one) for one in lines]

"""Subscripts in widgets that show plain text. No markup is read, so a user's text stays text."""

import re

from PySide6.QtCore import QRect
from PySide6.QtGui import QFont, QFontMetrics, QPainter

from reldesk.richtext import SUBSCRIPT_END, SUBSCRIPT_START

_SUBSCRIPT = re.compile(f"{SUBSCRIPT_START}([^{SUBSCRIPT_END}]*){SUBSCRIPT_END}")
_NUMBER = re.compile(f"{SUBSCRIPT_START}([0-9]+){SUBSCRIPT_END}")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SIZE = 0.8
_DROP = 0.2
"""As a share of the letters' ascent."""


def in_line(text: str) -> str:
    """As an engineer types it: a subscript follows its letter, as in qпл. A number is lowered, as in ω₀."""
    if text.isprintable():
        return text
    lowered = _NUMBER.sub(lambda number: number[1].translate(_LOWERED), text)
    return lowered.replace(SUBSCRIPT_START, "").replace(SUBSCRIPT_END, "")


def draw_line(painter: QPainter, rect: QRect, text: str) -> None:
    """In the middle of the rectangle, with the painter's font and pen."""
    usual = QFont(painter.font())
    small = QFont(usual)
    small.setPointSizeF(painter.fontInfo().pointSizeF() * _SIZE)
    metrics = QFontMetrics(usual)
    baseline = rect.top() + (rect.height() - metrics.height()) // 2 + metrics.ascent()

    # Every second piece is a subscript.
    pieces = [in_line(piece) for piece in _SUBSCRIPT.split(text)]
    fonts = [small if place % 2 else usual for place in range(len(pieces))]
    widths = [QFontMetrics(font).horizontalAdvance(piece) for font, piece in zip(fonts, pieces, strict=True)]
    x = rect.left() + max(0, rect.width() - sum(widths)) // 2
    for piece, font, width in zip(pieces, fonts, widths, strict=True):
        painter.setFont(font)
        painter.drawText(x, baseline + round(_DROP * metrics.ascent()) if font is small else baseline, piece)
        x += width
    painter.setFont(usual)

"""The colours of drawings on a light or a dark screen."""

from functools import cache

from PySide6.QtGui import QColor, QGuiApplication

from reldesk.drawing.shapes import INK, PAPER

LIT = QColor(255, 160, 0, 110)
"""Marks what the user points at."""


def is_dark() -> bool:
    return QGuiApplication.palette().base().color().lightness() < 128


@cache
def on_screen(colour: str, dark: bool) -> QColor:
    """A colour chosen for white paper, made readable on the screen's background."""
    if not dark:
        return QColor(colour)
    if colour in (INK, PAPER):
        return QColor("#e6e6e6" if colour == INK else "#202124")
    own = QColor(colour)
    lightness = 1 - own.lightnessF() if own.lightnessF() > 0.8 else max(own.lightnessF(), 0.66)
    return QColor.fromHslF(own.hslHueF(), own.hslSaturationF(), lightness)

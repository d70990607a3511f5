"""The colours of drawings on a light or a dark screen."""

from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette

from reldesk.drawing.shapes import INK, PAPER

LIT = QColor(255, 160, 0, 110)
"""Marks what the user points at."""
CHOSEN, ALARM, GOOD = "#1a66d9", "#d81b1b", "#0b7a43"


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


def faint(colour: str, alpha: int) -> QColor:
    made = QColor(colour)
    made.setAlpha(alpha)
    return made


def set_theme(name: str) -> None:
    """``light``, ``dark``, or the system's. Not every desktop has a dark palette to offer, so both are made here."""
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    QGuiApplication.styleHints().setColorScheme(schemes.get(name, Qt.ColorScheme.Unknown))
    palette, dark = QPalette(), name == "dark"
    if name in schemes:
        palette = QPalette(QColor("#35373b" if dark else "#efefef"))
        role = QPalette.ColorRole
        for part, on_dark, on_light in (
            (role.Base, "#202124", "#ffffff"),
            (role.AlternateBase, "#2a2c30", "#f6f6f6"),
            (role.PlaceholderText, "#8a8d92", "#808080"),
            (role.Highlight, "#2f6fd0", "#308cc6"),
            (role.HighlightedText, "#ffffff", "#ffffff"),
        ):
            palette.setColor(part, QColor(on_dark if dark else on_light))
        for part in (role.Text, role.WindowText, role.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, part, QColor("#8a8d92"))
    QGuiApplication.setPalette(palette)

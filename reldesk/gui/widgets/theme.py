"""The colours of drawings on a light or a dark screen."""

from functools import cache
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from reldesk.drawing.shapes import INK, PAPER

LIT = QColor(255, 160, 0, 110)
"""Marks what the user points at."""
CHOSEN = "#1a66d9"
ALARM = "#d81b1b"
GOOD = "#0b7a43"


class _Theme(NamedTuple):
    """The colours of the window itself. Qt derives the rest of a palette from ``button``."""

    scheme: Qt.ColorScheme
    button: str
    base: str
    alternate_base: str
    placeholder: str
    highlight: str


_THEMES = {
    "light": _Theme(
        Qt.ColorScheme.Light,
        button="#efefef",
        base="#ffffff",
        alternate_base="#f6f6f6",
        placeholder="#808080",
        highlight="#308cc6",
    ),
    "dark": _Theme(
        Qt.ColorScheme.Dark,
        button="#35373b",
        base="#202124",
        alternate_base="#2a2c30",
        placeholder="#8a8d92",
        highlight="#2f6fd0",
    ),
}


def is_dark() -> bool:
    return QGuiApplication.palette().base().color().lightness() < 128


@cache
def on_screen(colour: str, dark: bool) -> QColor:
    """A colour chosen for white paper, made readable on the screen's background."""
    if not dark:
        return QColor(colour)
    if colour == INK:
        return QColor("#e6e6e6")
    if colour == PAPER:
        return QColor("#202124")

    # A pale tint becomes as dark as it was light; any other colour is made light enough to read.
    on_paper = QColor(colour)
    is_tint = on_paper.lightnessF() > 0.8
    lightness = 1 - on_paper.lightnessF() if is_tint else max(on_paper.lightnessF(), 0.66)
    return QColor.fromHslF(on_paper.hslHueF(), on_paper.hslSaturationF(), lightness)


def faint(colour: str, alpha: int) -> QColor:
    translucent = QColor(colour)
    translucent.setAlpha(alpha)
    return translucent


def set_theme(name: str) -> None:
    """``light``, ``dark``, or the system's. Not every desktop has a dark palette to offer, so both are made here."""
    theme = _THEMES.get(name)
    QGuiApplication.styleHints().setColorScheme(theme.scheme if theme else Qt.ColorScheme.Unknown)
    QGuiApplication.setPalette(_palette(theme) if theme else QPalette())

    # A widget with a style sheet keeps the colours that it had when the sheet was set.
    for widget in QApplication.allWidgets():
        if style := widget.styleSheet():
            widget.setStyleSheet(style)


def _palette(theme: _Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.button))
    palette.setColor(role.Base, QColor(theme.base))
    palette.setColor(role.AlternateBase, QColor(theme.alternate_base))
    palette.setColor(role.PlaceholderText, QColor(theme.placeholder))
    palette.setColor(role.Highlight, QColor(theme.highlight))
    palette.setColor(role.HighlightedText, QColor("#ffffff"))
    for text_role in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, text_role, QColor("#8a8d92"))
    return palette

"""The line that gives a verdict at the head of a page."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLabel

from reldesk.gui.widgets.theme import ALARM, GOOD, is_dark, on_screen
from reldesk.planning.review.findings import Verdict

_COLOURS = {Verdict.PASSED: GOOD, Verdict.FAILED: ALARM, Verdict.NOT_CHECKED: "#b36b00"}
_TINT_ALPHA = 30
_HEIGHT = 44


def verdict_colour(verdict: Verdict) -> QColor:
    return on_screen(_COLOURS[verdict], is_dark())


class VerdictBanner(QLabel):
    """A bold sentence on a tint of its verdict's colour."""

    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.setMinimumHeight(_HEIGHT)

    def show_verdict(self, verdict: Verdict, sentence: str) -> None:
        colour = verdict_colour(verdict)
        tint = f"rgba({colour.red()}, {colour.green()}, {colour.blue()}, {_TINT_ALPHA})"
        bar = f"border: none; border-left: 6px solid {colour.name()}"
        self.setStyleSheet(f"QLabel {{ font-weight: bold; background: {tint}; {bar}; padding-left: 6px }}")
        self.setText(sentence)

    def forget(self) -> None:
        self.clear()
        self.setStyleSheet("")

"""Looks at the stage of analysis."""

from PySide6.QtWidgets import QApplication


def marks_beside(user):
    """What is marked on the scheme beside the view."""
    QApplication.processEvents()
    return user.window.analysis.scheme.marks

"""Looks at the stage of analysis."""

from PySide6.QtWidgets import QApplication


def marks_beside(user):
    """What is marked on the scheme beside the view."""
    # A view may point anew in one turn of the event loop, and the scheme follows in the next.
    for _ in range(2):
        QApplication.processEvents()
    return user.window.analysis.scheme.marks

"""Prints pages. One that is larger than the paper is shrunk to it."""

from collections.abc import Sequence

from PySide6.QtCore import QSizeF
from PySide6.QtGui import QPageLayout, QPageSize, QPainter
from PySide6.QtPrintSupport import QPrinter

from reldesk.drawing.shapes import Page
from reldesk.gui.widgets.painting import paint

_MM_PER_INCH = 25.4
_SHRUNK_MARGIN = 0.02
"""The share of a shrunk page's size that is left free on each side: an office printer cannot reach the edge."""


def printer_for(size: tuple[float, float]) -> QPrinter:
    """A printer set up for sheets of this width and height, in millimetres."""
    width, height = size
    portrait_size = QSizeF(min(size), max(size))
    orientation = QPageLayout.Orientation.Landscape if width > height else QPageLayout.Orientation.Portrait

    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageSize(QPageSize(portrait_size, QPageSize.Unit.Millimeter))
    printer.setPageOrientation(orientation)
    printer.setFullPage(True)
    return printer


def print_pages(printer: QPrinter, pages: Sequence[Page]) -> bool:
    """False if the printer does not take them."""
    painter = QPainter()
    if not painter.begin(printer):
        return False

    # Qt counts pages from 1, and gives 0 for both ends when all are wanted.
    first = printer.fromPage() or 1
    last = printer.toPage() or len(pages)
    for place, page in enumerate(pages[first - 1 : last]):
        if place > 0:
            printer.newPage()
        _print_page(painter, printer, page)
    return painter.end()


def _print_page(painter: QPainter, printer: QPrinter, page: Page) -> None:
    paper = printer.paperRect(QPrinter.Unit.Millimeter)
    fit = min(paper.width() / page.width, paper.height() / page.height)
    margin = 0.0 if fit > 0.99 else _SHRUNK_MARGIN
    reduction = min(1.0, fit) * (1 - 2 * margin)
    dots_per_mm = reduction * printer.resolution() / _MM_PER_INCH

    painter.resetTransform()
    painter.scale(dots_per_mm, dots_per_mm)
    painter.translate(margin * page.width, margin * page.height)
    paint(painter, page.shapes, dark=False)

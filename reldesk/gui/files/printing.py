"""Prints pages. One that is larger than the paper is shrunk to it."""

from collections.abc import Sequence

from PySide6.QtCore import QSizeF
from PySide6.QtGui import QPageLayout, QPageSize, QPainter
from PySide6.QtPrintSupport import QPrinter

from reldesk.drawing.shapes import Page
from reldesk.gui.widgets.painting import paint


def printer_for(size: tuple[float, float]) -> QPrinter:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageSize(QPageSize(QSizeF(*sorted(size)), QPageSize.Unit.Millimeter))
    printer.setPageOrientation(
        QPageLayout.Orientation.Landscape if size[0] > size[1] else QPageLayout.Orientation.Portrait
    )
    printer.setFullPage(True)
    return printer


def print_pages(printer: QPrinter, pages: Sequence[Page]) -> bool:
    painter = QPainter()
    if not painter.begin(printer):
        return False
    paper = printer.paperRect(QPrinter.Unit.Millimeter)
    for place, page in enumerate(pages[max(0, printer.fromPage() - 1) : printer.toPage() or None]):
        if place:
            printer.newPage()
        fit = min(paper.width() / page.width, paper.height() / page.height)
        margin = 0.0 if fit > 0.99 else 0.02  # an office printer cannot reach the edge
        scale = min(1.0, fit) * (1 - 2 * margin) * printer.resolution() / 25.4
        painter.resetTransform()
        painter.scale(scale, scale)
        painter.translate(margin * page.width, margin * page.height)
        paint(painter, page.shapes, False)
    return painter.end()

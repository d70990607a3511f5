"""Finds texts that do not fit their widgets, or that lie on one another."""

from itertools import combinations

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QScrollArea,
    QStyle,
    QStyleOptionComboBox,
    QTabBar,
    QToolButton,
    QWidget,
)

_SLACK = 2
"""Pixels that a size hint may exceed the size by, since hints have margins."""


def text_of(widget):
    """Empty for a widget that draws no text of its own."""
    if isinstance(widget, QToolButton):
        is_icon_only = widget.toolButtonStyle() == Qt.ToolButtonStyle.ToolButtonIconOnly and not widget.icon().isNull()
        return "" if is_icon_only else widget.text()
    if isinstance(widget, QLabel | QAbstractButton):
        return widget.text()
    if isinstance(widget, QComboBox):
        return "" if widget.isEditable() else widget.currentText()
    if isinstance(widget, QLineEdit):
        return widget.text() or widget.placeholderText()
    if isinstance(widget, QTabBar):
        return " | ".join(widget.tabText(index) for index in range(widget.count()))
    return ""


def _room_in_list(box):
    option = QStyleOptionComboBox()
    box.initStyleOption(option)
    field = QStyle.SubControl.SC_ComboBoxEditField
    return box.style().subControlRect(QStyle.ComplexControl.CC_ComboBox, option, field, box).width()


def _is_too_small(widget):
    text_width = widget.fontMetrics().horizontalAdvance(text_of(widget))
    if isinstance(widget, QComboBox):
        return text_width > _room_in_list(widget) + _SLACK
    if isinstance(widget, QLineEdit):
        # What the user has typed may be of any length, and scrolls.
        return not widget.text() and text_width > widget.width()
    if isinstance(widget, QLabel) and widget.wordWrap():
        return widget.heightForWidth(widget.width()) > widget.height() + _SLACK
    if widget.fontMetrics().height() > widget.height():
        return True
    if isinstance(widget, QToolButton):
        return text_width > widget.width()
    return widget.sizeHint().width() > widget.width() + _SLACK


def _place(widget, top):
    return QRect(widget.mapTo(top, QPoint()), widget.size())


def _is_cut_off(widget, top):
    """By the edge of a parent. What can be scrolled up and down to is not cut off."""
    place = _place(widget, top).adjusted(_SLACK, _SLACK, -_SLACK, -_SLACK)
    parent = widget
    while parent is not top:
        parent = parent.parentWidget()
        frame = _place(parent, top)
        if isinstance(parent.parentWidget(), QScrollArea):
            return place.left() < frame.left() or place.right() > frame.right()
        if not frame.contains(place):
            return True
    return False


def _clipped_headings(header):
    if header.orientation() != Qt.Orientation.Horizontal:
        return
    for section in range(header.count()):
        heading = header.model().headerData(section, Qt.Orientation.Horizontal) or ""
        size = header.fontMetrics().size(0, str(heading))
        is_too_large = size.width() > header.sectionSize(section) or size.height() > header.height()
        if is_too_large and not header.isSectionHidden(section):
            yield heading


def faults(top):
    """A line for each fault in a window or a dialog."""
    shown = [widget for widget in top.findChildren(QWidget) if widget.isVisible() and widget.window() is top]
    found = []
    for widget in shown:
        if widget.objectName() == "qt_toolbar_ext_button":
            found.append("a toolbar does not fit")
        elif isinstance(widget, QHeaderView):
            found.extend(f"clipped heading: {heading}" for heading in _clipped_headings(widget))

    lettered = [widget for widget in shown if text_of(widget)]
    for widget in lettered:
        if _is_too_small(widget):
            found.append(f"clipped: {text_of(widget)}")
        elif _is_cut_off(widget, top):
            found.append(f"cut off: {text_of(widget)}")

    seen = {one: one.visibleRegion().boundingRect().translated(one.mapTo(top, QPoint())) for one in lettered}
    for first, second in combinations(lettered, 2):
        shared = seen[first] & seen[second]
        is_nested = first.isAncestorOf(second) or second.isAncestorOf(first)
        if min(shared.width(), shared.height()) > _SLACK and not is_nested:
            found.append(f"overlapping: {text_of(first)} and {text_of(second)}")
    return found

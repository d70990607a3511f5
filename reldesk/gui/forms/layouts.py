"""Small pieces of layout that forms, panels and pages share."""

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from reldesk.gui.widgets.typing_aids import SteadyCombo


def stacked(*widgets: QWidget) -> QWidget:
    """One below another. The last takes the spare height."""
    page = QWidget()
    layout = QVBoxLayout(page)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets[:-1]:
        layout.addWidget(widget)
    layout.addWidget(widgets[-1], 1)
    return page


def beside(*widgets: QWidget) -> QWidget:
    """In a row, with equal shares of the width."""
    page = QWidget()
    layout = QHBoxLayout(page)
    for widget in widgets:
        layout.addWidget(widget, 1)
    return page


def narrow_combo(characters: int) -> QComboBox:
    """A list that its longest item cannot widen."""
    combo = SteadyCombo()
    combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    combo.setMinimumContentsLength(characters)
    return combo

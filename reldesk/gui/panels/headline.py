"""The chosen substation's result in one line."""

from PySide6.QtWidgets import QLabel

from reldesk.gui.panels.calculator import Calculator


class Headline(QLabel):
    """The status of the calculation."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        calculator.changed.connect(lambda: self.setText("" if calculator.result else calculator.status))

"""The form of a calculator's inputs."""

import dataclasses
from collections.abc import Iterable, Mapping
from html import escape
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QLineEdit, QWidget

from reldesk.gui.forms.layouts import narrow_combo
from reldesk.gui.widgets.messages import plain_label
from reldesk.i18n import with_decimal_mark
from reldesk.model.problems import Problem

if TYPE_CHECKING:
    from reldesk.handbook.calculator import Calculator


class InputsForm(QWidget):
    """A row for each of a calculator's inputs: its title, symbol, editor and unit. It deals in texts only."""

    edited = Signal()

    def __init__(self, calculator: "Calculator") -> None:
        super().__init__()
        self.calculator = calculator
        self.editors: dict[str, QLineEdit | QComboBox] = {}
        self._units: dict[str, QLabel] = {}

        grid = QGridLayout(self)
        grid.setColumnStretch(0, 3)
        grid.setColumnStretch(2, 1)
        for key in calculator.inputs:
            self._add_row(grid, key)
        grid.setRowStretch(grid.rowCount(), 1)

    def _add_row(self, grid: QGridLayout, key: str) -> None:
        quantity = self.calculator.inputs[key]
        editor = self._editor(key)
        editor.setAccessibleName(str(quantity.title))
        self.editors[key] = editor
        self._units[key] = QLabel()

        row = grid.rowCount()
        letter, _, subscript = escape(str(quantity.symbol)).partition("_")
        grid.addWidget(plain_label(str(quantity.title)), row, 0)
        grid.addWidget(QLabel(f"{letter}<sub>{subscript}</sub>"), row, 1)

        # A list of figures or a worded choice takes a whole line below its title.
        if quantity.many or (quantity.choices and key != "unit"):
            row += 1
            grid.addWidget(editor, row, 0, 1, 3)
        else:
            grid.addWidget(editor, row, 2)
        grid.addWidget(self._units[key], row, 3)

    def _editor(self, key: str) -> QLineEdit | QComboBox:
        quantity = self.calculator.inputs[key]
        if quantity.choices:
            box = narrow_combo(8)
            for name, text in quantity.choices.items():
                box.addItem(str(text), name)
            box.activated.connect(self._take)
            return box

        line = QLineEdit()
        line.setPlaceholderText(with_decimal_mark(quantity.default or ""))
        line.textEdited.connect(self._take)
        return line

    def texts(self) -> dict[str, str]:
        texts = {}
        for key, editor in self.editors.items():
            texts[key] = editor.currentData() if isinstance(editor, QComboBox) else editor.text()
        return texts

    def localised(self, texts: Mapping[str, str]) -> dict[str, str]:
        return {key: with_decimal_mark(text).replace(";", "; ") for key, text in texts.items()}

    def examples(self) -> dict[str, str]:
        return self.localised({key: quantity.example for key, quantity in self.calculator.inputs.items()})

    def show_texts(self, texts: Mapping[str, str]) -> None:
        for key, editor in self.editors.items():
            if isinstance(editor, QComboBox):
                editor.setCurrentIndex(max(0, editor.findData(texts.get(key))))
            else:
                editor.setText(texts.get(key, ""))
                editor.setCursorPosition(0)
        self._take()

    def _take(self) -> None:
        unit = self.texts().get("unit", "")
        for key, quantity in self.calculator.inputs.items():
            self._units[key].setText(str(quantity.unit_in(unit)))
        self.edited.emit()

    def titled(self, problems: Iterable[Problem]) -> list[Problem]:
        """With the inputs named as the form names them."""
        titles = {}
        for key, quantity in self.calculator.inputs.items():
            titles[key] = f"{quantity.title} {quantity.symbol}".replace("_", "").strip()
        return [dataclasses.replace(problem, field=titles.get(problem.field or "")) for problem in problems]

"""The form of a calculator's inputs."""

import dataclasses
from collections.abc import Iterable, Mapping
from html import escape
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QLineEdit, QWidget

from reldesk.gui.panels.tabs import narrow_combo
from reldesk.gui.widgets.messages import plain_label
from reldesk.i18n import with_decimal_mark
from reldesk.model.problems import Problem

if TYPE_CHECKING:
    from reldesk.handbook.calculator import Calculator


class InputsForm(QWidget):
    edited = Signal()

    def __init__(self, calculator: "Calculator") -> None:
        super().__init__()
        self.calculator = calculator
        self.editors: dict[str, QLineEdit | QComboBox] = {}
        self._units: dict[str, QLabel] = {}
        grid = QGridLayout(self)
        grid.setColumnStretch(0, 3)
        grid.setColumnStretch(2, 1)
        for key, own in calculator.inputs.items():
            row, title, editor = (
                grid.rowCount(),
                plain_label(str(own.title)),
                narrow_combo(8) if own.choices else QLineEdit(),
            )
            self.editors[key], self._units[key] = editor, QLabel()
            editor.setAccessibleName(str(own.title))
            is_wide = own.many or (own.choices and key != "unit")
            letter, _, index = escape(str(own.symbol)).partition("_")
            grid.addWidget(title, row, 0)
            grid.addWidget(QLabel(f"{letter}<sub>{index}</sub>"), row, 1)
            grid.addWidget(editor, *((row + 1, 0, 1, 3) if is_wide else (row, 2, 1, 1)))
            grid.addWidget(self._units[key], row + bool(is_wide), 3)
            if isinstance(editor, QComboBox):
                for name, text in (own.choices or {}).items():
                    editor.addItem(str(text), name)
                editor.activated.connect(self._take)
            else:
                editor.setPlaceholderText(with_decimal_mark(own.default or ""))
                editor.textEdited.connect(self._take)
        grid.setRowStretch(grid.rowCount(), 1)

    def texts(self) -> dict[str, str]:
        return {key: e.currentData() if isinstance(e, QComboBox) else e.text() for key, e in self.editors.items()}

    def localised(self, texts: Mapping[str, str]) -> dict[str, str]:
        return {key: with_decimal_mark(text).replace(";", "; ") for key, text in texts.items()}

    def examples(self) -> dict[str, str]:
        return self.localised({key: own.example for key, own in self.calculator.inputs.items()})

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
        for key, own in self.calculator.inputs.items():
            self._units[key].setText(str(own.unit_in(unit)))
        self.edited.emit()

    def titled(self, problems: Iterable[Problem]) -> list[Problem]:
        """With the inputs named as the form names them."""
        titles = {
            key: f"{own.title} {own.symbol}".replace("_", "").strip() for key, own in self.calculator.inputs.items()
        }
        return [dataclasses.replace(problem, field=titles.get(problem.field or "")) for problem in problems]

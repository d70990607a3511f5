"""The fields that answer what a load table leaves open."""

import math
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from reldesk.exchange.loads.reading import Choices, LoadReading, Option, Purpose, Topic
from reldesk.exchange.loads.roles import Role, Unit
from reldesk.gui.forms.layouts import narrow_combo
from reldesk.i18n import Phrase, number, parsed_number, tr
from reldesk.model.problems import refusal


def _figure_titles() -> dict[Topic, str]:
    return {
        "power_factor": "cos φ",
        "voltage_kv": tr("Voltage of the currents, kV"),
        "rated_mva": tr("Base of relative loads, MVA"),
    }


def _list_titles() -> dict[Topic, str]:
    return {
        "sheet": tr("Worksheet"),
        "column": tr("Column of the load"),
        "unit": tr("Unit of the load"),
        "time_unit": tr("Unit of time"),
        "date_order": tr("Order in dates"),
        "gaps": tr("Missing readings"),
    }


def _figures_in_use(reading: LoadReading, purpose: Purpose) -> set[Topic]:
    """Those that the load depends on, so that one that was assumed can be changed too."""
    roles = {column.role for column in reading.columns}
    units = {column.unit for column in reading.columns}
    topics: set[Topic] = set()
    if not purpose.apparent:
        return topics
    if Role.ACTIVE in roles and not roles & {Role.APPARENT, Role.REACTIVE, Role.POWER_FACTOR}:
        topics.add("power_factor")
    if Role.CURRENT in roles and Role.VOLTAGE not in roles:
        topics.add("voltage_kv")
    if units & {Unit.PER_UNIT, Unit.PER_CENT}:
        topics.add("rated_mva")
    return topics


class LoadAnswers(QWidget):
    """A field appears with its question, and stays so that the answer can be changed."""

    chosen = Signal(str, str)
    """The topic and the answer."""
    typed = Signal()

    def __init__(self, purpose: Purpose) -> None:
        super().__init__()
        self._purpose = purpose
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self.lists: dict[Topic, QComboBox] = {}
        self.figures: dict[Topic, QLineEdit] = {}

        for topic, title in _list_titles().items():
            self.lists[topic] = narrow_combo(16)
            self.lists[topic].setPlaceholderText(tr("Choose…"))
            self.lists[topic].activated.connect(partial(self._tell, topic))
            self._form.addRow(title, self.lists[topic])
        for topic, title in _figure_titles().items():
            self.figures[topic] = QLineEdit()
            self.figures[topic].textEdited.connect(self.typed)
            self._form.addRow(title, self.figures[topic])
        self.start_with(Choices())

    def _tell(self, topic: Topic, item: int) -> None:
        self.chosen.emit(topic, self.lists[topic].itemData(item))

    def start_with(self, choices: Choices) -> None:
        """For a new table."""
        for combo in self.lists.values():
            combo.clear()
            self._form.setRowVisible(combo, False)
        for topic, edit in self.figures.items():
            value = getattr(choices, topic)
            edit.setText("" if value is None else number(value, 10))
            self._form.setRowVisible(edit, False)

    def show_reading(self, reading: LoadReading, choices: Choices) -> None:
        asked = {question.topic: question.options for question in reading.questions}
        for topic, combo in self.lists.items():
            # Once a sheet is chosen, the list over the cells shows it.
            answer = None if topic == "sheet" else getattr(choices, topic)
            if topic in asked:
                self._offer(combo, asked[topic])
            elif answer is not None and combo.findData(answer) < 0:
                self._offer(combo, (Option(answer, answer),))
            combo.setCurrentIndex(-1 if topic in asked else combo.findData(answer))
            self._form.setRowVisible(combo, topic in asked or answer is not None)

        in_use = _figures_in_use(reading, self._purpose)
        for topic, edit in self.figures.items():
            self._form.setRowVisible(edit, topic in asked or topic in in_use or bool(edit.text()) or edit.hasFocus())
            assumed = None if topic in asked else getattr(self._purpose, topic, None)
            edit.setPlaceholderText(number(assumed) if assumed else "")

    def _offer(self, combo: QComboBox, options: tuple[Option, ...]) -> None:
        combo.clear()
        for option in options:
            combo.addItem(option.label, str(option.answer))
        combo.view().setMinimumWidth(min(600, combo.view().sizeHintForColumn(0)))

    def with_figures(self, choices: Choices) -> Choices:
        """With what has been typed, or a refusal that names the field."""
        for topic, title in _figure_titles().items():
            text = self.figures[topic].text().strip()
            try:
                value = parsed_number(text) if text else None
            except ValueError as error:
                raise refusal("range", error.args[0], title) from error
            if value is not None and topic == "power_factor" and not 0 < value <= 1:
                raise refusal("range", Phrase("must be above 0 and at most 1"), title)
            if value is not None and not 0 < value < math.inf:
                raise refusal("range", Phrase("must be above 0"), title)
            choices = choices.answering(topic, value)
        return choices

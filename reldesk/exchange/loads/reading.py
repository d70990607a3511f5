"""What a caller tells the reader of load tables, and what it gets back."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from reldesk.exchange.cells import Row
from reldesk.exchange.loads.roles import Meaning, Role, Unit
from reldesk.i18n import Phrase
from reldesk.model.curves import Curve
from reldesk.model.problems import Problem

Topic = Literal["sheet", "column", "unit", "time_unit", "date_order", "power_factor", "voltage_kv", "rated_mva", "gaps"]
"""The field of ``Choices`` that answers a question."""


class Purpose(NamedTuple):
    """What the curve is for."""

    apparent: bool = True
    """The curve must be in MVA. Otherwise only its shape matters: P is taken before S, and needs no cos φ."""
    rated_mva: float | None = None
    """The base of per-unit loads, and the measure of what is believable."""
    voltage_kv: float | None = None
    """The transformer's higher voltage, at which amperes are taken if they fit its rating."""


@dataclass(frozen=True)
class Choices:
    """The user's answers and corrections. ``None`` leaves the matter to the table."""

    sheet: str | None = None
    column: str | None = None
    """The load's column: its heading, a part of it, its letter or its number."""
    unit: str | None = None
    """Of the load's column: a value of ``Unit``, or a unit as a heading would spell it."""
    time_unit: str | None = None
    """Of plain numbers in the time column: a value of ``Unit``."""
    date_order: str | None = None
    """``dmy`` or ``mdy``."""
    power_factor: float | None = None
    voltage_kv: float | None = None
    """The line voltage at which the amperes were measured."""
    rated_mva: float | None = None
    """The base of per-unit loads."""
    gaps: str | None = None
    """``hold``: the load before missing rows or empty cells holds through them."""
    meanings: Mapping[int, Meaning] = field(default_factory=dict)
    """By ``Column.place``. These go before the headings, ``column`` and the units above."""

    def answering(self, topic: Topic, answer: Any) -> "Choices":
        return replace(self, **{topic: answer})


class Option(NamedTuple):
    """One answer to a question."""

    answer: str
    label: str


class Question(NamedTuple):
    """Something that the table leaves open. One with no options takes a positive number."""

    topic: Topic
    message: Phrase
    options: tuple[Option, ...] = ()


class OpenQuestionError(Exception):
    """Stops the reading until the question is answered. It never leaves ``read_loads``."""

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self.question = question


class Column(NamedTuple):
    """A column of ``LoadReading.rows``, as it was understood. One that was not used is ``Role.IGNORED``."""

    place: int
    """From 0."""
    heading: str
    role: Role
    unit: Unit | None = None


@dataclass
class LoadReading:
    """All that was understood of a table. There is a curve only if there are no questions and no errors."""

    sheets: list[str] = field(default_factory=list)
    """The names of the visible sheets."""
    sheet: str = ""
    rows: list[Row] = field(default_factory=list)
    """The source cells under the header. A curve laid across, or a day to a row, is turned to run downwards."""
    columns: list[Column] = field(default_factory=list)
    curve: Curve | None = None
    """In MVA, if the purpose is ``apparent``."""
    summary: str = ""
    """One line on what was taken."""
    warnings: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    """An answer may bring up a further question."""
    errors: list[Problem] = field(default_factory=list)

    @property
    def peak(self) -> float | None:
        return max(self.curve.load) if self.curve else None

    @property
    def layout(self) -> str:
        """The same for files with the same headings, so that choices can be remembered under it."""
        return "|".join(column.heading.casefold() for column in self.columns)

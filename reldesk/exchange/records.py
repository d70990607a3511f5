"""Finds the header of a user's table, and reads the rows under it by the columns' meanings."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from reldesk import i18n
from reldesk.exchange.tables import Row
from reldesk.i18n import Phrase
from reldesk.model.fields import FIELDS
from reldesk.model.problems import Problem, ProjectError, refusal, with_nearest
from reldesk.model.storage import MOST_ELEMENTS
from reldesk.model.texts import field_value

_MOST_ABOVE = 30
"""Among how many rows the header is looked for."""
_MOST_PROBLEMS = 50
_DOUBTFUL = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
"""A figure such as 1,500, whose mark may be a decimal one or may part thousands."""
_SKIPPED = re.compile(r"(no|n|number|no п п|n п п|п п|номер|(note|comment|remark|примечани|комментари).*)?")
_LOOKALIKES = str.maketrans("авекмнорстух", "abekmhopctyx")
_SYNONYMS = {
    "length_km": ("протяженность", "l"),
    "failure_rate": ("параметр потока отказов", "интенсивность отказов", "ω", "λ"),
    "failure_rate_per_km": ("частота отказов на 1 км", "частота отказов на км", "удельная частота отказов"),
    "repair_h": ("время ремонта", "среднее время восстановления", "mttr"),
    "power_mw": ("мощность", "нагрузка", "power", "load", "p"),
    "auto_close": ("авр",),
}


def words(text: str) -> str:
    """Without case or punctuation."""
    return " ".join(re.findall(r"[^\W_]+|%", text.casefold().replace("ё", "е").replace("№", "no ")))


def look(text: str) -> str:
    """The same for texts that differ by case, spaces, or a Russian letter in place of its Latin twin."""
    return text.casefold().replace(" ", "").translate(_LOOKALIKES)


def in_each_language(*phrases: object) -> list[str]:
    found: list[str] = []
    for code in i18n.LANGUAGES:
        with i18n.language(code):
            found += map(str, phrases)
    return found


def _unit_spellings(name: str) -> list[str]:
    unit = FIELDS[name].unit
    if not unit:
        return []
    spellings = in_each_language(unit)
    if name.endswith("_h"):
        spellings += ["час", "hours"]
    if "1/yr" in spellings:
        spellings += ["1/year", "per year"]
    if "MVA" in spellings:
        spellings.append("мва")
    return spellings


def field_headings(names: Iterable[str]) -> dict[str, list[str]]:
    """A heading may leave its unit out, but not give another one."""
    found = {}
    for name in names:
        titles = [*in_each_language(FIELDS[name].title), *_SYNONYMS.get(name, ())]
        units = _unit_spellings(name)
        found[name] = [*titles, *(f"{title}, {unit}" for title in titles for unit in units)]
    return found


def _header_place(rows: Sequence[Row], key_of: Mapping[str, str]) -> int | None:
    """The first row with the most known headings, if it has at least two."""
    scores = [len({key_of.get(words(cell)) for cell in row.cells} - {None}) for row in rows[:_MOST_ABOVE]]
    best = max(scores, default=0)
    return scores.index(best) if best > 1 else None


class Records:
    """The rows of a table, whose cells are found by the *key* of their column, such as ``length_km``.

    Problems are gathered, so that the user sees many at once; ``finish`` raises them.
    """

    def __init__(self, rows: Sequence[Row], headings: Mapping[str, Sequence[str]], required: Sequence[str]) -> None:
        self._problems: list[Problem] = []
        spellings = {text: key for key, texts in headings.items() for text in (*texts, key)}
        key_of = {words(text): key for text, key in spellings.items()}
        # Each key's headings begin with its title in each language.
        language_place = i18n.LANGUAGES.index(i18n.current_language())
        titles = {key: headings[key][language_place] for key in required}

        place = _header_place(rows, key_of)
        if place is None:
            names = ", ".join(titles.values())
            raise refusal("table", Phrase("the first sheet has no header with the columns {names}", names=names))
        self.header = rows[place]
        self.rows = rows[place + 1 :]
        if len(self.rows) > MOST_ELEMENTS:
            raise refusal("limit", Phrase("the scheme has more than {count} elements", count=MOST_ELEMENTS))

        self.columns = self._find_columns(key_of, spellings)
        for key in required:
            if key not in self.columns:
                self._add(self.header, None, Phrase("the column “{name}” is missing", name=titles[key]))
        if not self.rows:
            self._add(self.header, None, Phrase("there are no rows under the header"))
        self.finish()

        self._check_stray_cells()
        self._check_decimal_marks()
        self.finish()

    def _find_columns(self, key_of: Mapping[str, str], spellings: Mapping[str, str]) -> dict[str, int]:
        columns: dict[str, int] = {}
        for column, cell in enumerate(self.header.cells):
            key = key_of.get(words(cell))
            if key in columns:
                self._add(self.header, column, Phrase("the column “{name}” is given twice", name=cell[:60]))
            elif key:
                columns[key] = column
            elif not _SKIPPED.fullmatch(words(cell)) and any(row.cell(column) for row in self.rows):
                message = Phrase("“{name}” is not a known column or unit; a “Note” column is skipped", name=cell[:60])
                self._add(self.header, column, with_nearest(message, cell, spellings))
        return columns

    def _add(self, row: Row, column: int | None, message: Phrase) -> None:
        self._problems.append(Problem("table", message, row.place(column)))
        if len(self._problems) >= _MOST_PROBLEMS:
            self.finish()

    def refuse(self, row: Row, key: str, message: Phrase) -> None:
        column = self.columns.get(key)
        name: str | Phrase | None = None
        if column is not None:
            name = self.header.cells[column]
        elif key in FIELDS:
            name = FIELDS[key].title
        self._add(row, column, Phrase("{name}: {message}", name=name, message=message) if name else message)

    def refuse_all(self, problems: Iterable[Problem], rows: Mapping[str, Row]) -> None:
        """Puts the problems of elements at their rows, and finishes."""
        for problem in problems:
            if problem.element and problem.element in rows:
                self.refuse(rows[problem.element], (problem.field or "").partition(".")[0], problem.message)
            else:
                self._problems.append(problem)
        self.finish()

    def finish(self) -> None:
        if self._problems:
            raise ProjectError(self._problems)

    def _figures(self) -> Iterator[tuple[Row, str, str]]:
        keys = [key for key in self.columns if key in FIELDS and FIELDS[key].type in (float, int)]
        return ((row, key, text) for row in self.rows for key in keys if (text := self.text(row, key)))

    def _check_stray_cells(self) -> None:
        """For cells under no heading, as when a separator has split a figure. Rows may be numbered in the first."""
        width = len(self.header.cells)
        for row in self.rows:
            strays = [column for column, cell in enumerate(row.cells) if cell and not self.header.cell(column)]
            if len(row.cells) > width and any(
                left.isdigit() and right.isdigit() for left, right in pairwise(row.cells)
            ):
                self._add(row, None, Phrase("it has more cells than the header; a comma may have split a figure"))
            elif strays and (strays[0] > 0 or not row.cells[0].isdigit()):
                self._add(row, strays[0], Phrase("this column has no heading"))

    def _check_decimal_marks(self) -> None:
        """1,500 is taken for a fraction only if the other figures, or else the header's language, use that mark."""
        plain = [text for _, _, text in self._figures() if not _DOUBTFUL.fullmatch(text)]
        marks = {mark for text in plain for mark in ".," if mark in text}
        if not marks:
            is_english = "".join(self.header.cells).isascii()
            marks = {"."} if is_english else {".", ","}

        for row, key, text in self._figures():
            if (found := _DOUBTFUL.fullmatch(text)) and found[1] not in marks:
                message = Phrase("“{text}” may be a fraction or thousands; write it as the others", text=text)
                self.refuse(row, key, message)

    def text(self, row: Row, key: str) -> str:
        return row.cell(self.columns[key]) if key in self.columns else ""

    def value(self, row: Row, key: str, read: Callable[[str], Any]) -> Any:
        """None if ``read`` raises ``ValueError``, whose argument is then the problem."""
        try:
            return read(self.text(row, key))
        except ValueError as error:
            message = error.args[0]
        self.refuse(row, key, message)
        return None

    def fields(self, row: Row) -> dict[str, Any]:
        """Those of an element that the row gives. A dash is an empty cell."""
        given = [key for key in self.columns if key in FIELDS and self.text(row, key).strip("-–—")]
        names = dict(zip(given, given, strict=True))
        # 110/10 in the column of voltages gives a transformer's windings.
        if "/" in self.text(row, "voltage_kv") and "winding_kv" not in given:
            names["voltage_kv"] = "winding_kv"
        values = {name: self.value(row, key, partial(field_value, name)) for key, name in names.items()}
        return {key: value for key, value in values.items() if value is not None}

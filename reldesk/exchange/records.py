"""Reads the rows of a list by the roles and units of its columns."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from reldesk.exchange.cells import Formula, Row, column_letters, unsaved_formula
from reldesk.exchange.finding import Aside, Table, is_value
from reldesk.exchange.list_columns import (
    OPEN,
    PER_KM,
    PLANNED_PAIRS,
    SKIP,
    Column,
    columns_of,
    is_remark,
    role_titles,
    role_units,
    with_unit,
)
from reldesk.exchange.list_kinds import named_kind
from reldesk.exchange.list_units import UNITS, unit_named
from reldesk.exchange.questions import Question, quoted
from reldesk.exchange.spellings import words
from reldesk.i18n import Phrase, parsed_number, tr
from reldesk.model.fields import FIELDS
from reldesk.model.problems import Problem, ProjectError, refusal, warning
from reldesk.model.project import Planned
from reldesk.model.storage import MOST_ELEMENTS
from reldesk.model.texts import field_value, figure

_MOST_PROBLEMS = 50
_MOST_NAMED = 10
_DASHES = "-–—"
_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?")
_DOUBTFUL = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
"""A figure such as 1,500, whose mark may be a decimal one or may part thousands."""
_FIGURE_WITH_UNIT = re.compile(r"([\d\s.,/]*\d)\s*([^\W\d_].*|%|1/.*)")
_ZERO = re.compile(r"0(?:[.,]0*)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+")
"""With both marks, as in 1,200.5, the first parts thousands."""
_LABEL = re.compile(r"[A-Z]{1,3}[\d.]+")
_NOTE_OF_LENGTH = re.compile(r"\b(?:на|per) (100 |1 )?(?:км|km)\b")


def _rate_of(between_failures_h: float) -> Any:
    """ω = 1 / T, in failures a year."""
    if between_failures_h <= 0:
        raise ValueError(Phrase("the time between failures must be above zero"))
    return field_value("failure_rate", f"{UNITS['years'].factor / between_failures_h:.12g}")


class Records:
    """The rows of a list, whose cells are found by the *role* of their column, such as ``length_km``.

    Problems are gathered, so that the user sees many at once; ``finish`` raises them.
    """

    def __init__(self, table: Table, of_entries: bool, chosen: Mapping[int, Column]) -> None:
        """``chosen`` has what the user has said of columns, by their places."""
        self._problems: list[Problem] = []
        self._table = table
        self._headings = table.headings
        self._titles = role_titles(of_entries)
        self._chosen = chosen
        self._assumptions: dict[str, Problem] = {}
        if len(table.rows) > MOST_ELEMENTS:
            raise refusal("limit", Phrase("the scheme has more than {count} elements", count=MOST_ELEMENTS))

        self._columns = [chosen.get(place, column) for place, column in enumerate(columns_of(table, of_entries))]
        self._header = table.header[-1] if table.header else Row(1, [])
        self._places: dict[str, int] = {}
        self._find_places(("entry", "kind") if of_entries else ("id", "kind", "from"))
        self.rows = self._data_rows()
        if not self.rows:
            self._add(self._header, None, Phrase("there are no rows under the header"))
        self.finish()

        self._ask_of_open_columns()
        self._check_formulas()
        self._check_stray_cells()
        self._check_decimal_marks()
        self.finish()
        self._noted_unit = self._unit_in_notes()

    def _find_places(self, required: Sequence[str]) -> None:
        for place, column in enumerate(self._columns):
            if column.role in self._places and column.role != "make":
                message = Phrase("the column “{name}” is given twice", name=self._headings[place][:60])
                self._add(self._header, place, message)
            elif column.role not in (SKIP, OPEN):
                self._places.setdefault(column.role, place)

        if len(self._places) < 2:
            names = ", ".join(str(self._titles[role]) for role in required)
            raise refusal("table", Phrase("no visible sheet has a header with the columns {names}", names=names))
        for role in required:
            if role not in self._places and not (role == "kind" and "make" in self._places):
                self._add(self._header, None, Phrase("the column “{name}” is missing", name=self._titles[role]))

    def _data_rows(self) -> list[Row]:
        """The finder knows no kinds: a load may be called “Пик”, and a section may have a number."""
        rows = []
        for row in self._table.rows:
            filled = [role for role in self._places if self.text(row, role)]
            is_section = filled in (["id"], ["entry"], ["name"]) and " " in self.text(row, filled[0])
            if not is_section:
                rows.append(row)
        for row, aside in self._table.asides:
            if aside is Aside.SECTION:
                is_element = bool(_LABEL.fullmatch(self.text(row, "id")))
            else:
                is_element = aside is not Aside.HEADER and len(set(row.cells)) > 2 and self._has_kind(row)
            if is_element:
                rows.append(row)
        return sorted(rows)

    def _has_kind(self, row: Row) -> bool:
        is_placed = "from" not in self._places or self.text(row, "from") or self.text(row, "to")
        return bool(is_placed and named_kind(self.text(row, "kind")))

    def _ask_of_open_columns(self) -> None:
        for place, column in enumerate(self._columns):
            if column.role == OPEN:
                text = Phrase(
                    "“{name}” is not a known column or unit. What does it hold?",
                    name=self._headings[place][:60],
                )
                flag = f"--column {column_letters(place)}=ROLE[:UNIT] (ROLE: {SKIP}, length_km, failure_rate…)"
                raise Question(text, flag, place=self._header.place(place))

    def _add(self, row: Row, place: int | None, message: Phrase) -> None:
        self._problems.append(Problem("table", message, row.place(place)))
        if len(self._problems) >= _MOST_PROBLEMS:
            self.finish()

    def refuse(self, row: Row, role: str, message: Phrase) -> None:
        place = self._places.get(role)
        name: str | Phrase | None = None
        if place is not None:
            name = self._headings[place]
        elif role in FIELDS:
            name = FIELDS[role].title
        self._add(row, place, Phrase("{name}: {message}", name=name, message=message) if name else message)

    def refuse_all(self, problems: Iterable[Problem], rows: Mapping[str, Row]) -> None:
        """Puts the problems of elements at their rows, and finishes."""
        for problem in problems:
            if problem.element and problem.element in rows:
                self.refuse(rows[problem.element], (problem.field or "").partition(".")[0], problem.message)
            else:
                self._problems.append(problem)
        self.finish()

    def assume(self, message: Phrase, row: Row | None = None) -> None:
        """Each assumption is told once."""
        self._assumptions.setdefault(str(message), warning("table-assumed", message, row.place() if row else None))

    def finish(self) -> None:
        if self._problems:
            raise ProjectError(self._problems)

    def _figures(self) -> Iterator[tuple[Row, str, str]]:
        roles = [role for role in self._places if role_units(role) or (role in FIELDS and FIELDS[role].type is float)]
        return ((row, role, text) for row in self.rows for role in roles if (text := self.text(row, role)))

    def _check_formulas(self) -> None:
        for row in self.rows:
            for role in self._places:
                if isinstance(text := self.text(row, role), Formula):
                    self.refuse(row, role, unsaved_formula(text))

    def _check_stray_cells(self) -> None:
        """For figures under no heading, as when a separator has split one. Rows may be numbered before the header."""
        width = max((len(row.cells) for row in self._table.header), default=0)
        first = min(self._places.values())
        unheaded = [
            place
            for place, heading in enumerate(self._headings)
            if not heading and place > first and place not in self._chosen
        ]
        for row in self.rows:
            strays = [place for place in unheaded if is_value(row.cell(place))]
            has_figures_in_a_row = any(left.isdigit() and right.isdigit() for left, right in pairwise(row.cells))
            if len(row.cells) > width and has_figures_in_a_row and not self._chosen.keys() & {width}:
                self._add(row, None, Phrase("it has more cells than the header; a comma may have split a figure"))
            elif strays:
                self._add(row, strays[0], Phrase("this column has no heading"))

    def _check_decimal_marks(self) -> None:
        """1,500 is taken for a fraction only if the other figures, or else the header's language, use that mark."""
        plain = [text for _, _, text in self._figures() if not _DOUBTFUL.fullmatch(text)]
        marks = {mark for text in plain for mark in ".," if mark in text}
        if not marks:
            is_english = "".join(self._headings).isascii()
            marks = {"."} if is_english else {".", ","}
        if self._table.sheet.name:
            # The numbers of a workbook come with a point.
            marks.add(".")

        for row, role, text in self._figures():
            if (found := _DOUBTFUL.fullmatch(text)) and found[1] not in marks:
                message = Phrase("“{text}” may be a fraction or thousands; write it as the others", text=text)
                self.refuse(row, role, message)

    def _unit_in_notes(self) -> str | None:
        """The books say under the table that the rates of lines are for 100 km."""
        if "failure_rate_per_km" in self._places or self._places.get("failure_rate") in self._chosen:
            return None
        for row in (*self._table.titles, *(row for row, _ in self._table.asides)):
            if found := _NOTE_OF_LENGTH.search(words(" ".join(row.cells))):
                return "1/100km" if found[1] == "100 " else "1/km"
        return None

    def text(self, row: Row, role: str) -> str:
        return row.cell(self._places[role]) if role in self._places else ""

    def heading(self, role: str) -> str:
        return self._headings[self._places[role]][:60]

    def value(self, row: Row, role: str, read: Callable[[str], Any]) -> Any:
        """None if ``read`` raises ``ValueError``, whose argument is then the problem."""
        try:
            return read(self.text(row, role))
        except ValueError as error:
            message = error.args[0]
        self.refuse(row, role, message)
        return None

    def fields(self, row: Row, kind: str) -> dict[str, Any]:
        """Those of an element that the row gives, in a project's units. A dash, or a needless 0, is an empty cell."""
        values: dict[str, Any] = {}
        for role in self._places:
            is_field = role in FIELDS or role_units(role)
            if not is_field or not self.text(row, role).strip(_DASHES):
                continue
            is_foreign = role in FIELDS and kind not in FIELDS[role].kinds
            if (is_foreign or role == "length_km") and kind != "line" and _ZERO.fullmatch(self.text(row, role)):
                continue
            if found := self.value(row, role, partial(self._field, row, kind, role)):
                name, value = found
                if name in values:
                    self.refuse(row, role, Phrase("another column of this row gives the same figure"))
                values[name] = value

        between_h = values.pop("between_failures_h", None)
        if between_h is not None and not values.keys() & {"failure_rate", "failure_rate_per_km"}:
            values["failure_rate"] = self.value(row, "between_failures_h", lambda _: _rate_of(between_h))
            heading = self.heading("between_failures_h")
            self.assume(Phrase("the failure rate of each whole element is taken as 1 / “{name}”", name=heading))

        for rate_role, hours_role in PLANNED_PAIRS:
            rate = values.pop(rate_role, None)
            hours = values.pop(hours_role, None)
            if rate and hours:
                values["planned"] = (*(values.get("planned") or ()), Planned(rate=rate, duration_h=hours))
            elif rate or (hours and rate is None):
                message = Phrase("planned work needs both its rate and its duration")
                self.refuse(row, rate_role if rate else hours_role, message)
        return {name: value for name, value in values.items() if value is not None}

    def _field(self, row: Row, kind: str, role: str, text: str) -> tuple[str, Any]:
        """The name of the field that the cell gives, and its value."""
        if not role_units(role):
            return role, field_value(role, text)

        column = self._columns[self._places[role]]
        found = _FIGURE_WITH_UNIT.fullmatch(text)
        if found and (unit := unit_named(found[2])) and (of_cell := with_unit(role, unit)):
            text = found[1]
            column = of_cell
        elif column.unit in (None, "h") and "h" in role_units(role) and (clock := _CLOCK.fullmatch(text)):
            hours = int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
            text = f"{hours:.12g}"
            column = Column(role, "h")
        else:
            column = self._column_for(row, kind, column)

        if grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")

        name = column.role
        if name == "voltage_kv" and "/" in text and not self.text(row, "winding_kv").strip(_DASHES):
            # 110/10 in the column of voltages gives a transformer's windings.
            name = "winding_kv"
        factor = (UNITS[column.unit].factor if column.unit else 1) * 10.0**column.exponent
        if factor != 1:
            parts = text.split("/") if name == "winding_kv" else [text]
            text = "/".join(f"{parsed_number(part) * factor:.12g}" for part in parts)
        return name, field_value(name, text) if name in FIELDS else figure(text)

    def _column_for(self, row: Row, kind: str, column: Column) -> Column:
        """What the column means for this row, with what has to be assumed for it."""
        heading = self.heading(column.role)
        units = role_units(column.role)
        if column.exponent:
            self.assume(
                Phrase("the figures of “{name}” are multiplied by {factor}", name=heading, factor=10.0**column.exponent)
            )

        if column.role == "failure_rate" and kind == "line" and self._noted_unit:
            title = UNITS[self._noted_unit].title
            self.assume(Phrase("as a note of the table says, the rates of lines are taken in {unit}", unit=title))
            return column._replace(role="failure_rate_per_km", unit=self._noted_unit)

        is_of_apparatus = kind != "line" and not self.text(row, "length_km").strip(_DASHES)
        for whole, per_km in PER_KM.items():
            if column.role == per_km and column.unit and is_of_apparatus and whole not in self._places:
                self.assume(Phrase("for all but lines, “{name}” is taken as failures a year of one unit", name=heading))
                return column._replace(role=whole, unit="1/yr")

        is_of_loads_only = re.search("ср|нагруз|mean|load|power_mw", heading.casefold())
        if column.role == "power_mw" and column.unit and kind in ("source", "transformer") and not is_of_loads_only:
            self.assume(Phrase("for sources and transformers, “{name}” is taken as the capacity", name=heading))
            return column._replace(role="capacity_mw")

        is_plain = column.role == heading or units[0] in ("pu", "kV", "ohm")
        if column.unit is None and not is_plain:
            self.assume(Phrase("“{name}” has no unit; it is taken in {unit}", name=heading, unit=UNITS[units[0]].title))
        return column

    def warnings(self) -> list[Problem]:
        """What was assumed, and the columns that were not understood."""
        unknown = [
            heading or column_letters(place)
            for place, heading in enumerate(self._headings)
            if self._columns[place].role == SKIP
            and place not in self._chosen
            and not is_remark(heading)
            and heading not in self._headings[:place]
            and any(row.cell(place) for row in self.rows)
        ]
        if unknown:
            self.assume(Phrase("these columns are not used: {names}", names=quoted(unknown)))
        return list(self._assumptions.values())

    def summary(self) -> str:
        """One line on what was taken."""
        taken = []
        for role, place in self._places.items():
            unit = self._columns[place].unit or next(iter(role_units(role)), None)
            title = f"{self._titles[role]} ({UNITS[unit].title})" if unit else self._titles[role]
            taken.append(f"{column_letters(place)} — {title}")
        line = tr(
            "Rows {first}–{last} are taken: {columns}.",
            first=self.rows[0].number,
            last=self.rows[-1].number,
            columns=", ".join(taken),
        )
        if self._table.sheet.name:
            line = tr("Sheet “{name}”.", name=self._table.sheet.name) + " " + line

        used = {row.number for row in self.rows}
        skipped = [row.number for row in self._table.sheet.rows if row.number > self._header.number]
        skipped = [number for number in skipped if number not in used]
        if skipped:
            numbers = ", ".join(map(str, skipped[:_MOST_NAMED])) + ("…" if len(skipped) > _MOST_NAMED else "")
            line += " " + tr("Rows skipped as sections, totals or notes: {rows}.", rows=numbers)
        return line

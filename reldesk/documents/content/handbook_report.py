"""A calculator's answer as a report."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from reldesk.documents.content.report import Heading, Item, step_items
from reldesk.documents.content.tables import Column, Table, text_column
from reldesk.handbook.calculator import Answer, Calculator, texts_of
from reldesk.handbook.contents import calculator_named
from reldesk.handbook.inputs import Given, named
from reldesk.i18n import number, tr
from reldesk.model.problems import ProjectError
from reldesk.model.project import Calculation


def _columns() -> list[Column]:
    return [text_column(tr("Quantity")), text_column(tr("Symbol")), Column(tr("Value")), text_column(tr("Unit"))]


def _value_text(value: Given, choices: Mapping[str, object] | None) -> str:
    if isinstance(value, str):
        return str((choices or {})[value])
    figures = value if isinstance(value, tuple) else (value,)
    return "; ".join(number(figure, 8) for figure in figures)


def inputs_table(calculator: Calculator, values: Mapping[str, Given]) -> Table:
    """The chosen unit has no row of its own: it shows in the column of units."""
    chosen_unit = str(values.get("unit"))
    rows = []
    for key, quantity in calculator.inputs.items():
        text = _value_text(values[key], quantity.choices)
        if text and key != "unit":
            symbol = named(quantity.symbol, 0).symbol
            rows.append([str(quantity.title), symbol, text, str(quantity.unit_in(chosen_unit))])
    return Table(tr("Input data"), _columns(), rows).without_empty_columns()


def findings_table(answer: Answer) -> Table:
    rows = [[title, var.symbol, var.figure, str(var.unit)] for title, var in answer.findings.values()]
    verdicts = [text for _, text in answer.verdicts.values()]
    return Table(tr("Results"), _columns(), rows, verdicts).without_empty_columns()


def derivation_items(calculator: Calculator, answer: Answer) -> Iterator[Item]:
    yield tr("The model is Savina's, formulas {numbers}.", numbers=calculator.formulas)
    yield from step_items(answer.derivation.steps)


def note_items(calculations: Iterable[Calculation]) -> Iterator[Item]:
    for kept in calculations:
        calculator = calculator_named(kept.name)
        try:
            values = calculator.read(texts_of(kept.inputs))
            answer = calculator.solve(values)
        except ProjectError as error:
            raise ProjectError(replace(problem, element=str(calculator.title)) for problem in error.problems) from error

        yield Heading(str(calculator.title))
        yield inputs_table(calculator, values)
        yield from derivation_items(calculator, answer)
        yield from (text for _, text in answer.verdicts.values())
        yield from (plot.figure() for plot in answer.plots)

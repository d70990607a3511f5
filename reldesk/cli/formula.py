"""The command that runs the calculators."""

import argparse
from typing import TYPE_CHECKING, Any

from reldesk.cli.output import print_json
from reldesk.documents.content.tables import Table, text_column
from reldesk.documents.writers.console import report_text, table_text
from reldesk.i18n import tr, tr_context
from reldesk.richtext import printable

if TYPE_CHECKING:
    from reldesk.handbook.calculator import Calculator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?")
    parser.add_argument("inputs", metavar="KEY=VALUE", nargs="*", help=tr("a list has “/” or “;” between its figures"))
    parser.add_argument("--list", action="store_true", help=tr("the calculators, or with a name, its inputs"))


def _inputs_json(calculator: "Calculator") -> list[dict[str, Any]]:
    inputs = []
    for key, quantity in calculator.inputs.items():
        # A time may be given in hours or in years; any other quantity has one unit.
        units = dict.fromkeys(str(quantity.unit_in(unit)) for unit in ("h", "yr"))
        inputs.append(
            {
                "key": key,
                "title": str(quantity.title),
                "unit": "|".join(units),
                "example": quantity.example.replace(";", "/"),
                "default": quantity.default,
                "choices": list(quantity.choices or ()),
            }
        )
    return inputs


def _inputs_table(calculator: "Calculator") -> Table:
    rows = []
    for quantity in _inputs_json(calculator):
        example = "|".join(quantity["choices"]) or quantity["example"]
        # A dash marks an input that may be left out and then has no value.
        default = "—" if quantity["default"] == "" else str(quantity["default"] or "")
        rows.append([quantity["key"], quantity["title"], quantity["unit"], example, default])
    titles = (tr_context("name of an input", "Key"), tr("Quantity"), tr("Unit"), tr("Example"), tr("By default"))
    return Table(str(calculator.title), [text_column(title) for title in titles], rows)


def _list(name: str | None, as_json: bool) -> None:
    from reldesk.handbook.contents import CALCULATORS, calculator_named

    chosen = [calculator_named(name)] if name else list(CALCULATORS.values())
    if as_json:
        described = [
            {"name": calculator.name, "title": str(calculator.title), "inputs": _inputs_json(calculator)}
            for calculator in chosen
        ]
        print_json({"calculators": described})
    elif name:
        print(table_text(_inputs_table(chosen[0]), 200))
    else:
        for calculator in chosen:
            print(f"{calculator.name:<20}{calculator.title}: {' '.join(calculator.inputs)}")


def formula(arguments: argparse.Namespace) -> int:
    if arguments.list or not arguments.name:
        _list(arguments.name, arguments.json)
        return 0

    from reldesk.documents.content.handbook_report import derivation_items, findings_table, inputs_table
    from reldesk.documents.content.report import Heading
    from reldesk.handbook.calculator import texts_of
    from reldesk.handbook.contents import calculator_named

    calculator = calculator_named(arguments.name)
    arguments.file = calculator.name  # a refusal then begins with it
    values = calculator.read(texts_of(arguments.inputs))
    answer = calculator.solve(values)
    if not arguments.json:
        heading = Heading(str(calculator.title))
        derivation = derivation_items(calculator, answer)
        print(report_text([heading, inputs_table(calculator, values), *derivation, findings_table(answer)]))
        return 0

    figures = {key: finding.var.value for key, finding in answer.findings.items()}
    units = {key: str(finding.var.unit) for key, finding in answer.findings.items()}
    verdicts = {key: verdict for key, (verdict, _) in answer.verdicts.items()}
    steps = [
        {"text": step.text, "equations": [printable(var.plain_equation()) for var in step.formulas]}
        for step in answer.derivation.steps
    ]
    print_json(figures | verdicts | {"calculator": calculator.name, "inputs": values, "steps": steps, "units": units})
    return 0

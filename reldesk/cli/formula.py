"""The command that runs the calculators."""

import argparse

from reldesk.cli.output import print_json
from reldesk.documents.content.tables import Table, text_column
from reldesk.documents.writers.console import report_text, table_text
from reldesk.i18n import tr
from reldesk.richtext import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?")
    parser.add_argument("inputs", metavar="KEY=VALUE", nargs="*", help=tr("a list has “/” or “;” between its figures"))
    parser.add_argument("--list", action="store_true", help=tr("the calculators, or with a name, its inputs"))


def _list(name: str | None, as_json: bool) -> None:
    from reldesk.handbook.contents import CALCULATORS, calculator_named

    chosen = [calculator_named(name)] if name else list(CALCULATORS.values())
    inputs = {
        one.name: [
            {
                "key": key,
                "title": str(own.title),
                "unit": "|".join(dict.fromkeys(str(own.unit_in(unit)) for unit in ("h", "yr"))),
                "example": own.example.replace(";", "/"),
                "default": own.default,
                "choices": list(own.choices or ()),
            }
            for key, own in one.inputs.items()
        ]
        for one in chosen
    }
    if as_json:
        print_json({"calculators": [{"name": c.name, "title": str(c.title), "inputs": inputs[c.name]} for c in chosen]})
    elif name:
        titles = (tr("Key"), tr("Quantity"), tr("Unit"), tr("Example"), tr("By default"))
        rows = [
            [
                *(str(own[key]) for key in ("key", "title", "unit")),
                "|".join(own["choices"] or [str(own["example"])]),
                str(own["default"] or ("—" if own["default"] == "" else "")),
            ]
            for own in inputs[name]
        ]
        print(table_text(Table(str(chosen[0].title), list(map(text_column, titles)), rows), 200))
    else:
        for one in chosen:
            print(f"{one.name:<20}{one.title}: {' '.join(one.inputs)}")


def formula(arguments: argparse.Namespace) -> int:
    if arguments.list or not arguments.name:
        _list(arguments.name, arguments.json)
        return 0
    from reldesk.documents.content.handbook_report import derivation_items, findings_table, inputs_table
    from reldesk.documents.content.report import Heading
    from reldesk.handbook.calculator import texts_of
    from reldesk.handbook.contents import calculator_named

    calculator = calculator_named(arguments.name)
    arguments.file = calculator.name
    values = calculator.read(texts_of(arguments.inputs))
    answer = calculator.solve(values)
    if arguments.json:
        steps = [
            {"text": step.text, "equations": [printable(var.plain_equation()) for var in step.formulas]}
            for step in answer.derivation.steps
        ]
        print_json(
            {key: var.value for key, (_, var) in answer.findings.items()}
            | {key: verdict for key, (verdict, _) in answer.verdicts.items()}
            | {"calculator": calculator.name, "inputs": values, "steps": steps}
            | {"units": {key: str(var.unit) for key, (_, var) in answer.findings.items()}}
        )
    else:
        tables = inputs_table(calculator, values), findings_table(answer)
        print(
            report_text([Heading(str(calculator.title)), tables[0], *derivation_items(calculator, answer), tables[1]])
        )
    return 0

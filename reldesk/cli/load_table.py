"""The load table of ``reldesk thermal``, and the flags that answer what it leaves open."""

import argparse
from argparse import Namespace
from dataclasses import replace
from typing import NamedTuple

from reldesk.cli.arguments import signed_figure
from reldesk.exchange.loads.roles import UNITS, Role
from reldesk.i18n import Phrase, tr
from reldesk.model.curves import Curve
from reldesk.model.problems import Problem, ProjectError
from reldesk.model.storage import read_bytes
from reldesk.model.thermal import Transformer

_FLAGS = {
    "sheet": "--sheet NAME",
    "column": "--column HEADING",
    "unit": "--unit UNIT",
    "time_unit": "--time-unit UNIT",
    "date_order": "--date-order ORDER",
    "power_factor": "--power-factor X",
    "voltage_kv": "--current-kv U",
    "rated_mva": "--base-mva S",
    "gaps": "--gaps hold",
}
"""By the topic of the question."""
_LISTED = ("unit", "time_unit", "date_order")
"""The topics whose answers are words of ours, which the question does not name."""


class LoadTable(NamedTuple):
    """The curve that was read, one line on what was taken, and what the user should check."""

    curve: Curve
    taken: str
    warnings: list[Problem]


def add_answers(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(tr("what a table may leave open"))
    group.add_argument("--sheet", metavar="NAME", help=tr("the sheet with the load"))
    group.add_argument(
        "--column", metavar="HEADING", help=tr("the load's column: a part of its heading, or its letter")
    )
    group.add_argument("--unit", help=tr("of the load: MVA, kVA, MW, kW, kWh, A, kA, pu, percent"))
    group.add_argument("--power-factor", type=signed_figure, metavar="X", help=tr("cos φ, if the table has only P"))
    group.add_argument("--current-kv", type=signed_figure, metavar="U", help=tr("the voltage of the table's amperes"))
    group.add_argument("--base-mva", type=signed_figure, metavar="S", help=tr("what the table's 100 per cent are"))
    group.add_argument("--time-unit", choices=[unit.value for unit in UNITS[Role.TIME]])
    group.add_argument("--date-order", choices=("dmy", "mdy"))
    group.add_argument("--gaps", choices=("hold",), help=tr("the reading before a gap holds through it"))


def _with_flag(problem: Problem) -> Problem:
    """A warning of what was assumed has the topic in its ``field``."""
    if problem.field not in _FLAGS:
        return problem
    message = Phrase("{message} ({flag})", message=problem.message, flag=_FLAGS[problem.field])
    return replace(problem, message=message, field=None)


def read_load_table(arguments: Namespace, transformer: Transformer) -> LoadTable:
    from reldesk.exchange.loads.reader import read_loads
    from reldesk.exchange.loads.reading import Choices, Purpose
    from reldesk.exchange.questions import Question
    from reldesk.exchange.tables import sheets_of

    choices = Choices(
        sheet=arguments.sheet,
        column=arguments.column,
        unit=arguments.unit,
        time_unit=arguments.time_unit,
        date_order=arguments.date_order,
        power_factor=arguments.power_factor,
        voltage_kv=arguments.current_kv,
        rated_mva=arguments.base_mva,
        gaps=arguments.gaps,
    )
    purpose = Purpose(rated_mva=transformer.rated_mva, voltage_kv=transformer.voltage_kv)
    reading = read_loads(sheets_of(read_bytes(arguments.file)), purpose, choices)

    for question in reading.questions:
        flag = _FLAGS[question.topic]
        answers = [option.answer for option in question.options]
        if question.topic in _LISTED:
            flag = f"{flag.split()[0]} {'|'.join(answers)}"
        raise Question(question.message, flag, answers)
    if reading.curve is None:
        raise ProjectError(reading.errors)
    return LoadTable(reading.curve, reading.summary, [_with_flag(problem) for problem in reading.warnings])

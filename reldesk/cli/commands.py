"""The commands. Each returns its exit status."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable

from reldesk import api
from reldesk.cli.output import complain, print_json, problem_json
from reldesk.documents.console import printable, table_text
from reldesk.documents.result_tables import indices_table, system_table
from reldesk.files import cause
from reldesk.i18n import tr
from reldesk.methods.calculation import calculate
from reldesk.model.problems import Problem

Command = Callable[[Namespace], int]

_MOST_WARNINGS = 20


def _warn(file: str, warnings: list[Problem]) -> None:
    for problem in warnings[:_MOST_WARNINGS]:
        complain(file, tr("warning"), problem)
    if len(warnings) > _MOST_WARNINGS:
        complain(file, tr("further warnings: {count}", count=len(warnings) - _MOST_WARNINGS))


def calc(arguments: Namespace) -> int:
    project = api.load(arguments.file)
    result = calculate(project, arguments.method, arguments.order)
    warnings = api.check(project)
    if arguments.json:
        print_json(result.as_json() | {"warnings": [problem_json(p) for p in (*warnings, *result.remarks)]})
        return 0
    _warn(arguments.file, warnings)
    if project.title:
        print(printable(project.title), end="\n\n")
    print("\n\n".join(table_text(table) for table in (indices_table(result), system_table(result))))
    return 0


def export(arguments: Namespace) -> int:
    project = api.load(arguments.file)
    try:
        api.export(project, arguments.output, arguments.what, order=arguments.order, language=arguments.lang or "ru")
    except OSError as error:
        complain(arguments.output, tr("cannot be written: {cause}", cause=cause(error)))
        return 2
    _warn(arguments.file, api.check(project))
    return 0


def window(arguments: Namespace) -> int:
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        complain("reldesk", tr("there is no display for the window; “reldesk calc” and “reldesk export” need none"))
        return 2
    try:
        from reldesk.gui.application import run
    except ImportError as error:
        complain("reldesk", tr("Qt cannot be loaded; the README lists the system libraries that it needs"), error)
        return 2
    return run(arguments.file, arguments.lang)

"""The commands. Each returns its exit status."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable

from reldesk import api
from reldesk.cli.output import complain, print_json, problem_json
from reldesk.documents.console import report_text, table_text
from reldesk.documents.result_tables import indices_table, system_table
from reldesk.files import cause
from reldesk.i18n import tr
from reldesk.methods.calculation import calculate
from reldesk.model.problems import Problem
from reldesk.model.project import Project
from reldesk.progress import silent
from reldesk.richtext import printable

Command = Callable[[Namespace], int]

_MOST_WARNINGS = 20


def _warn(file: str, warnings: list[Problem]) -> None:
    for problem in warnings[:_MOST_WARNINGS]:
        complain(file, tr("warning"), problem)
    if len(warnings) > _MOST_WARNINGS:
        complain(file, tr("further warnings: {count}", count=len(warnings) - _MOST_WARNINGS))


def calc(arguments: Namespace) -> int:
    project = api.load(arguments.file)
    result = calculate(project, arguments.method, arguments.order, details=arguments.details and arguments.json)
    warnings = api.check(project)
    if arguments.json:
        print_json(result.as_json() | {"warnings": [problem_json(p) for p in (*warnings, *result.remarks)]})
        return 0
    _warn(arguments.file, warnings)
    if project.title:
        print(printable(project.title), end="\n\n")
    if result.targets:
        print("\n\n".join(table_text(table) for table in (indices_table(result), system_table(result))))
    if arguments.details or project.fault_trees:
        _print_details(project, arguments)
    return 0


def _print_details(project: Project, arguments: Namespace) -> None:
    from reldesk.documents.analytical_report import derivation_items, notation
    from reldesk.documents.logic_report import logic_items
    from reldesk.methods.study import Study

    study, is_analytical = Study(project, silent), arguments.method == "analytical"
    if arguments.details and is_analytical:
        print(report_text(["", notation()]))
    for target in project.target_ids if arguments.details else ():
        print(
            report_text(
                derivation_items(study, target) if is_analytical else logic_items(study, target, arguments.order)
            )
        )
    for tree in project.fault_trees:
        print(report_text(logic_items(study, tree.id, arguments.order)))


def export(arguments: Namespace) -> int:
    project = api.load(arguments.file)
    try:
        chosen = {name: getattr(arguments, name) for name in ("order", "target", "interruption")}
        api.export(project, arguments.output, arguments.what, **chosen, language=arguments.lang or "ru")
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

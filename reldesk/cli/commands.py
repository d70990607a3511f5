"""The commands. Each returns its exit status."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable

from msgspec.structs import replace

from reldesk import api
from reldesk.cli.arguments import loaded
from reldesk.cli.output import complain, print_json, problem_json, warn
from reldesk.documents.content.result_tables import indices_table, system_table
from reldesk.documents.writers.console import report_text, table_text
from reldesk.i18n import Phrase, tr
from reldesk.methods.calculation import calculate
from reldesk.methods.damage import lacks_damage_rate
from reldesk.methods.indices import Result
from reldesk.model import variants
from reldesk.model.problems import refusal, warning
from reldesk.model.project import Project
from reldesk.progress import silent
from reldesk.richtext import printable
from reldesk.switching.events import Events
from reldesk.switching.network import Network

Command = Callable[[Namespace], int]


def calc(arguments: Namespace) -> int:
    project, method = loaded(arguments), arguments.method
    if arguments.order == "all" and method != "states":
        raise refusal("order", Phrase("“all” is for the method “states” only"), None, "--order")
    details = arguments.details and (arguments.json or method == "montecarlo")
    result = calculate(project, method, arguments.order, details=details, years=arguments.years, seed=arguments.seed)
    warnings = api.check(project)
    if arguments.json:
        print_json(result.as_json() | {"warnings": [problem_json(p) for p in (*warnings, *result.remarks)]})
        return 0
    warn(arguments.file, warnings)
    if project.title:
        print(printable(project.title), end="\n\n")
    if result.targets:
        print("\n\n".join(table_text(table) for table in (indices_table(result), system_table(result))))
    if method in ("states", "montecarlo"):
        _print_further(result, arguments)
    elif arguments.details or project.fault_trees:
        _print_details(project, arguments)
    return 0


def _print_further(result: Result, arguments: Namespace) -> None:
    from reldesk.documents.content import methods_report, states_report
    from reldesk.methods.states.method import analyse

    if result.method == "montecarlo":
        yearly = [methods_report.yearly_table(result, target) for target in result.targets if arguments.details]
        print(report_text([methods_report.intervals_table(result), *yearly]))
    elif result.loads:
        states = analyse(Events(Network(result.project)), arguments.order, arguments.details, silent)
        further = [states_report.states_table(states), states_report.deficits_table(states)]
        print(report_text([states_report.supply_table(states), *(further if arguments.details else ())]))


def methods(arguments: Namespace) -> int:
    from reldesk.documents.content.methods_report import all_comparisons
    from reldesk.methods.comparison import compare_methods, explanations

    found = compare_methods(loaded(arguments), arguments.order, arguments.years, arguments.seed, silent)
    if arguments.json:
        reasons = {target: explanations(found, target) for target in found.results["logic"].targets}
        refused = {method: list(map(problem_json, error.problems)) for method, error in found.refusals.items()}
        results = {
            method: result.as_json() | {"warnings": list(map(problem_json, result.remarks))}
            for method, result in found.results.items()
        }
        print_json({"methods": results, "explanations": reasons, "refused": refused})
    else:
        print(report_text(all_comparisons(found)))
    return 0


def markov(arguments: Namespace) -> int:
    from reldesk.documents.content.markov_report import markov_items
    from reldesk.methods.states.markov import Markov

    model = Markov(loaded(arguments), arguments.ids, arguments.crews)
    if arguments.json:
        print_json(model.as_json() | {"warnings": [problem_json(remark) for remark in model.remarks]})
    else:
        print(report_text(markov_items(model)))
    return 0


def _print_details(project: Project, arguments: Namespace) -> None:
    from reldesk.documents.content.analytical_report import notation
    from reldesk.documents.content.logic_report import logic_items
    from reldesk.documents.content.target_report import analytical_items, cut_set_items
    from reldesk.methods.study import Study

    study = Study(project, silent)
    if arguments.details and arguments.method == "analytical":
        logic = calculate(project, order=arguments.order)
        print(report_text(["", notation()]))
        for target in study.project.target_ids:
            print(report_text(analytical_items(study, target, logic)))
    elif arguments.details:
        for target in study.project.target_ids:
            print(report_text([*cut_set_items(study, target), *logic_items(study, target, arguments.order)]))
    for tree in project.fault_trees:
        print(report_text(logic_items(study, tree.id, arguments.order)))


def export(arguments: Namespace) -> int:
    """On the sheets and in the note, the variant is the modernised scheme, beside the base."""
    project = api.load(arguments.file)
    looks = {name: value for name in ("size", "form", "colour") if (value := getattr(arguments, name)) is not None}
    if arguments.variant is not None and arguments.what in ("sheets", "note"):
        number = variants.number_of(project, arguments.variant)
        looks["variant"] = variants.titles(project)[number] if number else ""
    elif arguments.variant is not None:
        project = api.variant(project, arguments.variant)
    if (settings := replace(project.sheets, **looks)) != project.sheets:
        project = replace(project, sheets=settings if looks.keys() == {"colour"} else replace(settings, places=()))
    chosen = {name: getattr(arguments, name) for name in ("order", "target", "interruption", "sheet", "tiled")}
    if arguments.what == "note":
        from reldesk.documents.content.dossier import Dossier
        from reldesk.documents.content.note_warnings import note_warnings

        warn(arguments.file, note_warnings(Dossier(project, arguments.order, silent)))
    elif arguments.what != "diagram":
        from reldesk.documents.content.note_warnings import result_warnings

        warn(arguments.file, result_warnings(project, arguments.what, arguments.order, silent))
    api.export(project, arguments.output, arguments.what, **chosen, language=arguments.lang or "ru")
    if arguments.what == "sheets" and lacks_damage_rate(project):
        message = Phrase("no load has a specific damage (damage_per_mwh), so the document shows no damage")
        warn(arguments.file, [warning("no-data", message)])
    warn(arguments.file, api.check(project) if project.elements else [])
    return 0


def window(arguments: Namespace) -> int:
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        complain("reldesk", tr("there is no display for the window; “reldesk calc” and “reldesk export” need none"))
        return 2
    try:
        from reldesk.gui.application import run
    except ImportError as error:
        message = tr("Qt cannot be loaded; the README lists the system libraries that it needs")
        complain("reldesk", message, error)
        if sys.platform == "win32" and not sys.__stderr__:
            import ctypes

            ctypes.windll.user32.MessageBoxW(None, f"{message}: {error}", "RelDesk", 0x10)
        return 2
    return run(arguments.file, arguments.lang)

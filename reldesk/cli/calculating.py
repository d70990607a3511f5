"""The commands that calculate a scheme: ``calc``, ``methods`` and ``markov``."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from reldesk import api
from reldesk.cli.arguments import add_file, add_order, count, loaded
from reldesk.cli.output import print_json, problems_json, warn
from reldesk.documents.content.result_tables import indices_table, system_table
from reldesk.documents.writers.console import report_text, table_text
from reldesk.i18n import Phrase, tr
from reldesk.methods.calculation import METHODS, SEED, YEARS, calculate, without_trees
from reldesk.methods.indices import Result
from reldesk.model.collector import collecting_seldom
from reldesk.model.problems import refusal
from reldesk.model.project import Project
from reldesk.progress import Progress, part
from reldesk.richtext import printable

if TYPE_CHECKING:
    from reldesk.methods.states.method import States


def _add_simulation(parser: ArgumentParser) -> None:
    parser.add_argument("--years", type=count, default=YEARS, metavar="N", help=tr("how many years to simulate"))
    parser.add_argument("--seed", type=count, default=SEED, metavar="N", help=tr("the seed of the simulation"))


def add_calc_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--method", choices=METHODS, default="logic", help=tr("the method of calculation"))
    parser.add_argument("--details", action="store_true", help=tr("add the steps, the cut sets and the importance"))
    add_order(parser, "all")
    add_file(parser)
    _add_simulation(parser)


def calc(arguments: Namespace) -> int:
    project = loaded(arguments)
    method = arguments.method
    if arguments.order == "all" and method != "states":
        raise refusal("order", Phrase("“all” is for the method “states” only"), None, "--order")

    options = {"years": arguments.years, "seed": arguments.seed}
    if arguments.json:
        result = calculate(
            project, method, arguments.order, details=arguments.details, progress=arguments.progress, **options
        )
        print_json(result.as_json() | {"warnings": problems_json([*api.check(project), *result.remarks])})
        return 0

    # The printed steps are worked out below, so only states and the simulation need details in the result.
    is_by_hand = method not in ("states", "montecarlo")
    has_steps = is_by_hand and (arguments.details or project.fault_trees)
    steps_from = 0.5 if has_steps else 1
    analyses: list[States] = []
    result = without_trees(
        project,
        method,
        arguments.order,
        details=arguments.details and not is_by_hand,
        progress=part(arguments.progress, 0, steps_from),
        on_states=analyses.append,
        **options,
    )

    warn(arguments.file, api.check(project))
    if project.title:
        print(printable(project.title), end="\n\n")
    if result.targets:
        print(table_text(indices_table(result)), table_text(system_table(result)), sep="\n\n")

    if method == "montecarlo":
        _print_intervals(result, arguments)
    elif analyses:
        _print_states(analyses[0], arguments)
    elif has_steps:
        _print_steps(project, arguments, part(arguments.progress, steps_from, 1))
    return 0


def _print_intervals(result: Result, arguments: Namespace) -> None:
    from reldesk.documents.content.methods_report import intervals_table, yearly_table

    tables = [intervals_table(result)]
    if arguments.details:
        tables += [yearly_table(result, target) for target in result.targets]
    print(report_text(tables))


def _print_states(states: "States", arguments: Namespace) -> None:
    from reldesk.documents.content.states_report import deficits_table, states_table, supply_table

    tables = [supply_table(states)]
    if arguments.details:
        tables += [states_table(states), deficits_table(states)]
    print(report_text(tables))


@collecting_seldom()
def _print_steps(project: Project, arguments: Namespace, progress: Progress) -> None:
    """The derivation of each target if it is asked for, and always the project's own fault trees."""
    from reldesk.documents.content.analytical_report import notation
    from reldesk.documents.content.event_groups import Listed
    from reldesk.documents.content.logic_report import logic_items
    from reldesk.documents.content.target_report import analytical_items, cut_set_items
    from reldesk.methods.study import TargetWork

    work = TargetWork(project, progress)
    study = work.study
    targets = study.project.target_ids if arguments.details else ()
    logic = None
    if arguments.details and arguments.method == "analytical":
        logic = calculate(project, order=arguments.order, progress=part(progress, 0, 0))
        print(report_text(["", notation()]))

    listed: Listed = {}
    for target in work.in_turn([*targets, *study.own_trees]):
        if target in study.own_trees:
            items = logic_items(study, target, arguments.order, is_drawn=False)
        elif logic:
            items = analytical_items(study, target, logic, is_drawn=False)
        else:
            items = cut_set_items(study, target)
            items += logic_items(study, target, arguments.order, is_drawn=False, listed=listed)
        print(report_text(items))


def add_methods_arguments(parser: ArgumentParser) -> None:
    add_order(parser)
    add_file(parser)
    _add_simulation(parser)


def methods(arguments: Namespace) -> int:
    from reldesk.documents.content.methods_report import all_comparisons
    from reldesk.methods.comparison import compare_methods, explanations

    comparison = compare_methods(
        loaded(arguments), arguments.order, arguments.years, arguments.seed, arguments.progress
    )
    if not arguments.json:
        print(report_text(all_comparisons(comparison)))
        return 0

    reasons = {target: explanations(comparison, target) for target in comparison.results["logic"].targets}
    refused = {method: problems_json(error.problems) for method, error in comparison.refusals.items()}
    results = {}
    for method, result in comparison.results.items():
        results[method] = result.as_json() | {"warnings": problems_json(result.remarks)}
    print_json({"methods": results, "explanations": reasons, "refused": refused})
    return 0


def add_markov_arguments(parser: ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument("ids", metavar="ID", nargs="+")
    parser.add_argument("--crews", type=count, default=0, metavar="N", help=tr("repair crews; by default, enough"))


def markov(arguments: Namespace) -> int:
    from reldesk.documents.content.markov_report import markov_items
    from reldesk.methods.states.markov import Markov

    model = Markov(loaded(arguments), arguments.ids, arguments.crews)
    if arguments.json:
        print_json(model.as_json() | {"warnings": problems_json(model.remarks)})
    else:
        print(report_text(markov_items(model)))
    return 0

"""The commands that help to choose a scheme."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from reldesk import api
from reldesk.cli.arguments import add_file, add_order, loaded, signed_figure
from reldesk.cli.output import print_json
from reldesk.documents.writers.console import report_text, table_text
from reldesk.i18n import tr
from reldesk.model import variants
from reldesk.progress import part


def add_arguments(parser: ArgumentParser) -> None:
    """Of ``rank`` and ``advise``."""
    add_file(parser)
    add_order(parser)


def add_advise_arguments(parser: ArgumentParser) -> None:
    add_arguments(parser)
    question = parser.add_mutually_exclusive_group()
    question.add_argument(
        "--budget", type=signed_figure, metavar="X", help=tr("find the plan of the least loss for this capital")
    )
    question.add_argument("--schemes", metavar="SUBSTATION", help=tr("set the standard schemes side by side for it"))


def add_compare_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+")
    add_order(parser)


def _short_name(file: str, files: list[str]) -> str:
    """With no folder or extension, unless another of the files would then have the same name."""
    stem = Path(file).stem
    stems = [Path(other).stem for other in files]
    return stem if stems.count(stem) == 1 else file


def compare(arguments: Namespace) -> int:
    from reldesk.documents.content import variants_report
    from reldesk.planning import comparison
    from reldesk.planning.review.failing import failing_titles

    # Among several files, a variant's title also tells its file.
    candidates = []
    for file in arguments.files:
        with variants.naming(file):
            in_file = comparison.candidates_of(api.load(file))
        name = _short_name(file, arguments.files)
        if len(arguments.files) == 1:
            candidates += in_file
        elif len(in_file) == 1:
            candidates.append(in_file[0]._replace(title=name))
        else:
            candidates += [candidate._replace(title=f"{name}: {candidate.title}") for candidate in in_file]

    found = comparison.compare(candidates, arguments.order, part(arguments.progress, 0, 0.7))
    failing = failing_titles(candidates, part(arguments.progress, 0.7, 1))
    if arguments.json:
        print_json(found.as_json() | {"failing_review": failing})
    else:
        tables = [
            variants_report.variants_table(found, failing),
            variants_report.variant_parts_table(found),
            variants_report.variant_indices_table(found),
        ]
        print(report_text([table for table in tables if table.rows]))
    return 0


def rank(arguments: Namespace) -> int:
    from reldesk.documents.content.planning_report import ranking_items
    from reldesk.planning import risk

    found = risk.rank(loaded(arguments), arguments.order, arguments.progress)
    if arguments.json:
        print_json(found.as_json())
    else:
        print(report_text(ranking_items(found)))
    return 0


def advise(arguments: Namespace) -> int:
    if arguments.schemes is not None:
        _print_schemes(arguments)
    elif arguments.budget is not None:
        _print_plan(arguments)
    else:
        _print_single_changes(arguments)
    return 0


def _print_single_changes(arguments: Namespace) -> None:
    from reldesk.catalog.own import whole_catalog
    from reldesk.documents.content.planning_report import advice_table
    from reldesk.planning import advice

    found = advice.advise(loaded(arguments), arguments.order, whole_catalog(), arguments.progress)
    if arguments.json:
        print_json(found.as_json())
    else:
        print(table_text(advice_table(found)))


def _print_plan(arguments: Namespace) -> None:
    from reldesk.catalog.own import whole_catalog
    from reldesk.documents.content import review_plan
    from reldesk.planning import advice
    from reldesk.planning.plans.best import best_plan

    project = loaded(arguments)
    changes_from = 0.7 if arguments.json else 1
    plans = best_plan(project, arguments.budget, part(arguments.progress, 0, changes_from), arguments.order)
    if arguments.json:
        progress = part(arguments.progress, changes_from, 1)
        single_changes = advice.advise(project, arguments.order, whole_catalog(), progress)
        print_json(single_changes.as_json() | plans.as_json())
        return

    print(report_text([review_plan.plan_sentence(plans), *review_plan.choice_sentences(plans)]))
    tables = [
        review_plan.measures_table(plans),
        review_plan.front_table(plans),
        review_plan.margins_table(plans),
        review_plan.unpriced_table(plans),
    ]
    print(report_text([table for table in tables if table.rows]))


def _print_schemes(arguments: Namespace) -> None:
    from reldesk.documents.content.review_plan import best_scheme_sentence, schemes_table
    from reldesk.planning.plans.schemes import schemes_for

    choice = schemes_for(loaded(arguments), arguments.schemes, arguments.progress, arguments.order)
    if arguments.json:
        print_json(choice.as_json())
    else:
        print(report_text([schemes_table(choice), best_scheme_sentence(choice)]))

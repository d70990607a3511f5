"""The commands that help to choose a scheme."""

from argparse import Namespace
from pathlib import Path

from reldesk import api
from reldesk.cli.arguments import loaded
from reldesk.cli.output import print_json
from reldesk.documents.writers.console import report_text, table_text
from reldesk.model import variants
from reldesk.progress import silent


def compare(arguments: Namespace) -> int:
    from reldesk.documents.content import planning_report
    from reldesk.planning import comparison

    candidates = []
    for file in arguments.files:
        with variants.naming(file):
            own = comparison.candidates_of(api.load(file))
        name = file if [Path(other).stem for other in arguments.files].count(Path(file).stem) > 1 else Path(file).stem
        is_alone = len(arguments.files) == 1
        candidates += [
            one if is_alone else one._replace(title=f"{name}: {one.title}" if len(own) > 1 else name) for one in own
        ]
    found = comparison.compare(candidates, arguments.order, silent)
    if arguments.json:
        print_json(found.as_json())
    else:
        tables = [
            planning_report.variants_table(found),
            planning_report.variant_parts_table(found),
            planning_report.variant_indices_table(found),
        ]
        print(report_text([table for table in tables if table.rows]))
    return 0


def rank(arguments: Namespace) -> int:
    from reldesk.documents.content.planning_report import ranking_items
    from reldesk.planning import risk

    found = risk.rank(loaded(arguments), arguments.order, silent)
    if arguments.json:
        print_json(found.as_json())
    else:
        print(report_text(ranking_items(found)))
    return 0


def advise(arguments: Namespace) -> int:
    from reldesk.catalog.own import whole_catalog
    from reldesk.documents.content.planning_report import advice_table
    from reldesk.planning import advice

    found = advice.advise(loaded(arguments), arguments.order, whole_catalog(), silent)
    if arguments.json:
        print_json(found.as_json())
    else:
        print(table_text(advice_table(found)))
    return 0

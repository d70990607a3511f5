"""The commands that help to choose a scheme."""

import argparse
from argparse import Namespace
from pathlib import Path

from reldesk import api
from reldesk.cli.arguments import count, figures, loaded
from reldesk.cli.output import print_json
from reldesk.documents.console import report_text, table_text
from reldesk.i18n import Phrase, tr
from reldesk.model import storage, variants
from reldesk.model.problems import refusal
from reldesk.progress import silent


def add_new_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("template", metavar="TEMPLATE", nargs="?")
    parser.add_argument("--list", action="store_true", help=tr("list the names"))
    parser.add_argument("-o", "--output", metavar="FILE")
    parser.add_argument("--lengths", type=figures, default=(20.0,), metavar="KM/KM…", help=tr("of the lines, in order"))
    parser.add_argument(
        "--loads", type=figures, default=(20.0,), metavar="MW/MW…", help=tr("of the substations, in order")
    )
    parser.add_argument("--low-kv", type=int, choices=(6, 10), default=10)
    parser.add_argument("--substations", type=count, default=3, metavar="N", help=tr("for a network"))
    parser.add_argument("--scheme", default="110-5N", metavar="TEMPLATE", help=tr("for a network"))


def new(arguments: Namespace) -> int:
    from reldesk.planning import templates

    titles = templates.template_titles()
    if arguments.list:
        print("\n".join(f"{name:<20}{title}" for name, title in titles.items()))
        return 0
    if not arguments.template or not arguments.output:
        raise refusal("missing-field", Phrase("give a template and -o FILE, or --list"))
    name, low_kv = templates.known_name(arguments.template, list(titles)), float(arguments.low_kv)
    single = [own for own in titles if own not in templates.NETWORKS]
    voltage, scheme = (name if name in single else templates.known_name(arguments.scheme, single)).split("-", 1)
    if name in single:
        project = templates.substation(
            scheme, float(voltage), low_kv=low_kv, power_mw=arguments.loads[0], length_km=arguments.lengths[0]
        )
    else:
        project = templates.district(
            templates.District(
                name, scheme, float(voltage), arguments.substations, arguments.lengths, arguments.loads, low_kv
            )
        )
    storage.save(project, arguments.output)
    return 0


def compare(arguments: Namespace) -> int:
    from reldesk.documents import planning_report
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
        print(report_text([planning_report.variants_table(found), planning_report.variant_indices_table(found)]))
    return 0


def rank(arguments: Namespace) -> int:
    from reldesk.documents.planning_report import ranking_items
    from reldesk.planning import risk

    found = risk.rank(loaded(arguments), arguments.order, silent)
    if arguments.json:
        print_json(found.as_json())
    else:
        print(report_text(ranking_items(found)))
    return 0


def advise(arguments: Namespace) -> int:
    from reldesk.catalog.own import whole_catalog
    from reldesk.documents.planning_report import advice_table
    from reldesk.planning import advice

    found = advice.advise(loaded(arguments), arguments.order, whole_catalog(), silent)
    if arguments.json:
        print_json(found.as_json())
    else:
        print(table_text(advice_table(found)))
    return 0

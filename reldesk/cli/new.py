"""The command that makes a scheme from a template."""

import argparse
from argparse import Namespace

from reldesk.cli.arguments import count, figures
from reldesk.i18n import Phrase, tr
from reldesk.model import storage
from reldesk.model.problems import refusal


def add_arguments(parser: argparse.ArgumentParser) -> None:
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

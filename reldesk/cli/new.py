"""The command that makes a scheme from a template."""

import argparse
import re
from argparse import Namespace

from reldesk.cli.arguments import count, figures
from reldesk.i18n import Phrase, tr
from reldesk.model import storage
from reldesk.model.problems import refusal
from reldesk.model.project import Project

_USUAL_SCHEME = "110-5N"
_USUAL_SIZE = 3
_USUAL_CATEGORY = 2


def _names(text: str) -> list[str]:
    return [name.strip() for name in re.split("[/,;]", text)]


def _counts(text: str) -> list[int]:
    names = _names(text)
    if not all(name.isascii() and name.isdigit() for name in names):
        raise argparse.ArgumentTypeError(tr("give whole numbers with slashes between, such as 2/0/4"))
    return list(map(int, names))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("template", metavar="TEMPLATE", nargs="?")
    parser.add_argument("--list", action="store_true", help=tr("list the names"))
    parser.add_argument("-o", "--output", metavar="FILE")

    parser.add_argument("--lengths", type=figures, default=(20.0,), metavar="KM/KM…", help=tr("of the lines, in order"))
    parser.add_argument(
        "--loads", type=figures, default=(20.0,), metavar="MW/MW…", help=tr("of the substations, in order")
    )
    parser.add_argument("--low-kv", type=int, choices=(6, 10), default=10)
    parser.add_argument("--substations", type=count, metavar="N", help=tr("for a network"))
    parser.add_argument(
        "--scheme",
        type=_names,
        metavar="TEMPLATE/TEMPLATE…",
        help=tr("of a network's substations, in order"),
    )
    parser.add_argument(
        "--windings",
        type=_names,
        default=["two"],
        metavar="two/split/three…",
        help=tr("of the substations' transformers, in order"),
    )
    parser.add_argument(
        "--feeders", type=_counts, default=[0], metavar="N/N…", help=tr("on each section, for the substations in order")
    )
    parser.add_argument(
        "--for-review", action="store_true", help=tr("set the loads' peaks, the conductors and the transformer types")
    )
    parser.add_argument("--category", type=int, choices=(1, 2, 3), help=tr("of every load; implies --for-review"))


def _category(arguments: Namespace) -> int | None:
    category: int | None = arguments.category
    return category or (_USUAL_CATEGORY if arguments.for_review else None)


def _district(network: str, arguments: Namespace) -> Project:
    from reldesk.planning import templates

    voltage_kv, schemes = templates.voltage_and_schemes(arguments.scheme or [_USUAL_SCHEME])
    size = arguments.substations
    if size is None:
        # A list of several names tells how many substations there are.
        listed = max(len(schemes), len(arguments.windings), len(arguments.feeders))
        size = listed if listed > 1 else _USUAL_SIZE

    plan = templates.District(
        network=network,
        voltage_kv=voltage_kv,
        size=size,
        lengths_km=arguments.lengths,
        loads_mw=arguments.loads,
        low_kv=float(arguments.low_kv),
        schemes=schemes,
        windings=arguments.windings,
        feeders=arguments.feeders,
        category=_category(arguments),
    )
    return templates.district(plan)


def _substation(template: str, arguments: Namespace) -> Project:
    from reldesk.planning import templates

    voltage_kv, schemes = templates.voltage_and_schemes([template])
    if len(arguments.windings) > 1 or len(arguments.feeders) > 1:
        raise refusal("range", Phrase("a list is longer than the number of substations ({count})", count=1))
    return templates.substation(
        schemes[0],
        voltage_kv,
        low_kv=float(arguments.low_kv),
        power_mw=arguments.loads[0],
        length_km=arguments.lengths[0],
        windings=arguments.windings[0],
        feeders=arguments.feeders[0],
        category=_category(arguments),
    )


def new(arguments: Namespace) -> int:
    from reldesk.planning import templates

    titles = templates.template_titles()
    if arguments.list:
        print("\n".join(f"{name:<20}{title}" for name, title in titles.items()))
        return 0
    if not arguments.template or not arguments.output:
        raise refusal("missing-field", Phrase("give a template and -o FILE, or --list"))

    name = templates.known_name(arguments.template, list(titles))
    project = _district(name, arguments) if name in templates.NETWORKS else _substation(name, arguments)
    storage.save(project, arguments.output)
    return 0

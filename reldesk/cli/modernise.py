"""The command that carries out a task of the Guide's table 6.1."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from reldesk import api
from reldesk.cli.arguments import count, signed_figure
from reldesk.cli.output import warn
from reldesk.i18n import Phrase, tr
from reldesk.methods.damage import is_priced
from reldesk.model import storage
from reldesk.model.problems import refusal, warning
from reldesk.richtext import printable


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument(
        "--task",
        type=count,
        choices=range(1, 6),
        required=True,
        help=tr("1 no change, 2 double-circuit lines, 3 a new line, 4 breakers for sectionalizers, 5 both 2 and 4"),
    )
    parser.add_argument("--scheme-number", type=count, metavar="N", help=tr("the scheme's number in the assignment"))
    parser.add_argument(
        "--line", nargs=2, metavar=("FROM", "TO"), help=tr("the new line's ends; by default, those that gain most")
    )
    parser.add_argument(
        "--length", type=signed_figure, metavar="KM", help=tr("of the new line; by default, that of the existing route")
    )
    parser.add_argument("--cable", action="store_true", help=tr("the new line is a cable"))
    parser.add_argument("--standby", action="store_true", help=tr("the new line is a standby, with automatic transfer"))
    parser.add_argument("-o", "--output", metavar="OUT", required=True, help=tr("the project with its new variant"))


def modernise(arguments: Namespace) -> int:
    from reldesk.documents.content.changes import told

    if Path(arguments.output).suffix.lower() in {suffix for known in api.FORMATS.values() for suffix in known}:
        message = Phrase("the output is a project, such as new.reldesk; “reldesk export” makes documents of it")
        raise refusal("extension", message, Path(arguments.output).name)

    project = api.modernise(
        api.load(arguments.file),
        arguments.task,
        line=arguments.line,
        length_km=arguments.length,
        cable=arguments.cable,
        standby=arguments.standby,
        scheme_number=arguments.scheme_number,
        progress=arguments.progress,
    )
    storage.save(project, arguments.output)
    print("\n".join(printable(paragraph) for paragraph in told(project, project.variants[-1])))

    doubts = api.check(api.variant(project, len(project.variants)))
    if not any(map(is_priced, project.loads)):
        message = Phrase("no load has a damage rate, so the documents will compare the schemes without their damage")
        doubts.insert(0, warning("no-data", message, None, "damage_per_mwh"))
    warn(arguments.file, doubts)
    return 0

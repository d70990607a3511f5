"""The command that writes a document."""

from argparse import ArgumentParser, Namespace

from msgspec.structs import replace

from reldesk import api
from reldesk.cli.arguments import add_file, add_order, count, unsigned_figure
from reldesk.cli.output import warn
from reldesk.i18n import Phrase, tr
from reldesk.methods.damage import lacks_damage_rate
from reldesk.model import variants
from reldesk.model.problems import warning
from reldesk.model.project import Project
from reldesk.model.sheets import SIZES
from reldesk.progress import Progress, part


def add_arguments(parser: ArgumentParser) -> None:
    add_file(parser)
    add_order(parser)
    parser.add_argument(
        "--what", choices=api.FORMATS, default="sheets", help=tr("the document; by default, the sheets")
    )
    parser.add_argument("--target", metavar="ID", help=tr("one load, criterion, transit or fault tree"))
    parser.add_argument("--interruption", choices=("short", "long"), help=tr("the fault trees of one kind only"))
    parser.add_argument("--budget", type=unsigned_figure, metavar="X", help=tr("the most that the review's plan costs"))

    parser.add_argument("--size", choices=SIZES, help=tr("the size of the sheets"))
    parser.add_argument("--form", type=int, choices=(1, 2), help=tr("of the first sheet's title block"))
    parser.add_argument(
        "--black-and-white", dest="colour", action="store_false", default=None, help=tr("with no colours")
    )
    parser.add_argument("--sheet", type=count, metavar="N", help=tr("this sheet alone"))
    parser.add_argument("--tiled", action="store_true", help=tr("cut a PDF's pages into A4 pieces"))
    parser.add_argument("-o", "--output", metavar="OUT", required=True, help=tr("its extension sets the format"))


def _as_asked(project: Project, arguments: Namespace) -> Project:
    """The project with the variant and the look of the sheets that the flags choose."""
    flags = {"size": arguments.size, "form": arguments.form, "colour": arguments.colour}
    changes = {name: value for name, value in flags.items() if value is not None}

    # The sheets and the note show a variant beside the base; any other document shows it alone.
    if arguments.variant is not None and arguments.what in ("sheets", "note"):
        number = variants.number_of(project, arguments.variant)
        changes["variant"] = variants.titles(project)[number] if number else ""
    elif arguments.variant is not None:
        project = api.variant(project, arguments.variant)

    sheets = replace(project.sheets, **changes)
    if sheets == project.sheets:
        return project
    if changes.keys() != {"colour"}:
        # Blocks that were placed by hand may not fit another size, frame or scheme.
        sheets = replace(sheets, places=())
    return replace(project, sheets=sheets)


def _warn_of_content(project: Project, arguments: Namespace, progress: Progress) -> None:
    if arguments.what == "note":
        from reldesk.documents.content.dossier import Dossier
        from reldesk.documents.content.note_warnings import note_warnings

        warn(arguments.file, note_warnings(Dossier(project, arguments.order, progress)))
    elif arguments.what != "diagram":
        from reldesk.documents.content.note_warnings import result_warnings

        warn(arguments.file, result_warnings(project, arguments.what, arguments.order, progress))


def _variant_title(document: Project, arguments: Namespace) -> str | None:
    if not document.variants:
        return None
    return variants.titles(document)[variants.number_of(document, arguments.variant or "0")]


def export(arguments: Namespace) -> int:
    document = api.load(arguments.file)
    project = _as_asked(document, arguments)
    _warn_of_content(project, arguments, part(arguments.progress, 0, 0.1))
    # Found before the file is written, so that a command that says it was interrupted has changed nothing.
    doubts = api.check(project) if project.elements else []
    api.export(
        project,
        arguments.output,
        arguments.what,
        order=arguments.order,
        target=arguments.target,
        interruption=arguments.interruption,
        sheet=arguments.sheet,
        tiled=arguments.tiled,
        budget=arguments.budget,
        variant_title=_variant_title(document, arguments),
        language=arguments.lang or "ru",
        progress=part(arguments.progress, 0.1, 1),
    )

    if arguments.what == "sheets" and lacks_damage_rate(project):
        message = Phrase("no load has a specific damage (damage_per_mwh), so the document shows no damage")
        warn(arguments.file, [warning("no-data", message)])
    warn(arguments.file, doubts)
    return 0

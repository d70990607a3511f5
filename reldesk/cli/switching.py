"""The command that proposes the switching for repairs."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from reldesk import api
from reldesk.cli.arguments import add_file
from reldesk.cli.output import print_json
from reldesk.documents.content.tables import Column, Table
from reldesk.documents.writers.console import table_text
from reldesk.editing.repairs import listed_repairs, proposed_repairs, with_repairs
from reldesk.i18n import Phrase, tr
from reldesk.model import storage, variants
from reldesk.model.problems import refusal


def add_arguments(parser: ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument("-o", "--output", metavar="OUT", help=tr("save the project with what is proposed"))


def switching(arguments: Namespace) -> int:
    """An element that lists its own switching keeps it."""
    if arguments.output and Path(arguments.output).suffix.lower() in (*api.TABLES, ".xml"):
        message = Phrase("the output's extension must be one of: {known}", known=".reldesk")
        raise refusal("extension", message, None, "-o")
    document = api.load(arguments.file)
    number = variants.number_of(document, arguments.variant or "0")
    project = variants.view(document, number)

    given = listed_repairs(project)
    given_ids = {repair.element for repair in given}
    proposed = [repair for repair in proposed_repairs(project) if repair.element not in given_ids]
    project = with_repairs(project, given + proposed)
    if arguments.output:
        storage.save(variants.stored(document, number, project), arguments.output)

    if arguments.json:
        by_element = {
            repair.element: {"close": repair.close, "open": repair.open, "proposed": repair.element not in given_ids}
            for repair in listed_repairs(project)
        }
        print_json({"switching": by_element})
        return 0

    rows = []
    for repair in listed_repairs(project):
        mark = "" if repair.element in given_ids else tr("proposed")
        rows.append([repair.element, ", ".join(repair.close), ", ".join(repair.open), mark])
    if rows:
        titles = (tr("Under repair"), tr("Switches to close"), tr("Switches to open"), "")
        print(table_text(Table(tr("Switching for repairs"), [Column(title, is_text=True) for title in titles], rows)))
    else:
        print(tr("Nothing to propose: no bypass, second busbar or cross-link would help a repair."))
    return 0

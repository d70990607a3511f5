"""The command that reads a user's table."""

import argparse
from pathlib import Path

from reldesk import api
from reldesk.cli.output import warn
from reldesk.documents.writers.console import table_text
from reldesk.i18n import Phrase, tr
from reldesk.model import storage
from reldesk.model.problems import refusal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="TABLE", nargs="?", default="reldesk")
    parser.add_argument("--what", choices=("elements", "catalog"), default="elements")
    parser.add_argument("--preview", action="store_true", help=tr("print what is read, and change nothing"))
    parser.add_argument("--blank", action="store_true", help=tr("write an empty table to fill in"))
    parser.add_argument("-o", "--output", metavar="OUT")


def _import_entries(arguments: argparse.Namespace) -> None:
    from reldesk.catalog.own import add_own_entries
    from reldesk.documents.content.lists import entries_preview
    from reldesk.exchange.lists import read_entries
    from reldesk.exchange.tables import rows_of

    entries = read_entries(rows_of(storage.read_bytes(arguments.file)))
    print(table_text(entries_preview(entries)))
    if not arguments.preview:
        add_own_entries(entries)


def _import_elements(arguments: argparse.Namespace) -> None:
    from reldesk.catalog.own import whole_catalog
    from reldesk.documents.content.lists import elements_table
    from reldesk.exchange.lists import read_elements
    from reldesk.exchange.tables import rows_of

    project = read_elements(rows_of(storage.read_bytes(arguments.file)), whole_catalog())
    if arguments.output and not arguments.preview:
        storage.save(project, arguments.output)
    else:
        print(table_text(elements_table(project).without_empty_columns()))
    warn(arguments.file, api.check(project))


def import_table(arguments: argparse.Namespace) -> int:
    from reldesk.documents.writers.blanks import write_blank

    is_catalog = arguments.what == "catalog"
    output = arguments.output
    if arguments.blank:
        if not output:
            raise refusal("missing-field", Phrase("must be given"), None, "-o")
        write_blank(Path(output), is_catalog)
        return 0

    if output and (is_catalog or Path(output).suffix.lower() in api.TABLES):
        raise refusal("extension", Phrase("this is for the project that a list of elements gives"), None, "-o")
    if is_catalog:
        _import_entries(arguments)
    else:
        _import_elements(arguments)
    return 0

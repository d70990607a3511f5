"""The command that reads a user's table."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from reldesk import api
from reldesk.cli.output import warn
from reldesk.documents.writers.console import table_text
from reldesk.i18n import Phrase, tr
from reldesk.model import storage
from reldesk.model.problems import refusal, with_nearest
from reldesk.richtext import printable

if TYPE_CHECKING:
    from reldesk.exchange.finding import Table
    from reldesk.exchange.list_columns import Column


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="TABLE", nargs="?", default="reldesk")
    parser.add_argument("--what", choices=("elements", "catalog"), default="elements")
    parser.add_argument("--sheet", metavar="NAME", help=tr("the sheet of the workbook that has the table"))
    parser.add_argument(
        "--column",
        metavar="COLUMN=ROLE[:UNIT]",
        action="append",
        default=[],
        help=tr("what a column holds, such as E=length_km:m or F=skip"),
    )
    parser.add_argument("--preview", action="store_true", help=tr("print what is read, and change nothing"))
    parser.add_argument("--blank", action="store_true", help=tr("write an empty table to fill in"))
    parser.add_argument("-o", "--output", metavar="OUT")


def _chosen(answers: list[str], table: "Table", of_entries: bool) -> "dict[int, Column]":
    """What the --column flags say, by the places of the columns. One is named by its letter or its heading."""
    from reldesk.exchange.cells import column_letters
    from reldesk.exchange.list_columns import SKIP, column_headed, role_titles, role_units, with_unit
    from reldesk.exchange.list_units import unit_named

    places = {heading.casefold(): place for place, heading in enumerate(table.headings) if heading}
    places |= {column_letters(place).casefold(): place for place in range(len(table.headings))}
    chosen = {}
    for answer in answers:
        name, _, meaning = answer.rpartition("=")
        role, _, unit = meaning.partition(":")
        if name.casefold() not in places:
            message = Phrase("“{text}” must begin with a column's letter or heading, as E=length_km:m", text=answer)
            raise refusal("table", message, None, "--column")

        if headed := column_headed(role, of_entries):
            role = headed.role
        elif role != SKIP:
            message = Phrase("there is no role “{name}”", name=role)
            raise refusal("table", with_nearest(message, role, [SKIP, *role_titles(of_entries)]), None, "--column")

        column = with_unit(role, unit_named(unit) or next(iter(role_units(role)), None))
        if column is None or (unit and not unit_named(unit)):
            message = Phrase("“{unit}” is not a unit of “{name}”", unit=unit, name=role)
            raise refusal("table", message, None, "--column")
        chosen[places[name.casefold()]] = column
    return chosen


def _read(arguments: argparse.Namespace, of_entries: bool) -> "tuple[Table, dict[int, Column]]":
    from reldesk.exchange.lists import list_table
    from reldesk.exchange.tables import sheets_of

    table = list_table(sheets_of(storage.read_bytes(arguments.file)), of_entries, arguments.sheet)
    return table, _chosen(arguments.column, table, of_entries)


def _import_entries(arguments: argparse.Namespace) -> None:
    from reldesk.catalog.own import add_own_entries
    from reldesk.documents.content.lists import entries_preview
    from reldesk.exchange.lists import read_entries

    reading = read_entries(*_read(arguments, of_entries=True))
    print(printable(reading.summary))
    print(table_text(entries_preview(reading.found)))
    warn(arguments.file, reading.warnings)
    if not arguments.preview:
        add_own_entries(reading.found)


def _import_elements(arguments: argparse.Namespace) -> None:
    from reldesk.catalog.own import whole_catalog
    from reldesk.documents.content.lists import elements_table
    from reldesk.exchange.lists import read_elements

    table, chosen = _read(arguments, of_entries=False)
    reading = read_elements(table, whole_catalog(), chosen)
    print(printable(reading.summary))
    if arguments.output and not arguments.preview:
        storage.save(reading.found, arguments.output)
    else:
        print(table_text(elements_table(reading.found).without_empty_columns()))
    warn(arguments.file, [*reading.warnings, *api.check(reading.found)])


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

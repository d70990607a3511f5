"""The command that proposes the switching for repairs."""

from argparse import Namespace
from pathlib import Path

from reldesk import api
from reldesk.cli.output import print_json
from reldesk.documents.content.tables import Column, Table
from reldesk.documents.writers.console import table_text
from reldesk.editing.repairs import listed_repairs, proposed_repairs, with_repairs
from reldesk.i18n import Phrase, tr
from reldesk.model import storage, variants
from reldesk.model.problems import refusal


def switching(arguments: Namespace) -> int:
    """An element that lists its own switching keeps it."""
    if arguments.output and Path(arguments.output).suffix.lower() in (*api.TABLES, ".xml"):
        message = Phrase("the output's extension must be one of: {known}", known=".reldesk")
        raise refusal("extension", message, None, "-o")
    document = api.load(arguments.file)
    number = variants.number_of(document, arguments.variant or "0")
    project = variants.view(document, number)

    own = listed_repairs(project)
    listed = {repair.element for repair in own}
    new = [repair for repair in proposed_repairs(project) if repair.element not in listed]
    project = with_repairs(project, own + new)
    if arguments.output:
        storage.save(variants.stored(document, number, project), arguments.output)

    repairs = listed_repairs(project)
    if arguments.json:
        found = {r.element: {"close": r.close, "open": r.open, "proposed": r.element not in listed} for r in repairs}
        print_json({"switching": found})
    elif repairs:
        titles = (tr("Under repair"), tr("Switches to close"), tr("Switches to open"), "")
        rows = [
            [r.element, ", ".join(r.close), ", ".join(r.open), "" if r.element in listed else tr("proposed")]
            for r in repairs
        ]
        print(table_text(Table(tr("Switching for repairs"), [Column(title, is_text=True) for title in titles], rows)))
    else:
        print(tr("Nothing to propose: no bypass, second busbar or cross-link would help a repair."))
    return 0

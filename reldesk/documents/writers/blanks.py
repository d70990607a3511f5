"""Saves the blank for a list of elements or of catalogue entries."""

from pathlib import Path

from reldesk.documents.content.lists import blank_tables
from reldesk.documents.writers.spreadsheet import csv_bytes, xlsx_bytes
from reldesk.files import write_atomically
from reldesk.i18n import Phrase
from reldesk.model.problems import refusal

BLANK_FORMATS = (".xlsx", ".csv")


def write_blank(path: Path, of_entries: bool) -> None:
    """A workbook has the help on further sheets. A CSV file can hold the blank alone."""
    suffix = path.suffix.lower()
    if suffix not in BLANK_FORMATS:
        message = Phrase("the output's extension must be one of: {known}", known=", ".join(BLANK_FORMATS))
        raise refusal("extension", message, path.name)

    blank, *help_tables = blank_tables(of_entries)
    if suffix == ".xlsx":
        write_atomically(path, xlsx_bytes([blank, *help_tables]))
    else:
        write_atomically(path, csv_bytes([blank]))

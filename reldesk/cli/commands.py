"""Reads the arguments, runs a command, and turns what goes wrong into a message and an exit status."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import nullcontext
from typing import NamedTuple

from reldesk import i18n
from reldesk.cli import (
    calculating,
    exporting,
    formula,
    importing,
    memory,
    modernise,
    new,
    planning,
    review,
    switching,
    thermal,
    window,
)
from reldesk.cli.bar import progress_bar
from reldesk.cli.output import BAD_INPUT, complain, prepare_streams, table_remarks_printed
from reldesk.cli.usage import speak
from reldesk.files import cause
from reldesk.i18n import Phrase, tr
from reldesk.model.problems import ProjectError
from reldesk.progress import silent
from reldesk.resources import version

_MOST_ERRORS = 50


class Command(NamedTuple):
    """One command of the program, with its line in the help."""

    summary: Phrase
    add_arguments: Callable[[ArgumentParser], None]
    run: Callable[[Namespace], int]
    """Returns the exit status."""
    has_json: bool = True


_COMMANDS = {
    "calc": Command(Phrase("calculate the indices"), calculating.add_calc_arguments, calculating.calc),
    "methods": Command(Phrase("compare the four methods"), calculating.add_methods_arguments, calculating.methods),
    "markov": Command(
        Phrase("solve the Markov model of a few elements"), calculating.add_markov_arguments, calculating.markov
    ),
    "thermal": Command(Phrase("check a transformer's temperatures and ageing"), thermal.add_arguments, thermal.thermal),
    "new": Command(Phrase("make a scheme from a template"), new.add_arguments, new.new, has_json=False),
    "modernise": Command(
        Phrase("carry out a task of the course project, as a variant beside the base"),
        modernise.add_arguments,
        modernise.modernise,
        has_json=False,
    ),
    "compare": Command(
        Phrase("compare variants; the first is the base"), planning.add_compare_arguments, planning.compare
    ),
    "rank": Command(Phrase("rank consumers by risk, and repairs"), planning.add_arguments, planning.rank),
    "advise": Command(
        Phrase("rank single changes, or find the best plan for a budget"),
        planning.add_advise_arguments,
        planning.advise,
    ),
    "review": Command(Phrase("check the categories, N−1 and the transformers"), review.add_arguments, review.review),
    "switching": Command(Phrase("propose the switching for repairs"), switching.add_arguments, switching.switching),
    "import": Command(
        Phrase("read a list of elements or of catalogue entries from CSV or XLSX"),
        importing.add_arguments,
        importing.import_table,
        has_json=False,
    ),
    "formula": Command(Phrase("run one of the textbook's calculators"), formula.add_arguments, formula.formula),
    "export": Command(
        Phrase("write a document, in Russian unless --lang is given"),
        exporting.add_arguments,
        exporting.export,
        has_json=False,
    ),
}


def _commands_parser() -> ArgumentParser:
    parser = ArgumentParser(
        "reldesk",
        description=tr("Supply reliability of single-line diagrams."),
        epilog=tr("With no command, “reldesk [FILE]” opens the window."),
        allow_abbrev=False,
    )
    release = f"RelDesk {version() or tr('not installed')}"
    parser.add_argument("--version", action="version", version=release, help=tr("show the version and exit"))

    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, command in _COMMANDS.items():
        summary = str(command.summary)
        subparser = subparsers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        # A message begins with its file's name, or with the program's if the command takes no file.
        subparser.set_defaults(run=command.run, command=name, file="reldesk")
        subparser.add_argument("--lang", choices=i18n.LANGUAGES, help=tr("the language of the output"))
        if command.has_json:
            subparser.add_argument("--json", action="store_true", help=tr("print JSON in place of tables"))
        command.add_arguments(subparser)
    return parser


def _window_parser() -> ArgumentParser:
    parser = ArgumentParser("reldesk", allow_abbrev=False)
    parser.set_defaults(run=window.window, command="")
    parser.add_argument("file", metavar="FILE", nargs="?")
    parser.add_argument("--lang", choices=i18n.LANGUAGES)
    return parser


def _opens_window(words: list[str]) -> bool:
    if not words:
        return True
    if words[0] in (*_COMMANDS, "-h", "--help", "--version"):
        return False
    # Two plain words are a misspelt command and its file; the window takes one.
    is_misspelt = len(words) > 1 and not any(word.startswith("-") for word in words[:2])
    return not is_misspelt


def _print_errors(file: str, error: ProjectError) -> None:
    for problem in error.problems[:_MOST_ERRORS]:
        complain(file, problem)
    if len(error.problems) > _MOST_ERRORS:
        complain(file, tr("further errors: {count}", count=len(error.problems) - _MOST_ERRORS))


def _carry_out(arguments: Namespace) -> int:
    """A command finds the callback for its work in ``arguments.progress``. The window has a bar of its own."""
    watching = nullcontext(silent) if arguments.run is window.window else progress_bar()
    with table_remarks_printed(arguments.file), watching as arguments.progress:
        status: int = arguments.run(arguments)
    sys.stdout.flush()
    return status


def run(words: list[str]) -> int:
    """Returns the exit status."""
    prepare_streams()
    words = speak(words)
    parser = _window_parser() if _opens_window(words) else _commands_parser()
    arguments = parser.parse_args(words)

    try:
        return _carry_out(arguments)
    except ProjectError as error:
        _print_errors(arguments.file, error)
        return BAD_INPUT
    except BrokenPipeError:
        # The reader has gone, as “head” does. Python would fail again when it flushes the stream at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        if not memory.is_lack_of_memory(error):
            if not isinstance(error, OSError):
                raise
            complain(getattr(arguments, "output", "reldesk"), tr("cannot be written: {cause}", cause=cause(error)))
            return BAD_INPUT

    # Only here has the error let go of all that the command held, so that there is room for a message.
    complain(arguments.file, memory.advice(arguments))
    return BAD_INPUT

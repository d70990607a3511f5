"""Reads the arguments, runs a command, and turns what goes wrong into a message and an exit status."""

import argparse
import os
import sys
from collections.abc import Sequence

from reldesk import api, i18n
from reldesk.cli import commands, formula, importing, modernise, new, planning, switching, thermal
from reldesk.cli.arguments import count, order
from reldesk.cli.output import complain, prepare_streams
from reldesk.cli.usage import speak
from reldesk.files import cause
from reldesk.i18n import tr
from reldesk.methods.calculation import METHODS, ORDERS, SEED, YEARS
from reldesk.model.problems import ProjectError, out_of_memory
from reldesk.model.sheets import SIZES
from reldesk.resources import version

BAD_INPUT = 2
_MOST_SHOWN = 50


def _parser() -> tuple[argparse.ArgumentParser, list[str]]:
    parser = argparse.ArgumentParser(
        "reldesk",
        description=tr("Supply reliability of single-line diagrams."),
        epilog=tr("With no command, “reldesk [FILE]” opens the window."),
        allow_abbrev=False,
    )
    named = f"RelDesk {version() or tr('not installed')}"
    parser.add_argument("--version", action="version", version=named, help=tr("show the version and exit"))
    choices = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: commands.Command, summary: str, *, json: bool = True) -> argparse.ArgumentParser:
        added = choices.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.set_defaults(run=run, file="reldesk")
        added.add_argument("--lang", choices=i18n.LANGUAGES, help=tr("the language of the output"))
        if json:
            added.add_argument("--json", action="store_true", help=tr("print JSON in place of tables"))
        return added

    def add_order(to: argparse.ArgumentParser, *further: str) -> None:
        to.add_argument(
            "--order", type=order, choices=(*ORDERS, *further), default=2, help=tr("the most outages in a cut set")
        )

    def add_file(to: argparse.ArgumentParser) -> None:
        to.add_argument("file", metavar="FILE")
        to.add_argument("--variant", help=tr("its title or number; 0 is the base"))

    calc = command("calc", commands.calc, tr("calculate the indices"))
    calc.add_argument("--method", choices=METHODS, default="logic", help=tr("the method of calculation"))
    calc.add_argument("--details", action="store_true", help=tr("add the steps, the cut sets and the importance"))
    add_order(calc, "all")
    methods = command("methods", commands.methods, tr("compare the four methods"))
    add_order(methods)
    for one in (calc, methods):
        add_file(one)
        one.add_argument("--years", type=count, default=YEARS, metavar="N", help=tr("how many years to simulate"))
        one.add_argument("--seed", type=count, default=SEED, metavar="N", help=tr("the seed of the simulation"))

    markov = command("markov", commands.markov, tr("solve the Markov model of a few elements"))
    add_file(markov)
    markov.add_argument("ids", metavar="ID", nargs="+")
    markov.add_argument("--crews", type=count, default=0, metavar="N", help=tr("repair crews; by default, enough"))

    thermal.add_arguments(command("thermal", thermal.thermal, tr("check a transformer's temperatures and ageing")))

    new.add_arguments(command("new", new.new, tr("make a scheme from a template"), json=False))
    summary = tr("carry out a task of the course project, as a variant beside the base")
    modernise.add_arguments(command("modernise", modernise.modernise, summary, json=False))
    compare = command("compare", planning.compare, tr("compare variants; the first is the base"))
    compare.add_argument("files", metavar="FILE", nargs="+")
    add_order(compare)
    for name, run, summary in (
        ("rank", planning.rank, tr("rank consumers by risk, and repairs")),
        ("advise", planning.advise, tr("try single changes, and rank them by what they save")),
    ):
        add_file(one := command(name, run, summary))
        add_order(one)

    add_file(repairs := command("switching", switching.switching, tr("propose the switching for repairs")))
    repairs.add_argument("-o", "--output", metavar="OUT", help=tr("save the project with what is proposed"))

    summary = tr("read a list of elements or of catalogue entries from CSV or XLSX")
    importing.add_arguments(command("import", importing.import_table, summary, json=False))
    formula.add_arguments(command("formula", formula.formula, tr("run one of the textbook's calculators")))

    export = command("export", commands.export, tr("write a document, in Russian unless --lang is given"), json=False)
    add_file(export)
    add_order(export)
    export.add_argument(
        "--what", choices=api.FORMATS, default="sheets", help=tr("the document; by default, the sheets")
    )
    export.add_argument("--target", metavar="ID", help=tr("one load, criterion, transit or fault tree"))
    export.add_argument("--interruption", choices=("short", "long"), help=tr("the fault trees of one kind only"))
    export.add_argument("--size", choices=SIZES, help=tr("the size of the sheets"))
    export.add_argument("--form", type=int, choices=(1, 2), help=tr("of the first sheet's title block"))
    export.add_argument(
        "--black-and-white", dest="colour", action="store_false", default=None, help=tr("with no colours")
    )
    export.add_argument("--sheet", type=count, metavar="N", help=tr("this sheet alone"))
    export.add_argument("--tiled", action="store_true", help=tr("cut a PDF's pages into A4 pieces"))
    export.add_argument("-o", "--output", metavar="OUT", required=True, help=tr("its extension sets the format"))
    return parser, list(choices.choices)


def _window_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("reldesk", allow_abbrev=False)
    parser.set_defaults(run=commands.window)
    parser.add_argument("file", metavar="FILE", nargs="?")
    parser.add_argument("--lang", choices=i18n.LANGUAGES)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    prepare_streams()
    words = speak(list(sys.argv[1:] if argv is None else argv))
    parser, names = _parser()
    opens_window = not words or (words[0] not in (*names, "-h", "--help", "--version") and not _is_misspelt(words))
    arguments = (_window_parser() if opens_window else parser).parse_args(words)
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except ProjectError as error:
        for problem in error.problems[:_MOST_SHOWN]:
            complain(arguments.file, problem)
        if len(error.problems) > _MOST_SHOWN:
            complain(arguments.file, tr("further errors: {count}", count=len(error.problems) - _MOST_SHOWN))
        return BAD_INPUT
    except MemoryError:
        complain(arguments.file, out_of_memory())
        return BAD_INPUT
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        complain(getattr(arguments, "output", "reldesk"), tr("cannot be written: {cause}", cause=cause(error)))
        return BAD_INPUT
    return status


def _is_misspelt(words: list[str]) -> bool:
    """Two plain words are a command and its file; the window takes one."""
    return len(words) > 1 and not any(word.startswith("-") for word in words[:2])

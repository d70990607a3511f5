"""The arguments that several commands share, and the types of arguments. Numbers take either decimal mark."""

import argparse

from reldesk import api
from reldesk.i18n import tr
from reldesk.methods.calculation import ORDERS
from reldesk.model.project import Project
from reldesk.model.texts import figure, figure_list, whole_number


def order(text: str) -> int | str:
    return int(text) if text.isascii() and text.isdigit() else text


def count(text: str) -> int:
    try:
        return whole_number(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error.args[0])) from error


def unsigned_figure(text: str) -> float:
    try:
        return figure(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error.args[0])) from error


def signed_figure(text: str) -> float:
    try:
        return figure(text, signed=True)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error.args[0])) from error


def figures(text: str) -> tuple[float, ...]:
    try:
        return figure_list(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error.args[0])) from error


def add_order(parser: argparse.ArgumentParser, *further_choices: str) -> None:
    choices = (*ORDERS, *further_choices)
    parser.add_argument("--order", type=order, choices=choices, default=2, help=tr("the most outages in a cut set"))


def add_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--variant", help=tr("its title or number; 0 is the base"))


def loaded(arguments: argparse.Namespace) -> Project:
    """The file's variant that was asked for."""
    return api.variant(api.load(arguments.file), arguments.variant or 0)

"""The types of arguments. Numbers take either decimal mark."""

import argparse

from reldesk.model.texts import figure, whole_number


def order(text: str) -> int | str:
    return int(text) if text.isascii() and text.isdigit() else text


def count(text: str) -> int:
    try:
        return whole_number(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error.args[0])) from error


def signed_figure(text: str) -> float:
    try:
        return figure(text, signed=True)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error.args[0])) from error

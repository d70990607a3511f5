"""The language of the command line, argparse's own messages included."""

import argparse

from reldesk import i18n
from reldesk.i18n import Phrase

_MESSAGES = {
    phrase.template: phrase
    for phrase in (
        Phrase("usage: "),
        Phrase("positional arguments"),
        Phrase("options"),
        Phrase("show this help message and exit"),
        Phrase("%(prog)s: error: %(message)s\n"),
        Phrase("the following arguments are required: %s"),
        Phrase("unrecognized arguments: %s"),
        Phrase("argument %(argument_name)s: %(message)s"),
        Phrase("invalid choice: %(value)r (choose from %(choices)s)"),
        Phrase("invalid %(type)s value: %(value)r"),
        Phrase("expected one argument"),
    )
}


def _translated(message: str) -> str:
    return str(_MESSAGES[message]) if message in _MESSAGES else message


def speak(words: list[str]) -> list[str]:
    """Takes ``--lang`` before anything is printed. One that stands before the command is moved behind it."""
    # argparse passes each of its messages through its own name “_”.
    vars(argparse)["_"] = _translated

    for place, word in enumerate(words):
        if word == "--lang":
            flag = words[place : place + 2]
        elif word.startswith("--lang="):
            flag = [word]
        else:
            continue
        code = flag[-1].removeprefix("--lang=")
        if code not in i18n.LANGUAGES:
            continue
        i18n.set_language(code)
        if place == 0:
            return words[len(flag) :] + flag
        return words
    return words

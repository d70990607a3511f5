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


def speak(words: list[str]) -> list[str]:
    """Takes ``--lang`` before anything is printed. One that stands before the command is moved behind it."""
    vars(argparse)["_"] = lambda message: str(_MESSAGES[message]) if message in _MESSAGES else message
    for place, word in enumerate(words):
        own = words[place : place + (2 if word == "--lang" else 1)]
        if word.partition("=")[0] == "--lang" and (code := own[-1].removeprefix("--lang=")) in i18n.LANGUAGES:
            i18n.set_language(code)
            return words if place else [*words[len(own) :], *own]
    return words

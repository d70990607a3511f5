"""Ends the reading of a table with a question, where a guess could give a wrong number."""

from collections.abc import Sequence

from reldesk.i18n import Phrase
from reldesk.model.problems import Problem, ProjectError


class Question(ProjectError):
    """What a table leaves open. A command prints it and ends with status 2; a dialog offers the ``choices``."""

    def __init__(self, text: Phrase, flag: str, choices: Sequence[str] = (), place: str | None = None) -> None:
        """``flag`` answers it, and is written as in the help: ``--sheet NAME``."""
        self.text = text
        self.flag = flag
        self.choices = tuple(choices)
        message = Phrase("{question} Answer with {flag}", question=text, flag=flag)
        super().__init__([Problem("question", message, place)])


class TableRemark(UserWarning):
    """What was assumed in reading a table, for a caller that gets only the project. Its argument is the problem."""


def quoted(names: Sequence[str]) -> str:
    """The choices, for the text of a question."""
    return ", ".join(str(Phrase("“{name}”", name=name[:60])) for name in names[:20])

"""What is wrong with a project, told so that the user can find and mend it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from reldesk.i18n import Phrase


@dataclass(frozen=True)
class Problem:
    """An error or a warning, with the element and the field that it is about."""

    code: str
    message: Phrase
    element: str | None = None
    field: str | None = None
    severity: Literal["error", "warning"] = "error"

    def __str__(self) -> str:
        return ": ".join(part for part in (self.element, self.field, str(self.message)) if part)


class ProjectError(ValueError):
    """A project cannot be read or calculated; ``problems`` says why."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refusal(code: str, message: Phrase, element: str | None = None, field: str | None = None) -> ProjectError:
    return ProjectError([Problem(code, message, element, field)])


def warning(code: str, message: Phrase, element: str | None = None, field: str | None = None) -> Problem:
    return Problem(code, message, element, field, "warning")


def with_nearest(message: Phrase, name: str, known: Iterable[str]) -> Phrase:
    """Adds the known name that the user probably meant, if one is close."""
    import difflib

    by_lowercase = {candidate.lower(): candidate for candidate in known}
    nearest = difflib.get_close_matches(name.lower()[:100], by_lowercase, n=1, cutoff=0.55)
    if not nearest:
        return message
    return Phrase("{message}; did you mean “{name}”?", message=message, name=by_lowercase[nearest[0]])


def out_of_memory() -> ProjectError:
    advice = Phrase(
        "the memory has run out. Close other programs, lower the order, or calculate a part of the scheme at a time"
    )
    return refusal("memory", advice)

"""What a task of the Guide's table 6.1 has done to a scheme. A variant keeps it, and the documents tell it."""

from typing import Literal

from reldesk.model.values import Value

Reason = Literal["many-lines", "second-line", "own-lines", "no-busbar", "tap"]
"""Why a switchgear was rebuilt."""


class Replacement(Value, frozen=True):
    """A sectionalizer of the base, and the breaker that stands in its place."""

    old: str
    new: str


class SiteChange(Value, frozen=True):
    """The works at one substation, supply point or junction of lines."""

    name: str
    scheme: str = ""
    """The number of the standard scheme that it was rebuilt to, if it was."""
    reason: Reason | None = None
    lines: int = 0
    """How many lines the rebuilt switchgear has."""
    added: tuple[str, ...] = ()
    replaced: tuple[Replacement, ...] = ()
    removed: tuple[str, ...] = ()


class LineChange(Value, frozen=True):
    """A new line, or a new circuit of an old one."""

    id: str
    ends: tuple[str, ...] = ()
    """The names of the two sites that it joins."""
    beside: str | None = None
    """The line whose second circuit it is."""


class Modernisation(Value, frozen=True):
    """The record of one task."""

    task: Literal[1, 2, 3, 4, 5]
    assignment: str = ""
    """Two digits of the scheme and one of the task, as in 015."""
    lines: tuple[LineChange, ...] = ()
    sites: tuple[SiteChange, ...] = ()

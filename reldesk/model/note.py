"""How a project's explanatory note is set, and what its title page and assignment say beyond the title block."""

from typing import Literal

from reldesk.model.values import Value

Appendix = Literal["simulation", "states", "devices"]


class NoteSettings(Value, frozen=True):
    """The author's choices. A text that is empty is left as a blank to fill in by hand."""

    leaves_pages: bool = False
    """The PDF leaves pages free for the introduction and the theoretical part."""
    appendices: tuple[Appendix, ...] = ()
    department: str = ""
    discipline: str = ""
    group: str = ""
    supervisor: str = ""
    """If empty, the title block's checker."""
    city: str = ""
    issued: str = ""
    """The date of the assignment."""
    due: str = ""

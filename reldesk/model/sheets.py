"""How a project's sheets are set."""

from typing import Literal

from reldesk.model.values import Value

Size = Literal["A0", "A1", "A2", "A3", "A4"]
SIZES: dict[Size, tuple[float, float]] = {
    "A0": (1189, 841),
    "A1": (841, 594),
    "A2": (594, 420),
    "A3": (420, 297),
    "A4": (210, 297),
}
FurtherTopic = Literal["inputs", "results", "trees", "states", "thermal", "variants"]


class Place(Value, frozen=True):
    """Where the user has put a block's top left corner, in mm."""

    block: str
    sheet: int
    """Among the sheets of the block's own topic, from 0."""
    x: float
    y: float
    scale: float = 1.0


class Sheets(Value, frozen=True):
    """The user's choices for the drawing sheets."""

    size: Size = "A1"
    form: Literal[1, 2] = 1
    colour: bool = True
    font: str = ""
    variant: str | None = None
    """The title of the modernised scheme. None is the last variant, and an unknown title the base."""
    targets: tuple[str, ...] = ()
    hidden: tuple[str, ...] = ()
    places: tuple[Place, ...] = ()
    topics: tuple[FurtherTopic, ...] | None = None
    """Those that get further sheets. None is those with a block in ``hidden`` or ``places``."""

"""The terminals and bodies of all the elements of a drawing at once."""

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, TypeVar

from reldesk.drawing.scheme.geometry import body, terminals
from reldesk.model.project import Element, Segment

_Outline = TypeVar("_Outline")

_LARGE = 300
"""A drawing of fewer elements is not kept, so that a fragment in hand does not take the scheme's place."""


class _ForEach(Generic[_Outline]):
    """An edit reads the drawing several times, and leaves most elements as they were, in their places in the list.

    So the outlines of the last large drawing are kept. They are shared, and nobody may change them.
    """

    def __init__(self, outline_of: Callable[[Element], _Outline]) -> None:
        self._outline_of = outline_of
        self._latest: tuple[Sequence[Element], Sequence[_Outline]] = ((), ())

    def __call__(self, elements: Sequence[Element]) -> list[_Outline]:
        former_elements, former_outlines = self._latest
        outlines = [
            outline if element is former else self._outline_of(element)
            for element, former, outline in zip(elements, former_elements, former_outlines, strict=False)
        ]
        outlines += map(self._outline_of, elements[len(outlines) :])
        if len(elements) >= _LARGE:
            self._latest = (tuple(elements), tuple(outlines))
        return outlines


all_terminals = _ForEach(terminals)
all_bodies = _ForEach(body)


def elements_in(elements: Sequence[Element], area: Segment) -> list[Element]:
    """Those whose bodies reach into the area. The test of overlap is written out, as nearly all fail it."""
    left, top, right, bottom = area
    return [
        element
        for element, (x1, y1, x2, y2) in zip(elements, all_bodies(elements), strict=True)
        if x1 <= right and left <= x2 and y1 <= bottom and top <= y2
    ]


def wires_in(wires: Iterable[Segment], area: Segment) -> list[Segment]:
    """Those that reach into the area."""
    left, top, right, bottom = area
    return [wire for wire in wires if wire[0] <= right and left <= wire[2] and wire[1] <= bottom and top <= wire[3]]

"""Draws a scheme on the grid, piece by piece, with catalogue data."""

from collections import Counter
from itertools import pairwise
from typing import Any

from reldesk.catalog.attach import attach, with_entry
from reldesk.catalog.entries import shipped_catalog
from reldesk.catalog.fitting import usual_entry
from reldesk.drawing.scheme.geometry import length, segment
from reldesk.editing.connections import settled
from reldesk.editing.data import chains_grouped
from reldesk.model.project import Criterion, Element, Note, Placement, Point, Project, Segment

_KINDS = {"Q": "breaker", "QS": "disconnector", "QR": "sectionalizer", "QK": "short_circuiter", "T": "transformer"}
_KINDS |= {"W": "line", "K": "bus", "GS": "source", "P": "load"}
_LYING_GAP = 3


class Builder:
    """Devices are named by their letters. A slash after them makes a switch open; two give it automatic transfer."""

    def __init__(self, high_kv: float, low_kv: float = 10.0) -> None:
        self.high_kv, self.low_kv = high_kv, low_kv
        self.elements: list[Element] = []
        self.criteria: list[Criterion] = []
        self.notes: list[Note] = []
        self.pairs: list[tuple[str, str]] = []
        """The circuits of double-circuit lines."""
        self.length_km = 20.0
        """Of the lines that are added next."""
        self._wires: list[Segment] = []
        self._counts: Counter[str] = Counter()

    def add(self, name: str, at: Placement, *, low: bool = False, **fields: Any) -> Element:
        letters = name.rstrip("/")
        kind, self._counts[letters] = _KINDS[letters], self._counts[letters] + 1
        if kind == "line":
            fields["length_km"] = self.length_km
        elif kind == "transformer":
            fields["winding_kv"], low = (self.high_kv, self.low_kv), False
        if name.endswith("/"):
            fields |= {"normally_open": True, "auto_close": name.endswith("//")}
        nodes = ("\0",) * (1 if letters in ("QK", "K", "GS", "P") else 2)
        element = Element(f"{letters}{self._counts[letters]}", kind, nodes, at=at, **fields)
        entry = usual_entry(element, self.low_kv if low else self.high_kv)
        self.elements.append(with_entry(element, entry) if entry else element)
        return self.elements[-1]

    def wire(self, *points: Point) -> None:
        self._wires += [segment(*pair) for pair in pairwise(points)]

    def column(self, x: int, y: int, names: str, *, low: bool = False) -> int:
        """Downwards from the point, to the level that it gives."""
        for name in names.split():
            self.wire((x, y), (x, y + 1))
            y += 1 + length(self.add(name, Placement(x, y + 1), low=low))
        self.wire((x, y), (x, y + 2))
        return y + 2

    def row(self, left: int, right: int, y: int, names: str, *, low: bool = False) -> None:
        """In the middle between the two points."""
        sizes = [8 if name == "W" else 4 for name in names.split()]
        x, done = (left + right - sum(sizes) - _LYING_GAP * (len(sizes) - 1)) // 2, left
        for name, size in zip(names.split(), sizes, strict=True):
            self.wire((done, y), (x, y))
            self.add(name, Placement(x, y, 3), low=low)
            done, x = x + size, x + size + _LYING_GAP
        self.wire((done, y), (right, y))

    def bus(self, left: int, right: int, y: int, *, low: bool = False) -> None:
        self.add("K", Placement(left, y, 0, right - left), low=low, voltage_kv=self.low_kv if low else self.high_kv)

    def source(self, x: int, y: int) -> None:
        self.add("GS", Placement(x, y), voltage_kv=self.high_kv)

    def last_line(self) -> str:
        return next(element.id for element in reversed(self.elements) if element.kind == "line")

    def project(self, title: str) -> Project:
        made = Project(
            title,
            elements=tuple(self.elements),
            criteria=tuple(self.criteria),
            wires=tuple(self._wires),
            notes=tuple(self.notes),
        )
        entry = usual_entry(Element("", "line", ()), self.high_kv, double=True)
        for pair in self.pairs:
            assert entry
            made = attach(made, pair, entry.id, shipped_catalog())
        return chains_grouped(settled(made))

"""Draws a scheme on the grid, piece by piece, with catalogue data."""

from collections import Counter
from itertools import pairwise
from typing import Any

from reldesk.catalog.attach import attach, with_entry
from reldesk.catalog.entries import shipped_catalog
from reldesk.catalog.fitting import usual_entry
from reldesk.drawing.scheme.geometry import body, length, segment
from reldesk.editing.connections import settled
from reldesk.editing.data import chains_grouped
from reldesk.model.project import Criterion, Element, Note, Placement, Point, Project, Segment
from reldesk.switching.proposals import with_proposed_switching

_KINDS = {"Q": "breaker", "QS": "disconnector", "QR": "sectionalizer", "QK": "short_circuiter", "T": "transformer"}
_KINDS |= {"W": "line", "K": "bus", "GS": "source", "P": "load"}
_LYING_GAP = 3


class Builder:
    """Devices are named by their letters. A slash after them makes a switch open; two give it automatic transfer.

    What is given no voltage stands on the high-voltage side.
    """

    def __init__(self, high_kv: float, low_kv: float = 10.0) -> None:
        self.high_kv = high_kv
        self.low_kv = low_kv
        self.elements: list[Element] = []
        self.criteria: list[Criterion] = []
        self.notes: list[Note] = []
        self.pairs: list[tuple[str, str]] = []
        """The circuits of double-circuit lines."""
        self.length_km = 20.0
        """Of the lines that are added next."""
        self._wires: list[Segment] = []
        self._counts: Counter[str] = Counter()

    def add(self, name: str, at: Placement, rated_kv: float | None = None, **fields: Any) -> Element:
        letters = name.rstrip("/")
        kind = _KINDS[letters]
        self._counts[letters] += 1
        if kind == "line":
            fields["length_km"] = self.length_km
        if name.endswith("/"):
            fields |= {"normally_open": True, "auto_close": name.endswith("//")}
        if kind == "transformer":
            terminals = len(fields["winding_kv"])
        elif kind == "load" and at.span:
            terminals = 2
        else:
            terminals = 1 if letters in ("QK", "K", "GS", "P") else 2
        element = Element(f"{letters}{self._counts[letters]}", kind, ("\0",) * terminals, at=at, **fields)
        entry = usual_entry(element, rated_kv or self.high_kv)
        self.elements.append(with_entry(element, entry) if entry else element)
        return self.elements[-1]

    def wire(self, *points: Point) -> None:
        self._wires += [segment(*pair) for pair in pairwise(points) if pair[0] != pair[1]]

    def column(self, x: int, y: int, names: str, voltage_kv: float | None = None) -> int:
        """Downwards from the point, to the level that it gives."""
        for name in names.split():
            self.wire((x, y), (x, y + 1))
            y += 1 + length(self.add(name, Placement(x, y + 1), voltage_kv))
        self.wire((x, y), (x, y + 2))
        return y + 2

    def row(self, left: int, right: int, y: int, names: str, voltage_kv: float | None = None) -> None:
        """In the middle between the two points."""
        sizes = [8 if name == "W" else 4 for name in names.split()]
        x = (left + right - sum(sizes) - _LYING_GAP * (len(sizes) - 1)) // 2
        done = left
        for name, size in zip(names.split(), sizes, strict=True):
            self.wire((done, y), (x, y))
            self.add(name, Placement(x, y, 3), voltage_kv)
            done = x + size
            x = done + _LYING_GAP
        self.wire((done, y), (right, y))

    def bus(self, left: int, right: int, y: int, voltage_kv: float | None = None, label: Point | None = None) -> None:
        voltage_kv = voltage_kv or self.high_kv
        self.add("K", Placement(left, y, 0, right - left, label), voltage_kv, voltage_kv=voltage_kv)

    def extent(self) -> tuple[int, int]:
        """The left and right edges of all that is drawn, labels apart."""
        areas = [*self._wires, *map(body, self.elements)]
        return min(area[0] for area in areas), max(area[2] for area in areas)

    def source(self, x: int, y: int) -> None:
        self.add("GS", Placement(x, y), voltage_kv=self.high_kv)

    def last_line(self) -> str:
        return next(element.id for element in reversed(self.elements) if element.kind == "line")

    def project(self, title: str) -> Project:
        """What is drawn, connected, and with the switching for each repair."""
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
        return with_proposed_switching(chains_grouped(settled(made)))

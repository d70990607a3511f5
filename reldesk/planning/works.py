"""A scheme under reconstruction: devices are added, moved and taken out, and a record is kept of it."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from msgspec.structs import replace

from reldesk.catalog.attach import with_entry
from reldesk.catalog.fitting import usual_entry
from reldesk.editing.naming import without_references
from reldesk.model.labels import fresh_labels
from reldesk.model.modernisation import LineChange, Reason
from reldesk.model.project import Element, Project, Transit
from reldesk.model.voltages import element_voltages, same_class
from reldesk.switching.substations import Grid

_LETTERS = {"breaker": "Q", "disconnector": "QS", "bus": "K", "line": "W", "reactor": "LR", "fuse": "FU"}
_NUMBER = re.compile("[0-9]+$")


def letters_of(label: str) -> str:
    return _NUMBER.sub("", label)


def as_new(model: Element) -> Element:
    """Of the model's type and data, but with none of its wear, place or orders."""
    return replace(
        model,
        name="",
        at=None,
        maintenance_group=None,
        while_out=None,
        health_index=None,
        health_parts=None,
        ageing_factor=None,
    )


def site_name(grid: Grid, node: str) -> str:
    """That of its substation, source or load. A mere junction is named after its lines."""
    site = grid.site_of[node]
    for substation in grid.substations:
        if site in substation.sites:
            return substation.name
    for element in (*site.sources, *site.busbars, *site.loads):
        return element.id
    return "/".join(bay.circuit.id for bay in grid.switchgear_of[node].bays)


class Works:
    """The scheme as it now stands, and what has been done to it. New devices have provisional labels.

    If ``base`` is a separate part of a larger scheme, new devices are like those of the ``whole``.
    """

    def __init__(self, base: Project, whole: Project | None = None) -> None:
        self.base = base
        self._whole = whole or base
        self.elements = {element.id: element for element in base.elements}
        self.causes = list(base.common_causes)
        self.has_disconnectors = any(element.kind == "disconnector" for element in self._whole.elements)

        self.site = ""
        """The name of the site where work is going on."""
        self.voltage_kv: float | None = None
        """Of the switchgear where work is going on."""

        self.added: dict[str, str] = {}
        """The site of each new element."""
        self.removed: dict[str, str] = {}
        """The site of each element of the base that is gone."""
        self.replaced: dict[str, str] = {}
        """The sectionalizer in whose place each breaker stands."""
        self.rebuilt: dict[str, tuple[str, Reason, int]] = {}
        """By site: the standard scheme, the reason for it and the number of lines."""
        self.lines: list[LineChange] = []
        self.rearranged: set[str] = set()
        """The devices of rebuilt switchgears, whose former switching and maintenance groups no longer hold."""

        self._labels = set(base.ids)
        self._nodes = fresh_labels("n", {node for element in base.elements for node in element.nodes})
        self._heirs: dict[str, str] = {}

    @cached_property
    def _voltages(self) -> dict[str, float | None]:
        return element_voltages(self._whole)

    def project(self) -> Project:
        nodes = {node for element in self.elements.values() for node in element.nodes}
        transits = tuple(
            Transit(transit.id, tuple(node if node in nodes else self._heirs.get(node, node) for node in transit.nodes))
            for transit in self.base.transits
        )
        elements = tuple(self.elements.values())
        made = replace(self.base, elements=elements, common_causes=tuple(self.causes), transits=transits)
        return without_references(made, self.removed)

    def go_to(self, grid: Grid, node: str) -> None:
        self.site = site_name(grid, node)
        self.voltage_kv = grid.switchgear_of[node].voltage_kv

    def new_node(self) -> str:
        return next(self._nodes)

    def merge_nodes(self, nodes: Iterable[str], heir: str) -> None:
        """A transit that ended at one of these nodes ends at the heir, if its own is gone."""
        self._heirs.update(dict.fromkeys(nodes, heir))

    def at(self, node: str) -> list[Element]:
        return [element for element in self.elements.values() if node in element.nodes]

    def put(self, model: Element, *nodes: str) -> Element:
        """Adds an element like the model, under the next free label."""
        label = next(fresh_labels(self._letters(model.kind), self._labels))
        self._labels.add(label)
        self.elements[label] = replace(as_new(model), id=label, nodes=nodes)
        self.added[label] = self.site
        return self.elements[label]

    def add(self, kind: str, *nodes: str, **fields: Any) -> Element:
        return self.put(replace(self._usual(kind), **fields), *nodes)

    def remove(self, label: str) -> None:
        del self.elements[label]
        if self.added.pop(label, None) is None:
            self.removed[label] = self.site

    def edit(self, label: str, **fields: Any) -> None:
        self.elements[label] = replace(self.elements[label], **fields)

    def connect(self, label: str, place: int, node: str) -> None:
        """Moves one terminal of an element to the node."""
        nodes = list(self.elements[label].nodes)
        nodes[place] = node
        self.edit(label, nodes=tuple(nodes))

    def move(self, label: str, old_node: str, new_node: str) -> None:
        self.connect(label, self.elements[label].nodes.index(old_node), new_node)

    def insert(self, kind: str, label: str, place: int) -> Element:
        """Puts a new device between one terminal of an element and all that it was joined to."""
        old_node = self.elements[label].nodes[place]
        new_node = self.new_node()
        self.connect(label, place, new_node)
        if place == 0:
            return self.add(kind, old_node, new_node)
        return self.add(kind, new_node, old_node)

    def like(self, kind: str) -> list[Element]:
        """The scheme's former elements of this kind at the voltage of the work."""
        of_kind = (element for element in self._whole.elements if element.kind == kind)
        return [element for element in of_kind if self._is_at_voltage(self._voltages[element.id])]

    def _is_at_voltage(self, voltage_kv: float | None) -> bool:
        if voltage_kv is None or self.voltage_kv is None:
            return voltage_kv == self.voltage_kv
        return same_class(voltage_kv, self.voltage_kv)

    def _usual(self, kind: str) -> Element:
        """A breaker is the catalogue's modern one. Other devices are like the scheme's own, if it has any."""
        blank = Element("", kind, (), voltage_kv=self.voltage_kv if kind == "bus" else None)
        entry = usual_entry(blank, self.voltage_kv)
        like = [element for element in self.like(kind) if element.static_rate or element.unavailability]
        is_known_breaker = kind == "breaker" and self.voltage_kv is not None
        if entry and (is_known_breaker or not like):
            return with_entry(blank, entry)
        if not like:
            return blank
        return replace(like[0], normally_open=False, auto_close=False, transfer_h=None)

    def _letters(self, kind: str) -> str:
        """Those that the scheme's own labels of this kind have, if several agree; or else the standard ones."""
        used_letters = Counter(letters_of(element.id) for element in self._whole.elements if element.kind == kind)
        for letters, count in used_letters.most_common(1):
            if count > 1 and letters.isalpha():
                return letters
        return _LETTERS.get(kind, "E")

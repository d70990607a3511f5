"""A scheme's outages as items of equipment, which is how the formulas name them."""

from collections.abc import Iterable

from reldesk.methods.analytical.elements import Members
from reldesk.methods.analytical.equipment import GROUP, Equipment, Item, items_of
from reldesk.methods.structure.supply import Structure
from reldesk.model.labels import natural_key
from reldesk.switching.events import Cause, Mode


class Outages:
    """Finds the item of each outage of the switching model."""

    def __init__(self, structure: Structure, equipment: Equipment) -> None:
        self.structure = structure
        self.equipment = equipment

        # A group's name is free text, and may be an element's label too.
        items = {(item.id, item.data.kind == GROUP): item for item in items_of(structure.network.project)}
        self._items = [items[outage.id, outage.is_group] for outage in structure.events.outages]

    def item(self, cause: Cause) -> Item:
        return self._items[cause.outage]

    def members(self, causes: Iterable[Cause], *, is_named: bool = True) -> Members:
        """Unless ``is_named``, they have no labels and devices, which only a reader needs."""
        causes = list(causes)
        repaired = sorted({cause.outage for cause in causes if cause.mode == Mode.REPAIR})
        maintained = sorted({cause.outage for cause in causes if cause.mode == Mode.PLANNED})
        return Members(
            repaired=tuple(self._items[outage] for outage in repaired),
            maintained=tuple(self._items[outage] for outage in maintained),
            labels=self._labels(repaired, maintained) if is_named else (),
            devices=self.structure.element_ids(causes) if is_named else (),
        )

    def _labels(self, repaired: list[int], maintained: list[int]) -> tuple[str, ...]:
        """A maintenance group is named only where none of its devices stands for it."""
        labels = {self._items[outage].id for outage in repaired + maintained if self._items[outage].data.kind != GROUP}
        for outage in maintained:
            if self._items[outage].data.kind == GROUP and labels.isdisjoint(self._devices(outage)):
                labels.add(self._items[outage].id)
        return tuple(sorted(labels, key=natural_key))

    def _devices(self, outage: int) -> list[str]:
        elements = self.structure.network.elements
        return [elements[member].id for member in self.structure.events.outages[outage].elements]

"""A substation in the trade's words: its switchgears with their bays and links, and its repair modes."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from reldesk.i18n import Phrase, tr
from reldesk.model.project import Element
from reldesk.switching.substations import Grid, RepairMode, Substation
from reldesk.switching.switchgear import Arrangement, Bay, Link, Role, Switchgear

_ARRANGEMENTS = {
    Arrangement.BLOCK: Phrase("a block"),
    Arrangement.TWO_BLOCKS: Phrase("two blocks"),
    Arrangement.BRIDGE: Phrase("a bridge"),
    Arrangement.POLYGON: Phrase("a polygon"),
    Arrangement.JUNCTION: Phrase("no busbar"),
    Arrangement.BUSBAR: Phrase("a single busbar"),
    Arrangement.SECTIONS: Phrase("a sectioned busbar"),
    Arrangement.DOUBLE_BUS: Phrase("two busbars"),
    Arrangement.BYPASS: Phrase("with a bypass busbar"),
}
_LINKS = {
    Role.BRIDGE: Phrase("Bridge breaker"),
    Role.CROSS_LINK: Phrase("Repair cross-link"),
    Role.COUPLER: Phrase("Section breaker"),
    Role.BYPASS: Phrase("Bypass breaker"),
    Role.SPARE: Phrase("Spare bay"),
    Role.RING: Phrase("Breaker between circuits"),
}


class Part(NamedTuple):
    """One line of the outline, with those below it."""

    title: str
    devices: tuple[str, ...] = ()
    """The labels that stand beside the title."""
    circuit: str | None = None
    """A bay's line, transformer, source or load."""
    parts: tuple["Part", ...] = ()

    @property
    def labels(self) -> list[str]:
        """Of all the elements that it is made of."""
        own = [self.circuit, *self.devices] if self.circuit else list(self.devices)
        return own + [label for part in self.parts for label in part.labels]


def outline(grid: Grid, substation: Substation) -> list[Part]:
    """The high-voltage side first. A winding that goes straight to its load has no switchgear to show."""
    switchgears = grid.switchgears_of(substation)
    parts = [_switchgear_part(switchgear) for switchgear in switchgears if switchgear.devices]
    modes = tuple(_mode_part(grid, mode) for mode in grid.repair_modes(substation))
    if modes:
        parts.append(Part(tr("Repairs that change its scheme"), parts=modes))
    return parts


def _labels(elements: Iterable[Element]) -> tuple[str, ...]:
    return tuple(element.id for element in elements)


def _switchgear_part(switchgear: Switchgear) -> Part:
    arrangement = _ARRANGEMENTS[switchgear.arrangement]
    if switchgear.arrangement == Arrangement.POLYGON and switchgear.busbars:
        arrangement = Phrase("chains of breakers between busbars")
    if switchgear.voltage_kv is None:
        title = tr("Switchgear: {scheme}", scheme=str(arrangement))
    else:
        title = tr("{voltage} kV switchgear: {scheme}", voltage=switchgear.voltage_kv, scheme=str(arrangement))
    return Part(title, parts=tuple(_switchgear_parts(switchgear)))


def _switchgear_parts(switchgear: Switchgear) -> Iterator[Part]:
    if switchgear.busbars:
        yield Part(tr("Working busbars"), _labels(switchgear.busbars))
    if switchgear.bypass_busbars:
        yield Part(tr("Bypass busbar"), _labels(switchgear.bypass_busbars))
    for kind in ("source", "line", "transformer", "load"):
        for bay in switchgear.bays_of(kind):
            yield Part(_bay_title(bay), _labels(bay.members), bay.circuit.id)
    for link in switchgear.links:
        yield Part(_link_title(switchgear, link), _labels(link.members))


def _bay_title(bay: Bay) -> str:
    label = bay.circuit.id
    if bay.passes_by:
        return tr("The line {id} beyond the tap", id=label)
    titles = {
        "source": tr("Bay of the source {id}", id=label),
        "line": tr("Bay of the line {id}", id=label),
        "transformer": tr("Bay of the transformer {id}", id=label),
        "load": tr("Bay of the load {id}", id=label),
    }
    return titles[bay.circuit.kind]


def _link_title(switchgear: Switchgear, link: Link) -> str:
    if link.role == Role.COUPLER and link.main_switch.kind == "disconnector":
        return tr("Section disconnector")
    if link.role == Role.COUPLER and any(bay.selectors for bay in switchgear.bays):
        return tr("Bus coupler")
    return str(_LINKS[link.role])


def _mode_part(grid: Grid, mode: RepairMode) -> Part:
    if mode.role is None:
        return Part(tr("One circuit of a double line"), (mode.element.id,))
    switchgear = grid.switchgear_of[mode.element.nodes[0]]
    link = next(link for link in switchgear.links if mode.element in link.devices)
    return Part(_link_title(switchgear, link), (mode.element.id,))

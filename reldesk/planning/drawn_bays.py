"""The bays of the palette, composed as those of the standard schemes are."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import placement
from reldesk.editing import placing
from reldesk.editing.bay_fitting import UP, pointing
from reldesk.editing.moving import shift
from reldesk.editing.parts import lower_voltage, with_stand_ins
from reldesk.editing.selection import Selection
from reldesk.i18n import Phrase
from reldesk.model.project import Project
from reldesk.planning.builder import Builder
from reldesk.planning.sections import MIDDLE_KV, Consumers, cells_for, draw_load, draw_sections
from reldesk.planning.substations import CELL, OPEN_LINK

_FEEDER_PITCH = 9
_LEAD = 3
"""At each end of a link."""


class Setting(NamedTuple):
    """What a bay is joined to. Its devices and their figures depend on it."""

    voltage_kv: float
    is_joined: bool = False
    follows_line: bool = False
    """The column that it continues comes from a line."""
    follows_breaker: bool = False
    """That column has a breaker of its own already."""


def _drawn(draw: Builder) -> Project:
    """Maintenance groups and switching for repairs depend on the whole scheme, so a bay comes without them."""
    project = draw.project("")
    elements = [with_stand_ins(replace(one, maintenance_group=None, while_out=None)) for one in project.elements]
    return Project(elements=tuple(elements), wires=project.wires)


def _line_cell(voltage_kv: float) -> str:
    return cells_for(voltage_kv).feeder


def _supply(own_kv: float, setting: Setting) -> Project:
    """Joined to a scheme, it takes the scheme's voltage, and brings the cell of its line."""
    voltage_kv = setting.voltage_kv if setting.is_joined else own_kv
    draw = Builder(voltage_kv)
    draw.source(0, 0)
    end = draw.column(0, 0, f"Q W {_line_cell(voltage_kv)}" if setting.is_joined else "Q W")
    return pointing(placing.carried(_drawn(draw), shift(0, -end)), UP)


def _line(setting: Setting) -> Project:
    draw = Builder(setting.voltage_kv)
    cell = _line_cell(setting.voltage_kv)
    draw.column(0, 0, cell if setting.follows_line and not setting.follows_breaker else f"{cell} W")
    return _drawn(draw)


def _transformer(windings: str, setting: Setting) -> Project:
    """With its incomers and sections, which have room for feeders under them."""
    voltage_kv = setting.voltage_kv
    if windings == "three" and voltage_kv <= MIDDLE_KV:
        windings = "split"
    draw = Builder(voltage_kv, lower_voltage(voltage_kv))
    devices = "QS" if setting.follows_breaker else "QS Q"
    end = draw.column(0, 0, devices)
    draw_sections(draw, [(0, end)], "", Consumers(1.0, windings, feeders=1))
    whole = _drawn(draw)
    outlets = {placement(load).x for load in whole.loads}
    feeders = [element.id for element in whole.elements if placement(element).x in outlets]
    return placing.removed(whole, Selection.of(*feeders))


def _feeders(count: int, setting: Setting) -> Project:
    voltage_kv = setting.voltage_kv if setting.is_joined else lower_voltage(setting.voltage_kv)
    draw = Builder(voltage_kv)
    for place in range(count):
        draw_load(draw, (_FEEDER_PITCH * (place - count // 2), 0), cells_for(voltage_kv).feeder, voltage_kv, 2.0)
    return _drawn(draw)


def _link(devices: str, voltage_kv: float) -> Project:
    draw = Builder(voltage_kv)
    count = len(devices.split())
    draw.row(0, 4 * count + _LEAD * (count + 1), 0, devices)
    return _drawn(draw)


def _coupler(setting: Setting) -> Project:
    """Up to 35 kV it stands open, with automatic transfer; above that the sections work in parallel."""
    voltage_kv = setting.voltage_kv if setting.is_joined else lower_voltage(setting.voltage_kv)
    return _link(cells_for(voltage_kv).coupler if voltage_kv <= MIDDLE_KV else CELL, voltage_kv)


class PaletteBay(NamedTuple):
    """A bay of the palette. A link lies from the origin to the right; any other hangs from its joint there."""

    title: Phrase
    compose: Callable[[Setting], Project]
    role: str
    """One of "supply", "line", "transformer", "feeder", "link" and "coupler"."""

    @property
    def is_link(self) -> bool:
        return self.role in ("link", "coupler")


BAYS = {
    "supply-110": PaletteBay(Phrase("110 kV supply: system, breaker and line"), partial(_supply, 110.0), "supply"),
    "supply-220": PaletteBay(Phrase("220 kV supply: system, breaker and line"), partial(_supply, 220.0), "supply"),
    "line-bay": PaletteBay(Phrase("Line bay"), _line, "line"),
    "transformer-bay": PaletteBay(
        Phrase("Two-winding transformer with its section"), partial(_transformer, "two"), "transformer"
    ),
    "split-bay": PaletteBay(
        Phrase("Split-winding transformer with its sections"), partial(_transformer, "split"), "transformer"
    ),
    "three-winding-bay": PaletteBay(
        Phrase("Three-winding transformer with its sections"), partial(_transformer, "three"), "transformer"
    ),
    "bridge": PaletteBay(Phrase("Bridge with a breaker"), lambda setting: _link(CELL, setting.voltage_kv), "link"),
    "cross-link": PaletteBay(
        Phrase("Cross-link of two disconnectors"), lambda setting: _link(OPEN_LINK, setting.voltage_kv), "link"
    ),
    "coupler-bay": PaletteBay(Phrase("Coupler between sections"), _coupler, "coupler"),
    "feeder": PaletteBay(Phrase("Feeder with its load"), partial(_feeders, 1), "feeder"),
    "feeders": PaletteBay(Phrase("Three feeders with their loads"), partial(_feeders, 3), "feeder"),
}

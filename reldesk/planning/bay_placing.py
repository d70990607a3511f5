"""Drawing by bays: what a bay does where it is dropped, and how a choice in the palette continues the selection."""

from functools import cache

from reldesk.drawing.scheme.geometry import busbar, distance, placement
from reldesk.editing import bay_fitting, placing
from reldesk.editing.bay_fitting import DOWN, OVERHANG, UP, WAYS, Fit, Outlet
from reldesk.editing.bay_links import Gaps
from reldesk.editing.moving import shift
from reldesk.editing.parts import PARTS, hanging_part, scheme_voltage
from reldesk.editing.selection import Selection, element_at
from reldesk.model.project import Point, Project
from reldesk.model.voltages import node_voltages
from reldesk.planning.drawn_bays import BAYS, Setting

_END_REACH = 4
"""From how far a free end catches a bay."""
_PART_LEAD = 3
"""The wire between two parts of a chain: long enough for a link to be tapped on."""
_MOST_SECTIONS = 4
"""So many selected sections each get a feeder or a load at one click."""


@cache
def _composed(name: str, setting: Setting) -> Project:
    return BAYS[name].compose(setting)


class BayPlacer:
    """Finds the place of a bay or a part in one project."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._voltages = node_voltages(project)
        self._scheme_kv = scheme_voltage(project)
        self._ends = bay_fitting.free_ends(project)
        self._gaps = Gaps(project)

    def _setting(self, outlet: Outlet) -> Setting:
        """Looks back along the column that ends at the outlet, as far as its switches go."""
        kinds = []
        node = outlet.node
        across = 0 if outlet.way in (DOWN, UP) else 1
        column = [
            element
            for element in self._project.elements
            if (placement(element).x, placement(element).y)[across] == outlet.point[across]
        ]
        busbar_nodes = {element.nodes[0] for element in self._project.elements if element.kind == "bus"}
        while node not in busbar_nodes and (behind := next((one for one in column if node in one.nodes), None)):
            column.remove(behind)
            kinds.append("breaker" if behind.is_switch and behind.is_protective else behind.kind)
            if not behind.is_switch:
                break
            node = behind.far_node(node)
        return Setting(self._voltages.get(outlet.node, self._scheme_kv), True, "line" in kinds, "breaker" in kinds)

    def joined(self, name: str, outlet: Outlet, *, fills: bool = False) -> Fit | None:
        """A bay or a part at an outlet; None if something stands in its way."""
        setting = self._setting(outlet)
        is_on_wire = any(outlet.point in (wire[:2], wire[2:]) for wire in self._project.wires)
        if name in BAYS:
            fragment = _composed(name, setting)
            if not is_on_wire and not outlet.bus:
                fragment = bay_fitting.with_lead(fragment, _PART_LEAD)
        else:
            part = hanging_part(name, setting.voltage_kv, towards_supply=outlet.way == UP)
            fragment = bay_fitting.with_lead(part, 1 if is_on_wire and not outlet.bus else _PART_LEAD)
        if outlet.bus:
            return bay_fitting.on_busbar(self._project, fragment, outlet, fills=fills)
        return bay_fitting.at_free_end(self._project, fragment, outlet)

    def dropped(self, name: str, pointer: Point, turns: int = 0) -> Fit:
        """What the bay does if it is dropped here. With nothing to join, it stands loose, turned so many times."""
        fit = self._as_link(name, pointer) if BAYS[name].is_link else self._as_circuit(name, pointer)
        if fit:
            return fit

        # A loose bay is held by its top, and a loose link by its middle.
        fragment = _composed(name, Setting(self._scheme_kv))
        if BAYS[name].role == "supply":
            fragment = bay_fitting.pointing(fragment, UP)
        _, top, right, _ = placing.area_of(fragment)
        grip = shift(-right // 2, 0) if BAYS[name].is_link else shift(0, -top)
        return Fit(bay_fitting.pointing(placing.carried(fragment, grip), WAYS[turns % 4], pointer))

    def _as_circuit(self, name: str, pointer: Point) -> Fit | None:
        near = [end for end in self._ends if distance(end.point, pointer) <= _END_REACH and name != "feeders"]
        if near:
            return self.joined(name, min(near, key=lambda end: distance(end.point, pointer)))
        outlet = bay_fitting.busbar_outlet(self._project, pointer, -1 if BAYS[name].role == "supply" else 1)
        return self.joined(name, outlet) if outlet else None

    def _as_link(self, name: str, pointer: Point) -> Fit | None:
        def row(node: str) -> Project:
            return _composed(name, Setting(self._voltages.get(node, self._scheme_kv), is_joined=True))

        if BAYS[name].role == "link":
            return self._gaps.between_columns(row, pointer)
        bus = element_at(self._project, *pointer, 1)
        if bus and bus.kind == "bus":
            return self._gaps.in_busbar(row, bus, pointer)
        return self._gaps.between_busbars(row, pointer)


def role_of(name: str) -> str:
    """How a bay or a part continues a chain; "link" for those that never do."""
    if name in BAYS:
        return "link" if BAYS[name].is_link else BAYS[name].role
    if name not in PARTS or name in ("double", "twin-load", "coupler", "short_circuiter"):
        return "link"
    return {"source": "supply", "load": "feeder", "bus": "bus"}.get(PARTS[name].kind, "device")


def _ways(role: str) -> list[Point]:
    """In which a chain may go on, best first. Power flows down the sheet."""
    sideways = [(1, 0), (-1, 0)]
    if role == "supply":
        return [UP, *sideways]
    if role in ("feeder", "transformer"):
        return [DOWN, *sideways]
    return [DOWN, *sideways, UP]


def _busbar_outlets(project: Project, selection: Selection, role: str) -> list[Outlet]:
    """Feeders fill a section from its end; anything else stands in its middle."""
    buses = [element for element in selection.chosen(project) if element.kind == "bus"]
    if role == "bus" or len(buses) > (_MOST_SECTIONS if role == "feeder" else 1):
        return []
    found = []
    for bus in buses:
        axis = bay_fitting.axis_of(bus)
        bar = busbar(bus)
        place = max(bar[axis + 2] - OVERHANG, bar[axis]) if role == "feeder" else (bar[axis] + bar[axis + 2]) // 2
        way = bay_fitting.along(axis, 0, -1 if role == "supply" else 1)
        found.append(Outlet(bay_fitting.along(axis, place, bar[1 - axis]), way, bus.nodes[0], bus))
    return found


def continued(project: Project, selection: Selection, name: str) -> Project | None:
    """The project with the bay or part at the selection's free end, or on its busbars. None if it has neither."""
    role = role_of(name)
    if role == "link" or not selection.elements:
        return None

    ways = _ways(role)
    ends = [end for end in bay_fitting.free_ends(project, selection) if end.way in ways and name != "feeders"]
    ends.sort(key=lambda end: (ways.index(end.way), end.point))
    on_busbars = _busbar_outlets(project, selection, role)
    placer = BayPlacer(project)
    for end in ends:
        # A chain goes on down from its busbar rather than back up from its head.
        is_backwards = end.way == UP and role != "supply" and bool(on_busbars)
        if not is_backwards and (fit := placer.joined(name, end)):
            return bay_fitting.fitted(project, fit)

    # Each is found anew, as the bay before it may have moved the busbars.
    for place in range(len(on_busbars)):
        fit = BayPlacer(project).joined(name, _busbar_outlets(project, selection, role)[place], fills=True)
        assert fit is not None
        project = bay_fitting.fitted(project, fit)
    return project if on_busbars else None

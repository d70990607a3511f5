"""Second circuits and new lines, each with its bays at both ends."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.catalog.attach import is_overridden, with_entry
from reldesk.catalog.entries import FIGURES, Catalog
from reldesk.catalog.fitting import usual_entry
from reldesk.i18n import Phrase
from reldesk.model.kinds import KINDS
from reldesk.model.labels import fresh_labels
from reldesk.model.modernisation import LineChange
from reldesk.model.problems import refusal, with_nearest
from reldesk.model.project import CommonCause, Element, Project
from reldesk.model.voltages import same_class
from reldesk.planning.extending import extend
from reldesk.planning.rebuilding import Arrival, whole_switchgear
from reldesk.planning.works import Works, site_name
from reldesk.switching.substations import Grid
from reldesk.switching.switchgear import Switchgear, Terminal

_USUAL_DOUBLE = "line-110-concrete-double"


class NewLine(NamedTuple):
    """Each end is the name of a substation, a source or a busbar, or else a node."""

    start: str
    end: str
    length_km: float | None = None
    """None is the length of the shortest route along the lines that exist."""
    is_cable: bool = False
    is_standby: bool = False
    """Its breaker at the second end is open, and closes by itself."""
    is_double: bool = False


def single_lines(project: Project, ids: Collection[str] = ()) -> list[Element]:
    """The chosen overhead lines, or with no choice all of them, that have no second circuit."""
    paired = {member for cause in project.common_causes for member in cause.elements}
    lines = (e for e in project.elements if e.kind == "line" and not e.subtype and e.id not in paired)
    return [line for line in lines if not ids or line.id in ids]


def double_lines(works: Works, lines: Sequence[Element], catalog: Catalog) -> None:
    """All at once, so that each switchgear is rebuilt once, for all the lines that it will have."""
    grid = Grid(works.project())
    arrivals: dict[Switchgear, list[Arrival]] = {}
    for line in lines:
        gears = [whole_switchgear(grid, node) for node in line.nodes]
        if gears[0] == gears[1]:
            raise refusal("node-count", Phrase("both ends are in one switchgear"), line.id)

        works.go_to(grid, line.nodes[0])
        twin = works.put(line, works.new_node(), works.new_node())
        _put_on_common_towers(works, line.id, twin.id, catalog)
        works.lines.append(LineChange(twin.id, tuple(site_name(grid, node) for node in line.nodes), line.id))
        for place, gear in enumerate(gears):
            bay = next(bay for bay in gear.bays if bay.circuit.id == line.id)
            arrivals.setdefault(gear, []).append(Arrival(Terminal(twin, place), bay))

    for gear, arriving in arrivals.items():
        extend(works, grid, gear, arriving)


def _put_on_common_towers(works: Works, first: str, second: str, catalog: Catalog) -> None:
    """Gives two circuits their common cause: the catalogue's, or else the same share of their own rate."""
    line = works.elements[first]
    label = f"{first}+{second}"
    if label in works.base.ids:
        label = next(fresh_labels(f"{label}.", works.base.ids))
    cause = CommonCause(label, (first, second))

    entry = catalog.get(f"{line.catalog}-double") or usual_entry(line, works.voltage_kv, double=True)
    has_own_figures = not line.catalog or any(is_overridden(line, name) for name in FIGURES)
    if entry and entry.common_cause and not has_own_figures:
        for circuit in (first, second):
            works.elements[circuit] = with_entry(works.elements[circuit], entry)
        works.causes.append(with_entry(cause, catalog[entry.common_cause]))
        return

    usual = entry or catalog[_USUAL_DOUBLE]
    both = catalog[usual.common_cause or f"{_USUAL_DOUBLE}-both"]
    share = both.figures["failure_rate_per_km"] / usual.figures["failure_rate_per_km"]
    rate = share * works.elements[second].static_rate
    assumed = ("failure_rate", "repair_h")
    works.causes.append(replace(cause, failure_rate=rate, repair_h=both.figures["repair_h"], assumed=assumed))


def end_node(grid: Grid, name: str) -> str:
    """A node of the switchgear that the name stands for: at a substation, of its high-voltage side."""
    substation = grid.substation(name)
    if substation and substation.name == name:
        return grid.switchgears_of(substation)[0].nodes[0]
    ends = {element.id: element.nodes[0] for element in grid.project.elements if KINDS[element.kind].connection_point}
    if name in ends:
        return ends[name]
    if name in grid.site_of:
        return name
    known = [*(substation.name for substation in grid.substations), *ends]
    message = Phrase("there is no substation, source or busbar “{name}”", name=name)
    raise refusal("reference", with_nearest(message, name, known))


def shortest_route(grid: Grid, start: str, end: str) -> list[Element]:
    """The lines between the sites of two nodes; none if no lines lead there."""
    import networkx

    graph = networkx.Graph()
    lines = [element for element in grid.project.elements if element.kind == "line"]
    for line in sorted(lines, key=lambda line: -(line.length_km or 0.0)):
        sites = [grid.site_of[node].nodes[0] for node in line.nodes]
        graph.add_edge(*sites, line=line, weight=line.length_km or 1.0)
    try:
        path = networkx.shortest_path(graph, grid.site_of[start].nodes[0], grid.site_of[end].nodes[0], weight="weight")
    except (networkx.NetworkXNoPath, networkx.NodeNotFound):
        return []
    return [graph.edges[pair]["line"] for pair in networkx.utils.pairwise(path)]


def add_line(works: Works, new: NewLine, catalog: Catalog) -> Element:
    """Gives the line, or its first circuit."""
    grid = Grid(works.project())
    nodes = [end_node(grid, name) for name in (new.start, new.end)]
    gears = [whole_switchgear(grid, node) for node in nodes]
    _check(new, gears)

    works.go_to(grid, nodes[0])
    model = _line_model(works, new, shortest_route(grid, *nodes))
    circuits = [works.put(model, works.new_node(), works.new_node()) for _ in range(2 if new.is_double else 1)]
    if new.is_double and not new.is_cable:
        _put_on_common_towers(works, circuits[0].id, circuits[1].id, catalog)
    ends = tuple(site_name(grid, node) for node in nodes)
    works.lines.append(LineChange(circuits[0].id, ends))
    works.lines += [LineChange(second.id, ends, circuits[0].id) for second in circuits[1:]]

    for place, name in enumerate((new.start, new.end)):
        is_open = new.is_standby and place == 1
        arrivals = [Arrival(Terminal(circuit, place), is_open=is_open) for circuit in circuits]
        if grid.substation(name) is None:
            arrivals[0] = arrivals[0]._replace(busbar=nodes[place])
        extend(works, grid, gears[place], arrivals)
    return circuits[0]


def _check(new: NewLine, gears: Sequence[Switchgear]) -> None:
    name = f"{new.start} – {new.end}"
    first_kv, second_kv = (gear.voltage_kv for gear in gears)
    if gears[0] == gears[1]:
        raise refusal("node-count", Phrase("both ends are in one switchgear"), name)
    if first_kv and second_kv and not same_class(first_kv, second_kv):
        raise refusal("voltage", Phrase("the two ends have different voltages"), name)
    if new.length_km is not None and not 0 < new.length_km < float("inf"):
        raise refusal("range", Phrase("the length must be above zero"), name)


def _line_model(works: Works, new: NewLine, route: Sequence[Element]) -> Element:
    """Like the scheme's own lines where they have a rate per km, and otherwise the catalogue's usual one."""
    length_km = new.length_km
    assumed: tuple[str, ...] = ()
    if length_km is None:
        if not route or (new.is_cable and not all(line.length_km for line in route)):
            raise refusal("no-length", Phrase("the scheme does not tell this line's length; give it"))
        if not all(line.length_km for line in route):
            # The scheme gives rates and no lengths: the new line fails as often as the whole route.
            rate = sum(line.static_rate for line in route)
            return replace(
                route[0],
                failure_rate=rate,
                failure_rate_per_km=None,
                length_km=None,
                catalog=None,
                from_catalog=None,
                subtype=None,
                cost=None,
                assumed=("failure_rate",),
            )
        length_km = sum(line.length_km or 0.0 for line in route)
        assumed = ("length_km",)

    blank = Element("", "line", (), subtype="cable" if new.is_cable else None)
    paired = {member for cause in works.base.common_causes for member in cause.elements}
    like = [line for line in works.like("line") if line.subtype == blank.subtype and line.failure_rate_per_km]
    single = [line for line in like if line.id not in paired]
    entry = usual_entry(blank, works.voltage_kv)
    if single:
        model = replace(single[0], cost=None, reactance_ohm=None)
    elif entry:
        model = with_entry(blank, entry)
    else:
        model = blank
    own_assumed = tuple(name for name in model.assumed if name != "length_km")
    return replace(model, length_km=length_km, assumed=own_assumed + assumed)

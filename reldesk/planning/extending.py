"""Takes new lines into a switchgear: by new bays where its scheme has room, and by rebuilding where it has not."""

from collections import Counter
from collections.abc import Sequence

from reldesk.planning.bays import add_cell, complete_bay, copy_bay
from reldesk.planning.rebuilding import Arrival, rebuild, take_in
from reldesk.planning.works import Works
from reldesk.switching.substations import Grid
from reldesk.switching.switchgear import Arrangement, Bay, Role, Switchgear


def extend(works: Works, grid: Grid, gear: Switchgear, arrivals: Sequence[Arrival]) -> None:
    works.go_to(grid, gear.nodes[0])
    if gear.arrangement == Arrangement.POLYGON and len(gear.busbars) == 2:
        _add_chains(works, gear, arrivals)
    elif gear.busbars:
        _add_bays(works, gear, arrivals)
    elif not _twin_junction(works, grid, gear, arrivals):
        rebuild(works, grid, gear, arrivals)


def _add_chains(works: Works, gear: Switchgear, arrivals: Sequence[Arrival]) -> None:
    """Scheme 17: three breakers between the busbars for two lines, and two for an odd one."""
    for first in range(0, len(arrivals), 2):
        node = gear.busbars[0].nodes[0]
        for arrival in arrivals[first : first + 2]:
            tap = works.new_node()
            add_cell(works, node, tap)
            node = tap
            was_open = arrival.beside and _is_open(arrival.beside)
            if arrival.is_open or was_open:
                take_in(works, arrival, tap)
            elif works.has_disconnectors:
                works.add("disconnector", tap, arrival.terminal.node)
            else:
                works.connect(arrival.terminal.circuit.id, arrival.terminal.place, tap)
        add_cell(works, node, gear.busbars[1].nodes[0])


def _add_bays(works: Works, gear: Switchgear, arrivals: Sequence[Arrival]) -> None:
    """A second circuit goes to the other section, and any other line to the section that has the fewest."""
    busbars = [bus.nodes[0] for bus in gear.busbars]
    lines_on = Counter(bay.hub for bay in gear.bays_of("line"))
    for arrival in arrivals:
        if arrival.beside:
            complete_bay(works, arrival.beside)
            busbar = _other_section(gear, arrival.beside.hub)
        elif arrival.busbar in busbars:
            busbar = arrival.busbar
        else:
            busbar = min(busbars, key=lambda node: lines_on[node])
        lines_on[busbar] += 1

        models = [arrival.beside] if arrival.beside else [bay for bay in gear.bays_of("line") if not _is_open(bay)]
        model = next(filter(_is_worth_copying, models), None)
        if model:
            _copy_onto(works, gear, model, arrival, busbar)
        else:
            take_in(works, arrival, busbar)


def _is_open(bay: Bay) -> bool:
    return any(device.normally_open for device in bay.devices)


def _is_worth_copying(bay: Bay) -> bool:
    """It has a breaker, and more ways to the busbars than a plain bay has."""
    return any(device.kind == "breaker" for device in bay.devices) and bool(bay.selectors or bay.bypasses)


def _other_section(gear: Switchgear, section: str) -> str:
    for link in gear.links_of(Role.COUPLER):
        if section in link.ends:
            return link.ends[1] if section == link.ends[0] else link.ends[0]
    busbars = [bus.nodes[0] for bus in gear.busbars]
    return next((node for node in busbars if node != section), busbars[0])


def _copy_onto(works: Works, gear: Switchgear, model: Bay, arrival: Arrival, busbar: str) -> None:
    """A bay of scheme 12 or 13, with its selectors and its bypass disconnector."""
    nodes = {bus.nodes[0]: bus.nodes[0] for bus in (*gear.busbars, *gear.bypass_busbars)}
    nodes[busbar] = model.hub
    nodes[model.hub] = busbar
    breakers = copy_bay(works, model, arrival.terminal, nodes)
    if arrival.is_open:
        works.edit(breakers[-1], normally_open=True, auto_close=True)


def _twin_junction(works: Works, grid: Grid, gear: Switchgear, arrivals: Sequence[Arrival]) -> bool:
    """Where only lines meet, the second circuits meet at a junction of their own, so that the circuits stay apart."""
    twins = [(arrival.beside, arrival.terminal) for arrival in arrivals if arrival.beside]
    if len(gear.bays_of("line")) != len(gear.bays) or len(twins) != len(arrivals) or gear.links:
        return False
    hub = _junction_of_other_circuits(grid, gear)
    if hub is None and len(twins) < 2:
        return False

    hub = hub or works.new_node()
    for bay, terminal in twins:
        copy_bay(works, bay, terminal, {bay.hub: hub})
    works.rebuilt[works.site] = ("", "tap", len(twins))
    return True


def _junction_of_other_circuits(grid: Grid, gear: Switchgear) -> str | None:
    """A tap from one circuit of a double line has its twin on the other circuit."""
    others = [other for bay in gear.bays if (other := grid.other_circuit(bay.circuit))]
    if len(others) < 2:
        return None
    for node in others[0].nodes:
        beside = grid.switchgear_of[node]
        if beside is not gear and any(end in beside.nodes for end in others[1].nodes):
            return next(bay.hub for bay in beside.bays if bay.circuit.id == others[0].id)
    return None

"""Whole bays and links: a breaker never comes without its disconnectors."""

from collections.abc import Mapping

from reldesk.planning.works import Works
from reldesk.switching.switchgear import Bay, Terminal


def add_disconnectors(works: Works, breaker: str) -> None:
    """One on each side that has none, unless that side is its transformer or the scheme shows no disconnectors."""
    if not works.has_disconnectors:
        return
    for place, node in enumerate(works.elements[breaker].nodes):
        if not _is_isolable(works, breaker, node):
            works.insert("disconnector", breaker, place)


def _is_isolable(works: Works, breaker: str, node: str) -> bool:
    beside = [other for other in works.at(node) if other.id != breaker and other.kind != "short_circuiter"]
    if len(beside) == 1:
        return beside[0].kind in ("disconnector", "transformer")

    # The selectors of a double busbar.
    if any(other.kind != "disconnector" for other in beside):
        return False
    return all(any(far.kind == "bus" for far in works.at(other.far_node(node))) for other in beside)


def complete_bay(works: Works, bay: Bay) -> None:
    """Gives the bay a breaker if nothing in it clears faults, and the disconnectors that it lacks."""
    breaker = bay.breaker or works.insert("breaker", bay.circuit.id, bay.terminal.place)
    add_disconnectors(works, breaker.id)


def add_cell(works: Works, start: str, end: str) -> str:
    """Disconnector, breaker, disconnector. Gives the breaker's label."""
    breaker = works.add("breaker", start, end).id
    if works.has_disconnectors:
        for place in (0, 1):
            works.insert("disconnector", breaker, place)
    return breaker


def add_cross_link(works: Works, start: str, end: str) -> None:
    """Two disconnectors, so that either can be repaired; one of them stands open."""
    middle = works.new_node()
    works.add("disconnector", start, middle)
    works.add("disconnector", middle, end, normally_open=True)


def copy_bay(works: Works, bay: Bay, terminal: Terminal, outer_nodes: Mapping[str, str]) -> list[str]:
    """The same devices for a new line; ``outer_nodes`` says where they meet the rest. Gives its breakers."""
    nodes = {**outer_nodes, bay.terminal.node: terminal.node}
    if not bay.devices:
        works.connect(terminal.circuit.id, terminal.place, outer_nodes[bay.hub])

    breakers = []
    for device in bay.members:
        if device.kind == "short_circuiter":
            continue
        for node in device.nodes:
            if node not in nodes:
                nodes[node] = works.new_node()
        ends = [nodes[node] for node in device.nodes]
        if device.kind in ("breaker", "sectionalizer"):
            made = works.add("breaker", *ends)
            copy_position(works, device.id, made.id)
            breakers.append(made.id)
        else:
            works.put(device, *ends)

    for breaker in breakers:
        add_disconnectors(works, breaker)
    return breakers


def copy_position(works: Works, model: str, switch: str) -> None:
    """The second circuit of a standby line is a standby too."""
    pattern = works.elements[model]
    works.edit(
        switch, normally_open=pattern.normally_open, auto_close=pattern.auto_close, transfer_h=pattern.transfer_h
    )

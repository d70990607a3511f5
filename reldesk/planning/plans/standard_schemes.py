"""Puts a standard scheme in the place of a substation's high-voltage switchgear. Its lines and transformers stay."""

from collections.abc import Iterator
from functools import cache

from reldesk.model.project import Element
from reldesk.planning import templates
from reldesk.planning.rebuilding import supplied_transformers
from reldesk.planning.substations import SUBSTATIONS
from reldesk.planning.works import Works
from reldesk.switching.proposals import has_transit
from reldesk.switching.substations import Grid
from reldesk.switching.switchgear import Arrangement, Bay, Role, Switchgear

_WITH_BUSBARS = ("9", "12", "13", "13N")
"""These take any number of circuits."""
_PATTERN_KV = 110.0
"""Only the connections are taken from a pattern, so its voltage is of no account."""
_SIDE_LINKS = (Role.BRIDGE, Role.COUPLER)


@cache
def _pattern(number: str) -> Switchgear:
    """The high-voltage switchgear of the wizard's substation."""
    grid = Grid(templates.substation(number, _PATTERN_KV))
    return grid.switchgears_of(grid.substations[0])[0]


def _circuit_counts(gear: Switchgear) -> tuple[int, int]:
    return len(gear.bays_of("line")), len(gear.bays_of("transformer"))


def _carries_transit(grid: Grid, gear: Switchgear) -> bool:
    """It is a link of a chain or a ring of substations."""
    is_parted = gear.arrangement == Arrangement.TWO_BLOCKS or grid.switchgear_of[gear.nodes[0]] != gear
    has_two_lines = len(gear.bays_of("line")) > 1
    return has_two_lines and not is_parted and len(grid.substations) > 1 and has_transit(grid, gear)


def suitable_schemes(grid: Grid, gear: Switchgear) -> Iterator[str]:
    """The numbered schemes that have room for its circuits and keep its transit.

    There are none if it has a source, a load, a reactor or a passing line.
    """
    lines, transformers = _circuit_counts(gear)
    if not lines or not transformers or lines + transformers < len(gear.bays):
        return
    if len(supplied_transformers(gear)) < transformers:
        return
    if any(bay.passes_by for bay in gear.bays) or any(device.kind == "reactor" for device in gear.devices):
        return
    needs_transit = _carries_transit(grid, gear)
    for number, scheme in SUBSTATIONS.items():
        if needs_transit and not scheme.has_transit:
            continue
        if number in _WITH_BUSBARS:
            if lines > 1:
                yield number
        elif number[0].isdigit() and _circuit_counts(_pattern(number)) == (lines, transformers):
            yield number


def _side_by_side(gear: Switchgear, kind: str) -> list[Bay]:
    """A line and a transformer that met on one side of the switchgear get the same side again."""
    hubs = list(dict.fromkeys(bay.hub for bay in gear.bays_of("transformer")))
    return sorted(gear.bays_of(kind), key=lambda bay: hubs.index(bay.hub) if bay.hub in hubs else len(hubs))


def _stands_open(devices: tuple[Element, ...]) -> Element | None:
    return next((device for device in devices if device.normally_open), None)


def _open_like(works: Works, old: Element | None, labels: list[str]) -> None:
    """A network that was parted at the old switch stays parted, at the breaker among the new devices."""
    if old is None or not labels:
        return
    breakers = [label for label in labels if works.elements[label].kind == "breaker"]
    if breakers:
        works.edit(breakers[0], normally_open=True, auto_close=old.auto_close, transfer_h=old.transfer_h)
    else:
        works.edit(labels[0], normally_open=True)


def _copy(works: Works, devices: list[Element], nodes: dict[str, str]) -> dict[str, str]:
    """Builds a pattern's devices, with new nodes where ``nodes`` has none. Gives their labels by the pattern's."""
    labels = {}
    for device in devices:
        for node in device.nodes:
            if node not in nodes:
                nodes[node] = works.new_node()
        ends = [nodes[node] for node in device.nodes]
        labels[device.id] = works.add(device.kind, *ends, normally_open=device.normally_open).id
    return labels


def replace_switchgear(works: Works, gear: Switchgear, number: str) -> None:
    """All the devices are new."""
    pattern = _pattern(number)
    for device in gear.devices:
        works.remove(device.id)

    # The busbars and links, which all the bays share.
    in_bays = {device.id for bay in pattern.bays for device in bay.members}
    shared = {bay.hub: works.new_node() for bay in pattern.bays}
    labels = _copy(works, [device for device in pattern.devices if device.id not in in_bays], shared)
    works.merge_nodes(gear.nodes, shared[pattern.bays[0].hub])

    old_tie = _stands_open(tuple(device for link in gear.links if link.role in _SIDE_LINKS for device in link.devices))
    for link in pattern.links:
        if link.role in _SIDE_LINKS:
            _open_like(works, old_tie, [labels[device.id] for device in link.devices])

    # The circuits of each kind take the pattern's bays in turn.
    for kind in ("line", "transformer"):
        models = _side_by_side(pattern, kind)
        for place, bay in enumerate(_side_by_side(gear, kind)):
            model = models[place % len(models)]
            nodes = dict(shared)
            labels = _copy(works, model.members, nodes)
            works.connect(bay.circuit.id, bay.terminal.place, nodes[model.terminal.node])
            _open_like(works, _stands_open(bay.devices), [labels[device.id] for device in model.devices])

"""What a plan can add to a substation. Each edit looks at the scheme as the earlier ones have left it."""

from collections import Counter

from msgspec.structs import replace

from reldesk.catalog.attach import with_entry
from reldesk.catalog.entries import Entry
from reldesk.catalog.types import with_type
from reldesk.i18n import Phrase
from reldesk.model.problems import ProjectError, refusal
from reldesk.planning.bays import add_cell, add_disconnectors, complete_bay
from reldesk.planning.rebuilding import add_missing_cross_link, whole_switchgear
from reldesk.planning.sections import MIDDLE_KV
from reldesk.planning.works import Works
from reldesk.switching.substations import Grid
from reldesk.switching.switchgear import Bay, Switchgear


def no_place() -> ProjectError:
    return refusal("nothing", Phrase("the scheme has no place for this measure"))


def switchgear_at(works: Works, label: str, place: int = 0) -> Switchgear:
    """The one at a terminal of the element. The work moves there."""
    if label not in works.elements:
        raise no_place()
    grid = Grid(works.project())
    node = works.elements[label].nodes[place]
    works.go_to(grid, node)
    return whole_switchgear(grid, node)


def _bay_of(gear: Switchgear, circuit: str, place: int) -> Bay:
    return next(bay for bay in gear.bays if bay.circuit.id == circuit and bay.terminal.place == place)


def _is_withdrawable(works: Works) -> bool:
    """At 6 and 10 kV a breaker rolls out of its cubicle, unless the scheme shows disconnectors at that voltage."""
    return works.voltage_kv is not None and works.voltage_kv < MIDDLE_KV and not works.like("disconnector")


def _add_cell(works: Works, start: str, end: str) -> str:
    if _is_withdrawable(works):
        return works.add("breaker", start, end).id
    return add_cell(works, start, end)


def _complete_bay(works: Works, bay: Bay) -> None:
    if not _is_withdrawable(works):
        complete_bay(works, bay)
    elif not bay.breaker:
        works.insert("breaker", bay.circuit.id, bay.terminal.place)


def add_line_bay(works: Works, line: str, place: int) -> None:
    _complete_bay(works, _bay_of(switchgear_at(works, line, place), line, place))


def add_repair_link(works: Works, transformer: str) -> None:
    add_missing_cross_link(works, switchgear_at(works, transformer))


def section_busbar(works: Works, busbar: str) -> None:
    """Every second circuit of each kind moves to a new section. The coupler is closed, so the normal state stays."""
    gear = switchgear_at(works, busbar)
    old_node = works.elements[busbar].nodes[0]
    new_node = works.new_node()
    works.put(works.elements[busbar], new_node)

    # Circuits that bring power are shared out apart from those that take it.
    seen: Counter[tuple[str, int]] = Counter()
    moved = 0
    for bay in gear.bays:
        if bay.hub != old_node:
            continue
        sort = (bay.circuit.kind, bay.terminal.place)
        seen[sort] += 1
        if seen[sort] % 2:
            continue
        moved += 1
        if bay.devices:
            works.move(bay.devices[-1].id, old_node, new_node)
        else:
            works.connect(bay.circuit.id, bay.terminal.place, new_node)
    if not moved:
        raise no_place()
    _add_cell(works, old_node, new_node)


def add_coupler(works: Works, first_busbar: str, second_busbar: str) -> None:
    """It stands open, and closes by itself."""
    switchgear_at(works, first_busbar)
    if second_busbar not in works.elements:
        raise no_place()
    breaker = _add_cell(works, works.elements[first_busbar].nodes[0], works.elements[second_busbar].nodes[0])
    works.edit(breaker, normally_open=True, auto_close=True)


def add_automatic_transfer(works: Works, switch: str) -> None:
    """Only a breaker can close by itself, so one takes the place of any other switch."""
    switchgear_at(works, switch)
    old = works.elements[switch]
    if old.kind == "breaker":
        works.edit(switch, auto_close=True, transfer_h=None)
        return
    breaker = works.add("breaker", *old.nodes, normally_open=True, auto_close=True)
    works.remove(switch)
    if not _is_withdrawable(works):
        add_disconnectors(works, breaker.id)


def renew_breaker(works: Works, breaker: str, entry: Entry) -> None:
    if breaker not in works.elements:
        raise no_place()
    old = works.elements[breaker]
    new = replace(old, cost=None, health_index=None, health_parts=None, ageing_factor=None)
    works.elements[breaker] = with_entry(new, entry)


def enlarge_transformer(works: Works, transformer: str, type_name: str) -> None:
    """A new unit in the old one's bays. Its capacity is the type's, whatever was typed for the old one."""
    old = works.elements[transformer]
    new = replace(old, name="", cost=None, health_index=None, health_parts=None, ageing_factor=None)
    new = replace(new, capacity_mw=None, capacity_mva=None, reactance_ohm=None)
    works.elements[transformer] = with_type(new, type_name)


def add_second_transformer(works: Works, transformer: str) -> None:
    """One of the same type, with a breaker at each winding; on the other section, where there is one."""
    terminals = []
    for place in range(len(works.elements[transformer].nodes)):
        gear = switchgear_at(works, transformer, place)
        bay = _bay_of(gear, transformer, place)
        sections = [busbar.nodes[0] for busbar in gear.busbars if busbar.nodes[0] != bay.hub]

        # The first needs breakers too, or a fault in it would take both out.
        _complete_bay(works, bay)
        terminals.append(works.new_node())
        _add_cell(works, sections[0] if sections else bay.hub, terminals[-1])
    works.put(works.elements[transformer], *terminals)

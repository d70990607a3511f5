"""What one failure does, step by step, for the user to watch."""

from typing import NamedTuple

from reldesk.i18n import tr
from reldesk.model.labels import natural_key
from reldesk.switching.events import Events, Mode, State
from reldesk.switching.network import AUTOMATIC, NORMAL, Network
from reldesk.switching.restoration import Restoration
from reldesk.switching.substations import Grid
from reldesk.switching.supply import Scenarios


class Scene(NamedTuple):
    title: str
    text: str
    failed: tuple[str, ...]
    dead_nodes: frozenset[str]
    """The fault zone, or the repair zone."""
    dark_nodes: frozenset[str]
    dark_loads: tuple[str, ...]
    opened: tuple[str, ...] = ()
    closed: tuple[str, ...] = ()
    remarks: tuple[tuple[str, str], ...] = ()
    """Each an element, and what to write beside it."""


def _listed(ids: tuple[str, ...]) -> str:
    return ", ".join(ids[:20]) + ("…" if len(ids) > 20 else "")


class Story:
    def __init__(self, network: Network, label: str, stuck: str | None = None) -> None:
        self._network, self._events = network, Events(network)
        self._index = index = network.index_of[label]
        self._element = element = network.elements[index]
        self._repair = self._events.repair_of([index])
        mode = Mode.SHORT_CIRCUIT if element.fault_share else Mode.OPEN_CIRCUIT
        states = [self._events.failure_of((index,), mode, self._repair)]
        self.can_stick = self._ids({edge.element for edge, _ in self._played(states).clearing()})
        """The devices that must clear this fault."""
        self._stuck = stuck if stuck in self.can_stick else None
        if self._stuck:
            states.append(self._events.place(State(stuck=network.index_of[self._stuck])))
        self._fault = self._played(states)

    def _played(self, states: list[int]) -> Scenarios:
        return Scenarios(self._events, 1, [dict.fromkeys(states, 1)])

    def _ids(self, places: set[int]) -> tuple[str, ...]:
        return tuple(sorted((self._network.elements[place].id for place in places), key=natural_key))

    def _scene(self, title: str, scenarios: Scenarios, level: int) -> Scene:
        network, darkness = self._network, scenarios.darkness(level)
        dead = {vertex for zone in (scenarios.faulted, scenarios.isolated) for vertex, mask in zone.items() if mask}
        return Scene(
            title,
            "",
            (self._element.id,),
            frozenset(node for node, vertex in network.vertex_of.items() if vertex in dead),
            frozenset(node for node, vertex in network.vertex_of.items() if darkness.at(vertex)),
            self._ids({load for load, vertex in network.load_vertex.items() if darkness.at(vertex)}),
        )

    def scenes(self) -> list[Scene]:
        first = self._protection()
        second = self._automation(first)
        third = self._switching(second)
        hours = self._element.repair_h
        lines = [tr("The repair takes {hours} h from the failure.", hours=hours)] if hours else []
        short = tuple(load for load in second.dark_loads if load not in third.dark_loads)
        if third.dark_loads:
            lines.append(tr("Long interruption: {loads}.", loads=_listed(third.dark_loads)))
        if short:
            lines.append(tr("Short interruption: {loads}.", loads=_listed(short)))
        if substations := Grid(self._network.project).dark_substations(second.dark_loads):
            lines.append(tr("Wholly dark: {names}.", names=_listed(substations)))
        if not short and not third.dark_loads:
            lines.append(tr("No load has an interruption worth counting."))
        return [first, second, third, third._replace(title=tr("Repair"), text=" ".join(lines))]

    def _protection(self) -> Scene:
        scene, label = self._scene(tr("Protection"), self._fault, NORMAL), self._element.id
        places = {edge.element for edge, _ in self._fault.clearing()}
        opened = self._ids(places)
        lines = [tr("Short circuit on {id}.", id=label) if scene.dead_nodes else tr("{id} fails open.", id=label)]
        if self._stuck:
            lines.append(tr("{id} is stuck, so the fault zone grows through it.", id=self._stuck))
        if opened:
            lines.append(tr("Tripped: {ids}.", ids=_listed(opened)))
        if any(self._network.elements[place].kind == "sectionalizer" for place in places):
            lines.append(tr("A sectionalizer opens in the dead time of reclosing, and the line comes back."))
        return scene._replace(text=" ".join([*lines, self._darkness_text(scene)]), opened=opened)

    def _automation(self, before: Scene) -> Scene:
        scene = self._scene(tr("Automation"), self._fault, AUTOMATIC)
        lit = before.dark_nodes - scene.dark_nodes
        closed = self._ids(
            {
                place
                for place, e in enumerate(self._network.elements)
                if e.auto_close and lit.intersection(e.nodes) and scene.dark_nodes.isdisjoint(e.nodes)
            }
        )
        text = (
            tr("Closed by automatic transfer: {ids}.", ids=_listed(closed))
            if closed
            else tr("No automatic transfer helps.")
        )
        return scene._replace(text=f"{text} {self._darkness_text(scene)}", opened=before.opened, closed=closed)

    def _switching(self, before: Scene) -> Scene:
        network, element = self._network, self._element
        ties = Restoration(self._events).choices(self._repair)[0]
        scene = self._scene(tr("Switching"), self._played([self._repair, ties]), NORMAL)
        zone = set(self._events.isolated(self._repair))
        edges = (e for vertex in zone for e in network.links[vertex] if not zone.issuperset((e.tail, e.head)))
        isolating = {e.element for e in edges if e.level == NORMAL and network.elements[e.element].kind != "load"}
        switches = self._events.states[ties]
        moved = {place for place in switches.opened if not network.elements[place].normally_open}
        opened = self._ids((isolating | moved) - {self._index})
        closed = self._ids(set(switches.closed))
        hours = network.project.settings.switching_h if element.switching_h is None else element.switching_h
        lines = [tr("After {hours} h, {id} is isolated.", hours=min(hours, element.repair_h or hours), id=element.id)]
        if opened:
            lines.append(tr("Open: {ids}.", ids=_listed(opened)))
        if closed:
            lines.append(tr("Closed: {ids}.", ids=_listed(closed)))
        lines += self._transfer_times(switches.closed, before)
        if back := tuple(load for load in before.dark_loads if load not in scene.dark_loads):
            lines.append(tr("Supply is restored to {loads}.", loads=_listed(back)))
        return scene._replace(text=" ".join([*lines, self._darkness_text(scene)]), opened=opened, closed=closed)

    def _transfer_times(self, closed: tuple[int, ...], before: Scene) -> list[str]:
        """Of the ties that the staff close, those that have a time of their own."""
        lines = []
        for tie in (self._network.elements[place] for place in closed):
            if tie.transfer_h is None or tie.id in before.closed:
                continue
            if self._element.repair_h and self._element.repair_h <= tie.transfer_h:
                lines.append(tr("The repair ends before {id} can bring supply.", id=tie.id))
            else:
                lines.append(tr("Supply through {id} takes {hours} h.", id=tie.id, hours=tie.transfer_h))
        return lines

    def _darkness_text(self, scene: Scene) -> str:
        if scene.dark_loads:
            return tr("Without supply: {loads}.", loads=_listed(scene.dark_loads))
        return tr("Every load has supply.")

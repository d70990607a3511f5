"""What one failure does, step by step, for the user to watch."""

from collections.abc import Iterable
from typing import NamedTuple

from reldesk.i18n import tr
from reldesk.model.labels import natural_key
from reldesk.switching.events import Events, Mode, State
from reldesk.switching.flooding import DeEnergised
from reldesk.switching.masks import Masks
from reldesk.switching.network import AUTOMATIC, NORMAL, Network
from reldesk.switching.protection import Device
from reldesk.switching.restoration import Restoration
from reldesk.switching.substations import Grid
from reldesk.switching.supply import Scenarios

_MOST_LISTED = 20


class Scene(NamedTuple):
    """One step, as the diagram shows it."""

    title: str
    text: str
    failed: tuple[str, ...]
    dead_nodes: frozenset[str]
    """The fault zone, or the repair zone."""
    dark_nodes: frozenset[str]
    """All that are de-energised, sound or not."""
    dark_loads: tuple[str, ...]
    opened: tuple[str, ...] = ()
    closed: tuple[str, ...] = ()
    remarks: tuple[tuple[str, str], ...] = ()
    """Each an element, and what to write beside it."""


def _listed(ids: tuple[str, ...]) -> str:
    if len(ids) > _MOST_LISTED:
        return ", ".join(ids[:_MOST_LISTED]) + "…"
    return ", ".join(ids)


def _places(devices: Iterable[Device]) -> set[int]:
    return {device.edge.element for device in devices}


class Story:
    """The failure of one element, with every device working or with one of them stuck."""

    def __init__(self, network: Network, label: str, stuck: str | None = None, *, is_transient: bool = False) -> None:
        self._network = network
        self._events = Events(network)
        self._index = network.index_of[label]
        self._element = network.elements[self._index]
        self._is_transient = is_transient

        if is_transient:
            failure = self._events.transient_of(self._index)
        else:
            mode = Mode.SHORT_CIRCUIT if self._element.fault_share else Mode.OPEN_CIRCUIT
            failure = self._events.failure_of((self._index,), mode, self._events.repair_of([self._index]))
        self._repair = self._events.states[failure].repair

        self._simulate_fault([failure])
        self.can_stick = self._ids(_places(self._protection.clearing()) | _places(self._protection.head_breakers()))
        """The devices that must clear this fault."""
        self._stuck = stuck if stuck in self.can_stick else None
        if self._stuck:
            self._simulate_fault([failure, self._events.place(State(stuck=network.index_of[self._stuck]))])

    def _simulate_fault(self, states: list[int]) -> None:
        self._fault = self._scenario(states)
        self._protection = self._fault.transient if self._is_transient else self._fault.sustained

    def _scenario(self, states: list[int]) -> Scenarios:
        """The one scenario in which all these states hold."""
        return Scenarios(self._events, 1, [dict.fromkeys(states, 1)])

    def _ids(self, places: Iterable[int]) -> tuple[str, ...]:
        return tuple(sorted((self._network.elements[place].id for place in places), key=natural_key))

    def _scene(self, title: str, dead: Masks, de_energised: DeEnergised) -> Scene:
        vertex_of = self._network.vertex_of
        return Scene(
            title=title,
            text="",
            failed=(self._element.id,),
            dead_nodes=frozenset(node for node, vertex in vertex_of.items() if dead.get(vertex)),
            dark_nodes=frozenset(node for node, vertex in vertex_of.items() if de_energised.at(vertex)),
            dark_loads=self._ids(load for load, vertex in self._network.load_vertex.items() if de_energised.at(vertex)),
        )

    def scenes(self) -> list[Scene]:
        protection = self._protection_scene()
        automation = self._automation_scene(protection)
        switching = self._switching_scene(automation)

        lines = []
        if self._is_transient:
            lines.append(tr("A transient fault needs no repair."))
        elif self._element.repair_h:
            lines.append(tr("The repair takes {hours} h from the failure.", hours=self._element.repair_h))
        lines += self._outcome(protection.dark_loads, automation.dark_loads, switching.dark_loads)
        return [protection, automation, switching, switching._replace(title=tr("Repair"), text=" ".join(lines))]

    def _outcome(
        self, at_first: tuple[str, ...], after_automation: tuple[str, ...], long: tuple[str, ...]
    ) -> list[str]:
        short = tuple(load for load in after_automation if load not in long)
        momentary = tuple(load for load in at_first if load not in after_automation and load not in long)
        lines = []
        if long:
            lines.append(tr("Long interruption: {loads}.", loads=_listed(long)))
        if short:
            lines.append(tr("Short interruption: {loads}.", loads=_listed(short)))
        if substations := Grid(self._network.project).dark_substations(after_automation):
            lines.append(tr("Wholly dark: {names}.", names=_listed(substations)))
        if not short and not long:
            lines.append(tr("No load has an interruption worth counting."))
        if momentary:
            lines.append(tr("Momentary interruption: {loads}.", loads=_listed(momentary)))
        return lines

    def _protection_scene(self) -> Scene:
        scene = self._scene(tr("Protection"), self._protection.wide_zone, self._fault.de_energised_in_dead_time())
        label = self._element.id
        lines = [tr("Short circuit on {id}.", id=label) if scene.dead_nodes else tr("{id} fails open.", id=label)]
        if self._stuck:
            lines.append(tr("{id} is stuck, so the fault zone grows through it.", id=self._stuck))

        clearing = _places(self._protection.tripped() if self._is_transient else self._protection.clearing())
        sectionalizers = clearing.intersection(self._network.sectionalizers)
        heads = _places(self._protection.head_breakers())
        tripped = self._ids((clearing - sectionalizers) | heads)
        if sectionalizers:
            text = tr("{ids} cannot break the current, so the line is tripped.", ids=_listed(self._ids(sectionalizers)))
            lines.append(text)
        if tripped:
            lines.append(tr("Tripped: {ids}.", ids=_listed(tripped)))
        return scene._replace(text=" ".join([*lines, self._unsupplied_text(scene)]), opened=tripped)

    def _automation_scene(self, before: Scene) -> Scene:
        scene = self._scene(tr("Automation"), self._fault.sustained.zone, self._fault.de_energised(AUTOMATIC))
        if self._is_transient:
            still_open = self._ids(self._protection.left_open())
        else:
            still_open = self._ids(_places(self._protection.clearing()))

        lines = []
        if sectionalizers := tuple(label for label in still_open if label not in before.opened):
            lines.append(tr("Opened in the dead time: {ids}.", ids=_listed(sectionalizers)))
        reclosed = tuple(label for label in before.opened if label not in still_open)
        if reclosed:
            lines.append(tr("Reclosed: {ids}.", ids=_listed(reclosed)))

        closed = self._transfers(scene, still_open)
        if closed:
            lines.append(tr("Closed by automatic transfer: {ids}.", ids=_listed(closed)))
        elif scene.dark_loads or not reclosed:
            lines.append(tr("No automatic transfer helps."))
        return scene._replace(text=" ".join([*lines, self._unsupplied_text(scene)]), opened=still_open, closed=closed)

    def _transfers(self, after: Scene, still_open: tuple[str, ...]) -> tuple[str, ...]:
        """The automatic transfers that feed what reclosing has left de-energised."""
        network = self._network
        if self._is_transient:
            opened = tuple(network.index_of[label] for label in still_open)
            reclosed = self._scenario([self._events.place(State(opened=opened))])
        else:
            reclosed = self._fault
        restored = self._scene("", {}, reclosed.de_energised(NORMAL)).dark_nodes - after.dark_nodes
        return self._ids(
            place
            for place, tie in enumerate(network.elements)
            if tie.auto_close and restored.intersection(tie.nodes) and after.dark_nodes.isdisjoint(tie.nodes)
        )

    def _switching_scene(self, before: Scene) -> Scene:
        network = self._network
        element = self._element
        ties = Restoration(self._events).choices(self._repair)[0]
        under_repair = self._scenario([self._repair, ties])
        scene = self._scene(tr("Switching"), under_repair.conditions.isolated, under_repair.de_energised(NORMAL))

        switches = self._events.states[ties]
        moved = {place for place in switches.opened if not network.elements[place].normally_open}
        opened = self._ids((self._isolating() | moved) - {self._index})
        closed = self._ids(switches.closed)

        hours = self._events.switching_h(element)
        if not self._is_transient:
            hours = min(hours, element.repair_h or hours)
            lines = [tr("After {hours} h, {id} is isolated.", hours=hours, id=element.id)]
        elif before.opened:
            lines = [tr("After {hours} h, the staff close {ids} again.", hours=hours, ids=_listed(before.opened))]
        else:
            lines = [tr("No switching is needed.")]
        if opened:
            lines.append(tr("Open: {ids}.", ids=_listed(opened)))
        if closed:
            lines.append(tr("Closed: {ids}.", ids=_listed(closed)))
        lines += self._transfer_times(switches.closed, before)
        if back := tuple(load for load in before.dark_loads if load not in scene.dark_loads):
            lines.append(tr("Supply is restored to {loads}.", loads=_listed(back)))
        return scene._replace(text=" ".join([*lines, self._unsupplied_text(scene)]), opened=opened, closed=closed)

    def _isolating(self) -> set[int]:
        """The closed switches on the edge of the repair zone."""
        zone = set(self._events.isolated(self._repair))
        found = set()
        for vertex in zone:
            for edge in self._network.links[vertex]:
                is_load = self._network.elements[edge.element].kind == "load"
                if edge.other_end(vertex) not in zone and edge.level == NORMAL and not is_load:
                    found.add(edge.element)
        return found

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

    def _unsupplied_text(self, scene: Scene) -> str:
        if scene.dark_loads:
            return tr("Without supply: {loads}.", loads=_listed(scene.dark_loads))
        return tr("Every load has supply.")

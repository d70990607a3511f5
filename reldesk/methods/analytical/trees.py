"""A target's fault trees in calculation elements, and their minimal cut sets.

An event is "out, in repair or in planned work". The events are not independent, since planned outages never coincide,
so a tree is summed over its cut sets by the overlap formulas, and gives the analytical downtime coefficient.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from reldesk.i18n import tr
from reldesk.methods.analytical.analysis import Analysis
from reldesk.methods.analytical.elements import CalculationElement
from reldesk.methods.analytical.like_blocks import LikeBlocks, like_blocks
from reldesk.methods.analytical.long import Chain, LongDiagram, ParallelStage
from reldesk.methods.analytical.modes import Mode, modes_title
from reldesk.methods.analytical.short import ShortChain
from reldesk.methods.analytical.short_blocks import Faults, ShortBlock
from reldesk.model.labels import fresh_labels
from reldesk.model.project import HOURS_PER_YEAR, BasicEvent, FaultTree, Gate


class MinimalCut(NamedTuple):
    """A cut set with what it adds to the totals, its mode's share of the time included."""

    mode: str
    """Empty for one that holds in every mode."""
    events: tuple[str, ...]
    rate: float
    share: float
    """Of the time."""
    devices: tuple[str, ...]
    title: str
    """Its events in words, but for the mode."""
    mode_title: str = ""

    @property
    def name(self) -> str:
        return "·".join(filter(None, (self.mode, *self.events)))


class _Builder:
    """Collects the gates and events of one tree. Each method gives the id of what it has made."""

    def __init__(self, target: str, labels: Sequence[str]) -> None:
        self._target = target
        self._labels = set(labels)
        self._gates: list[Gate] = []
        self._events: dict[BasicEvent, BasicEvent] = {}
        self._ids: set[str] = set()

    def event(self, event: BasicEvent) -> str:
        if event not in self._events:
            label = event.id
            while label in self._ids:
                label += "′"
            self._ids.add(label)
            self._events[event] = BasicEvent(label, event.probability, event.title, event.elements)
        return self._events[event].id

    def any_of(self, inputs: Sequence[str], title: str) -> str:
        return inputs[0] if len(inputs) == 1 else self._gate(Gate("", "or", tuple(inputs), title=title))

    def all_of(self, inputs: Sequence[str], title: str) -> str:
        return self._gate(Gate("", "and", tuple(inputs), title=title))

    def _gate(self, gate: Gate) -> str:
        label = f"\0{len(self._gates)}"
        self._gates.append(Gate(label, gate.kind, gate.inputs, title=gate.title))
        return label

    def finished(self, inputs: Sequence[str], title: str) -> FaultTree:
        """The gates are numbered from the top, row by row."""
        by_id = {gate.id: gate for gate in self._gates}
        if len(inputs) == 1 and inputs[0] in by_id:
            top = Gate("", by_id[inputs[0]].kind, by_id[inputs[0]].inputs, title=title)
        else:
            top = Gate("", "or", tuple(inputs), title=title)
        rows = [top]
        for gate in rows:
            rows += [by_id[name] for name in gate.inputs if name in by_id]

        taken = self._ids | self._labels
        numbers = (label for number in count(1) if (label := f"G{number}") not in taken)
        label_of = {gate.id: next(numbers) for gate in rows}
        gates = []
        for gate in rows:
            renamed = tuple(label_of.get(name, name) for name in gate.inputs)
            gates.append(Gate(label_of[gate.id], gate.kind, renamed, title=gate.title))
        return FaultTree(self._target, gates[0].id, tuple(gates), tuple(self._events.values()))


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _mode_event(modes: Sequence[Mode], probability: float) -> BasicEvent:
    """Of one mode, or of several that are alike."""
    label = tr("R {ids}", ids=modes[0].id)
    return BasicEvent(label, probability, _capital(modes_title(modes)), tuple(mode.id for mode in modes))


@dataclass
class _Trip:
    """An event of the short tree. Its figures are summed over the modes, each with its share of the time."""

    label: str
    like: LikeBlocks
    chain: ShortChain
    """The first that has it."""
    rate: float = 0.0
    hours: float = 0.0

    @property
    def title(self) -> str:
        labels = self.like.faulted
        first, *others = self.like.blocks
        demand = first.demand
        if others:
            return tr("{id} fails to clear a fault in its zone ({zones})", id=self.like.stuck, zones=labels)
        if first.stuck:
            return tr("{id} fails to clear a fault in {ids}", id=first.stuck, ids=labels)
        if demand:
            return tr("{event} on a fault in {ids}", event=demand.title, ids=labels)
        return tr("Failure of {ids}", ids=labels)


def _weight(chain: ShortChain) -> float:
    return chain.weight.value if chain.weight else 1.0


def _single_faults(block: ShortBlock) -> dict[tuple[str, str], ShortBlock]:
    """The block device by device, under the device that fails on demand (if any) and the one that has the fault."""
    faults_of: dict[str, list[Faults]] = defaultdict(list)
    for faults in block.faults:
        for item in faults.items:
            faults_of[item.id].append(replace(faults, items=(item,)))
    demand = block.demand.id if block.demand else ""
    return {(demand, label): replace(block, faults=tuple(faults)) for label, faults in faults_of.items()}


def _trips(analysis: Analysis) -> list[_Trip]:
    """The blocks of the normal chain, and then what each repair mode adds to them."""
    normal, *in_repair = analysis.short.chains
    labels = fresh_labels("x", {element.name for element in analysis.long.elements})

    def trips_of(blocks: Sequence[ShortBlock], chain: ShortChain) -> list[_Trip]:
        weight = _weight(chain)
        return [
            _Trip(next(labels), like, chain, weight * like.rate, weight * like.hours) for like in like_blocks(blocks)
        ]

    trips = trips_of(normal.blocks, normal)
    if not in_repair:
        return trips
    usual = {key: trip for trip in trips for block in trip.like.blocks for key in _single_faults(block)}

    # A fault that trips the target in the normal scheme too is the same event in a repair mode.
    for chain in in_repair:
        further = []
        for block in chain.blocks:
            new: list[Faults] = []
            devices = list(block.devices)
            for (demand, label), single in _single_faults(block).items():
                if trip := usual.get((demand, label)):
                    trip.rate += _weight(chain) * single.rate.value
                    trip.hours += _weight(chain) * single.hours
                    devices = [device for device in devices if device != label]
                else:
                    new += single.faults
            if new:
                further.append(ShortBlock(tuple(new), block.demand, tuple(devices)))
        trips += trips_of(further, chain)
    return trips


def _branch_title(modes: Sequence[Mode]) -> str:
    """The events under it are those of the first mode, and the modes in brackets have their like."""
    title = tr("A fault during the repair of {id}", id=modes[0].id)
    others = ", ".join(mode.id for mode in modes[1:])
    return f"{title} ({others})" if others else title


def short_tree(analysis: Analysis) -> FaultTree:
    """The faults of the normal mode, and a branch for each repair mode in which further faults trip the target."""
    tree = _Builder(analysis.target, [])
    trips = _trips(analysis)
    inputs = []
    for chain in analysis.short.chains:
        events = []
        for trip in trips:
            if trip.chain is chain:
                share = (trip.like.hours if chain.modes else trip.hours) / HOURS_PER_YEAR
                events.append(tree.event(BasicEvent(trip.label, share, trip.title, trip.like.devices)))
        if events and chain.modes:
            mode = tree.event(_mode_event(chain.modes, _weight(chain)))
            further = tree.any_of(events, tr("A fault trips the supply"))
            inputs.append(tree.all_of([mode, further], _branch_title(chain.modes)))
        elif events:
            inputs.append(tree.any_of(events, tr("A fault in the normal scheme")))
    return tree.finished(inputs, tr("Short interruption of {target}", target=analysis.title))


def short_cuts(analysis: Analysis) -> list[MinimalCut]:
    """The weightiest first. They add up to the figures of the short interruptions."""
    cuts = []
    for trip in _trips(analysis):
        modes = trip.chain.modes
        mode = _mode_event(modes, 1.0).id if modes else ""
        share = trip.hours / HOURS_PER_YEAR
        mode_title = modes_title(modes) if modes else ""
        cuts.append(MinimalCut(mode, (trip.label,), trip.rate, share, trip.like.devices, trip.title, mode_title))
    return sorted(cuts, key=lambda cut: -cut.share)


def idle_modes(analysis: Analysis) -> list[Mode]:
    """Those that bring no new cut set to the short tree, and so have no branch in it."""
    drawn = {mode.id for trip in _trips(analysis) for mode in trip.chain.modes}
    return [mode for mode in analysis.modes if mode.id not in drawn]


def _element_event(element: CalculationElement) -> BasicEvent:
    return BasicEvent(element.name, element.share.value, _capital(element.title), element.members.devices)


def long_tree(analysis: Analysis) -> FaultTree:
    """A gate for each stage of the block diagram, and a branch for each repair mode that brings new cut sets."""
    long = analysis.long
    tree = _Builder(analysis.target, [element.name for element in long.elements])

    def of_chain(chain: Chain) -> str:
        events = [tree.event(_element_event(element)) for element in chain]
        return tree.any_of(events, tr("The chain {names} is out", names=_chain_name(chain)))

    every_stage = [*long.normal.stages, *(stage for diagram in long.weighted for stage in diagram.new_stages)]
    titles = Counter(_stage_title(stage) for stage in every_stage if len(stage.chains) > 1)

    def of_stage(stage: ParallelStage) -> str:
        if len(stage.chains) == 1:
            return of_chain(stage.chains[0])
        title = _stage_title(stage)
        if title is None or titles[title] > 1:
            names = [_chain_name(chain) for chain in stage.chains]
            title = tr("{some} and {last} are out together", some=", ".join(names[:-1]), last=names[-1])
        return tree.all_of([of_chain(chain) for chain in stage.chains], title)

    inputs = [of_stage(stage) for stage in long.normal.stages if stage.rate]
    for diagram in long.weighted:
        assert diagram.mode
        mode = tree.event(_mode_event([diagram.mode], diagram.mode.share.value))
        stages = [of_stage(stage) for stage in diagram.new_stages]
        loss = tree.any_of(stages, tr("Both sides of the substation are out"))
        inputs.append(tree.all_of([mode, loss], tr("An outage during the repair of {id}", id=diagram.mode.id)))
    return tree.finished(inputs, tr("Long interruption of {target}", target=analysis.title))


def _chain_name(chain: Chain) -> str:
    return "–".join(element.name for element in chain)


def _stage_title(stage: ParallelStage) -> str | None:
    """After what each of its chains is chiefly made of, if they have a supply or a transformer."""
    kinds = [{element.kind for element in chain} for chain in stage.chains]
    has_supplies = ["supply" in of_chain for of_chain in kinds]
    has_transformers = ["transformer" in of_chain for of_chain in kinds]
    if all(has_supplies) and all(has_transformers):
        return tr("No circuit is in service from the source to the busbars")
    if all(has_supplies):
        return tr("No supply reaches the substation")
    if all(has_transformers):
        return tr("No transformer is in service")
    if any(has_supplies) and any(has_transformers):
        return tr("One side has no supply, and the other no transformer")
    if any(has_supplies):
        return tr("One side has no supply, and the other is out")
    return None


def _together(titles: Sequence[str]) -> str:
    """In words, since a plus would read as OR."""
    if len(titles) == 1:
        return titles[0]
    return tr("{some} and {last}", some=", ".join(titles[:-1]), last=titles[-1])


def long_cuts(analysis: Analysis) -> list[MinimalCut]:
    """The weightiest first. They add up to the figures of the long interruptions."""
    long = analysis.long

    def of(diagram: LongDiagram) -> list[MinimalCut]:
        weight = diagram.mode.share.value if diagram.mode else 1.0
        mode = _mode_event([diagram.mode], weight).id if diagram.mode else ""
        mode_title = modes_title([diagram.mode]) if diagram.mode else ""
        cuts = []
        for cut in diagram.cuts:
            if diagram is long.normal or cut not in long.normal.cuts:
                names = tuple(element.name for element in cut.elements)
                devices = tuple(device for element in cut.elements for device in element.members.devices)
                title = _capital(_together([element.title for element in cut.elements]))
                rate = weight * cut.rate.value
                share = weight * cut.share.value
                cuts.append(MinimalCut(mode, names, rate, share, devices, title, mode_title))
        return cuts

    cuts = [cut for diagram in (long.normal, *long.weighted) for cut in of(diagram)]
    return sorted(cuts, key=lambda cut: -cut.share)

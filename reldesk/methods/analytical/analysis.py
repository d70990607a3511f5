"""The analytical method for the targets of one scheme (Guide 6.2)."""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from reldesk.formulas import Var
from reldesk.methods.analytical.elements import CalculationElement, Name
from reldesk.methods.analytical.equipment import Equipment
from reldesk.methods.analytical.folding import folded
from reldesk.methods.analytical.long import LongInterruptions, Reduction, long_interruptions
from reldesk.methods.analytical.modes import Mode, Modes
from reldesk.methods.analytical.naming import Naming
from reldesk.methods.analytical.outages import Outages
from reldesk.methods.analytical.short import (
    MomentaryInterruptions,
    ShortInterruptions,
    momentary_interruptions,
    short_interruptions,
)
from reldesk.methods.analytical.short_blocks import ShortBlocks
from reldesk.methods.analytical.sources import Sources
from reldesk.methods.analytical.stages import Cut
from reldesk.methods.analytical.totals import Totals, totals_of
from reldesk.methods.structure.cut_sets import CutSets
from reldesk.methods.structure.supply import RepairMode, Structure
from reldesk.methods.structure.trips import Trips
from reldesk.model.project import HOURS_PER_YEAR
from reldesk.progress import Progress
from reldesk.switching.events import Cause
from reldesk.switching.substations import Grid

_MOST_ELEMENTS = 40
_MOST_CUTS = 200
_MOST_BLOCKS = 60
_MOST_MEMBERS = 2_000
_ELEMENTS_KEPT = 1024


class Analysis(NamedTuple):
    """All that the method finds for one target. Every figure carries its formula."""

    target: str
    modes: list[Mode]
    short: ShortInterruptions
    long: LongInterruptions
    momentary: MomentaryInterruptions
    totals: Totals
    title: str
    """For captions: a substation's only load goes under the substation's name."""

    @property
    def is_readable(self) -> bool:
        """False where nobody would follow the derivation, and only its results are given."""
        elements = self.long.elements
        return (
            len(elements) <= _MOST_ELEMENTS
            and len(self.long.normal.cuts) <= _MOST_CUTS
            and sum(len(element.members.labels) for element in elements) <= _MOST_MEMBERS
            and all(len(chain.blocks) <= _MOST_BLOCKS for chain in self.short.chains)
        )


class Analyst:
    """Keeps what the targets of one scheme share. ``tick`` is called only so that the work can be cancelled."""

    def __init__(self, structure: Structure, tick: Progress, equipment: Equipment | None = None) -> None:
        self.structure = structure
        self._project = structure.network.project
        self._tick = tick
        self._equipment = equipment
        self._trips: dict[RepairMode | None, Trips] = {}
        self._analyses: dict[str, Analysis] = {}
        self._element = lru_cache(_ELEMENTS_KEPT)(self._new_element)
        self._unnamed_element = lru_cache(_ELEMENTS_KEPT)(self._new_unnamed_element)

    @cached_property
    def _grid(self) -> Grid:
        return Grid(self._project)

    @cached_property
    def _outages(self) -> Outages:
        return Outages(self.structure, self._equipment or Equipment([self._project]))

    @cached_property
    def _cut_sets(self) -> CutSets:
        return CutSets(self.structure, self._tick)

    @cached_property
    def _modes(self) -> Modes:
        return Modes(self._outages, self._grid)

    @cached_property
    def _sources(self) -> Sources:
        return Sources(self.structure.events)

    @cached_property
    def _blocks(self) -> ShortBlocks:
        return ShortBlocks(self._outages)

    def trips(self, mode: RepairMode | None) -> Trips:
        if mode not in self._trips:
            self._trips[mode] = Trips(self.structure, mode, lambda _: self._tick(0))
        return self._trips[mode]

    def analysis(self, target: str) -> Analysis:
        if target not in self._analyses:
            modes = self._modes.of(target)
            short = self._short(target, modes)
            long = self._long(target, modes, Naming(self._outages, self._grid, self._sources, target))

            momentary = self.momentary(target)

            network = self.structure.network
            criterion = self.structure.criterion(target)
            loads = [network.elements[network.index_of[label]] for label in criterion.loads]
            totals = totals_of(
                self._project, loads if criterion.lost == len(loads) else [], short, long, momentary.rate
            )
            self._analyses[target] = Analysis(target, modes, short, long, momentary, totals, self._title(target))
        return self._analyses[target]

    def forget(self, target: str) -> None:
        self._analyses.pop(target, None)

    def _title(self, target: str) -> str:
        substation = self._grid.substation(target)
        if substation and substation.name != target and substation.loads == (target,):
            return f"{substation.name} ({target})"
        return target

    def unnamed(self, target: str) -> tuple[ShortInterruptions, LongInterruptions]:
        """The same figures as those of the analysis. No element is named, which is quicker."""
        modes = self._modes.of(target)
        return self._short(target, modes), self._long(target, modes, None)

    def momentary(self, target: str) -> MomentaryInterruptions:
        return momentary_interruptions(self._blocks.of(self.trips(None).momentary(target)))

    def _short(self, target: str, modes: Sequence[Mode]) -> ShortInterruptions:
        return short_interruptions(modes, lambda mode: self._blocks.of(self.trips(mode and mode.outage).of(target)))

    def _causes(self, states: Iterable[int]) -> list[Cause]:
        causes_of = self._cut_sets.causes
        return [cause for state in states for cause in causes_of[state]]

    def _new_element(self, name: Name, causes: tuple[Cause, ...]) -> CalculationElement:
        """Targets that give a common supply the same name share its element, with all its formulas."""
        return CalculationElement(name, self._outages.members(causes), self._outages.equipment)

    def _new_unnamed_element(self, states: tuple[int, ...]) -> CalculationElement:
        """Neighbouring targets have the same supplies, and with no names to differ in, they share these elements."""
        members = self._outages.members(self._causes(states), is_named=False)
        return CalculationElement(Name(str(states[0])), members, self._outages.equipment)

    def _long(self, target: str, modes: Sequence[Mode], naming: Naming | None) -> LongInterruptions:
        events = self.structure.events
        mode_states = [events.without_switching(self.structure.aggregates[mode.outage.leaf].state) for mode in modes]
        folding = folded(self._cut_sets, target, modes, mode_states)

        # The groups of the folding keep their places, and those of the series part follow them.
        if naming:
            groups = [self._causes(states) for states in folding.groups]
            groups += naming.by_place(self._causes(folding.series))
            names = naming.names(groups)
            order = naming.reading_order(groups)
            elements = [self._element(names[place], tuple(groups[place])) for place in order]
        else:
            of_elements = [*folding.groups, folding.series] if folding.series else folding.groups
            groups = [self._causes(states) for states in of_elements]
            order = list(range(len(groups)))
            elements = [self._unnamed_element(tuple(states)) for states in of_elements]
        cuts = folding.cuts | {frozenset([place]) for place in range(len(folding.groups), len(groups))}

        number_of = {place: number for number, place in enumerate(order)}
        holding = {}
        if modes:
            holding = {events.without_switching(cause.state): number_of[n] for n in order for cause in groups[n]}

        def renumbered(some: set[Cut]) -> set[Cut]:
            return {frozenset(number_of[place] for place in cut) for cut in some}

        is_exponential = self._project.settings.planned_overlap == "exponential"
        long = long_interruptions(
            Reduction(elements, renumbered(cuts), is_exponential),
            {label: renumbered(added) for label, added in folding.added_by.items()},
            [(mode, holding.get(state)) for mode, state in zip(modes, mode_states, strict=True)],
            folding.left_out_rate,
        )
        return long._replace(unexamined_rate=folding.unexamined_rate)


def figures_of(short: ShortInterruptions, long: LongInterruptions) -> list[float]:
    """Frequency and hours of short, long and planned interruptions."""
    figures = []
    for rate, share in ((short.rate, short.share), (long.rate, long.share), (long.planned_rate, long.planned_share)):
        figures += [_value(rate), _value(share) * HOURS_PER_YEAR]
    return figures


def _value(quantity: Var | None) -> float:
    return quantity.value if quantity else 0.0

"""Which sources an outage cuts off from a target."""

from collections.abc import Sequence
from functools import cached_property

from reldesk.switching.events import NOTHING, Events, Mode, State
from reldesk.switching.flooding import DeEnergised
from reldesk.switching.network import MANUAL
from reldesk.switching.supply import Scenarios

_MOST_SOURCES = 8
"""In a scheme with more, no supply is named after its sources."""
_STATES_IN_BATCH = 256


class Sources:
    """Tries each outage with each source alone in service. One walk over the scheme serves every target."""

    def __init__(self, events: Events) -> None:
        self._events = events
        self._network = events.network
        self._sources = [place for place, element in enumerate(self._network.elements) if element.kind == "source"]
        self._batches: dict[int, DeEnergised] = {}

    def cut_off(self, state: int, loads: Sequence[int]) -> tuple[str, ...]:
        """The sources that can feed some of the loads, but none of them while the state lasts."""
        if len(self._sources) > _MOST_SOURCES:
            return ()
        cut_off = self._unable(state, loads) & ~self._unable(NOTHING, loads)
        elements = self._network.elements
        return tuple(elements[source].id for bit, source in enumerate(self._sources) if cut_off >> bit & 1)

    @cached_property
    def _number_of(self) -> dict[int, int]:
        """The states of repairs and planned outages, and that with nothing out."""
        states = {cause.state for cause in self._events.causes if cause.mode in (Mode.REPAIR, Mode.PLANNED)}
        return {state: number for number, state in enumerate(sorted({NOTHING, *states}))}

    def _unable(self, state: int, loads: Sequence[int]) -> int:
        """A bit for each source that can feed none of the loads in this state."""
        batch, place = divmod(self._number_of[state], _STATES_IN_BATCH)
        if batch not in self._batches:
            start = batch * _STATES_IN_BATCH
            self._batches[batch] = self._settled(list(self._number_of)[start : start + _STATES_IN_BATCH])

        unable = (1 << len(self._sources)) - 1
        for load in loads:
            unable &= self._batches[batch].at(self._network.load_vertex[load]) >> place * len(self._sources)
        return unable

    def _settled(self, states: Sequence[int]) -> DeEnergised:
        """Each state has a run of scenarios, one for each source."""
        run = len(self._sources)
        whole_run = (1 << run) - 1
        outages = {state: whole_run << place * run for place, state in enumerate(states) if state != NOTHING}

        first_of_runs = sum(1 << place * run for place in range(len(states)))
        alone = {}
        for bit, source in enumerate(self._sources):
            others = tuple(other for other in self._sources if other != source)
            alone[self._events.place(State(opened=others))] = first_of_runs << bit
        return Scenarios(self._events, len(states) * run, [outages, alone]).de_energised(MANUAL)

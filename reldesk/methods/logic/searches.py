"""The searches that find the cut sets of all a scheme's targets: one for most schemes, and several for a plant."""

from collections.abc import Iterator
from functools import cached_property

from reldesk.methods.logic.batches import Batch, failing_devices
from reldesk.methods.logic.branches import Branches
from reldesk.methods.logic.equivalents import Equivalent, equivalents_of
from reldesk.methods.logic.members import CutSets, RealMembers
from reldesk.methods.logic.overlaps import Weigher
from reldesk.methods.logic.search import Search
from reldesk.progress import Progress, part
from reldesk.switching.events import Events
from reldesk.switching.targets import Targets


class SchemeSearch(Search):
    """The search through a whole scheme, or through one of its equivalents, with what it takes to weigh the batches."""

    def __init__(self, whole: Events, order: int, equivalent: Equivalent | None = None) -> None:
        events = equivalent or whole
        targets = Targets(events.network)
        super().__init__(events, targets, order, equivalent.prescribed if equivalent else None)
        self._whole = whole
        self._equivalent = equivalent
        self.weigher = Weigher(events)
        self.target_count = len(targets.ids)
        self.places = {label: place for place, label in enumerate(targets.ids)}
        """Of the targets that this search answers for."""
        if equivalent:
            self.restoration.sampled = equivalent.is_sampled

    def cut_sets(self, batch: Batch) -> Iterator[CutSets]:
        """Those of a batch, a class at a time, in the outages and elements of the whole scheme."""
        devices = failing_devices(self._events, batch.demands)
        for found in self.weigher.overlaps(batch):
            outages = [self.weigher.outage_of[column] for column in found.causes]
            own = CutSets(found.code, found.rows, outages, list(devices[found.rows].T), found.frequency, found.hours)
            yield self._real_members.of(own) if self._equivalent else own

    @cached_property
    def _real_members(self) -> RealMembers:
        assert self._equivalent
        return RealMembers(self._equivalent, self._whole)


def searches_of(events: Events, order: int, tick: Progress, branches: Branches | None = None) -> list[SchemeSearch]:
    """One of them answers for each target. ``branches`` are the scheme's, if they have been found already."""
    equivalents = equivalents_of(events, tick, branches) if order == 2 else []
    searches = [SchemeSearch(events, order, equivalent) for equivalent in equivalents]

    # The targets of a plant's core are in every equivalent scheme.
    for later in searches[1:]:
        later.places = {label: place for label, place in later.places.items() if label not in searches[0].places}
    return searches or [SchemeSearch(events, order)]


def in_turn(searches: list[SchemeSearch], progress: Progress) -> Iterator[tuple[SchemeSearch, Progress]]:
    """Each with its part of the progress."""
    for done, search in enumerate(searches):
        yield search, part(progress, done / len(searches), (done + 1) / len(searches))

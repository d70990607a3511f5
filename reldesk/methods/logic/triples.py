"""What the search tries at order 3: the single states, the pairs, and the few triples that may be minimal."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, pairwise

import numpy as np

from reldesk.methods.logic.batches import Table
from reldesk.methods.logic.candidates import MOST_IN_BATCH, Candidates
from reldesk.methods.logic.settled import Settled
from reldesk.methods.logic.sieve import Sieve
from reldesk.methods.logic.ties import Ties
from reldesk.methods.logic.twins import Twins
from reldesk.progress import Progress, part
from reldesk.switching.events import Events
from reldesk.switching.targets import Targets

# The work for one row of each stage, as against one triple of groups. It only paces the progress.
_WORK_OF_PAIR = 10
_WORK_OF_PAIR_OF_GROUPS = 60
_FIRST_SHARE = 0.03
"""Of the single states and the neighbours, before the rest can be counted."""
_MOST_WAITING = 16
"""Tables from far apart would make one walk cover too much of the scheme."""


def up_to_triples(events: Events, targets: Targets, ties: Ties, progress: Progress) -> Iterator[Table]:
    """Triples are sifted twice: by groups of twins, and then member by member."""
    states = {cause.state for cause in events.causes}
    settled = Settled(events, targets, ties)
    narrow = Candidates(events, ties.restoration, states, 2, lambda _: progress(_FIRST_SHARE))
    for table in narrow.singles(part(progress, 0, _FIRST_SHARE)):
        settled.learn(table)
        yield table

    twins = Twins(events, settled.undecided(states))
    wide = Candidates(events, ties.restoration, twins.firsts, 3, lambda _: progress(_FIRST_SHARE))
    works = [_WORK_OF_PAIR_OF_GROUPS * wide.pair_count(), wide.triple_work()]
    of_pairs, of_doubled, of_triples = _stages(progress, [_WORK_OF_PAIR * narrow.pair_count(), *works])

    for table in narrow.pairs(of_pairs):
        settled.learn(table)
        yield table
    settled.learn_groups(twins)
    sieve = Sieve(events, targets, ties, settled)

    def doubled() -> Iterator[Table]:
        for pairs in wide.pairs(of_doubled, MOST_IN_BATCH // 32):
            sieve.prepare_ties(pairs)
            yield twins.doubled(twins.group_of[pairs])

    distinct = (sieve.unsettled(twins.group_of[triples]) for triples in wide.triples(of_triples))
    of_groups = chain([twins.tripled()], doubled(), distinct)
    of_members = _gathered(table for triples in of_groups for table in twins.written_out(triples))
    yield from _gathered(map(sieve.unsettled, of_members))


def _stages(progress: Progress, works: list[int]) -> list[Progress]:
    """Shares out what is left after the single states."""
    rest = part(progress, _FIRST_SHARE, 1)
    ends = [done / max(1, sum(works)) for done in accumulate(works, initial=0)]
    return [part(rest, start, end) for start, end in pairwise(ends)]


def _gathered(tables: Iterable[Table]) -> Iterator[Table]:
    """Joins small tables, as one walk over the scheme settles a whole batch."""
    waiting: list[Table] = []
    for table in filter(len, tables):
        waiting.append(table)
        if sum(map(len, waiting)) >= MOST_IN_BATCH or len(waiting) >= _MOST_WAITING:
            yield np.concatenate(waiting)
            waiting = []
    if waiting:
        yield np.concatenate(waiting)

"""What the order leaves out: more outages are examined where they matter, and the rest is sampled or bounded."""

import math
import random
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reldesk.i18n import Phrase
from reldesk.methods.states.enumeration import Enumeration, state_count
from reldesk.methods.states.graph import Aggregate, CapacityGraph, named
from reldesk.methods.states.islands import Island
from reldesk.methods.states.outcomes import Demand
from reldesk.model.problems import Problem, warning
from reldesk.model.project import HOURS_PER_YEAR
from reldesk.progress import Progress, part

_NOTABLE = 0.1
"""The unexamined probability, against that of a target's interruption or deficit."""
_LIKELY = 1e-3
"""States beyond the order that are as probable as this get a longer search, and a sample of the rest."""
_SHORT_SEARCH = 30_000
_LONG_SEARCH = 400_000
"""States times arcs."""
_DC_COST = 15
"""A state of the DC flow, in states of the maximum flow."""
_FEWEST_SAMPLES = 200
_MOST_SAMPLES = 2000
_MOST_CUT_SETS = 50


class Search(NamedTuple):
    """The states that were gone through, and what is known of the others."""

    listing: Enumeration
    unexamined: float
    sampled: float
    """The probability of the states that are known from a sample."""
    remarks: list[Problem]


def search(graph: CapacityGraph, demand: Demand, order: int, deepen: bool, progress: Progress) -> Search:
    """Order 1 is taken at its word, as in the logic method."""
    listing = Enumeration(graph, demand, order)
    unexamined = listing.run(part(progress, 0, 0.7))
    sampled = 0.0
    remarks = []
    if deepen and order > 1:
        is_likely = listing.beyond_order > max(_LIKELY, _NOTABLE * listing.tally.probability[-1])
        cost = max(1, len(graph.arcs)) * (_DC_COST if graph.is_dc else 1)
        most_states = (_LONG_SEARCH if is_likely else _SHORT_SEARCH) // cost
        while _doubtful(graph, listing, listing.beyond_order) and state_count(graph, listing.order + 1) <= most_states:
            listing = Enumeration(graph, demand, listing.order + 1)
            unexamined = listing.run(lambda _: progress(0.7))
        if listing.order > order:
            message = Phrase(
                "order {order} leaves out too much, so states of up to {count} outages are examined",
                order=order,
                count=listing.order,
            )
            remarks.append(warning("deeper", message))
        if is_likely and listing.beyond_order:
            sampled = listing.beyond_order
            unexamined = max(0.0, unexamined - sampled)
            count = min(_MOST_SAMPLES, max(_FEWEST_SAMPLES, most_states // (listing.order + 2)))
            remarks.append(_sample(graph, listing, count, part(progress, 0.7, 1)))
        _add_cut_sets(graph, listing, lambda _: progress(1.0))

    if doubtful := _doubtful(graph, listing, unexamined):
        message = Phrase(
            "the figures of {ids} are lower bounds: states with a probability of up to {value} are not examined, "
            "and may add up to {hours} h a year",
            ids=named(doubtful),
            value=_rounded(unexamined),
            hours=_rounded(unexamined * HOURS_PER_YEAR),
        )
        remarks.append(warning("unexamined", message))
    return Search(listing, unexamined, sampled, remarks)


def _doubtful(graph: CapacityGraph, listing: Enumeration, unexamined: float) -> set[str]:
    """The targets that outages can interrupt, and whose probability of it is small beside the unexamined one."""
    loads = [load.id for load in graph.loads]
    targets = [*loads, *(criterion.id for criterion in graph.project.criteria), *loads]
    is_exposed = listing.all_out.flags[-1, :-1]
    is_doubtful = is_exposed & (unexamined > _NOTABLE * listing.tally.probability[:-1])
    return {targets[place] for place in np.flatnonzero(is_doubtful)}


def _add_cut_sets(graph: CapacityGraph, listing: Enumeration, progress: Progress) -> None:
    """Each target that no examined state interrupts gets one state that does, so that its figures are not 0."""
    all_up = math.prod(1 - aggregate.probability for aggregate in graph.aggregates)
    is_exposed = listing.all_out.flags[-1, :-1].copy()
    for _ in range(_MOST_CUT_SETS):
        is_missing = is_exposed & (listing.tally.probability[:-1] == 0)
        if not is_missing.any():
            break
        progress(0.0)
        target = int(np.argmax(is_missing))
        is_exposed[target] = False
        island = next(island for island in listing.islands if target in island.demand.flags_at)
        out = _cut_set(island, island.demand.flags_at.tolist().index(target))
        if len(out) > listing.order:
            chances = [graph.aggregates[member].probability for member in out]
            listing.add_samples([out], all_up * math.prod(q / (1 - q) for q in chances), progress)


def _cut_set(island: Island, flag: int) -> list[int]:
    """A minimal one. The shortest run of candidates that interrupts the target ends with a member of it."""
    aggregates = island.graph.aggregates
    candidates = island.aggregates.tolist()
    candidates.sort(key=lambda place: (-aggregates[place].probability, sorted(aggregates[place].ids)))
    members: list[int] = []

    def interrupts(count: int) -> bool:
        arcs_out = island.own(arc for place in (*members, *candidates[:count]) for arc in aggregates[place].arcs)
        return bool(island.solved(arcs_out).outcome.flags[-1, flag])

    while candidates and not interrupts(0):
        count = bisect_left(range(len(candidates)), True, key=interrupts)
        members.append(candidates[count - 1])
        candidates = candidates[: count - 1]
    return members


def _sample(graph: CapacityGraph, listing: Enumeration, count: int, progress: Progress) -> Problem:
    """Adds random states beyond the order to the listing's sums."""
    samples = list(_random_states(graph.aggregates, listing.order + 1, count))
    deficits_mw = listing.add_samples(samples, listing.beyond_order / count, progress)

    error_mw = listing.beyond_order * float(np.std(deficits_mw)) / math.sqrt(count)
    message = Phrase(
        "states of more than {order} outages, with a probability of {value}, are estimated from {count} random ones; "
        "the standard error of the energy not supplied is {error} MWh a year",
        order=listing.order,
        value=_rounded(listing.beyond_order),
        count=count,
        error=_rounded(error_mw * HOURS_PER_YEAR),
    )
    return warning("sampled-states", message)


def _random_states(aggregates: list[Aggregate], fewest: int, count: int) -> Iterator[list[int]]:
    """States with at least so many outages, each as often as its probability has it. They are places in the list."""
    places = sorted(range(len(aggregates)), key=lambda at: (aggregates[at].probability, sorted(aggregates[at].ids)))
    ranked = [aggregates[place] for place in places]

    # at_least[place][k] is the probability of k or more outages among the aggregates from that place on.
    at_least = [[1.0] + [0.0] * fewest]
    for aggregate in reversed(ranked):
        later = at_least[-1]
        q = aggregate.probability
        at_least.append([1.0, *(q * later[k - 1] + (1 - q) * later[k] for k in range(1, fewest + 1))])
    at_least.reverse()

    chance = random.Random(1)
    for _ in range(count):
        out: list[int] = []
        for place, aggregate in enumerate(ranked):
            missing = max(0, fewest - len(out))
            with_it = aggregate.probability * at_least[place + 1][max(0, missing - 1)]
            if chance.random() * at_least[place][missing] < with_it:
                out.append(places[place])
        yield out


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")

"""States as rows of an array. Each row has the places of the aggregates that are out, in rising order."""

import math
from functools import lru_cache
from itertools import chain, combinations

import numpy as np

from reldesk.methods.states.outcomes import Numbers, Places


def all_of(count: int, size: int) -> Places:
    """Every choice of ``size`` out of ``count``, in the order of a dictionary."""
    members = np.fromiter(chain.from_iterable(combinations(range(count), size)), np.intp)
    return members.reshape(math.comb(count, size), size)


def rank_of(states: Places, count: int) -> Places:
    """The row of each state in ``all_of``: the last row, less the number of choices that come after the state."""
    size = states.shape[1]
    rank = np.full(len(states), math.comb(count, size) - 1)
    for place, members in enumerate(states.T):
        rank -= _choices_after(count, size, place)[members - place]
    return rank


@lru_cache(16)
def _choices_after(count: int, size: int, place: int) -> Places:
    """By member. The one in this place is at least ``place``, which keeps the numbers within those of the rows."""
    return np.array([math.comb(count - 1 - member, size - place) for member in range(place, count)], np.intp)


def after_each_repair(states: Places) -> list[Places]:
    return [np.delete(states, place, axis=1) for place in range(states.shape[1])]


def distinct(*columns: Places) -> tuple[Places, Places]:
    """One row for each distinct row of these columns, and for every row, which of those it equals."""
    keys = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        if keys.max(initial=0) > 2**31:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * (column.max(initial=0) + 1) + column

    # This takes half the memory of ``np.unique`` with the inverse.
    values = np.sort(keys)
    values = values[np.diff(values, prepend=-1) > 0]
    kind_of = np.searchsorted(values, keys)
    examples = np.zeros(len(values), np.intp)
    examples[kind_of] = np.arange(len(keys))
    return examples, kind_of


def sums_by(kind_of: Places, figures: Numbers, least_count: int = 0) -> Numbers:
    """The sum of the figures of each kind."""
    return np.asarray(np.bincount(kind_of, figures, least_count), float)


def batches(count: int, size: int) -> list[slice]:
    return [slice(start, start + size) for start in range(0, count, size)]

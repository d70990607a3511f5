"""The parts of sentences that several checks share."""

from collections.abc import Iterable, Sequence
from functools import reduce

from reldesk.i18n import Phrase
from reldesk.model.fields import FIELDS
from reldesk.model.labels import in_ranges
from reldesk.planning.review.findings import Missing

_MOST_NAMED = 5


def named(ids: Iterable[str]) -> Phrase | str:
    """The first few. It ends in a word and not in an ellipsis, so that a full stop can follow."""
    ranges = in_ranges(set(ids))
    if len(ranges) <= _MOST_NAMED:
        return ", ".join(ranges)
    return Phrase("{ids}, and others", ids=", ".join(ranges[:_MOST_NAMED]))


def rounded(value: float) -> float:
    """To the three digits that a sentence needs."""
    return float(f"{value:.3g}")


def joined(first: Phrase, second: Phrase) -> Phrase:
    return Phrase("{first} {second}", first=first, second=second)


def asking_for(missing: Sequence[Missing]) -> Phrase:
    """Names each field that is wanted, with the elements that lack it."""
    requests = []
    for field in dict.fromkeys(datum.field for datum in missing):
        ids = named(datum.element for datum in missing if datum.field == field)
        requests.append(Phrase("Enter “{field}” for {ids}.", field=FIELDS[field].title, ids=ids))
    return reduce(joined, requests)

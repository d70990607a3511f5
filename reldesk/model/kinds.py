"""The kinds of element, and how each behaves unless the element says otherwise."""

from typing import NamedTuple

from reldesk.i18n import Phrase


class Kind(NamedTuple):
    title: Phrase
    node_counts: tuple[int, ...]
    """Empty for a load, which takes one node or more."""
    switch: bool = False
    protective: bool = False
    self_isolating: bool = False
    short_circuit_share: float = 1.0
    one_way: bool = False


KINDS = {
    "source": Kind(Phrase("Source"), (1,), self_isolating=True, short_circuit_share=0.0),
    "bus": Kind(Phrase("Busbar"), (1,)),
    "line": Kind(Phrase("Line"), (2,)),
    "transformer": Kind(Phrase("Transformer"), (2, 3), one_way=True),
    "breaker": Kind(Phrase("Breaker"), (2,), switch=True, protective=True, self_isolating=True),
    "disconnector": Kind(Phrase("Disconnector"), (2,), switch=True),
    "sectionalizer": Kind(Phrase("Sectionalizer"), (2,), switch=True, protective=True, self_isolating=True),
    "short_circuiter": Kind(Phrase("Short-circuiter"), (1,)),
    "fuse": Kind(Phrase("Fuse"), (2,), switch=True, protective=True, self_isolating=True),
    "reactor": Kind(Phrase("Reactor"), (2,)),
    "block": Kind(Phrase("Abstract block"), (2,), self_isolating=True, short_circuit_share=0.0),
    "load": Kind(Phrase("Load"), ()),
}

CIRCUITS = ("line", "transformer", "source", "load")
"""The kinds that have a bay in a switchgear."""

SUBTYPES = {"source": ("generator",), "line": ("cable",), "transformer": ("auto",)}
"""Variants that change the symbol and the fitting catalogue entries, not the behaviour."""

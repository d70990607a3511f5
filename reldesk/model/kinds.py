"""The kinds of element: all that is true of each, so that no other module keeps a list of kinds.

A new kind needs an entry in ``KINDS``, a symbol in ``drawing/scheme/symbols.py``, and figures in the catalogue.
"""

from typing import NamedTuple

from reldesk.i18n import Phrase

UNRANKED = 99
"""The rank of a kind that comes after all the others."""


class Kind(NamedTuple):
    """One kind of element: its names, its behaviour in a fault, its place in a scheme, and its fields."""

    title: Phrase
    letter: str
    """What its labels begin with, as the Q of Q1."""
    node_counts: tuple[int, ...]
    """Empty for a load, which takes one node or more."""
    subtypes: tuple[str, ...] = ()
    """Variants that change the symbol and the fitting catalogue entries, not the behaviour."""

    # Its behaviour. An element may override all but the first.
    switch: bool = False
    """It can be opened and closed."""
    protective: bool = False
    """It clears faults: a short circuit does not spread past it."""
    self_isolating: bool = False
    """It is repaired without taking its neighbours out of service."""
    short_circuit_share: float = 1.0
    """The share of its failures that are short circuits; the others only open the circuit."""
    one_way: bool = False
    """It carries power only from its first terminal."""

    # Its place in a scheme.
    equipment: bool = True
    """It can fail and be repaired. Only a load cannot."""
    circuit: bool = False
    """It carries power from node to node and is no switch, so it has a reactance and a rating."""
    has_bay: bool = False
    """It is joined to a switchgear by a bay. What lies between such elements is one switchgear."""
    switchgear: bool = False
    """It is a busbar or an apparatus of a switchgear."""
    endpoint: bool = False
    """Power enters or leaves the scheme here."""
    connection_point: bool = False
    """Lines start and end at it, and it is labelled with its voltage."""
    sets_voltage: bool = False
    """Its rated voltage is believed before that of its neighbours."""
    changes_voltage: bool = False
    """Its terminals may be at different voltages."""

    # Which of several elements gives its name to them all. The lowest rank leads.
    prominence: int = UNRANKED
    """Among elements that go out together, as in a maintenance group or a gate of a fault tree."""
    chain_rank: int = UNRANKED
    """Among the elements of a series chain in the hand method, where the line leads."""

    # Its fields, beyond those that ``model.fields`` gives to all equipment, all switches or all loads.
    extra_fields: tuple[str, ...] = ()
    """The fields that only some kinds take."""
    usual_fields: tuple[str, ...] = ("failure_rate",)
    """The fields that most users fill in, beyond those that are usual for any kind."""

    @property
    def main_circuit(self) -> bool:
        """A circuit that runs from one switchgear to another: a line or a transformer."""
        return self.circuit and self.has_bay


KINDS = {
    "source": Kind(
        Phrase("Source"),
        letter="GS",
        node_counts=(1,),
        subtypes=("generator",),
        self_isolating=True,
        short_circuit_share=0.0,
        has_bay=True,
        endpoint=True,
        connection_point=True,
        sets_voltage=True,
        prominence=5,
        chain_rank=5,
        usual_fields=("failure_rate", "voltage_kv", "capacity_mw"),
    ),
    "bus": Kind(
        Phrase("Busbar"),
        letter="K",
        node_counts=(1,),
        switchgear=True,
        connection_point=True,
        prominence=4,
        chain_rank=4,
        usual_fields=("failure_rate", "voltage_kv", "while_out"),
    ),
    "line": Kind(
        Phrase("Line"),
        letter="W",
        node_counts=(2,),
        subtypes=("cable",),
        circuit=True,
        has_bay=True,
        prominence=2,
        chain_rank=1,
        extra_fields=("conductor",),
        usual_fields=("length_km", "failure_rate_per_km", "transient_rate_per_km", "capacity_mw"),
    ),
    "transformer": Kind(
        Phrase("Transformer"),
        letter="T",
        node_counts=(2, 3),
        subtypes=("auto",),
        one_way=True,
        circuit=True,
        has_bay=True,
        sets_voltage=True,
        changes_voltage=True,
        prominence=1,
        chain_rank=6,
        extra_fields=("winding_kv", "transformer_type"),
        usual_fields=("failure_rate", "capacity_mva", "power_factor"),
    ),
    "breaker": Kind(
        Phrase("Breaker"),
        letter="Q",
        node_counts=(2,),
        switch=True,
        protective=True,
        self_isolating=True,
        switchgear=True,
        prominence=7,
        extra_fields=("recloses",),
        usual_fields=(
            "failure_rate",
            "stuck_probability",
            "while_out",
            "auto_close",
            "recloses",
            "close_failure_probability",
        ),
    ),
    "disconnector": Kind(
        Phrase("Disconnector"),
        letter="QS",
        node_counts=(2,),
        switch=True,
        switchgear=True,
    ),
    "sectionalizer": Kind(
        Phrase("Sectionalizer"),
        letter="QR",
        node_counts=(2,),
        switch=True,
        protective=True,
        self_isolating=True,
        switchgear=True,
        usual_fields=("failure_rate", "stuck_probability"),
    ),
    "short_circuiter": Kind(
        Phrase("Short-circuiter"),
        letter="QK",
        node_counts=(1,),
        switchgear=True,
        extra_fields=("close_failure_probability",),
        usual_fields=("failure_rate", "close_failure_probability"),
    ),
    "fuse": Kind(
        Phrase("Fuse"),
        letter="FU",
        node_counts=(2,),
        switch=True,
        protective=True,
        self_isolating=True,
        usual_fields=("failure_rate", "stuck_probability"),
    ),
    "reactor": Kind(
        Phrase("Reactor"),
        letter="LR",
        node_counts=(2,),
        circuit=True,
        prominence=3,
        chain_rank=2,
    ),
    "block": Kind(
        Phrase("Abstract block"),
        letter="B",
        node_counts=(2,),
        self_isolating=True,
        short_circuit_share=0.0,
        circuit=True,
        changes_voltage=True,
        prominence=6,
        chain_rank=3,
        usual_fields=("failure_rate", "capacity_mw"),
    ),
    "load": Kind(
        Phrase("Load"),
        letter="P",
        node_counts=(),
        equipment=False,
        has_bay=True,
        endpoint=True,
        usual_fields=(),
    ),
}

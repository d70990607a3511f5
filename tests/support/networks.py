"""Networks of any size with all the data for a review and a plan: separate rings, and a plant's connected network."""

import re

from msgspec.structs import replace

from reldesk.editing.naming import renamed
from reldesk.model.economics import Economics, Price
from reldesk.planning.templates import District, district
from reldesk.switching.proposals import with_proposed_switching
from tests.support.schemes import BREAKER, BUS, DISCONNECTOR, LINE, TRANSFORMER, element, project

PRICES = {"line": 1500, "breaker": 3000, "disconnector": 400, "transformer": 30000, "bus": 500}
TRANSFER = {"normally_open": True, "auto_close": True, "close_failure_probability": 0.01}
_ROW_HEIGHT = 120


def priced(made):
    elements = tuple(replace(e, damage_per_mwh=300.0) if e.kind == "load" else e for e in made.elements)
    prices = tuple(Price(kind, cost) for kind, cost in PRICES.items())
    return replace(made, elements=elements, economics=Economics(prices=prices))


def _copy(ring, place):
    """With labels and nodes of its own, drawn below the copies before it."""
    down = place * _ROW_HEIGHT

    def numbered(text):
        return re.sub(r"\d+", lambda number: str(int(number[0]) + 100 * place), text, count=1)

    ring = renamed(ring, {label: numbered(label) for label in ring.ids})
    elements = tuple(
        replace(
            e,
            nodes=tuple(f"{place}.{node}" for node in e.nodes),
            maintenance_group=e.maintenance_group and numbered(e.maintenance_group),
            at=replace(e.at, y=e.at.y + down),
        )
        for e in ring.elements
    )
    wires = tuple((x1, y1 + down, x2, y2 + down) for x1, y1, x2, y2 in ring.wires)
    notes = tuple(replace(note, y=note.y + down, text=numbered(note.text)) for note in ring.notes)
    return replace(ring, elements=elements, wires=wires, notes=notes)


def rings(count, substations=3):
    """The wizard's ring, so many times, with nothing between them."""
    ring = priced(district(District(size=substations, category=2)))
    copies = [_copy(ring, place) for place in range(count)]
    fields = ("elements", "common_causes", "criteria", "wires", "notes")
    return replace(ring, **{name: tuple(item for copy in copies for item in getattr(copy, name)) for name in fields})


def plant(shops):
    """A main substation, whose two 10 kV sections feed a two-transformer substation in each shop."""
    elements = []
    for side in (1, 2):
        main = {"capacity_mva": 2.5 * shops, "winding_kv": [110, 10]}
        elements += [
            element(f"GS{side}", "source", f"g{side}", voltage_kv=110),
            element(f"QG{side}", "breaker", f"g{side} w{side}", **BREAKER),
            element(f"WG{side}", "line", f"w{side} h{side}", **LINE),
            element(f"QH{side}", "breaker", f"h{side} t{side}", **BREAKER),
            element(f"TG{side}", "transformer", f"t{side} u{side}", **TRANSFORMER, **main),
            element(f"QU{side}", "breaker", f"u{side} k{side}", **BREAKER),
            element(f"KG{side}", "bus", f"k{side}", **BUS),
        ]
    elements.append(element("QKG", "breaker", "k1 k2", **BREAKER, **TRANSFER))

    for shop in range(1, shops + 1):
        cable = LINE | {"length_km": 0.4 + 0.13 * (shop % 11) + 0.001 * shop}
        for side in (1, 2):
            n = f"{shop}.{side}"
            own = {"capacity_mva": 2.5, "winding_kv": [10, 0.4]}
            load = {"power_mw": 0.5 + 0.03 * (shop % 7), "peak_mw": 1.0, "category": 1 + shop % 3}
            elements += [
                element(f"Q{n}", "breaker", f"k{side} a{n}", **BREAKER),
                element(f"W{n}", "line", f"a{n} b{n}", **cable),
                element(f"QS{n}", "disconnector", f"b{n} c{n}", **DISCONNECTOR),
                element(f"T{n}", "transformer", f"c{n} d{n}", **TRANSFORMER, **own),
                element(f"QT{n}", "breaker", f"d{n} e{n}", **BREAKER),
                element(f"K{n}", "bus", f"e{n}", **BUS),
                element(f"P{n}", "load", f"e{n}", **load),
            ]
        tie = TRANSFER if shop % 2 else {"normally_open": True}
        elements.append(element(f"QK{shop}", "breaker", f"e{shop}.1 e{shop}.2", **BREAKER, **tie))
    return priced(with_proposed_switching(project(elements)))


def plant_of_unlike_shops(shops):
    """No two of up to 64 shops are built alike: the binary digits of a shop's number say which breakers reclose."""
    reclosing = {
        label
        for shop in range(1, shops + 1)
        for digit, label in enumerate((f"Q{shop}.1", f"Q{shop}.2", f"QT{shop}.1", f"QT{shop}.2", f"QK{shop}"), 1)
        if shop >> digit & 1
    }
    made = plant(shops)
    return replace(made, elements=tuple(replace(item, recloses=item.id in reclosing) for item in made.elements))

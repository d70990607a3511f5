from itertools import pairwise
from time import perf_counter

from msgspec.structs import replace

import reldesk
from reldesk.planning.templates import District, district
from tests.benchmarks.measure import report, seconds

DATA = {
    "transformer": {"transformer_type": "ТРДН-25000/110"},
    "line": {"conductor": "АС-185"},
    "load": {"category": 1},
}


def run():
    made = district(District(size=3))
    elements = tuple(replace(element, **DATA.get(element.kind, {})) for element in made.elements)
    made = replace(made, elements=elements, economics=replace(made.economics, load_growth=0.03))
    (time,) = seconds(lambda: reldesk.review(made), repeats=3)
    report(f"three substations, {len(elements)} elements, with load growth", time, 2, "s")

    calls = []
    reldesk.review(made, progress=lambda _: calls.append(perf_counter()))
    report("the longest wait for a cancel", max(later - call for call, later in pairwise(calls)), 0.5, "s")

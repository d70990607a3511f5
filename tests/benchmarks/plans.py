from msgspec.structs import replace

from reldesk.model.economics import Economics, Price
from reldesk.planning.plans.best import best_plan
from reldesk.planning.templates import District, district
from reldesk.progress import silent
from tests.benchmarks.measure import report, seconds

PRICES = {"line": 1500, "breaker": 3000, "disconnector": 400, "transformer": 30000, "bus": 500}


def priced_district():
    """The wizard's ring of three bridge substations."""
    made = district(District())
    elements = tuple(replace(e, damage_per_mwh=300.0) if e.kind == "load" else e for e in made.elements)
    prices = tuple(Price(kind, cost) for kind, cost in PRICES.items())
    return replace(made, elements=elements, economics=Economics(prices=prices))


def run():
    made = priced_district()
    found = []
    (time,) = seconds(lambda: found.append(best_plan(made, 100_000, silent)), repeats=1)
    report(f"the plan of a district of {len(made.elements)} elements, {found[0].tried} combinations", time, 10, "s")

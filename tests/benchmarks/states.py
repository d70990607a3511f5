from functools import partial

import reldesk
from reldesk.planning import templates
from tests.benchmarks.measure import peak_bytes, report, seconds
from tests.support.places import SHARED
from tests.support.schemes import district, project
from tests.support.side_by_side import side_by_side

PUBLIC = SHARED / "cases" / "public"
FOUR_FEEDERS = SHARED / "faults" / "four-feeders.reldesk"


def analysis(made, order=2):
    return lambda: reldesk.calculate(made, "states", order)


def four_feeders():
    """Each run has a project of its own, so that neither method finds what an earlier run has kept."""
    states, logic = seconds(
        lambda: reldesk.calculate(reldesk.load(FOUR_FEEDERS), "states"),
        lambda: reldesk.calculate(reldesk.load(FOUR_FEEDERS)),
        repeats=3,
    )
    report("four feeders: against the logic method", states / logic, 3)
    report("four feeders: memory", peak_bytes(analysis(reldesk.load(FOUR_FEEDERS))) / 1e6, 500, "MB")


def limited_chain(substations):
    """Near the ends a line cannot carry the whole chain, and no transformer can carry its substation."""
    made = district(substations)
    for element in made["elements"]:
        if element["kind"] in ("line", "transformer"):
            element["capacity_mw"] = {"line": 260 * substations / 15, "transformer": 16}[element["kind"]]
    return made


def long_chains():
    """Any two breaks in a chain cut off what lies between them, so its outcomes grow as the square of its length."""
    for title, make in (("a chain", district), ("a chain whose capacities bind", limited_chain)):
        short, long = seconds(analysis(project(make(6))), analysis(project(make(60))), repeats=3)
        report(f"{title}: 60 substations ({long:.2g} s) against 6", long / short, 12)

    simulations = (partial(reldesk.calculate, project(district(size)), "montecarlo", years=1000) for size in (6, 60))
    short, long = seconds(*simulations, repeats=1)
    report(f"the simulation of a chain: 60 substations ({long:.2g} s) against 6", long / short, 12)


def run():
    if FOUR_FEEDERS.is_file():
        four_feeders()
    ring = templates.district(templates.District(size=6))
    report(f"order 3, a ring of six substations, {len(ring.elements)} elements", *seconds(analysis(ring, 3)), 1, "s")

    made = limited_chain(15)
    (time,) = seconds(lambda: reldesk.calculate(project(made), "states"), repeats=3)
    report(f"order 2, {len(made['elements'])} elements with capacities and planned outages", time, 2, "s")
    one, ten = seconds(analysis(project(made)), analysis(project(side_by_side([made] * 10))), repeats=3)
    report("ten separate copies of it against one", ten / one, 12)
    long_chains()
    if not PUBLIC.is_dir():
        print("  the public test systems are absent")
        return
    rts, bus2 = (reldesk.load(PUBLIC / name) for name in ("rts79.reldesk", "rbts-bus2-E.reldesk"))
    report("RTS-79, all states", *seconds(lambda: reldesk.calculate(rts, "states", "all"), repeats=3), 5, "s")

    def simulation(years):
        return lambda: reldesk.calculate(bus2, "montecarlo", years=years)

    report("a million years of RBTS Bus 2", *seconds(simulation(10**6), repeats=1), 30, "s")
    report(
        "memory for three million years against one",
        peak_bytes(simulation(3 * 10**6)) / peak_bytes(simulation(10**6)),
        1.5,
    )

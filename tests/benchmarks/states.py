from pathlib import Path
from tempfile import TemporaryDirectory

import reldesk
from reldesk.model import storage
from reldesk.planning import templates
from tests.benchmarks.measure import peak_bytes, report, seconds
from tests.benchmarks.scaling import in_fork, processor_seconds, run_command, traced_bytes
from tests.support.networks import plant
from tests.support.places import SHARED
from tests.support.schemes import district, project, tied_feeders
from tests.support.side_by_side import side_by_side

PUBLIC = SHARED / "cases" / "public"
FOUR_FEEDERS = SHARED / "faults" / "four-feeders.reldesk"
LIMIT_S = 300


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


def growth(title, options, small, large, *, with_memory=True):
    """The processor time of ``calc``, each run in a process of its own. The least of three runs counts."""
    with TemporaryDirectory() as folder:
        lines = []
        for number, made in enumerate((project(district(1)), small, large)):
            path = Path(folder) / f"{number}.reldesk"
            storage.save(made, path)
            lines.append(f"calc {path} {options}")
        warming, *lines = lines
        run_command(warming)

        rounds = [[in_fork(processor_seconds, line, LIMIT_S) for line in lines] for _ in range(3)]
        short, long = map(min, zip(*rounds, strict=True))
        report(f"{title} ({long:.2g} s)", long / short, 12)
        if with_memory:
            little, much = (in_fork(traced_bytes, line, LIMIT_S) for line in lines)
            report(f"  its memory ({much / 1e6:.0f} MB)", much / little, 12)


def busbars_with_many_feeders():
    for ties, tied in (("pairs", "in pairs"), ("chain", "in a chain")):
        few, many = (project(tied_feeders(count, ties=ties)) for count in (10, 100))
        growth(f"feeders tied {tied}: 100 against 10", "--method states", few, many)
    title = "the simulation of a plant: 49 shops against 4"
    growth(title, "--method montecarlo", plant(4), plant(49), with_memory=False)


def long_chains():
    """Any two breaks in a chain cut off what lies between them, so those pairs grow as the square of its length.

    Where a line is overloaded after a break, so do the pairs of that break with every loss of load behind it.
    """
    for title, make in (("a chain", district), ("a chain whose capacities bind", limited_chain)):
        growth(f"{title}: 60 substations against 6", "--method states", project(make(6)), project(make(60)))

    title = "1,000 simulated years of a chain: 60 substations against 6"
    growth(title, "--method montecarlo --years 1000", project(district(6)), project(district(60)), with_memory=False)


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
    busbars_with_many_feeders()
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

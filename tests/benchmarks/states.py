import reldesk
from tests.benchmarks.measure import peak_bytes, report, seconds
from tests.support.places import SHARED
from tests.support.schemes import district, project

PUBLIC = SHARED / "cases" / "public"


def run():
    made = district(15)
    for element in made["elements"]:
        if element["kind"] in ("line", "transformer"):
            element["capacity_mw"] = {"line": 260, "transformer": 16}[element["kind"]]
    (time,) = seconds(lambda: reldesk.calculate(project(made), "states"), repeats=3)
    report(f"order 2, {len(made['elements'])} elements with capacities and planned outages", time, 2, "s")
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

from reldesk.catalog.entries import shipped_catalog
from reldesk.planning.advice import advise
from reldesk.progress import silent
from tests.benchmarks.measure import report, seconds
from tests.support.schemes import district, project


def run():
    made, found = project(district()), []
    (time,) = seconds(lambda: found.append(advise(made, 2, shipped_catalog(), silent)), repeats=1)
    report(f"{found[0].tried} changes to the district of {len(made.elements)} elements", time, 10, "s")

"""From a file to the logic method's indices, and the work that every edit and calculation has to do first."""

import json
import tempfile
from functools import partial
from pathlib import Path

from msgspec.structs import replace

import reldesk
from reldesk.catalog.fitting import refitted
from reldesk.catalog.types import typed
from reldesk.methods.logic import findings
from reldesk.model.validation import structure_errors
from reldesk.planning import templates
from reldesk.switching.events import Events
from reldesk.switching.substations import network_with_substations
from tests.benchmarks.measure import peak_bytes, report, seconds
from tests.support.schemes import district, document, element, project, tied_feeders


def anew(scheme):
    """As after an edit: nothing that was worked out for the scheme is remembered."""
    return replace(scheme, elements=(*scheme.elements,))


def calculate(scheme, order=2):
    findings.forget()
    return reldesk.calculate(anew(scheme), order=order)


def prepare(scheme):
    edited = anew(scheme)
    reldesk.check(edited)
    Events(network_with_substations(edited))


def follow_an_edit(scheme):
    edited = anew(scheme)
    structure_errors(edited)
    typed(refitted(scheme, edited))


def run():
    scheme = project(district())
    time, preparing = seconds(partial(calculate, scheme), partial(prepare, scheme), repeats=21)
    report(f"district of {len(scheme.elements)} elements, order 2", time * 1000, 25, "ms")
    report("its check, graph, substations and outages", preparing * 1000, 5, "ms")
    for network in templates.NETWORKS:
        scheme = templates.district(templates.District(network=network, size=4))
        (time,) = seconds(partial(calculate, scheme), repeats=11)
        report(f"the wizard's {network} network of {len(scheme.elements)} elements, order 2", time * 1000, 25, "ms")

    scheme = project(tied_feeders(40))
    (time,) = seconds(partial(follow_an_edit, scheme))
    report(f"structure, entries and types after an edit of {len(scheme.elements)} elements", time * 1000, 15, "ms")

    for ties in ("pairs", "chain"):
        for order in (1, 2):
            jobs = [partial(calculate, project(tied_feeders(count, ties=ties)), order=order) for count in (10, 100)]
            small, large = seconds(*jobs)
            report(f"feeders tied in {ties}, order {order}: time of 100 / time of 10", large / small, 15)
            report(
                f"feeders tied in {ties}, order {order}: memory of 100 / of 10",
                peak_bytes(jobs[1]) / peak_bytes(jobs[0]),
                15,
            )
        report(f"feeders tied in {ties}, {len(jobs[1].args[0].elements)} elements, order 2", large, 3, "s")
    against_opendss()


def against_opendss(feeders=100, sections=100):
    """Each feeder has a breaker, and a load after every line section."""
    import opendssdirect as dss

    elements = [element("G", "source", "bus")]
    script = ["clear", "new circuit.c basekv=11 bus1=src", "new line.head bus1=src bus2=bus faultrate=0"]
    script.append("new energymeter.m element=line.head")
    failing = "faultrate=0.065 pctperm=100 repair=5"
    for f in range(feeders):
        elements.append(element(f"Q{f}", "breaker", f"bus n{f}_0"))
        for s in range(sections):
            here, there = f"n{f}_{s}", f"n{f}_{s + 1}"
            elements.append(
                element(f"W{there}", "line", f"{here} {there}", failure_rate_per_km=0.065, length_km=0.1, repair_h=5)
            )
            elements.append(element(f"P{there}", "load", there, power_mw=0.001))
            script += [
                f"new line.{there} bus1={here if s else 'bus'} bus2={there} length=0.1 {failing}",
                f"new load.{there} bus1={there} kv=11 kw=1 numcust=1",
            ]
        script.append(f"new recloser.r{f} monitoredobj=line.n{f}_1")
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "a.reldesk"), Path(folder, "a.dss")
        ours.write_text(json.dumps(document(elements)))
        theirs.write_text("\n".join([*script, "solve", "relcalc"]))

        def own():
            return reldesk.calculate(reldesk.load(ours), order=1).system.saifi

        def other():
            dss.Text.Command(f'redirect "{theirs}"')
            dss.Meters.First()
            return dss.Meters.SAIFI()

        own_s, other_s = seconds(own, other)
        print(f"  SAIFI: RelDesk {own():.6g} in {own_s:.3g} s, OpenDSS {other():.6g} in {other_s:.3g} s")
    report(f"{feeders * sections} line sections, file to indices: RelDesk / OpenDSS", own_s / other_s, 0.33)

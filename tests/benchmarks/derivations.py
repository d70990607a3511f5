"""The analytical method, and fault trees."""

import os
import subprocess
import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import reldesk
from reldesk.methods.trees.solution import Solution
from tests.benchmarks.measure import report, seconds
from tests.support.schemes import district, mesh, project


def run():
    scheme = project(district())
    times = seconds(*(partial(reldesk.calculate, scheme, method, details=True) for method in ("analytical", "logic")))
    print(f"  with every step written out as text: analytical {times[0]:.3g} s, logic {times[1]:.3g} s")
    (both,) = seconds(lambda: [reldesk.calculate(scheme, "analytical"), reldesk.calculate(scheme, details=True)])
    report(f"district of {len(scheme.elements)} elements, all loads: reductions, trees and cut sets", both, 1, "s")
    for rows, columns in ((3, 15), (4, 11)):
        against_scram(project(mesh(rows, columns)), f"Pn{rows // 2}_{columns // 2}", f"{rows} × {columns}")


def against_scram(scheme, target, name, patience_s=30):
    """A whole run of SCRAM also lists every cut set. If it has to be stopped, the ratio is an upper bound."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "a.xml")
        reldesk.export(scheme, path, "fault-tree", target=target)
        command = ["scram", "--bdd", "--probability", "true", "-o", os.devnull, path]
        own, limited = seconds(
            lambda: Solution(reldesk.load(path).fault_trees[0]).probability,
            partial(subprocess.run, [*command, "--limit-order", "2"], check=True),
            repeats=3,
        )
        start = time.perf_counter()
        with suppress(subprocess.TimeoutExpired):
            subprocess.run(command, check=True, timeout=patience_s)
        whole = time.perf_counter() - start
    ended = "stopped after" if whole >= patience_s else "whole"
    print(f"  RelDesk {own:.3g} s; SCRAM {ended} {whole:.3g} s, and {limited:.3g} s with cut sets only to order 2")
    report(f"mesh {name}, {len(scheme.elements)} elements, file to exact probability: RelDesk / SCRAM", own / whole, 1)

"""The analytical method, and fault trees."""

import os
import subprocess
import tempfile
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


def against_scram(scheme, target, name):
    """Both read the file and give the exact probability. SCRAM always finds cut sets too, here to order 2."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "a.xml")
        reldesk.export(scheme, path, "fault-tree", target=target)
        command = ["scram", "--bdd", "--probability", "true", "--limit-order", "2", "-o", os.devnull, path]
        own, theirs = seconds(
            lambda: Solution(reldesk.load(path).fault_trees[0]).probability,
            partial(subprocess.run, command, check=True),
            repeats=3,
        )
    print(f"  RelDesk {own:.3g} s; SCRAM with cut sets to order 2 {theirs:.3g} s")
    report(f"mesh {name}, {len(scheme.elements)} elements, file to exact probability: RelDesk / SCRAM", own / theirs, 1)

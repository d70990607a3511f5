"""The logic method's search: order 3 against the release, its growth with the scheme, and cold against warm."""

import io
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from itertools import count
from pathlib import Path
from time import process_time

from msgspec.structs import replace

import reldesk
from reldesk.methods.logic import findings
from reldesk.planning.templates import NETWORKS
from tests.benchmarks.measure import peak_bytes, report, seconds
from tests.support.networks import plant, rings
from tests.support.schemes import district, project, tied_feeders

RELEASE = "6adb5ab"
REPOSITORY = Path(__file__).parents[2]
DISTRICTS = [*((network, "5N") for network in NETWORKS), ("ring", "13")]

SAVE_DISTRICT = """
import sys, reldesk
from reldesk.planning.templates import District, district
reldesk.save(district(District(network=sys.argv[2], scheme=sys.argv[3], size=6)), sys.argv[1])
"""
TIME_ORDER_3 = """
import pathlib, sys, time, reldesk
assert pathlib.Path(reldesk.__file__).parents[1].samefile(".")
scheme = reldesk.load(sys.argv[1])
reldesk.calculate(scheme, order=1)
start = time.process_time()
reldesk.calculate(scheme, order=3)
print(time.process_time() - start)
"""


def run():
    cold_and_warm()
    against_release()
    growth()


def python_in(tree, script, *arguments):
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.run(command, cwd=tree, check=True, stdout=subprocess.PIPE, text=True).stdout


def against_release():
    """The release makes each file, so both can read it. Each calculation has a process of its own."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=REPOSITORY, check=True, stdout=subprocess.PIPE).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as release:
        release.extractall(folder, filter="data")
        for network, substation in DISTRICTS:
            path = Path(folder, f"{network}-{substation}.reldesk")
            python_in(folder, SAVE_DISTRICT, path, network, substation)
            old_s, new_s = (float(python_in(tree, TIME_ORDER_3, path)) for tree in (folder, REPOSITORY))
            size = len(reldesk.load(path).elements)
            title = f"{network} {substation}, {size} elements, order 3: {new_s:.2f} s / {old_s:.1f} s at {RELEASE}"
            report(title, new_s / old_s, 0.2)
        report("the last of them: widest gap between the progress and the share of the time", unevenness(path), 0.2)


def unevenness(path):
    scheme = reldesk.load(path)
    findings.forget()
    calls = [(0, process_time())]
    reldesk.calculate(scheme, order=3, progress=lambda share: calls.append((share, process_time())))
    start = calls[0][1]
    whole_s = process_time() - start
    return max(abs(share - (moment - start) / whole_s) for share, moment in calls)


def calculate(scheme, order):
    """On a copy, as nothing that was worked out for the scheme itself is to be remembered."""
    reldesk.calculate(replace(scheme, elements=(*scheme.elements,)), order=order)


def cold_and_warm():
    scheme = project(district())
    lengths_km = count(21.0)

    def after_an_edit():
        length_km = next(lengths_km)
        elements = (replace(item, length_km=length_km) if item.id == "W0" else item for item in scheme.elements)
        reldesk.calculate(replace(scheme, elements=tuple(elements)))

    title = f"district of {len(scheme.elements)} elements, order 2"
    (cold_s,) = seconds(after_an_edit, repeats=21)
    (warm_s,) = seconds(after_an_edit, repeats=21, warm=True)
    report(f"{title}, cold", cold_s * 1000, 100, "ms")
    report(f"{title}, warm: after an edit of a length", warm_s * 1000, 25, "ms")


def growth():
    schemes = {
        "ten separate rings": (rings(1), rings(10)),
        "a plant of ten times the elements": (plant(4), plant(49)),
        "100 feeders on one busbar against 10": (project(tied_feeders(10)), project(tied_feeders(100))),
    }
    for title, both in schemes.items():
        # Order 3 on the large connected networks takes too long for a benchmark; docs/performance.md says so.
        for order in (1, 2, 3) if "rings" in title else (1, 2):
            small, large = (partial(calculate, scheme, order) for scheme in both)
            small_s, large_s = seconds(small, large, repeats=1 if order == 3 else 5)
            report(f"{title}, order {order}: time", large_s / small_s, 12)
            report(f"{title}, order {order}: memory", peak_bytes(large) / peak_bytes(small), 12)

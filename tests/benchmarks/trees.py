"""Open-PSA trees against SCRAM. RELDESK_TREES names a folder of them, such as the Aralia set.

RelDesk does what ``reldesk calc`` does: it reads the file, and finds the exact probability, the importance of every
event, and the count and the sum of all minimal cut sets. SCRAM reads the file, and finds the exact probability, the cut
sets to order 2 and the importance of the events in those. The start of neither program is counted.
"""

import os
import subprocess
from functools import partial
from pathlib import Path

import reldesk
from tests.benchmarks.measure import report, seconds

SCRAM = ["scram", "--bdd", "--probability", "true", "--importance", "true", "--limit-order", "2", "-o", os.devnull]


def calculated(path):
    return reldesk.calculate(reldesk.load(path)).as_json()


def run():
    folder = os.environ.get("RELDESK_TREES")
    if not folder:
        print("  skipped: set RELDESK_TREES to a folder of Open-PSA files")
        return
    start_scram = partial(subprocess.run, ["scram", "--version"], check=True, stdout=subprocess.DEVNULL)
    for path in sorted(Path(folder).glob("*.xml")):
        run_scram = partial(subprocess.run, [*SCRAM, path], check=True)
        own, theirs, start = seconds(partial(calculated, path), run_scram, start_scram, repeats=3)
        title = f"{path.stem}, with importance: RelDesk {own:.3g} s / SCRAM {theirs - start:.3g} s"
        report(title, own / (theirs - start), 1.5)

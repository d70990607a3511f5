"""The analytical method and the sheets on four long feeders with ties. Each run is a whole command, with its start."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from typing import NamedTuple

from tests.benchmarks.measure import report
from tests.support.places import SHARED

FOUR_FEEDERS = SHARED / "faults" / "four-feeders.reldesk"


class Cost(NamedTuple):
    """Processor time and peak resident memory."""

    seconds: float
    megabytes: float


def cost_of(command, *options, repeats=3):
    line = [sys.executable, "-m", "reldesk", command, FOUR_FEEDERS, *options]
    usages = []
    for _ in range(repeats):
        process = subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, line)
        usages.append(usage)
    seconds = median(usage.ru_utime + usage.ru_stime for usage in usages)
    return Cost(seconds, max(usage.ru_maxrss for usage in usages) / 1024)


def run():
    if not FOUR_FEEDERS.exists():
        print(f"  skipped: there is no {FOUR_FEEDERS}")
        return

    for options, repeats in (((), 3), (("--details", "--json"), 1), (("--details",), 1)):
        logic = cost_of("calc", *options, repeats=repeats)
        hand = cost_of("calc", "--method", "analytical", *options, repeats=repeats)
        title = " ".join(["four-feeders", *options])
        ratio = hand.seconds / logic.seconds
        report(f"{title}: analytical {hand.seconds:.3g} s / logic {logic.seconds:.3g} s", ratio, 3)
        report(f"{title}: memory of analytical", hand.megabytes, 500, "MB")

    with tempfile.TemporaryDirectory() as folder:
        sheets = cost_of("export", "-o", Path(folder, "sheets.pdf"))
    report("four-feeders: the sheets", sheets.seconds, 10, "s")
    report("four-feeders: memory of the sheets", sheets.megabytes, 500, "MB")

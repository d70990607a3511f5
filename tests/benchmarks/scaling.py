"""Every command on a scheme and on ten times the scheme: the ratios of processor time and of peak memory.

``python -m tests.benchmarks.scaling [WORD...] [--only SCHEME] [--no-memory] [--whole] [--limit SECONDS] [--keep DIR]``
runs the commands whose titles begin with one of the words, such as ``advise``, ``calc-states`` or ``export``.
The schemes are ``rings``, ``plant`` and ``unlike``.

Each run is made in a fork of a process that has run the command on another scheme. So start-up is left out, and
no run finds the results of an earlier one in a cache. With ``--whole``, each is a process of its own, as a user's is.
"""

import argparse
import csv
import gc
import io
import math
import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import redirect_stderr, redirect_stdout
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

from reldesk.cli.main import main
from reldesk.model import storage
from tests.benchmarks.measure import peak_bytes, report
from tests.support.networks import plant, plant_of_unlike_shops, rings

MOST = 12
QUICK_S = 0.3
"""A run shorter than this is repeated, and its least time is taken."""
TRACING_SLOWS = 6

ON_SCHEMES = {
    "calc-logic": "calc {file} --method logic",
    "calc-analytical": "calc {file} --method analytical",
    "calc-details": "calc {file} --details",
    "calc-details-analytical": "calc {file} --method analytical --details",
    "calc-states": "calc {file} --method states",
    "calc-montecarlo": "calc {file} --method montecarlo --years 1000",
    "methods": "methods {file} --years 1000",
    "markov": "markov {file} {transformers}",
    "modernise-2": "modernise {file} --task 2 -o {out}.reldesk",
    "modernise-3": "modernise {file} --task 3 -o {out}.reldesk",
    "compare": "compare {file} {file}",
    "rank": "rank {file}",
    "advise": "advise {file}",
    "advise-budget": "advise {file} --budget 20000",
    "review": "review {file}",
    "switching": "switching {file}",
    "import": "import {listing} -o {out}.reldesk",
    "export-sheets": "export {file} --what sheets -o {out}.pdf",
    "export-note": "export {file} --what note -o {out}.docx",
    "export-review": "export {file} --what review -o {out}.docx",
    "export-review-sheet": "export {file} --what review-sheet -o {out}.pdf",
    "export-diagram": "export {file} --what diagram -o {out}.svg",
    "export-tables": "export {file} --what tables -o {out}.xlsx",
    "export-block-diagram": "export {file} --what block-diagram -o {out}.pdf",
    "export-fault-tree": "export {file} --what fault-tree -o {out}.pdf",
}
SCHEMES = {
    "rings": (partial(rings, 1, substations=2), partial(rings, 1), partial(rings, 10)),
    "plant": (partial(plant, 2), partial(plant, 4), partial(plant, 49)),
    "unlike": tuple(partial(plant_of_unlike_shops, shops) for shops in (2, 4, 49)),
}
"""For warming up, the small one, and the one with ten times its elements."""


class CommandError(Exception):
    """A command ended with a refusal, or was stopped."""


def run_command(line):
    errors = io.StringIO()
    with tempfile.TemporaryFile("w", encoding="utf-8") as output, redirect_stdout(output), redirect_stderr(errors):
        status = main([*line.split(), "--lang", "en"])
    if status > 1:
        raise CommandError(errors.getvalue().strip().splitlines()[-1])


def processor_seconds(line):
    """With that of any processes which the command starts."""

    def used():
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    start = used()
    run_command(line)
    return used() - start


def traced_bytes(line):
    return peak_bytes(partial(run_command, line))


def in_fork(measure, line, limit_s):
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def work():
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (limit_s, limit_s))
        try:
            sender.send(measure(line))
        except CommandError as error:
            sender.send(error)

    process = context.Process(target=work)
    process.start()
    sender.close()
    try:
        found = receiver.recv()
    except EOFError:
        found = CommandError(f"failed, or stopped after {limit_s} s")
    process.join()
    if isinstance(found, CommandError):
        raise found
    return found


def least_seconds(line, limit_s):
    times = [in_fork(processor_seconds, line, limit_s)]
    while len(times) < 3 and times[0] < QUICK_S:
        times.append(in_fork(processor_seconds, line, limit_s))
    return min(times)


def whole_command(line):
    """The seconds by the clock, as helpers may share the work, and the most megabytes of one process."""
    command = [sys.executable, "-m", "reldesk", *line.split(), "--lang", "en"]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        errors = process.stderr.read()
        _, status, used = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1) or b"Traceback" in errors:
        raise CommandError(errors.decode())
    return time.perf_counter() - start, used.ru_maxrss / 1000


def compare_whole(title, lines, _options):
    _, (small_s, small_mb), (large_s, large_mb) = map(whole_command, lines)
    report(f"{title}: time, {small_s:.3g} s to {large_s:.3g} s", large_s / small_s, MOST)
    report(f"{title}: memory, {small_mb:.0f} MB to {large_mb:.0f} MB", large_mb / small_mb, MOST)


def compare(title, lines, options):
    warming, small, large = lines
    try:
        run_command(warming)
        gc.collect()
        gc.freeze()  # or each fork would copy all the pages that its first collection touches
        small_s = least_seconds(small, options.limit)
        title_s = f"{title}: time, {small_s:.3g} s"
        large_s = least_seconds(large, options.limit)
        report(f"{title_s} to {large_s:.3g} s", large_s / small_s, MOST)
        if options.memory:
            small_mb = in_fork(traced_bytes, small, TRACING_SLOWS * options.limit) / 1e6
            large_mb = in_fork(traced_bytes, large, TRACING_SLOWS * options.limit) / 1e6
            report(f"{title}: memory, {small_mb:.3g} MB to {large_mb:.3g} MB", large_mb / small_mb, MOST)
    except CommandError as error:
        print(f"  {title}: {error}  MISSED", flush=True)


def scheme_files(made, stem):
    """Writes the project and the list of its elements, and gives the words that the commands take."""
    storage.save(made, f"{stem}.reldesk")
    with Path(f"{stem}.csv").open("w", encoding="utf-8", newline="") as listing:
        rows = csv.writer(listing)
        rows.writerow(["Label", "Kind", "From node", "To node", "Failure rate", "Repair time, h", "Mean power, MW"])
        for own in made.elements:
            nodes = [*own.nodes, ""][:2]
            rows.writerow([own.id, own.kind, *nodes, own.static_rate or None, own.repair_h, own.power_mw])
    transformers = [own.id for own in made.elements if own.kind == "transformer"][:2]
    return {"file": f"{stem}.reldesk", "listing": f"{stem}.csv", "out": f"{stem}-out"} | {
        "transformers": " ".join(transformers)
    }


def thermal_line(folder, days):
    path = folder / f"load-{days}.csv"
    rows = ["Time,Load MVA"]
    for hour in range(24 * days):
        moment = datetime(2025, 1, 1) + timedelta(hours=hour)
        rows.append(f"{moment:%Y-%m-%d %H:%M},{28 + 12 * math.sin(hour * math.pi / 12) + hour % 5:.2f}")
    path.write_text("\n".join(rows), encoding="utf-8")
    return f"thermal {path} --cooling ONAF --rated-mva 40 --no-load-kw 36 --load-loss-kw 172 --kv 110 --ambient 20"


def new_line(folder, substations, feeders):
    return f"new ring --substations {substations} --feeders {feeders} --for-review -o {folder / 'new.reldesk'}"


def run_in(folder, options):
    def is_wanted(title):
        return not options.words or title.startswith(tuple(options.words))

    measure = compare_whole if options.whole else compare
    commands = {title: line for title, line in ON_SCHEMES.items() if is_wanted(title)}
    for name, makers in SCHEMES.items():
        if commands and options.only in (None, name):
            schemes = [make() for make in makers]
            print(f"  {name}: {len(schemes[1].elements)} and {len(schemes[2].elements)} elements", flush=True)
            files = [
                scheme_files(made, folder / f"{name}-{size}")
                for made, size in zip(schemes, ("warming", "small", "large"), strict=True)
            ]
            for title, line in commands.items():
                measure(f"{title}, {name}", [line.format(**words) for words in files], options)

    # These take no scheme. Nor does “formula”, whose input has no size.
    if is_wanted("thermal"):
        measure("thermal, 73 and 730 days", [thermal_line(folder, days) for days in (7, 73, 730)], options)
    if is_wanted("new"):
        sizes = ((2, 0), (1, 0), (6, 3))
        measure("new, 1 substation and 6 with feeders", [new_line(folder, *size) for size in sizes], options)


def run(words=()):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--only", choices=SCHEMES)
    parser.add_argument("--no-memory", dest="memory", action="store_false")
    parser.add_argument("--whole", action="store_true", help="count the start of the program too")
    parser.add_argument("--limit", type=int, default=30, help="processor seconds after which a run is stopped")
    parser.add_argument("--keep", type=Path, help="the folder in which to leave the schemes")
    options = parser.parse_args(words)
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        run_in(folder, options)


if __name__ == "__main__":
    run(None)

import gc
import time
import tracemalloc
from statistics import median

from reldesk.documents.content import results
from reldesk.methods.logic import findings


def seconds(*jobs, repeats=7, warm=False):
    """The median time of each job. They take turns, so that a noisy machine slows all alike.

    Unless they are to be ``warm``, each starts with none of the logic method's earlier findings.
    """
    times = [[] for _ in jobs]
    for _ in range(repeats + 1):
        for job, own in zip(jobs, times, strict=True):
            if not warm:
                findings.forget()
                results.forget()
            gc.collect()
            start = time.perf_counter()
            job()
            own.append(time.perf_counter() - start)
    return [median(own[1:]) for own in times]


def peak_bytes(job):
    findings.forget()
    results.forget()
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def report(title, value, most, unit=""):
    print(f"  {title:<76}{value:9.3g} {unit:<3} at most {most:<5g} {'met' if value <= most else 'MISSED'}", flush=True)

import gc
import time
import tracemalloc
from statistics import median


def seconds(*jobs, repeats=7):
    """The median time of each job. They take turns, so that a noisy machine slows all alike."""
    times = [[] for _ in jobs]
    for _ in range(repeats + 1):
        for job, own in zip(jobs, times, strict=True):
            gc.collect()
            start = time.perf_counter()
            job()
            own.append(time.perf_counter() - start)
    return [median(own[1:]) for own in times]


def peak_bytes(job):
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def report(title, value, most, unit=""):
    print(f"  {title:<76}{value:9.3g} {unit:<3} at most {most:<5g} {'met' if value <= most else 'MISSED'}", flush=True)

import tempfile
from functools import partial
from pathlib import Path

import reldesk
from tests.benchmarks.measure import report, seconds
from tests.support.places import RUSSIAN_RING


def run():
    ring = reldesk.load(RUSSIAN_RING)
    with tempfile.TemporaryDirectory() as folder:
        for what, name, most in (("sheets", "a.pdf", 2), ("note", "a.pdf", 10), ("note", "a.docx", 10)):
            (time,) = seconds(partial(reldesk.export, ring, Path(folder, name), what), repeats=3)
            report(f"the ring example with its five variants: {what}, {name[2:].upper()}", time, most, "s")

import tempfile
from functools import partial
from pathlib import Path

import reldesk
from reldesk.resources import EXAMPLES
from tests.benchmarks.measure import report, seconds
from tests.support.places import RUSSIAN_RING


def run():
    ring = reldesk.load(RUSSIAN_RING)
    task = reldesk.modernise(reldesk.load(EXAMPLES / "ru" / "bridge-ring.reldesk"), 5)
    with tempfile.TemporaryDirectory() as folder:
        (time,) = seconds(partial(reldesk.export, task, Path(folder, "a.pdf"), language="ru"), repeats=3)
        report("both sheets of bridge-ring under task 5", time, 2, "s")
        for name in ("a.pdf", "a.docx"):
            (time,) = seconds(partial(reldesk.export, task, Path(folder, name), "note", language="ru"), repeats=3)
            report(f"the note of bridge-ring under task 5, {name[2:].upper()}", time, 5, "s")
        for what, name, most in (("sheets", "a.pdf", 2), ("note", "a.pdf", 10), ("note", "a.docx", 10)):
            (time,) = seconds(partial(reldesk.export, ring, Path(folder, name), what), repeats=3)
            report(f"the ring example with its five variants: {what}, {name[2:].upper()}", time, most, "s")

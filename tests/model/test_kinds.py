"""A new kind needs only its entry in ``kinds.py`` and a symbol."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from reldesk.model.fields import FIELDS
from reldesk.model.kinds import KINDS
from tests.support.schemes import document, element

# The kinds are added before any other module is imported, just as if they stood in the file.
WITH_NEW_KINDS = """
import importlib.util, json, sys

spec = importlib.util.find_spec("reldesk")
reldesk = sys.modules["reldesk"] = importlib.util.module_from_spec(spec)

from reldesk.i18n import Phrase
from reldesk.model.kinds import KINDS, Kind

KINDS["busduct"] = Kind(Phrase("Bus duct"), letter="WB", node_counts=(2,), circuit=True)
KINDS["recloser"] = Kind(
    Phrase("Recloser"), letter="QF", node_counts=(2,), switch=True, protective=True, self_isolating=True,
    switchgear=True, extra_fields=("recloses",),
)
spec.loader.exec_module(reldesk)

from reldesk.drawing.scheme import symbols

symbols._SYMBOLS["busduct"] = symbols._SYMBOLS["block"]
symbols._SYMBOLS["recloser"] = symbols._SYMBOLS["breaker"]

given, saved, drawn = sys.argv[1:]
project = reldesk.load(given)
reldesk.save(project, saved)
reldesk.export(project, drawn, what="diagram")
print(json.dumps({
    "problems": [str(problem) for problem in reldesk.check(project)],
    "is_saved_whole": reldesk.load(saved) == project,
    **{method: reldesk.calculate(project, method=method).as_json() for method in ("logic", "analytical", "states")},
}))
"""


def test_a_new_kind_is_checked_calculated_drawn_and_saved(tmp_path):
    elements = [
        element("G", "source", "a", voltage_kv=10),
        element("QF1", "recloser", "a b", failure_rate=0, recloses=True, stuck_probability=0.02),
        element("WB1", "busduct", "b c", failure_rate=0.1, repair_h=5),
        element("P1", "load", "c", power_mw=2),
        element("P2", "load", "a", power_mw=2),
    ]
    files = [tmp_path / name for name in ("given.reldesk", "saved.reldesk", "diagram.svg")]
    files[0].write_text(json.dumps(document(elements)))

    command = [sys.executable, "-c", WITH_NEW_KINDS, *files]
    run = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2])
    assert run.returncode == 0, run.stderr
    answer = json.loads(run.stdout)

    assert answer["problems"] == []
    assert answer["is_saved_whole"]
    assert '"kind": "busduct"' in files[1].read_text(encoding="utf-8")
    assert "<svg" in files[2].read_text(encoding="utf-8")
    for method in ("logic", "analytical", "states"):
        assert answer[method]["loads"]["P1"]["long"]["hours"] == pytest.approx(0.1 * 5, rel=1e-3)
    for method in ("logic", "analytical"):
        assert answer[method]["loads"]["P2"]["short"]["frequency"] == pytest.approx(0.1 * 0.02, rel=1e-3)


@pytest.mark.parametrize("name", KINDS)
def test_a_kind_takes_the_fields_that_it_names(name):
    kind = KINDS[name]
    assert [field for field in kind.extra_fields + kind.usual_fields if name not in FIELDS[field].kinds] == []

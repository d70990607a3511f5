import json
import os
import subprocess
import sys
import time
from types import SimpleNamespace

import psutil
import pytest

import reldesk
from reldesk import progress
from reldesk.cli.main import main
from tests.support.places import RING, ROOT
from tests.support.schemes import document, element, project

SAVING = """
import sys, reldesk
projects = [reldesk.Project(title=letter * 3_000_000) for letter in "ab"]
while True:
    for one in projects:
        reldesk.save(one, sys.argv[1])
        print(flush=True)
"""


@pytest.fixture(scope="module")
def chain():
    kinds = ("breaker", "line", "disconnector", "line") * 2500
    links = [element(f"E{i}", kind, f"n{i} n{i + 1}", failure_rate=1e-6, repair_h=5) for i, kind in enumerate(kinds)]
    return project([element("G", "source", "n0"), *links, element("P", "load", "n10000", power_mw=1)])


@pytest.mark.parametrize("method", ["logic", "analytical", "states"])
def test_a_chain_of_10000_elements_is_calculated(chain, method):
    assert reldesk.calculate(chain, method, details=True).loads["P"].hours == pytest.approx(0.05, rel=1e-3)


def test_the_chain_is_drawn_and_its_tree_comes_back_from_a_file(chain, tmp_path):
    reldesk.export(chain, tmp_path / "a.svg", "diagram")
    assert "E9999" in (tmp_path / "a.svg").read_text("utf-8")
    reldesk.export(chain, tmp_path / "a.xml", "fault-tree")
    (tree,) = reldesk.calculate(reldesk.load(tmp_path / "a.xml")).as_json()["fault_trees"].values()
    assert tree["exact_probability"] == pytest.approx(0.05 / 8760, rel=1e-3)


def test_a_tree_10000_gates_deep_is_solved():
    gates = [{"id": f"g{i}", "kind": "or", "inputs": [f"e{i}", f"g{i + 1}"][: 1 + (i < 9999)]} for i in range(10_000)]
    events = [{"id": f"e{i}", "probability": 1e-5} for i in range(10_000)]
    deep = project(document([], fault_trees=[{"id": "T", "top": "g0", "gates": gates, "events": events}]))
    found = reldesk.calculate(deep).as_json()["fault_trees"]["T"]
    assert found["exact_probability"] == pytest.approx(1 - (1 - 1e-5) ** 10_000)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        *((name, lambda: " " * (50 * 2**20 + 1), "larger than 50 MB") for name in ("a.reldesk", "a.csv", "a.xml")),
        ("a.reldesk", lambda: json.dumps(document([element("B", "bus", "a")] * 100_001)), "more than 100000 elements"),
        ("a.csv", lambda: "id,kind,from\n" + "B,bus,a\n" * 100_001, "more than 100000 elements"),
    ],
)
def test_past_a_limit_comes_a_refusal(name, content, words, tmp_path):
    (tmp_path / name).write_text(content())
    with pytest.raises(reldesk.ProjectError, match=words):
        reldesk.load(tmp_path / name)


@pytest.mark.parametrize(
    ("command", "remedy"),
    [
        (["calc", "--order", "3"], "lower the order (--order 2)"),
        (["calc", "--order", "1"], "calculate a part of the scheme"),
        (["calc", "--method", "analytical"], "use the logic method"),
        (["calc", "--method", "states", "--order", "all"], "lower the order (--order 2)"),
        (["calc", "--method", "montecarlo"], "simulate fewer years"),
        (["methods"], "simulate fewer years (--years); lower the order (--order 1)"),
        (["compare"], "lower the order (--order 1); compare fewer variants"),
        (["review"], "calculate a part of the scheme"),
    ],
)
def test_a_calculation_stops_with_advice_when_memory_runs_low(command, remedy, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_next_check", 0)
    monkeypatch.setattr(progress, "_SMALL_JOB_BYTES", 2**20)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=1000))
    assert main([*command, str(RING)]) == 2
    assert f"the memory has run out. What may help: {remedy}" in capsys.readouterr().err


def test_a_kill_during_a_save_leaves_a_whole_file(tmp_path):
    for delay in (0.004, 0.011, 0.017, 0.026):
        with subprocess.Popen(
            [sys.executable, "-c", SAVING, tmp_path / "a"], cwd=ROOT, stdout=subprocess.PIPE
        ) as saver:
            saver.stdout.readline()
            time.sleep(delay)
            saver.kill()
        assert reldesk.load(tmp_path / "a").title in ("a" * 3_000_000, "b" * 3_000_000)


@pytest.mark.skipif(os.name == "nt", reason="a limit on the size of files stands in for a full disk")
@pytest.mark.parametrize("command", [["new", "110-5N"], ["export", RING, "--what", "diagram"]])
def test_a_write_that_runs_out_of_room_keeps_the_old_file(command, tmp_path):
    (tmp_path / "a.svg").write_text("old")
    limited = ["sh", "-c", 'ulimit -f 2; exec "$@"', "sh", sys.executable, "-B", "-m", "reldesk", *command]
    done = subprocess.run([*limited, "--lang=en", "-o", tmp_path / "a.svg"], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 2 and "cannot be written" in done.stderr
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.svg", "old")]


def test_without_the_library_of_decision_diagrams_only_fault_trees_are_refused(tmp_path):
    script = "import sys; sys.modules['oxidd'] = None; import reldesk.__main__"
    program = [sys.executable, "-c", script]
    assert subprocess.run([*program, "export", RING, "-o", tmp_path / "a.pdf"], cwd=ROOT).returncode == 0
    command = [*program, "calc", RING, "--json", "--details", "--lang=en"]
    refused = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert refused.returncode == 2 and "fault trees cannot be solved" in refused.stdout + refused.stderr

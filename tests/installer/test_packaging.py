import os
import subprocess
import sys
import tomllib
import zipfile

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from installer import run, windows
from tests.support.places import ROOT

MAIN_JOB = """
import pathlib, sys
sys.modules["babel"] = None
import reldesk
with reldesk.i18n.language("ru"):
    assert reldesk.i18n.tr("warning") != "warning"
home = pathlib.Path(reldesk.__file__).parent
ring = reldesk.attach(reldesk.load(next(home.rglob("en/ring-110.reldesk"))), ["T1"], "transformer-110-medium")
reldesk.export(ring, "sheet.pdf")
print(home.parent.name, round(reldesk.calculate(ring, order=1).loads["PS1"].frequency, 6))
"""


def test_the_wheel_runs_the_main_job_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    output = subprocess.check_output([sys.executable, "-c", MAIN_JOB], cwd=tmp_path, env=environment, text=True)
    assert output.split() == ["site", "0.64"]
    assert (tmp_path / "sheet.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs system libraries")
def test_a_library_that_cannot_be_installed_is_named_with_its_command(monkeypatch):
    monkeypatch.setattr(run.shutil, "which", lambda _: None)
    with pytest.raises(SystemExit, match=r"needs libabsent\.so\.1\. Install with:\n  sudo apt-get install absent1$"):
        run.provide({"libabsent.so.1": "absent1", "libc.so.6": "libc6"})


@pytest.mark.parametrize("has_display", [True, False])
@pytest.mark.parametrize("arguments", [["bench", "window"], ["a.reldesk"]])
def test_what_opens_a_window_gets_its_libraries_only_on_a_display(monkeypatch, arguments, has_display):
    provided = {}
    for name in ("set_up", "must", "reldesk"):
        monkeypatch.setattr(run, name, lambda *_: 0)
    monkeypatch.setattr(run, "has_display", lambda: has_display)
    monkeypatch.setattr(run, "provide", provided.update)
    run.main(arguments)
    assert ("libxcb-cursor.so.0" in provided) == has_display


@pytest.mark.parametrize("text", [run.CONSTRAINTS.read_text("utf-8"), windows.constraints()], ids=["all", "windows"])
def test_every_dependency_is_pinned_once_within_its_range(text):
    pins = [line.split("==") for line in text.splitlines() if not line.startswith("#")]
    versions = {canonicalize_name(name): version for name, version in pins}
    assert len(versions) == len(pins)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    for requirement in map(Requirement, project["dependencies"] + extras["test"] + extras["lint"]):
        assert versions[canonicalize_name(requirement.name)] in requirement.specifier


@pytest.mark.parametrize(("statuses", "constrained"), [([0], [True]), ([1, 0], [True, False])])
def test_the_set_up_leaves_the_tested_versions_only_if_they_fail(monkeypatch, capsys, statuses, constrained):
    commands = []

    def call(command, cwd):
        commands.append(command)
        return statuses[len(commands) - 1]

    monkeypatch.setattr(run.subprocess, "call", call)
    run.install(".")
    assert ["--constraint" in command for command in commands] == constrained
    assert ("tested versions cannot" in capsys.readouterr().err) == (False in constrained)

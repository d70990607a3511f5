"""The reference cases: each is a file and an entry in ``expected.json``."""

import json

import pytest

from reldesk.cli.main import main
from tests.support.places import CASES, SHARED

PUBLIC = SHARED / "cases" / "public"


def checks(folder):
    if not folder.is_dir():
        return [pytest.param(None, None, marks=pytest.mark.skip(reason="the public test systems are absent"))]
    listed = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    return [pytest.param(folder, check, id=f"{check['file']} {check['args']}") for check in listed]


@pytest.mark.parametrize(("folder", "check"), checks(CASES) + checks(PUBLIC))
def test_reference_case(folder, check, capsys):
    assert main(["calc", str(folder / check["file"]), *check["args"].split(), "--json"]) == 0
    output = json.loads(capsys.readouterr().out)
    for path, expected in check["values"].items():
        found = output
        for key in path.split("/"):
            found = found[key]
        if isinstance(expected, list):
            assert found == expected, path
        else:
            assert found == pytest.approx(expected, rel=check["tolerance"], abs=0 if expected else 1e-9), path

"""Files that a released version saved open whole, and can be calculated."""

import json

import pytest

import reldesk
from tests.support.places import ROOT


@pytest.mark.parametrize("path", sorted((ROOT / "tests" / "released").glob("*.reldesk")), ids=lambda path: path.stem)
def test_a_released_file_opens_whole(path, tmp_path):
    project = reldesk.load(path)
    reldesk.save(project, tmp_path / "again.reldesk")
    assert json.loads((tmp_path / "again.reldesk").read_bytes()) == json.loads(path.read_bytes())
    assert reldesk.calculate(project).system.saifi > 0

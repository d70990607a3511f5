"""The two promises: what a release saved opens whole, and a program written against it keeps working.

Every file in ``tests/released`` was written by that release, and is never edited.
"""

import json
import shutil

import pytest

import reldesk
from reldesk.catalog.own import own_entries, save_own_entries
from reldesk.model import storage
from reldesk.resources import user_folder
from tests.support import interface
from tests.support.interface import RELEASED

PROMISED = json.loads((RELEASED / "version-1-interface.json").read_bytes())


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.reldesk")), ids=lambda path: path.stem)
def test_a_released_file_opens_whole(path, tmp_path):
    project = reldesk.load(path)
    reldesk.save(project, tmp_path / "again.reldesk")
    assert json.loads((tmp_path / "again.reldesk").read_bytes()) == json.loads(path.read_bytes())
    assert reldesk.calculate(project).system.saifi if project.loads else project.fault_trees


def test_every_key_of_the_released_format_is_kept():
    """The file has each key, with a value that is not the default. It is no scheme."""
    saved = (RELEASED / "version-1-every-key.json").read_bytes()
    assert json.loads(storage.dumps(storage.loads(saved))) == json.loads(saved)


def test_a_released_catalogue_opens_whole():
    released = RELEASED / "version-1-catalog.json"
    own = user_folder() / "catalog.json"
    shutil.copy(released, own)
    save_own_entries(own_entries())
    assert json.loads(own.read_bytes()) == json.loads(released.read_bytes())


@pytest.mark.parametrize("command", PROMISED["flags"])
def test_a_released_command_keeps_its_flags(command):
    assert set(PROMISED["flags"][command]) <= set(interface.flags(command))


@pytest.mark.parametrize("command", PROMISED["listed"])
def test_the_released_templates_and_calculators_keep_their_names(command):
    assert set(PROMISED["listed"][command]) <= set(interface.listed_names(command))


@pytest.mark.parametrize("run", PROMISED["json"])
def test_a_released_command_keeps_its_json_keys(run):
    assert set(PROMISED["json"][run]) <= set(interface.json_keys(run))


@pytest.mark.parametrize("name", PROMISED["functions"])
def test_a_released_function_takes_the_same_calls(name):
    promised = PROMISED["functions"][name]
    present = interface.parameters(getattr(reldesk, name))
    by_place = [one for one in promised if one[1] != "KEYWORD_ONLY"]
    assert present[: len(by_place)] == by_place
    assert all(one in present for one in promised)
    assert all(default is not None for *_, default in (one for one in present if one not in promised))


def test_the_released_classes_keep_their_names_and_attributes():
    assert set(PROMISED["classes"]) <= set(reldesk.__all__)
    assert set(PROMISED["attributes"]) <= set(interface.attributes())

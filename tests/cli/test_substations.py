import json

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.cli.main import main
from reldesk.model import variants
from reldesk.model.project import Switching
from reldesk.planning.templates import District, district
from tests.support.places import CASES


@pytest.fixture
def file(tmp_path):
    """A base and a variant, with no criterion in either."""
    base, other = (replace(district(District("double-radial", one, size=1)), criteria=()) for one in ("4N", "9"))
    reldesk.save(variants.added(base, "Nine", other), tmp_path / "a.reldesk")
    return str(tmp_path / "a.reldesk")


@pytest.mark.parametrize(
    "words",
    [
        "calc --details",
        "calc --method analytical --details",
        "calc --method states --details",
        "calc --method montecarlo --years 100 --details",
        "calc --details --json",
        "methods --years 100",
        "compare",
    ],
)
def test_a_command_reports_the_found_substation(file, words, capsys):
    command, *options = words.split()
    assert main([command, file, *options, "--lang", "en"]) == 0
    assert "PS1" in capsys.readouterr().out


def test_the_ranking_counts_loads_alone(file, capsys):
    assert main(["rank", file, "--json"]) == 0
    assert {one["id"] for one in json.loads(capsys.readouterr().out)["consumers"]} == {"P1", "P2"}


@pytest.mark.parametrize(
    ("what", "name"), [("fault-tree", "a.xml"), ("block-diagram", "a.svg"), ("tables", "a.csv"), ("sheets", "a.svg")]
)
def test_a_document_takes_the_found_substation(file, tmp_path, what, name):
    target = ["--target", "PS1"] if what in ("fault-tree", "block-diagram") else []
    assert main(["export", file, "--what", what, *target, "--order", "1", "-o", str(tmp_path / name)]) == 0
    assert b"PS1" in (tmp_path / name).read_bytes()


def test_switching_is_proposed_and_saved_with_no_found_criterion(tmp_path, capsys):
    ring = replace(reldesk.load(CASES / "bridge-ring.reldesk"), criteria=())
    own = Switching(close=("QS4",), open=("QS1",))
    elements = tuple(replace(one, while_out=own) if one.id == "Q3" else one for one in ring.elements)
    path = str(tmp_path / "a.reldesk")
    reldesk.save(replace(ring, elements=elements), path)

    assert main(["switching", path, "--json", "-o", path]) == 0
    assert json.loads(capsys.readouterr().out)["switching"] == {
        "Q3": {"close": ["QS4"], "open": ["QS1"], "proposed": False},
        "Q7": {"close": ["QS12"], "open": [], "proposed": True},
        "Q11": {"close": ["QS20"], "open": [], "proposed": True},
    }
    assert reldesk.load(path).criteria == ()
    assert main(["switching", path, "--lang", "en"]) == 0
    assert ["Q7", "QS12"] in [line.split() for line in capsys.readouterr().out.splitlines()]

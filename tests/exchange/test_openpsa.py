import contextlib
import random
from xml.etree import ElementTree

import pytest

import reldesk
from reldesk.exchange.openpsa_reader import read_openpsa
from reldesk.exchange.openpsa_writer import openpsa_bytes
from reldesk.methods.study import Study
from reldesk.methods.trees.solution import Solution
from reldesk.progress import silent
from tests.methods.test_trees import random_tree
from tests.support.places import RUSSIAN_RING
from tests.support.schemes import district, mesh, project, random_scheme
from tests.support.scram import needs_scram, solved_by_scram


def trees():
    found = [random_tree(seed) for seed in range(8)]
    schemes = [reldesk.load(RUSSIAN_RING), project(district(2)), project(mesh(2, 3))]
    for scheme in schemes + [project(random_scheme(seed)) for seed in range(8)]:
        study, target = Study(scheme, silent), scheme.target_ids[-1]
        found += [study.long_tree(target), study.short_tree(target)]
    return found


def test_a_tree_comes_back_with_the_same_events_and_probability():
    for tree in trees():
        (back,) = read_openpsa(openpsa_bytes([tree]))
        assert Solution(back).cut_sets(9) == Solution(tree).cut_sets(9)
        assert Solution(back).probability == pytest.approx(Solution(tree).probability, rel=1e-12, abs=0)


@needs_scram
def test_scram_gives_the_same_probability_and_cut_sets(tmp_path):
    for tree in trees():
        (tmp_path / "a.xml").write_bytes(openpsa_bytes([tree]))
        own_id = {
            event.get("name"): next((kept.get("value") for kept in event.iter("attribute")), event.get("name"))
            for event in ElementTree.parse(tmp_path / "a.xml").iter("define-basic-event")
        }
        probability, cuts = solved_by_scram(tmp_path / "a.xml")
        assert Solution(tree).probability == pytest.approx(probability, rel=1e-5, abs=0)
        assert Solution(tree).cut_sets(20) == sorted(
            (tuple(sorted(map(own_id.get, cut))) for cut in cuts), key=lambda cut: (len(cut), cut)
        )


def model(formula, extra=""):
    events = "".join(f'<define-basic-event name="{n}"><float value="0.1"/></define-basic-event>' for n in "abc")
    gate = f'<define-gate name="top">{formula}</define-gate>'
    return f'<opsa-mef><define-fault-tree name="t">{gate}{events}{extra}</define-fault-tree></opsa-mef>'.encode()


ABC = '<event name="a"/><event name="b"/><event name="c"/>'


def test_two_out_of_three():
    (tree,) = read_openpsa(model(f'<atleast min="2">{ABC}</atleast>'))
    assert Solution(tree).probability == pytest.approx(3 * 0.1**2 - 2 * 0.1**3)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (model(f"<xor>{ABC}</xor>"), "top: the gate <xor> is not supported"),
        (model('<and><not><event name="a"/></not><event name="b"/></and>'), "<not> is not supported"),
        (model(f'<atleast min="7">{ABC}</atleast>'), "top"),
        (model('<or><event name="a"/><gate name="top"/></or>'), "top"),
        (model('<or><event name="zz"/></or>'), "zz"),
        (model(f"<or>{ABC}</or>", '<define-CCF-group name="x"/>'), "define-CCF-group"),
        (model("<or>" * 500 + ABC + "</or>" * 500), "nested"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><opsa-mef>&b;</opsa-mef>', "entities"),
        (model(f"<or>{ABC}</or>").replace(b"0.1", b"1.5"), "a: its probability must be from 0 to 1"),
    ],
    ids=range(9),
)
def test_what_cannot_be_solved_is_refused_by_name(content, words):
    with pytest.raises(reldesk.ProjectError, match=words):
        read_openpsa(content)


def test_a_mutated_file_gives_a_result_or_a_message(tmp_path):
    whole, rng, solved = openpsa_bytes([random_tree(5)]), random.Random(1), 0
    for _ in range(400):
        lines = whole.split(b"\n")
        place = rng.randrange(len(lines))
        swaps = [b"", rng.choice(lines), lines[place] * 2, lines[place].replace(b"0", rng.choice([b"-", b"nan", b"9"]))]
        lines[place] = rng.choice(swaps)
        (tmp_path / "a.xml").write_bytes(b"\n".join(lines))
        with contextlib.suppress(reldesk.ProjectError):
            solved += bool(reldesk.calculate(reldesk.load(tmp_path / "a.xml"), details=True).as_json()["fault_trees"])
    assert 0 < solved < 400


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251"])
def test_entities_are_refused_in_any_encoding(encoding):
    declaration = '<?xml version="1.0" encoding="windows-1251"?>' if encoding == "cp1251" else ""
    text = declaration + '<!DOCTYPE a [<!ENTITY b "щит">]><opsa-mef>&b;</opsa-mef>'
    with pytest.raises(reldesk.ProjectError, match="entities"):
        read_openpsa(text.encode(encoding))

import json
import os

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reldesk
from reldesk.model import storage
from reldesk.model.project import Project
from tests.support.places import CASES, RUSSIAN_RING
from tests.support.schemes import document, element, random_scheme


def refusal(content):
    with pytest.raises(reldesk.ProjectError) as caught:
        storage.loads(content if isinstance(content, bytes) else json.dumps(content).encode())
    return str(caught.value)


def values_of(shape):
    """Any value of a msgspec type, so that a field added later is covered too."""
    kind = type(shape).__name__
    if kind == "StructType":
        return st.builds(shape.cls, **{field.name: values_of(field.type) for field in shape.fields})
    if kind == "UnionType":
        return st.one_of(*map(values_of, shape.types))
    if kind == "VarTupleType":
        return st.lists(values_of(shape.item_type), max_size=2).map(tuple)
    if kind == "TupleType":
        return st.tuples(*map(values_of, shape.item_types))
    if kind == "LiteralType":
        return st.sampled_from(shape.values)
    scalars = {"FloatType": st.floats(allow_nan=False), "IntType": st.integers(-99, 99), "StrType": st.text(max_size=5)}
    return (scalars | {"BoolType": st.booleans(), "NoneType": st.none()})[kind]


@settings(max_examples=60)
@given(values_of(msgspec.inspect.type_info(Project)))
def test_saving_keeps_every_field(project):
    assert storage.loads(storage.dumps(project)) == project


@pytest.mark.parametrize("path", sorted(CASES.glob("*.reldesk")), ids=lambda path: path.stem)
def test_a_saved_file_has_one_element_a_line_and_the_same_figures(path, tmp_path):
    reldesk.save(reldesk.load(path), tmp_path / "копия 1.reldesk")
    text, before = (tmp_path / "копия 1.reldesk").read_text("utf-8"), json.loads(path.read_text("utf-8"))
    assert [json.loads(line.rstrip(",")) for line in text.splitlines() if '"kind"' in line] == before["elements"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_file_saved_by_notepad_opens(encoding):
    text = RUSSIAN_RING.read_text("utf-8").replace("\n", "\r\n")
    assert storage.loads(text.encode(encoding)) == reldesk.load(RUSSIAN_RING)


def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch):
    path = tmp_path / "a.reldesk"
    path.write_text("old")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError):
        reldesk.save(Project(), path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.reldesk", "old")]


def test_migrations_run_in_turn(monkeypatch):
    monkeypatch.setattr(storage, "VERSION", 3)
    steps = {1: lambda old: old | {"title": "a"}, 2: lambda old: old | {"title": old["title"] + "b"}}
    monkeypatch.setattr(storage, "MIGRATIONS", steps)
    assert storage.loads(json.dumps(document([])).encode()).title == "ab"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (document([]) | {"version": 2, "novelty": 1}, "saved by a newer RelDesk"),
        ({"elements": []}, "not a RelDesk project"),
        (
            document([element("W", "line", "a b", failure_rte=1)]),
            "W: failure_rte: unknown field; did you mean “failure_rate”?",
        ),
        (document([element("W", "line", "a b", repair_h="1,5")]), "W: repair_h: must be a number"),
        (document([{"id": "W", "kind": "line"}]), "W: nodes: this field is missing"),
        (b'{"format": "reldesk", "version": 1, "title": "a", "title": "b"}', "title: this field is given twice"),
        (b'{"format": "reldesk",\n "version": }', "line 2, column 13"),
        ('{"title": "Кольцо"}'.encode().replace(b"\xbe", b"?", 1), "save the file as UTF-8"),
        (b"[" * 200_000, "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_a_clear_message(content, words):
    assert words in refusal(content)


JUNK = st.sampled_from(
    [None, True, -1, 0, 1e-320, 1e11, 1e308, 10**30, "", "e1", "load", [], ["s0"], [[]], {}, {"id": 1}]
)


@settings(max_examples=250)
@given(st.integers(0, 30), st.data())
def test_a_mutated_file_gives_a_result_or_a_clear_error(tmp_path, seed, data):
    holder = scheme = random_scheme(seed)
    while True:
        key = data.draw(st.sampled_from(sorted(holder) if isinstance(holder, dict) else range(len(holder))))
        if not isinstance(holder[key], (dict, list)) or not data.draw(st.integers(0, 5)):
            break
        holder = holder[key]
    holder[key] = data.draw(JUNK)
    (tmp_path / "a.reldesk").write_text(json.dumps(scheme))
    try:
        project = reldesk.load(tmp_path / "a.reldesk")
        reldesk.check(project)
        assert json.dumps(reldesk.calculate(project).as_json(), allow_nan=False)
    except reldesk.ProjectError as error:
        assert str(error)

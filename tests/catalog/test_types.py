"""One type or conductor feeds every calculation, and a figure that the user gives wins."""

import json
import math

import pytest

import reldesk
from reldesk.catalog.conductors import conductors
from reldesk.catalog.nameplates import nameplates
from reldesk.catalog.types import fitting_types, typed, with_type
from reldesk.cli.main import main
from reldesk.drawing.scheme.labels import label_lines
from reldesk.editing.data import with_texts
from reldesk.model import storage
from reldesk.model.problems import ProjectError
from reldesk.model.project import Element
from reldesk.planning import templates
from reldesk.thermal.defaults import studies_of
from tests.support.schemes import document, element

TYPE = "ТРДЦН-80000/110"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plant.reldesk"


@pytest.fixture
def written(path):
    def write(*further, **fields):
        elements = [
            element("G", "source", "a", voltage_kv=110),
            element("W", "line", "a b", conductor="АС-240/32", length_km=10),
            element("T", "transformer", "b c", transformer_type=TYPE),
            element("P", "load", "c", power_mw=40),
            *further,
        ]
        path.write_text(json.dumps(document([own | fields.get(own["id"], {}) for own in elements])))
        return reldesk.load(path)

    return write


def named(project, label):
    return next(element for element in project.elements if element.id == label)


def test_a_type_alone_gives_the_nameplate_and_table_a2(written):
    transformer = named(written(), "T")
    assert (transformer.capacity_mva, transformer.failure_rate, transformer.repair_h) == (80, 0.014, 70)
    assert transformer.reactance_ohm == pytest.approx(0.105 * 115**2 / 80, abs=0.01)
    assert TYPE in label_lines(transformer)


def test_a_conductor_follows_the_length_and_the_voltage(written):
    project = written()
    assert named(project, "W").capacity_mva == pytest.approx(math.sqrt(3) * 110 * 0.605, abs=0.05)
    assert named(project, "W").reactance_ohm == 4.01
    line = named(with_texts(project, [("W", "length_km", "20"), ("G", "voltage_kv", "220")]), "W")
    assert line.capacity_mva == pytest.approx(math.sqrt(3) * 220 * 0.605, abs=0.05)
    assert line.reactance_ohm == 8.6


def test_typed_figures_outlast_another_type_and_saving(written, path):
    project = written(T={"capacity_mva": 100, "repair_h": 5}, W={"capacity_mw": 30})
    storage.save(with_texts(project, [("T", "transformer_type", "ТРДЦН-125000/110")]), path)
    project = reldesk.load(path)
    transformer = named(project, "T")
    assert (transformer.capacity_mva, transformer.repair_h, transformer.failure_rate) == (100, 5, 0.075)
    assert named(project, "W").limit_mw == 30
    assert named(with_texts(project, [("T", "capacity_mva", "")]), "T").capacity_mva == 125


def test_a_type_changed_by_hand_in_a_saved_file_brings_its_figures(written, path):
    storage.save(written(), path)
    path.write_text(path.read_text("utf-8").replace("80000", "125000"), "utf-8")
    transformer = named(reldesk.load(path), "T")
    assert (transformer.capacity_mva, transformer.failure_rate) == (125, 0.075)


def test_with_no_type_its_capacity_goes(written):
    transformer = named(with_texts(written(), [("T", "transformer_type", "")]), "T")
    assert (transformer.capacity_mva, transformer.reactance_ohm, transformer.from_type) == (None, None, None)


def test_the_loads_cos_phi_sets_the_capacity_in_mw(written):
    # 40 MW with 30 Mvar, and 32 MW with none, make 78 MVA.
    project = written(element("R", "load", "c", power_mw=32, power_factor=1), P={"power_factor": 0.8})
    assert named(project, "T").limit_mw == pytest.approx(80 * 72 / 78, rel=1e-4)
    assert typed(project) == project


@pytest.mark.parametrize(("label", "field"), [("T", "transformer_type"), ("W", "conductor"), ("P", "daily_curve")])
def test_an_unknown_name_is_refused(written, label, field):
    with pytest.raises(ProjectError) as refused:
        written(**{label: {field: "X-1"}})
    assert [(problem.element, problem.field) for problem in refused.value.problems] == [(label, field)]


def test_a_type_for_another_voltage_is_warned_of(written):
    project = written(T={"transformer_type": "ТРДН-40000/220"})
    assert [problem.element for problem in reldesk.check(project) if problem.code == "type-misfit"] == ["T"]


@pytest.mark.parametrize("spelling", ["TRDTsN-80000/110", "трдцн 80000/110", "TPДЦH–80000/110"])
def test_latin_letters_do_as_well(spelling):
    assert with_type(Element("T", "transformer", ("a", "b")), spelling).transformer_type == TYPE


def test_every_listed_type_can_be_given():
    for name, plate in nameplates().items():
        transformer = with_type(Element("T", "transformer", ("a", "b")), name)
        assert transformer.capacity_mva == int(name.split("-")[1].split("/")[0]) / 1000
        assert transformer.failure_rate and plate.source
    for name in conductors():
        assert with_type(Element("W", "line", ("a", "b")), name.replace("АС", "AC"), 110).conductor == name


@pytest.mark.parametrize(
    ("windings", "letters"), [((220, 10, 10), "ТРД"), ((220, 35, 10), "ТДТ"), ((220, 110, 10), "АТД")]
)
def test_only_types_with_these_windings_fit(windings, letters):
    names = fitting_types(Element("T", "transformer", ("a", "b", "c"), winding_kv=windings), 220)
    assert {(name[:3], name.split("/")[1]) for name in names} == {(letters, "220")}


def test_a_typed_transformer_is_checked_with_no_study(written, path, capsys):
    idle = element("T2", "transformer", "b d", transformer_type=TYPE)
    written(idle, P={"peak_mw": 96, "power_factor": 0.8})
    assert main(["thermal", str(path), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    (study,) = found["studies"]
    assert study["emergencies"]["winter"]["peak_load"] == pytest.approx(96 / 0.8 / 80)
    assert not study["passes"]
    assert [problem["element"] for problem in found["not_checked"]] == ["T2"]


def test_the_study_has_the_shape_of_its_loads(written):
    (study,) = studies_of(written(P={"daily_curve": "town"}))
    assert study.winter.hours[study.winter.load.index(max(study.winter.load))] == 18


def test_the_wizard_takes_the_smallest_types_that_carry_the_peak():
    # Each substation's peak is 1.3 · 26 / 0.9 = 37.6 MVA. The three make 113 MVA, or 591 A.
    project = templates.district(templates.District(loads_mw=(26.0,), category=1))
    assert {element.type_name for element in project.elements} == {None, "ТРДН-40000/110", "АС-240/32"}
    assert {load.category for load in project.loads} == {1}
    assert reldesk.check(project) == []

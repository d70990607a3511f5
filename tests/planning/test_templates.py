import random
from itertools import combinations

import pytest

import reldesk
from reldesk.cli.main import main
from reldesk.drawing.scheme.symbols import symbol
from reldesk.drawing.scheme.wiring import Wiring, is_drawn
from reldesk.drawing.shapes import Path
from reldesk.methods.logic.ranking import Rankings
from reldesk.model.project import Switching
from reldesk.model.voltages import element_voltages
from reldesk.planning.sections import MOST_FEEDERS, WINDINGS
from reldesk.planning.substations import SUBSTATIONS
from reldesk.planning.templates import NETWORKS, District, district, substation, template_titles
from reldesk.progress import silent
from reldesk.switching.events import Events
from reldesk.switching.network import Network


def assert_sound(project):
    assert reldesk.check(project) == []
    assert is_drawn(project) and Wiring(project.elements, project.wires).loose_ends() == []


@pytest.mark.parametrize("name", template_titles())
def test_every_template_opens_with_no_warning_and_the_methods_agree(name, tmp_path):
    assert main(["new", name, "-o", str(tmp_path / "a"), "--substations", "2"]) == 0
    assert_sound(project := reldesk.load(tmp_path / "a"))
    logic = reldesk.calculate(project, order=2)
    for method, tolerance in (("analytical", 0.06), ("states", 0.06)):
        for label, own in reldesk.calculate(project, method).targets.items():
            expected = logic.targets[label].long
            assert (own.long.frequency, own.long.hours) == pytest.approx(
                (expected.frequency, expected.hours), rel=tolerance
            )


@pytest.mark.parametrize("network", NETWORKS)
def test_every_switchgear_fits_every_network(network):
    for place, (scheme, own) in enumerate(SUBSTATIONS.items()):
        if len(own.inlets) == 2 or network not in ("double-radial", "tapped"):
            project = district(District(network, scheme, 220.0, 1 + place % 6, (5.0, 7.0), (10.0,), 6.0))
            assert_sound(project)
            assert len({load.nodes for load in project.loads}) == len(project.loads)


@pytest.mark.parametrize(
    ("scheme", "breakers"),
    [
        ("1", 0),
        ("3N", 1),
        ("4N", 2),
        ("5N", 3),
        ("5AN", 3),
        ("6", 2),
        ("7", 4),
        ("9", 5),
        ("12", 6),
        ("13", 5),
        ("13N", 6),
        ("17", 6),
    ],
)
def test_the_standard_number_of_breakers(scheme, breakers):
    elements = substation(scheme, 110.0, length_km=None).elements
    assert sum(element.catalog == "breaker-110-sf6" for element in elements) == breakers


def blackouts(scheme):
    project = substation(scheme, 110.0)
    found = Rankings(Events(Network(project)), 1, silent).of("PS1", 1000).cut_sets
    return (
        {cut.members for cut in found if cut.code == "S"},
        {cut.members for cut in found if cut.code == "SQ"},
        {c.code for c in found},
    )


def faults(text):
    return {(label,) for label in text.split()}


def behind(*groups):
    return {(label, stuck) for stuck, labels in groups for label in labels.split()}


# The 10 kV coupler joins both sections, so its own fault kills both. No repair alone blacks a substation out.
BLACKOUTS = {
    # The open disconnector QS4 has a pole on either line, and both lines trip.
    "4N": (faults("QS4 Q7"), set()),
    # So does the repair link. A fault in the bridge breaker Q5 trips both line breakers, and so does any fault
    # between a line breaker and Q5, the transformers included, when Q5 sticks.
    "5N": (faults("QS4 Q5 Q8"), behind(("Q5", "Q3 QS6 QS9 QS11 T1 Q6 Q4 QS8 QS10 QS12 T2 Q7"))),
    # Here the lines, not the transformers, lie in the zones beside the bridge breaker Q3.
    # The repair link's open disconnector QS6 has a pole on either transformer.
    "5AN": (faults("QS6 Q3 Q8"), behind(("Q3", "Q1 W1 QS1 QS3 QS7 Q4 Q2 W2 QS2 QS4 QS8 Q5"))),
    # A breaker joins one line and one transformer. If a neighbour sticks, three corners of the ring die, and so
    # both lines or both transformers.
    "7": (faults("Q9"), behind(("Q3", "Q4 Q5"), ("Q4", "Q3 Q6"), ("Q5", "Q3 Q6"), ("Q6", "Q4 Q5"))),
    # A busbar's breaker takes its own circuit, and if the other one on that busbar sticks, the like circuit too.
    "17": (faults("Q11"), behind(("Q3", "Q6"), ("Q6", "Q3"), ("Q5", "Q8"), ("Q8", "Q5"))),
}


@pytest.mark.parametrize("scheme", BLACKOUTS)
def test_the_single_events_that_black_out_a_substation(scheme):
    alone, with_stuck, codes = blackouts(scheme)
    assert (alone, with_stuck) == BLACKOUTS[scheme]
    assert codes <= {"S", "SQ"}


def test_names_are_listed_and_taken_in_russian_letters(tmp_path, capsys):
    assert main(["new", "--list"]) == 0
    names = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert names == list(template_titles()) and all(a != b for a, b in combinations(names, 2))
    assert main(["new", "110-5ан", "-o", str(tmp_path / "a")]) == 0
    assert main(["new", "110-5X", "-o", str(tmp_path / "a")]) == 2


@pytest.mark.parametrize("seed", range(10))
def test_any_mixture_of_substations_is_drawn_whole_and_keeps_its_loads(seed):
    chance = random.Random(seed)
    network = list(NETWORKS)[seed % len(NETWORKS)]
    needs_two_lines = network in ("double-radial", "tapped")
    fitting = [name for name, scheme in SUBSTATIONS.items() if len(scheme.inlets) == 2 or not needs_two_lines]
    plan = District(
        network,
        loads_mw=(12.0, 30.0, 7.0),
        schemes=chance.choices(fitting, k=3),
        windings=chance.choices(list(WINDINGS), k=3),
        feeders=[chance.randint(0, MOST_FEEDERS) for _ in range(3)],
    )
    project = district(plan)
    assert_sound(project)
    assert len({load.nodes for load in project.loads}) == len(project.loads)
    power_mw = {load.id: load.power_mw for load in project.loads}
    totals = [sum(power_mw[label] for label in criterion.loads) for criterion in project.criteria]
    assert totals == pytest.approx(plan.loads_mw)


@pytest.mark.parametrize(
    ("high_kv", "windings", "winding_kv"), [(220.0, "split", (220, 10, 10)), (110.0, "three", (110, 35, 10))]
)
def test_each_secondary_winding_has_a_section_with_its_feeders(high_kv, windings, winding_kv):
    project = substation("4N", high_kv, windings=windings, feeders=3)
    assert_sound(project)
    voltages = element_voltages(project)
    assert [element.winding_kv for element in project.elements if element.kind == "transformer"] == [winding_kv] * 2
    assert sorted(voltages[load.id] for load in project.loads) == sorted(winding_kv[1:] * 6)
    assert sorted(voltages[element.id] for element in project.elements if element.auto_close) == sorted(winding_kv[1:])


@pytest.mark.parametrize(
    ("scheme", "repaired", "switching"),
    [
        # The repair cross-link carries the transit past the bridge breaker.
        ("5N", "Q5", Switching(close=("QS4",))),
        ("5AN", "Q3", Switching(close=("QS6",))),
        # The bypass breaker stands in for the first line's.
        ("12", "Q3", Switching(close=("Q8", "QS11"))),
    ],
)
def test_a_standard_scheme_comes_with_its_switching(scheme, repaired, switching):
    elements = {element.id: element for element in substation(scheme, 110.0).elements}
    assert elements[repaired].while_out == switching


def test_the_circuits_of_a_double_busbar_move_to_the_other_one():
    elements = {element.id: element for element in substation("13", 110.0, length_km=None).elements}
    assert elements["K1"].while_out.close == ("QS3", "QS8")


def test_the_command_takes_a_scheme_windings_and_feeders_for_each_substation(tmp_path):
    flags = ["--scheme", "220-5Н/9", "--windings", "split/two", "--feeders", "2/0"]
    assert main(["new", "ring", *flags, "-o", str(tmp_path / "a")]) == 0
    project = reldesk.load(tmp_path / "a")
    assert [len(criterion.loads) for criterion in project.criteria] == [8, 2]
    assert sum(element.voltage_kv == 220 for element in project.elements if element.kind == "bus") == 2


@pytest.mark.parametrize(("schemes", "voltage_kv"), [("5Н/12", 110), ("5N/220-12", 220)])
def test_a_scheme_may_be_named_without_its_voltage(schemes, voltage_kv, tmp_path):
    assert main(["new", "ring", "--scheme", schemes, "-o", str(tmp_path / "a")]) == 0
    sources = [element for element in reldesk.load(tmp_path / "a").elements if element.kind == "source"]
    assert {source.voltage_kv for source in sources} == {voltage_kv}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("ring --scheme 110-5N/220-9", "same highest voltage"),
        ("ring --scheme 110-5N/9 --substations 1", "longer than"),
        ("110-5N --feeders 1/2", "longer than"),
        ("110-5N --feeders 9", "from 0 to 8"),
        ("110-5N --windings four", "four"),
        ("tapped --scheme 110-4N/3N", "PS2"),
    ],
)
def test_a_wrong_request_is_refused_with_its_cause(flags, cause, tmp_path, capsys):
    assert main(["new", *flags.split(), "-o", str(tmp_path / "a")]) == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "a").exists()


@pytest.mark.parametrize(("windings", "deltas"), [("two", 1), ("three", 1), ("split", 2)])
def test_the_windings_at_the_lowest_voltage_are_drawn_in_delta(windings, deltas):
    (transformer,) = (e for e in substation("3N", 110.0, windings=windings).elements if e.kind == "transformer")
    shapes = symbol(transformer, ["#000000"] * len(transformer.nodes))
    assert sum(isinstance(shape, Path) and shape.closed for shape in shapes) == deltas

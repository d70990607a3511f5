"""The tasks of the Guide's table 6.1, judged by the nodes of the result."""

from collections import Counter

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.cli.main import main
from reldesk.documents.content.changes import told
from reldesk.i18n import language
from reldesk.model.project import Switching, Transit
from reldesk.planning.modernisation import candidate_lines, line_ends
from reldesk.planning.substations import SUBSTATIONS
from reldesk.planning.templates import NETWORKS, District, district
from reldesk.switching.proposals import with_proposed_switching
from reldesk.switching.substations import Grid
from reldesk.switching.switchgear import Arrangement, Role
from tests.support.drawn_nets import drawn_groups, model_groups
from tests.support.places import ROOT
from tests.support.schemes import element, project

BRIDGE_RING = ROOT / "resources" / "examples" / "en" / "bridge-ring.reldesk"
GUIDE_RING = ROOT / "tests" / "cases" / "ring-110.reldesk"
ASSIGNMENTS = [
    (network, scheme)
    for network in NETWORKS
    for scheme in ("block-QR", "two-blocks-QR", "bridge-QR")
    if scheme != "block-QR" or network not in ("double-radial", "tapped")  # These two need two inlets.
]


def done(base, task, **options):
    document = reldesk.modernise(base, task, **options)
    return reldesk.variant(document, len(document.variants)), document.variants[-1].modernisation


def kinds(scheme):
    return Counter(one.kind for one in scheme.elements)


def high_side(scheme, name):
    grid = Grid(scheme)
    return grid.switchgears_of(grid.substation(name))[0]


def bare_breakers(base, scheme):
    """New breakers with a side that has anything but a transformer, one disconnector, or selectors of busbars."""
    busbars = {one.nodes[0] for one in scheme.elements if one.kind == "bus"}
    found = []
    for breaker in (one for one in scheme.elements if one.kind == "breaker" and one.id not in base.ids):
        for node in breaker.nodes:
            beside = [one for one in scheme.elements if node in one.nodes and one is not breaker]
            is_single = [one.kind for one in beside] in (["disconnector"], ["transformer"])
            are_selectors = all(one.kind == "disconnector" and one.far_node(node) in busbars for one in beside)
            if not (is_single or are_selectors):
                found.append(breaker.id)
    return found


def assert_fit_to_hand_in(base, scheme, record):
    assert reldesk.check(scheme) == []
    assert bare_breakers(base, scheme) == []
    assert drawn_groups(scheme) == model_groups(scheme)

    # The record tells all that came and went, and no label has passed to another kind of device.
    was = {one.id: one.kind for one in base.elements}
    now = {one.id: one.kind for one in scheme.elements}
    assert all(now[label] == was[label] for label in was.keys() & now.keys())
    replaced = [pair for site in record.sites for pair in site.replaced]
    came = [*(line.id for line in record.lines), *(label for site in record.sites for label in site.added)]
    went = [label for site in record.sites for label in site.removed]
    assert sorted(came + [pair.new for pair in replaced]) == sorted(now.keys() - was.keys())
    assert sorted(went + [pair.old for pair in replaced]) == sorted(was.keys() - now.keys())


@pytest.mark.parametrize("task", [2, 3, 4, 5])
@pytest.mark.parametrize(("network", "scheme"), ASSIGNMENTS)
def test_every_assignment_of_the_wizard(network, scheme, task):
    # The search for the best line is the slow part, so it gets the smaller district.
    searches = task == 3 or (task != 4 and network in ("double-radial", "tapped"))
    base = district(District(network, scheme, size=2 if searches else 3))
    made, record = done(base, task)
    assert_fit_to_hand_in(base, made, record)
    if task in (4, 5):
        assert kinds(made)["sectionalizer"] == kinds(made)["short_circuiter"] == 0
    else:
        assert kinds(made)["sectionalizer"] == kinds(made)["short_circuiter"] == kinds(base)["sectionalizer"]
    if task in (2, 5):
        paired = sorted(member for cause in made.common_causes for member in cause.elements)
        assert paired == sorted(one.id for one in made.elements if one.kind == "line")
    assert (kinds(made)["line"] > kinds(base)["line"]) == (task != 4)


@pytest.mark.parametrize("scheme", [name for name in SUBSTATIONS if "QR" not in name])
@pytest.mark.parametrize("line", [None, ("GS1", "PS2")])
def test_every_standard_scheme_takes_more_lines(scheme, line):
    base = district(District("ring", scheme, size=2))
    made, record = done(base, 3 if line else 2, line=line)
    assert_fit_to_hand_in(base, made, record)
    before = high_side(base, "PS2")
    after = high_side(made, "PS2")
    rebuilt = Arrangement.SECTIONS if len(before.bays_of("transformer")) == 2 else Arrangement.DOUBLE_BUS
    assert after.arrangement == (before.arrangement if before.busbars else rebuilt)
    assert len({(len(bay.selectors), len(bay.bypasses)) for bay in after.bays_of("line")}) == 1


def test_a_bridge_with_four_lines_becomes_a_sectioned_busbar():
    base = reldesk.load(BRIDGE_RING)
    made, record = done(base, 5)
    rebuilt = [(site.name, site.scheme, site.reason, site.lines) for site in record.sites if site.scheme]
    assert rebuilt == [(f"PS{number}", "9", "many-lines", 4) for number in (1, 2, 3)]

    gear = high_side(made, "PS1")
    assert [(link.role, link.main_switch.id) for link in gear.links] == [(Role.COUPLER, "Q3")]
    for bay in gear.bays:
        cell = ["disconnector", "breaker", "disconnector"]
        assert [device.kind for device in bay.devices] == (cell if bay.circuit.kind == "line" else cell[1:])
    section = {bay.circuit.id: bay.hub for bay in gear.bays}
    assert section["T1"] != section["T2"]
    pairs = [cause.elements for cause in made.common_causes if cause.elements[0] in section]
    assert [section[first] != section[second] for first, second in pairs] == [True, True]
    assert reldesk.calculate(made).system.damage < reldesk.calculate(base).system.damage


def test_second_circuits_are_told_in_the_order_of_their_lines():
    _, record = done(reldesk.load(BRIDGE_RING), 2)
    assert [line.beside for line in record.lines] == ["W1", "W2", "W3", "W4"]


def test_no_planned_repair_of_a_chain_takes_out_a_busbar():
    made, _ = done(reldesk.load(BRIDGE_RING), 5)
    busbars = {one.nodes[0] for one in made.elements if one.kind == "bus"}
    grouped = [one for one in made.elements if one.kind == "disconnector" and one.maintenance_group]
    assert grouped and not [one.id for one in grouped if busbars.intersection(one.nodes)]
    assert [load.planned.hours for load in reldesk.calculate(made).criteria.values()] == [0, 0, 0]


def test_new_devices_are_numbered_from_the_left_without_gaps():
    base = reldesk.load(BRIDGE_RING)
    made, _ = done(base, 5)
    new = [one for one in made.elements if one.kind == "breaker" and one.id not in base.ids]
    assert sorted(int(one.id[1:]) for one in new) == list(range(15, 15 + len(new)))
    own = sorted((one for one in new if one in high_side(made, "PS2").devices), key=lambda one: (one.at.x, one.at.y))
    first = int(own[0].id[1:])
    assert [one.id for one in own] == [f"Q{first + step}" for step in range(6)]


@pytest.mark.parametrize(
    ("scheme", "arrangement", "number"),
    [("block-QR", "junction", "6"), ("two-blocks-QR", "two-blocks", ""), ("bridge-QR", "bridge", "")],
)
def test_two_lines_need_no_busbar(scheme, arrangement, number):
    made, record = done(district(District("radial", scheme, size=1)), 5)
    gear = high_side(made, "PS1")
    assert (gear.arrangement, record.sites[-1].scheme) == (arrangement, number)
    assert len(gear.links_of(Role.CROSS_LINK)) == 1


@pytest.mark.parametrize("task", [2, 3, 5])
def test_a_ring_of_lone_transformers_gains_by_the_task(task):
    base = district(District("ring", "block-QR"))
    made, record = done(base, task, line=("PS1", "PS3") if task == 3 else None)
    assert reldesk.calculate(made).system.eens_mwh < reldesk.calculate(base).system.eens_mwh
    gear = high_side(made, "PS1")
    assert gear.arrangement == Arrangement.DOUBLE_BUS
    assert all(bay.selectors for bay in gear.bays)
    assert {site.scheme for site in record.sites if site.name == "PS1"} == {"13"}


@pytest.mark.parametrize("ends", [("GS1", "PS1"), ("GS1", "PS2")])
def test_the_other_circuit_gets_a_whole_bay_at_its_supply_point(ends):
    made, _ = done(district(District("tapped", "two-blocks-QR", size=2)), 5, line=ends)
    for source in ("GS1", "GS2"):
        for bay in Grid(made).switchgear_of[next(e for e in made.elements if e.id == source).nodes[0]].bays_of("line"):
            assert [device.kind for device in bay.devices] == ["disconnector", "breaker", "disconnector"]


def test_every_repair_mode_is_on_and_the_base_keeps_a_list_of_its_own():
    base = district(District("double-radial", "bridge-QR", size=1))
    document = reldesk.modernise(base, 4)
    kind = {one.id: one.kind for one in document.variants[0].elements}
    links = ["breaker", "breaker", "disconnector"]  # The bridge, the 10 kV coupler and the cross-link.
    for holder in (document, document.variants[0]):
        assert sorted(kind[label] for label in holder.repair_modes) == [*links, "line", "line"]
    assert reldesk.modernise(replace(base, repair_modes=("T1",)), 4).repair_modes == ("T1",)


def test_the_guide_s_example_stays_without_disconnectors():
    made, _ = done(reldesk.load(GUIDE_RING), 5)
    assert reldesk.check(made) == []
    assert (kinds(made)["disconnector"], kinds(made)["sectionalizer"], kinds(made)["line"]) == (0, 0, 8)
    assert {one.failure_rate for one in made.elements if one.kind == "line"} == {0.5}
    assert [0 < cause.failure_rate < 0.5 and "failure_rate" in cause.assumed for cause in made.common_causes] == [
        True
    ] * 4


def spur(name, start, letter):
    """A line and a block at its end, down to the node ``letter``."""
    a, b, c = (f"{letter}{step}" for step in range(3))
    return [
        element(f"W{name}", "line", f"{start} {a}", failure_rate=0.5, repair_h=10),
        element(f"QS{name}", "disconnector", f"{a} {b}", failure_rate=0.01, repair_h=10),
        element(f"QR{name}", "sectionalizer", f"{b} {c}", failure_rate=0.01, repair_h=4),
        element(f"QK{name}", "short_circuiter", c, failure_rate=0.01, repair_h=4),
        element(f"T{name}", "transformer", f"{c} {letter}", failure_rate=0.02, repair_h=100),
        element(f"P{name}", "load", letter, power_mw=5),
    ]


def supply(name, end):
    return [
        element(f"G{name}", "source", f"g{name}"),
        element(f"Q{name}", "breaker", f"g{name} {end}", failure_rate=0.01, repair_h=10),
    ]


def test_the_circuits_stay_apart_at_a_tap():
    trunk = element("W0", "line", "s tap", failure_rate=0.5, repair_h=10)
    base = project([*supply(1, "s"), trunk, *spur(1, "tap", "x"), *spur(2, "tap", "y")])
    made, record = done(base, 5)
    assert_fit_to_hand_in(base, made, record)
    taps = [gear for gear in Grid(made).switchgears if len(gear.bays_of("line")) == 3]
    seconds = {line.id for line in record.lines}
    assert [{bay.circuit.id for bay in gear.bays} for gear in taps] == [{"W0", "W1", "W2"}, seconds]
    assert [gear.devices for gear in taps] == [(), ()]


@pytest.mark.parametrize(("task", "arrangement"), [(4, "two-blocks"), (5, "sections")])
def test_two_separate_blocks_of_one_substation_are_joined(task, arrangement):
    coupler = element("Q3", "breaker", "x y", failure_rate=0.01, repair_h=10, normally_open=True)
    base = project([*supply(1, "s"), *supply(2, "t"), *spur(1, "s", "x"), *spur(2, "t", "y"), coupler])
    made, record = done(base, task)
    assert_fit_to_hand_in(base, made, record)
    assert high_side(made, "PS1").arrangement == arrangement


def test_an_open_loop_stays_open():
    made, _ = done(district(District("open-loop", "bridge-QR")), 5)
    bays = [bay for gear in Grid(made).switchgears for bay in gear.bays_of("line")]
    standby = {bay.circuit.id for bay in bays if bay.breaker.normally_open and bay.breaker.auto_close}
    assert standby in [set(cause.elements) for cause in made.common_causes]


def test_a_new_line_does_not_take_after_a_standby_one():
    base = district(District("open-loop", "13N", size=1))
    made, record = done(base, 2, line=("GS2", "PS1"))
    assert_fit_to_hand_in(base, made, record)
    (new,) = [line.id for line in record.lines if not line.beside]
    (bay,) = [bay for bay in high_side(made, "PS1").bays if bay.circuit.id == new]
    assert bay.bypasses and not any(device.normally_open for device in bay.devices)


def test_the_user_s_switching_and_transits_outlive_the_works():
    base = with_proposed_switching(reldesk.load(BRIDGE_RING))
    own = Switching(close=("Q6",))
    elements = tuple(replace(one, while_out=own) if one.id == "T1" else one for one in base.elements)
    made, _ = done(replace(base, elements=elements, transits=(Transit("through", ("n1", "n13")),)), 5)
    assert reldesk.check(made) == []
    assert {one.id: one.while_out for one in made.elements if one.while_out} == {"T1": own}
    assert [transit.id for transit in made.transits] == ["through"]


def test_a_new_bay_of_scheme_12_can_be_bypassed():
    base = with_proposed_switching(district(District("ring", "12", size=1)))
    made, _ = done(base, 2)
    for bay in high_side(made, "PS1").bays_of("line"):
        assert bay.bypasses[0].devices[0].id in bay.breaker.while_out.close


def test_task_3_takes_the_line_that_a_recalculation_finds_best():
    base = with_proposed_switching(district(District("radial", "3N", size=2, loads_mw=(5, 40), lengths_km=(10, 30))))
    assert line_ends(base) == ["GS1", "PS1", "PS2"]
    before = reldesk.calculate(base).system.eens_mwh
    pairs = [("GS1", "PS1"), ("GS1", "PS2"), ("PS1", "PS2")]
    gains = {pair: 1 - reldesk.calculate(done(base, 3, line=pair)[0]).system.eens_mwh / before for pair in pairs}
    found = candidate_lines(base)
    assert {one.line[:2]: one.gain for one in found} == pytest.approx(gains)
    assert {one.line[:2]: one.line.length_km for one in found} == dict(zip(pairs, (10, 30, 40), strict=True))
    assert done(base, 3)[1].lines[0].ends == max(gains, key=gains.get)


def test_a_chosen_standby_cable():
    base = district(District("radial", "two-blocks-QR", size=2))
    made, record = done(base, 3, line=("PS1", "PS2"), length_km=4, cable=True, standby=True)
    assert_fit_to_hand_in(base, made, record)
    (bay,) = [bay for bay in high_side(made, "PS2").bays if bay.circuit.id == record.lines[0].id]
    assert (bay.circuit.subtype, bay.circuit.length_km, bay.breaker.auto_close) == ("cable", 4, True)
    assert [(site.name, site.scheme) for site in record.sites] == [("GS1", ""), ("PS1", "5N"), ("PS2", "5N")]


def test_task_1_changes_nothing_and_the_document_is_set_for_the_course(tmp_path):
    base = reldesk.load(BRIDGE_RING)
    first = reldesk.modernise(base, 1, scheme_number=7)
    assert (first.variants[0].elements, first.variants[0].wires) == (base.elements, base.wires)
    assert {"Q3", "QS4"} <= set(first.variants[0].repair_modes)

    second = reldesk.modernise(reldesk.modernise(first, 5, scheme_number=7), 5, scheme_number=7)
    assert second.elements == base.elements
    assert len({variant.title for variant in second.variants}) == 3
    assert second.sheets.variant == second.variants[-1].title
    assert (first.title_block.designation, second.title_block.designation, second.sheets.form) == ("071", "075", 2)
    reldesk.save(second, tmp_path / "a.reldesk")
    assert reldesk.load(tmp_path / "a.reldesk") == second


@pytest.mark.parametrize(
    ("code", "words"),
    [("en", ["Task 4", "QR1 → Q1", "short-circuiters QK1, QK2"]), ("ru", ["Задание 4", "короткозамыкатели QK1, QK2"])],
)
def test_the_record_is_told_in_both_languages(code, words):
    document = reldesk.modernise(reldesk.load(BRIDGE_RING), 4)
    with language(code):
        text = " ".join(told(document, document.variants[0]))
    assert [word for word in words if word not in text] == []


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--task 4", "no sectionalizer"),
        ("--task 3 --line GS1 PS9", "“PS9”"),
        ("--task 3 --line PS1 PS1", "one switchgear"),
        ("--task 3 --line GS1 K1", "different voltages"),
        ("--task 3 --line GS1 PS2 --length 0", "above zero"),
        ("--task 3 --length 5", "ends too"),
        ("--task 1 --line GS1 PS2", "adds no line"),
        ("--task 2 --line GS1 PS2 --cable", "task 3"),
        ("--task 2 --scheme-number 100", "from 1 to 99"),
    ],
)
def test_what_cannot_be_done_is_refused_and_nothing_is_written(options, words, tmp_path, capsys):
    reldesk.save(district(District("ring", "5N", size=2)), tmp_path / "a.reldesk")
    out = tmp_path / "b.reldesk"
    assert main(["modernise", str(tmp_path / "a.reldesk"), *options.split(), "-o", str(out), "--lang", "en"]) == 2
    assert words in capsys.readouterr().err
    assert not out.exists()


def test_the_command_warns_only_where_no_damage_rate_is_given(tmp_path, capsys):
    for path, is_warned in ((GUIDE_RING, True), (BRIDGE_RING, False)):
        assert main(["modernise", str(path), "--task", "4", "-o", str(tmp_path / "b.reldesk"), "--lang", "en"]) == 0
        assert ("damage rate" in capsys.readouterr().err) == is_warned

import random

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.planning.templates import District, district
from reldesk.switching.substations import MOST_LOADS, Grid, with_substation_targets
from tests.support.places import CASES
from tests.support.schemes import document, element, project, random_scheme

LETTERS = {"breaker": "Q", "disconnector": "QS", "sectionalizer": "QR", "short_circuiter": "QK"}


def labels(elements):
    return " ".join(one.id for one in elements)


def letters(elements):
    return " ".join(sorted(LETTERS[one.kind] for one in elements))


def bays(switchgear):
    return {bay.circuit.id: labels(bay.members) for bay in switchgear.bays}


def grid_of(name):
    return Grid(reldesk.load(CASES / f"{name}.reldesk"))


def loads_by_name(scheme):
    return {one.name: " ".join(one.loads) for one in Grid(scheme).substations}


# The standard schemes: the arrangement, the switches of a line's bay and of a transformer's, and the links.
STANDARD = {
    "two-blocks-QR": ("two-blocks", "QS", "QK QR", ["cross-link"]),
    "bridge-QR": ("bridge", "QS", "QK QR QS", ["bridge", "cross-link"]),
    "4N": ("two-blocks", "QS", "Q QS", ["cross-link"]),
    "5N": ("bridge", "Q QS QS QS", "QS", ["bridge", "cross-link"]),
    "5AN": ("bridge", "QS", "Q QS QS QS", ["bridge", "cross-link"]),
    "6": ("junction", "Q QS QS QS", "QS", ["cross-link"]),
    "7": ("polygon", "QS", "QS", ["ring"] * 4),
    "9": ("sections", "Q QS QS", "Q QS", ["coupler"]),
    "12": ("bypass", "Q QS QS QS", "Q QS QS QS", ["bypass", "coupler"]),
    "13": ("double-bus", "Q QS QS QS", "Q QS QS", ["coupler"]),
    "13N": ("bypass", "Q QS QS QS QS", "Q QS QS QS QS", ["bypass", "coupler"]),
    "17": ("polygon", "QS", "QS", ["ring"] * 6),
}


@pytest.mark.parametrize("network", ["double-radial", "tapped"])
@pytest.mark.parametrize("scheme", STANDARD)
def test_a_standard_scheme_is_recognised(network, scheme):
    arrangement, line_bay, transformer_bay, roles = STANDARD[scheme]
    grid = Grid(district(District(network, scheme, size=2)))
    assert [one.name for one in grid.substations] == ["PS1", "PS2"]
    for substation in grid.substations:
        high, low = grid.switchgears_of(substation)
        assert (high.voltage_kv, high.arrangement) == (110, arrangement)
        assert [letters(bay.members) for bay in high.bays_of("line") if not bay.passes_by] == [line_bay] * 2
        assert {letters(bay.members) for bay in high.bays_of("transformer")} == {transformer_bay}
        assert sorted(link.role for link in high.links) == roles
        assert (low.voltage_kv, low.arrangement) == (10, "busbar" if scheme == "6" else "sections")

        modes = [mode.role for mode in grid.repair_modes(substation)]
        expected = [role for role in roles if role not in ("ring", "bypass")] + ["coupler"] * len(low.links)
        assert sorted(filter(None, modes)) == sorted(expected)
        assert modes.count(None) == 2


@pytest.mark.parametrize(("scheme", "protection"), [("block-QR", "sectionalizer"), ("1", None), ("3N", "breaker")])
def test_a_block_has_no_link_and_no_repair_mode(scheme, protection):
    grid = Grid(district(District("radial", scheme, size=1)))
    (substation,) = grid.substations
    high = grid.switchgears_of(substation)[0]
    (bay,) = high.bays_of("transformer")
    assert (high.arrangement, high.links, grid.repair_modes(substation)) == ("block", (), [])
    assert (bay.breaker and bay.breaker.kind) == protection


def test_a_ring_of_bridges_keeps_its_criteria_as_names():
    grid = grid_of("bridge-ring")
    assert loads_by_name(grid.project) == {"ПС1": "P1 P2", "ПС2": "P3 P4", "ПС3": "P5 P6"}
    assert with_substation_targets(grid.project) is grid.project

    high, low = grid.switchgears_of(grid.substations[0])
    assert bays(high) == {"T1": "QR1 QS7 QK1", "T2": "QR2 QS8 QK2", "W1": "QS1", "W2": "QS2"}
    assert {link.role: labels(link.devices) for link in high.links} == {"bridge": "QS5 Q3 QS6", "cross-link": "QS3 QS4"}
    assert bays(low) == {"P1": "", "P2": "", "T1": "Q4", "T2": "Q5"}
    assert [mode.element.id for mode in grid.repair_modes(grid.substations[0])] == ["Q3", "QS4", "Q6"]


def test_a_load_with_two_inputs_is_its_substations_name():
    grid = grid_of("ring-110")
    assert [(one.name, one.target) for one in grid.substations] == [(name, name) for name in ("PS1", "PS2", "PS3")]
    assert bays(grid.switchgears_of(grid.substations[0])[0]) == {"1": "7", "2": "8", "13": "", "14": "20"}


def test_three_windings_give_three_switchgears():
    grid = grid_of("three-winding")
    (substation,) = grid.substations
    found = [(gear.voltage_kv, bays(gear)["T1"]) for gear in grid.switchgears_of(substation)]
    assert found == [(110, "QH1"), (35, "QM1"), (10, "QL1")]
    assert set(substation.loads) == {"PM", "PL"}


def test_an_imported_list_has_its_substation_with_the_feeders_loads(tmp_path):
    rows = ["id;kind;from;to", "G;source;s;", "W1;line;s;a", "Q1;breaker;a;b", "T1;transformer;b;k", "K1;bus;k;"]
    rows += ["P1;load;k;", "Q2;breaker;k;f", "W2;line;f;e", "P2;load;e;"]
    (tmp_path / "list.csv").write_text("\n".join(rows))
    grid = Grid(reldesk.load(tmp_path / "list.csv"))
    assert loads_by_name(grid.project) == {"PS1": "P1 P2"}
    assert bays(grid.switchgears_of(grid.substations[0])[1]) == {"P1": "", "T1": "", "W2": "Q2"}


def test_a_spare_bay_is_no_bridge():
    elements = [element("G", "source", "k"), element("K", "bus", "k"), element("P", "load", "k")]
    grid = Grid(project([*elements, element("QS1", "disconnector", "k a"), element("Q1", "breaker", "a b")]))
    (gear,) = grid.switchgears
    assert (gear.arrangement, [link.role for link in gear.links]) == ("busbar", ["spare"])
    assert grid.repair_modes(grid.substations[0]) == []


def any_scheme(seed):
    if seed < len(STANDARD):
        return district(District("double-radial", list(STANDARD)[seed], size=2))
    return project(random_scheme(seed, 8 + seed % 20))


SEEDS = range(200)


def test_each_device_belongs_to_one_bay_link_or_busbar():
    for seed in SEEDS:
        scheme = any_scheme(seed)
        found = []
        for gear in Grid(scheme).switchgears:
            found += [device for part in (*gear.bays, *gear.links) for device in part.members]
            found += [*gear.busbars, *gear.bypass_busbars]
        devices = [one.id for one in scheme.elements if one.kind not in ("line", "transformer", "source", "load")]
        assert sorted(one.id for one in found) == sorted(devices), seed


def description(scheme):
    grid = Grid(scheme)
    found = {(one.name, one.target, frozenset(one.loads)) for one in grid.substations}
    for gear in grid.switchgears:
        found.add((frozenset(gear.nodes), gear.arrangement))
        found |= {(bay.circuit.id, bay.terminal.place, bay.hub, labels(bay.members)) for bay in gear.bays}
        found |= {(link.role, link.main_switch.id, labels(link.members)) for link in gear.links}
    return found


def test_the_order_of_the_elements_changes_nothing():
    for seed in SEEDS:
        scheme = any_scheme(seed)
        shuffled = random.Random(seed).sample(scheme.elements, len(scheme.elements))
        assert description(replace(scheme, elements=tuple(shuffled))) == description(scheme), seed


def two_sections(**rest):
    elements = [element("G", "source", "s")]
    for number in "12":
        data = {"failure_rate": 0.03, "repair_h": 4, "planned": [{"rate": 1, "duration_h": 5}]}
        elements += [
            element(f"Q{number}", "breaker", f"s k{number}"),
            element(f"K{number}", "bus", f"k{number}", **data),
            element(f"P{number}", "load", f"k{number}", power_mw=10, damage_per_mwh=100),
        ]
    return project(document(elements, **rest))


@pytest.mark.parametrize("method", ["logic", "analytical", "states"])
def test_a_found_target_follows_the_closed_form(method):
    # One section fails during the other's planned work, or during its repair.
    expected = 2 * 0.03 * 5 / 8760 + 0.03**2 * 8 / 8760
    found = reldesk.calculate(two_sections(), method).criteria["PS1"]
    assert found.long.frequency == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("method", ["logic", "analytical", "states", "montecarlo"])
def test_a_found_target_adds_nothing_to_the_systems_totals(method):
    result = reldesk.calculate(two_sections(), method, years=500)
    assert list(result.criteria) == ["PS1"]
    assert result.system.eens_mwh == pytest.approx(sum(load.energy_mwh for load in result.loads.values()))
    assert result.system.saifi == reldesk.calculate(two_sections(), method, years=500, substations=False).system.saifi


def test_only_a_criterion_on_all_the_loads_names_the_substation():
    either = {"id": "PS1", "loads": ["P1", "P2"], "lost": 1}
    both = {"id": "Dark", "loads": ["P2", "P1"], "lost": 2}
    assert list(reldesk.calculate(two_sections(criteria=[either])).criteria) == ["PS1", "PS2"]
    assert list(reldesk.calculate(two_sections(criteria=[either, both])).criteria) == ["PS1", "Dark"]
    assert list(reldesk.calculate(two_sections(title="Завод")).criteria) == ["ПС1"]


def test_other_schemes_with_the_same_loads_have_the_same_names():
    for scheme in ("bridge-QR", "5N", "12"):
        bare = replace(district(District("ring", scheme)), criteria=())
        assert loads_by_name(bare) == {"PS1": "P1 P2", "PS2": "P3 P4", "PS3": "P5 P6"}


def test_a_distribution_network_gets_no_target():
    loads = [element(f"P{number}", "load", "k") for number in range(MOST_LOADS + 1)]
    scheme = project([element("G", "source", "s"), element("T", "transformer", "s k"), *loads])
    assert [(one.name, one.target) for one in Grid(scheme).substations] == [("PS1", None)]
    assert with_substation_targets(scheme) is scheme


def test_a_group_that_names_a_missing_load_is_still_shown():
    group = {"id": "North", "loads": ["P1", "P9"], "lost": 2, "substation": True}
    assert loads_by_name(two_sections(criteria=[group])) == {"North": "P1", "P2": "P2"}


def test_the_inlets_of_a_bridge_on_one_line_are_no_repair_modes():
    grid = Grid(district(District("radial", "bridge-QR", size=1)))
    assert sorted(mode.role for mode in grid.repair_modes(grid.substations[0])) == ["bridge", "coupler", "cross-link"]

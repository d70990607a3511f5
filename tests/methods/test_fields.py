"""Each cell of the table "Data and methods" of docs/methods.md, against figures worked by hand."""

import json
import math
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.catalog.types import typed
from reldesk.methods.calculation import METHODS
from reldesk.model.project import CommonCause, Element, Settings
from tests.support.schemes import document, element, project

YEARS = 600
FAILING = {"failure_rate": 2, "repair_h": 10}
WORK = [{"rate": 2, "duration_h": 20}]
SOURCE = element("G", "source", "s")
LOAD = element("P", "load", "k", power_mw=10)
SCHEMES = {
    "radial": [SOURCE, element("W", "line", "s k", **FAILING), LOAD],
    "series": [SOURCE, element("W", "line", "s a"), element("V", "line", "a k"), LOAD],
    "pair": [SOURCE, element("W", "block", "s k"), element("V", "block", "s k"), LOAD],
    "shared": [SOURCE, element("W", "line", "s k", **FAILING), LOAD, element("R", "load", "k", power_mw=10)],
    "near and far": [SOURCE, element("W", "block", "s k", **FAILING), LOAD, element("R", "load", "s")],
    "feeder": [
        element("G", "source", "k"),
        LOAD,
        element("Q", "breaker", "k a"),
        element("W", "line", "a b", **FAILING),
        element("R", "load", "b"),
    ],
    "tied in work": [
        element("G", "source", "k"),
        LOAD,
        element("Q", "disconnector", "k a", normally_open=True),
        element("W", "line", "a b", **FAILING),
        element("Q1", "breaker", "t b"),
        element("H", "source", "t"),
        element("X", "block", "t x", planned=[{"rate": 2, "duration_h": 876}]),
    ],
    "standby": [
        SOURCE,
        element("Q1", "breaker", "s a"),
        element("W", "line", "a b", **FAILING),
        element("Q2", "breaker", "b k"),
        element("H", "source", "t"),
        element("Q", "breaker", "t k", normally_open=True),
        LOAD,
    ],
}


class Probe(NamedTuple):
    """Setting the field of ``owner`` to ``value`` takes the figure from ``before`` to ``after``."""

    scheme: str
    owner: str
    value: object
    figure: str
    before: float
    after: float
    given: dict | None = None
    """Other fields, by their owners."""


def radial(owner, value, figure, before, after, **given):
    return Probe("radial", owner, value, figure, before, after, given)


def of_pair(owner, value, figure, before, after, **given):
    return Probe("pair", owner, value, figure, before, after, given)


def of_feeder(owner, value, before, after, **given):
    return Probe("feeder", owner, value, "short.frequency", before, after, given)


def of_standby(owner, value, figure, before, after, **given):
    return Probe("standby", owner, value, figure, before, after, given)


def label(owner, value, **given):
    return radial(owner, value, "hours", 20, 20, **given)


CAUSE = {"elements": ["W", "V"], **FAILING}
PER_KM = {"failure_rate": None, "failure_rate_per_km": 0.1, "length_km": 20}
OPERATED = {"kind": "breaker", "failure_rate": None, "operation_failure_probability": 0.01, "operations_per_year": 100}
TRANSIENT = {"failure_rate": None, "transient_rate": 2}
DC = {"W": {"capacity_mw": 2, "reactance_ohm": 1}, "V": {"capacity_mw": 20, "reactance_ohm": 1}}
IN_WORK = {"W": {"failure_rate": 10, "repair_h": 10}, "V": {"planned": [{"rate": 20, "duration_h": 10}]}}
WORKED = 10 * 200 / 8760
LOGNORMAL = {"settings": {"repair_law": "lognormal", "repair_spread": 0.01}}
GENERATOR = {"damage_per_mwh": 1, "standby_start_h": 10}
UNTYPED = {"kind": "transformer", "failure_rate": None, "repair_h": None, "planned": []}
BARE_LINE = {"failure_rate": None, "voltage_kv": 110, "length_km": 100, "planned": []}
OUTPUT = {"output_per_kwh": 0.001, "output_price": 1}

PROBES = {
    "kind": of_pair("W", "line", "long.frequency", 0, 2, W=FAILING),
    "nodes": of_pair("V", ["k", "x"], "long.frequency", 0, 2, W=FAILING),
    "one_way": of_pair("V", True, "long.frequency", 0, 2, W=FAILING, V={"nodes": ["k", "s"]}),
    "self_isolating": of_pair("W", False, "long.frequency", 0, 2, W=FAILING),
    "failure_rate": radial("W", 4, "frequency", 2, 4),
    "failure_rate_per_km": radial("W", 0.2, "frequency", 2, 4, W=PER_KM),
    "length_km": radial("W", 40, "frequency", 2, 4, W=PER_KM),
    "repair_h": radial("W", 20, "hours", 20, 40),
    "unavailability": radial("W", 0.004, "hours", 17.52, 35.04, W={"failure_rate": None, "unavailability": 0.002}),
    "health_index": radial("W", math.exp(-2), "frequency", 2, 4),
    "health_parts": radial("W", [{"weight": 2, "index": math.exp(-2)}], "frequency", 2, 4),
    "ageing_factor": radial("W", 2, "frequency", 2, 4),
    "operation_failure_probability": radial("W", 0.02, "frequency", 1, 2, W=OPERATED),
    "operations_per_year": radial("W", 200, "frequency", 1, 2, W=OPERATED),
    "planned": radial("W", WORK, "planned.hours", 0, 40),
    "maintenance_group": Probe(
        "series",
        "V",
        "g",
        "planned.hours",
        80,
        40,
        {"W": {"planned": WORK, "maintenance_group": "g"}, "V": {"planned": WORK}},
    ),
    "protective": of_feeder("Q", False, 0, 2),
    "short_circuit_share": of_feeder("W", 0.5, 2, 1, Q={"protective": False}),
    "one_sided_share": of_standby("Q", 1, "short.frequency", 4, 3, Q=FAILING),
    "stuck_probability": of_feeder("Q", 0.5, 0, 1),
    "unsuccessful_reclosing_share": of_feeder("Q", 1, 0.8, 1.6, Q={"stuck_probability": 0.4}),
    "switching_h": of_standby("W", 1, "short.hours", 1, 2),
    "transfer_h": of_standby("Q", 1, "short.hours", 1, 2),
    "auto_close": of_standby("Q", True, "short.frequency", 2, 0),
    "close_failure_probability": of_standby("Q", 0.5, "short.frequency", 0, 1, Q={"auto_close": True}),
    "transient_rate": of_standby("W", 2, "short.frequency", 2, 4),
    "transient_rate_per_km": of_standby("W", 0.1, "short.frequency", 2, 4, W={"length_km": 20}),
    "recloses": of_standby("Q1", True, "short.frequency", 2, 0, W=TRANSIENT, Q2={"protective": False}),
    "momentary_damage_per_mw": of_standby("P", 3, "damage", 0, 60, Q={"auto_close": True}),
    "normally_open": of_standby("Q", False, "short.frequency", 2, 0),
    # For a fifth of the time X is in work, and the tie joins P to the line that fails.
    "while_out": Probe("tied in work", "X", {"close": ["Q"]}, "short.frequency", 0, 2 * 0.2),
    "capacity_mw": radial("W", 5, "energy_mwh", 200, 200 + 5 * 8740),
    "capacity_mva": radial("W", 10, "energy_mwh", 200, 200 + 1 * 8740),
    "power_factor": radial("W", 0.5, "energy_mwh", 200 + 8740, 200 + 5 * 8740, W={"capacity_mva": 10}),
    "reactance_ohm": of_pair("W", 2, "energy_mwh", 6 * 8760, 4 * 8760, **DC, settings={"power_flow": "dc"}),
    "category": Probe(
        "shared",
        "P",
        1,
        "energy_mwh",
        200 + 5 * 8740,
        200,
        {"W": {"capacity_mw": 10}, "P": {"category": 2}, "R": {"category": 2}},
    ),
    # With a shape of 20 the failures come every half year, so no year passes without one.
    "weibull_shape": radial("W", 20, "quiet years", math.exp(-2), 0),
    "power_mw": radial("P", 20, "energy_mwh", 200, 400),
    "peak_mw": radial("P", 20, "damage", 20, 40, P={"damage_per_mw": 1}),
    "minimum_mw": radial("P", 5, "damage", 20, 10, P={"damage_per_mw": 1}),
    "customers": Probe("near and far", "P", 9, "saifi", 1, 1.8),
    "damage_per_mwh": radial("P", 3, "damage", 0, 600),
    "damage_per_mw": radial("P", 3, "damage", 0, 60),
    "damage_by_duration": radial(
        "P", [{"duration_h": 0.001, "per_mw": 0}, {"duration_h": 500, "per_mw": 500}], "damage", 0, 200
    ),
    "damage_exponent": radial("P", 2, "damage", 20, 200, P={"damage_per_mw": 1}),
    "planned_damage_per_mwh": radial("P", 3, "damage_planned", 0, 1200, W={"planned": WORK}),
    "output_per_kwh": radial("P", 0.002, "damage", 200, 400, P=OUTPUT),
    "output_price": radial("P", 2, "damage", 200, 400, P=OUTPUT),
    "standby_start_h": radial("P", 0.5, "damage", 200, 10, P={"damage_per_mwh": 1}),
    "id": label("W", "X"),
    "name": label("W", "North"),
    "subtype": label("W", "cable"),
    "voltage_kv": label("W", 110),
    "winding_kv": label("W", [110, 10], W={"kind": "transformer"}),
    "at": label("W", {"x": 4, "y": 8, "turn": 1}),
    "daily_curve": label("P", "town"),
    "from_type": label("W", [["capacity_mva", 5]]),
    # By table А.2, a 110 kV transformer of over 80 MVA fails 0.075 times a year.
    "transformer_type": radial("W", "ТРДЦН-125000/110", "frequency", 0, 0.075, W=UNTYPED),
    # With no entry of its own, a 110 kV line fails 0.007 times a year on each km.
    "conductor": radial("W", "АС-120/19", "frequency", 0, 0.7, W=BARE_LINE),
    "cost": label("W", 100),
    "catalog": label("W", "own", W={"from_catalog": []}),
    "from_catalog": label("W", ["repair_h"]),
    "assumed": label("W", ["repair_h"]),
    "common_causes.id": of_pair("C", "D", "hours", 20, 20, C=CAUSE),
    "common_causes.elements": of_standby("C", ["W", "H"], "long.frequency", 0, 2, C=CAUSE | {"elements": ["W", "G"]}),
    "common_causes.failure_rate": of_pair("C", 4, "frequency", 2, 4, C=CAUSE),
    "common_causes.failure_rate_per_km": of_pair(
        "C", 0.1, "frequency", 2, 4, C=CAUSE, W={"length_km": 20}, V={"length_km": 50}
    ),
    "common_causes.repair_h": of_pair("C", 20, "hours", 20, 40, C=CAUSE),
    "common_causes.planned": of_pair("C", WORK, "planned.hours", 0, 40, C=CAUSE),
    "common_causes.catalog": of_pair("C", "own", "hours", 20, 20, C=CAUSE | {"from_catalog": []}),
    "common_causes.from_catalog": of_pair("C", ["repair_h"], "hours", 20, 20, C=CAUSE),
    "common_causes.assumed": of_pair("C", ["repair_h"], "hours", 20, 20, C=CAUSE),
    "settings.switching_h": of_standby("settings", 1, "short.hours", 1, 2),
    "settings.planned_overlap": of_pair(
        "settings", "exponential", "hours", WORKED * 5, WORKED * 10 * (1 - math.exp(-1)), **IN_WORK
    ),
    "settings.load_levels": radial(
        "settings", [{"share": 1, "probability": 0.5}, {"share": 0.2, "probability": 0.5}], "energy_mwh", 200, 120
    ),
    "settings.power_flow": of_pair("settings", "dc", "energy_mwh", 0, 6 * 8760, **DC),
    "settings.repair_law": radial("settings", "fixed", "damage", 200 * (1 - math.exp(-1)), 200, P=GENERATOR),
    # The mean of min(T, mean) of a lognormal law is the mean times 2Φ(−σ/2), with σ² = ln(1 + spread²).
    "settings.repair_spread": radial(
        "settings", 2, "damage", 200, 200 * math.erfc(math.sqrt(math.log(5) / 8)), P=GENERATOR, **LOGNORMAL
    ),
}


def table():
    text = (Path(__file__).parents[2] / "docs" / "methods.md").read_text("utf-8")
    section = text.split("## Data and methods")[1].split("\n## ")[0]
    rows = []
    for line in section.splitlines():
        if line.startswith("| `"):
            fields, *cells = (cell.strip() for cell in line.split("|")[1:6])
            rows += [(field, dict(zip(METHODS, cells, strict=True))) for field in re.findall("`(.+?)`", fields)]
    return rows


def scheme_of(probe, field=None):
    given = {owner: dict(fields) for owner, fields in (probe.given or {}).items()}
    if field:
        given.setdefault(probe.owner, {})[field.split(".")[-1]] = probe.value
    elements = [own | given.get(own["id"], {}) for own in SCHEMES[probe.scheme]]
    causes = [{"id": "C"} | given["C"]] if "C" in given else []
    modes = [probe.owner] if probe.scheme == "tied in work" else []
    return json.dumps(document(elements, common_causes=causes, settings=given.get("settings", {}), repair_modes=modes))


@cache
def calculated(text, method, order=2, years=YEARS):
    return reldesk.calculate(
        typed(project(json.loads(text))), method, order, years=years, details=method == "montecarlo"
    )


def figure_of(result, name):
    if name == "saifi":
        return result.system.saifi
    if name == "quiet years":
        return result.details["P"]["yearly_hours"]["probability"][0]
    found = result.loads["P"]
    for part in name.split("."):
        found = getattr(found, part)
    return found


def warnings_of(result):
    return [str(remark) for remark in result.remarks if remark.code == "unused-by-method"]


def test_every_field_has_one_row_and_a_probe():
    fields = list(Element.__struct_fields__)
    fields += [f"common_causes.{name}" for name in CommonCause.__struct_fields__]
    fields += [f"settings.{name}" for name in Settings.__struct_fields__]
    assert sorted(field for field, _ in table()) == sorted(fields) == sorted(PROBES)


@pytest.mark.parametrize(
    ("field", "method", "cell"), [(field, method, cell) for field, row in table() for method, cell in row.items()]
)
def test_a_cell_of_the_table(field, method, cell):
    probe = PROBES[field]
    years = 4000 if field == "settings.planned_overlap" else YEARS
    before = calculated(scheme_of(probe), method, years=years)
    after = calculated(scheme_of(probe, field), method, years=years)

    if cell == "yes":
        assert probe.before != probe.after
        found = [figure_of(result, probe.figure) for result in (before, after)]
        if method == "montecarlo":
            change = abs(probe.after - probe.before)
            assert found == pytest.approx([probe.before, probe.after], abs=0.4 * change)
        else:
            assert found == pytest.approx([probe.before, probe.after], rel=0.03, abs=1e-6)
        return

    assert after.system == before.system
    # A price that the method cannot apply makes its part of the damage unknown.
    assert replace(after.loads["P"], damage_momentary=0) == replace(before.loads["P"], damage_momentary=0)
    if cell == "warns":
        assert warned_of(probe, field, method)
    else:
        assert cell == "no"
        assert warnings_of(after) == warnings_of(before)


def warned_of(probe, field, method):
    """The field is set alone, so that no other can bring the warning."""
    name = field.split(".")[-1]
    needed = {"repair_h": 10} if probe.owner != "settings" and probe.owner != "P" else {}
    alone = probe._replace(given={probe.owner: needed | ({"length_km": 20} if name.endswith("per_km") else {})})
    added = set(warnings_of(calculated(scheme_of(alone, field), method)))
    added -= set(warnings_of(calculated(scheme_of(alone), method)))
    return [text for text in added if probe.owner == "settings" or f" {probe.owner}" in text]


@pytest.mark.parametrize("field", ["planned", "common_causes.planned"])
def test_the_exact_state_analysis_warns_of_planned_work(field):
    probe = PROBES[field]
    assert warnings_of(calculated(scheme_of(probe, field), "states", "all")) == [
        f"the exact state analysis ignores the planned work of {probe.owner}"
    ]


def test_the_maximum_flow_warns_of_reactances():
    result = calculated(scheme_of(PROBES["settings.power_flow"]), "states")
    assert warnings_of(result) == ["the reactances of V, W are used only by the DC load flow"]

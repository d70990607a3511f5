"""What is screened, shared or remembered for speed must be what the plain way gives."""

import gc
import json
import math

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.catalog.types import typed
from reldesk.methods.indices import summarise
from reldesk.model import storage
from reldesk.model.collector import collecting_seldom
from reldesk.model.fields import FIELDS
from reldesk.model.kinds import KINDS
from reldesk.model.project import Criterion, Element, Planned, Project
from reldesk.model.remembering import remembered
from reldesk.model.screening import figures_are_in_range
from reldesk.model.validation import data_errors
from reldesk.model.voltages import element_voltages
from reldesk.switching.events import Events, Mode
from reldesk.switching.network import Network, network_of
from tests.support.schemes import document, element, project, random_scheme, with_random_switching


def radial(**line):
    elements = [
        element("G", "source", "a", voltage_kv=110),
        element("W", "line", "a b", failure_rate=0.5, repair_h=8, **line),
        element("P1", "load", "b", power_mw=2),
        element("P2", "load", "b", power_mw=3),
    ]
    return project(document(elements))


@pytest.mark.parametrize("kind", KINDS)
def test_the_screen_passes_a_number_only_on_its_kind_and_in_its_range(kind):
    for name, field in FIELDS.items():
        if field.type not in (float, int):
            continue
        for value in (-1e-9, 0, 0.5, 1, field.most, field.most * 1.001, math.inf, math.nan, 10**30):
            is_sound = kind in field.kinds and 0 <= value <= field.most and not (field.positive and value == 0)
            assert figures_are_in_range((Element("E", kind, ("a",), **{name: value}),)) == is_sound, (name, value)


@pytest.mark.parametrize(
    ("planned", "fields"),
    [
        (Planned(1, 8), []),
        (Planned(0, 0), []),
        (Planned(1, 0), ["planned.duration_h"]),
        (Planned(math.nan, 8), ["planned.rate"]),
        (Planned(1, 1e13), ["planned.duration_h"]),
    ],
)
def test_the_figures_in_a_list_are_checked_behind_the_screen(planned, fields):
    scheme = Project(elements=(Element("W", "line", ("a", "b"), planned=(planned,)),))
    assert [problem.field for problem in data_errors(scheme)] == fields


@pytest.mark.parametrize("spelt_out", ["", '"normally_open": false, '])
def test_a_repeated_key_is_refused_whether_or_not_defaults_are_spelt_out(spelt_out):
    text = json.dumps(document([element("Q:1", "breaker", "a b", repair_h=8)]))
    text = text.replace('"repair_h"', f'{spelt_out}"repair_h"')
    assert storage.loads(text.encode()).elements[0].repair_h == 8
    with pytest.raises(reldesk.ProjectError) as refused:
        storage.loads(text.replace('"repair_h"', '"repair_h": 9, "repair_h"').encode())
    assert refused.value.problems[0].field == "repair_h"


def test_an_answer_is_kept_for_the_latest_tuples_and_never_for_a_list():
    asked = []
    count = remembered(lambda elements: asked.append(elements) or len(elements))
    elements = radial().elements
    assert [count(elements), count(elements), len(asked)] == [4, 4, 1]

    growing = list(elements)
    assert count(growing) == 4
    growing.pop()
    assert count(growing) == 3

    for _ in range(10):
        count((*elements,))
    asked.clear()
    count(elements)
    assert len(asked) == 1


def test_projects_with_the_same_elements_share_a_graph_but_not_their_settings_or_targets():
    first = radial()
    second = replace(first, criteria=(Criterion("C", ("P1", "P2"), 1),))
    assert network_of(first).edges is network_of(second).edges
    assert reldesk.calculate(first).criteria == {}
    assert reldesk.calculate(second).criteria["C"].hours == pytest.approx(0.5 * 8)
    assert reldesk.check(replace(first, criteria=(Criterion("C", ("P9",), 1),)))[0].code == "reference"


def test_a_caller_cannot_spoil_what_is_remembered():
    scheme = radial()
    element_voltages(scheme).clear()
    data_errors(scheme).append("spoilt")
    assert element_voltages(scheme)["P1"] == 110
    assert data_errors(scheme) == []


def test_types_that_are_up_to_date_leave_the_project_itself():
    scheme = typed(radial(conductor="АС-120", length_km=10))
    assert scheme.elements[1].capacity_mva
    assert typed(scheme) is scheme


@pytest.mark.parametrize("seed", range(40))
def test_elements_of_one_vertex_have_the_states_that_each_would_have_alone(seed):
    events = Events(Network(project(with_random_switching(random_scheme(seed), seed))))
    assert events.causes
    for cause in events.causes:
        members = events.outages[cause.outage].elements
        repair = events.repair_of(members)
        if cause.mode == Mode.REPAIR:
            assert cause.state == repair
        if cause.mode == Mode.SHORT_CIRCUIT:
            assert cause.state == events.failure_of(members, cause.mode, repair)


@pytest.mark.parametrize(("long_h", "expected_mwh"), [(4.0, [2 * 5 + 7, 3 * 5]), (math.nan, [None, None])])
def test_loads_with_the_same_figures_keep_their_own_energy(long_h, expected_mwh):
    row = [2.0, 1.0, 0.5, long_h, 0.0, 0.0]
    result = summarise(radial(), "logic", 2, ["P1", "P2"], [row, row], [{}, {}], partial=[(7, 0, 0)], momentary=[1, 2])
    assert [load.energy_mwh for load in result.loads.values()] == expected_mwh
    assert [load.momentary.frequency for load in result.loads.values()] == [1, 2]


def test_the_collector_is_put_back_after_a_refusal_and_after_nested_use():
    usual = gc.get_threshold()
    with collecting_seldom():
        inside = gc.get_threshold()
        reldesk.calculate(radial())
        assert gc.get_threshold() == inside
    with pytest.raises(reldesk.ProjectError):
        reldesk.calculate(Project())
    assert gc.get_threshold() == usual

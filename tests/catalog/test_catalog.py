import csv
import json

import pytest

import reldesk
from reldesk.catalog.attach import is_overridden, overridden
from reldesk.catalog.entries import shipped_catalog
from tests.support.places import SHARED
from tests.support.schemes import document, element, project


def test_every_entry_has_both_names_and_a_source():
    for entry in shipped_catalog().values():
        assert all(entry.names.values()) and all(entry.sources.values()), entry.id
        assert set(entry.assumed) <= entry.figures.keys()
        if entry.sources["en"] == "Assumption":
            assert set(entry.assumed) == entry.figures.keys()


def appendix_figures(row):
    number = {key: float(value) for key, value in row.items() if value.replace(".", "").isdigit()}
    works = [work for work in ("planned", "routine", "overhaul") if f"{work}_h" in number]
    figures = {"repair_h": number["repair_h"], "planned": [(number[f"{w}_per_year"], number[f"{w}_h"]) for w in works]}
    if "failures_per_100km_year" in number:
        return figures | {"failure_rate_per_km": number["failures_per_100km_year"] / 100}
    if "failures_per_year" in number:
        return figures | {"failure_rate": number["failures_per_year"]}
    rate = number["short_circuits_per_year"] + number["open_circuits_per_year"]
    return figures | {
        "failure_rate": rate,
        "short_circuit_share": number["short_circuits_per_year"] / rate,
        "stuck_probability": number["failure_per_fault_clearing"],
        "operation_failure_probability": number["failure_per_operation"],
    }


@pytest.mark.skipif(not SHARED.is_dir(), reason="the tables of Appendix A are absent")
def test_all_of_appendix_a_is_there():
    rows = [row for path in (SHARED / "data").glob("a*.csv") for row in csv.DictReader(path.read_text().splitlines())]
    entries = [entry for entry in shipped_catalog().values() if "table A." in entry.sources["en"]]
    assert len(rows) == len(entries) == 31
    for row in rows:
        figures = appendix_figures(row)
        planned = figures.pop("planned")
        assert any(
            entry.min_kv == float(row["voltage_kv"][:3])
            and [(one.rate, one.duration_h) for one in entry.figures["planned"]] == planned
            and {name: value for name, value in entry.figures.items() if name != "planned"} == pytest.approx(figures)
            for entry in entries
        ), row


def two_circuits():
    lines = [element(label, "line", "a b", length_km=50, self_isolating=True) for label in ("W1", "W2")]
    return project([element("G", "source", "a"), *lines, element("P", "load", "b")])


def test_a_double_circuit_entry_makes_the_common_cause_and_a_single_one_removes_it():
    double = reldesk.attach(two_circuits(), ["W1", "W2"], "line-110-steel-double")
    load = reldesk.calculate(double, order=1).loads["P"]
    assert (load.long.frequency, load.long.hours, load.planned.hours) == pytest.approx((0.1, 1, 0.4 * 19))
    assert reldesk.attach(double, ["W1", "W2"], "line-110-steel-double") == double
    assert reldesk.attach(double, ["W1", "W2"], "line-110-steel").common_causes == ()


def test_a_lone_circuit_of_a_double_line_gets_a_warning():
    lone = reldesk.attach(two_circuits(), ["W1"], "line-110-steel-double")
    assert ("unpaired-circuit", "W1") in [(problem.code, problem.element) for problem in reldesk.check(lone)]


def test_a_file_may_name_an_entry_and_override_a_figure(tmp_path):
    (tmp_path / "a").write_text(
        json.dumps(document([element("Q", "breaker", "a b", catalog="breaker-110-sf6", repair_h=3)]))
    )
    (breaker,) = reldesk.load(tmp_path / "a").elements
    assert (breaker.failure_rate, breaker.repair_h) == (0.003, 3)
    assert is_overridden(breaker, "repair_h") and not is_overridden(breaker, "failure_rate")
    assert "repair_h" not in breaker.assumed and "stuck_probability" in breaker.assumed
    assert is_overridden(overridden(breaker, failure_rate=0.5), "failure_rate")


def test_a_changed_catalogue_never_changes_a_saved_file(tmp_path, monkeypatch):
    saved = reldesk.attach(two_circuits(), ["W1", "W2"], "line-110-steel-double")
    reldesk.save(saved, tmp_path / "a")
    monkeypatch.setattr("reldesk.api.whole_catalog", dict)
    assert reldesk.load(tmp_path / "a") == saved


@pytest.mark.parametrize(
    ("entry", "words"), [("line-110-stel", "did you mean “line-110-steel”"), ("bus-10", "another kind")]
)
def test_a_wrong_entry_is_refused(entry, words):
    with pytest.raises(reldesk.ProjectError, match=words):
        reldesk.attach(two_circuits(), ["W1"], entry)

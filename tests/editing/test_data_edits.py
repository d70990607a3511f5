import pytest

import reldesk
from reldesk.catalog.attach import is_overridden
from reldesk.catalog.own import OwnEntry, add_own_entries, own_entries, whole_catalog
from reldesk.editing.data import chains_grouped, with_texts
from reldesk.editing.parts import fragment_of
from reldesk.i18n import parsed_number
from reldesk.model.project import Planned
from reldesk.resources import user_folder
from tests.support.schemes import district, project


@pytest.mark.parametrize(
    ("text", "value"),
    [("0,5", 0.5), (" .5", 0.5), ("1 200,5", 1200.5), ("1\u00a0000", 1000), ("5·10⁻⁴", 5e-4), ("2,5E-3", 0.0025)],
)
def test_numbers_as_people_type_them(text, value):
    assert parsed_number(text) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1,234.5", "1 2", "1_0", "5 km", "1.2.3"])
def test_what_is_not_plainly_a_number_is_refused(text):
    with pytest.raises(ValueError):
        parsed_number(text)


def test_typed_figures_are_marked_and_a_bad_cell_changes_nothing():
    line = fragment_of("line")
    (after,) = with_texts(
        line, [("W1", "repair_h", "7,5"), ("W1", "planned", "2 х 8; 0.5*30"), ("W1", "length_km", "10")]
    ).elements
    assert (after.repair_h, after.planned) == (7.5, (Planned(2, 8), Planned(0.5, 30)))
    assert is_overridden(after, "repair_h") and "length_km" not in after.assumed
    with pytest.raises(reldesk.ProjectError, match=r"W1: length_km: is -1; it cannot be negative"):
        with_texts(line, [("W1", "repair_h", "3"), ("W1", "length_km", "-1")])


def test_a_chains_group_leaves_out_the_disconnector_on_the_busbar_side():
    groups = {e.id: e.maintenance_group for e in chains_grouped(project(district(1))).elements}
    assert [label for label, group in groups.items() if group == "chain T01"] == ["T01", "QT01"]
    assert groups["QST01"] is None and groups["QSR0"] is None


def test_own_entries_are_kept_and_a_damaged_file_is_never_overwritten():
    add_own_entries([OwnEntry("ВГТ", "breaker", 110, failure_rate=0.004, repair_h=9)])
    (breaker,) = reldesk.attach(fragment_of("breaker"), ["Q1"], "own:ВГТ").elements
    assert (breaker.failure_rate, breaker.planned) == (0.004, None)
    with pytest.raises(reldesk.ProjectError, match="no repair time"):
        add_own_entries([OwnEntry("bad", "breaker", failure_rate=1)])
    assert len(own_entries()) == 1
    (user_folder() / "catalog.json").write_text("{")
    assert "breaker-110-sf6" in whole_catalog()
    with pytest.raises(reldesk.ProjectError, match="cannot be read"):
        add_own_entries([OwnEntry("new", "bus")])

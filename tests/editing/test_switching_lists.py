"""An element's switching for a repair is checked, typed, imported, and kept right through edits."""

from pathlib import Path

import pytest
from msgspec.structs import replace

from reldesk import i18n
from reldesk.cli.main import main
from reldesk.drawing.scheme.layout import laid_out
from reldesk.editing.data import with_texts
from reldesk.editing.naming import renamed, without_references
from reldesk.editing.placing import copied
from reldesk.editing.selection import Selection
from reldesk.model import storage, variants
from reldesk.model.problems import ProjectError
from reldesk.model.project import Switching
from reldesk.model.texts import field_text, field_value
from reldesk.model.validation import data_errors

BYPASS = storage.loads((Path(__file__).parents[1] / "cases" / "bypass.reldesk").read_bytes())


def switching_of(project, label="Q1"):
    return next(element.while_out for element in project.elements if element.id == label)


@pytest.mark.parametrize(
    ("label", "name", "text", "message"),
    [
        ("Q1", "while_out", "close QS11", "there is no switch “QS11”; did you mean “QS1”?"),
        ("Q1", "while_out", "open W1", "“W1” is not a switch"),
        ("Q1", "while_out", "close QO; open QO", "“QO” cannot be both closed and opened"),
        ("Q1", "while_out", "close QO, QO", "“QO” is listed twice"),
        ("P", "while_out", "close QO", "does not apply to the kind “load”"),
        ("Q1", "transfer_h", "2", "only a normally open switch has a transfer time"),
    ],
)
def test_a_wrong_entry_is_refused_in_a_file_and_when_typed(label, name, text, message):
    elements = (replace(e, **{name: field_value(name, text)}) if e.id == label else e for e in BYPASS.elements)
    (problem,) = data_errors(replace(BYPASS, elements=tuple(elements)))
    assert (problem.element, problem.field, str(problem.message)) == (label, name, message)
    with pytest.raises(ProjectError) as refused:
        with_texts(BYPASS, [(label, name, text)])
    assert str(refused.value.problems[0].message) == message


@pytest.mark.parametrize("language", i18n.LANGUAGES)
def test_the_text_reads_back(language):
    switching = Switching(("QS 1", "QO"), ("QS2",))
    with i18n.language(language):
        text = field_text("while_out", switching)
    assert field_value("while_out", text) == switching
    with pytest.raises(ValueError, match="like this"):
        field_value("while_out", "QS1, QO")


def test_a_list_brings_both_keys(tmp_path):
    rows = ["id;kind;from;to;normally open;Transfer time, h;Switching for its repair", "G;source;a;;;;"]
    rows += ['Q1;breaker;a;b;;;"вкл. QO; откл. Q1"', "QO;breaker;a;b;yes;2;", "P;load;b;;;;"]
    (tmp_path / "a.csv").write_text("\n".join(rows), "utf-8")
    assert main(["import", str(tmp_path / "a.csv"), "-o", str(tmp_path / "a.reldesk")]) == 0
    made = storage.loads((tmp_path / "a.reldesk").read_bytes())
    assert (switching_of(made), made.elements[2].transfer_h) == (Switching(("QO",), ("Q1",)), 2)


def test_renaming_deleting_and_copying_keep_the_lists_right():
    assert switching_of(renamed(BYPASS, {"QO": "QS1", "QS1": "QS9"})) == Switching(("QS9", "QS1"))
    assert switching_of(without_references(BYPASS, {"QO"})) == Switching(("QS1",))
    assert switching_of(without_references(BYPASS, {"QO", "QS1"})) is None
    drawn = laid_out(BYPASS)
    assert switching_of(copied(drawn, Selection.of("Q1", "QS1", "QO"))) == Switching(("QS1", "QO"))
    assert switching_of(copied(drawn, Selection.of("Q1", "QS1"))) is None


def test_a_variant_follows_only_a_switching_that_it_can_do():
    both = variants.added(BYPASS, "copy", BYPASS)
    edited = with_texts(BYPASS, [("Q1", "while_out", "close QO")])
    assert variants.differences(BYPASS, edited) == ([], [], [])
    assert switching_of(variants.stored(both, 0, edited).variants[0]) == Switching(("QO",))
    relabelled = variants.stored(both, 0, renamed(BYPASS, {"QO": "Q9"}))
    assert switching_of(relabelled.variants[0]) == Switching(("QS1", "QO"))

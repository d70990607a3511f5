from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.summary import summary_table
from reldesk.progress import silent
from tests.support.schemes import document, element, project


def test_a_summary_of_some_consumers_says_that_its_last_row_is_of_all():
    elements = []
    for n in range(1, 15):
        elements += [
            element(f"G{n}", "source", f"a{n}"),
            element(f"W{n}", "line", f"a{n} b{n}", failure_rate=0.5, repair_h=4),
            element(f"P{n}", "load", f"b{n}", power_mw=1),
        ]
    table = summary_table(Dossier(project(document(elements)), 2, silent))
    notes = " ".join(table.notes)
    assert len(table.rows) == 12 + 1
    assert "12 of 14" in notes
    assert "P1–P12" in notes
    assert "its own section" not in notes

"""What a supervisor asks of the note at its defence."""

from functools import cache

import pytest
from msgspec.structs import replace

import reldesk
from reldesk.documents.content.block_diagrams import LONG_BLOCKS, block_drawing
from reldesk.documents.content.calculation import calculation_items
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.exhibits import Keyed
from reldesk.documents.content.inputs import assumption_items
from reldesk.documents.content.ledger import Ledger
from reldesk.documents.content.losses import losses_items
from reldesk.documents.content.note import title_lines
from reldesk.documents.content.schemes import scheme_exhibits
from reldesk.documents.content.summary import summary_table, told_apart
from reldesk.documents.content.tables import Column, Table
from reldesk.documents.content.worsening import reasons, short_causes
from reldesk.documents.layout.note_figures import LEAST_LETTER_MM, pictures_of
from reldesk.drawing.shapes import Text
from reldesk.model.note import NoteSettings
from reldesk.planning.templates import District, district
from reldesk.progress import silent
from reldesk.resources import EXAMPLES


@cache
def ring():
    return Dossier(reldesk.modernise(reldesk.load(EXAMPLES / "en" / "bridge-ring.reldesk"), 5), 2, silent)


@cache
def radial():
    return Dossier(reldesk.modernise(district(District("radial", "block-QR")), 5), 2, silent)


def test_the_causes_add_up_to_the_growth_of_short_interruptions():
    own = radial()
    for target in own.targets:
        growth = own.study.analysis(target).short.rate.value - own.base_study.analysis(target).short.rate.value
        causes = short_causes(own, target)
        assert sum(cause.rate for cause in causes) == pytest.approx(growth)
        # The open disconnector of the cross-link, 0.01, and five new breakers with 0.001 short circuits a year each.
        assert causes[0].words == "faults in the new equipment"
        assert causes[0].rate == pytest.approx(0.015, rel=0.01)
    assert "faults in the new equipment" in summary_table(own).notes[-1]


def test_a_scheme_that_is_better_needs_no_reason():
    assert [reasons(ring(), target) for target in ring().targets] == [[], [], []]


def test_more_long_interruptions_are_traced_to_the_new_equipment():
    own = Dossier(reldesk.modernise(district(District("radial", "block-QR")), 4), 2, silent)
    worn = [replace(one, failure_rate=1.0) if one.id not in own.base.ids else one for one in own.project.elements]
    own.project = replace(own.project, elements=tuple(worn))
    text = reasons(own, own.targets[0])[-1]
    assert "failures of elements with no reserve" in text
    assert "now includes the new Q" in text


def test_figures_beside_a_change_differ():
    column = Column("", digits=3)
    assert told_apart(column, 0.01394, 0.01388) == ["0.01394", "0.01388"]
    assert told_apart(column, 0.0139, 0.00329) == [0.0139, 0.00329]
    assert told_apart(column, 0.0139, 0.0139) == [0.0139, 0.0139]


def test_the_title_page_has_the_settings_of_the_note():
    settings = NoteSettings(department="Grids", discipline="Reliability", group="E-1", supervisor="Orlov", city="Omsk")
    head, middle, signatures, foot = title_lines(replace(ring().document, note=settings))
    assert "Department: Grids" in head
    assert "Discipline: Reliability" in middle
    assert "E-1" in signatures[0]
    assert signatures[1].endswith("Orlov")
    assert foot.startswith("Omsk")


def test_the_modernised_ring_is_on_one_page_with_its_labels_apart():
    _, modernised = scheme_exhibits(ring())
    (picture,) = pictures_of(modernised.item, "1")
    name, length = (shape for shape in picture.shapes if isinstance(shape, Text) and shape.owner == "W1")
    assert abs(name.x - length.x) + abs(name.y - length.y) > 1.2 * LEAST_LETTER_MM


def test_the_long_diagram_has_a_key_to_its_letters():
    (figure,) = block_drawing(ring().study.analysis(ring().targets[0]), LONG_BLOCKS, "").parts((500, 500))
    assert any("A\u00a0— supply from GS1" in shape.text for shape in figure.shapes if isinstance(shape, Text))


def test_the_maintenance_groups_are_named():
    _, listing = assumption_items(ring())
    assert any("Q4, Q17, QK1, QR1, T1" in entry for entry in listing.entries)


def test_the_loss_of_one_section_is_shown_on_a_load():
    text = " ".join(item for item in losses_items(ring()) if isinstance(item, str))
    # 0.03 · 4 / 8760
    assert "fails at 0.03 1/yr and takes 4 h to repair. That alone gives q = 1.37" in text


def test_like_substations_are_calculated_once():
    own = radial()
    items = list(calculation_items(own, Ledger()))
    titles = [item.item.title for item in items if isinstance(item, Keyed) and isinstance(item.item, Table)]
    assert sum("downtime of the cut sets" in title for title in titles) == 1
    assert sum(title.startswith("Calculation elements") for title in titles) == 3

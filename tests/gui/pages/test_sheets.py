import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

import reldesk
from reldesk.gui.files.printing import printer_for
from tests.support.pdf import page_sizes, text_of
from tests.support.user import LEFT, PLAIN


@pytest.fixture
def page(ring, qtbot):
    ring.commands["show_sheets"].trigger()
    qtbot.waitUntil(lambda: ring.sheets.topics is not None, timeout=60_000)
    return ring.sheets


def drag(preview, point, by):
    start = preview.mapFromScene(point)
    QTest.mousePress(preview.viewport(), LEFT, PLAIN, start)
    QTest.mouseMove(preview.viewport(), start + by)
    QTest.mouseRelease(preview.viewport(), LEFT, PLAIN, start + by)


def test_blocks_are_chosen_moved_and_resized_and_the_arrangement_is_saved(ring, page, qtbot, tmp_path):
    preview, before = page.preview, page.preview.placed[0]
    drag(preview, preview.area_of(before).center(), QPoint(150, 0))
    assert preview.placed[0].place.x == pytest.approx(before.place.x + 150 / preview.zoom, abs=1.5)
    with pytest.raises(reldesk.ProjectError, match="overlaps another block on sheet 1"):
        reldesk.export(ring.session.document, tmp_path / "a.pdf", language="en")
    for row in range(1, page.blocks.count()):
        page.blocks.item(row).setCheckState(Qt.CheckState.Unchecked)
    qtbot.waitUntil(lambda: len(preview.placed) == 1)
    drag(preview, preview.area_of(preview.placed[0]).bottomRight(), QPoint(20, 20))
    assert preview.placed[0].place.scale > before.place.scale
    reldesk.save(ring.session.document, tmp_path / "a")
    reldesk.export(reldesk.load(tmp_path / "a"), tmp_path / "a.pdf", language="en")
    assert "The original scheme" in text_of(tmp_path / "a.pdf") and "Table" not in text_of(tmp_path / "a.pdf")


def test_printing(ring, page, qtbot, tmp_path):
    printer = printer_for((297, 210))
    printer.setOutputFileName(str(tmp_path / "a.pdf"))
    printer.setFromTo(1, 2)
    ring.exporter.print_on(printer)
    qtbot.waitUntil(lambda: not ring.exporter.worker.busy, timeout=60_000)
    assert page_sizes(tmp_path / "a.pdf") == [(297, 210)] * 2


def test_a_ticked_topic_adds_its_sheet(ring, page, qtbot):
    assert max(one.sheet for one in page.preview.placed) == 1
    page.further.item(0).setCheckState(Qt.CheckState.Checked)
    qtbot.waitUntil(lambda: any(one.sheet == 2 for one in page.preview.placed), timeout=60_000)
    assert ring.session.document.sheets.topics == ("inputs",)
    assert page.further.item(0).checkState() == Qt.CheckState.Checked


def test_a_block_stays_hidden_while_its_topic_is_not_shown(ring, page, qtbot):
    document = ring.session.document
    ring.session.replace_document("", replace(document, sheets=replace(document.sheets, hidden=("inputs.table.1",))), 0)
    page.blocks.item(0).setCheckState(Qt.CheckState.Unchecked)
    qtbot.waitUntil(lambda: ring.session.document.sheets.hidden == ("inputs.table.1", "scheme:original"))

from msgspec.structs import replace

import reldesk
from tests.support.places import CASES
from tests.support.user import draw_substation


def test_the_page_gives_the_verdict_of_the_worse_season(user, qtbot):
    draw_substation(user)
    studies = reldesk.load(CASES / "thermal" / "thermal-summer.reldesk").thermal_studies
    user.window.session.apply("study", lambda project: replace(project, thermal_studies=studies))
    page = user.window.transformers
    user.show(page)
    qtbot.waitUntil(lambda: bool(page.pages), timeout=30_000)
    assert "T may not carry the emergency load of 64 MVA in summer" in page.report.toPlainText()

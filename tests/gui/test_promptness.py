"""The short cuts between an edit and its picture give what the plain way gives."""

import random

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

import reldesk
from reldesk.editing.data import with_texts
from reldesk.editing.moving import moved
from reldesk.editing.selection import Selection
from reldesk.gui.panels import calculator


def test_a_picture_that_is_mended_after_each_edit_is_the_one_painted_whole(district):
    canvas = district.page.canvas
    rng = random.Random(1)

    def pixels():
        image = canvas.viewport().grab().toImage()
        return np.array(image.constBits(), dtype=int)

    first = pixels()
    for element in rng.sample(district.session.project.elements, 6):
        district.session.edit("", lambda project, label=element.id: moved(project, Selection.of(label), 3, 2))
        mended = pixels()
    canvas.show_grid(True)
    assert abs(mended - pixels()).max() < 8 < abs(mended - first).max()


@pytest.mark.parametrize(("quick_s", "is_at_once"), [(1000, True), (-1, False)])
def test_only_a_quick_calculation_follows_an_edit_without_a_pause(quick_s, is_at_once, district, user, monkeypatch):
    monkeypatch.setattr(calculator, "_QUICK_S", quick_s)
    monkeypatch.setattr(calculator, "_LONGEST_WAIT_S", 60)
    district.calculator.set_automatic(True)
    user.result()
    line = next(element.id for element in user.project.elements if element.kind == "line")

    district.session.apply("", lambda project: with_texts(project, [(line, "length_km", "77")]))
    assert district.calculator.result is None
    QApplication.sendPostedEvents()
    assert (district.calculator.result is not None) == is_at_once
    assert user.result().as_json() == reldesk.calculate(user.project).as_json()

"""What the scene keeps from one edit to the next is what a new scene would find."""

import contextlib
import random

from PySide6.QtCore import QRectF, Qt

from reldesk.drawing.scheme.geometry import body, terminals
from reldesk.drawing.scheme.layout import drawn
from reldesk.drawing.scheme.outlines import all_bodies, all_terminals
from reldesk.editing.connections import settled
from reldesk.gui.canvas.scene import SchemeScene
from reldesk.model.problems import ProjectError
from tests.support.edits import random_edit
from tests.support.schemes import project as parsed
from tests.support.schemes import tied_feeders


def test_counts_and_outlines_follow_the_edits(qapp):
    rng = random.Random(1)
    project = settled(drawn(parsed(tied_feeders(7))))
    scene = SchemeScene()
    whole = scene.show(project, False)
    width = whole.width() / 4
    strips = [QRectF(whole.left() + place * width, whole.top(), width, whole.height()) for place in range(4)]
    seen = set()
    for _ in range(12):
        counts = [len(scene.items(strip, Qt.ItemSelectionMode.IntersectsItemBoundingRect)) for strip in strips]
        assert [scene.count_in(strip) for strip in strips] == counts
        assert all_terminals(project.elements) == [terminals(element) for element in project.elements]
        assert all_bodies(project.elements) == [body(element) for element in project.elements]
        seen.add(tuple(counts))
        with contextlib.suppress(ProjectError):
            project = random_edit(rng, project)[1](project)
        scene.show(project, False)
    assert len(seen) > 1

import operator

import networkx as nx
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QEnterEvent, QStatusTipEvent
from PySide6.QtWidgets import QApplication

import reldesk
from reldesk.drawing.scheme.geometry import busbar, terminals
from reldesk.editing.parts import NOTE, PARTS
from reldesk.editing.selection import Selection
from reldesk.model.voltages import element_voltages, voltage_warnings
from reldesk.planning.drawn_bays import BAYS
from reldesk.planning.templates import substation
from reldesk.switching.substations import Grid
from tests.support.counting import Counter
from tests.support.user import LEFT, PLAIN


def pick(user, *names):
    for name in names:
        user.choose(user.page.parts, user.page.parts.item_of(name))
        QApplication.processEvents()


def circuit(project):
    """Elements and nodes as one graph, with all but labels, places, lengths and powers."""
    voltages = element_voltages(project)
    graph = nx.Graph()
    for one in project.elements:
        facts = (one.kind, voltages[one.id], one.winding_kv, one.catalog, one.normally_open, one.auto_close)
        graph.add_node(one.id, facts=(*facts, one.failure_rate, one.failure_rate_per_km, one.repair_h))
        graph.add_edges_from((one.id, ("node", node)) for node in one.nodes)

    # The search for a match is quick if it goes from each vertex to its neighbours.
    ordered = nx.Graph()
    start = next(one.id for one in project.elements if one.kind == "source")
    ordered.add_nodes_from((vertex, graph.nodes[vertex]) for vertex in nx.dfs_preorder_nodes(graph, start))
    ordered.add_edges_from(graph.edges)
    return ordered


def draw_by_bays(user):
    """220-5N, with split windings and a feeder on each of the four sections."""
    pick(user, "supply-220")
    user.click((10, 8))
    pick(user, "disconnector", "line-bay", "split-bay", "feeder")
    user.press("Ctrl+A")
    user.press("M")

    middle = (user.middle("T1")[0] + user.middle("T2")[0]) / 2
    for link, above in (("cross-link", "QS1"), ("bridge", "QS3")):
        pick(user, link)
        user.click((middle, terminals(user.element(above))[1][1] + 2))
    pick(user, "coupler-bay")
    for section in ("K1", "K2"):
        user.click((middle, user.middle(section)[1]))
    user.press("Esc")


def test_a_substation_of_41_elements_is_drawn_in_25_actions_at_most(user):
    with Counter() as done:
        draw_by_bays(user)
    project = user.project
    assert len(project.elements) == 41
    assert done.actions <= 25

    standard = substation("5N", 220, windings="split", feeders=1)
    assert nx.is_isomorphic(circuit(project), circuit(standard), node_match=operator.eq)
    assert {element.winding_kv for element in project.elements} == {(), (220, 10, 10)}
    assert user.canvas.scheme.loose_ends == []
    assert list(voltage_warnings(project)) == []
    assert len(user.result().loads) == 4

    grid = Grid(project)
    assert [len(one.loads) for one in grid.substations] == [4]
    high = grid.switchgear_of[user.element("T1").nodes[0]]
    assert sorted(bay.circuit.id for bay in high.bays) == ["T1", "T2", "W1", "W2"]
    assert sorted(link.role for link in high.links) == ["bridge", "cross-link"]

    # Five choices, the mirror and four links: a step each.
    assert user.window.session.history.count() == 10
    user.window.session.history.setIndex(0)
    assert user.project == reldesk.Project(title="Supply scheme")


def test_a_chain_is_one_click_a_part_and_a_second_click_frees_the_part(user):
    pick(user, "system")
    user.click((10, 8))
    pick(user, "breaker", "transformer", "fuse")
    assert user.canvas.gesture is None
    assert user.window.session.selection == Selection.of("FU1")
    assert user.element("FU1").nodes[0] == user.element("T1").nodes[1]

    pick(user, "fuse")
    assert user.project.ids == ["GS1", "Q1", "T1"]
    user.click((30, 10))
    assert user.middle("FU1") == (30, 10)


def test_each_click_adds_a_feeder_to_the_selected_busbar(user):
    pick(user, "bus")
    user.click((20, 10))
    pick(user, "feeder", "feeder", "feeder")
    on_busbar = [element.id for element in user.project.elements if user.element("K1").nodes[0] in element.nodes]
    assert on_busbar == ["K1", "QS1", "QS3", "QS5"]


@pytest.mark.filterwarnings("ignore:Function:DeprecationWarning")
def test_a_bay_dragged_past_the_end_of_a_busbar_does_what_its_ghost_shows(user):
    pick(user, "bus")
    user.click((20, 10))
    data = user.page.parts.mimeData([user.page.parts.item_of("line-bay")])
    point = user.pixel((36, 11))
    copy = Qt.DropAction.CopyAction
    QApplication.sendEvent(user.canvas.viewport(), QDragEnterEvent(point, copy, data, LEFT, PLAIN))
    user.canvas.gesture.move((36, 11))
    user.canvas.repaint()
    (shown,) = user.canvas.gesture.fit.busbars
    QApplication.sendEvent(user.canvas.viewport(), QDropEvent(QPointF(point), copy, data, LEFT, PLAIN))
    assert busbar(user.element("K1")) == busbar(shown) == (12, 10, 39, 10)
    assert user.element("QS1").nodes[0] == user.element("K1").nodes[0]


def test_a_loose_transformer_takes_the_voltage_that_it_is_wired_to(user):
    pick(user, "transformer")
    user.click((30, 40))
    user.press("Esc")
    user.press("Esc")
    pick(user, "supply-220")
    user.click((10, 8))
    user.press("W")
    user.click((10, 24))
    user.click((30, 36))
    assert (user.element("T1").winding_kv, user.element("T1").catalog) == ((220, 10), "transformer-220-medium")


def test_the_whole_palette_is_in_view_and_every_choice_has_its_own_icon_and_name(user):
    palette = user.page.parts
    items = [palette.item_of(name) for name in (*BAYS, *PARTS, NOTE)]
    assert palette.width() <= 100
    assert all(palette.viewport().rect().contains(palette.visualItemRect(item)) for item in items)
    pictures = [item.icon().pixmap(32).toImage() for item in items]
    assert len({bytes(picture.constBits()) for picture in pictures}) == len(items)
    assert len({item.toolTip() for item in items}) == len(items)
    assert all(item.statusTip().startswith(item.toolTip()) for item in items)


def test_a_substation_drawn_by_bays_has_the_indices_of_the_standard_one(user):
    draw_by_bays(user)
    drawn = user.project
    drawn_indices = user.result().loads.values()
    standard = substation("5N", 220, windings="split", feeders=1)
    user.window.session.open(standard, None)
    standard_indices = user.result().loads.values()

    for index in map(operator.attrgetter, ("frequency", "hours")):
        assert sorted(map(index, drawn_indices)) == pytest.approx(sorted(map(index, standard_indices)))
    for field in map(operator.attrgetter, ("maintenance_group", "while_out")):
        kinds = [sorted(one.kind for one in project.elements if field(one)) for project in (drawn, standard)]
        assert kinds[0] == kinds[1] != []


def test_a_loose_transformer_takes_the_voltage_that_it_is_dragged_onto(user):
    pick(user, "transformer")
    user.click((30, 40))
    user.press("Esc")
    user.press("Esc")
    pick(user, "supply-220")
    user.click((10, 8))
    user.press("Esc")
    user.press("Esc")
    user.drag((30, 40), (10, 34))
    assert user.element("T1").nodes[0] == user.element("W1").nodes[1]
    assert user.element("T1").winding_kv == (220, 10)


def test_the_hint_of_a_bay_is_shown_when_the_pointer_comes_from_the_palette(user):
    pick(user, "bridge")
    QApplication.sendEvent(user.page.parts, QStatusTipEvent(""))
    QApplication.sendEvent(user.canvas, QEnterEvent(QPointF(), QPointF(), QPointF()))
    assert user.window.statusBar().currentMessage().startswith("Click between two columns")


def test_the_view_stands_still_while_feeders_are_put_on_new_sections(user):
    pick(user, "supply-110")
    user.click((10, 8))
    pick(user, "transformer-bay")
    user.press("M")
    user.press("Esc")
    pick(user, "feeder")
    aim = user.pixel(user.middle("K2"))
    user.click(user.middle("K1"))
    assert user.project.ids[-1] == "P1"
    assert user.pixel(user.middle("K2")) == aim

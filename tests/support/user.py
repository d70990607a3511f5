"""Works the window with mouse and key events. Places are in grid steps."""

from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from reldesk.drawing.scheme.geometry import GRID_MM, body
from reldesk.editing.selection import Selection

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class User:
    def __init__(self, window, qtbot=None):
        self.window, self.page, self.canvas, self.qtbot = window, window.page, window.page.canvas, qtbot
        QApplication.processEvents()

    @property
    def project(self):
        return self.window.session.project

    def element(self, label):
        return self.canvas.scheme.elements[label]

    def middle(self, label):
        left, top, right, bottom = body(self.element(label))
        return (left + right) / 2, (top + bottom) / 2

    def pixel(self, at):
        x, y = self.middle(at) if isinstance(at, str) else at
        return self.canvas.mapFromScene(QPointF(x * GRID_MM, y * GRID_MM))

    def click(self, at, modifier=PLAIN):
        QTest.mouseMove(self.canvas.viewport(), self.pixel(at))
        self.canvas.repaint()
        QTest.mouseClick(self.canvas.viewport(), LEFT, modifier, self.pixel(at))
        QApplication.processEvents()

    def drag(self, start, end):
        viewport, first, last = self.canvas.viewport(), self.pixel(start), self.pixel(end)
        QTest.mousePress(viewport, LEFT, PLAIN, first)
        for point in ((first + last) / 2, last):
            QTest.mouseMove(viewport, point)
            viewport.repaint()
        QTest.mouseRelease(viewport, LEFT, PLAIN, last)
        QApplication.processEvents()

    def press(self, keys):
        QTest.keySequence(QApplication.focusWidget(), QKeySequence(keys))
        QApplication.processEvents()

    def choose(self, view, item):
        view.scrollToItem(item)
        QTest.mouseClick(view.viewport(), LEFT, PLAIN, view.visualItemRect(item).center())

    def place(self, part, *places):
        # With an element selected, the part would continue it.
        self.window.session.select(Selection())
        self.choose(self.page.parts, self.page.parts.item_of(part))
        for at in places:
            self.click(at)
        self.press("Esc")

    def type(self, field, text):
        editor = self.page.properties.form.editors[field]
        QTest.mouseClick(editor, LEFT)
        editor.selectAll()
        QTest.keyClicks(editor, text)
        QTest.keyClick(editor, Qt.Key.Key_Return)
        self.canvas.setFocus()

    def answer(self, button):
        """To the next question."""
        box = QApplication.activeModalWidget
        QTimer.singleShot(5, lambda: box().button(button).click() if box() else self.answer(button))

    def result(self):
        self.qtbot.waitUntil(lambda: self.window.calculator.result is not None, timeout=30_000)
        return self.window.calculator.result

    def show(self, view):
        """Brings up a panel of the drawer, a view of a stage or a tool, by its command."""
        workspace = self.window.workspace
        views = self.page.drawer.panels | {"sheets": workspace.sheets}
        for holder in (workspace.analysis, workspace.decision, workspace.tools):
            views |= holder.views
        (name,) = (name for name, other in views.items() if other.isAncestorOf(view))
        self.window.commands["fail" if name == "failure" else f"show_{name}"].trigger()
        QApplication.processEvents()

    def pages(self, tab):
        self.show(tab)
        self.qtbot.waitUntil(lambda: bool(tab.pages), timeout=30_000)
        return tab.pages


def draw_substation(user):
    """Two 110/10 kV blocks and a coupler with automatic transfer."""
    user.place("system", (10, 3))
    user.place("line", (10, 10))
    user.place("transformer", (10, 28))
    user.drag((10, 14), (10, 24))
    user.place("disconnector", (10, 17))
    user.place("breaker", (10, 22), (10, 34))
    user.place("bus", (10, 37))
    user.place("load", (6, 39))
    user.click("W1")
    user.type("length_km", "12,5")
    user.click("P1")
    user.type("power_mw", "8.5")
    user.press("Ctrl+A")
    user.press("Ctrl+D")
    user.place("coupler", (23, 36))
    user.drag((21, 36), (18, 36))
    user.drag((25, 36), (28, 36))

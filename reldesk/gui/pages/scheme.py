"""The stage at which the scheme is drawn."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, QSize, Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QToolBar, QToolButton, QVBoxLayout, QWidget

from reldesk.editing.selection import Selection, around, extent
from reldesk.gui.canvas.badges import room_for_badges
from reldesk.gui.canvas.editor import Editor
from reldesk.gui.canvas.scene import rectangle_of
from reldesk.gui.canvas.view import Canvas
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.elements import ElementsPanel
from reldesk.gui.panels.failure import FailurePanel
from reldesk.gui.panels.following import followed_target
from reldesk.gui.panels.headline import Headline
from reldesk.gui.panels.palette import Palette
from reldesk.gui.panels.problems import ProblemsPanel
from reldesk.gui.panels.properties import PropertiesPanel
from reldesk.gui.panels.properties_card import PropertiesCard
from reldesk.gui.panels.results import ResultsPanel
from reldesk.gui.widgets.actions import Commands
from reldesk.gui.widgets.drawer import Drawer
from reldesk.i18n import tr
from reldesk.model.problems import Problem
from reldesk.model.project import Project
from reldesk.model.variants import differences
from reldesk.switching.story import Scene
from reldesk.switching.substations import with_substation_targets

_PAUSE_MS = 100
_INSTEAD_OF_PROPERTIES = ("elements", "failure")
"""With these panels open, an element is selected to be seen on the diagram, and the card would be in the way."""


class SchemePage(QWidget):
    """The diagram, with the palette at its left, the drawing tools above it, and the results in a drawer below."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self._calculator = calculator
        self._session = calculator.session
        self._shows_indices = True
        self._shows_properties = True
        self._followed = Selection()
        self._followed_in = self._session.project.elements

        self.canvas = Canvas(self._session)
        self.editor = Editor(self.canvas)
        self.parts = Palette()
        self.tools = QToolBar()
        self.tools.setIconSize(QSize(20, 20))
        self.properties = PropertiesPanel(self._session)
        self.headline = Headline(calculator)
        self._lay_out()
        self._fill_drawer()

        self._later = QTimer(self, singleShot=True)
        self._later.timeout.connect(self._follow_selection)
        self._session.selected.connect(self._follow_selection_soon)
        self._session.changed.connect(self._show_differences)
        self._session.changed.connect(self._keep_room_for_indices)
        self._session.turned.connect(self.canvas.fit_all)
        self._session.rearranged.connect(self.canvas.fit_all)
        self.parts.chosen.connect(self.editor.place_part)
        self.canvas.gesture_changed.connect(self._release_palette)
        self.canvas.activated.connect(self.edit_properties)
        calculator.changed.connect(self._show_result)

    def _lay_out(self) -> None:
        board = QWidget()
        column = QVBoxLayout(board)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.tools)
        column.addWidget(self.canvas, 1)
        self.card = PropertiesCard(self.canvas, self.properties, board)
        self.drawer = Drawer(board, self.headline)

        self.parts.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Expanding)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self.parts)
        row.addWidget(self.drawer, 1)

    def _fill_drawer(self) -> None:
        self.results = ResultsPanel(self._calculator)
        self.problems = ProblemsPanel(self._calculator)
        self.elements = ElementsPanel(self._session)
        self.failure = FailurePanel(self._calculator)
        self.drawer.add_panel("indices", tr("Indices"), self.results)
        self.drawer.add_panel("problems", tr("Problems"), self.problems)
        self.drawer.add_panel("elements", tr("Elements"), self.elements)
        self.drawer.add_panel("failure", tr("Failure"), self.failure)

        self.drawer.changed.connect(self._follow_drawer)
        self.problems.chosen.connect(self._go_to_problem)
        self.elements.chosen.connect(self.go_to)
        self.failure.played.connect(self._play)

    def offer(self, commands: Commands, drawing_tools: str) -> None:
        """Fills the bar over the diagram. ``drawing_tools`` is a list of names, as ``Commands.fill`` takes it."""
        commands.fill(self.tools, f"{drawing_tools} | zoom_in zoom_out fit | calculate fail shares |")
        for name in ("substation", "modernise", "project"):
            self.tools.addAction(commands[name])
            button = self.tools.widgetForAction(commands[name])
            assert isinstance(button, QToolButton)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)

    def _follow_selection_soon(self) -> None:
        """In a scheme that has just changed, finding the substations would hold up the picture and the indices."""
        elements = self._session.project.elements
        is_edited = elements is not self._followed_in
        self._followed_in = elements
        self._later.start(_PAUSE_MS if is_edited else 0)

    def _follow_selection(self) -> None:
        session = self._session
        if session.selection != self._followed:
            self._followed = session.selection
            if self.isVisible():
                session.choose_target(followed_target(session.project, session.selection, session.target))

    def _follow_drawer(self) -> None:
        self._offer_card()
        if self.drawer.open_name:
            self._uncover()
        else:
            self.canvas.setFocus()

    def _offer_card(self) -> None:
        self.card.set_wanted(self._shows_properties and self.drawer.open_name not in _INSTEAD_OF_PROPERTIES)

    def _seen(self, height_px: int) -> QRectF:
        return self.canvas.mapToScene(0, 0, self.canvas.viewport().width(), height_px).boundingRect()

    def _uncover(self) -> None:
        """What the drawer has opened over comes back into view: the whole diagram, or else the selected element."""
        whole = self.canvas.scheme.itemsBoundingRect()
        chosen = self._session.selection.chosen(self._session.project)
        if self._seen(self.canvas.viewport().height() - self.canvas.kept_free.bottom()).contains(whole):
            return
        if self._seen(self.height()).contains(whole):
            self.canvas.fit_all()
        elif len(chosen) == 1:
            self.canvas.ensureVisible(rectangle_of(extent(chosen[0])), 0, self.canvas.height() // 4)

    def _release_palette(self) -> None:
        if self.canvas.gesture is None:
            self.parts.clearSelection()

    def _show_result(self) -> None:
        calculator = self._calculator
        self.canvas.mark(lit=(), result=calculator.result if self._shows_indices else None, shares=calculator.shares)

        button = self.drawer.buttons["problems"]
        count = f" ({len(calculator.problems)})" if calculator.problems else ""
        button.setText(tr("Problems") + count)
        font = button.font()
        font.setBold(any(problem.severity == "error" for problem in calculator.problems))
        button.setFont(font)

    def _keep_room_for_indices(self) -> None:
        has_badges = self._shows_indices and bool(self._session.project.loads)
        self.canvas.kept_free.setBottom(room_for_badges() if has_badges else 0)

    def _show_differences(self) -> None:
        session = self._session
        if session.variant:
            new, changed, _ = differences(session.document, session.project)
            self.canvas.mark(new=new, changed=changed)
        else:
            self.canvas.mark(new=[], changed=[])

    def _play(self, scene: Scene | None) -> None:
        self.canvas.mark(story=scene)

    def _go_to_problem(self, problem: Problem) -> None:
        self.go_to(problem.element or "")

    def show_indices(self, shown: bool) -> None:
        self._shows_indices = shown
        self._keep_room_for_indices()
        self._show_result()

    def show_properties(self, shown: bool) -> None:
        self._shows_properties = shown
        self._offer_card()

    def light(self, ids: Sequence[str]) -> None:
        self.canvas.mark(lit=ids)

    def go_to(self, label: str) -> None:
        """Selects an element, or the members of a common cause, criterion or substation."""
        project = with_substation_targets(self._session.project)
        members = {cause.id: cause.elements for cause in project.common_causes}
        members |= {criterion.id: criterion.loads for criterion in project.criteria}
        selection = Selection.of(*members.get(label, (label,))).within(project)
        if not selection.is_empty:
            self._session.select(selection)
            self.canvas.reveal(selection.elements)

    def edit_properties(self) -> None:
        self.card.ask()
        self.properties.begin_entry()

    def shows_change_from(self, before: Project) -> bool:
        """Whether an element that has come, gone or moved since then is in the visible part of the diagram."""
        old = {element.id: element for element in before.elements}
        new = {element.id: element for element in self._session.project.elements}
        seen = self._seen(self.canvas.viewport().height())
        for label in old.keys() | new.keys():
            places = [extent(elements[label]) for elements in (old, new) if label in elements]
            has_moved = len(places) == 1 or places[0] != places[1]
            if has_moved and seen.intersects(rectangle_of(around(places), 1)):
                return True
        return False

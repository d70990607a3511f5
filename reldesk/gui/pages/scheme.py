"""The canvas with its docks."""

from collections.abc import Sequence

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from reldesk.editing.selection import Selection
from reldesk.gui.canvas.editor import Editor
from reldesk.gui.canvas.view import Canvas
from reldesk.gui.files.preferences import preferences
from reldesk.gui.panels import analysis
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.elements import ElementsPanel
from reldesk.gui.panels.failure import FailurePanel
from reldesk.gui.panels.palette import Palette
from reldesk.gui.panels.problems import ProblemsPanel
from reldesk.gui.panels.properties import PropertiesPanel
from reldesk.gui.panels.results import ResultsPanel
from reldesk.gui.panels.states import StatesTab
from reldesk.i18n import tr
from reldesk.model.problems import Problem
from reldesk.model.variants import differences
from reldesk.switching.story import Scene
from reldesk.switching.substations import with_substation_targets

Area = Qt.DockWidgetArea
_RESULTS_HEIGHT = 230


class SchemePage(QMainWindow):
    """The diagram, with the palette, the properties and the tabs of results docked around it."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self.setWindowFlag(Qt.WindowType.Window, False)
        self._calculator = calculator
        self._session = calculator.session
        self._shows_indices = True
        self.canvas = Canvas(self._session)
        self.editor = Editor(self.canvas)
        self.parts = Palette()
        self.properties = PropertiesPanel(self._session)
        self.setCentralWidget(self.canvas)
        self._make_tabs()

        self.setCorner(Qt.Corner.BottomLeftCorner, Area.LeftDockWidgetArea)
        self.setCorner(Qt.Corner.BottomRightCorner, Area.RightDockWidgetArea)
        self.docks = {
            "palette": self._dock("palette", tr("Palette"), self.parts, Area.LeftDockWidgetArea),
            "properties": self._dock("properties", tr("Properties"), self.properties, Area.RightDockWidgetArea),
            "results": self._dock("results", tr("Results"), self.tabs, Area.BottomDockWidgetArea),
        }
        self._is_arranged = False
        self._is_enlarged = False

        self.parts.chosen.connect(self.editor.place_part)
        self.canvas.gesture_changed.connect(self._release_palette)
        self.canvas.activated.connect(self.edit_properties)
        calculator.changed.connect(self._show_result)
        self._session.changed.connect(self._show_differences)

    def _dock(self, name: str, title: str, widget: QWidget, area: Area) -> QDockWidget:
        dock = QDockWidget(title, self)
        dock.setObjectName(name)
        dock.setWidget(widget)
        self.addDockWidget(area, dock)
        return dock

    def showEvent(self, event: QShowEvent) -> None:
        """The docks can take their sizes only once the page has its own."""
        super().showEvent(event)
        if not self._is_arranged:
            self._is_arranged = True
            state = preferences().value("docks")
            if not (isinstance(state, QByteArray) and self.restoreState(state)):
                widths = [self.parts.sizeHint().width(), self.properties.sizeHint().width()]
                self.resizeDocks([self.docks["palette"], self.docks["properties"]], widths, Qt.Orientation.Horizontal)
                self.enlarge_results(self._is_enlarged)

    def remember(self) -> None:
        if self._is_arranged:
            preferences().setValue("docks", self.saveState())

    def _make_tabs(self) -> None:
        calculator = self._calculator
        self.tabs = QTabWidget(documentMode=True)
        self.results = ResultsPanel(calculator)
        self.problems = ProblemsPanel(calculator)
        self.elements = ElementsPanel(self._session)
        self.failure = FailurePanel(calculator)
        self.tabs.addTab(self.results, tr("Indices"))
        self.tabs.addTab(self.problems, tr("Problems"))
        self.tabs.addTab(self.elements, tr("Elements"))
        self.tabs.addTab(self.failure, tr("Failure"))

        self.target = analysis.ChosenTarget(self)
        self.analyses: dict[str, analysis.TargetTab] = {}
        for name, title in (
            ("blocks", tr("Block diagrams")),
            ("derivation", tr("Derivation")),
            ("trees", tr("Fault trees")),
            ("cut_sets", tr("Cut sets")),
        ):
            tab = analysis.TargetTab(calculator, self.target, name)
            self.analyses[name] = tab
            tab.pointed.connect(self.light)
            self.tabs.addTab(tab, title)

        self.states = StatesTab(calculator)
        self.states.played.connect(self._play)
        self.tabs.addTab(self.states, tr("States"))
        self.tabs.setStyleSheet("QTabBar::tab { padding: 4px 6px }")

        self.problems.chosen.connect(self._go_to_problem)
        self.elements.chosen.connect(self.go_to)
        self.failure.played.connect(self._play)
        self._session.selected.connect(self._follow_load)

    def _follow_load(self) -> None:
        """A load that is selected alone becomes the target of the tabs."""
        chosen = self._session.selection.elements
        if len(chosen) != 1:
            return
        (label,) = chosen
        element = self.canvas.scheme.elements.get(label)
        if element and element.kind == "load":
            self.target.choose(label)

    def _release_palette(self) -> None:
        if self.canvas.gesture is None:
            self.parts.clearSelection()

    def _show_result(self) -> None:
        calculator = self._calculator
        self.canvas.mark(lit=(), result=calculator.result if self._shows_indices else None, shares=calculator.shares)
        count = f" ({len(calculator.problems)})" if calculator.problems else ""
        self.tabs.setTabText(self.tabs.indexOf(self.problems), tr("Problems") + count)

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
        self._show_result()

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

    def find_next(self, text: str) -> None:
        """An exact label; or else the next element whose label or description holds the text."""
        wanted = text.strip().casefold()
        elements = self._session.project.elements
        found = [element.id for element in elements if element.id.casefold() == wanted]
        for element in elements:
            if wanted in f"{element.id}\n{element.name}".casefold() and element.id not in found:
                found.append(element.id)

        if not found:
            self._session.refused.emit(tr("Nothing is called “{text}”.", text=text))
        elif wanted:
            # The search goes on from the match that is selected, and round to the first.
            selected = self._session.selection.elements
            last = next((place for place, label in enumerate(found) if label in selected), -1)
            self.go_to(found[(last + 1) % len(found)])

    def edit_properties(self) -> None:
        self.docks["properties"].show()
        self.properties.begin_entry()

    def show_tab(self, tab: QWidget) -> None:
        self.docks["results"].show()
        self.tabs.setCurrentWidget(tab)

    def enlarge_results(self, enlarged: bool) -> None:
        self._is_enlarged = enlarged
        height = self.height() * 3 // 4 if enlarged else _RESULTS_HEIGHT
        self.resizeDocks([self.docks["results"]], [height], Qt.Orientation.Vertical)

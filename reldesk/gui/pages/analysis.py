"""The stage of analysis: the result in words, and how it comes about, with the scheme beside them."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from reldesk.gui.canvas.badges import equipment_of, room_for_badges
from reldesk.gui.canvas.state_view import StateView
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.states import StatesTab
from reldesk.gui.panels.summary import SummaryView
from reldesk.gui.panels.target_chooser import target_in_view
from reldesk.gui.panels.target_tab import TargetTab
from reldesk.gui.widgets.typing_aids import SteadyCombo
from reldesk.i18n import tr
from reldesk.methods.calculation import ORDERS
from reldesk.model.project import Project
from reldesk.switching.story import Scene
from reldesk.switching.substations import Grid

_VIEW_PARTS = 2
_SCHEME_PARTS = 1
_PART_PX = 1000
_LEAST_SCHEME_PX = 200


def _titles() -> dict[str, str]:
    return {
        "summary": tr("Summary"),
        "blocks": tr("Block diagrams"),
        "trees": tr("Fault trees"),
        "cut_sets": tr("Cut sets"),
        "derivation": tr("Derivation"),
        "states": tr("States"),
    }


class AnalysisPage(QWidget):
    """One view at a time. What is pointed at in it is lit on the scheme, and brought into view there."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self._calculator = calculator
        self._session = calculator.session
        self._drawn: Project | None = None
        self._lit: Sequence[str] = ()
        self._state: Scene | None = None

        self.summary = SummaryView(calculator)
        self.analyses = {name: TargetTab(calculator, name) for name in ("blocks", "trees", "cut_sets", "derivation")}
        self.states = StatesTab(calculator)
        self.views: dict[str, QWidget] = {"summary": self.summary, **self.analyses, "states": self.states}
        self.scheme = StateView()
        self.tabs = QTabBar()
        self.orders = SteadyCombo()
        self.shows_scheme = QCheckBox(tr("Scheme beside"))
        self._stack = QStackedWidget()
        self.save_button = QPushButton(tr("Save to a file"), self)
        self._fill_head()
        self._lay_out()

        # One change often brings several signals, and the scheme follows only the last.
        self._scheme_timer = QTimer(self, singleShot=True)
        self._scheme_timer.timeout.connect(self._show_scheme)
        self.summary.pointed.connect(self._light)
        for view in self.analyses.values():
            view.pointed.connect(self._light)
        self.states.played.connect(self._play)
        self.tabs.currentChanged.connect(self._turn_to)
        self.shows_scheme.toggled.connect(self._show_scheme)
        self._session.target_chosen.connect(self._forget_marks)
        calculator.changed.connect(self._forget_marks)
        calculator.changed.connect(self._show_order)
        self.orders.activated.connect(self._choose_order)

    def _fill_head(self) -> None:
        self.tabs.setDocumentMode(True)
        self.tabs.setDrawBase(False)
        self.tabs.setExpanding(False)
        titles = _titles()
        for name, view in self.views.items():
            self.tabs.addTab(titles[name])
            self._stack.addWidget(view)

        self.orders.setToolTip(tr("the most outages in a cut set"))
        self.orders.addItems([tr("Order {order}", order=order) for order in ORDERS])
        self._show_order()
        self.shows_scheme.setChecked(True)
        self.save_button.setMenu(QMenu(self))
        self.save_button.hide()

    def _lay_out(self) -> None:
        head = QHBoxLayout()
        head.setContentsMargins(0, 0, 6, 0)
        head.setSpacing(8)
        head.addWidget(self.tabs, 1, Qt.AlignmentFlag.AlignBottom)
        head.addWidget(self.save_button)
        head.addWidget(self.orders)
        head.addWidget(self.shows_scheme)

        self.scheme.setMinimumWidth(_LEAST_SCHEME_PX)
        self.scheme.kept_free.setBottom(room_for_badges())
        self.splitter = QSplitter(childrenCollapsible=False)
        self.splitter.addWidget(self._stack)
        self.splitter.addWidget(self.scheme)
        self.splitter.setSizes([_VIEW_PARTS * _PART_PX, _SCHEME_PARTS * _PART_PX])

        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 2, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(head)
        layout.addWidget(self.splitter, 1)

    def show_view(self, name: str) -> None:
        self.tabs.setCurrentIndex(list(self.views).index(name))

    def offer(self, actions: Iterable[QAction]) -> None:
        """These commands stand under one button, as their names are much like those of the views."""
        self.save_button.menu().addActions(list(actions))
        self.save_button.show()

    def _turn_to(self, place: int) -> None:
        self._stack.setCurrentIndex(place)
        self._forget_marks()

    def _show_order(self) -> None:
        self.orders.setCurrentIndex(ORDERS.index(self._calculator.order))

    def _choose_order(self, place: int) -> None:
        if ORDERS[place] != self._calculator.order:
            self._calculator.set_order(ORDERS[place])

    def _forget_marks(self) -> None:
        self._state = None
        self._light(())

    def _light(self, ids: Sequence[str]) -> None:
        self._lit = ids
        self._scheme_timer.start(0)

    def _play(self, state: Scene | None) -> None:
        self._state = state
        self._scheme_timer.start(0)

    def _show_scheme(self) -> None:
        """It is drawn only while it is seen, so it costs the editing nothing."""
        project = self._session.project
        self.scheme.setVisible(self.shows_scheme.isChecked() and bool(project.elements))
        if not self.scheme.isVisible():
            return
        if project is not self._drawn:
            self._drawn = project
            self.scheme.show_scheme(project)
        self.scheme.show_state(self._state, self._lit, self._calculator.result, self._substation_in_view())

    def _substation_in_view(self) -> list[str]:
        """Its elements, except with the states, which are of the whole scheme."""
        if self._stack.currentWidget() is self.states:
            return []
        project = self._session.project
        substation = Grid(project).substation(target_in_view(self._session))
        return [element.id for element in equipment_of(project, [substation])[0]] if substation else []

    def showEvent(self, event: QShowEvent) -> None:
        self._show_order()
        self._scheme_timer.start(0)

"""The main window."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QCloseEvent
from PySide6.QtWidgets import QComboBox, QDockWidget, QFileDialog, QMainWindow, QTabWidget

from reldesk import api
from reldesk.drawing.figures import Figure
from reldesk.drawing.scheme.layout import drawn
from reldesk.drawing.scheme.picture import Diagram
from reldesk.gui.activity import Activity
from reldesk.gui.calculator import Calculator
from reldesk.gui.exporting import Exporter
from reldesk.gui.messages import report
from reldesk.gui.panels.analysis import (
    ChosenTarget,
    TargetTab,
    block_pages,
    cut_set_pages,
    derivation_pages,
    tree_pages,
)
from reldesk.gui.panels.problems import ProblemsPanel
from reldesk.gui.panels.results import ResultsPanel
from reldesk.gui.picture_view import PictureView
from reldesk.gui.session import Session
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.methods.calculation import ORDERS
from reldesk.resources import EXAMPLES


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.session = Session(self)
        self.calculator = Calculator(self.session, self)
        self.exporter = Exporter(self, self.session, self.calculator)
        self._opener = Worker(self)
        self.canvas = PictureView()
        self.setCentralWidget(self.canvas)
        self.results, self.problems = ResultsPanel(self.calculator), ProblemsPanel(self.calculator)
        self.tabs = tabs = QTabWidget()
        tabs.addTab(self.results, tr("Indices"))
        tabs.addTab(self.problems, tr("Problems"))
        chosen = ChosenTarget(self)
        for title, make in (
            (tr("Block diagrams"), block_pages),
            (tr("Derivation"), derivation_pages),
            (tr("Fault trees"), tree_pages),
            (tr("Cut sets"), cut_set_pages),
        ):
            tabs.addTab(TargetTab(self.calculator, chosen, make), title)
        dock = QDockWidget(tr("Results"), self)
        dock.setWidget(tabs)
        self.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, dock)
        self.activity = Activity()
        self.statusBar().addPermanentWidget(self.activity)
        for worker in self.findChildren(Worker):
            self.activity.watch(worker)

        self.commands: dict[str, QAction] = {}
        bar = self.addToolBar(tr("Toolbar"))
        sheets = tr("Export A1 sheets…")
        bar.addAction(self._command("open", tr("Open…"), "Ctrl+O", self._ask_open))
        bar.addAction(self._command("calculate", tr("Calculate"), "F5", self.calculator.calculate))
        order = QComboBox()
        order.addItems([tr("Order {order}", order=one) for one in ORDERS])
        order.setCurrentIndex(1)
        order.currentIndexChanged.connect(lambda index: self.calculator.set_order(ORDERS[index]))
        bar.addWidget(order)
        bar.addAction(self._command("sheets", sheets, "Ctrl+E", partial(self.exporter.ask, "sheets", sheets)))
        self.session.changed.connect(self._refresh)
        self.exporter.written.connect(lambda path: self.statusBar().showMessage(tr("Written: {file}", file=path)))
        self.resize(1280, 720)

    def _command(self, name: str, title: str, keys: str, run: Callable[[], None]) -> QAction:
        self.commands[name] = action = QAction(title, self)
        action.setShortcut(keys)
        action.triggered.connect(lambda: run())
        return action

    def _ask_open(self) -> None:
        if name := QFileDialog.getOpenFileName(self, tr("Open…"), "", "RelDesk (*.reldesk)")[0]:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        own = None if EXAMPLES in path.resolve().parents else path
        self._opener.start(
            lambda progress: drawn(api.load(path), progress),
            lambda project: self.session.open(project, own),
            partial(report, self, tr("{file} cannot be opened.", file=path)),
        )

    def _refresh(self) -> None:
        self.canvas.show_figure(Figure("", Diagram(self.session.project).shapes()))
        self.setWindowTitle(f"{self.session.project.title} — RelDesk")

    def closeEvent(self, event: QCloseEvent) -> None:
        for worker in self.findChildren(Worker):
            worker.finish()
        super().closeEvent(event)

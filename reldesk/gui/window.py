"""The main window."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSize, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from reldesk.gui import commands, drawing_commands
from reldesk.gui.availability import Availability
from reldesk.gui.dialogs import Dialogs
from reldesk.gui.files.exporting import Exporter
from reldesk.gui.files.filing import Filing
from reldesk.gui.files.preferences import preferences
from reldesk.gui.forms.jobs import Jobs
from reldesk.gui.forms.modernising import Moderniser
from reldesk.gui.pages.start import StartPage, examples
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.panels.search import Search
from reldesk.gui.panels.target_chooser import TargetChooser
from reldesk.gui.session import Session
from reldesk.gui.undoing import Undoing
from reldesk.gui.widgets import menus
from reldesk.gui.widgets.actions import Commands
from reldesk.gui.widgets.activity import Activity
from reldesk.gui.widgets.icons import icon
from reldesk.gui.widgets.messages import Banner
from reldesk.gui.widgets.toolbar import TopBar
from reldesk.gui.worker import Worker
from reldesk.gui.workspace import Workspace
from reldesk.i18n import tr

_FIRST_SIZE = QSize(1500, 900)
_FRAME_SIZE = QSize(8, 36)
"""Left free on a small screen for the window's border and title."""


class Window(QMainWindow):
    """Holds one session, and shows either the start page or the workspace of the open project."""

    language_asked = Signal(str)

    def __init__(self, former: "Window | None" = None) -> None:
        """Takes over the work of a ``former`` window, which can then be closed with no question."""
        super().__init__()
        self.session: Session = Session(self, former.session if former else None)
        self.calculator = Calculator(self.session, self)
        if former:
            self.calculator.order = former.calculator.order
        self.exporter = Exporter(self, self.session, self.calculator)
        self.filing = Filing(self, self.session)
        self.jobs = Jobs(self, self.session, self.filing)
        self.moderniser = Moderniser(self, self.session)
        self.banner = Banner(self)

        self._add_workspace()
        self.dialogs = Dialogs(self, self.workspace, self.filing)
        self.undoing = Undoing(self.session, self.workspace)
        self._add_commands()
        self._offer_commands()
        self._add_top_bar()
        self._add_menus()
        self._add_start_page()
        self._add_status()
        self._connect_session()
        self._connect_pages()

        self.setWindowIcon(icon("program"))
        self.setAcceptDrops(True)
        self._restore_geometry()
        self._refresh()
        if former and former.is_project_open:
            self.session.changed.emit()
            self.session.opened.emit()
            self.workspace.take_over(former.workspace)

    @property
    def is_project_open(self) -> bool:
        return self._pages.currentWidget() is self.workspace

    def _add_workspace(self) -> None:
        self.workspace: Workspace = Workspace(self.calculator)
        self.page = self.workspace.scheme
        self.analysis = self.workspace.analysis
        self.decision = self.workspace.decision
        self.sheets = self.workspace.sheets

        self.review = self.decision.review
        self.variants = self.decision.variants
        self.advice = self.decision.advice
        self.risk = self.decision.risk
        self.transformers = self.decision.transformers

        self.methods = self.workspace.tools.methods
        self.markov = self.workspace.tools.markov
        self.handbook = self.workspace.tools.handbook

    def _add_commands(self) -> None:
        self.commands = Commands(self)
        drawing_commands.add_drawing_commands(self.commands, self.page.canvas, self.page.editor)
        commands.add_scheme_commands(self.commands, self.page)
        self._availability = Availability(self.commands, self.session, of_scheme=tuple(self.commands))

        commands.add_job_commands(self.commands, self.jobs)
        commands.add_stage_commands(self.commands, self.workspace)
        commands.add_file_commands(self.commands, self.filing)
        commands.add_export_commands(self.commands, self.exporter)
        commands.add_history_commands(self.commands, self.undoing)
        commands.add_calculation_commands(self.commands, self.calculator)
        commands.add_page_commands(self.commands, self.show_page)
        commands.add_zoom_commands(self.commands, self.workspace, self.banner.notify)
        commands.add_dialog_commands(self.commands, self.dialogs)
        commands.add_variant_commands(self.commands, self.moderniser, self.workspace)
        self.commands.add("back", tr("Back"), self.workspace.leave_tools, "Alt+Left")
        self.commands.add("quit", tr("Quit"), self.close, "Ctrl+Q")

    def _offer_commands(self) -> None:
        """Each page has buttons for the commands that belong to it."""
        self.page.offer(self.commands, drawing_commands.ON_TOOLBAR)
        self.analysis.offer([self.commands[name] for name in ("block-diagram", "fault-tree", "tables")])
        self.review.offer([self.commands[name] for name in ("review", "review-sheet")])
        self.sheets.offer(self.commands)
        self.workspace.tools.back.setDefaultAction(self.commands["back"])

    def _add_top_bar(self) -> None:
        self.target_chooser = TargetChooser(self.session)
        self.search = Search(self.commands, self.session)
        self.commands.add("find", tr("Find"), self.search.begin_search, "Ctrl+F")
        variants = self.moderniser.chooser
        self.top_bar = TopBar(self.commands, targets=self.target_chooser, variants=variants, search=self.search)
        self.addToolBar(self.top_bar)

    def _add_menus(self) -> None:
        bar = self.menuBar()
        menus.add_file_menu(bar, self.commands, examples, self.filing.open)
        menus.add_project_menus(bar, self.commands, drawing_commands.IN_MENU)
        menus.add_view_menu(bar, self.commands, self.language_asked.emit)
        menus.add_help_menu(bar, self.commands)

        canvas = self.page.canvas
        canvas.menu_asked.connect(menus.context_menu(canvas, self.commands, drawing_commands.IN_CONTEXT_MENU).popup)

    def _add_start_page(self) -> None:
        self.start = StartPage(self.commands)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start)
        self._pages.addWidget(self.workspace)
        self.setCentralWidget(self._pages)

    def _add_status(self) -> None:
        """Comes after every part that has a worker, so that one Cancel button serves them all."""
        self.activity = Activity()
        self.statusBar().addPermanentWidget(self.activity)
        for worker in self.findChildren(Worker):
            self.activity.watch(worker)

    def _connect_session(self) -> None:
        session = self.session
        for signal in (session.history.indexChanged, session.turned, session.opened, self.filing.saved):
            signal.connect(self._refresh)
        session.selected.connect(self._availability.follow_selection)
        session.opened.connect(self._show_workspace)
        session.changed.connect(self.banner.hide)
        session.refused.connect(self.banner.say)
        session.remarked.connect(self.banner.notify)
        session.command_asked.connect(lambda name: self.commands[name].trigger())

        self.undoing.told.connect(self.banner.notify)
        self.filing.autosave.failed.connect(self.banner.say)
        self.filing.list_given.connect(self.dialogs.import_elements)
        self.exporter.written.connect(lambda path: self.statusBar().showMessage(tr("Written: {file}", file=path)))

    def _connect_pages(self) -> None:
        self.workspace.turned.connect(self._refresh)
        self.workspace.turned.connect(self.banner.hide)
        self.start.chosen.connect(self.filing.open)
        self.search.element_chosen.connect(self.show_element)
        self.search.calculator_chosen.connect(self.show_calculator)

        self.page.canvas.gesture_changed.connect(self._show_hint)
        self.page.properties.kept.connect(self.dialogs.keep_entry)
        self.transformers.told.connect(self.statusBar().showMessage)
        self.review.told.connect(self.statusBar().showMessage)
        self.review.plan.budget_changed.connect(self.exporter.set_budget)
        self.handbook.estimated.connect(self.dialogs.edit_catalog)

    def _restore_geometry(self) -> None:
        self.resize(self.screen().availableSize().boundedTo(_FIRST_SIZE) - _FRAME_SIZE)
        geometry = preferences().value("window")
        if isinstance(geometry, QByteArray):
            self.restoreGeometry(geometry)

    def remember(self) -> None:
        preferences().setValue("window", self.saveGeometry())

    def show_page(self, name: str) -> None:
        """The calculators need no scheme, so from the start page they open over an empty sheet."""
        if not self.is_project_open:
            self.filing.new()
        self.workspace.show_page(name)

    def show_element(self, label: str) -> None:
        self.show_page("scheme")
        self.page.go_to(label)

    def show_calculator(self, name: str) -> None:
        self.show_page("handbook")
        self.handbook.show_calculator(name)

    def _show_workspace(self) -> None:
        self.workspace.resize(self._pages.size())
        self._pages.setCurrentWidget(self.workspace)
        self.workspace.show_page("scheme")

    def _show_hint(self) -> None:
        gesture = self.page.canvas.gesture
        self.statusBar().showMessage(gesture.hint if gesture else "")

    def _refresh(self) -> None:
        if self.is_project_open:
            unsaved_mark = "*" if self.session.is_modified else ""
            self.setWindowTitle(f"{self.filing.name}{unsaved_mark} — RelDesk")
            place = "tools" if self.workspace.shows_tools else self.workspace.stage
        else:
            self.setWindowTitle("RelDesk")
            place = ""
        self.top_bar.light(place)
        self._availability.follow(place)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self.commands.repaint_icons()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        files = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        self.filing.open(Path(files[0]))

    def closeEvent(self, event: QCloseEvent) -> None:
        # After a change of language the work lives on in a new window, and there is nothing to ask.
        is_taken_over = self.session.history.parent() is not self.session
        if not is_taken_over and not self.filing.may_discard():
            event.ignore()
            return

        self.remember()
        self.calculator.stop()
        self.filing.autosave.stop()
        for worker in self.findChildren(Worker):
            worker.finish()
        super().closeEvent(event)

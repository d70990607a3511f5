"""The main window."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSize, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QMessageBox, QStackedWidget, QTabWidget

from reldesk.catalog.own import OwnEntry, add_own_entries
from reldesk.gui.commands import (
    NEED_A_SELECTION,
    NEED_A_VARIANT,
    NEED_NO_PROJECT,
    add_calculation_commands,
    add_element_commands,
    add_export_commands,
    add_file_commands,
    add_history_commands,
    add_variant_commands,
    add_view_commands,
)
from reldesk.gui.drawing_commands import add_drawing_commands
from reldesk.gui.files.exporting import Exporter
from reldesk.gui.files.filing import Filing
from reldesk.gui.files.preferences import preferences
from reldesk.gui.forms.catalog import CatalogDialog
from reldesk.gui.forms.modernising import Moderniser
from reldesk.gui.forms.project import ProjectDialog
from reldesk.gui.forms.repairs import RepairsDialog
from reldesk.gui.forms.substations import SubstationsDialog
from reldesk.gui.forms.templates import DistrictDialog, SubstationDialog
from reldesk.gui.pages.handbook import HandbookPage
from reldesk.gui.pages.methods import MarkovPage, MethodsPage
from reldesk.gui.pages.planning import AdvicePage, RiskPage, VariantsPage
from reldesk.gui.pages.review import ReviewPage
from reldesk.gui.pages.scheme import SchemePage
from reldesk.gui.pages.sheets import SheetsPage
from reldesk.gui.pages.start import StartPage, examples
from reldesk.gui.pages.transformers import TransformersPage
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.session import Session
from reldesk.gui.widgets import menus
from reldesk.gui.widgets.actions import Commands
from reldesk.gui.widgets.activity import Activity
from reldesk.gui.widgets.guide import Guide
from reldesk.gui.widgets.icons import icon
from reldesk.gui.widgets.messages import Banner, report
from reldesk.gui.widgets.toolbar import SearchField, fill_toolbar, order_chooser
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.model.problems import ProjectError
from reldesk.model.project import Project
from reldesk.model.voltages import element_voltages
from reldesk.resources import version

_FIRST_SIZE = QSize(1500, 900)
_FRAME_SIZE = QSize(8, 36)
"""Left free on a small screen for the window's border and title."""


class Window(QMainWindow):
    """Holds one session, and shows either the start page or the tabs of the open project."""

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
        self.filing.list_given.connect(lambda path: self.import_table(of_entries=False, path=path))
        self.moderniser = Moderniser(self, self.session)
        self.commands = Commands(self)

        self._add_tabs()
        self._add_commands()
        self._add_dialog_commands()
        self._add_toolbar()
        self._add_menus()
        self._add_start_page()
        self._add_status()
        self._connect_signals()

        self.setWindowIcon(icon("program"))
        self.setAcceptDrops(True)
        self._restore_geometry()
        self._refresh()
        if former and former.workspace.isVisible():
            self.session.changed.emit()
            self.session.opened.emit()
            self.review.plan.set_budget(former.review.plan.budget)

    def _add_tabs(self) -> None:
        self.page = SchemePage(self.calculator)
        self.review = ReviewPage(self.calculator)
        self.methods = MethodsPage(self.calculator)
        self.markov = MarkovPage(self.calculator)
        self.variants = VariantsPage(self.calculator)
        self.advice = AdvicePage(self.calculator)
        self.risk = RiskPage(self.calculator)
        self.transformers = TransformersPage(self.calculator)
        self.sheets = SheetsPage(self.calculator)
        self.handbook = HandbookPage(self.calculator)

        self.workspace = QTabWidget(documentMode=True, tabBarAutoHide=True)
        self.workspace.addTab(self.page, tr("Scheme"))
        self.workspace.addTab(self.review, tr("Review"))
        self.workspace.addTab(self.variants, tr("Variants"))
        self.workspace.addTab(self.advice, tr("Advice"))
        self.workspace.addTab(self.risk, tr("Damage and risk"))
        self.workspace.addTab(self.transformers, tr("Transformers"))
        self.workspace.addTab(self.methods, tr("The methods compared"))
        self.workspace.addTab(self.markov, tr("Markov model"))
        self.workspace.addTab(self.handbook, tr("Calculators"))
        self.workspace.addTab(self.sheets, tr("Sheets and note"))

    def _add_commands(self) -> None:
        add_file_commands(self.commands, self.filing)
        add_export_commands(self.commands, self.exporter)
        add_history_commands(self.commands, self.session.history)
        add_calculation_commands(self.commands, self.calculator)
        add_view_commands(self.commands, self.page)
        add_drawing_commands(self.commands, self.page.canvas, self.page.editor)
        add_element_commands(self.commands, self.page)
        add_variant_commands(self.commands, self.moderniser)
        self.sheets.offer([self.commands[name] for name in ("sheets", "note", "print")])
        self.review.offer([self.commands[name] for name in ("review", "review-sheet")])

    def _add_dialog_commands(self) -> None:
        """The commands that the window carries out itself."""
        add = self.commands.add
        add("district", tr("New district…"), self.new_district)
        add("design_review", tr("Design review"), self.begin_review)
        add("elements", tr("List of elements…"), partial(self.import_table, of_entries=False))
        add("entries", tr("Catalogue entries…"), partial(self.import_table, of_entries=True))
        add("quit", tr("Quit"), self.close, "Ctrl+Q")

        add("substation", tr("Insert a substation…"), self.insert_substation)
        add("substations", tr("Substations…"), self.edit_substations)
        add("repairs", tr("Switching for repairs…"), self.edit_repairs)
        add("project", tr("Project data…"), self.edit_project, "Ctrl+,")
        add("catalog", tr("My catalogue…"), self.edit_catalog)

        add("handbook", tr("Calculators"), self.show_handbook)
        add("guide", tr("User guide"), self.show_guide, "F1")
        add("about", tr("About RelDesk"), self.show_about)

    def _add_toolbar(self) -> None:
        search = SearchField(self.page.find_next)
        self.commands.add("find", tr("Find"), search.begin_search, "Ctrl+F")
        orders = order_chooser(self.calculator.order, self.calculator.set_order)
        bar = self.addToolBar(tr("Toolbar"))
        fill_toolbar(bar, self.commands, orders=orders, variants=self.moderniser.chooser, search=search)

    def _add_menus(self) -> None:
        bar = self.menuBar()
        menus.add_file_menu(bar, self.commands, examples, self.filing.open)
        menus.add_project_menus(bar, self.commands)
        menus.add_view_menu(bar, self.commands, self.page.docks.values(), self.language_asked.emit)
        menus.add_help_menu(bar, self.commands)

        canvas = self.page.canvas
        canvas.menu_asked.connect(menus.context_menu(canvas, self.commands).popup)

    def _add_start_page(self) -> None:
        names = ("new", "district", "design_review", "open", "handbook", "guide")
        self.start = StartPage([self.commands[name] for name in names])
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
        self.banner = Banner(self)

    def _connect_signals(self) -> None:
        session = self.session
        for signal in (session.changed, session.selected, session.history.indexChanged, self.filing.saved):
            signal.connect(self._refresh)
        session.opened.connect(self._show_workspace)
        session.changed.connect(self.banner.hide)
        session.refused.connect(self.banner.say)
        session.command_asked.connect(lambda name: self.commands[name].trigger())
        self.filing.autosave.failed.connect(self.banner.say)

        self.start.chosen.connect(self.filing.open)
        self.page.canvas.gesture_changed.connect(self._show_hint)
        self.page.properties.kept.connect(self._keep_entry)
        self.transformers.told.connect(self.statusBar().showMessage)
        self.review.told.connect(self.statusBar().showMessage)
        self.review.plan.budget_changed.connect(self.exporter.set_budget)
        self.handbook.estimated.connect(self.edit_catalog)
        self.exporter.written.connect(lambda path: self.statusBar().showMessage(tr("Written: {file}", file=path)))

    def _restore_geometry(self) -> None:
        self.resize(self.screen().availableSize().boundedTo(_FIRST_SIZE) - _FRAME_SIZE)
        geometry = preferences().value("window")
        if isinstance(geometry, QByteArray):
            self.restoreGeometry(geometry)

    def remember(self) -> None:
        preferences().setValue("window", self.saveGeometry())
        self.page.remember()

    def _show_workspace(self) -> None:
        self.workspace.resize(self._pages.size())
        self._pages.setCurrentWidget(self.workspace)
        self.workspace.setCurrentWidget(self.page)
        self.page.canvas.setFocus()
        self._refresh()

    def _show_hint(self) -> None:
        gesture = self.page.canvas.gesture
        self.statusBar().showMessage(gesture.hint if gesture else "")

    def _refresh(self) -> None:
        is_project_open = self._pages.currentWidget() is self.workspace
        if is_project_open:
            unsaved_mark = "*" if self.session.is_modified else ""
            self.setWindowTitle(f"{self.filing.name}{unsaved_mark} — RelDesk")
        else:
            self.setWindowTitle("RelDesk")
        self._enable_commands(is_project_open)

    def _enable_commands(self, is_project_open: bool) -> None:
        for name, action in self.commands.items():
            is_preference = action.isCheckable()
            action.setEnabled(is_project_open or is_preference or name in NEED_NO_PROJECT)
        for name in NEED_A_SELECTION:
            self.commands[name].setEnabled(not self.session.selection.is_empty)
        for name in NEED_A_VARIANT:
            self.commands[name].setEnabled(self.session.variant > 0)

        history = self.session.history
        _offer_step(self.commands["undo"], tr("Undo"), history.undoText(), history.canUndo())
        _offer_step(self.commands["redo"], tr("Redo"), history.redoText(), history.canRedo())

    def new_district(self) -> None:
        if self.filing.may_discard():
            DistrictDialog(self, lambda project: self.session.open(project, None, modified=True)).open()

    def begin_review(self) -> None:
        """Of the open project. With none open, the wizard makes one first."""
        if self.workspace.isVisible():
            self.workspace.setCurrentWidget(self.review)
        else:
            DistrictDialog(self, self._open_for_review, category=2).open()

    def _open_for_review(self, project: Project) -> None:
        self.session.open(project, None, modified=True)
        self.workspace.setCurrentWidget(self.review)

    def insert_substation(self) -> None:
        self.workspace.setCurrentWidget(self.page)
        SubstationDialog(self, self.page.editor.place).open()

    def show_handbook(self) -> None:
        if not self.workspace.isVisible():
            self.filing.new()
        self.workspace.setCurrentWidget(self.handbook)

    def import_table(self, of_entries: bool, path: Path | None = None) -> None:
        from reldesk.gui.forms.importing import ImportDialog

        take = add_own_entries if of_entries else self.filing.open_unsaved
        dialog = ImportDialog(self, of_entries, take)
        dialog.accepted.connect(self.page.properties.rebuild)
        dialog.open()
        if path:
            dialog.read_file(path)

    def edit_project(self) -> None:
        ProjectDialog(self, self.session).open()

    def edit_substations(self) -> None:
        self.workspace.setCurrentWidget(self.page)
        SubstationsDialog(self.page, self.session).open()

    def edit_repairs(self) -> None:
        self.workspace.setCurrentWidget(self.page)
        RepairsDialog(self.page, self.session).open()

    def edit_catalog(self, further: OwnEntry | None = None) -> None:
        try:
            dialog = CatalogDialog(self, further)
        except ProjectError as error:
            report(self, tr("My catalogue cannot be opened."), error)
        else:
            dialog.accepted.connect(self.page.properties.rebuild)
            dialog.open()

    def _keep_entry(self) -> None:
        """Offers the selected element's figures as a new entry of the user's catalogue."""
        (element,) = self.session.selection.chosen(self.session.project)
        voltage_kv = element_voltages(self.session.project)[element.id]
        self.edit_catalog(OwnEntry.like(element, element.name or element.id, voltage_kv))

    def show_guide(self) -> None:
        guide = self.findChild(Guide) or Guide(self)
        guide.show()
        guide.raise_()

    def show_about(self) -> None:
        text = f"RelDesk {version() or ''}\n{tr('Supply reliability of single-line diagrams.')}"
        QMessageBox.about(self, tr("About RelDesk"), text)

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


def _offer_step(action: QAction, verb: str, edit_title: str, is_possible: bool) -> None:
    """Names the edit that Undo or Redo would act on."""
    action.setEnabled(is_possible)
    action.setText(f"{verb}: {edit_title}" if edit_title else verb)

"""The main window."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSize, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QMessageBox, QStackedWidget, QTabWidget

from reldesk.catalog.own import OwnEntry, add_own_entries
from reldesk.gui.commands import Commands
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
from reldesk.gui.pages.scheme import SchemePage
from reldesk.gui.pages.sheets import SheetsPage
from reldesk.gui.pages.start import StartPage
from reldesk.gui.pages.transformers import TransformersPage
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.session import Session
from reldesk.gui.widgets.activity import Activity
from reldesk.gui.widgets.guide import Guide
from reldesk.gui.widgets.icons import icon
from reldesk.gui.widgets.menus import furnish
from reldesk.gui.widgets.messages import Banner, report
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.model.problems import ProjectError
from reldesk.model.voltages import element_voltages
from reldesk.resources import version


class Window(QMainWindow):
    language_asked = Signal(str)

    def __init__(self, former: "Window | None" = None) -> None:
        """Takes over the work of a ``former`` window, which can then be closed with no question."""
        super().__init__()
        self.session: Session = Session(self, former.session if former else None)
        self.calculator = Calculator(self.session, self)
        self.calculator.order = former.calculator.order if former else self.calculator.order
        self.exporter, self.filing = Exporter(self, self.session, self.calculator), Filing(self, self.session)
        self.commands = Commands(self)
        self.page = SchemePage(self.calculator)
        self.workspace = QTabWidget(documentMode=True, tabBarAutoHide=True)
        self.workspace.addTab(self.page, tr("Scheme"))
        self.methods, self.markov = MethodsPage(self.calculator), MarkovPage(self.calculator)
        self.variants, self.advice, self.risk = (make(self.calculator) for make in (VariantsPage, AdvicePage, RiskPage))
        self.transformers, self.moderniser = TransformersPage(self.calculator), Moderniser(self, self.session)
        self.sheets, self.handbook = SheetsPage(self.calculator), HandbookPage(self.calculator)
        for page, title in (
            (self.variants, tr("Variants")),
            (self.advice, tr("Advice")),
            (self.risk, tr("Damage and risk")),
            (self.transformers, tr("Transformers")),
            (self.methods, tr("The methods compared")),
            (self.markov, tr("Markov model")),
            (self.handbook, tr("Calculators")),
            (self.sheets, tr("Sheets and note")),
        ):
            self.workspace.addTab(page, title)
        furnish(self)
        self.sheets.offer([self.commands[name] for name in ("sheets", "note", "print")])
        self.start = StartPage([self.commands[name] for name in ("new", "district", "open", "handbook", "guide")])
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start)
        self._pages.addWidget(self.workspace)
        self.setCentralWidget(self._pages)
        self.activity, self.banner = Activity(), Banner(self)
        self.statusBar().addPermanentWidget(self.activity)
        for worker in self.findChildren(Worker):
            self.activity.watch(worker)
        self._connect()
        self.setWindowIcon(icon("program"))
        self.setAcceptDrops(True)
        self._restore()
        self._refresh()
        if former and former.workspace.isVisible():
            self.session.changed.emit()
            self.session.opened.emit()

    def _connect(self) -> None:
        session = self.session
        for signal in (session.changed, session.selected, session.history.indexChanged, self.filing.saved):
            signal.connect(self._refresh)
        session.opened.connect(self._show_workspace)
        session.changed.connect(self.banner.hide)
        session.refused.connect(self.banner.say)
        self.filing.autosave.failed.connect(self.banner.say)
        self.start.chosen.connect(self.filing.open)
        self.page.canvas.gesture_changed.connect(self._show_hint)
        self.page.properties.kept.connect(self._keep_entry)
        self.transformers.told.connect(self.statusBar().showMessage)
        self.handbook.estimated.connect(self.edit_catalog)
        self.exporter.written.connect(lambda path: self.statusBar().showMessage(tr("Written: {file}", file=path)))

    def _restore(self) -> None:
        self.resize(self.screen().availableSize().boundedTo(QSize(1500, 900)) - QSize(8, 36))
        if isinstance(state := preferences().value("window"), QByteArray):
            self.restoreGeometry(state)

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
        session, history, commands = self.session, self.session.history, self.commands
        is_open = self._pages.currentWidget() is self.workspace
        self.setWindowTitle(f"{self.filing.name}{'*' * session.is_modified} — RelDesk" if is_open else "RelDesk")
        at_start = ("new", "district", "open", "quit", "guide", "about", "catalog", "handbook", "elements", "entries")
        for name, action in commands.items():
            action.setEnabled(is_open or name in at_start or action.isCheckable())
        for name in ("cut", "copy", "duplicate", "delete", "flip", "properties"):
            commands[name].setEnabled(not session.selection.is_empty)
        for name in ("edit_variant", "delete_variant"):
            commands[name].setEnabled(session.variant > 0)
        commands["undo"].setEnabled(history.canUndo())
        commands["redo"].setEnabled(history.canRedo())
        commands["undo"].setText(": ".join(filter(None, (tr("Undo"), history.undoText()))))
        commands["redo"].setText(": ".join(filter(None, (tr("Redo"), history.redoText()))))

    def new_district(self) -> None:
        if self.filing.may_discard():
            DistrictDialog(self, lambda project: self.session.open(project, None, modified=True)).open()

    def insert_substation(self) -> None:
        self.workspace.setCurrentWidget(self.page)
        SubstationDialog(self, self.page.editor.place).open()

    def show_handbook(self) -> None:
        if not self.workspace.isVisible():
            self.filing.new()
        self.workspace.setCurrentWidget(self.handbook)

    def import_table(self, of_entries: bool) -> None:
        from reldesk.gui.forms.importing import ImportDialog

        dialog = ImportDialog(self, of_entries, add_own_entries if of_entries else self.filing.open_unsaved)
        dialog.accepted.connect(self.page.properties.rebuild)
        dialog.open()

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
        self.filing.open(next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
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

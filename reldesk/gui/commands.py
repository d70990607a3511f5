"""The commands that the parts of the window carry out, with their titles and keys.

Those that open the window's own dialogs are added in ``window.py``; ``widgets/menus.py`` says where each one stands.
"""

from functools import partial

from PySide6.QtGui import QUndoStack

from reldesk.gui import drawing_commands
from reldesk.gui.files.exporting import Exporter
from reldesk.gui.files.filing import Filing
from reldesk.gui.forms.modernising import Moderniser
from reldesk.gui.pages.scheme import SchemePage
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.widgets.actions import Commands
from reldesk.i18n import tr

NEED_NO_PROJECT = (
    "new",
    "district",
    "design_review",
    "open",
    "quit",
    "guide",
    "about",
    "catalog",
    "handbook",
    "elements",
    "entries",
)
NEED_A_SELECTION = (*drawing_commands.NEED_A_SELECTION, "properties")
NEED_A_VARIANT = ("edit_variant", "delete_variant")


def add_file_commands(commands: Commands, filing: Filing) -> None:
    commands.add("new", tr("New scheme"), filing.new, "Ctrl+N")
    commands.add("open", tr("Open…"), filing.ask_open, "Ctrl+O")
    commands.add("save", tr("Save"), filing.save, "Ctrl+S")
    commands.add("save_as", tr("Save as…"), filing.save_as, "Ctrl+Shift+S")


def add_export_commands(commands: Commands, exporter: Exporter) -> None:
    """An export is named as ``api.export`` names its document."""

    def add_export(what: str, title: str, keys: str = "") -> None:
        commands.add(what, title, partial(exporter.ask, what, title), keys)

    add_export("sheets", tr("Sheets…"), "Ctrl+E")
    add_export("note", tr("Explanatory note…"))
    add_export("review", tr("Review report…"))
    add_export("review-sheet", tr("Review sheet…"))
    add_export("diagram", tr("Single-line diagram…"))
    add_export("tables", tr("Tables…"))
    add_export("block-diagram", tr("Block diagrams…"))
    add_export("fault-tree", tr("Fault trees…"))

    tiled_title = tr("Sheets in A4 pieces…")
    commands.add("tiled", tiled_title, partial(exporter.ask, "sheets", tiled_title, tiled=True))
    commands.add("print", tr("Print the sheets…"), exporter.ask_print, "Ctrl+P")


def add_history_commands(commands: Commands, history: QUndoStack) -> None:
    commands.add("undo", tr("Undo"), history.undo, "Ctrl+Z")
    commands.add("redo", tr("Redo"), history.redo, "Ctrl+Y Ctrl+Shift+Z")


def add_calculation_commands(commands: Commands, calculator: Calculator) -> None:
    commands.add("calculate", tr("Calculate"), calculator.calculate, "F5")
    commands.add_switch("automatic", tr("Calculate after each edit"), calculator.set_automatic, default=True)
    commands.add_switch("shares", tr("Colour by share of the outage"), calculator.set_wants_shares, default=False)


def add_view_commands(commands: Commands, page: SchemePage) -> None:
    canvas = page.canvas
    commands.add("zoom_in", tr("Zoom in"), partial(canvas.zoom_by, 1.25), "Ctrl++ Ctrl+=")
    commands.add("zoom_out", tr("Zoom out"), partial(canvas.zoom_by, 0.8), "Ctrl+-")
    commands.add("fit", tr("Fit the scheme"), canvas.fit_all, "Ctrl+0")

    commands.add_switch("indices", tr("Indices beside the loads"), page.show_indices, default=True)
    commands.add_switch("grid", tr("Grid"), canvas.show_grid, default=True)
    commands.add_switch("enlarge", tr("Enlarge the results"), page.enlarge_results, default=False, keys="F11")


def add_element_commands(commands: Commands, page: SchemePage) -> None:
    commands.add("properties", tr("Properties"), page.edit_properties, "F2", within=page.canvas)
    commands.add("fail", tr("Fail this element"), partial(page.show_tab, page.failure), "F А", within=page.canvas)


def add_variant_commands(commands: Commands, moderniser: Moderniser) -> None:
    add = commands.add
    add("add_variant", tr("New variant…"), moderniser.add_variant)
    add("edit_variant", tr("Title and capital…"), moderniser.edit_variant)
    add("delete_variant", tr("Delete the variant"), moderniser.delete_variant)

    add("modernise", tr("Modernise…"), moderniser.modernise)
    add("double", tr("Make lines double-circuit"), moderniser.double)
    add("add_line", tr("Add a line…"), moderniser.add_line)
    add("replace_sectionalizers", tr("Replace sectionalizers with breakers…"), moderniser.replace_sectionalizers)

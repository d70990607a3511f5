"""The commands that the parts of the window carry out, with their titles and keys.

``widgets/menus.py`` says where each one stands, and ``availability.py`` when it can be used.
"""

from collections.abc import Callable
from functools import partial

from reldesk.gui.canvas.view import Canvas
from reldesk.gui.dialogs import Dialogs
from reldesk.gui.files.exporting import Exporter
from reldesk.gui.files.filing import Filing
from reldesk.gui.forms.jobs import Jobs
from reldesk.gui.forms.modernising import Moderniser
from reldesk.gui.pages.scheme import SchemePage
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.undoing import Undoing
from reldesk.gui.widgets.actions import Commands
from reldesk.gui.widgets.report_view import ReportView
from reldesk.gui.workspace import Workspace
from reldesk.i18n import tr

_ZOOM_STEP = 1.25


def add_job_commands(commands: Commands, jobs: Jobs) -> None:
    commands.add("course_project", tr("Course project…"), jobs.course_project)
    commands.add("design_review", tr("Design review"), jobs.design_review)
    commands.add("transformer_check", tr("Transformer check"), jobs.transformer_check)
    commands.add("district", tr("New district…"), jobs.new_district)


def add_stage_commands(commands: Commands, workspace: Workspace) -> None:
    """The main buttons of the stages, for the menus and the search. Each brings up its page first."""

    def begin_study() -> None:
        workspace.show_page("transformers")
        workspace.decision.transformers.begin_study()

    def save_documents() -> None:
        workspace.show_page("sheets")
        workspace.sheets.exports.both.click()

    commands.add("add_study", tr("Check a transformer…"), begin_study)
    commands.add("documents", tr("Save the sheets and the note…"), save_documents)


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


def add_history_commands(commands: Commands, undoing: Undoing) -> None:
    commands.add("undo", tr("Undo"), undoing.undo, "Ctrl+Z")
    commands.add("redo", tr("Redo"), undoing.redo, "Ctrl+Y Ctrl+Shift+Z")


def add_calculation_commands(commands: Commands, calculator: Calculator) -> None:
    commands.add("calculate", tr("Calculate"), calculator.calculate, "F5")
    commands.add_switch("automatic", tr("Calculate after each edit"), calculator.set_automatic, default=True)
    commands.add_switch("shares", tr("Colour by share of the outage"), calculator.set_wants_shares, default=False)


def add_page_commands(commands: Commands, show_page: Callable[[str], None]) -> None:
    """A command ``show_<name>`` for each page of the workspace."""

    def add_page(name: str, title: str, keys: str = "") -> None:
        commands.add(f"show_{name}", title, partial(show_page, name), keys)

    add_page("scheme", tr("Scheme"), "Ctrl+1")
    add_page("indices", tr("Indices"))
    add_page("problems", tr("Problems"))
    add_page("elements", tr("Elements"))

    add_page("analysis", tr("Analysis"), "Ctrl+2")
    add_page("summary", tr("Summary"))
    add_page("blocks", tr("Block diagrams"))
    add_page("trees", tr("Fault trees"))
    add_page("cut_sets", tr("Cut sets"))
    add_page("derivation", tr("Derivation"))
    add_page("states", tr("States"))

    add_page("decision", tr("Decision"), "Ctrl+3")
    add_page("review", tr("Review"))
    add_page("variants", tr("The variants compared"))
    add_page("advice", tr("Advice"))
    add_page("risk", tr("Damage and risk"))
    add_page("transformers", tr("Transformers"))

    add_page("sheets", tr("Documents"), "Ctrl+4")

    add_page("methods", tr("The methods compared, and simulation"))
    add_page("markov", tr("Markov model"))
    add_page("handbook", tr("Calculators"))


def add_zoom_commands(commands: Commands, workspace: Workspace, tell: Callable[[str], None]) -> None:
    """They act on the picture in view. ``tell`` is given the reason when there is none."""

    def zoom(factor: float | None) -> None:
        picture = workspace.picture_in_view()
        if picture is None:
            tell(tr("This page has no picture to zoom."))
        elif factor:
            picture.zoom_by(factor)
        elif isinstance(picture, Canvas):
            picture.fit_all()
        elif isinstance(picture, ReportView):
            picture.set_zoom(1)
        else:
            picture.fit(picture.scene().itemsBoundingRect())

    commands.add("zoom_in", tr("Zoom in"), partial(zoom, _ZOOM_STEP), "Ctrl++ Ctrl+=")
    commands.add("zoom_out", tr("Zoom out"), partial(zoom, 1 / _ZOOM_STEP), "Ctrl+-")
    commands.add("fit", tr("Fit to the window"), partial(zoom, None), "Ctrl+0")


def add_scheme_commands(commands: Commands, page: SchemePage) -> None:
    """What the stage of the scheme shows."""
    commands.add_switch("indices", tr("Indices beside the loads"), page.show_indices, default=True)
    commands.add_switch("grid", tr("Grid"), page.canvas.show_grid, default=True)
    commands.add_switch("palette", tr("Palette"), page.parts.setVisible, default=True)
    commands.add_switch("card", tr("Properties of the selection"), page.show_properties, default=True)
    commands.add("drawer", tr("Show or hide the results"), page.drawer.toggle, "F9")
    commands.add("enlarge", tr("Enlarge the results"), page.drawer.toggle_size, "F11")

    commands.add("properties", tr("Properties"), page.edit_properties, "F2", within=page.canvas)
    commands.add("fail", tr("Fail this element"), partial(page.drawer.open_panel, "failure"), "F А", within=page.canvas)


def add_dialog_commands(commands: Commands, dialogs: Dialogs) -> None:
    add = commands.add
    add("elements", tr("List of elements…"), dialogs.import_elements)
    add("entries", tr("Catalogue entries…"), dialogs.import_entries)

    add("substation", tr("Insert a substation…"), dialogs.insert_substation)
    add("substations", tr("Substations…"), dialogs.edit_substations)
    add("repairs", tr("Switching for repairs…"), dialogs.edit_repairs)
    add("project", tr("Project data…"), dialogs.edit_project, "Ctrl+,")
    add("catalog", tr("My catalogue…"), dialogs.edit_catalog)

    add("guide", tr("User guide"), dialogs.show_guide, "F1")
    add("about", tr("About RelDesk"), dialogs.show_about)


def add_variant_commands(commands: Commands, moderniser: Moderniser, workspace: Workspace) -> None:
    add = commands.add
    add("add_variant", tr("New variant…"), moderniser.add_variant)
    add("edit_variant", tr("Title and capital…"), moderniser.edit_variant)
    add("delete_variant", tr("Delete the variant"), moderniser.delete_variant)
    add("modernise", tr("Modernise…"), moderniser.modernise)

    # These change the scheme in view, where it is selected, so they bring it up first.
    def on_scheme(change: Callable[[], None]) -> None:
        workspace.show_page("scheme")
        change()

    add("double", tr("Make lines double-circuit"), partial(on_scheme, moderniser.double))
    add("add_line", tr("Add a line…"), partial(on_scheme, moderniser.add_line))
    replacing = partial(on_scheme, moderniser.replace_sectionalizers)
    add("replace_sectionalizers", tr("Replace sectionalizers with breakers…"), replacing)

"""The window's commands, menus and toolbar."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QComboBox, QLineEdit, QMenu

from reldesk.gui.files.preferences import preferences, recent_files
from reldesk.gui.pages.start import examples
from reldesk.gui.widgets.theme import set_theme
from reldesk.i18n import current_language, tr
from reldesk.methods.calculation import ORDERS

if TYPE_CHECKING:
    from reldesk.gui.window import Window


def _export_titles() -> dict[str, str]:
    return {
        "sheets": tr("Sheets…"),
        "note": tr("Explanatory note…"),
        "diagram": tr("Single-line diagram…"),
        "tables": tr("Tables…"),
        "block-diagram": tr("Block diagrams…"),
        "fault-tree": tr("Fault trees…"),
    }


def _add_general(window: "Window") -> None:
    add, filing, history = window.commands.add, window.filing, window.session.history
    add("new", tr("New scheme"), filing.new, "Ctrl+N")
    add("district", tr("New district…"), window.new_district)
    add("substation", tr("Insert a substation…"), window.insert_substation)
    add("open", tr("Open…"), filing.ask_open, "Ctrl+O")
    add("elements", tr("List of elements…"), partial(window.import_table, False))
    add("entries", tr("Catalogue entries…"), partial(window.import_table, True))
    add("save", tr("Save"), filing.save, "Ctrl+S")
    add("save_as", tr("Save as…"), filing.save_as, "Ctrl+Shift+S")
    for what, title in _export_titles().items():
        add(what, title, partial(window.exporter.ask, what, title), "Ctrl+E" if what == "sheets" else "")
    add(
        "tiled",
        tr("Sheets in A4 pieces…"),
        partial(window.exporter.ask, "sheets", tr("Sheets in A4 pieces…"), tiled=True),
    )
    add("print", tr("Print the sheets…"), window.exporter.ask_print, "Ctrl+P")
    add("quit", tr("Quit"), window.close, "Ctrl+Q")
    add("undo", tr("Undo"), history.undo, "Ctrl+Z")
    add("redo", tr("Redo"), history.redo, "Ctrl+Y Ctrl+Shift+Z")
    add("project", tr("Project data…"), window.edit_project, "Ctrl+,")
    add("substations", tr("Substations…"), window.edit_substations)
    add("repairs", tr("Switching for repairs…"), window.edit_repairs)
    add("catalog", tr("My catalogue…"), window.edit_catalog)
    add("calculate", tr("Calculate"), window.calculator.calculate, "F5")
    add("handbook", tr("Calculators"), window.show_handbook)
    add("guide", tr("User guide"), window.show_guide, "F1")
    add("about", tr("About RelDesk"), window.show_about)
    switch, page = window.commands.add_switch, window.page
    switch("automatic", tr("Calculate after each edit"), window.calculator.set_automatic, True)
    switch("indices", tr("Indices beside the loads"), page.show_indices, True)
    switch("shares", tr("Colour by share of the outage"), window.calculator.set_wants_shares, False)
    switch("grid", tr("Grid"), page.canvas.show_grid, True)
    switch("enlarge", tr("Enlarge the results"), page.enlarge_results, False, "F11")


def _add_drawing(window: "Window") -> None:
    """Single letters come with their keys in the Russian layout."""
    page, editor, canvas = window.page, window.page.editor, window.page.canvas
    add = partial(window.commands.add, within=canvas)
    add("point", tr("Select"), editor.point)
    add("wire", tr("Wire"), editor.wire, "W Ц")
    add("cut", tr("Cut"), editor.cut, "Ctrl+X")
    add("copy", tr("Copy"), editor.copy, "Ctrl+C")
    add("paste", tr("Paste"), editor.paste, "Ctrl+V")
    add("duplicate", tr("Duplicate"), editor.duplicate, "Ctrl+D")
    add("delete", tr("Delete"), editor.delete, "Del")
    add("select_all", tr("Select all"), editor.select_all, "Ctrl+A")
    add("turn", tr("Turn"), editor.turn, "R К")
    add("flip", tr("Swap ends"), editor.flip, "X Ч")
    add("fail", tr("Fail this element"), partial(page.show_tab, page.failure), "F А")
    add("properties", tr("Properties"), page.edit_properties, "F2")
    anywhere = window.commands.add
    anywhere("renumber", tr("Renumber"), editor.renumber)
    anywhere("lay_out", tr("Lay out automatically"), editor.lay_out)
    anywhere("zoom_in", tr("Zoom in"), partial(canvas.zoom_by, 1.25), "Ctrl++ Ctrl+=")
    anywhere("zoom_out", tr("Zoom out"), partial(canvas.zoom_by, 0.8), "Ctrl+-")
    anywhere("fit", tr("Fit the scheme"), canvas.fit_all, "Ctrl+0")
    context = QMenu(canvas)
    window.commands.fill(
        context, ["fail", "properties", "|", "turn", "flip", "|", "cut", "copy", "paste", "duplicate", "delete"]
    )
    canvas.menu_asked.connect(context.popup)


def _add_variants(window: "Window") -> None:
    add, own = window.commands.add, window.moderniser
    add("add_variant", tr("New variant…"), own.add_variant)
    add("edit_variant", tr("Title and capital…"), own.edit_variant)
    add("delete_variant", tr("Delete the variant"), own.delete_variant)
    add("modernise", tr("Modernise…"), own.modernise)
    add("double", tr("Make lines double-circuit"), own.double)
    add("add_line", tr("Add a line…"), own.add_line)
    add("replace_sectionalizers", tr("Replace sectionalizers with breakers…"), own.replace_sectionalizers)


def _list_files(window: "Window", menu: QMenu, are_examples: bool) -> None:
    menu.clear()
    for path, title in (examples() if are_examples else {path: str(path) for path in recent_files()}).items():
        menu.addAction(title.replace("&", "&&"), partial(window.filing.open, path))


def _set_theme(name: str) -> None:
    preferences().setValue("theme", name)
    set_theme(name)


def _add_menus(window: "Window") -> None:
    commands, bar = window.commands, window.menuBar()

    def fill(menu: QMenu, names: str) -> QMenu:
        commands.fill(menu, names.split())
        return menu

    file = fill(bar.addMenu(tr("&File")), "new district open")
    for title, are_examples in ((tr("Recent files"), False), (tr("Examples"), True)):
        files = file.addMenu(title)
        files.aboutToShow.connect(partial(_list_files, window, files, are_examples))
    fill(file, "| save save_as |")
    fill(file.addMenu(tr("Import")), "elements entries")
    commands.fill(file.addMenu(tr("Export")), [*_export_titles(), "tiled"])
    fill(file, "print | quit")
    fill(bar.addMenu(tr("&Edit")), "undo redo | cut copy paste duplicate delete | select_all find")
    scheme = fill(
        bar.addMenu(tr("&Scheme")), "point wire substation modernise | turn flip properties | renumber lay_out"
    )
    fill(scheme, "| substations repairs project catalog")
    fill(
        bar.addMenu(tr("V&ariants")), "add_variant edit_variant delete_variant | double add_line replace_sectionalizers"
    )
    fill(bar.addMenu(tr("&Calculation")), "calculate automatic | fail indices shares | handbook")
    view = fill(bar.addMenu(tr("&View")), "zoom_in zoom_out fit grid | enlarge")
    view.addActions([dock.toggleViewAction() for dock in window.page.docks.values()])
    view.addSeparator()
    themes = {"system": tr("As the system"), "light": tr("Light"), "dark": tr("Dark")}
    commands.add_choice(view.addMenu(tr("Colours")), themes, str(preferences().value("theme", "system")), _set_theme)
    languages = {"ru": "Русский", "en": "English"}
    commands.add_choice(view.addMenu("Язык / Language"), languages, current_language(), window.language_asked.emit)
    fill(bar.addMenu(tr("&Help")), "guide about")


def _add_toolbar(window: "Window") -> None:
    bar = window.addToolBar(tr("Toolbar"))
    bar.setMovable(False)
    bar.setIconSize(QSize(22, 22))
    bar.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
    names = "new open save sheets | undo redo | point wire turn flip delete | zoom_in zoom_out fit | project calculate"
    window.commands.fill(bar, names.split())
    order = QComboBox()
    order.setToolTip(tr("the most outages in a cut set"))
    order.addItems([tr("Order {order}", order=one) for one in ORDERS])
    order.setCurrentIndex(ORDERS.index(window.calculator.order))
    order.currentIndexChanged.connect(lambda index: window.calculator.set_order(ORDERS[index]))
    bar.addWidget(order)
    window.commands.fill(bar, ["fail", "shares", "enlarge", "|"])
    bar.addWidget(window.moderniser.chooser)
    window.commands.fill(bar, ["add_variant", "|"])
    finder = QLineEdit(placeholderText=tr("Find"), clearButtonEnabled=True)
    finder.setMaximumWidth(170)
    finder.returnPressed.connect(lambda: window.page.find_next(finder.text()))
    finder.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
    bar.addWidget(finder)

    def find() -> None:
        finder.setFocus()
        finder.selectAll()

    window.commands.add("find", tr("Find"), find, "Ctrl+F")


def furnish(window: "Window") -> None:
    _add_general(window)
    _add_drawing(window)
    _add_variants(window)
    _add_toolbar(window)
    _add_menus(window)

"""Where each command stands in the menus. A bar in a list of names is a separator."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from reldesk.gui.files.preferences import preferences, recent_files
from reldesk.gui.widgets.actions import Commands
from reldesk.gui.widgets.theme import set_theme
from reldesk.gui.widgets.toolbar import TOOLS
from reldesk.i18n import current_language, tr

FileTitles = Callable[[], Mapping[Path, str]]
"""Gives the files of a menu, each with its title."""


def add_file_menu(bar: QMenuBar, commands: Commands, examples: FileTitles, open_file: Callable[[Path], None]) -> None:
    menu = bar.addMenu(tr("&File"))
    commands.fill(menu, "new district course_project design_review transformer_check | open")
    _list_files_when_shown(menu.addMenu(tr("Recent files")), _recent_titles, open_file)
    _list_files_when_shown(menu.addMenu(tr("Examples")), examples, open_file)
    commands.fill(menu, "| save save_as |")
    commands.fill(menu.addMenu(tr("Import")), "elements entries")
    commands.fill(
        menu.addMenu(tr("Export")), "sheets note review review-sheet diagram tables block-diagram fault-tree tiled"
    )
    commands.fill(menu, "documents print | quit")


def add_project_menus(bar: QMenuBar, commands: Commands, drawing_tools: str) -> None:
    """The menus that edit and calculate the open project."""
    edit = bar.addMenu(tr("&Edit"))
    commands.fill(edit, "undo redo | cut copy paste duplicate delete | select_all find")

    scheme = bar.addMenu(tr("&Scheme"))
    commands.fill(scheme, drawing_tools)
    commands.fill(scheme, "| substation properties | substations repairs project catalog")

    variants = bar.addMenu(tr("V&ariants"))
    commands.fill(variants, "add_variant edit_variant delete_variant |")
    commands.fill(variants, "modernise double add_line replace_sectionalizers | show_variants")

    calculation = bar.addMenu(tr("&Calculation"))
    commands.fill(calculation, "calculate automatic | fail indices shares | add_study")

    commands.fill(bar.addMenu(tr("&Tools")), TOOLS + " | back")


def add_view_menu(bar: QMenuBar, commands: Commands, change_language: Callable[[str], None]) -> None:
    menu = bar.addMenu(tr("&View"))
    commands.fill(menu, "show_scheme show_analysis show_decision show_sheets")
    pages = menu.addMenu(tr("Go to"))
    commands.fill(pages, "show_indices show_problems show_elements |")
    commands.fill(pages, "show_summary show_blocks show_trees show_cut_sets show_derivation show_states |")
    commands.fill(pages, "show_review show_variants show_advice show_risk show_transformers")
    commands.fill(menu, "| zoom_in zoom_out fit grid | palette card drawer enlarge |")

    themes = {"system": tr("As the system"), "light": tr("Light"), "dark": tr("Dark")}
    current_theme = str(preferences().value("theme", "system"))
    commands.add_choice(menu.addMenu(tr("Colours")), themes, current_theme, _choose_theme)

    # Not translated: whoever cannot read the window must still find this menu.
    languages = {"ru": "Русский", "en": "English"}
    commands.add_choice(menu.addMenu("Язык / Language"), languages, current_language(), change_language)


def add_help_menu(bar: QMenuBar, commands: Commands) -> None:
    commands.fill(bar.addMenu(tr("&Help")), "guide about")


def context_menu(canvas: QWidget, commands: Commands, drawing_tools: str) -> QMenu:
    """What the right button offers on the diagram."""
    menu = QMenu(canvas)
    commands.fill(menu, f"fail properties | {drawing_tools}")
    return menu


def _recent_titles() -> dict[Path, str]:
    return {path: str(path) for path in recent_files()}


def _list_files_when_shown(menu: QMenu, files: FileTitles, open_file: Callable[[Path], None]) -> None:
    def list_files() -> None:
        menu.clear()
        for path, title in files().items():
            # Qt takes a single "&" for the mark of a key.
            menu.addAction(title.replace("&", "&&"), partial(open_file, path))

    menu.aboutToShow.connect(list_files)


def _choose_theme(name: str) -> None:
    preferences().setValue("theme", name)
    set_theme(name)

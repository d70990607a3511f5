"""All that the search can find: pages, commands, substations, elements and calculators."""

from enum import IntEnum
from typing import NamedTuple

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from reldesk.gui.panels.search_words import Query, Wording
from reldesk.gui.widgets.actions import Commands
from reldesk.i18n import Phrase, language, tr, tr_context
from reldesk.model.labels import first_few, natural_key
from reldesk.model.project import Project
from reldesk.switching.substations import Grid

_MOST_LOADS_NAMED = 4

_SYNONYMS = {
    "show_scheme": Phrase("single-line diagram, drawing, editor"),
    "show_problems": Phrase("errors, warnings, remarks"),
    "show_indices": Phrase("results, failure frequency, restoration time, availability, SAIDI, SAIFI"),
    "show_elements": Phrase("equipment list, input data, failure rates"),
    "show_blocks": Phrase("RBD, equivalent circuit, structural scheme"),
    "show_trees": Phrase("FTA, logic and probability method"),
    "show_cut_sets": Phrase("minimal cuts, causes of outage"),
    "show_derivation": Phrase("formulas, analytical method, hand calculation"),
    "show_states": Phrase("state enumeration, capacity deficit, table method"),
    "show_review": Phrase("verdict, N-1, PUE, category of supply, budget, plan, prices, choice of scheme"),
    "show_variants": Phrase("comparison, alternatives, annual cost, payback"),
    "show_advice": Phrase("recommendations, improvement, sensitivity"),
    "show_risk": Phrase("energy not supplied, EENS, ranking, importance"),
    "show_transformers": Phrase("overload, heating, hot spot, ageing, GOST 14209, IEC 60076"),
    "show_sheets": Phrase("preview, drawings, A1, ESKD"),
    "show_methods": Phrase("Monte Carlo, simulation, statistical modelling"),
    "show_markov": Phrase("state graph, Kolmogorov equations, Markov chain"),
    "show_handbook": Phrase("handbook, formulas, problems from the book"),
    "project": Phrase("settings, title block, stamp, prices, currency, common causes, criteria"),
    "district": Phrase("wizard, template, network"),
    "catalog": Phrase("reference data, library, failure rates"),
    "note": Phrase("report, Word, DOCX, PDF, export"),
    "sheets": Phrase("drawings, A1, PDF, DXF, SVG, export"),
    "tables": Phrase("Excel, XLSX, CSV, export"),
    "turn": Phrase("rotate, orientation"),
    "lay_out": Phrase("tidy, arrange, automatic layout"),
    "fail": Phrase("fault, short circuit, outage, what if"),
    "guide": Phrase("help, manual, instructions"),
    "dark": Phrase("theme, night, colours"),
    "light": Phrase("theme, day, colours"),
    "ru": Phrase("language, Russian"),
    "en": Phrase("language, English"),
}
"""What else the trade calls each command. Both the English words and the translated ones count."""


class Group(IntEnum):
    """The kinds of entry. Of equally good matches, the earlier kind is listed first."""

    SUBSTATION = 0
    ELEMENT = 1
    PAGE = 2
    COMMAND = 3
    CALCULATOR = 4

    @property
    def heading(self) -> str:
        substations = tr_context("heading of a list", "Substations")
        return (substations, tr("Elements"), tr("Pages"), tr("Commands"), tr("Calculators"))[self]


class Findable(NamedTuple):
    """One thing that can be found."""

    group: Group
    key: str
    """The name of a command or a calculator, or the label of an element or a substation."""
    title: str
    detail: str
    wording: Wording
    shortcut: str = ""


def _in_both_languages(phrase: Phrase) -> str:
    with language("en"):
        english = str(phrase)
    return f"{phrase} {english}"


def _menu_of(action: QAction) -> str:
    """Where the command stands, such as "File → Export"."""
    for holder in action.associatedObjects():
        if isinstance(holder, QMenu) and holder.title():
            menus = [holder.parent(), holder]
            return " → ".join(menu.title().replace("&", "") for menu in menus if isinstance(menu, QMenu))
    return ""


def command_entries(commands: Commands) -> list[Findable]:
    entries = []
    for name, action in commands.items():
        group = Group.PAGE if name.startswith("show_") else Group.COMMAND
        title = action.iconText()  # has no mark of a key, and no dots at its end
        menu = _menu_of(action) if group is Group.COMMAND else ""
        submenu = menu.partition("→")[2]
        synonyms = _in_both_languages(_SYNONYMS[name]) if name in _SYNONYMS else ""
        english_name = name.removeprefix("show_").replace("_", " ")
        wording = Wording.of(title, submenu, synonyms, english_name)
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        entries.append(Findable(group, name, title, menu, wording, shortcut))
    return entries


def scheme_entries(project: Project) -> list[Findable]:
    """The substations, and the elements in the order of their labels."""
    entries = []
    for substation in Grid(project).substations:
        loads = first_few(substation.loads, _MOST_LOADS_NAMED)
        wording = Wording.of(substation.name, tr("Substation"))
        entries.append(Findable(Group.SUBSTATION, substation.name, substation.name, loads, wording))

    for element in sorted(project.elements, key=lambda element: natural_key(element.id)):
        described = (str(element.traits.title), element.name, element.type_name)
        detail = ", ".join(dict.fromkeys(part for part in described if part))
        entries.append(Findable(Group.ELEMENT, element.id, element.id, detail, Wording.of(element.id, detail)))
    return entries


def calculator_entries(language_code: str) -> list[Findable]:
    """The calculators load SciPy, which the window's start does not wait for."""
    from reldesk.handbook.contents import CHAPTERS

    entries = []
    with language(language_code):
        for chapter, calculators in CHAPTERS:
            for calculator in calculators:
                title = str(calculator.title)
                others = (str(chapter), _in_both_languages(calculator.title), calculator.formulas, tr("Calculators"))
                wording = Wording.of(title, *others)
                entries.append(Findable(Group.CALCULATOR, calculator.name, title, str(chapter), wording))
    return entries


def matches(entries: list[Findable], text: str) -> dict[Group, list[Findable]]:
    """The group with the best match first, and in each group the best matches first."""
    query = Query(text)
    ranked = []
    for place, entry in enumerate(entries):
        rank = query.rank(entry.wording)
        if rank is not None:
            # A label that is typed letter for letter goes before one that differs in case or in its signs.
            ranked.append((rank, entry.title != text.strip(), entry.group, place))

    found: dict[Group, list[Findable]] = {}
    for _, _, group, place in sorted(ranked):
        found.setdefault(group, []).append(entries[place])
    return found

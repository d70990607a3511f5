"""The note's sections beyond the course's calculation, and the appendices that the user ticks."""

from collections.abc import Iterable
from functools import partial

from reldesk.documents.content import planning_report, states_report, thermal_report, variants_report
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.exhibits import Keyed, key_of
from reldesk.documents.content.ledger import Told
from reldesk.documents.content.logic_report import figures_of, function_items, ranking_table
from reldesk.documents.content.mentions import cite, number_of
from reldesk.documents.content.report import Drawing, Heading, Item
from reldesk.documents.content.result_tables import classes_table, damage_table, indices_table, system_table
from reldesk.documents.content.tables import Table
from reldesk.documents.content.tree_tables import TreeTables
from reldesk.drawing.figures import Figure
from reldesk.i18n import tr
from reldesk.methods.trees.solution import Solution

IMPORTANCE = "importance"
_MOST_CUT_SETS = 12
_MOST_EVENTS = 20
_MOST_STATES = 30


def _introduced(section: str, items: Iterable[Item]) -> Told:
    """A report's items, with a sentence before each figure and table. Their keys are such as ``thermal.figure.2``."""
    tables = 0
    figures = 0
    for item in items:
        if isinstance(item, Table):
            if item.rows:
                tables += 1
                key = f"{section}.table.{tables}"
                yield tr(
                    "Table {number} gives the following: {subject}.",
                    number=number_of(key),
                    subject=_subject(item.title),
                )
                yield Keyed(key, item)
        elif isinstance(item, (Figure, Drawing)):
            figures += 1
            key = f"{section}.figure.{figures}"
            yield tr("Figure {number} shows the graph “{title}”.", number=number_of(key), title=item.title)
            yield Keyed(key, item)
        else:
            yield item


def _subject(title: str) -> str:
    """A title within a sentence. A label or an abbreviation keeps its capital."""
    words = title.replace(": ", " — ")
    return words[:1].lower() + words[1:] if words[1:2].islower() else words


def own_tree_items(dossier: Dossier) -> Told:
    for place, tree in enumerate(dossier.document.fault_trees, 1):
        solution = Solution(tree, dossier.tick)
        tables = TreeTables(solution, _MOST_EVENTS)
        figure = f"trees.figure.{place}"
        cut_sets = f"trees.table.{place}"
        importance = key_of(IMPORTANCE, tree.id)
        yield Heading(tables.title)
        yield tr(
            "Figure {number} shows the tree, which leads from the basic events to the top event.",
            number=number_of(figure),
        )
        yield Keyed(figure, Drawing(tr("Fault tree: {title}", title=tables.title), partial(figures_of, tree)))
        yield from function_items(tables)
        if tables.cuts:
            yield tr(
                "The minimal cut sets and their probabilities are given in table {number}.", number=number_of(cut_sets)
            )
            yield Keyed(cut_sets, TreeTables(solution, _MOST_CUT_SETS).cut_sets())
        if (table := tables.importance()).rows:
            yield tr("Table {number} shows how much each basic event matters.", number=number_of(importance))
            yield Keyed(importance, table)


def thermal_items(dossier: Dossier) -> Told:
    studies = dossier.document.thermal_studies
    models = {study.transformer.model for study in studies}
    works = [cite(work) for model, work in (("gost", "gost-14209"), ("iec", "iec-60076-7")) if model in models]
    yield tr(
        "The temperatures of the oil and of the hot spot, and the ageing of the insulation, are "
        "calculated by the loading guide [{works}].",
        works=", ".join(works),
    )
    if dossier.number and any(study.from_scheme and study.element in dossier.project.ids for study in studies):
        yield tr("The loads and the emergencies are those of the modernised scheme.")
    items = (item for assessment in dossier.assessments for item in thermal_report.thermal_items(assessment))
    yield from _introduced("thermal", items)


def variant_items(dossier: Dossier) -> Told:
    yield from _introduced("variants", variants_report.comparison_items(dossier.comparison, dossier.failing_variants))


def risk_items(dossier: Dossier) -> Told:
    yield tr("Worn equipment is ranked by the risk that its repair removes [{work}].", work=cite("sekretarev"))
    yield from _introduced("risk", planning_report.ranking_items(dossier.ranking))


def calculator_items(dossier: Dossier) -> Told:
    from reldesk.documents.content.handbook_report import note_items

    yield tr("These calculations follow the models of the textbook [{work}].", work=cite("savina"))
    yield from _introduced("calculations", note_items(dossier.document.calculations))


def state_items(dossier: Dossier) -> Told:
    yield tr("Unlike the main calculation, the analysis of states allows for the capacities of the elements.")
    yield from _introduced("states", states_report.states_items(dossier.states, _MOST_STATES))


def simulation_items(dossier: Dossier) -> Told:
    from reldesk.documents.content.methods_report import comparison_items
    from reldesk.methods.comparison import compare_methods

    years = max(100, min(10_000, 300_000 // len(dossier.project.elements) // 100 * 100))
    found = compare_methods(dossier.project, dossier.order, years, 1, dossier.tick)
    yield tr("The results are checked by the other methods, and by a simulation of {years} years.", years=years)
    targets = [target for target in dossier.targets if target in found.results["logic"].targets]
    yield from _introduced("methods", (item for target in targets for item in comparison_items(found, target)))


def device_items(dossier: Dossier) -> Told:
    result = dossier.results[-1]
    tables = [ranking_table(dossier.study, target, dossier.order, _MOST_CUT_SETS) for target in dossier.targets]
    yield from _introduced("devices", [*tables, classes_table(result)])


def index_items(dossier: Dossier) -> Told:
    """All the indices of every load and criterion, with the planned interruptions."""
    tables = []
    for result, name in zip(dossier.results, (tr("the original scheme"), tr("the modernised scheme")), strict=False):
        for table in (indices_table(result), damage_table(result), system_table(result)):
            tables.append(table._replace(title=f"{table.title}: {name}") if dossier.has_two_schemes else table)
    yield from _introduced("results", tables)

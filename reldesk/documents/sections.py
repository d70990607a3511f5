"""The sections of the note. What a sheet shows comes first in its section, so its number needs none of the rest."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.documents import planning_report, prose, states_report, thermal_report
from reldesk.documents.analytical_report import derivation_items, notation
from reldesk.documents.content.block_diagrams import LONG_BLOCKS, SHORT_BLOCKS, block_exhibits
from reldesk.documents.content.schemes import SCHEME, scheme_exhibits
from reldesk.documents.content.summary import SUMMARY, summary_table
from reldesk.documents.content.tree_section import TREE_KINDS, how_to_read, tree_items
from reldesk.documents.dossier import Dossier
from reldesk.documents.exhibits import Exhibit, Keyed, kind_of
from reldesk.documents.input_tables import input_table, loads_table
from reldesk.documents.logic_report import TreeTables, figures_of, function_items, ranking_table
from reldesk.documents.report import Drawing, Heading, Item
from reldesk.documents.result_tables import classes_table, damage_table, indices_table, system_table
from reldesk.documents.tables import Table
from reldesk.drawing.figures import Figure
from reldesk.i18n import tr
from reldesk.methods.trees.solution import Solution
from reldesk.model import variants
from reldesk.model.sheets import FurtherTopic

_SHEET_ROWS, _NOTE_ROWS = 12, 20

Items = Callable[[], Iterable[Item | Keyed]]


class Section(NamedTuple):
    key: str
    title: str
    topic: FurtherTopic | None
    """Of the further sheets that show its exhibits without a key."""
    shown: Items
    further: Items = tuple
    kinds: tuple[str, ...] = ()
    """Of the keys that ``shown`` gives."""


def _inputs(own: Dossier) -> Iterator[Item]:
    sources: dict[str, int] = {}
    yield tr("The figures of the equipment and of the loads are tabulated, with the source of each.")
    yield input_table(own.base, sources)
    new, changed, _ = variants.differences(own.base, own.project)
    elements = tuple(element for element in own.project.elements if element.id in (*new, *changed))
    causes = tuple(cause for cause in own.project.common_causes if cause not in own.base.common_causes)
    further = input_table(replace(own.project, elements=elements, common_causes=causes), sources)
    yield further._replace(title=tr("Input data of the modernisation"))


def _schemes(own: Dossier) -> Iterator[Item | Keyed]:
    yield tr("The scheme is shown in its normal state. Its elements have the same labels in every table and formula.")
    if own.has_two_schemes:
        yield tr("The modernised scheme is the variant “{title}”.", title=variants.titles(own.document)[own.number])
    yield from scheme_exhibits(own)


def _blocks(own: Dossier) -> Iterator[Item | Keyed]:
    yield tr(
        "In a block diagram, supply is lost when any block in series is out, or all of the parallel branches are. "
        "Elements that go out together make one block."
    )
    for target in own.targets:
        yield from block_exhibits(own, target)


def _analytical(own: Dossier) -> Iterator[Item]:
    yield notation()
    for target in own.targets:
        yield Heading(target)
        for item in derivation_items(own.study, target):
            yield item._replace(level=3) if isinstance(item, Heading) else item


def _trees(own: Dossier) -> Iterator[Item | Keyed]:
    yield Heading(tr("Fault trees and minimal cut sets"))
    yield tr(
        "A fault tree leads from the failures of elements to the loss of supply. A minimal cut set is a least set of"
        " failures that causes it."
    )
    if own.has_scheme and own.targets:
        yield how_to_read()
        for target in own.targets:
            yield from tree_items(own.study.analysis(target), own.results[-1])
    for tree in own.document.fault_trees:
        tables = TreeTables(Solution(tree, own.tick), _SHEET_ROWS)
        yield Drawing(tr("Fault tree: {title}", title=tables.title), partial(figures_of, tree))
        yield tables.cut_sets()


def _functions(own: Dossier) -> Iterator[Item]:
    if own.has_scheme and own.targets:
        yield Heading(tr("The cut sets device by device"))
        yield from (ranking_table(own.study, target, own.order, _SHEET_ROWS) for target in own.targets)
    for tree in own.document.fault_trees:
        tables = TreeTables(Solution(tree, own.tick), _NOTE_ROWS)
        yield from (Heading(tables.title), *function_items(tables), tables.importance())


def _results(own: Dossier) -> Iterator[Item | Keyed]:
    for result, name in zip(own.results, (tr("the original scheme"), tr("the modernised scheme")), strict=False):
        indices = indices_table(result)
        if len(own.targets) < len(own.all_targets):
            indices = indices._replace(
                notes=[*indices.notes, tr("Diagrams and trees are given for {ids} only.", ids=", ".join(own.targets))]
            )
        for table in (indices, damage_table(result)):
            yield table._replace(title=f"{table.title}: {name}") if own.has_two_schemes else table
    yield Keyed(SUMMARY, summary_table(own))


def _further_results(own: Dossier) -> Iterator[Item]:
    yield from (system_table(own.results[-1]), classes_table(own.results[-1]))


def _methods(own: Dossier) -> Iterator[Item]:
    from reldesk.documents.methods_report import comparison_items
    from reldesk.methods.comparison import compare_methods

    years = max(100, min(10_000, 300_000 // len(own.project.elements) // 100 * 100))
    found = compare_methods(own.project, own.order, years, 1, own.tick)
    yield tr("The results are checked by the other methods, and by a simulation of {years} years.", years=years)
    yield from (item for target in own.targets for item in comparison_items(found, target))


def _thermal(own: Dossier) -> Iterator[Item]:
    if own.number and any(
        study.from_scheme and study.element in own.project.ids for study in own.document.thermal_studies
    ):
        yield tr("The loads and the emergencies are those of the modernised scheme.")
    yield from (item for assessment in own.assessments for item in thermal_report.thermal_items(assessment))


def _calculations(own: Dossier) -> Iterator[Item]:
    from reldesk.documents.handbook_report import note_items

    return note_items(own.document.calculations)


def sections(own: Dossier) -> list[Section]:
    has_scheme, document = own.has_scheme, own.document

    def of(make: Callable[[Dossier], Iterable[Item | Keyed]]) -> Items:
        return partial(make, own)

    wanted = [
        (has_scheme, Section("inputs", tr("Input data"), "inputs", of(_inputs), lambda: [loads_table(own.project)])),
        (has_scheme, Section("schemes", tr("The scheme of supply"), None, of(_schemes), kinds=(SCHEME,))),
        (has_scheme, Section("assumptions", tr("Assumptions"), None, of(prose.assumptions))),
        (has_scheme, Section("blocks", tr("Block diagrams"), None, of(_blocks), kinds=(SHORT_BLOCKS, LONG_BLOCKS))),
        (has_scheme, Section("analytical", tr("Analytical method"), None, of(_analytical))),
        (
            has_scheme or document.fault_trees,
            Section(
                "trees",
                tr("Logico-probabilistic method"),
                "trees" if document.fault_trees else None,
                of(_trees),
                of(_functions),
                TREE_KINDS,
            ),
        ),
        (
            has_scheme,
            Section("results", tr("Indices and damage"), "results", of(_results), of(_further_results), (SUMMARY,)),
        ),
        (
            own.has_capacities,
            Section("states", tr("State analysis"), "states", lambda: states_report.states_items(own.states, 30)),
        ),
        (has_scheme, Section("methods", tr("The methods compared"), None, of(_methods))),
        (
            document.thermal_studies,
            Section("thermal", tr("Temperatures and ageing of transformers"), "thermal", of(_thermal)),
        ),
        (
            document.variants,
            Section(
                "variants",
                tr("The variants compared"),
                "variants",
                lambda: planning_report.comparison_items(own.comparison),
            ),
        ),
        (
            own.has_degraded,
            Section(
                "risk",
                tr("Risk and the order of repairs"),
                "variants",
                lambda: planning_report.ranking_items(own.ranking),
            ),
        ),
        (document.calculations, Section("calculations", tr("Further calculations"), None, of(_calculations))),
        (has_scheme and own.project.loads, Section("conclusions", tr("Conclusions"), None, of(prose.conclusions))),
    ]
    return [section for is_wanted, section in wanted if is_wanted]


class Numbered(NamedTuple):
    number: str
    """Empty for what has none."""
    item: Item


def _counted(section_number: int, items: Iterable[Item | Keyed]) -> Iterator[tuple[str, Numbered]]:
    """Each with its key, if it has one."""
    counts = dict.fromkeys((Figure, Table, Heading), 0)
    for one in items:
        key, item = one if isinstance(one, Keyed) else ("", one)
        kind = Figure if isinstance(item, Drawing) else type(item)
        if isinstance(item, Table) and not item.rows:
            continue
        if kind in counts and getattr(item, "level", 2) == 2:
            counts[kind] += 1
            yield key, Numbered(f"{section_number}.{counts[kind]}", item)
        else:
            yield key, Numbered("", item)


def numbered(section_number: int, items: Iterable[Item | Keyed]) -> Iterator[Numbered]:
    """Figures, tables and subsections are counted within their section. Empty tables are left out."""
    return (one for _, one in _counted(section_number, items))


class Catalogue:
    """The note's figures and tables, for the sheets. A section is worked out only when it is asked for."""

    def __init__(self, own: Dossier) -> None:
        self._sections = list(enumerate(sections(own), 1))
        self._exhibits: dict[int, list[Exhibit]] = {}

    def find(self, key: str) -> Exhibit | None:
        """None if the note has no such exhibit, as with an empty table."""
        return next((exhibit for exhibit in self.of_kind(kind_of(key)) if exhibit.key == key), None)

    def of_kind(self, kind: str) -> Iterator[Exhibit]:
        for number, section in self._sections:
            if kind in section.kinds:
                yield from (exhibit for exhibit in self._of(number, section) if kind_of(exhibit.key) == kind)

    def of_topic(self, topic: str) -> list[Exhibit]:
        """Those with a key of their own are on the first sheets, and are left out."""
        found = []
        for number, section in self._sections:
            if section.topic == topic:
                found += [one for one in self._of(number, section) if kind_of(one.key) not in section.kinds]
        return found

    def _of(self, number: int, section: Section) -> list[Exhibit]:
        """What has no key of its own is known by its place in the section, as ``thermal.figure.2``."""
        if number not in self._exhibits:
            found = []
            for key, (label, item) in _counted(number, section.shown()):
                if isinstance(item, (Figure, Drawing, Table)):
                    name = "table" if isinstance(item, Table) else "figure"
                    found.append(Exhibit(key or f"{section.key}.{name}.{label.split('.')[-1]}", label, item))
            self._exhibits[number] = found
        return self._exhibits[number]

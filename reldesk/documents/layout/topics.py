"""Which exhibits go on which sheets: the course's pair for each three substations, and then what the user ticks."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from reldesk.documents.content.block_diagrams import LONG_BLOCKS, SHORT_BLOCKS
from reldesk.documents.content.catalogue import Catalogue
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.exhibits import Exhibit, key_of, kind_of
from reldesk.documents.content.schemes import SCHEME
from reldesk.documents.content.sections import sections
from reldesk.documents.content.summary import SUMMARY
from reldesk.documents.content.tables import Table
from reldesk.documents.content.tree_section import TREE_KINDS
from reldesk.documents.layout.blocks import Block, Laid, blocks_of
from reldesk.documents.layout.frame import foot_area, work_area
from reldesk.documents.layout.scheme_sheet import scheme_sheet
from reldesk.documents.layout.tree_sheet import Substation, tree_sheet
from reldesk.i18n import Phrase
from reldesk.model.sheets import FurtherTopic, Sheets
from reldesk.progress import Progress

TARGETS_ON_A_SHEET = 3
FURTHER_TITLES: dict[FurtherTopic, Phrase] = {
    "inputs": Phrase("Input data"),
    "results": Phrase("Indices and damage of each load"),
    "trees": Phrase("The project's own fault trees"),
    "states": Phrase("State analysis"),
    "thermal": Phrase("Temperatures and ageing of transformers"),
    "variants": Phrase("Variants and the order of repairs"),
}
_TOPIC_OF_SECTION: dict[str, FurtherTopic] = {
    "states": "states",
    "thermal": "thermal",
    "variants": "variants",
    "risk": "variants",
}


class Topic(NamedTuple):
    """Blocks that begin a sheet."""

    blocks: list[Block]
    design: Sequence[Laid] = ()
    """Their places on one sheet. Without it they are packed on as many as they need."""


def offered_topics(own: Dossier) -> list[FurtherTopic]:
    present = {section.topic for section in sections(own)}
    return [topic for topic in FURTHER_TITLES if topic in present]


def chosen_topics(own: Dossier) -> list[FurtherTopic]:
    """Until the user ticks any: those that they have arranged or pruned, or all if there is no scheme to show."""
    settings = own.document.sheets
    offered = offered_topics(own)
    if settings.topics is not None:
        return [topic for topic in offered if topic in settings.topics]
    if not own.has_scheme:
        return offered
    keys = [*settings.hidden, *(place.block for place in settings.places)]
    touched = {_TOPIC_OF_SECTION.get(key.partition(".")[0]) for key in keys}
    return [topic for topic in offered if topic in touched]


def topics_of(own: Dossier, progress: Progress) -> list[Topic]:
    catalogue = Catalogue(own)
    settings = own.document.sheets
    further = chosen_topics(own)
    targets = own.targets if own.has_scheme else []
    starts = range(0, max(1, len(targets)), TARGETS_ON_A_SHEET) if own.has_scheme else range(0)
    steps = 2 * len(starts) + len(further)

    topics: list[Topic] = []
    for start in starts:
        group = targets[start : start + TARGETS_ON_A_SHEET]
        progress(len(topics) / steps)
        topics.append(_scheme_topic(catalogue, group, settings, is_first=start == 0))
        progress(len(topics) / steps)
        topics.append(_tree_topic(own, catalogue, group))
    for name in further:
        progress(len(topics) / steps)
        topics.append(_packed(catalogue.of_topic(name), settings))
    return [topic for topic in topics if topic.blocks]


def table_topic(settings: Sheets, tables: Sequence[Table]) -> Topic:
    return _packed([Exhibit(f"table.{place}", str(place), one) for place, one in enumerate(tables, 1)], settings)


def _packed(exhibits: Iterable[Exhibit], settings: Sheets) -> Topic:
    return Topic(blocks_of(exhibits, work_area(settings, 1)))


def _designed(design: Sequence[Laid]) -> Topic:
    return Topic([one.block for one in design], design)


def _found(catalogue: Catalogue, keys: Iterable[str]) -> list[Exhibit]:
    return [exhibit for exhibit in map(catalogue.find, keys) if exhibit]


def _scheme_topic(catalogue: Catalogue, targets: Sequence[str], settings: Sheets, *, is_first: bool) -> Topic:
    """The schemes and the table are given once, on the first sheet."""
    schemes = list(catalogue.of_kind(SCHEME)) if is_first else []
    table = catalogue.find(SUMMARY) if is_first else None
    diagrams = [_found(catalogue, [key_of(SHORT_BLOCKS, one), key_of(LONG_BLOCKS, one)]) for one in targets]
    sheet = 1 if is_first else 2
    if design := scheme_sheet(schemes, diagrams, table, work_area(settings, sheet), foot_area(settings, sheet)):
        return _designed(design)
    exhibits = [*schemes, *(exhibit for own in diagrams for exhibit in own)]
    return _packed([*exhibits, table] if table else exhibits, settings)


def _tree_topic(own: Dossier, catalogue: Catalogue, targets: Sequence[str]) -> Topic:
    settings = own.document.sheets
    columns = []
    for target in targets:
        exhibits = _found(catalogue, (key_of(kind, target) for kind in TREE_KINDS))
        columns.append(Substation(own.study.analysis(target), {kind_of(one.key): one for one in exhibits}))
    if design := tree_sheet(columns, work_area(settings, 2)):
        return _designed(design)
    return _packed([exhibit for column in columns for exhibit in column.exhibits.values()], settings)

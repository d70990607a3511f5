"""The parts of the note in the Guide's order (5.1). A part's items are worked out only when they are asked for."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import NamedTuple

from reldesk.documents.content import further
from reldesk.documents.content.abstract import abstract_items
from reldesk.documents.content.assignment import assignment_items, is_course_work
from reldesk.documents.content.block_diagrams import LONG_BLOCKS, SHORT_BLOCKS
from reldesk.documents.content.briefs import introduction_items, theory_items
from reldesk.documents.content.calculation import ORIGINAL, calculation_items, original_items
from reldesk.documents.content.conclusion import conclusion_items
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.exhibits import Keyed
from reldesk.documents.content.inputs import assumption_items, data_items, task_items
from reldesk.documents.content.ledger import Ledger, Told
from reldesk.documents.content.losses import losses_items
from reldesk.documents.content.mentions import number_of
from reldesk.documents.content.modernising import modernisation_items
from reldesk.documents.content.note_items import NoteItem, PartKind
from reldesk.documents.content.report import Heading
from reldesk.documents.content.schemes import SCHEME, scheme_exhibits
from reldesk.documents.content.summary import SUMMARY
from reldesk.documents.content.tree_section import ELEMENTS, TREE_KINDS, method_items, tree_items
from reldesk.documents.content.two_methods import TWO_METHODS, two_methods_items
from reldesk.i18n import tr
from reldesk.model.sheets import FurtherTopic

REFERENCES = "references"

Items = Callable[[], Iterable[NoteItem | Keyed]]


class Section(NamedTuple):
    """One part of the note, before it is worked out."""

    key: str
    title: str
    items: Items
    kind: PartKind = PartKind.SECTION
    topic: FurtherTopic | None = None
    """Of the further sheets, which show those of its exhibits that are not of ``kinds``."""
    kinds: tuple[str, ...] = ()
    """Of the keys that the first two sheets ask for, or that no sheet shows."""
    is_in_note: bool = True
    """False for an appendix that is only offered to the sheets. It enters the note once they show it."""


def sections(dossier: Dossier) -> list[Section]:
    ledger = Ledger()
    found = [*_opening(dossier), *_calculation(dossier, ledger), *_further_studies(dossier)]
    if dossier.has_scheme and dossier.project.loads:
        found.append(Section("conclusion", tr("Conclusion"), partial(conclusion_items, dossier), PartKind.PLAIN))
    found.append(Section(REFERENCES, tr("References"), tuple, PartKind.PLAIN))
    return found + sorted(_appendices(dossier, ledger), key=lambda section: not section.is_in_note)


def _opening(dossier: Dossier) -> list[Section]:
    abstract = Section("abstract", tr("Abstract"), partial(abstract_items, dossier), PartKind.ABSTRACT)
    if not is_course_work(dossier.document):
        return [abstract]
    return [
        Section("assignment", tr("Assignment"), partial(assignment_items, dossier), PartKind.ASSIGNMENT),
        abstract,
        Section("introduction", tr("Introduction"), partial(introduction_items, dossier), PartKind.PLAIN),
        Section("theory", tr("Theoretical part"), partial(theory_items, dossier)),
    ]


def _calculation(dossier: Dossier, ledger: Ledger) -> Iterator[Section]:
    schemes = cache(lambda: list(scheme_exhibits(dossier)))
    if dossier.has_scheme:
        yield Section(
            "inputs",
            tr("The task and the input data"),
            partial(_inputs, dossier, schemes),
            topic="inputs",
            kinds=(SCHEME,),
        )
        if dossier.has_two_schemes:
            yield Section(
                "modernisation",
                tr("Modernisation of the scheme"),
                partial(_modernisation, dossier, schemes),
                kinds=(SCHEME,),
            )
        yield Section(
            "analytical",
            tr("Calculation by the analytical method"),
            partial(calculation_items, dossier, ledger),
            kinds=(SHORT_BLOCKS, LONG_BLOCKS, ELEMENTS),
        )

    if dossier.has_scheme or dossier.document.fault_trees:
        yield Section(
            "trees",
            tr("Assessment by the logico-probabilistic method"),
            partial(_trees, dossier),
            topic="trees" if dossier.document.fault_trees else None,
            kinds=(*TREE_KINDS, TWO_METHODS, further.IMPORTANCE),
        )
    if dossier.has_scheme:
        yield Section("results", tr("Indices and damage"), partial(losses_items, dossier), kinds=(SUMMARY,))


def _has_further_variants(dossier: Dossier) -> bool:
    """Any but the one that a task of the course has made, which the calculation itself compares with the original."""
    variants = dossier.document.variants
    return len(variants) > 1 or any(variant.modernisation is None for variant in variants)


def _variants(dossier: Dossier) -> Section:
    return Section("variants", tr("The variants compared"), partial(further.variant_items, dossier), topic="variants")


def _further_studies(dossier: Dossier) -> Iterator[Section]:
    if dossier.document.thermal_studies:
        yield Section(
            "thermal",
            tr("Temperatures and ageing of transformers"),
            partial(further.thermal_items, dossier),
            topic="thermal",
        )
    if _has_further_variants(dossier):
        yield _variants(dossier)
    if dossier.has_degraded:
        yield Section(
            "risk", tr("Risk and the order of repairs"), partial(further.risk_items, dossier), topic="variants"
        )
    if dossier.document.calculations:
        yield Section("calculations", tr("Further calculations"), partial(further.calculator_items, dossier))


def _is_on_sheets(dossier: Dossier, topic: FurtherTopic) -> bool:
    settings = dossier.document.sheets
    if settings.topics is not None:
        return topic in settings.topics
    keys = [*settings.hidden, *(place.block for place in settings.places)]
    return topic in {key.partition(".")[0].replace("risk", "variants") for key in keys}


def _appendices(dossier: Dossier, ledger: Ledger) -> Iterator[Section]:
    if not dossier.has_scheme:
        return
    ticked = dossier.document.note.appendices
    appendix = partial(Section, kind=PartKind.APPENDIX)
    if dossier.has_two_schemes:
        yield appendix(ORIGINAL, tr("Calculation of the original scheme"), partial(original_items, dossier, ledger))

    if "simulation" in ticked and dossier.targets:
        yield appendix("methods", tr("A check by simulation"), partial(further.simulation_items, dossier))
    if dossier.has_capacities or ("states" in ticked and dossier.project.loads):
        yield appendix(
            "states",
            tr("State analysis"),
            partial(further.state_items, dossier),
            topic="states" if dossier.has_capacities else None,
            is_in_note="states" in ticked or _is_on_sheets(dossier, "states"),
        )
    if "devices" in ticked and dossier.targets:
        yield appendix("devices", tr("The cut sets device by device"), partial(further.device_items, dossier))

    yield appendix(
        "indices",
        tr("Indices and damage of each load"),
        partial(further.index_items, dossier),
        topic="results",
        is_in_note="devices" in ticked or "results" in (dossier.document.sheets.topics or ()),
    )
    if dossier.document.variants and not _has_further_variants(dossier):
        yield _variants(dossier)._replace(kind=PartKind.APPENDIX, is_in_note=_is_on_sheets(dossier, "variants"))


def _inputs(dossier: Dossier, schemes: Callable[[], list[Keyed]]) -> Told:
    yield Heading(tr("The task and the scheme"))
    yield from task_items(dossier)
    scheme = schemes()[0]
    yield tr(
        "The given scheme is shown in its normal state in figure {number}. Its elements have the same "
        "labels in every table and formula.",
        number=number_of(scheme.key),
    )
    yield scheme
    yield Heading(tr("Assumptions"))
    yield from assumption_items(dossier)
    yield Heading(tr("Input data"))
    yield from data_items(dossier)


def _modernisation(dossier: Dossier, schemes: Callable[[], list[Keyed]]) -> Told:
    yield from modernisation_items(dossier)
    scheme = schemes()[1]
    yield tr("Figure {number} shows the modernised scheme, with its changes marked.", number=number_of(scheme.key))
    yield scheme


def _trees(dossier: Dossier) -> Told:
    if dossier.has_scheme and dossier.targets:
        yield from method_items()
        for target in dossier.targets:
            yield from tree_items(dossier.study.analysis(target), dossier.results[-1])
        yield from two_methods_items(dossier)
    yield from further.own_tree_items(dossier)

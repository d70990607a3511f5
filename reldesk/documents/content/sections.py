"""The parts of the note in the Guide's order (5.1). A part's items are worked out only when they are asked for."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import NamedTuple

from reldesk.documents.content import further
from reldesk.documents.content.abstract import abstract_items
from reldesk.documents.content.assignment import assignment_items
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


def sections(own: Dossier) -> list[Section]:
    ledger = Ledger()
    found = [
        Section("assignment", tr("Assignment"), partial(assignment_items, own), PartKind.ASSIGNMENT),
        Section("abstract", tr("Abstract"), partial(abstract_items, own), PartKind.ABSTRACT),
        Section("introduction", tr("Introduction"), partial(introduction_items, own), PartKind.PLAIN),
        Section("theory", tr("Theoretical part"), partial(theory_items, own)),
        *_calculation(own, ledger),
        *_further_studies(own),
    ]
    if own.has_scheme and own.project.loads:
        found.append(Section("conclusion", tr("Conclusion"), partial(conclusion_items, own), PartKind.PLAIN))
    found.append(Section(REFERENCES, tr("References"), tuple, PartKind.PLAIN))
    return found + sorted(_appendices(own, ledger), key=lambda section: not section.is_in_note)


def _calculation(own: Dossier, ledger: Ledger) -> Iterator[Section]:
    schemes = cache(lambda: list(scheme_exhibits(own)))
    if own.has_scheme:
        yield Section(
            "inputs", tr("The task and the input data"), partial(_inputs, own, schemes), topic="inputs", kinds=(SCHEME,)
        )
        if own.has_two_schemes:
            yield Section(
                "modernisation",
                tr("Modernisation of the scheme"),
                partial(_modernisation, own, schemes),
                kinds=(SCHEME,),
            )
        yield Section(
            "analytical",
            tr("Calculation by the analytical method"),
            partial(calculation_items, own, ledger),
            kinds=(SHORT_BLOCKS, LONG_BLOCKS, ELEMENTS),
        )

    if own.has_scheme or own.document.fault_trees:
        yield Section(
            "trees",
            tr("Assessment by the logico-probabilistic method"),
            partial(_trees, own),
            topic="trees" if own.document.fault_trees else None,
            kinds=(*TREE_KINDS, TWO_METHODS, further.IMPORTANCE),
        )
    if own.has_scheme:
        yield Section("results", tr("Indices and damage"), partial(losses_items, own), kinds=(SUMMARY,))


def _has_further_variants(own: Dossier) -> bool:
    """Any but the one that a task of the course has made, which the calculation itself compares with the original."""
    variants = own.document.variants
    return len(variants) > 1 or any(variant.modernisation is None for variant in variants)


def _variants(own: Dossier) -> Section:
    return Section("variants", tr("The variants compared"), partial(further.variant_items, own), topic="variants")


def _further_studies(own: Dossier) -> Iterator[Section]:
    if own.document.thermal_studies:
        yield Section(
            "thermal",
            tr("Temperatures and ageing of transformers"),
            partial(further.thermal_items, own),
            topic="thermal",
        )
    if _has_further_variants(own):
        yield _variants(own)
    if own.has_degraded:
        yield Section("risk", tr("Risk and the order of repairs"), partial(further.risk_items, own), topic="variants")
    if own.document.calculations:
        yield Section("calculations", tr("Further calculations"), partial(further.calculator_items, own))


def _is_on_sheets(own: Dossier, topic: FurtherTopic) -> bool:
    settings = own.document.sheets
    if settings.topics is not None:
        return topic in settings.topics
    keys = [*settings.hidden, *(place.block for place in settings.places)]
    return topic in {key.partition(".")[0].replace("risk", "variants") for key in keys}


def _appendices(own: Dossier, ledger: Ledger) -> Iterator[Section]:
    if not own.has_scheme:
        return
    ticked = own.document.note.appendices
    appendix = partial(Section, kind=PartKind.APPENDIX)
    if own.has_two_schemes:
        yield appendix(ORIGINAL, tr("Calculation of the original scheme"), partial(original_items, own, ledger))

    if "simulation" in ticked and own.targets:
        yield appendix("methods", tr("A check by simulation"), partial(further.simulation_items, own))
    if own.has_capacities or ("states" in ticked and own.project.loads):
        yield appendix(
            "states",
            tr("State analysis"),
            partial(further.state_items, own),
            topic="states" if own.has_capacities else None,
            is_in_note="states" in ticked or _is_on_sheets(own, "states"),
        )
    if "devices" in ticked and own.targets:
        yield appendix("devices", tr("The cut sets device by device"), partial(further.device_items, own))

    yield appendix(
        "indices",
        tr("Indices and damage of each load"),
        partial(further.index_items, own),
        topic="results",
        is_in_note="devices" in ticked or "results" in (own.document.sheets.topics or ()),
    )
    if own.document.variants and not _has_further_variants(own):
        yield _variants(own)._replace(kind=PartKind.APPENDIX, is_in_note=_is_on_sheets(own, "variants"))


def _inputs(own: Dossier, schemes: Callable[[], list[Keyed]]) -> Told:
    yield Heading(tr("The task and the scheme"))
    yield from task_items(own)
    scheme = schemes()[0]
    yield tr(
        "The given scheme is shown in its normal state in figure {number}. Its elements have the same "
        "labels in every table and formula.",
        number=number_of(scheme.key),
    )
    yield scheme
    yield Heading(tr("Assumptions"))
    yield from assumption_items(own)
    yield Heading(tr("Input data"))
    yield from data_items(own)


def _modernisation(own: Dossier, schemes: Callable[[], list[Keyed]]) -> Told:
    yield from modernisation_items(own)
    scheme = schemes()[1]
    yield tr("Figure {number} shows the modernised scheme, with its changes marked.", number=number_of(scheme.key))
    yield scheme


def _trees(own: Dossier) -> Told:
    if own.has_scheme and own.targets:
        yield from method_items()
        for target in own.targets:
            yield from tree_items(own.study.analysis(target), own.results[-1])
        yield from two_methods_items(own)
    yield from further.own_tree_items(own)

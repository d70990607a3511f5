"""The analytical calculation in the note: the formulas, and then each substation with its substitutions (Guide 6.1)."""

import math
from collections.abc import Iterable, Sequence

from reldesk.documents.content import general_formulas, notation
from reldesk.documents.content.block_diagrams import LONG_BLOCKS, SHORT_BLOCKS, block_drawing, block_title
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.elements import elements_table
from reldesk.documents.content.exhibits import Keyed, key_of
from reldesk.documents.content.findings import left_out_in_brief
from reldesk.documents.content.ledger import Ledger, Told, figures_of
from reldesk.documents.content.mentions import number_of
from reldesk.documents.content.report import Heading
from reldesk.documents.content.tree_section import ELEMENTS
from reldesk.formulas import Var
from reldesk.i18n import number, tr
from reldesk.methods.analytical.analysis import Analysis
from reldesk.methods.analytical.elements import Split
from reldesk.methods.analytical.long import LongDiagram
from reldesk.methods.analytical.modes import Mode
from reldesk.methods.label_runs import in_runs
from reldesk.model.labels import in_ranges

ORIGINAL = "original"
"""The key of the appendix, and the start of the keys in it."""
_FORMULAS = "general-formulas"


def calculation_items(dossier: Dossier, ledger: Ledger) -> Told:
    ledger.begin(_FORMULAS)
    yield Keyed(_FORMULAS, Heading(tr("The formulas")))
    yield from general_formulas.element_formulas()
    yield from general_formulas.short_formulas()
    yield from general_formulas.long_formulas(dossier.project)
    yield from general_formulas.index_formulas()
    yield tr(
        "Results are rounded to three significant figures, and are substituted with spare figures where "
        "the next result needs them."
    )
    yield from _equipment(dossier, ledger)
    ledger.keep_throughout()

    if dossier.has_two_schemes:
        yield tr(
            "The modernised scheme is calculated below, and the original one in appendix {letter}.",
            letter=number_of(ORIGINAL),
        )
    for target in dossier.targets:
        yield from _Substation(dossier, dossier.study.analysis(target), ledger, is_original=False).items()


def original_items(dossier: Dossier, ledger: Ledger) -> Told:
    yield tr(
        "The original scheme is calculated by the formulas of subsection {number} from the same reference data.",
        number=number_of(_FORMULAS),
    )
    for target in dossier.targets:
        if target in dossier.base_study.project.target_ids:
            yield from _Substation(dossier, dossier.base_study.analysis(target), ledger, is_original=True).items()


def _equipment(dossier: Dossier, ledger: Ledger) -> Told:
    """What is derived for one device of a type."""
    figures = [figure for one in dossier.equipment.types for figure in (one.rate, one.rate_per_km, one.planned_hours)]
    key = "working:equipment"
    lead = tr(
        "The figures of single devices that all the substations need are found in table {number}.",
        number=number_of(key),
    )
    title = tr("Calculation of the figures of single devices")
    yield from ledger.table(key, title, lead, [figure for figure in figures if isinstance(figure, Var)])


def _ids(modes: Iterable[Mode]) -> str:
    return ", ".join(in_ranges(mode.id for mode in modes))


def _joined(sentences: Sequence[str]) -> str:
    return " ".join(filter(None, sentences))


class _Substation:
    """Tells the calculation of one target in one scheme."""

    def __init__(self, dossier: Dossier, analysis: Analysis, ledger: Ledger, *, is_original: bool) -> None:
        self._own = dossier
        self._analysis = analysis
        self._target = analysis.target
        self._ledger = ledger
        self._is_original = is_original
        self._repeats_long = ledger.has_derived(analysis.long.rate, analysis.long.share)

    def _key(self, kind: str) -> str:
        key = key_of(kind, self._target)
        return key_of(ORIGINAL, key) if self._is_original else key

    def _figure(self, kind: str) -> Keyed:
        title = block_title(kind, self._analysis.title)
        if self._is_original:
            title = tr("{title} (the original scheme)", title=title)
        elif self._own.has_two_schemes:
            title = tr("{title} (the modernised scheme)", title=title)
        # Only a figure that is also on a sheet stands apart from the table of its elements.
        return Keyed(self._key(kind), block_drawing(self._analysis, kind, title, has_key=not self._is_original))

    def items(self) -> Told:
        key = self._key("calculation")
        self._ledger.begin(key)
        yield Keyed(key, Heading(tr("Reliability of the supply of {target}", target=self._analysis.title)))
        if self._analysis.is_readable:
            yield from self._short()
            yield from self._elements()
            yield from self._long()
        else:
            yield from self._results_alone()
        yield from self._indices()

    def _results_alone(self) -> Told:
        yield tr(
            "The block diagrams of {target} (figures {short} and {long}) have too many elements to be written"
            " out. The same formulas give:",
            target=self._analysis.title,
            short=number_of(self._key(SHORT_BLOCKS)),
            long=number_of(self._key(LONG_BLOCKS)),
        )
        yield from self._analysis.totals.given
        yield self._figure(SHORT_BLOCKS)
        yield self._figure(LONG_BLOCKS)

    def _short(self) -> Told:
        short = self._analysis.short
        normal, *in_repair = short.chains
        sentences = [
            tr(
                "The block diagram of the short interruptions of {target} is shown in figure {number}.",
                target=self._analysis.title,
                number=number_of(self._key(SHORT_BLOCKS)),
            )
        ]
        if direct := [label for block in normal.blocks if not block.demand for label in block.labels]:
            sentences.append(
                tr("In the normal mode the supply is tripped by a fault in {ids}.", ids=", ".join(in_runs(direct)))
            )
        else:
            sentences.append(tr("In the normal mode no single fault trips the supply if the switchgear works."))
        if any(block.demand for chain in short.chains for block in chain.blocks):
            sentences.append(
                self._ledger.once(
                    tr("A block with an asterisk is a failure to operate when another element has a fault.")
                )
            )
        modes = [mode for chain in in_repair for mode in chain.modes]
        if len(modes) == 1:
            sentences.append(
                tr("The repair of {id} changes the chain, so this mode is calculated apart.", id=modes[0].id)
            )
        elif modes:
            sentences.append(
                tr("The repair of {ids} changes the chain, so these modes are calculated apart.", ids=_ids(modes))
            )
        yield _joined(sentences)
        yield self._figure(SHORT_BLOCKS)

        formula = notation.SHORT_RATE
        if in_repair:
            formula = notation.WEIGHTED
            key = self._key("short-working")
            weights = [share for chain in short.chains if chain.weight for share in chain.weight.variables()]
            yield from self._ledger.table(
                key,
                tr("Short interruptions of {target} in each mode", target=self._analysis.title),
                tr(
                    "The frequency of interruptions in each mode and the modes' shares of the time are found in table"
                    " {number}.",
                    number=number_of(key),
                ),
                [*(chain.rate for chain in short.chains), *weights],
            )
        lead = tr(
            "By formulas ({rate}) and ({share}), the frequency and the downtime coefficient of short interruptions are",
            rate=number_of(formula),
            share=number_of(notation.SHORT_SHARE),
        )
        yield from self._ledger.displayed(lead, short.rate, short.share)

    def _elements(self) -> Told:
        elements = self._analysis.long.elements
        if not elements:
            return
        rule = tr(
            "For long interruptions, devices are joined into one element if the supply is lost when they are "
            "out together with the same other devices."
        )
        sentences = [
            self._ledger.once(rule),
            tr(
                "The members and the figures of the calculation elements are given in table {number}.",
                number=number_of(self._key(ELEMENTS)),
            ),
        ]
        series = [stage.chains[0][0].name for stage in self._analysis.long.normal.stages if len(stage.chains) == 1]
        if series:
            sentences.append(
                tr(
                    "There is no reserve for {names}: such an outage interrupts the supply by itself.",
                    names=", ".join(series),
                )
            )
        yield _joined(sentences)
        yield Keyed(self._key(ELEMENTS), elements_table(self._analysis))
        if self._repeats_long:
            return

        like = self._ledger.like_elements(elements)
        key = self._key("element-working")
        yield from self._ledger.table(
            key,
            tr("Calculation of the figures of the elements of {target}", target=self._analysis.title),
            tr("These figures are found from the data of the equipment in table {number}.", number=number_of(key)),
            [figure for one in elements for figure in figures_of(one)],
        )
        if like:
            yield like

    def _long(self) -> Told:
        long = self._analysis.long
        sentences = [
            tr(
                "The block diagram of long interruptions is shown in figure {number}.",
                number=number_of(self._key(LONG_BLOCKS)),
            )
        ]
        if long.counted:
            sentences.append(
                tr(
                    "The repair of {ids} is within the downtime of the elements, so its diagram is not added again.",
                    ids=_ids(diagram.mode for diagram in long.counted if diagram.mode),
                )
            )
        yield _joined(sentences)
        yield self._figure(LONG_BLOCKS)

        if self._repeats_long:
            yield from self._ledger.recalled(long.rate, long.share)
            yield from self._planned()
            return

        diagrams = [long.normal, *long.weighted]
        for diagram in diagrams:
            yield from self._long_rate(diagram)
        yield from self._cut_sets(diagrams)
        lead = tr(
            "By formula ({number}), the downtime coefficient of long interruptions is",
            number=number_of(notation.LONG_SHARE),
        )
        yield from self._ledger.displayed(lead, *(diagram.share for diagram in diagrams))
        if long.weighted:
            lead = tr(
                "The modes are weighted by their shares of the time, as in formula ({number}):",
                number=number_of(notation.WEIGHTED),
            )
            yield from self._ledger.displayed(lead, long.rate, long.share)
        yield from self._planned()

    def _planned(self) -> Told:
        long = self._analysis.long
        lead = tr(
            "Planned work on the elements in series interrupts the supply too. It is known beforehand, and is"
            " not in the indices:"
        )
        yield from self._ledger.displayed(lead, long.planned_rate, long.planned_share)

    def _long_rate(self, diagram: LongDiagram) -> Told:
        numbers = {"stage": number_of(notation.PARALLEL_RATE), "whole": number_of(notation.LONG_RATE)}
        if diagram.mode:
            lead = tr("During the repair of {id} the same formulas give", id=diagram.mode.id)
        else:
            lead = tr(
                "By formulas ({stage}) and ({whole}), the failure rates of the stages and the frequency of long "
                "interruptions are",
                **numbers,
            )
        yield from self._ledger.displayed(lead, *(stage.rate for stage in diagram.stages), diagram.rate)

    def _cut_sets(self, diagrams: Sequence[LongDiagram]) -> Told:
        key = self._key("cut-working")
        cuts = [cut for diagram in diagrams for cut in diagram.cuts]
        sentences = [
            tr("The downtime coefficients of the minimal cut sets are found in table {number}.", number=number_of(key))
        ]
        if self._analysis.long.split != Split.NONE:
            sentences.append(
                self._ledger.once(
                    tr(
                        "An element's outages differ too much in duration for one mean, so they are taken in parts, "
                        "from "
                        "the shortest to the longest; a part's number follows the element's name."
                    )
                )
            )
        if any(len(cut.elements) > 2 for cut in cuts):
            sentences.append(
                self._ledger.once(
                    tr("A cut set of more than two elements has a term for each order in which they can go out.")
                )
            )
        title = tr("Calculation of the downtime of the cut sets of {target}", target=self._analysis.title)
        yield from self._ledger.table(key, title, _joined(sentences), [cut.share for cut in cuts])

    def _indices(self) -> Told:
        analysis = self._analysis
        totals = analysis.totals
        if math.isnan(totals.rate.value + totals.share.value):
            yield tr("Some of the figures of the equipment are not known.")

        indices = [totals.rate, totals.share, totals.availability, totals.mean_duration_h]
        last = notation.MEAN_DURATION
        if not self._is_original:
            # The comparison of the schemes does not use these.
            indices += [totals.between_years, totals.design_years, totals.year_without_interruption]
            last = notation.NO_INTERRUPTION
        lead = tr(
            "By formulas ({first})–({last}), the indices of {target} are",
            first=number_of(notation.TOTAL_RATE),
            last=number_of(last),
            target=analysis.title,
        )
        yield from self._ledger.displayed(lead, *indices)

        if totals.rate.value > 0 and totals.share.value > 0:
            text = tr(
                "Thus long interruptions make {rate} % of all the interruptions of {target}, and {hours} % of its"
                " time without supply.",
                rate=number(100 * analysis.long.rate.value / totals.rate.value, 3),
                hours=number(100 * analysis.long.share.value / totals.share.value, 3),
                target=self._analysis.title,
            )
            yield _joined([text, left_out_in_brief(analysis)])

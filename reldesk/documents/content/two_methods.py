"""The analytical and the logico-probabilistic method side by side, with what makes them differ."""

import math
from collections.abc import Iterator

from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.exhibits import Keyed
from reldesk.documents.content.ledger import Told
from reldesk.documents.content.mentions import number_of
from reldesk.documents.content.report import Heading
from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.documents.content.wording import change_text
from reldesk.i18n import number, tr
from reldesk.methods.analytical.analysis import Analysis
from reldesk.methods.indices import Indices
from reldesk.methods.logic.classes import interruption_of
from reldesk.model.project import HOURS_PER_YEAR

TWO_METHODS = "two-methods"
_CLOSE = 0.02
"""A smaller difference needs no reason."""


def two_methods_items(dossier: Dossier) -> Told:
    logic = dossier.results[-1].targets
    pairs = [(dossier.study.analysis(target), logic[target]) for target in dossier.targets if target in logic]
    if not pairs:
        return
    yield Heading(tr("The two methods compared"))
    yield tr(
        "The trees in calculation elements give the same sums as the block diagrams. For a check, the "
        "minimal cut sets are also found device by device, with up to {order} outages at once, and summed"
        " by computer. Table {number} sets the results side by side.",
        order=dossier.order,
        number=number_of(TWO_METHODS),
    )

    columns = [Column(tr("Consumer")), text_column(tr("Method"))]
    columns += [
        Column(title, digits=3)
        for title in (tr("Short interruptions, 1/yr"), tr("Long interruptions, 1/yr"), tr("Downtime coefficient"))
    ]
    rows = [row for analysis, indices in pairs for row in _rows(analysis, indices)]
    notes = [tr("The difference is that from the analytical method's result.")]
    yield Keyed(TWO_METHODS, Table(tr("The results of the two methods"), columns, rows, notes))

    yield tr(
        "For short interruptions the analytical method takes only the repair modes of its block diagrams."
        " The calculation by devices takes a fault during the repair of any device, and coincidences of "
        "several failures."
    )
    for analysis, indices in pairs:
        if text := " ".join(_reasons(analysis, indices)):
            yield text.replace(" %", "\u00a0%")


def _rows(analysis: Analysis, logic: Indices) -> Iterator[list[Cell]]:
    by_hand = [analysis.short.rate.value, analysis.long.rate.value, analysis.totals.share.value]
    by_devices = [logic.short.frequency, logic.long.frequency, logic.downtime_coefficient]
    yield [analysis.title, tr("Analytical method"), *by_hand]
    yield ["", tr("Logico-probabilistic method"), *by_devices]
    yield ["", tr("Difference, %"), *map(change_text, by_hand, by_devices)]


def _is_close(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_CLOSE)


def _reasons(analysis: Analysis, logic: Indices) -> Iterator[str]:
    target = analysis.title
    short_rate = logic.short.frequency
    long_rate = logic.long.frequency
    if short_rate is None or long_rate is None or logic.long.hours is None:
        return
    if _is_close(analysis.short.rate.value, short_rate):
        yield tr("For {target}, the frequencies of short interruptions agree within 2 %.", target=target)
    else:
        yield _short_reason(analysis, logic)

    if not _is_close(analysis.long.rate.value, long_rate):
        yield tr(
            "The frequencies of long interruptions differ by {rate} 1/yr, since the methods do not keep the "
            "same cut sets of three and more outages.",
            rate=number(abs(long_rate - analysis.long.rate.value), 3),
        )
    elif _is_close(analysis.long.share.value * HOURS_PER_YEAR, logic.long.hours):
        yield tr("The long interruptions agree within 2 % in both frequency and time.")
    else:
        yield tr(
            "The long interruptions agree in frequency. Their time is {by_hand} and {by_devices} h a year, "
            "since the analytical method takes mean durations of an element's repairs.",
            by_hand=number(analysis.long.share.value * HOURS_PER_YEAR, 3),
            by_devices=number(logic.long.hours, 3),
        )


def _short_reason(analysis: Analysis, logic: Indices) -> str:
    """Each method's frequency is split into that of the normal scheme and what repairs add."""
    in_repairs = 0.0
    coinciding = 0.0
    for code, part in logic.classes.items():
        if interruption_of(code) != "short":
            continue
        if "R" in code or "P" in code:
            in_repairs += part.frequency or 0.0
        elif code.count("S") > 1 or len(code) > 2:
            coinciding += part.frequency or 0.0
    in_modes = analysis.short.rate.value - analysis.short.chains[0].rate.value
    return tr(
        "For {target}, the repair modes change the frequency of short interruptions by {in_modes} 1/yr, "
        "while faults during all repairs give {in_repairs} 1/yr, and coincidences of failures "
        "{coinciding} 1/yr.",
        target=analysis.title,
        in_modes=number(in_modes, 3).replace("-", "−"),
        in_repairs=number(in_repairs, 3),
        coinciding=number(coinciding, 3),
    )

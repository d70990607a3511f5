"""What a target's minimal cut sets show, and how far the hand method is from the logic method."""

import math
from typing import NamedTuple

from reldesk.documents.content.tables import Table, text_column
from reldesk.documents.content.trees import cut_in_words, percent_text
from reldesk.documents.content.wording import in_sentence, listed
from reldesk.i18n import number, tr
from reldesk.methods.analytical.analysis import Analysis
from reldesk.methods.analytical.derivation import left_out_text
from reldesk.methods.analytical.trees import MinimalCut, long_cuts, short_cuts
from reldesk.methods.indices import Indices, Result
from reldesk.model.project import HOURS_PER_YEAR

_MOST_WEAK_PLACES = 3
_MOST_WITH_EQUALS = 6
"""Equal cut sets are not parted, unless that would name more than this."""
_NEGLIGIBLE = 0.001
_WEAK_SHARE = 0.5
"""The weightiest cut sets are named until they make this share of the downtime."""


class Finding(NamedTuple):
    """A sentence or two on one subject."""

    subject: str
    text: str
    devices: tuple[str, ...] = ()


def findings(analysis: Analysis, logic: Result | None = None) -> list[Finding]:
    """``logic`` is the logic method's result for the same scheme. Without it nothing is compared."""
    indices = logic.targets.get(analysis.target) if logic else None
    long = [_long_figures(analysis)]
    short = [_short_figures(analysis)]
    if logic and indices:
        long.append(_long_difference(analysis, indices, logic.order))
        short.append(_short_difference(analysis, indices))
    long.append(left_out_in_brief(analysis))
    if analysis.long.left_out and _has_double_line(analysis):
        long.append(tr("They hold the repair of one circuit of a double line."))

    found = [
        _weak_places(analysis),
        Finding(tr("Long interruptions"), " ".join(filter(None, long))),
        Finding(tr("Short interruptions"), " ".join(filter(None, short))),
    ]
    return [finding._replace(text=_unbroken(finding.text)) for finding in found if finding.text]


def findings_table(analysis: Analysis, logic: Result | None = None) -> Table:
    found = findings(analysis, logic)
    return Table(
        tr("Findings for {target}", target=analysis.title),
        [text_column(tr("Subject")), text_column(tr("Finding"))],
        [[finding.subject, finding.text] for finding in found],
        elements=[finding.devices for finding in found],
    )


def left_out_in_brief(analysis: Analysis) -> str:
    """A negligible share is not given as a figure."""
    if 0 < (analysis.long.left_out or 0.0) < _NEGLIGIBLE:
        return tr("Cut sets of three elements are left out; they would add under 0.1 % to the frequency.")
    return left_out_text(analysis.long)


def _unbroken(text: str) -> str:
    """A line does not end between a figure and its sign."""
    for joined in (" %", " = ", " —"):
        text = text.replace(joined, joined.replace(" ", "\u00a0"))
    return text


def _has_double_line(analysis: Analysis) -> bool:
    """A line whose own repair is in no element, though its failure together with another circuit is."""
    devices = {device for element in analysis.long.elements for device in element.members.devices}
    return any(mode.is_line and mode.id in devices for mode in analysis.long.unchanged)


def _weightiest(cuts: list[MinimalCut]) -> list[MinimalCut]:
    """None where a figure is unknown. Like cut sets are named together."""
    whole = math.fsum(cut.share for cut in cuts)
    if not whole > 0:
        return []
    named = cuts[:1]
    for cut in cuts[1:_MOST_WEAK_PLACES]:
        if sum(one.share for one in named) < _WEAK_SHARE * whole or math.isclose(cut.share, named[-1].share):
            named.append(cut)
    equals = [cut for cut in cuts[len(named) :] if math.isclose(cut.share, named[-1].share)]
    return named + equals if len(named + equals) <= _MOST_WITH_EQUALS else named


def _weak_places(analysis: Analysis) -> Finding:
    long = long_cuts(analysis)
    short = short_cuts(analysis)
    sentences = []
    if named := _weightiest(long):
        percent = percent_text(sum(cut.share for cut in named), sum(cut.share for cut in long))
        sentences.append(tr("Long: {cuts}, {percent} % of the hours.", cuts=_in_words(named), percent=percent))
    if named := _weightiest(short):
        percent = percent_text(sum(cut.share for cut in named), sum(cut.share for cut in short))
        sentences.append(tr("Short: {cuts}, {percent} % of the hours.", cuts=_in_words(named), percent=percent))
    devices = tuple(device for cut in (*_weightiest(long), *_weightiest(short)) for device in cut.devices)
    return Finding(tr("Weak places"), " ".join(sentences), devices)


def _in_words(cuts: list[MinimalCut]) -> str:
    """The words of the first alone."""
    first = cuts[0]
    words = in_sentence(cut_in_words(first))
    return listed([f"{first.name} ({words})", *(cut.name for cut in cuts[1:])])


def _long_figures(analysis: Analysis) -> str:
    share = math.fsum(cut.share for cut in long_cuts(analysis))
    if math.isnan(share):
        return tr("Some of the figures of the equipment are not known.")
    text = tr(
        "With failures during planned work, the tree gives the analytical downtime coefficient: "
        "q = {share} ({hours} h/yr).",
        share=number(share, 3),
        hours=number(share * HOURS_PER_YEAR, 3),
    )
    if planned := analysis.long.planned_share:
        hours = number(planned.value * HOURS_PER_YEAR, 3)
        text += " " + tr("Planned work on the series elements, {hours} h/yr, is counted apart.", hours=hours)
    return text


def _short_figures(analysis: Analysis) -> str:
    rate = analysis.short.rate.value
    if math.isnan(rate):
        return ""
    return tr("ω = {rate} 1/yr.", rate=number(rate, 3))


def _excess(value: float | None, base: float | None) -> float | None:
    """In per cent, to a tenth."""
    if value is None or not base or math.isnan(value + base):
        return None
    return round(100 * (value / base - 1), 1)


def _signed(percent: float) -> str:
    sign = "+" if percent > 0 else "−"
    return sign + number(abs(percent)) if percent else "0"


def _long_difference(analysis: Analysis, logic: Indices, order: int | str | None) -> str:
    rate = _excess(analysis.long.rate.value, logic.long.frequency)
    hours = _excess(analysis.long.share.value * HOURS_PER_YEAR, logic.long.hours)
    if rate is None or hours is None:
        return ""
    if rate == hours == 0:
        return tr("The logic method, device by device at order {order}, gives the same.", order=order)
    return tr(
        "Against the logic method, device by device at order {order}: {rate} % in ω, {hours} % in q.",
        order=order,
        rate=_signed(rate),
        hours=_signed(hours),
    )


def _short_difference(analysis: Analysis, logic: Indices) -> str:
    excess = _excess(logic.short.frequency, analysis.short.rate.value)
    if excess is None:
        return ""
    if excess == 0:
        return tr("The logic method gives the same.")
    if excess > 0:
        return tr("Faults during other repairs add {percent} % to it in the logic method.", percent=number(excess))
    return tr("The logic method, which counts all the repairs, differs by {percent} %.", percent=_signed(excess))

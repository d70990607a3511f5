"""Why an index of a target is worse after the modernisation, from the blocks and the cut sets of both schemes."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.trees import cut_in_words
from reldesk.documents.content.wording import figure, in_sentence, labels
from reldesk.i18n import tr
from reldesk.methods.analytical.analysis import Analysis
from reldesk.methods.analytical.trees import MinimalCut, long_cuts

_NOTICED = 1.0005
"""A smaller growth is printed as no change."""
_LEAST_PART = 0.01
"""Of the growth. A smaller cause is not named."""


class Cause(NamedTuple):
    """Faults of one kind, with what they add to the frequency of short interruptions."""

    words: str
    rate: float
    devices: set[str]


class _Fault(NamedTuple):
    """A device's fault, with the device that then fails to operate, if any."""

    device: str
    failing: str


def _short_faults(analysis: Analysis) -> dict[_Fault, float]:
    """They add up to the frequency of short interruptions."""
    rates: dict[_Fault, float] = defaultdict(float)
    for chain in analysis.short.chains:
        weight = chain.weight.value if chain.weight else 1.0
        for block in chain.blocks:
            failing = block.demand.elements[0] if block.demand else ""
            for faults in block.faults:
                for item in faults.items:
                    single = replace(block, faults=(replace(faults, items=(item,)),))
                    rates[_Fault(item.id, failing)] += weight * single.rate.value
    return rates


def _is_single(cut: MinimalCut) -> bool:
    return len(cut.events) == 1 and not cut.mode


def _installed(dossier: Dossier) -> set[str]:
    before = {one.id for one in dossier.base.elements} | {one.id for one in dossier.base.common_causes}
    after = {one.id for one in dossier.project.elements} | {one.id for one in dossier.project.common_causes}
    return after - before


def short_causes(dossier: Dossier, target: str) -> list[Cause]:
    """They add up to the change in the frequency of short interruptions."""
    original = dossier.base_study.analysis(target)
    before = _short_faults(original)
    after = _short_faults(dossier.study.analysis(target))
    installed = _installed(dossier)
    unreserved = {device for cut in long_cuts(original) if _is_single(cut) for device in cut.devices}

    rates: dict[str, float] = defaultdict(float)
    devices: dict[str, set[str]] = defaultdict(set)
    for fault in dict.fromkeys([*before, *after]):
        growth = after.get(fault, 0.0) - before.get(fault, 0.0)
        named = fault.failing or fault.device
        if growth <= 0:
            words = tr("faults that no longer trip the supply, or do so less often")
        elif fault.failing:
            words = tr("failures of switchgear to operate")
        elif fault.device in installed:
            words = tr("faults in the new equipment")
        elif fault.device in unreserved:
            words = tr("faults that used to cause a long interruption and now cause a short one")
        else:
            words = tr("faults in the former equipment that now trip the supply")
        rates[words] += growth
        devices[words].add(named)
    return sorted((Cause(words, rate, devices[words]) for words, rate in rates.items()), key=lambda one: -one.rate)


def _short_reason(dossier: Dossier, target: str, *, is_brief: bool) -> str:
    causes = short_causes(dossier, target)
    growth = math.fsum(cause.rate for cause in causes)
    parts = []
    for cause in causes:
        if abs(cause.rate) < _LEAST_PART * growth:
            continue
        words = cause.words if is_brief or cause.rate < 0 else f"{cause.words} ({labels(cause.devices)})"
        sign = "+" if cause.rate > 0 else "−"
        parts.append(f"{words}: {sign}{figure(abs(cause.rate))}")
    return tr(
        "Short interruptions of {target} become more frequent by {growth} 1/yr. This is made up of {parts}.",
        target=dossier.study.analysis(target).title,
        growth=figure(growth),
        parts="; ".join(parts),
    )


def _long_reason(dossier: Dossier, target: str, *, is_by_rate: bool, is_brief: bool) -> str:
    """Names the cut sets that have grown more: those of one element, or those of several."""

    def weight(cut: MinimalCut) -> float:
        return cut.rate if is_by_rate else cut.share

    def summed(cuts: list[MinimalCut], is_single: bool) -> float:
        return math.fsum(weight(cut) for cut in cuts if _is_single(cut) == is_single)

    analysis = dossier.study.analysis(target)
    before = long_cuts(dossier.base_study.analysis(target))
    after = long_cuts(analysis)
    is_single = summed(after, True) - summed(before, True) >= summed(after, False) - summed(before, False)
    text = tr(
        "At {target}, the part of {index} that comes from {outages} grows from {before} to {after}.",
        target=analysis.title,
        index=tr("the long interruptions' frequency, 1/yr,") if is_by_rate else tr("the downtime coefficient q"),
        outages=tr("failures of elements with no reserve") if is_single else tr("coinciding outages of elements"),
        before=figure(summed(before, is_single)),
        after=figure(summed(after, is_single)),
    )
    grown = [cut for cut in after if _is_single(cut) == is_single]
    installed = _installed(dossier)
    if with_new := [cut for cut in grown if not installed.isdisjoint(cut.devices)]:
        cut = max(with_new, key=weight)
        name = cut.name if is_brief else f"{cut.name} ({in_sentence(cut_in_words(cut))})"
        new = labels(installed.intersection(cut.devices))
        text += " " + tr("The cut set {name} now includes the new {ids}.", name=name, ids=new)
    return text


def _growth(before: float, after: float) -> float:
    """Zero unless the index is worse."""
    return after - before if after > _NOTICED * before else 0.0


def _reasons(dossier: Dossier, target: str, *, is_brief: bool) -> Iterator[tuple[str, float, str]]:
    """Each with its index and the growth of that."""
    if not dossier.has_two_schemes or target not in dossier.base_study.project.target_ids:
        return
    before = dossier.base_study.analysis(target)
    after = dossier.study.analysis(target)
    if not (before.is_readable and after.is_readable):
        return
    if growth := _growth(before.short.rate.value, after.short.rate.value):
        yield "short", growth, _short_reason(dossier, target, is_brief=is_brief)
    if growth := _growth(before.long.rate.value, after.long.rate.value):
        yield "long", growth, _long_reason(dossier, target, is_by_rate=True, is_brief=is_brief)
    elif _growth(before.long.share.value, after.long.share.value):
        growth = _growth(before.totals.share.value, after.totals.share.value)
        if growth:
            yield "downtime", growth, _long_reason(dossier, target, is_by_rate=False, is_brief=is_brief)


def reasons(dossier: Dossier, target: str) -> list[str]:
    """Empty if no index of the target is worse."""
    return [text for _, _, text in _reasons(dossier, target, is_brief=False)]


def chief_reasons(dossier: Dossier) -> list[str]:
    """For each index, that of the target where it grows most: a sheet has no room for more."""
    found = [reason for target in dossier.targets for reason in _reasons(dossier, target, is_brief=True)]
    by_index = {index: text for index, _, text in sorted(found, key=lambda reason: reason[1])}
    return list(by_index.values())

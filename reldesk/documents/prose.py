"""The note's own words: its assumptions, conclusions and references."""

from collections.abc import Iterator

from reldesk.catalog.own import whole_catalog
from reldesk.documents import planning_report, states_report, thermal_report
from reldesk.documents.dossier import Dossier
from reldesk.documents.report import Item
from reldesk.i18n import money, number, tr
from reldesk.methods.logic.classes import interruption_of, member_title
from reldesk.methods.logic.ranking import ranked
from reldesk.model import variants
from reldesk.model.problems import ProjectError
from reldesk.planning.advice import advise

_MOST_RECOMMENDED, _MOST_TABULATED = 5, 12


def assumptions(own: Dossier) -> Iterator[Item]:
    yield tr(
        "Elements fail independently and at constant rates, unless a common cause is given. A year has 8760 hours."
    )
    yield tr(
        "A short circuit takes out all that lies between the nearest protective devices. Automatic transfer then "
        "acts, and after {hours} h the failed element is isolated and supply is restored wherever switching can do "
        "so.",
        hours=own.project.settings.switching_h,
    )
    yield tr(
        "An interruption that switching ends is short, and one that lasts for the repair is long. Planned "
        "interruptions are given apart."
    )
    yield tr("Planned work does not begin during a repair. Up to {order} outages at once are counted.", order=own.order)
    if own.has_capacities:
        yield tr("Capacities are taken into account in the state analysis only.")
    if own.number:
        yield tr("The detailed calculation is given for the modernised scheme, and the results for both.")


def _findings(own: Dossier) -> Iterator[str]:
    result, currency = own.results[-1], own.document.economics.currency
    worst = max(result.loads, key=lambda label: result.loads[label].hours or 0.0)
    indices = result.loads[worst]
    yield tr(
        "The least reliable supply is that of {id}: {rate} interruptions and {hours} h without supply a year, of "
        "which {long} h are in long interruptions.",
        id=worst,
        rate=number(indices.frequency),
        hours=number(indices.hours),
        long=number(indices.long.hours),
    )
    cuts = [
        cut
        for cut in ranked(own.study.events(worst), worst, own.order, 20, own.tick).cut_sets
        if interruption_of(cut.code) != "planned"
    ]
    if indices.hours and (cut := max(cuts, key=lambda one: one.hours, default=None)):
        members = " + ".join(map(member_title, cut.code, cut.members))
        yield tr(
            "The largest part of that time, {share} %, is due to {cut}.",
            share=number(100 * cut.hours / indices.hours, 2),
            cut=members,
        )
    if result.system.eens_mwh is not None:
        yield tr("The energy not supplied is {energy} MWh a year.", energy=number(result.system.eens_mwh))
    if result.system.damage:
        yield tr("The expected damage is {damage} a year.", damage=f"{money(result.system.damage)} {currency}".strip())
    if own.number and (before := own.results[0].system.saidi) and result.system.saidi is not None:
        yield tr(
            "The modernisation changes the mean time without supply from {before} to {after} h a year.",
            before=number(before),
            after=number(result.system.saidi),
        )


def conclusions(own: Dossier) -> Iterator[Item]:
    titles = variants.titles(own.document)
    if own.document.variants:
        yield tr("These findings are for the scheme “{title}”.", title=titles[own.number])
    yield " ".join(_findings(own))
    if own.has_capacities:
        yield states_report.verdict(own.states)
    yield from map(thermal_report.verdict, own.assessments)
    best = own.comparison.best if own.document.variants else 0
    if own.document.variants:
        yield planning_report.best_text(own.comparison)
    try:
        advices = advise(variants.view(own.document, best), own.order, whole_catalog(), own.tick)
    except ProjectError:
        return
    if advices.useful:
        yield (
            tr("Further changes to the scheme “{title}”, each checked by a calculation:", title=titles[best])
            if own.document.variants
            else tr("Recommendations, each checked by a calculation of the changed scheme:")
        )
        for place, (proposal, gain, cost) in enumerate(advices.useful[:_MOST_RECOMMENDED], 1):
            text = tr(
                "{place}) {change}: the loss from interruptions falls by {share} %.",
                place=place,
                change=proposal.title,
                share=number(100 * gain / advices.losses.whole, 2),
            )
            is_dear = cost and advices.losses.measure == "damage" and gain <= cost * own.document.economics.upkeep
            yield f"{text} {tr('It does not pay for itself.')}" if is_dear else text
        yield planning_report.advice_table(advices, _MOST_TABULATED)

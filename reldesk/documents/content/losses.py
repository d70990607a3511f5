"""Energy not supplied and damage, and the two schemes compared (Guide 6.1.5, 6.1.6)."""

import math
from collections.abc import Iterator

from reldesk.documents.content import notation
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.exhibits import Keyed
from reldesk.documents.content.general_formulas import MWH_A_YEAR, damage_formulas
from reldesk.documents.content.ledger import Ledger, Told
from reldesk.documents.content.mentions import number_of
from reldesk.documents.content.report import Heading
from reldesk.documents.content.result_tables import in_money
from reldesk.documents.content.summary import SUMMARY, summary_table
from reldesk.documents.content.tables import Cell, Column, Table, damage_column, text_column
from reldesk.documents.content.wording import change_text, figure, in_sentence, listed, percent
from reldesk.documents.content.worsening import reasons
from reldesk.formulas import Var, total
from reldesk.i18n import number, tr, tr_context
from reldesk.methods.analytical.trees import long_cuts
from reldesk.methods.damage import is_priced
from reldesk.methods.indices import Result
from reldesk.methods.study import Study
from reldesk.model.project import HOURS_PER_YEAR

_NOTABLE_PART = 0.5
_NOTABLE_GROWTH = 1.05


def _schemes(dossier: Dossier) -> list[tuple[str, Study, Result]]:
    """Each with the words that begin a sentence on it."""
    if not dossier.has_two_schemes:
        return [(tr("In the given scheme"), dossier.study, dossier.results[0])]
    return [
        (tr("In the original scheme"), dossier.base_study, dossier.results[0]),
        (tr("In the modernised scheme"), dossier.study, dossier.results[1]),
    ]


def losses_items(dossier: Dossier) -> Told:
    has_prices = any(map(is_priced, (*dossier.base.loads, *dossier.project.loads)))
    if any(load.power_mw is not None for load in dossier.project.loads):
        yield Heading(tr("Energy not supplied and damage") if has_prices else tr("Energy not supplied"))
        yield tr(
            "Here the energy not supplied and the damage are those of unplanned interruptions. The whole loss, "
            "with planned interruptions and capacity deficits, is given in the conclusion."
        )
        yield from damage_formulas(dossier.project.economics.currency, is_priced=has_prices)
        formulas = [notation.ENERGY, notation.DAMAGE] if has_prices else [notation.ENERGY]
        yield tr(
            "Each substation's downtime coefficient is now put into {formulas}.",
            formulas=listed([f"({number_of(key)})" for key in formulas]),
        )
        yield from _substations(dossier)
    yield from _district(dossier)

    if dossier.has_two_schemes:
        yield Heading(tr("The original and the modernised scheme compared"))
        yield tr(
            "Table {number} brings together the indices of both schemes and their changes, for unplanned "
            "interruptions only.",
            number=number_of(SUMMARY),
        )
    elif dossier.targets:
        yield Heading(tr("Summary of the results"))
        yield tr(
            "Table {number} brings together the results of the calculation, for unplanned interruptions only.",
            number=number_of(SUMMARY),
        )
    yield Keyed(SUMMARY, summary_table(dossier))
    if dossier.has_two_schemes:
        yield from _changes(dossier)
        yield from _single_sections(dossier)


def _substations(dossier: Dossier) -> Told:
    ledger = Ledger()
    for scheme, study, _ in _schemes(dossier):
        for target in dossier.targets:
            if target not in study.project.target_ids:
                continue
            totals = study.analysis(target).totals
            ledger.begin(target)
            ledger.take_as_known([totals.rate, totals.share])
            lead = tr(
                "{scheme}, the loss of all supply to {target} gives", scheme=scheme, target=study.analysis(target).title
            )
            used = totals.damage.definition.variables() if totals.damage and totals.damage.definition else ()
            energies = [one for one in used if one.letter == "W"]
            yield from ledger.displayed(lead, totals.energy, *energies, totals.damage)


def _district(dossier: Dossier) -> Told:
    if not dossier.project.loads:
        return
    yield Heading(tr("Totals for the district"))
    yield tr(
        "A load also loses supply when its own section alone is dark. So the district's totals are summed"
        " over the loads, whose indices are found device by device by the logico-probabilistic method."
    )
    yield from _example_of_load(dossier)
    currency = dossier.project.economics.currency
    unit = tr("{currency}/yr", currency=currency) if currency else tr("a year")
    for place, (scheme, _, result) in enumerate(_schemes(dossier), 1):
        key = f"loads-of-scheme:{place}"
        yield tr(
            "{scheme} the loads have the indices that are given in table {number}.",
            scheme=scheme,
            number=number_of(key),
        )
        has_prices = any(map(is_priced, result.project.loads))
        title = tr("Indices and damage of each load") if has_prices else tr("Indices of each load")
        if dossier.has_two_schemes and place == 1:
            title = tr("{title} (the original scheme)", title=title)
        elif dossier.has_two_schemes:
            title = tr("{title} (the modernised scheme)", title=title)
        yield Keyed(key, _loads_table(result, title))

        sums = []
        if energy := _summed("W", {label: one.energy_mwh for label, one in result.loads.items()}, MWH_A_YEAR):
            sums.append(energy)
        if has_prices:
            damages = {label: one.damage for label, one in result.loads.items()}
            if damage := _summed(tr_context("symbol: damage", "D"), damages, unit, is_money=True):
                sums.append(damage)
        if sums:
            yield tr("For unplanned interruptions, the sum over all the loads is")
            yield from sums


def _example_of_load(dossier: Dossier) -> Iterator[str]:
    """What one load has beyond its substation's downtime, so that the computer's figures can be checked by hand."""
    load = dossier.project.loads[0].id
    if load in dossier.all_targets:
        return
    analysis = dossier.study.analysis(load)
    single = [cut for cut in long_cuts(analysis) if len(cut.events) == 1 and not cut.mode]
    if not single or not single[0].share > _NOTABLE_PART * analysis.totals.share.value:
        return
    cut = single[0]
    yield tr(
        "For example, {load} has no reserve for one element, the {element}, which fails at {rate} 1/yr and takes "
        "{hours} h to repair. That alone gives q = {share}, or {part} of the load's downtime.",
        load=load,
        element=in_sentence(cut.title),
        rate=figure(cut.rate),
        hours=figure(cut.share * HOURS_PER_YEAR / cut.rate),
        share=figure(cut.share),
        part=percent(cut.share / analysis.totals.share.value),
    )


def _loads_table(result: Result, title: str) -> Table:
    columns = [
        text_column(tr("Consumer")),
        Column(tr("Short interruptions, 1/yr"), digits=3),
        Column(tr("Long interruptions, 1/yr"), digits=3),
        Column(tr("Downtime coefficient"), digits=3),
        Column(tr("Energy not supplied, MWh/yr"), digits=3),
        damage_column(in_money(tr("Damage"), result.project), digits=3),
    ]
    has_prices = any(map(is_priced, result.project.loads))
    rows: list[list[Cell]] = []
    for label, one in result.loads.items():
        damage = one.damage if has_prices else ""
        rows.append([label, one.short.frequency, one.long.frequency, one.downtime_coefficient, one.energy_mwh, damage])
    return Table(title, columns, rows, elements=[(label,) for label in result.loads]).without_empty_columns()


def _summed(letter: str, values: dict[str, float | None], unit: object, *, is_money: bool = False) -> Var | None:
    """None if a term is not known."""
    terms = [Var(letter, label, math.nan if value is None else value).as_rounded() for label, value in values.items()]
    whole = Var(letter, "Σ", total(terms), unit)
    if is_money:
        for quantity in (*terms, whole):
            quantity.as_estimate()
    return None if math.isnan(whole.value) else whole


def _change(subject: str, before: float | None, after: float | None) -> str | None:
    change = change_text(before, after)
    if change is None or before is None or after is None or math.isnan(before + after):
        return None
    if change == "0":
        return tr("{subject} does not change", subject=subject)
    if after < before:
        return tr("{subject} falls by {percent} %", subject=subject, percent=change[1:])
    return tr("{subject} rises by {percent} %", subject=subject, percent=change[1:])


def _changes(dossier: Dossier) -> Iterator[str]:
    for target in dossier.targets:
        if target not in dossier.base_study.project.target_ids:
            continue
        before = dossier.base_study.analysis(target)
        after = dossier.study.analysis(target)
        changes = [
            _change(tr("the frequency of short interruptions"), before.short.rate.value, after.short.rate.value),
            _change(tr("the frequency of long interruptions"), before.long.rate.value, after.long.rate.value),
            _change(tr("the downtime coefficient"), before.totals.share.value, after.totals.share.value),
        ]
        if not any(changes):
            continue
        text = tr(
            "At {target}, after the modernisation {changes}.",
            target=after.title,
            changes=", ".join(filter(None, changes)),
        )
        first = before.totals.mean_duration_h
        second = after.totals.mean_duration_h
        if (
            first
            and second
            and second.value > _NOTABLE_GROWTH * first.value
            and after.totals.rate.value < before.totals.rate.value
        ):
            text += " " + tr(
                "The mean interruption grows from {before} to {after} h, because the number of interruptions "
                "falls more than their total time.",
                before=number(first.value, 3),
                after=number(second.value, 3),
            )
        yield " ".join([text, *reasons(dossier, target)])

    old, new = (result.system for result in dossier.results)
    changes = [_change(tr("the energy not supplied"), old.eens_mwh, new.eens_mwh)]
    if old.damage:
        changes.append(_change(tr("the damage"), old.damage, new.damage))
    if any(changes):
        yield tr(
            "In the district as a whole, for unplanned interruptions, {changes}.",
            changes=", ".join(filter(None, changes)),
        )


def _single_sections(dossier: Dossier) -> Iterator[str]:
    """Why the district changes otherwise than its substations, where they hold all its loads."""
    if dossier.document.sheets.targets or dossier.targets != dossier.all_targets:
        return
    rests = []
    for _, study, result in _schemes(dossier):
        if result.system.eens_mwh is None or not set(dossier.targets) <= set(study.project.target_ids):
            return
        energies = [study.analysis(target).totals.energy for target in dossier.targets]
        rest = result.system.eens_mwh - sum(energy.value if energy else math.nan for energy in energies)
        if not rest > _NOTABLE_PART * result.system.eens_mwh:
            return
        rests.append(number(rest, 3))
    yield tr(
        "The district's energy not supplied exceeds the sum over its substations by {before} MWh a year "
        "before the modernisation and by {after} after it. This comes mainly from the loss of single "
        "sections.",
        before=rests[0],
        after=rests[1],
    )

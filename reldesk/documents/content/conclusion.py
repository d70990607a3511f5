"""The conclusion: the damage before and after, and the recommendations, each calculated (Guide 5.1)."""

from collections.abc import Iterator

from reldesk.documents.content import loss_parts, states_report, thermal_report
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.exhibits import Keyed
from reldesk.documents.content.note_items import Listing, NoteItem
from reldesk.documents.content.wording import amount, change, figure, labels, percent, task_record
from reldesk.i18n import tr
from reldesk.planning.losses import account_of
from reldesk.planning.recommendations import LEAST_GAIN, Recommendations, Trial, loss_of, recommend

_WANTED = 5
_ALIKE = 0.995
"""Hours that agree so far are the same in three figures."""


def conclusion_items(dossier: Dossier) -> Iterator[NoteItem | Keyed]:
    has_calculation = dossier.has_scheme and bool(dossier.project.loads)
    if has_calculation:
        opening = tr(
            "The reliability of supply is assessed by the analytical and the logico-probabilistic method. The "
            "totals below are those of the latter, device by device, over all the loads."
        )
        yield " ".join([opening, *totals(dossier), *_frequency(dossier), *_momentary(dossier)])
        if weakest := " ".join(_weakest(dossier)):
            yield weakest
    if dossier.has_capacities:
        yield states_report.verdict(dossier.states)
    yield from map(thermal_report.verdict, dossier.assessments)
    if has_calculation:
        found = recommend(dossier.project, dossier.order, dossier.tick, result=dossier.results[-1])
        yield from _recommendations(dossier, found)


def totals(dossier: Dossier) -> Iterator[str]:
    """Sentences on the energy not supplied and the damage."""
    yield from _unplanned_totals(dossier)
    accounts = [account_of(result.project, dossier.order, dossier.tick, result) for result in dossier.results]
    yield from loss_parts.whole_loss_sentences(accounts[0], accounts[-1])


def _unplanned_totals(dossier: Dossier) -> Iterator[str]:
    before = loss_of(dossier.results[0])
    after = loss_of(dossier.results[-1])
    if after.energy_mwh is not None and before.energy_mwh is not None and dossier.has_two_schemes:
        yield tr(
            "With the modernisation, the energy not supplied {change}.",
            change=change(before.energy_mwh, after.energy_mwh, lambda new: tr("{energy} MWh a year", energy=new)),
        )
    elif after.energy_mwh is not None:
        yield tr("The energy not supplied is {energy} MWh a year.", energy=figure(after.energy_mwh))

    if after.damage is None:
        return
    if before.damage is not None and dossier.has_two_schemes:
        yield tr(
            "The expected damage {change}.",
            change=change(
                before.damage,
                after.damage,
                lambda new: tr("{amount} a year", amount=new),
                lambda damage, digits: amount(damage, dossier.document, digits),
            ),
        )
    else:
        yield tr("The expected damage is {damage} a year.", damage=amount(after.damage, dossier.document))


def _frequency(dossier: Dossier) -> Iterator[str]:
    before = dossier.results[0].system.saifi
    after = dossier.results[-1].system.saifi
    if dossier.has_two_schemes and before and after is not None:
        yield tr(
            "A consumer's mean number of interruptions {change}.",
            change=change(before, after, lambda new: tr("{rate} a year", rate=new)),
        )


def _momentary(dossier: Dossier) -> Iterator[str]:
    """A sectionalizer has its line tripped and reclosed. The totals leave that out, so they hide what breakers gain."""
    record = task_record(dossier)
    if record is None or not any(site.replaced for site in record.sites):
        return
    before = dossier.results[0].system.maifi
    after = dossier.results[-1].system.maifi
    if before and after is not None:
        yield tr(
            "Momentary interruptions, which last until a transfer or a reclosing, are not in these totals; "
            "a consumer's mean number of them {change}.",
            change=change(before, after, lambda new: tr("{rate} a year", rate=new)),
        )


def _weakest(dossier: Dossier) -> Iterator[str]:
    loads = dossier.results[-1].loads
    worst = max(loads.values(), key=lambda indices: indices.hours or 0.0)
    if not worst.hours or worst.long.hours is None:
        return
    alike = [label for label, indices in loads.items() if (indices.hours or 0.0) >= _ALIKE * worst.hours]
    figures = {"hours": figure(worst.hours), "share": percent(worst.long.hours / worst.hours)}
    if len(alike) == len(loads) > 1:
        yield tr(
            "All the loads are supplied about equally well: each is without supply for {hours} h a year, and "
            "long interruptions make {share} of that time.",
            **figures,
        )
    else:
        yield tr(
            "The least reliable supply is that of {ids}: {hours} h without supply a year, and long "
            "interruptions make {share} of that time.",
            ids=labels(alike),
            **figures,
        )


def _recommendations(dossier: Dossier, found: Recommendations) -> Iterator[NoteItem | Keyed]:
    if not found.trials:
        return
    method = tr(
        "To find what else would help, each further measure is applied to the whole scheme, and the "
        "calculation is repeated. What a measure changes is an assumption, which is stated with it."
    )
    method += " " + loss_parts.parts_text(found.account, found.before.measure)
    if not found.useful:
        yield method
    else:
        yield method + " " + tr("In order of their gain, it is recommended to do the following.")
        yield Listing([_recommendation(dossier, trial) for trial in found.useful], is_numbered=True)

    if found.useless:
        text = _small_gain_text(found)
        if len(found.useful) < _WANTED:
            text = tr("Fewer than five measures help this scheme.") + " " + text
        yield f"{text} {'; '.join(str(trial.measure.action) for trial in found.useless)}."
    if len(found.useful) > 1:
        yield tr(
            "The gains do not add up, since different measures act on the same failures. The costs are not "
            "counted here, so the final choice needs an economic comparison."
        )


def _small_gain_text(found: Recommendations) -> str:
    """The least gain is a share of what unplanned interruptions lose; of the whole loss, if they lose nothing."""
    share = percent(LEAST_GAIN)
    if getattr(found.account.system.interruptions, found.before.measure):
        return tr(
            "The following is tried too, and gains less than {share} of the loss from unplanned interruptions:",
            share=share,
        )
    return tr("The following is tried too, and gains less than {share} of the whole loss:", share=share)


def _recommendation(dossier: Dossier, trial: Trial) -> str:
    gain = trial.gain
    share = percent(trial.share)
    if gain.damage is not None and gain.energy_mwh is not None:
        result = tr(
            "The energy not supplied falls by {energy} MWh a year, and the damage by {damage} a year, or {share}.",
            energy=figure(gain.energy_mwh),
            damage=amount(gain.damage, dossier.document),
            share=share,
        )
    elif gain.damage is not None:
        result = tr(
            "The damage falls by {damage} a year, or {share}.",
            damage=amount(gain.damage, dossier.document),
            share=share,
        )
    elif gain.energy_mwh is not None:
        result = tr(
            "The energy not supplied falls by {energy} MWh a year, or {share}.",
            energy=figure(gain.energy_mwh),
            share=share,
        )
    else:
        result = tr(
            "The loads' total time without supply falls by {hours} h a year, or {share}.",
            hours=figure(gain.hours),
            share=share,
        )

    action = str(trial.measure.action)
    assumption = tr("It is assumed that {assumption}.", assumption=str(trial.measure.assumption))
    return f"{action[:1].upper()}{action[1:]}. {assumption} {result}"

"""What a loss is made of, in words: unplanned interruptions, capacity deficits and planned work."""

from collections.abc import Iterator

from reldesk.documents.content.result_tables import in_money
from reldesk.documents.content.tables import Column
from reldesk.i18n import tr
from reldesk.model.project import Project
from reldesk.planning.losses import Account


def measure_column(title: str, measure: str, project: Project, group: str = "") -> Column:
    if measure == "damage":
        return Column(in_money(title, project), group, is_money=True)
    unit = tr("MWh/yr") if measure == "energy_mwh" else tr("h/yr")
    return Column(f"{title}, {unit}", group)


def part_titles() -> list[str]:
    return [tr("unplanned interruptions"), tr("capacity deficits"), tr("planned interruptions")]


def has_further_parts(account: Account, measure: str) -> bool:
    return bool(getattr(account.system.deficits, measure) or getattr(account.system.planned, measure))


def remarks_on_deficits(account: Account) -> list[str]:
    return [tr("The deficits are not exact: {reason}.", reason=str(remark.message)) for remark in account.remarks]


def parts_text(account: Account, measure: str) -> str:
    """What the whole loss is made of. ``measure`` is a field of ``Loss``."""
    if not has_further_parts(account, measure):
        text = tr("All of the loss comes from unplanned interruptions: deficits and planned work add nothing.")
        return " ".join([text, *remarks_on_deficits(account)])
    column = measure_column(tr("The whole loss"), measure, account.result.project)._replace(is_estimate=True)
    interruptions, deficits, planned = (column.text(getattr(loss, measure)) for loss in account.system)
    text = tr(
        "{title}: {whole}. Of that, unplanned interruptions give {interruptions}, capacity deficits {deficits}, "
        "and planned interruptions {planned}.",
        title=column.title,
        whole=column.text(getattr(account.system.total, measure)),
        interruptions=interruptions,
        deficits=deficits,
        planned=planned,
    )
    return " ".join([text, *remarks_on_deficits(account)])


def whole_loss_sentences(before: Account, after: Account) -> Iterator[str]:
    """To follow the totals of the unplanned interruptions, if those are not all. One scheme is given twice."""
    for measure, title in (("damage", tr("Damage")), ("energy_mwh", tr("Energy not supplied"))):
        old = getattr(before.whole, measure)
        new = getattr(after.whole, measure)
        if old is None or new is None:
            continue
        if not (has_further_parts(before, measure) or has_further_parts(after, measure)):
            continue

        column = measure_column(title, measure, after.result.project)._replace(is_estimate=True)
        figures = column.text(new)
        if before is not after and column.text(old) == figures:
            figures = tr("{figure} both before the modernisation and after it", figure=figures)
        elif before is not after:
            figures = tr("{old} before the modernisation and {new} after it", old=column.text(old), new=figures)
        yield tr("These figures are of unplanned interruptions.")
        yield tr(
            "{title}, with capacity deficits and planned interruptions: {figures}.",
            title=column.title,
            figures=figures,
        )
        return

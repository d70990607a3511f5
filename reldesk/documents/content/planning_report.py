"""The tables and charts of variants, risk and advice."""

from collections.abc import Iterable, Iterator

from reldesk.documents.content.report import Item
from reldesk.documents.content.result_tables import in_money
from reldesk.documents.content.tables import Cell, Column, Table, money_column, text_column
from reldesk.drawing.figures import Figure
from reldesk.drawing.plots import Plot, Series
from reldesk.i18n import tr
from reldesk.methods.damage import is_priced
from reldesk.model.kinds import KINDS
from reldesk.model.labels import in_ranges
from reldesk.model.project import Project
from reldesk.model.variants import differences
from reldesk.planning.advice import Advices
from reldesk.planning.comparison import Comparison, Standing
from reldesk.planning.losses import Account, Losses
from reldesk.planning.risk import Ranking
from reldesk.planning.sensitivity import Swing

_MOST_NAMED, _MOST_SWINGS = 14, 10


def _listed(ids: Iterable[str], most: int = _MOST_NAMED) -> str:
    runs = in_ranges(ids)
    return ", ".join(runs[:most]) + "…" * (len(runs) > most)


def best_text(comparison: Comparison) -> str:
    title = comparison.standings[comparison.best].title
    return {
        "annual_cost": tr("The best variant is “{title}”: it has the least annual cost.", title=title),
        "damage": tr(
            "“{title}” has the least damage. Not all prices are given, so the costs are not compared.", title=title
        ),
        "eens_mwh": tr(
            "“{title}” has the least energy not supplied. The damage is not known, so the costs are not compared.",
            title=title,
        ),
        "saidi": tr("“{title}” has the fewest hours without supply. The loads' powers are not all given.", title=title),
    }[comparison.measure]


def _included_text() -> str:
    return tr(
        "The figures count unplanned interruptions, the deficits that limited capacities add, and planned "
        "interruptions, each once."
    )


def _part_titles() -> list[str]:
    return [tr("unplanned interruptions"), tr("capacity deficits"), tr("planned interruptions")]


def _has_further_parts(account: Account, measure: str) -> bool:
    return bool(getattr(account.system.deficits, measure) or getattr(account.system.planned, measure))


def _remarks(account: Account) -> list[str]:
    return [tr("The deficits are not exact: {reason}.", reason=str(remark.message)) for remark in account.remarks]


def parts_text(account: Account, measure: str) -> str:
    """What the whole loss is made of. ``measure`` is a field of ``Loss``."""
    if not _has_further_parts(account, measure):
        text = tr("All of the loss comes from unplanned interruptions: deficits and planned work add nothing.")
        return " ".join([text, *_remarks(account)])
    column = _measure_column(tr("The whole loss"), measure, account.result.project)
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
    return " ".join([text, *_remarks(account)])


def whole_loss_sentences(before: Account, after: Account) -> Iterator[str]:
    """To follow the totals of the unplanned interruptions, if those are not all. One scheme is given twice."""
    for measure, title in (("damage", tr("Damage")), ("energy_mwh", tr("Energy not supplied"))):
        old = getattr(before.whole, measure)
        new = getattr(after.whole, measure)
        if old is None or new is None:
            continue
        if not (_has_further_parts(before, measure) or _has_further_parts(after, measure)):
            continue

        column = _measure_column(title, measure, after.result.project)
        figures = column.text(new)
        if before is not after:
            figures = tr("{old} before the modernisation and {new} after it", old=column.text(old), new=figures)
        yield tr("These figures are of unplanned interruptions.")
        yield tr(
            "{title}, with capacity deficits and planned interruptions: {figures}.",
            title=column.title,
            figures=figures,
        )
        return


def _payback(standing: Standing) -> Cell:
    return tr("never") if standing.payback_years is None and standing.is_costed else standing.payback_years


def variants_table(comparison: Comparison) -> Table:
    project = comparison.standings[0].result.project
    yearly, is_valued = in_money(tr("Costs"), project), any(map(is_priced, project.loads))
    columns = [
        text_column(tr("Variant")),
        Column(tr("SAIFI, 1/yr")),
        Column(tr("SAIDI, h/yr")),
        Column(tr("EENS, MWh/yr")),
    ]
    columns.append(money_column(in_money(tr("Capital"), project, yearly=False)))
    columns += [
        money_column(title, yearly) for title in (tr("damage"), tr("capital charge"), tr("upkeep"), tr("Total").lower())
    ]
    rows: list[list[Cell]] = []
    shows_costs = any(one.capital.known for one in comparison.standings)
    for one in comparison.standings:
        capital, charge, upkeep = (
            value if one.is_costed else None for value in (one.capital.known, one.capital_charge, one.upkeep)
        )
        costs: list[Cell] = [
            capital,
            charge,
            upkeep,
            one.annual_cost if is_valued else "",
            "" if not is_valued or one is comparison.standings[0] else _payback(one),
        ]
        costs = costs if shows_costs else [""] * 5
        rows.append(
            [
                one.title,
                one.result.system.saifi,
                one.saidi,
                one.eens_mwh,
                costs[0],
                one.damage if is_valued else "",
                *costs[1:],
            ]
        )
    notes = [best_text(comparison), _included_text(), tr("SAIFI counts only unplanned interruptions.")]
    notes += [f"{one.title}. {remark}" for one in comparison.standings for remark in _remarks(one.account)]
    unvalued = [one.title for one in comparison.standings if not any(map(is_priced, one.result.project.loads))]
    if 0 < len(unvalued) < len(comparison.standings):
        notes += [tr("“{title}” has no specific damage for its loads.", title=title) for title in unvalued]
    if shows_costs:
        rates = {"charge": 100 * project.economics.capital_charge, "upkeep": 100 * project.economics.upkeep}
        notes.append(
            tr(
                "The annual cost is the damage, a capital charge of {charge} % and upkeep of {upkeep} % of the "
                "capital.",
                **rates,
            )
        )
        unpriced = (one for one in comparison.standings if one.capital.unpriced)
        notes += [
            tr("“{title}” has no price for {ids}.", title=one.title, ids=_listed(one.capital.unpriced))
            for one in unpriced
        ]
    columns.append(Column(tr("Payback, years"), digits=3))
    return Table(tr("The variants compared"), columns, rows, notes).without_empty_columns()


def variant_parts_table(comparison: Comparison) -> Table:
    """It has no rows if unplanned interruptions are all that any variant loses."""
    project = comparison.standings[0].result.project
    groups = {"energy_mwh": tr("EENS, MWh/yr"), "damage": in_money(tr("Damage"), project)}
    if comparison.measure == "saidi":
        groups = {"hours": tr("Time without supply of all the loads, h/yr")}
    elif comparison.measure == "eens_mwh":
        del groups["damage"]

    columns = [text_column(tr("Variant"))]
    for measure, group in groups.items():
        columns += [Column(title, group, is_money=measure == "damage") for title in _part_titles()]
    rows: list[list[Cell]] = []
    if any(_has_further_parts(one.account, measure) for one in comparison.standings for measure in groups):
        for one in comparison.standings:
            rows.append([one.title, *(getattr(loss, measure) for measure in groups for loss in one.account.system)])
    return Table(tr("The losses by cause"), columns, rows)


def variant_indices_table(comparison: Comparison) -> Table:
    columns = [text_column(tr("Load or criterion")), text_column(tr("Variant"))]
    columns += [Column(title, group) for group in (tr("Short"), tr("Long")) for title in (tr("ω, 1/yr"), tr("h/yr"))]
    targets = dict.fromkeys(target for one in comparison.standings for target in one.result.targets)
    rows: list[list[Cell]] = [
        [target, one.title, own.short.frequency, own.short.hours, own.long.frequency, own.long.hours, own.energy_mwh]
        for target in targets
        for one in comparison.standings
        if (own := one.result.targets.get(target))
    ]
    columns.append(Column(tr("Energy not supplied, MWh/yr")))
    return Table(tr("Indices by variant"), columns, rows, [tr("These are of the unplanned interruptions alone.")])


def differences_table(comparison: Comparison) -> Table:
    base, *others = comparison.standings
    columns = [text_column(title) for title in (tr("Variant"), tr("Added"), tr("Changed"), tr("Removed"))]
    rows: list[list[Cell]] = [
        [one.title, *(_listed(ids, 60) for ids in differences(base.result.project, one.result.project))]
        for one in others
    ]
    return Table(tr("Differences from the base"), columns, rows)


def capital_table(comparison: Comparison) -> Table:
    project = comparison.standings[0].result.project
    columns = [text_column(tr("Variant")), text_column(tr("Kind")), text_column(tr("Elements"))]
    columns += [Column(tr("Pieces, or km"), digits=6)]
    columns += [money_column(in_money(title, project, yearly=False), digits=8) for title in (tr("Price"), tr("Cost"))]
    rows: list[list[Cell]] = []
    for one in comparison.standings:
        alike: dict[tuple[str, float], dict[str, float]] = {}
        for element, cost in one.capital.bought:
            amount = element.length_km or 1.0 if element.kind == "line" and element.cost is None else 1.0
            alike.setdefault((element.kind, float(f"{cost / amount:.12g}")), {})[element.id] = amount
        for (kind, price), amounts in alike.items():
            whole = sum(amounts.values())
            rows.append([one.title, str(KINDS[kind].title), _listed(amounts, 60), whole, price, whole * price])
        if (further := one.capital.known - sum(cost for _, cost in one.capital.bought)) > 1e-9 * one.capital.known:
            rows.append([one.title, tr("Further capital"), "", "", "", further])
    return Table(tr("Capital"), columns, rows).without_empty_columns() if rows else Table("", [], [])


def variants_figure(comparison: Comparison) -> Figure:
    standings, project = comparison.standings, comparison.standings[0].result.project
    places, names = range(len(standings)), [one.title for one in standings]
    if comparison.measure == "annual_cost":
        series = [
            Series(tr("damage"), places, [one.damage or 0.0 for one in standings], "bars", 1),
            Series(tr("capital charge"), places, [one.capital_charge for one in standings], "bars", 0),
            Series(tr("upkeep"), places, [one.upkeep for one in standings], "bars", 2),
        ]
        unit = in_money(tr("Costs"), project)
    else:
        series = [Series("", places, [getattr(one, comparison.measure) for one in standings], "bars")]
        unit = {"damage": in_money(tr("Damage"), project), "eens_mwh": tr("EENS, MWh/yr"), "saidi": tr("SAIDI, h/yr")}[
            comparison.measure
        ]
    is_money = comparison.measure in ("annual_cost", "damage")
    return Plot(tr("The variants compared"), unit, "", series, names, lying=True, is_money=is_money).figure()


def comparison_items(comparison: Comparison) -> list[Item]:
    tables = [
        variant_parts_table(comparison),
        differences_table(comparison),
        capital_table(comparison),
        variant_indices_table(comparison),
    ]
    return [variants_table(comparison), variants_figure(comparison), *(table for table in tables if table.rows)]


def _measure_column(title: str, measure: str, project: Project, group: str = "") -> Column:
    if measure == "damage":
        return Column(in_money(title, project), group, is_money=True)
    unit = tr("MWh/yr") if measure == "energy_mwh" else tr("h/yr")
    return Column(f"{title}, {unit}", group)


def _loss_column(title: str, losses: Losses, group: str = "") -> Column:
    return _measure_column(title, losses.measure, losses.project, group)


def consumers_table(ranking: Ranking) -> Table:
    mended = tr("With repairs")
    unmended = tr("With no repairs for a year")
    columns = [
        Column(tr("No.")),
        text_column(tr("Load")),
        Column(tr("ω, 1/yr"), mended),
        Column(tr("Mean duration, h"), mended),
    ]
    columns += [
        _loss_column(tr("Risk"), ranking.losses, mended),
        Column(tr("Probability"), unmended),
        Column(tr("ω, 1/yr"), unmended),
        _loss_column(tr("Risk"), ranking.losses, unmended),
    ]
    rows: list[list[Cell]] = [
        [
            place,
            one.id,
            one.indices.frequency,
            one.indices.mean_duration_h,
            one.risk,
            one.failure_probability,
            one.unrepaired_rate,
            one.unrepaired_risk,
        ]
        for place, one in enumerate(ranking.consumers, 1)
    ]
    notes = [
        parts_text(ranking.losses.account, ranking.losses.measure),
        tr(
            "With no repairs, the probability and ω are those of losing every path. The risk is that with repairs, "
            "plus the overlaps of failures that become more frequent, each at its own duration."
        ),
    ]
    return Table(tr("Consumers by risk"), columns, rows, notes, [(one.id,) for one in ranking.consumers])


def repairs_table(ranking: Ranking) -> Table:
    columns = [
        Column(tr("No.")),
        text_column(tr("Element")),
        Column(tr("Health index"), digits=3),
        text_column(tr("For the sake of")),
    ]
    columns += [_loss_column(tr("Gain"), ranking.losses), Column(tr("Place by gain"))]
    rows: list[list[Cell]] = [
        [place, one.id, one.health_index, one.consumer or "—", one.gain, one.rank_by_gain]
        for place, one in enumerate(ranking.repairs, 1)
    ]
    note = tr("The order follows the consumers' risks. A gain is the fall of the whole risk after that repair alone.")
    return Table(tr("The order of repairs"), columns, rows, [note], [(one.id,) for one in ranking.repairs])


def ranking_items(ranking: Ranking) -> list[Item]:
    return [
        consumers_table(ranking),
        repairs_table(ranking) if ranking.repairs else tr("No element has a health index below 1."),
    ]


def advice_table(advices: Advices, most: int | None = None) -> Table:
    losses, useful = advices.losses, advices.useful[:most]
    columns = [text_column(tr("Change")), _loss_column(tr("Gain"), losses), Column(tr("Share, %"), digits=3)]
    columns += [
        money_column(in_money(tr("Cost"), losses.project, yearly=False)),
        Column(tr("Payback, years"), digits=3),
    ]
    rows: list[list[Cell]] = []
    for proposal, gain, cost in useful:
        saving = gain - (cost or 0.0) * losses.project.economics.upkeep
        payback: Cell = (
            "" if cost is None or losses.measure != "damage" else cost / saving if saving > 0 else tr("never")
        )
        rows.append([str(proposal.title), gain, 100 * gain / losses.whole, "" if cost is None else cost, payback])
    note = tr(
        "Changes tried one at a time: {count}. Their gains do not add up. {title}: {loss}.",
        title=_loss_column(tr("Without them"), losses).title,
        count=advices.tried,
        loss=_loss_column("", losses).text(losses.whole),
    )
    table = Table(
        tr("What single changes would save"),
        columns,
        rows,
        [note, parts_text(losses.account, losses.measure)],
        [one.proposal.elements for one in useful],
    )
    return table.without_empty_columns() if rows else table


def sensitivity_figure(swings: list[Swing]) -> Figure:
    shown = swings[:_MOST_SWINGS]
    places = range(len(shown))
    series = [
        Series(tr("halved"), places, [100 * swing.lower for swing in shown], "bars", 2),
        Series(tr("raised by half"), places, [100 * swing.higher for swing in shown], "bars", 1),
    ]
    return Plot(
        tr("Sensitivity to the input data"),
        tr("Change of the loss, %"),
        "",
        series,
        [one.title for one in shown],
        lying=True,
    ).figure()

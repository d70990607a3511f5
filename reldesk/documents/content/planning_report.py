"""The tables and charts of variants, risk and advice."""

from collections.abc import Iterable, Iterator, Sequence

from reldesk.documents.content.report import Item
from reldesk.documents.content.result_tables import in_money, interruption_columns, short_and_long_cells
from reldesk.documents.content.tables import Cell, Column, Table, money_column, text_column
from reldesk.drawing.figures import Figure
from reldesk.drawing.plots import Plot, Series
from reldesk.i18n import tr, tr_context
from reldesk.methods.damage import is_priced
from reldesk.model.kinds import KINDS
from reldesk.model.labels import first_few, in_ranges
from reldesk.model.project import Element, Project
from reldesk.model.variants import differences
from reldesk.planning.advice import Advices
from reldesk.planning.comparison import Comparison, Standing
from reldesk.planning.losses import Account, Losses
from reldesk.planning.risk import Ranking
from reldesk.planning.sensitivity import Swing

_MOST_NAMED = 14
_MOST_NAMED_IN_CELL = 60
_MOST_SWINGS = 10


def _listed(ids: Iterable[str], most: int = _MOST_NAMED) -> str:
    return first_few(in_ranges(ids), most)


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


def review_warning(failing: Sequence[str]) -> str:
    """The cheapest variant may be one that must not be built."""
    return tr("Whatever their cost, these fail the design review: {titles}", titles="; ".join(failing))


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
    column = _measure_column(tr("The whole loss"), measure, account.result.project)._replace(is_estimate=True)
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

        column = _measure_column(title, measure, after.result.project)._replace(is_estimate=True)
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


def _base_project(comparison: Comparison) -> Project:
    return comparison.standings[0].result.project


def _has_specific_damage(project: Project) -> bool:
    return any(map(is_priced, project.loads))


def _payback(standing: Standing) -> Cell:
    if standing.payback_years is None and standing.is_costed:
        return tr("never")
    return standing.payback_years


def _shows_costs(comparison: Comparison) -> bool:
    return any(standing.capital.known for standing in comparison.standings)


def _variant_row(standing: Standing, comparison: Comparison) -> list[Cell]:
    """A cell is empty where its column does not apply, and None where a price is lacking."""
    has_damage = _has_specific_damage(_base_project(comparison))
    shows_costs = _shows_costs(comparison)
    shows_total = shows_costs and has_damage
    is_base = standing is comparison.standings[0]

    def cost(amount: float) -> Cell:
        if not shows_costs:
            return ""
        return amount if standing.is_costed else None

    return [
        standing.title,
        standing.result.system.saifi,
        standing.saidi,
        standing.eens_mwh,
        cost(standing.capital.known),
        standing.damage if has_damage else "",
        cost(standing.capital_charge),
        cost(standing.upkeep),
        standing.annual_cost if shows_total else "",
        _payback(standing) if shows_total and not is_base else "",
    ]


def _notes_on_variants(comparison: Comparison, failing: Sequence[str]) -> list[str]:
    standings = comparison.standings
    notes = [best_text(comparison)]
    if failing:
        notes.append(f"{review_warning(failing)}.")
    notes += [_included_text(), tr("SAIFI counts only unplanned interruptions.")]
    for standing in standings:
        notes += [f"{standing.title}. {remark}" for remark in _remarks(standing.account)]

    without_damage = [standing.title for standing in standings if not _has_specific_damage(standing.result.project)]
    if len(without_damage) < len(standings):
        notes += [tr("“{title}” has no specific damage for its loads.", title=title) for title in without_damage]

    if _shows_costs(comparison):
        economics = _base_project(comparison).economics
        annual_cost = tr(
            "The annual cost is the damage, a capital charge of {charge} % and upkeep of {upkeep} % of the capital.",
            charge=100 * economics.capital_charge,
            upkeep=100 * economics.upkeep,
        )
        notes.append(annual_cost)
        for standing in standings:
            if unpriced := standing.capital.unpriced:
                notes.append(tr("“{title}” has no price for {ids}.", title=standing.title, ids=_listed(unpriced)))
    return notes


def variants_table(comparison: Comparison, failing: Sequence[str] = ()) -> Table:
    """``failing`` are the titles of the variants that fail the design review."""
    project = _base_project(comparison)
    yearly = in_money(tr("Costs"), project)
    columns = [
        text_column(tr("Variant")),
        Column(tr("SAIFI, 1/yr")),
        Column(tr("SAIDI, h/yr")),
        Column(tr("EENS, MWh/yr")),
        money_column(in_money(tr("Capital"), project, yearly=False)),
        money_column(tr("damage"), yearly),
        money_column(tr("capital charge"), yearly),
        money_column(tr("upkeep"), yearly),
        money_column(tr_context("column of sums", "Total").lower(), yearly),
        Column(tr("Payback, years"), digits=3),
    ]
    rows = [_variant_row(standing, comparison) for standing in comparison.standings]
    notes = _notes_on_variants(comparison, failing)
    return Table(tr("The variants compared"), columns, rows, notes).without_empty_columns()


def variant_parts_table(comparison: Comparison) -> Table:
    """It has no rows if unplanned interruptions are all that any variant loses."""
    groups = {"energy_mwh": tr("EENS, MWh/yr"), "damage": in_money(tr("Damage"), _base_project(comparison))}
    if comparison.measure == "saidi":
        groups = {"hours": tr("Time without supply of all the loads, h/yr")}
    elif comparison.measure == "eens_mwh":
        del groups["damage"]

    columns = [text_column(tr("Variant"))]
    for measure, group in groups.items():
        columns += [Column(title, group, is_money=measure == "damage") for title in _part_titles()]

    rows: list[list[Cell]] = []
    standings = comparison.standings
    if any(_has_further_parts(standing.account, measure) for standing in standings for measure in groups):
        for standing in standings:
            row: list[Cell] = [standing.title]
            for measure in groups:
                row += [getattr(loss, measure) for loss in standing.account.system]
            rows.append(row)
    return Table(tr("The losses by cause"), columns, rows)


def variant_indices_table(comparison: Comparison) -> Table:
    columns = [
        text_column(tr("Load or criterion")),
        text_column(tr("Variant")),
        *interruption_columns(tr("Short"), tr("Long")),
        Column(tr("Energy not supplied, MWh/yr")),
    ]

    targets = dict.fromkeys(target for standing in comparison.standings for target in standing.result.targets)
    rows: list[list[Cell]] = []
    for target in targets:
        for standing in comparison.standings:
            if indices := standing.result.targets.get(target):
                rows.append([target, standing.title, *short_and_long_cells(indices), indices.energy_mwh])
    return Table(tr("Indices by variant"), columns, rows, [tr("These are of the unplanned interruptions alone.")])


def differences_table(comparison: Comparison) -> Table:
    columns = [text_column(title) for title in (tr("Variant"), tr("Added"), tr("Changed"), tr("Removed"))]
    rows: list[list[Cell]] = []
    for standing in comparison.standings[1:]:
        changes = differences(_base_project(comparison), standing.result.project)
        rows.append([standing.title, *(_listed(ids, _MOST_NAMED_IN_CELL) for ids in changes)])
    return Table(tr("Differences from the base"), columns, rows)


def _quantity(element: Element) -> float:
    """A line is bought by the kilometre, unless it has a cost of its own. All else is bought by the piece."""
    if element.kind == "line" and element.cost is None and element.length_km:
        return element.length_km
    return 1.0


def _purchase_rows(standing: Standing) -> list[list[Cell]]:
    """Elements of one kind and one price share a row."""
    alike: dict[tuple[str, float], list[Element]] = {}
    for element, cost in standing.capital.bought:
        price = float(f"{cost / _quantity(element):.12g}")  # without the rounding error of the division
        alike.setdefault((element.kind, price), []).append(element)

    rows: list[list[Cell]] = []
    for (kind, price), elements in alike.items():
        ids = _listed((element.id for element in elements), _MOST_NAMED_IN_CELL)
        quantity = sum(map(_quantity, elements))
        rows.append([standing.title, str(KINDS[kind].title), ids, quantity, price, quantity * price])

    further = standing.capital.known - sum(cost for _, cost in standing.capital.bought)
    if further > 1e-9 * standing.capital.known:
        rows.append([standing.title, tr("Further capital"), "", "", "", further])
    return rows


def capital_table(comparison: Comparison) -> Table:
    rows = [row for standing in comparison.standings for row in _purchase_rows(standing)]
    if not rows:
        return Table("", [], [])

    project = _base_project(comparison)
    columns = [
        text_column(tr("Variant")),
        text_column(tr("Kind")),
        text_column(tr("Elements")),
        Column(tr("Pieces, or km"), digits=6),
        money_column(in_money(tr("Price"), project, yearly=False), digits=8),
        money_column(in_money(tr("Cost"), project, yearly=False), digits=8),
    ]
    return Table(tr("Capital"), columns, rows).without_empty_columns()


def variants_figure(comparison: Comparison) -> Figure:
    standings = comparison.standings
    places = range(len(standings))
    if comparison.measure == "annual_cost":
        series = [
            Series(tr("damage"), places, [standing.damage or 0.0 for standing in standings], "bars", 1),
            Series(tr("capital charge"), places, [standing.capital_charge for standing in standings], "bars", 0),
            Series(tr("upkeep"), places, [standing.upkeep for standing in standings], "bars", 2),
        ]
    else:
        series = [Series("", places, [getattr(standing, comparison.measure) for standing in standings], "bars")]

    project = _base_project(comparison)
    axis_titles = {
        "annual_cost": in_money(tr("Costs"), project),
        "damage": in_money(tr("Damage"), project),
        "eens_mwh": tr("EENS, MWh/yr"),
        "saidi": tr("SAIDI, h/yr"),
    }
    axis_title = axis_titles[comparison.measure]
    names = [standing.title for standing in standings]
    is_money = comparison.measure in ("annual_cost", "damage")
    return Plot(tr("The variants compared"), axis_title, "", series, names, lying=True, is_money=is_money).figure()


def comparison_items(comparison: Comparison, failing: Sequence[str] = ()) -> list[Item]:
    tables = [
        variant_parts_table(comparison),
        differences_table(comparison),
        capital_table(comparison),
        variant_indices_table(comparison),
    ]
    further_tables = [table for table in tables if table.rows]
    return [variants_table(comparison, failing), variants_figure(comparison), *further_tables]


def _measure_column(title: str, measure: str, project: Project, group: str = "") -> Column:
    if measure == "damage":
        return Column(in_money(title, project), group, is_money=True)
    unit = tr("MWh/yr") if measure == "energy_mwh" else tr("h/yr")
    return Column(f"{title}, {unit}", group)


def _loss_column(title: str, losses: Losses, group: str = "") -> Column:
    return _measure_column(title, losses.measure, losses.project, group)


def consumers_table(ranking: Ranking) -> Table:
    with_repairs = tr("With repairs")
    without_repairs = tr("With no repairs for a year")
    columns = [
        Column(tr("No.")),
        text_column(tr("Load")),
        Column(tr("ω, 1/yr"), with_repairs),
        Column(tr("Mean duration, h"), with_repairs),
        _loss_column(tr("Risk"), ranking.losses, with_repairs),
        Column(tr("Probability"), without_repairs),
        Column(tr("ω, 1/yr"), without_repairs),
        _loss_column(tr("Risk"), ranking.losses, without_repairs),
    ]

    rows: list[list[Cell]] = [
        [
            place,
            consumer.id,
            consumer.indices.frequency,
            consumer.indices.mean_duration_h,
            consumer.risk,
            consumer.failure_probability,
            consumer.unrepaired_rate,
            consumer.unrepaired_risk,
        ]
        for place, consumer in enumerate(ranking.consumers, 1)
    ]

    notes = [
        parts_text(ranking.losses.account, ranking.losses.measure),
        tr(
            "With no repairs, the probability and ω are those of losing every path. The risk is that with repairs, "
            "plus the overlaps of failures that become more frequent, each at its own duration."
        ),
    ]
    return Table(tr("Consumers by risk"), columns, rows, notes, [(consumer.id,) for consumer in ranking.consumers])


def repairs_table(ranking: Ranking) -> Table:
    columns = [
        Column(tr("No.")),
        text_column(tr("Element")),
        Column(tr("Health index"), digits=3),
        text_column(tr("For the sake of")),
        _loss_column(tr("Gain"), ranking.losses),
        Column(tr("Place by gain")),
    ]
    rows: list[list[Cell]] = [
        [place, repair.id, repair.health_index, repair.consumer or "—", repair.gain, repair.rank_by_gain]
        for place, repair in enumerate(ranking.repairs, 1)
    ]
    note = tr("The order follows the consumers' risks. A gain is the fall of the whole risk after that repair alone.")
    return Table(tr("The order of repairs"), columns, rows, [note], [(repair.id,) for repair in ranking.repairs])


def ranking_items(ranking: Ranking) -> list[Item]:
    return [
        consumers_table(ranking),
        repairs_table(ranking) if ranking.repairs else tr("No element has a health index below 1."),
    ]


def _payback_of_change(gain: float, cost: float | None, losses: Losses) -> Cell:
    """In years: the cost over the yearly saving, which is the damage avoided less the new equipment's upkeep."""
    if cost is None or losses.measure != "damage":
        return ""
    saving = gain - cost * losses.project.economics.upkeep
    return cost / saving if saving > 0 else tr("never")


def advice_table(advices: Advices, most: int | None = None) -> Table:
    losses = advices.losses
    columns = [
        text_column(tr("Change")),
        _loss_column(tr("Gain"), losses),
        Column(tr("Share, %"), digits=3),
        money_column(in_money(tr("Cost"), losses.project, yearly=False)),
        Column(tr("Payback, years"), digits=3),
    ]

    rows: list[list[Cell]] = []
    elements = []
    for proposal, gain, cost in advices.useful[:most]:
        share = 100 * gain / losses.whole
        payback = _payback_of_change(gain, cost, losses)
        rows.append([str(proposal.title), gain, share, "" if cost is None else cost, payback])
        elements.append(proposal.elements)

    tried = tr(
        "Changes tried one at a time: {count}. Their gains do not add up. {title}: {loss}.",
        title=_loss_column(tr("Without them"), losses).title,
        count=advices.tried,
        loss=_loss_column("", losses).text(losses.whole),
    )
    notes = [tried, parts_text(losses.account, losses.measure)]
    table = Table(tr("What single changes would save"), columns, rows, notes, elements)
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
        [swing.title for swing in shown],
        lying=True,
    ).figure()

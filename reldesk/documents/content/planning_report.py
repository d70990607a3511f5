"""The tables and charts of risk and advice."""

from reldesk.documents.content.loss_parts import measure_column, parts_text
from reldesk.documents.content.report import Item
from reldesk.documents.content.result_tables import in_money
from reldesk.documents.content.tables import Cell, Column, Table, money_column, text_column
from reldesk.documents.content.variants_report import payback_cell
from reldesk.drawing.figures import Figure
from reldesk.drawing.plots import Plot, Series
from reldesk.i18n import tr
from reldesk.planning.advice import Advices
from reldesk.planning.losses import Losses
from reldesk.planning.risk import Ranking
from reldesk.planning.sensitivity import Swing

_MOST_SWINGS = 10


def _loss_column(title: str, losses: Losses, group: str = "") -> Column:
    return measure_column(title, losses.measure, losses.project, group)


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
    return payback_cell(cost / saving if saving > 0 else None)


def advice_table(advices: Advices, most: int | None = None) -> Table:
    losses = advices.losses
    gain_column = _loss_column(tr("Gain"), losses)._replace(is_estimate=True)
    columns = [
        text_column(tr("Change")),
        gain_column,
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
        loss=gain_column.text(losses.whole),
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

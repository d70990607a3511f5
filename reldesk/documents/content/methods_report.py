"""The simulation's intervals and plots, and all methods side by side."""

from itertools import pairwise

from reldesk.documents.content.report import Heading, Item
from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.drawing.figures import Figure
from reldesk.drawing.plots import Plot, Series, level
from reldesk.i18n import number, tr
from reldesk.methods.comparison import Comparison, account_lines, method_title
from reldesk.methods.differences import Account, Figures
from reldesk.methods.indices import Result


def _interval_columns() -> list[Column]:
    return [Column(title, group) for group in (tr("Short"), tr("Long")) for title in (tr("ω, 1/yr"), tr("h/yr"))]


def _intervals(result: Result, target: str) -> list[Cell]:
    own = result.details[target]["intervals"]
    return [
        f"{number(low, 3)} … {number(high, 3)}" if high else ""
        for kind in ("short", "long")
        for low, high in own[kind].values()
    ]


def intervals_table(result: Result) -> Table:
    rows = [[target, *_intervals(result, target)] for target in result.targets]
    return Table(tr("95 % confidence intervals"), [text_column(tr("Load or criterion")), *_interval_columns()], rows)


def yearly_table(result: Result, target: str) -> Table:
    own = result.details[target]["yearly_hours"]
    names = [
        "0",
        *(f"{number(low)}–{number(high)}" if high else f"> {number(low)}" for low, high in pairwise(own["up_to"])),
    ]
    title = tr("Yearly hours without supply: {target}", target=target)
    rows: list[list[Cell]] = [[name, 100 * chance] for name, chance in zip(names, own["probability"], strict=True)]
    return Table(title, [text_column(tr("h/yr")), Column(tr("Share of years, %"))], rows)


def simulation_figures(result: Result, target: str, expected_h: float | None) -> list[Figure]:
    years, hours, errors = zip(*result.details[target]["convergence"], strict=True)
    series = [Series(tr("mean so far"), years, hours)]
    for title, side in ((tr("95 % interval"), 1), ("", -1)):
        series.append(
            Series(title, years, [max(0, h + side * e) for h, e in zip(hours, errors, strict=True)], "dashed", 0)
        )
    if expected_h is not None:
        series.append(level(tr("Logico-probabilistic method"), years, expected_h, 1))
    table, shares = yearly_table(result, target), result.details[target]["yearly_hours"]["probability"]
    bars = Series("", range(len(shares)), [100 * share for share in shares], "bars")
    return [
        Plot(tr("Convergence: {target}", target=target), tr("Simulated years"), tr("h/yr"), series).figure(),
        Plot(
            table.title,
            tr("h/yr"),
            tr("Share of years, %"),
            [bars],
            [str(row[0]) for row in table.rows],
            log_y=any(shares[1:]),
        ).figure(),
    ]


def comparison_items(comparison: Comparison, target: str) -> list[Item]:
    columns = [text_column(tr("Method")), *_interval_columns(), Column(tr("Energy not supplied, MWh/yr"))]
    rows: list[list[Cell]] = []
    for method, result in comparison.results.items():
        own = result.targets[target]
        rows.append(
            [
                method_title(method),
                own.short.frequency,
                own.short.hours,
                own.long.frequency,
                own.long.hours,
                own.energy_mwh,
            ]
        )
        if method == "montecarlo":
            rows.append([tr("95 % interval"), *_intervals(result, target), ""])
    accounts = comparison.accountant.accounts(target)
    notes = [] if accounts else [tr("The methods agree within 2 %, or within the interval.")]
    notes += [f"{method_title(method)}: {error.problems[0]}." for method, error in comparison.refusals.items()]
    items: list[Item] = [Table(tr("The methods compared: {target}", target=target), columns, rows, notes)]
    if accounts:
        items.append(_differences_table(accounts, target, columns[1:]))
    return items


def _differences_table(accounts: list[Account], target: str, figure_columns: list[Column]) -> Table:
    rows: list[list[Cell]] = []
    for account in accounts:
        rows.append([method_title(account.method), *_amount_cells(account.difference)])
        rows += [[f"– {title}", *_amount_cells(amounts)] for title, amounts in account_lines(account)]
    return Table(
        tr("Differences from the logic method, and their causes: {target}", target=target),
        [text_column(tr("Method and cause")), *figure_columns],
        rows,
        [tr("Differences and remainders within 2 %, or within the simulation's interval, are not shown.")],
    )


def _amount_cells(amounts: Figures) -> list[Cell]:
    return [float(amount) if amount else "" for amount in amounts]


def _warnings(comparison: Comparison) -> list[Item]:
    rows: list[list[Cell]] = []
    for method, result in comparison.results.items():
        rows += [[method_title(method), str(remark)] for remark in result.remarks]
    columns = [text_column(tr("Method")), text_column(tr("Warning"))]
    return [Table(tr("Warnings of the methods"), columns, rows)] if rows else []


def all_comparisons(comparison: Comparison) -> list[Item]:
    items = [item for target in comparison.results["logic"].targets for item in comparison_items(comparison, target)]
    return [Heading(tr("The methods compared")), *items, *_warnings(comparison)]

"""The simulation's intervals and plots, and all methods side by side."""

from itertools import pairwise

from reldesk.documents.content.report import Heading, Item
from reldesk.documents.content.result_tables import interruption_columns, short_and_long_cells
from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.drawing.figures import Figure
from reldesk.drawing.plots import Plot, Series, level
from reldesk.i18n import number, tr
from reldesk.methods.comparison import Comparison, account_lines, method_title
from reldesk.methods.differences import Account, Figures
from reldesk.methods.indices import Result


def _interval_columns() -> list[Column]:
    return interruption_columns(tr("Short"), tr("Long"))


def _intervals(result: Result, target: str) -> list[Cell]:
    intervals = result.details[target]["intervals"]
    cells: list[Cell] = []
    for interruption in ("short", "long"):
        for low, high in intervals[interruption].values():
            cells.append(f"{number(low, 3)} … {number(high, 3)}" if high else "")
    return cells


def intervals_table(result: Result) -> Table:
    rows = [[target, *_intervals(result, target)] for target in result.targets]
    return Table(tr("95 % confidence intervals"), [text_column(tr("Load or criterion")), *_interval_columns()], rows)


def yearly_table(result: Result, target: str) -> Table:
    histogram = result.details[target]["yearly_hours"]
    ranges = ["0"]
    for low, high in pairwise(histogram["up_to"]):
        ranges.append(f"{number(low)}–{number(high)}" if high else f"> {number(low)}")

    rows: list[list[Cell]] = []
    for hours, probability in zip(ranges, histogram["probability"], strict=True):
        rows.append([hours, 100 * probability])
    title = tr("Yearly hours without supply: {target}", target=target)
    return Table(title, [text_column(tr("h/yr")), Column(tr("Share of years, %"))], rows)


def _convergence_figure(result: Result, target: str, expected_h: float | None) -> Figure:
    years, means, errors = zip(*result.details[target]["convergence"], strict=True)
    upper = [max(0, mean + error) for mean, error in zip(means, errors, strict=True)]
    lower = [max(0, mean - error) for mean, error in zip(means, errors, strict=True)]
    series = [
        Series(tr("mean so far"), years, means),
        Series(tr("95 % interval"), years, upper, "dashed", 0),
        Series("", years, lower, "dashed", 0),
    ]
    if expected_h is not None:
        series.append(level(tr("Logico-probabilistic method"), years, expected_h, 1))
    return Plot(tr("Convergence: {target}", target=target), tr("Simulated years"), tr("h/yr"), series).figure()


def _yearly_figure(result: Result, target: str) -> Figure:
    table = yearly_table(result, target)
    ranges = [str(row[0]) for row in table.rows]
    shares = result.details[target]["yearly_hours"]["probability"]
    bars = Series("", range(len(shares)), [100 * share for share in shares], "bars")
    has_interruptions = any(shares[1:])
    return Plot(table.title, tr("h/yr"), tr("Share of years, %"), [bars], ranges, log_y=has_interruptions).figure()


def simulation_figures(result: Result, target: str, expected_h: float | None) -> list[Figure]:
    return [_convergence_figure(result, target, expected_h), _yearly_figure(result, target)]


def comparison_items(comparison: Comparison, target: str) -> list[Item]:
    figure_columns = [*_interval_columns(), Column(tr("Energy not supplied, MWh/yr"))]
    rows: list[list[Cell]] = []
    for method, result in comparison.results.items():
        indices = result.targets[target]
        rows.append([method_title(method), *short_and_long_cells(indices), indices.energy_mwh])
        if method == "montecarlo":
            rows.append([tr("95 % interval"), *_intervals(result, target), ""])

    accounts = comparison.accountant.accounts(target)
    notes = [] if accounts else [tr("The methods agree within 2 %, or within the interval.")]
    notes += [f"{method_title(method)}: {error.problems[0]}." for method, error in comparison.refusals.items()]

    title = tr("The methods compared: {target}", target=target)
    items: list[Item] = [Table(title, [text_column(tr("Method")), *figure_columns], rows, notes)]
    if accounts:
        items.append(_differences_table(accounts, target, figure_columns))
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
    items: list[Item] = [Heading(tr("The methods compared"))]
    for target in comparison.results["logic"].targets:
        items += comparison_items(comparison, target)
    return items + _warnings(comparison)

"""The tables and the chart that compare variants."""

from collections.abc import Iterable, Sequence

from reldesk.documents.content.loss_parts import has_further_parts, part_titles, remarks_on_deficits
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
from reldesk.planning.comparison import Comparison, Standing

_LONGEST_PAYBACK_YEARS = 100
_MOST_NAMED = 14
_MOST_NAMED_IN_CELL = 60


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


def _base_project(comparison: Comparison) -> Project:
    return comparison.standings[0].result.project


def _has_specific_damage(project: Project) -> bool:
    return any(map(is_priced, project.loads))


def payback_cell(years: float | None) -> Cell:
    """None is never. Where the saving barely covers the upkeep, the years run to figures that mean nothing."""
    if years is None:
        return tr("never")
    return years if years <= _LONGEST_PAYBACK_YEARS else f">{_LONGEST_PAYBACK_YEARS}"


def _payback(standing: Standing) -> Cell:
    if standing.payback_years is None and not standing.is_costed:
        return None
    return payback_cell(standing.payback_years)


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
        notes += [f"{standing.title}. {remark}" for remark in remarks_on_deficits(standing.account)]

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
        columns += [Column(title, group, is_money=measure == "damage") for title in part_titles()]

    rows: list[list[Cell]] = []
    standings = comparison.standings
    if any(has_further_parts(standing.account, measure) for standing in standings for measure in groups):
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

"""The tables of a result."""

from reldesk.documents.content.tables import Cell, Column, Table, damage_column, text_column
from reldesk.i18n import tr, tr_context
from reldesk.methods.damage import is_priced
from reldesk.methods.indices import Indices, Result
from reldesk.methods.logic.classes import NUMBERS, class_title, interruption_title
from reldesk.model.project import Criterion, Project


def method_note(result: Result) -> str:
    if result.method == "analytical":
        return tr("Analytical method.")
    if result.method == "montecarlo":
        return tr(
            "Monte Carlo: {years} years, seed {seed}.",
            years=result.further.get("years"),
            seed=result.further.get("seed"),
        )
    if result.method == "states":
        return tr("State analysis: repairs only. An interruption is a total loss; the energy includes partial ones.")
    return tr("Logico-probabilistic method: minimal cut sets up to order {order}.", order=result.order)


def _has_damage(project: Project) -> bool:
    return any(map(is_priced, project.loads))


def in_money(title: str, project: Project, *, yearly: bool = True) -> str:
    """A heading with the project's currency, if it names one."""
    currency = project.economics.currency
    if yearly and currency:
        return tr("{title}, {currency}/yr", title=title, currency=currency)
    if yearly:
        return tr("{title} a year", title=title)
    return f"{title}, {currency}" if currency else title


def interruption_columns(*groups: str) -> list[Column]:
    """The frequency and the yearly hours, under each heading."""
    columns = []
    for group in groups:
        columns += [Column(tr("ω, 1/yr"), group), Column(tr("h/yr"), group)]
    return columns


def short_and_long_cells(indices: Indices) -> list[Cell]:
    return [indices.short.frequency, indices.short.hours, indices.long.frequency, indices.long.hours]


def damage_table(result: Result) -> Table:
    """It has no rows if no load has a specific damage."""
    group = in_money(tr("Damage"), result.project)
    columns = [
        text_column(tr("Load")),
        Column(tr("Energy not supplied, MWh/yr")),
        damage_column(tr("main"), group),
        damage_column(tr("suddenness"), group),
        damage_column(tr("momentary"), group),
        damage_column(tr_context("column of sums", "Total").lower(), group),
        damage_column(tr("planned, apart"), group),
    ]

    prices_momentary = any(load.momentary_damage_per_mw for load in result.project.loads)
    rows: list[list[Cell]] = [
        [
            load,
            indices.energy_mwh,
            indices.damage_main,
            indices.damage_suddenness,
            indices.damage_momentary if prices_momentary else "",
            indices.damage,
            indices.damage_planned,
        ]
        for load, indices in result.loads.items()
    ]

    notes = []
    if any(indices.damage_planned for indices in result.loads.values()):
        notes.append(
            tr("Planned damage comes from planned work that leaves a load no other path, such as on its own busbar.")
        )
    table = Table(tr("Damage from interruptions"), columns, rows, notes)
    return table.without_empty_columns() if _has_damage(result.project) else table._replace(rows=[])


def _criterion_note(criterion: Criterion) -> str:
    loads = ", ".join(criterion.loads)
    if criterion.lost < len(criterion.loads):
        return tr("{id}: at least {lost} of {loads} without supply.", id=criterion.id, lost=criterion.lost, loads=loads)
    return tr("{id}: {loads} without supply together.", id=criterion.id, loads=loads)


def _notes_on_indices(result: Result) -> list[str]:
    notes = [f"{method_note(result)} {tr('Planned interruptions are not in the totals.')}"]
    if result.system.maifi:
        notes.append(tr("Nor are momentary ones, which last until an automatic transfer or a reclosing."))
    notes += [_criterion_note(criterion) for criterion in result.project.criteria]
    notes += [tr("{id}: a break of transit.", id=transit.id) for transit in result.project.transits]
    notes += [str(remark) for remark in result.remarks]
    return notes


def indices_table(result: Result) -> Table:
    columns = [
        text_column(tr("Load or criterion")),
        *interruption_columns(tr("Short"), tr("Long"), tr_context("column of sums", "Total")),
        Column(tr("Mean duration, h")),
        Column(tr("Energy not supplied, MWh/yr")),
        damage_column(in_money(tr("Damage"), result.project)),
        Column(tr("Downtime coefficient")),
        Column(tr("Availability"), digits=7),
        Column(tr("Time between failures, yr")),
        Column(tr("P(1 yr)")),
        Column(tr("Design time, yr")),
        *interruption_columns(tr("Planned")),
        Column(tr("Momentary, 1/yr")),
    ]

    has_damage = _has_damage(result.project)
    rows: list[list[Cell]] = [
        [
            target,
            *short_and_long_cells(indices),
            indices.frequency,
            indices.hours,
            indices.mean_duration_h,
            indices.energy_mwh,
            indices.damage if has_damage else "",
            indices.downtime_coefficient,
            indices.availability,
            indices.mtbf_years,
            indices.reliability(),
            indices.design_time_years,
            indices.planned.frequency,
            indices.planned.hours,
            indices.momentary.frequency if result.system.maifi else "",
        ]
        for target, indices in result.targets.items()
    ]
    return Table(tr("Reliability indices"), columns, rows, _notes_on_indices(result)).without_empty_columns()


def system_table(result: Result) -> Table:
    system = result.system
    columns = [
        Column(tr("SAIFI, 1/yr")),
        Column(tr("SAIDI, h/yr")),
        Column(tr("CAIDI, h")),
        Column("ASAI", digits=7),
        Column(tr("MAIFI, 1/yr")),
        Column(tr("EENS, MWh/yr")),
        damage_column(in_money(tr("Damage"), result.project)),
    ]
    damage = system.damage if _has_damage(result.project) else ""
    row: list[Cell] = [
        system.saifi,
        system.saidi,
        system.caidi,
        system.asai,
        system.maifi or "",
        system.eens_mwh,
        damage,
    ]
    return Table(tr("System indices"), columns, [row]).without_empty_columns()


def classes_table(result: Result) -> Table:
    columns = [
        text_column(tr("Load or criterion")),
        text_column(tr("Interruption")),
        text_column(tr("Class of cut sets")),
        Column(tr("ω, 1/yr")),
        Column(tr("h/yr")),
    ]

    rows: list[list[Cell]] = []
    for target, indices in result.targets.items():
        for code, part in indices.classes.items():
            rows.append([target, interruption_title(code), class_title(code), part.frequency, part.hours])

    notes = []
    if any(code in NUMBERS for indices in result.targets.values() for code in indices.classes):
        notes.append(tr("Classes 16–19 are those in which a breaker fails to trip."))
    return Table(tr("Interruptions by class of cut sets"), columns, rows, notes)

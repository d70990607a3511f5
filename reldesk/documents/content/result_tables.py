"""The tables of a result."""

from reldesk.documents.content.tables import Cell, Column, Table, money_column, text_column
from reldesk.i18n import tr
from reldesk.methods.damage import is_priced
from reldesk.methods.indices import Result
from reldesk.methods.logic.classes import NUMBERS, class_title, interruption_title
from reldesk.model.project import Project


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
    currency = project.economics.currency
    if yearly:
        return (
            tr("{title}, {currency}/yr", title=title, currency=currency)
            if currency
            else tr("{title} a year", title=title)
        )
    return f"{title}, {currency}" if currency else title


def damage_table(result: Result) -> Table:
    group = in_money(tr("Damage"), result.project)
    columns = [text_column(tr("Load")), Column(tr("Energy not supplied, MWh/yr"))]
    columns += [
        money_column(title, group)
        for title in (tr("main"), tr("suddenness"), tr("momentary"), tr("Total").lower(), tr("planned, apart"))
    ]
    has_moments = any(load.momentary_damage_per_mw for load in result.project.loads)
    rows: list[list[Cell]] = [
        [
            label,
            one.energy_mwh,
            one.damage_main,
            one.damage_suddenness,
            one.damage_momentary if has_moments else "",
            one.damage,
            one.damage_planned,
        ]
        for label, one in result.loads.items()
    ]
    notes = [tr("Planned damage comes from planned work that leaves a load no other path, such as on its own busbar.")]
    has_planned = any(one.damage_planned for one in result.loads.values())
    table = Table(tr("Damage from interruptions"), columns, rows, notes if has_planned else [])
    return table.without_empty_columns() if _has_damage(result.project) else table._replace(rows=[])


def indices_table(result: Result) -> Table:
    columns = [text_column(tr("Load or criterion"))]
    for group in (tr("Short"), tr("Long"), tr("Total")):
        columns += [Column(tr("ω, 1/yr"), group), Column(tr("h/yr"), group)]
    columns += [
        Column(tr("Mean duration, h")),
        Column(tr("Energy not supplied, MWh/yr")),
        money_column(in_money(tr("Damage"), result.project)),
        Column(tr("Downtime coefficient")),
        Column(tr("Availability"), digits=7),
        Column(tr("Time between failures, yr")),
        Column(tr("P(1 yr)")),
        Column(tr("Design time, yr")),
        Column(tr("ω, 1/yr"), tr("Planned")),
        Column(tr("h/yr"), tr("Planned")),
        Column(tr("Momentary, 1/yr")),
    ]
    priced = _has_damage(result.project)
    rows: list[list[Cell]] = [
        [
            label,
            *(figure for part in (one.short, one.long, one) for figure in (part.frequency, part.hours)),
            one.mean_duration_h,
            one.energy_mwh,
            one.damage if priced else "",
            one.downtime_coefficient,
            one.availability,
            one.mtbf_years,
            one.reliability(),
            one.design_time_years,
            one.planned.frequency,
            one.planned.hours,
            one.momentary.frequency if result.system.maifi else "",
        ]
        for label, one in result.targets.items()
    ]
    notes = [f"{method_note(result)} {tr('Planned interruptions are not in the totals.')}"]
    if result.system.maifi:
        notes.append(tr("Nor are momentary ones, which last until an automatic transfer or a reclosing."))
    notes += [
        tr("{id}: at least {lost} of {loads} without supply.", id=c.id, lost=c.lost, loads=", ".join(c.loads))
        if c.lost < len(c.loads)
        else tr("{id}: {loads} without supply together.", id=c.id, loads=", ".join(c.loads))
        for c in result.project.criteria
    ]
    notes += [tr("{id}: a break of transit.", id=transit.id) for transit in result.project.transits]
    notes += [str(remark) for remark in result.remarks]
    return Table(tr("Reliability indices"), columns, rows, notes).without_empty_columns()


def system_table(result: Result) -> Table:
    system = result.system
    columns = [
        Column(tr("SAIFI, 1/yr")),
        Column(tr("SAIDI, h/yr")),
        Column(tr("CAIDI, h")),
        Column("ASAI", digits=7),
        Column(tr("MAIFI, 1/yr")),
        Column(tr("EENS, MWh/yr")),
        money_column(in_money(tr("Damage"), result.project)),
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
    rows: list[list[Cell]] = [
        [label, interruption_title(code), class_title(code), part.frequency, part.hours]
        for label, indices in result.targets.items()
        for code, part in indices.classes.items()
    ]
    is_numbered = any(code in NUMBERS for indices in result.targets.values() for code in indices.classes)
    notes = [tr("Classes 16–19 are those in which a breaker fails to trip.")] * is_numbered
    return Table(tr("Interruptions by class of cut sets"), columns, rows, notes)

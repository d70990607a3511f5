"""The tables and the plot of the state analysis."""

from itertools import accumulate, pairwise

import numpy as np

from reldesk.documents.content.report import Item
from reldesk.documents.content.result_tables import in_money
from reldesk.documents.content.tables import Cell, Column, Table, money_column, text_column
from reldesk.drawing.plots import Plot, Series, thinned
from reldesk.i18n import number, tr
from reldesk.methods.states.enumeration import MOST_LISTED, StateRow
from reldesk.methods.states.graph import Aggregate
from reldesk.methods.states.method import States
from reldesk.model.problems import Problem
from reldesk.model.project import HOURS_PER_YEAR

_MOST_COLUMNS, _MOST_BARS, _MOST_CLASSES, _MOST_NAMED = 6, 12, 24, 5
_ON_DEPTH = ("deeper", "sampled-states", "unexamined")


def aggregate_title(aggregate: Aggregate) -> str:
    ids = aggregate.ids
    return ids[0] if len(ids) == 1 else f"({', '.join(ids[:_MOST_NAMED])}{'…' * (len(ids) > _MOST_NAMED)})"


def state_title(row: StateRow) -> str:
    planned = [tr("{id} (planned)", id=row.work.id)] if row.work else []
    return " + ".join([*map(aggregate_title, row.out), *planned]) or tr("all at work")


def as_sentence(remark: Problem) -> str:
    text = str(remark)
    return f"{text}." if remark.element else f"{text[:1].upper()}{text[1:]}."


def verdict(states: States) -> str:
    if states.breaches:
        worst = max(states.breaches, key=lambda row: float(row.outcome.deficit_mw[-1].sum()))
        text = tr(
            "The N−1 criterion is not met. Single repairs that leave a deficit: {count}; the worst is {state}, "
            "{power} MW.",
            count=sum(bool(row.out) for row in states.breaches),
            state=state_title(worst),
            power=number(float(worst.outcome.deficit_mw[-1].sum())),
        )
    elif states.never_out:
        text = tr(
            "The N−1 criterion is met for the elements that have failure data. The outage of {ids} is not examined.",
            ids=states.never_out,
        )
    else:
        text = tr("The N−1 criterion is met: after switching, no single repair leaves a deficit.")
    if states.peaks:
        text += " " + tr(
            "It is judged at the peak power of {ids}; the tables follow the load levels.", ids=states.peaks
        )
    return text


def _depth_notes(states: States) -> list[str]:
    """How far the search went, and what it left."""
    return [as_sentence(remark) for remark in states.result.remarks if remark.code in _ON_DEPTH]


def states_table(states: States, most: int = MOST_LISTED) -> Table:
    loads, listed = [load.id for load in states.result.project.loads], states.rows[:most]
    columns = [text_column(tr("Out of service")), Column(tr("Probability"), digits=5), Column(tr("ω, 1/yr"))]
    columns += [Column(tr("Mean duration, h")), Column(tr("Total"), tr("Deficit, MW"))]
    is_wide = len(loads) > _MOST_COLUMNS
    if len(loads) > 1:
        columns += (
            [text_column(tr("By load"), tr("Deficit, MW"))]
            if is_wide
            else [Column(label, tr("Deficit, MW")) for label in loads]
        )
    rows: list[list[Cell]] = []
    for row in listed:
        deficits = row.outcome.deficit_mw[-1].tolist()
        short = [f"{label}: {number(power)}" for label, power in zip(loads, deficits, strict=True) if power]
        each: list[Cell] = ["; ".join(short[:12]) + "…" * (len(short) > 12)] if is_wide else [*deficits]
        limit = ", ".join(row.limiters) or (tr("no path") if row.outcome.dark.any() else "")
        figures = row.probability, row.frequency, row.duration_h, sum(deficits)
        rows.append([state_title(row), *figures, *(each if len(loads) > 1 else []), limit])
    notes = [
        verdict(states),
        *_depth_notes(states),
        tr("Deficits are at the highest load level. Elements in brackets go out with the same effect."),
    ]
    if any(row.work and not row.out for row in listed):
        notes.append(tr("Planned interruptions are not in the totals."))
    if len(listed) <= states.with_deficit:
        notes.append(tr("Shown: {shown} of {count}.", shown=len(listed), count=states.with_deficit + 1))
    if states.result.order == "all":
        notes.append(tr("The table stops at two outages; the indices cover all states of repairs."))
    columns.append(text_column(tr("Limited by")))
    return Table(tr("States with a deficit"), columns, rows, notes, [row.elements for row in listed])


def supply_table(states: States) -> Table:
    result, group = states.result, tr("Probability of supply")
    columns = [
        text_column(tr("Load")),
        Column(tr("full"), group, 7),
        Column(tr("partial"), group),
        Column(tr("nil"), group),
    ]
    columns += [
        Column(tr("Deficits, 1/yr")),
        Column(tr("Energy not supplied, MWh/yr")),
        money_column(in_money(tr("Damage"), result.project)),
    ]
    columns.append(Column(tr("In planned work, MWh/yr")))
    keys = ("full_probability", "partial_probability", "none_probability", "deficit_frequency")
    rows: list[list[Cell]] = [
        [
            label,
            *(result.details[label][key] for key in keys),
            own.energy_mwh,
            "" if result.system.damage == 0 else own.damage,
            result.details[label]["planned_energy_mwh"] or "",
        ]
        for label, own in result.loads.items()
    ]
    notes = [
        tr(
            "Probability of a deficit: {value}, or {hours} h a year. Left unexamined: at most {rest}.",
            value=number(states.system["deficit_probability"], 5),
            hours=number(states.system["deficit_probability"] * HOURS_PER_YEAR),
            rest=number(states.system["unexamined_probability"], 2),
        ),
        *_depth_notes(states),
        verdict(states),
        *(str(remark) for remark in result.remarks[:_MOST_NAMED] if remark.element),
    ]
    return Table(
        tr("Full, partial and no supply"), columns, rows, notes, [(label,) for label in result.loads]
    ).without_empty_columns()


def _distribution(states: States) -> tuple[list[float], list[float], list[float]]:
    powers, chances = [float(key) for key in states.deficits], list(states.deficits.values())
    return powers, chances, list(accumulate(reversed(chances)))[::-1]


def deficits_table(states: States) -> Table:
    powers, chances, at_least = _distribution(states)
    columns = [
        Column(tr("Deficit, MW")),
        Column(tr("Probability"), digits=6),
        Column(tr("Probability of this or more"), digits=6),
    ]
    rows: list[list[Cell]] = [list(row) for row in zip(powers, chances, at_least, strict=True)]
    if len(rows) > _MOST_CLASSES:
        edges = np.linspace(0, powers[-1], _MOST_CLASSES - 3)
        sums = np.bincount(np.searchsorted(edges, powers), chances).tolist()
        titles = ["0", *(f"{number(low)} – {number(high)}" for low, high in pairwise(edges))]
        rows = [[title, own, sum(sums[place:])] for place, (title, own) in enumerate(zip(titles, sums, strict=False))]
    return Table(tr("Distribution of the deficit"), columns, rows)


def deficits_plot(states: States) -> Plot | None:
    powers, chances, at_least = (
        column[float(next(iter(states.deficits), 0)) == 0 :] for column in _distribution(states)
    )
    title, x_title = tr("Distribution of the deficit"), tr("Deficit, MW")
    if not powers:
        return None
    if len(powers) <= _MOST_BARS:
        bars = Series("", range(len(powers)), chances, "bars")
        return Plot(title, x_title, tr("Probability"), [bars], [number(power) for power in powers], log_y=True)
    curve = Series("", *thinned(np.array([0.0, *powers]), np.array([*at_least, at_least[-1]])), "steps")
    return Plot(title, x_title, tr("Probability of this or more"), [curve], log_y=True)


def states_items(states: States, most: int = MOST_LISTED) -> list[Item]:
    plot = deficits_plot(states)
    return [
        states_table(states, most),
        supply_table(states),
        deficits_table(states),
        *([plot.figure()] if plot else []),
    ]

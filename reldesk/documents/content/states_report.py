"""The tables and the plot of the state analysis."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reldesk.documents.content.report import Item
from reldesk.documents.content.result_tables import in_money
from reldesk.documents.content.tables import Cell, Column, Table, damage_column, text_column
from reldesk.drawing.plots import Plot, Series, thinned
from reldesk.i18n import number, tr, tr_context
from reldesk.methods.states.graph import Aggregate
from reldesk.methods.states.method import States
from reldesk.methods.states.rows import MOST_LISTED, StateRow
from reldesk.model.labels import first_few
from reldesk.model.problems import Problem
from reldesk.model.project import HOURS_PER_YEAR

_MOST_COLUMNS = 6
_MOST_LOADS_IN_CELL = 12
_MOST_BARS = 12
_MOST_CLASSES = 24
_MOST_NAMED = 5
_ON_DEPTH = ("deeper", "sampled-states", "unexamined")


def aggregate_title(aggregate: Aggregate) -> str:
    if len(aggregate.ids) == 1:
        return aggregate.ids[0]
    return f"({first_few(aggregate.ids, _MOST_NAMED)})"


def state_title(row: StateRow) -> str:
    planned = [tr("{id} (planned)", id=row.work.id)] if row.work else []
    return " + ".join([*map(aggregate_title, row.out), *planned]) or tr("all at work")


def as_sentence(remark: Problem) -> str:
    text = str(remark)
    return f"{text}." if remark.element else f"{text[:1].upper()}{text[1:]}."


def verdict(states: States) -> str:
    if states.breaches:
        worst = max(states.breaches, key=lambda row: row.peak_deficit_mw)
        text = tr(
            "The N−1 criterion is not met. Single repairs that leave a deficit: {count}; the worst is {state}, "
            "{power} MW.",
            count=len([row for row in states.breaches if row.out]),
            state=state_title(worst),
            power=number(worst.peak_deficit_mw),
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


def _columns_of_loads(loads: list[str]) -> list[Column]:
    """One load needs none beside the total, and many share one."""
    if len(loads) <= 1:
        return []
    if len(loads) > _MOST_COLUMNS:
        return [text_column(tr("By load"), tr("Deficit, MW"))]
    return [Column(load, tr("Deficit, MW")) for load in loads]


def _cells_of_loads(loads: list[str], deficits_mw: list[float]) -> list[Cell]:
    if len(loads) <= 1:
        return []
    if len(loads) > _MOST_COLUMNS:
        lacking = [f"{load}: {number(power)}" for load, power in zip(loads, deficits_mw, strict=True) if power]
        return [first_few(lacking, _MOST_LOADS_IN_CELL, "; ")]
    return [*deficits_mw]


def _limited_by(row: StateRow) -> str:
    if row.limiters:
        return ", ".join(row.limiters)
    return tr("no path") if row.outcome.cut_off.any() else ""


def states_table(states: States, most: int = MOST_LISTED) -> Table:
    loads = [load.id for load in states.result.project.loads]
    columns = [
        text_column(tr("Out of service")),
        Column(tr("Probability"), digits=5),
        Column(tr("ω, 1/yr")),
        Column(tr("Mean duration, h")),
        Column(tr_context("column of sums", "Total"), tr("Deficit, MW")),
        *_columns_of_loads(loads),
        text_column(tr("Limited by")),
    ]

    listed = states.rows[:most]
    rows: list[list[Cell]] = []
    for row in listed:
        deficits_mw = row.outcome.deficit_mw[-1].tolist()
        figures = [row.probability, row.frequency, row.duration_h, sum(deficits_mw)]
        rows.append([state_title(row), *figures, *_cells_of_loads(loads, deficits_mw), _limited_by(row)])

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
    return Table(tr("States with a deficit"), columns, rows, notes, [row.elements for row in listed])


def supply_table(states: States) -> Table:
    result = states.result
    group = tr("Probability of supply")
    columns = [
        text_column(tr("Load")),
        Column(tr("full"), group, digits=7),
        Column(tr("partial"), group),
        Column(tr("nil"), group),
        Column(tr("Deficits, 1/yr")),
        Column(tr("Energy not supplied, MWh/yr")),
        damage_column(in_money(tr("Damage"), result.project)),
        Column(tr("In planned work, MWh/yr")),
    ]

    rows: list[list[Cell]] = []
    for load, indices in result.loads.items():
        details = result.details[load]
        row = [
            load,
            details["full_probability"],
            details["partial_probability"],
            details["none_probability"],
            details["deficit_frequency"],
            indices.energy_mwh,
            "" if result.system.damage == 0 else indices.damage,
            details["planned_energy_mwh"] or "",
        ]
        rows.append(row)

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
    elements = [(load,) for load in result.loads]
    return Table(tr("Full, partial and no supply"), columns, rows, notes, elements).without_empty_columns()


class _Deficit(NamedTuple):
    """One value of the total deficit."""

    power_mw: float
    probability: float
    at_least: float
    """The probability of this deficit or a greater one."""


def _distribution(states: States) -> list[_Deficit]:
    """From the least deficit to the greatest."""
    deficits = []
    at_least = 0.0
    for power, probability in reversed(states.deficits.items()):
        at_least += probability
        deficits.append(_Deficit(float(power), probability, at_least))
    return deficits[::-1]


def _rows_of_classes(deficits: list[_Deficit]) -> list[list[Cell]]:
    """No deficit, and then equal ranges of power."""
    powers = [deficit.power_mw for deficit in deficits]
    probabilities = [deficit.probability for deficit in deficits]
    edges = np.linspace(0, powers[-1], _MOST_CLASSES - 3)
    sums = np.bincount(np.searchsorted(edges, powers), probabilities).tolist()

    titles = ["0", *(f"{number(low)} – {number(high)}" for low, high in pairwise(edges))]
    rows: list[list[Cell]] = []
    for place, probability in enumerate(sums):
        rows.append([titles[place], probability, sum(sums[place:])])
    return rows


def deficits_table(states: States) -> Table:
    columns = [
        Column(tr("Deficit, MW")),
        Column(tr("Probability"), digits=6),
        Column(tr("Probability of this or more"), digits=6),
    ]
    deficits = _distribution(states)
    rows: list[list[Cell]] = [list(deficit) for deficit in deficits]
    if len(rows) > _MOST_CLASSES:
        rows = _rows_of_classes(deficits)
    return Table(tr("Distribution of the deficit"), columns, rows)


def deficits_plot(states: States) -> Plot | None:
    """Bars for a few values, and a curve for many. Full supply would dwarf them, and is left out."""
    deficits = [deficit for deficit in _distribution(states) if deficit.power_mw != 0]
    if not deficits:
        return None
    title = tr("Distribution of the deficit")
    x_title = tr("Deficit, MW")
    powers = [deficit.power_mw for deficit in deficits]

    if len(deficits) <= _MOST_BARS:
        bars = Series("", range(len(deficits)), [deficit.probability for deficit in deficits], "bars")
        return Plot(title, x_title, tr("Probability"), [bars], [number(power) for power in powers], log_y=True)

    at_least = [deficit.at_least for deficit in deficits]
    curve = Series("", *thinned(np.array([0.0, *powers]), np.array([*at_least, at_least[-1]])), "steps")
    return Plot(title, x_title, tr("Probability of this or more"), [curve], log_y=True)


def states_items(states: States, most: int = MOST_LISTED) -> list[Item]:
    items: list[Item] = [states_table(states, most), supply_table(states), deficits_table(states)]
    if plot := deficits_plot(states):
        items.append(plot.figure())
    return items

"""The one table of indices and damage, before and after the modernisation (Guide 5.3)."""

from typing import NamedTuple

from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.result_tables import in_money
from reldesk.documents.content.tables import Cell, Column, Table, cell_text, damage_column, text_column
from reldesk.documents.content.wording import change_text
from reldesk.documents.content.worsening import chief_reasons
from reldesk.formulas import Var
from reldesk.i18n import tr
from reldesk.methods.damage import is_priced
from reldesk.methods.indices import Result
from reldesk.methods.study import Study
from reldesk.model.labels import in_ranges

SUMMARY = "summary"
_MOST_DIGITS = 6


class _Figures(NamedTuple):
    """Of one target in one scheme, in the order of the columns. None is what does not apply, or lacks its data."""

    short_rate: float | None = None
    long_rate: float | None = None
    share: float | None = None
    mean_duration_h: float | None = None
    energy_mwh: float | None = None
    damage: float | None = None


def _value(quantity: Var | None) -> float | None:
    return quantity.value if quantity else None


def _of_target(study: Study, target: str) -> _Figures:
    if target not in study.project.target_ids:
        return _Figures()
    analysis = study.analysis(target)
    totals = analysis.totals
    quantities = (analysis.short.rate, analysis.long.rate, totals.share, totals.mean_duration_h)
    return _Figures(*map(_value, (*quantities, totals.energy, totals.damage)))


def _of_district(result: Result) -> _Figures:
    has_damage = any(map(is_priced, result.project.loads))
    return _Figures(energy_mwh=result.system.eens_mwh, damage=result.system.damage if has_damage else None)


def told_apart(column: Column, before: float | None, after: float | None) -> list[Cell]:
    """Two figures that would be printed alike beside a change get the digits that show it."""
    if change_text(before, after) in (None, "0") or column.text(before) != column.text(after):
        return [before, after]
    for digits in range(column.digits + 1, _MOST_DIGITS + 1):
        finer = column._replace(digits=digits)
        if finer.text(before) != finer.text(after):
            return [finer.text(before), finer.text(after)]
    return [before, after]


def _last_row_note(dossier: Dossier) -> str:
    """Why it is not the sum of the others."""
    if len(dossier.targets) < len(dossier.all_targets):
        return tr(
            "Consumers in the table: {shown} of {count}. The last row counts every load of the scheme, each by "
            "itself (logico-probabilistic method, to order {order}).",
            shown=len(dossier.targets),
            count=len(dossier.all_targets),
            order=dossier.order,
        )
    return tr(
        "The last row can be far above the sum of the others: a load also loses supply when its own section "
        "alone is dark, and only this row counts that (logico-probabilistic method, to order {order}).",
        order=dossier.order,
    )


def _notes(dossier: Dossier) -> list[str]:
    notes = [
        tr(
            "The rows of single targets are by the analytical method; a substation is interrupted when all its "
            "sections are without supply. Planned interruptions are not counted."
        ),
        _last_row_note(dossier),
    ]
    if reasons := chief_reasons(dossier):
        notes.append(" ".join(reasons))
    if len(dossier.targets) < len(dossier.all_targets):
        notes.append(tr("Diagrams and trees are given for {ids} only.", ids=", ".join(in_ranges(dossier.targets))))
    return notes


def summary_table(dossier: Dossier) -> Table:
    studies = [dossier.base_study, dossier.study] if dossier.has_two_schemes else [dossier.study]
    figures = []
    for target in dossier.targets:
        figures.append((dossier.study.analysis(target).title, [_of_target(study, target) for study in studies]))
    if figures:
        figures.append((tr("All loads"), [_of_district(result) for result in dossier.results]))

    indices = (
        Column(tr("Short interruptions, 1/yr"), digits=3),
        Column(tr("Long interruptions, 1/yr"), digits=3),
        Column(tr("Downtime coefficient"), digits=3),
        Column(tr("Mean duration, h"), digits=3),
        Column(tr("Energy not supplied, MWh/yr"), digits=3),
        damage_column(in_money(tr("Damage"), dossier.project), digits=3),
    )
    columns = [text_column(tr("Consumer"))]
    rows: list[list[Cell]] = [[name] for name, _ in figures]
    for place, index in enumerate(indices):
        values = [[one[place] for one in schemes] for _, schemes in figures]
        if all(value is None for own_values in values for value in own_values):
            continue
        if dossier.has_two_schemes:
            columns += [index._replace(title=title, group=index.title) for title in (tr("before"), tr("after"))]
            columns.append(Column(tr("change, %"), index.title))
        else:
            columns.append(index)
        for row, own_values in zip(rows, values, strict=True):
            if dossier.has_two_schemes:
                row += [*told_apart(index, *own_values), change_text(*own_values)]
            else:
                row += own_values

    has_damage = any(one.damage is not None for _, schemes in figures for one in schemes)
    return Table(_title(dossier, has_damage=has_damage), columns, rows, _notes(dossier))


def _title(dossier: Dossier, *, has_damage: bool) -> str:
    if not dossier.has_two_schemes:
        return tr("Reliability indices and damage") if has_damage else tr("Reliability indices")
    if has_damage:
        return tr("Reliability indices and damage before and after the modernisation")
    return tr("Reliability indices before and after the modernisation")


def without_reasons(summary: Table, dossier: Dossier) -> Table:
    """For the note, whose text tells in full why an index has grown."""
    reasons = " ".join(chief_reasons(dossier))
    return summary._replace(notes=[note for note in summary.notes if note != reasons])


def upright(summary: Table) -> Table:
    """The same table for a narrow page: a row for each consumer and index. One of a single scheme fits as it is."""
    consumer, *columns = summary.columns
    if not any(column.group for column in columns):
        return summary
    rows: list[list[Cell]] = []
    for name, *cells in summary.texts():
        label = name
        for start in range(0, len(columns), 3):
            if set(cells[start : start + 3]) != {cell_text(None)}:
                rows.append([label, columns[start].group, *cells[start : start + 3]])
                label = ""
    heads = [Column(column.title[:1].upper() + column.title[1:]) for column in columns[:3]]
    return Table(summary.title, [consumer, text_column(tr("Index of reliability")), *heads], rows, summary.notes)

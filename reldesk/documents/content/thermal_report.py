"""The tables, plots and verdict of a transformer's study."""

from collections.abc import Iterator

import numpy as np

from reldesk.catalog.nameplates import nameplates
from reldesk.documents.content.report import Heading, Item, step_items
from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.drawing.figures import Figure
from reldesk.drawing.plots import Plot, Series, level, thinned
from reldesk.i18n import number, tr
from reldesk.model.curves import DAY_H
from reldesk.model.problems import Problem
from reldesk.model.thermal import COOLINGS
from reldesk.thermal.assessment import Assessment, Regime
from reldesk.thermal.course import Course
from reldesk.thermal.derivation import Deriver
from reldesk.thermal.emergency import Emergency
from reldesk.thermal.heating import Heating
from reldesk.thermal.seasons import Season
from reldesk.thermal.standards import LARGE_ABOVE_MVA, LARGE_UNIT_LOAD, Limits, is_large
from reldesk.thermal.summary import Numbers, Summary

_HOURS = (0, 4, 8, 12, 16, 20)
_SIZE = (165.0, 62.0)


def _sentence(warning: Problem) -> str:
    text = str(warning.message)
    return f"{text[0].upper()}{text[1:]}."


def _emergency_title(season: Season) -> str:
    return tr("emergency, winter") if season.name == "winter" else tr("emergency, summer")


def regime_title(regime: Regime) -> str:
    return {
        "emergency": _emergency_title(regime.season),
        "winter": tr("normal, winter"),
        "summer": tr("normal, summer"),
        "planned": tr("planned work, summer") if regime.season.name == "summer" else tr("planned work, winter"),
    }[regime.name]


def standard_title(heating: Heating) -> str:
    return tr("IEC 60076-7") if heating.is_iec else tr("GOST 14209-85")


def _data(own: Assessment) -> Iterator[Item]:
    transformer, heating, duty = own.study.transformer, own.heating, own.duty
    columns = [
        text_column(tr("Type")),
        Column(tr("Cooling")),
        Column(tr("Rating, MVA")),
        Column(tr("No-load losses, kW")),
    ]
    columns += [
        Column(tr("Load losses, kW")),
        Column(tr("Rated oil rise, K")),
        Column(tr("Rated gradient, K")),
        Column(tr("Oil's lag, h")),
    ]
    row: list[Cell] = [
        transformer.name or "—",
        str(COOLINGS[transformer.cooling]),
        transformer.rated_mva,
        transformer.no_load_kw,
    ]
    row += [transformer.load_loss_kw, heating.rise_k, heating.gradient_k, heating.lag_h]
    notes = [
        tr(
            "Model: {standard}. Ambient: {winter} °C in winter, {summer} °C in summer.",
            standard=standard_title(heating),
            winter=own.study.winter_c,
            summer=own.study.summer_c,
        )
    ]
    plate = nameplates().get(transformer.name)
    if plate and (plate.transformer.no_load_kw, plate.transformer.load_loss_kw) == (
        transformer.no_load_kw,
        transformer.load_loss_kw,
    ):
        notes.append(tr("Source: {source}", source=plate.source) + ".")
    yield Table(tr("Transformer data: {title}", title=own.study.title), columns, [row], notes)
    if duty:
        yield tr(
            "In the scheme it carries {normal} MVA on average, and up to {emergency} MVA while other equipment is "
            "out: {rate} times a year after failures, for {hours} h a year in all, and {planned} h a year in planned "
            "work, at a power factor of {factor}. The curves are fitted to that load, whose peak is {peak} MVA.",
            factor=duty.power_factor,
            peak=number(duty.emergency.peak_mva),
            normal=number(duty.normal.mean_mva),
            emergency=number(duty.emergency.mean_mva),
            rate=number(duty.frequency),
            hours=number(duty.hours),
            planned=number(duty.planned_hours),
        )


def seasons_table(own: Assessment) -> Table:
    peak = tr("Peak before shedding, °C")
    columns = [
        text_column(tr("Regime")),
        Column(tr("Peak load, K"), digits=3),
        Column(tr("oil"), peak),
        Column(tr("hot spot"), peak),
        Column(tr("Permissible K"), digits=3),
        Column(tr("To shed, MVA")),
    ]
    rows: list[list[Cell]] = [
        [
            _emergency_title(emergency.season),
            emergency.peak,
            round(emergency.unshed.max_oil_c, 1),
            round(emergency.unshed.max_hot_spot_c, 1),
            emergency.permissible,
            emergency.shed_mva,
        ]
        for emergency in own.emergencies
    ]
    note = tr("An emergency can fall in any season, so the check takes the worse one.")
    return Table(tr("Emergency load of {title} by season", title=own.study.title), columns, rows, [note])


def regimes_table(own: Assessment) -> Table:
    steps, peak = tr("Two-step equivalent"), tr("Peak, °C")
    columns = [
        Column(tr("No.")),
        text_column(tr("Regime")),
        Column("K₁", steps, 3),
        Column("K₂", steps, 3),
        Column(tr("h"), steps, 3),
    ]
    columns += [
        Column(tr("oil"), peak),
        Column(tr("hot spot"), peak),
        Column(tr("Mean ageing")),
        Column(tr("Days in service")),
    ]
    rows: list[list[Cell]] = []
    for place, regime in enumerate(own.regimes, 1):
        course, (low, high, _, hours) = regime.course, own.equivalent(regime)
        rows.append(
            [
                place,
                regime_title(regime),
                low,
                high,
                hours,
                round(course.max_oil_c, 1),
                round(course.max_hot_spot_c, 1),
                course.mean_ageing,
                regime.days,
            ]
        )
    limits = own.heating.normal, own.heating.emergency
    note = tr(
        "Temperatures and ageing are for the real curves. Limits of oil and hot spot: {normal} °C normally, "
        "{emergency} °C in an emergency.",
        normal=f"{limits[0].oil_c}/{limits[0].hot_spot_c}",
        emergency=f"{limits[1].oil_c}/{limits[1].hot_spot_c}",
    )
    notes = [note]
    if own.shed_mva:
        notes.append(tr("The loads are those left after shedding."))
    return Table(tr("Regimes of {title}", title=own.study.title), columns, rows, notes)


def day_table(own: Assessment, regime: Regime) -> Table:
    """The book's table, for the two-step equivalent. At a change of load a cell has the values before and after."""
    steps = own.equivalent(regime)
    course = Course(own.heating, steps.curve(own.rated_mva), float(regime.course.ambient_c[0]))
    titles = (
        tr("Hours of step I, K = {load}", load=number(steps.low, 3)),
        tr("Hours of step II, K = {load}", load=number(steps.high, 3)),
    )
    rows: list[list[Cell]] = [[title] for title in (*titles, tr("Oil, °C"), tr("Hot spot, °C"), tr("Ageing rate"))]
    for hour in _HOURS:
        since = (hour - steps.start_h) % DAY_H
        low_h, high_h = (since - steps.duration_h) % DAY_H if since else DAY_H - steps.duration_h, since
        rows[0].append(low_h if since >= steps.duration_h or not since else "–")
        rows[1].append(high_h if since <= steps.duration_h else "–")
        rows[2].append(round(course.temperatures(hour)[0], 1))
        hot = [course.temperatures(hour, before=before)[1] for before in (True, False)]
        rows[3].append("/".join(dict.fromkeys(number(round(value, 1)) for value in hot)))
        rows[4].append("/".join(dict.fromkeys(number(float(own.heating.ageing(value)), 3) for value in hot)))
    columns = [text_column(tr("Quantity")), *(Column(str(hour), tr("Hour of the day")) for hour in _HOURS)]
    title = tr("Temperatures and ageing of {title}: {regime}", title=own.study.title, regime=regime_title(regime))
    return Table(title, columns, rows, [tr("Mean ageing: {value}.", value=number(course.mean_ageing))])


def overloads_table(own: Assessment) -> Table:
    columns = [
        text_column(tr("Quantity")),
        *(Column(number(hours), tr("Duration of the overload, h")) for hours in own.overloads),
    ]
    rows: list[list[Cell]] = [
        ["K", *own.overloads.values()],
        [tr("MVA"), *(k * own.rated_mva for k in own.overloads.values())],
    ]
    note = tr(
        "Once a day, at an ambient of {ambient} °C. No more than K = {most} is allowed.",
        ambient=own.worst.season.ambient_c,
        most=float(own.heating.emergency.load),
    )
    return Table(tr("Permissible emergency overload of {title}", title=own.study.title), columns, rows, [note])


def _samples(course: Course) -> tuple[Numbers, ...]:
    """Hours, oil, hot spot and load. A day is shown from midnight."""
    if not course.curve.is_daily:
        hours = np.repeat(course.hours, 2)[1:-1]
        return (
            hours,
            *(np.column_stack(course.ends(is_oil)).ravel() for is_oil in (True, False)),
            np.repeat(course.load, 2),
        )
    marks = sorted({*np.linspace(0, DAY_H, 97).tolist(), *(np.array(course.curve.hours[:200]) % DAY_H).tolist()})
    points = [(hour, before) for hour in marks for before in (True, False)][1:-1]
    oil, hot = zip(*(course.temperatures(hour, before=before) for hour, before in points), strict=True)
    times = np.array(
        [course.hours[0] + (hour + (-1e-6 if before else 1e-6) - course.hours[0]) % DAY_H for hour, before in points]
    )
    return (
        np.array([hour for hour, _ in points]),
        np.array(oil),
        np.array(hot),
        course.load[np.searchsorted(course.hours, times) - 1],
    )


def course_figures(course: Course, limits: Limits, title: str, unshed: Course | None = None) -> list[Figure]:
    hours, oil, hot, load = _samples(course)
    ends, rated_mva = (float(hours[0]), float(hours[-1])), course.heating.transformer.rated_mva
    x_title, ticks = (tr("Hour of the day"), range(0, 25, 4)) if course.curve.is_daily else (tr("Time, h"), range(0))
    loads = [Series(tr("Load").lower(), *thinned(hours, load * rated_mva)), level(tr("rating"), ends, rated_mva, 5)]
    if unshed:
        loads.append(Series(tr("before shedding"), *thinned(hours, _samples(unshed)[3] * rated_mva), "dashed", 1))
    heats = [
        Series(tr("hot spot"), *thinned(hours, hot), colour=1),
        Series(tr("oil"), *thinned(hours, oil), colour=0),
        level(tr("limit, {value} °C", value=limits.hot_spot_c), ends, limits.hot_spot_c, 1),
        level(tr("limit, {value} °C", value=limits.oil_c), ends, limits.oil_c, 0),
    ]
    ageing = [
        Series(tr("Ageing rate").lower(), *thinned(hours, course.heating.ageing(hot))),
        level(tr("normal rate"), ends, 1, 5),
    ]
    plots = (
        Plot(tr("Load: {title}", title=title), x_title, tr("MVA"), loads),
        Plot(tr("Temperatures: {title}", title=title), x_title, "°C", heats),
        Plot(tr("Ageing: {title}", title=title), x_title, tr("Ageing rate"), ageing, log_y=True),
    )
    return [plot._replace(x_ticks=ticks, size=_SIZE).figure() for plot in plots]


def course_table(course: Summary, title: str) -> Table:
    columns = [
        Column(tr("Peak load, K"), digits=3),
        Column(tr("oil"), tr("Peak, °C")),
        Column(tr("hot spot"), tr("Peak, °C")),
    ]
    columns += [Column(tr("Mean ageing")), Column(tr("Life lost, h")), Column(tr("Permissible steady K"))]
    steady = course.heating.steady_overload(float(course.ambient_c.max()))
    row = [float(course.load.max()), course.max_oil_c, course.max_hot_spot_c, course.mean_ageing, course.aged_h, steady]
    is_kept = course.keeps(course.heating.emergency)
    note = tr("The emergency limits are kept.") if is_kept else tr("The emergency limits are exceeded.")
    return Table(title, columns, [row], [f"{standard_title(course.heating)}. {note}"])


def _emergency_verdict(title: str, emergency: Emergency) -> str:
    figures = {"title": title, "peak": number(emergency.peak * emergency.rated_mva)}
    figures["season"] = tr("in winter") if emergency.season.name == "winter" else tr("in summer")
    if emergency.is_borne:
        return tr("{title} may carry the emergency load of {peak} MVA {season}.", **figures)
    return tr(
        "{title} may not carry the emergency load of {peak} MVA {season}: {shed} MVA must be shed.",
        **figures,
        shed=number(emergency.shed_mva),
    )


def verdict(own: Assessment) -> str:
    """It opens with the worse season. The other is named too, unless it is borne where the worse is not."""
    others = [other for other in own.emergencies if other is not own.worst and other.is_borne == own.worst.is_borne]
    lines = [_emergency_verdict(own.study.title, emergency) for emergency in (own.worst, *others)]
    if is_large(own.study.transformer) and own.heating.is_iec:
        lines.append(
            tr(
                "Above {most} MVA, IEC 60076-7 limits the load to K = {load}.",
                most=LARGE_ABOVE_MVA,
                load=LARGE_UNIT_LOAD,
            )
        )
    lines += map(_sentence, own.warnings)
    if not own.is_normally_cool:
        lines.append(tr("The limits of the normal regime are exceeded."))
    life = {"used": number(own.life_used_years, 3), "years": own.study.service_years}
    if own.lasts:
        lines.append(tr("Its insulation ages by {used} years in {years}, which is acceptable.", **life))
    else:
        lines.append(tr("Its insulation ages by {used} years in {years}, so it will not last.", **life))
    if own.smallest:
        lines.append(tr("The smallest standard type that passes with no shedding is {name}.", name=own.smallest.name))
    return " ".join(lines)


def emergency_figures(own: Assessment) -> list[Figure]:
    regime = own.regimes[0]
    title = f"{own.study.title}, {regime_title(regime)}"
    return course_figures(regime.course, own.heating.emergency, title, own.worst.unshed if own.shed_mva else None)


def thermal_items(own: Assessment) -> list[Item]:
    items: list[Item] = [
        Heading(own.study.title),
        *_data(own),
        seasons_table(own),
        regimes_table(own),
        *step_items(Deriver(own).derived().steps),
    ]
    items += [overloads_table(own), *(day_table(own, regime) for regime in own.regimes), *emergency_figures(own)]
    if own.measured:
        title = tr("{title}, measured series", title=own.study.title)
        items += [course_table(own.measured, title), *course_figures(own.measured, own.heating.emergency, title)]
    return [*items, verdict(own)]


def normal_figures(own: Assessment) -> list[Item]:
    return [
        figure
        for regime in own.normal_regimes
        for figure in course_figures(regime.course, own.heating.normal, f"{own.study.title}, {regime_title(regime)}")
    ]

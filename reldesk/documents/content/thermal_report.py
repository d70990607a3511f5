"""The tables, plots and verdict of a transformer's study."""

from collections.abc import Iterator
from typing import NamedTuple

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
from reldesk.thermal.two_steps import TwoSteps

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


def _data_table(assessment: Assessment) -> Table:
    study = assessment.study
    transformer = study.transformer
    heating = assessment.heating
    columns = [
        text_column(tr("Type")),
        Column(tr("Cooling")),
        Column(tr("Rating, MVA")),
        Column(tr("No-load losses, kW")),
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
        transformer.load_loss_kw,
        heating.rise_k,
        heating.gradient_k,
        heating.lag_h,
    ]

    model = tr(
        "Model: {standard}. Ambient: {winter} °C in winter, {summer} °C in summer.",
        standard=standard_title(heating),
        winter=study.winter_c,
        summer=study.summer_c,
    )
    notes = [model]

    # The catalogue is named as the source only while the losses are still its own.
    if plate := nameplates().get(transformer.name):
        listed = plate.transformer
        if listed.no_load_kw == transformer.no_load_kw and listed.load_loss_kw == transformer.load_loss_kw:
            notes.append(tr("Source: {source}", source=plate.source) + ".")
    return Table(tr("Transformer data: {title}", title=study.title), columns, [row], notes)


def _data(assessment: Assessment) -> Iterator[Item]:
    yield _data_table(assessment)
    if duty := assessment.duty:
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


def seasons_table(assessment: Assessment) -> Table:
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
        for emergency in assessment.emergencies
    ]
    note = tr("An emergency can fall in any season, so the check takes the worse one.")
    return Table(tr("Emergency load of {title} by season", title=assessment.study.title), columns, rows, [note])


def _limits_text(limits: Limits) -> str:
    return f"{limits.oil_c}/{limits.hot_spot_c}"


def regimes_table(assessment: Assessment) -> Table:
    equivalent = tr("Two-step equivalent")
    peak = tr("Peak, °C")
    columns = [
        Column(tr("No.")),
        text_column(tr("Regime")),
        Column("K₁", equivalent, digits=3),
        Column("K₂", equivalent, digits=3),
        Column(tr("h"), equivalent, digits=3),
        Column(tr("oil"), peak),
        Column(tr("hot spot"), peak),
        Column(tr("Mean ageing")),
        Column(tr("Days in service")),
    ]

    rows: list[list[Cell]] = []
    for place, regime in enumerate(assessment.regimes, 1):
        steps = assessment.equivalent(regime)
        row: list[Cell] = [
            place,
            regime_title(regime),
            steps.low,
            steps.high,
            steps.duration_h,
            round(regime.course.max_oil_c, 1),
            round(regime.course.max_hot_spot_c, 1),
            regime.course.mean_ageing,
            regime.days,
        ]
        rows.append(row)

    limits = tr(
        "Temperatures and ageing are for the real curves. Limits of oil and hot spot: {normal} °C normally, "
        "{emergency} °C in an emergency.",
        normal=_limits_text(assessment.heating.normal),
        emergency=_limits_text(assessment.heating.emergency),
    )
    notes = [limits]
    if assessment.shed_mva:
        notes.append(tr("The loads are those left after shedding."))
    return Table(tr("Regimes of {title}", title=assessment.study.title), columns, rows, notes)


def _hours_of_low_step(steps: TwoSteps, hour: float) -> Cell:
    """How long the low load has lasted by this hour."""
    since_overload_began = (hour - steps.start_h) % DAY_H
    if since_overload_began == 0:
        return DAY_H - steps.duration_h
    if since_overload_began < steps.duration_h:
        return "–"
    return since_overload_began - steps.duration_h


def _hours_of_high_step(steps: TwoSteps, hour: float) -> Cell:
    """How long the overload has lasted by this hour."""
    since_overload_began = (hour - steps.start_h) % DAY_H
    return since_overload_began if since_overload_began <= steps.duration_h else "–"


def _before_and_after(before: str, after: str) -> str:
    return before if before == after else f"{before}/{after}"


def day_table(assessment: Assessment, regime: Regime) -> Table:
    """The book's table, for the two-step equivalent. At a change of load a cell has the values before and after."""
    steps = assessment.equivalent(regime)
    heating = assessment.heating
    course = Course(heating, steps.curve(assessment.rated_mva), float(regime.course.ambient_c[0]))

    low_row: list[Cell] = [tr("Hours of step I, K = {load}", load=number(steps.low, 3))]
    high_row: list[Cell] = [tr("Hours of step II, K = {load}", load=number(steps.high, 3))]
    oil_row: list[Cell] = [tr("Oil, °C")]
    hot_spot_row: list[Cell] = [tr("Hot spot, °C")]
    ageing_row: list[Cell] = [tr("Ageing rate")]
    for hour in _HOURS:
        low_row.append(_hours_of_low_step(steps, hour))
        high_row.append(_hours_of_high_step(steps, hour))
        oil_c, _ = course.temperatures(hour)
        oil_row.append(round(oil_c, 1))

        # The oil's temperature cannot jump with the load, but the hot spot's can.
        _, before_c = course.temperatures(hour, before=True)
        _, after_c = course.temperatures(hour, before=False)
        hot_spot_row.append(_before_and_after(number(round(before_c, 1)), number(round(after_c, 1))))
        ageing_before = number(float(heating.ageing(before_c)), 3)
        ageing_after = number(float(heating.ageing(after_c)), 3)
        ageing_row.append(_before_and_after(ageing_before, ageing_after))

    columns = [text_column(tr("Quantity")), *(Column(str(hour), tr("Hour of the day")) for hour in _HOURS)]
    rows = [low_row, high_row, oil_row, hot_spot_row, ageing_row]
    title = tr(
        "Temperatures and ageing of {title}: {regime}", title=assessment.study.title, regime=regime_title(regime)
    )
    return Table(title, columns, rows, [tr("Mean ageing: {value}.", value=number(course.mean_ageing))])


def overloads_table(assessment: Assessment) -> Table:
    columns = [
        text_column(tr("Quantity")),
        *(Column(number(hours), tr("Duration of the overload, h")) for hours in assessment.overloads),
    ]
    rows: list[list[Cell]] = [
        ["K", *assessment.overloads.values()],
        [tr("MVA"), *(k * assessment.rated_mva for k in assessment.overloads.values())],
    ]
    note = tr(
        "Once a day, at an ambient of {ambient} °C. No more than K = {most} is allowed.",
        ambient=assessment.worst.season.ambient_c,
        most=float(assessment.heating.emergency.load),
    )
    return Table(tr("Permissible emergency overload of {title}", title=assessment.study.title), columns, rows, [note])


class _Samples(NamedTuple):
    """A course as points to plot. Where the load steps there are two points, before and after."""

    hours: Numbers
    oil_c: Numbers
    hot_spot_c: Numbers
    load: Numbers
    """As a share of the rating."""


def _samples_of_series(course: Course) -> _Samples:
    """The start and the end of each step."""
    hours = np.repeat(course.hours, 2)[1:-1]
    oil_c = np.column_stack(course.ends(is_oil=True)).ravel()
    hot_spot_c = np.column_stack(course.ends(is_oil=False)).ravel()
    return _Samples(hours, oil_c, hot_spot_c, np.repeat(course.load, 2))


def _samples_of_day(course: Course) -> _Samples:
    """From midnight, at every quarter of an hour and at the changes of load."""
    quarters = np.linspace(0, DAY_H, 97).tolist()
    changes = (np.array(course.curve.hours[:200]) % DAY_H).tolist()
    moments = [(hour, before) for hour in sorted({*quarters, *changes}) for before in (True, False)]

    # There is nothing before the day's start or after its end. The course itself may start at any hour.
    start_h = course.hours[0]
    points = []
    for hour, before in moments[1:-1]:
        oil_c, hot_spot_c = course.temperatures(hour, before=before)
        instant = hour - 1e-6 if before else hour + 1e-6
        step = np.searchsorted(course.hours, start_h + (instant - start_h) % DAY_H) - 1
        points.append((hour, oil_c, hot_spot_c, course.load[step]))
    return _Samples(*np.array(points).T)


def _samples(course: Course) -> _Samples:
    return _samples_of_day(course) if course.curve.is_daily else _samples_of_series(course)


def course_figures(course: Course, limits: Limits, title: str, unshed: Course | None = None) -> list[Figure]:
    """The load, the temperatures and the ageing. ``unshed`` is the same course before any load is shed."""
    samples = _samples(course)
    hours = samples.hours
    ends = (float(hours[0]), float(hours[-1]))
    rated_mva = course.heating.transformer.rated_mva

    loads = [
        Series(tr("Load").lower(), *thinned(hours, samples.load * rated_mva)),
        level(tr("rating"), ends, rated_mva, 5),
    ]
    if unshed:
        loads.append(Series(tr("before shedding"), *thinned(hours, _samples(unshed).load * rated_mva), "dashed", 1))
    temperatures = [
        Series(tr("hot spot"), *thinned(hours, samples.hot_spot_c), colour=1),
        Series(tr("oil"), *thinned(hours, samples.oil_c), colour=0),
        level(tr("limit, {value} °C", value=limits.hot_spot_c), ends, limits.hot_spot_c, 1),
        level(tr("limit, {value} °C", value=limits.oil_c), ends, limits.oil_c, 0),
    ]
    ageing = [
        Series(tr("Ageing rate").lower(), *thinned(hours, course.heating.ageing(samples.hot_spot_c))),
        level(tr("normal rate"), ends, 1, 5),
    ]

    x_title = tr("Hour of the day") if course.curve.is_daily else tr("Time, h")
    ticks = range(0, 25, 4) if course.curve.is_daily else range(0)
    plots = (
        Plot(tr("Load: {title}", title=title), x_title, tr("MVA"), loads),
        Plot(tr("Temperatures: {title}", title=title), x_title, "°C", temperatures),
        Plot(tr("Ageing: {title}", title=title), x_title, tr("Ageing rate"), ageing, log_y=True),
    )
    return [plot._replace(x_ticks=ticks, size=_SIZE).figure() for plot in plots]


def course_table(course: Summary, title: str) -> Table:
    columns = [
        Column(tr("Peak load, K"), digits=3),
        Column(tr("oil"), tr("Peak, °C")),
        Column(tr("hot spot"), tr("Peak, °C")),
        Column(tr("Mean ageing")),
        Column(tr("Life lost, h")),
        Column(tr("Permissible steady K")),
    ]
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


def verdict(assessment: Assessment) -> str:
    """It opens with the worse season. The other is named too, unless it is borne where the worse is not."""
    worst = assessment.worst
    others = [other for other in assessment.emergencies if other is not worst and other.is_borne == worst.is_borne]
    lines = [_emergency_verdict(assessment.study.title, emergency) for emergency in (worst, *others)]

    if is_large(assessment.study.transformer) and assessment.heating.is_iec:
        lines.append(
            tr(
                "Above {most} MVA, IEC 60076-7 limits the load to K = {load}.",
                most=LARGE_ABOVE_MVA,
                load=LARGE_UNIT_LOAD,
            )
        )
    lines += map(_sentence, assessment.warnings)
    if not assessment.is_normally_cool:
        lines.append(tr("The limits of the normal regime are exceeded."))

    life = {"used": number(assessment.life_used_years, 3), "years": assessment.study.service_years}
    if assessment.lasts:
        lines.append(tr("Its insulation ages by {used} years in {years}, which is acceptable.", **life))
    else:
        lines.append(tr("Its insulation ages by {used} years in {years}, so it will not last.", **life))
    if assessment.smallest:
        lines.append(
            tr("The smallest standard type that passes with no shedding is {name}.", name=assessment.smallest.name)
        )
    return " ".join(lines)


def emergency_figures(assessment: Assessment) -> list[Figure]:
    regime = assessment.regimes[0]
    title = f"{assessment.study.title}, {regime_title(regime)}"
    unshed = assessment.worst.unshed if assessment.shed_mva else None
    return course_figures(regime.course, assessment.heating.emergency, title, unshed)


def thermal_items(assessment: Assessment) -> list[Item]:
    items: list[Item] = [
        Heading(assessment.study.title),
        *_data(assessment),
        seasons_table(assessment),
        regimes_table(assessment),
        *step_items(Deriver(assessment).derived().steps),
        overloads_table(assessment),
        *(day_table(assessment, regime) for regime in assessment.regimes),
        *emergency_figures(assessment),
    ]
    if assessment.measured:
        title = tr("{title}, measured series", title=assessment.study.title)
        items.append(course_table(assessment.measured, title))
        items += course_figures(assessment.measured, assessment.heating.emergency, title)
    return [*items, verdict(assessment)]


def normal_figures(assessment: Assessment) -> list[Item]:
    figures: list[Item] = []
    for regime in assessment.normal_regimes:
        title = f"{assessment.study.title}, {regime_title(regime)}"
        figures += course_figures(regime.course, assessment.heating.normal, title)
    return figures

"""The analytical method's result for all the targets of a scheme."""

import math
from typing import Any

from msgspec.structs import replace

from reldesk.formulas import Step
from reldesk.i18n import Phrase, significant
from reldesk.methods.analytical.analysis import Analysis, Analyst, figures_of
from reldesk.methods.analytical.derivation import steps_of
from reldesk.methods.analytical.elements import CalculationElement
from reldesk.methods.analytical.totals import hours_up_to
from reldesk.methods.damage import price_bounds_h
from reldesk.methods.indices import Result, summarise
from reldesk.methods.structure.supply import Structure
from reldesk.model.labels import first_few, in_ranges
from reldesk.model.problems import Problem, warning
from reldesk.progress import Progress
from reldesk.richtext import plain
from reldesk.switching.events import Events

_MOST_NAMED = 6


def analytical_indices(events: Events, details: bool, progress: Progress) -> Result:
    project = events.network.project
    targets = [item.id for items in (project.loads, project.criteria) for item in items]
    figures: list[list[float]] = []
    bounds_h = price_bounds_h(project)
    capped = []
    further = {}
    unexamined = {}
    analyst = Analyst(Structure(events), lambda _: progress(len(figures) / len(targets)))

    for target in targets:
        progress(len(figures) / len(targets))
        if details:
            analysis = analyst.analysis(target)
            short = analysis.short
            long = analysis.long
            further[target] = _details(analysis)
        else:
            short, long = analyst.unnamed(target)
        figures.append(figures_of(short, long))
        capped.append(hours_up_to(short, long, bounds_h))
        if long.unexamined_rate:
            unexamined[target] = long.unexamined_rate

    momentary = [analyst.momentary(target).rate.value for target in targets]
    result = summarise(
        project, "analytical", None, targets, figures, [{} for _ in targets], momentary=momentary, hours_up_to=capped
    )
    remarks = [_unexamined_remark(unexamined)] if unexamined else []
    return replace(result, details=further, remarks=(*result.remarks, *remarks))


def _unexamined_remark(most_rates: dict[str, float]) -> Problem:
    message = Phrase(
        "cut sets above order {order} were too many to examine for {ids}; they add at most {rate} long "
        "interruptions a year. Check by simulation",
        order=2,
        ids=first_few(in_ranges(most_rates), _MOST_NAMED),
        rate=significant(max(most_rates.values()), 2),
    )
    return warning("truncated", message)


def _details(analysis: Analysis) -> dict[str, Any]:
    return {
        "steps": [_step_json(step) for step in steps_of(analysis) if step.text or step.formulas],
        "calculation_elements": [_element_json(element) for element in analysis.long.elements],
        "left_out_share": analysis.long.left_out,
    }


def _element_json(element: CalculationElement) -> dict[str, Any]:
    described: dict[str, Any] = {"name": element.name, "title": element.title, "members": list(element.members.labels)}
    figures = {"frequency": element.rate, "q_forced": element.forced_share, "q_planned": element.planned_share}
    for key, quantity in figures.items():
        value = quantity.value if quantity else 0.0
        described[key] = None if math.isnan(value) else value
    return described


def _step_json(step: Step) -> dict[str, Any]:
    formulas = [
        {
            "symbol": plain(formula.symbol),
            "equation": plain(formula.plain_equation()),
            "value": formula.value,
            "unit": str(formula.unit),
        }
        for formula in step.formulas
        if math.isfinite(formula.value)
    ]
    return {"text": step.text, "formulas": formulas}

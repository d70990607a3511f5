"""Why the methods differ for a target, where they do."""

from collections.abc import Iterator
from typing import NamedTuple

from reldesk.i18n import Phrase
from reldesk.methods.calculation import calculate
from reldesk.methods.indices import Indices, Part, Result
from reldesk.model.problems import ProjectError
from reldesk.model.project import HOURS_PER_YEAR, Project
from reldesk.progress import Progress, part

_CLOSE = 0.02
_NEGLIGIBLE = 1e-9


class Comparison(NamedTuple):
    results: dict[str, Result]
    refusals: dict[str, ProjectError]
    """Of the methods that cannot take this project."""


def compare_methods(project: Project, order: int, years: int, seed: int, progress: Progress) -> Comparison:
    found = Comparison({"logic": calculate(project, order=order, progress=part(progress, 0, 0.1))}, {})
    for method, start, end in (("analytical", 0.1, 0.2), ("states", 0.2, 0.4), ("montecarlo", 0.4, 1)):
        try:
            found.results[method] = calculate(
                project,
                method,
                order,
                details=method == "montecarlo",
                years=years,
                seed=seed,
                progress=part(progress, start, end),
            )
        except ProjectError as error:
            found.refusals[method] = error
    return found


def _apart(first: float | None, second: float | None) -> bool:
    return first is not None and second is not None and abs(first - second) > _CLOSE * max(first, second) + _NEGLIGIBLE


def _differ(first: Part, second: Part) -> bool:
    return _apart(first.frequency, second.frequency) or _apart(first.hours, second.hours)


def _analytical(own: Indices, logic: Indices, order: int | str | None) -> Iterator[Phrase]:
    if _differ(own.short, logic.short):
        yield Phrase(
            "The analytical method counts short interruptions from single faults; the logic method adds faults "
            "during other outages."
        )
    if _apart(own.long.frequency, logic.long.frequency) and order != 3:
        yield Phrase(
            "The analytical method adds repair modes and weighty cut sets of three; the logic method stops at order"
            " {order}.",
            order=order,
        )
    elif _differ(own.long, logic.long):
        yield Phrase(
            "The analytical method overlaps the mean durations of whole chains, and the logic method those of single"
            " elements."
        )


def _states(result: Result, target: str, logic: Indices) -> Iterator[Phrase]:
    own, details = result.targets[target], result.details.get(target, {})
    if details.get("partial_probability", 0) > 0 and _apart(own.energy_mwh, logic.energy_mwh):
        yield Phrase(
            "The state analysis adds the energy that limited capacities hold back; the other methods take any path "
            "as enough."
        )
    if _apart(logic.hours, logic.long.hours):
        yield Phrase("The state analysis covers repairs only, so it has no short interruptions.")
    if _differ(own.long, logic.long):
        if (own.long.hours or 0) > (logic.long.hours or 0) and any(
            e.limit_mw is not None for e in result.project.elements
        ):
            yield Phrase("In the state analysis a load also loses all its power when that goes to a higher category.")
        else:
            yield Phrase(
                "The state analysis takes exact probabilities and leaves {value} of them unexamined; the logic "
                "method adds up rare events.",
                value=float(f"{result.further['system']['unexamined_probability']:.2g}"),
            )


def _outside(result: Result, target: str, logic: Indices, kind: str) -> dict[str, float]:
    """By how much the logic method's figures lie above the intervals, or below them, as shares of themselves."""
    found = {}
    for name, (low, high) in result.details[target]["intervals"][kind].items():
        value = getattr(getattr(logic, kind), name) or 0.0
        nearest = max(low, value if high is None else min(high, value))
        if nearest != value:
            found[name] = (value - nearest) / max(value, nearest)
    return found


def _simulated(result: Result, target: str, logic: Indices, order: int | str | None) -> Iterator[Phrase]:
    short, long = (_outside(result, target, logic, kind) for kind in ("short", "long"))
    law, dark = result.project.settings.repair_law, ((logic.hours or 0) + (logic.planned.hours or 0)) / HOURS_PER_YEAR
    gaps = [*short.values(), *long.values()]
    if gaps and all(0 < gap < 2 * dark for gap in gaps):
        yield Phrase(
            "The logic method also counts failures that strike while supply is already lost; the simulation does not."
        )
        return
    overlaps = sum(own.frequency or 0 for code, own in logic.classes.items() if len(code) > 1 and "S" not in code)
    if short.get("frequency", 0) > 0 and overlaps:
        yield Phrase(
            "A fault during another outage can be both a short and a long interruption in the logic method; the "
            "simulation counts it once, as long."
        )
        short = {}
    elif short.keys() == {"hours"} and short["hours"] > 0 and law != "fixed":
        yield Phrase(
            "In the simulation some repairs end before switching would; the logic method takes the full switching time."
        )
        short = {}
    if "hours" in long and law != "exponential" and any("P" in code for code in logic.classes):
        yield Phrase(
            "The formulas for a repair during planned work assume exponential repair times; the simulation uses "
            "another law."
        )
        long = {}
    if (gaps := [*short.values(), *long.values()]) and max(gaps) < 0 and order != 3:
        yield Phrase(
            "The simulation has overlaps beyond order {order}. If a higher order leaves the gap, it is chance: one "
            "interval in twenty misses.",
            order=order,
        )
    elif gaps:
        yield Phrase(
            "The logic method adds up outages as if they were rare, and one interval in twenty misses by chance; try"
            " more years or another seed."
        )


def explanations(comparison: Comparison, target: str) -> list[Phrase]:
    """Each method is set against the logic method: beyond 2 %, or for the simulation, beyond its interval."""
    results, found = comparison.results, list[Phrase]()
    logic, order = results["logic"].targets[target], results["logic"].order
    if "analytical" in results:
        found += _analytical(results["analytical"].targets[target], logic, order)
    if "states" in results:
        found += _states(results["states"], target, logic)
    if "montecarlo" in results:
        found += _simulated(results["montecarlo"], target, logic, order)
    return found

"""The best plan for a budget."""

import math
from collections.abc import Callable
from functools import partial

from reldesk.catalog.own import whole_catalog
from reldesk.i18n import Phrase, current_language, tr
from reldesk.model.problems import refusal
from reldesk.model.project import Project
from reldesk.model.voltages import element_voltages
from reldesk.planning.bottlenecks import can_lack_capacity
from reldesk.planning.costs import annual_cost, capital_of, discounted_cost
from reldesk.planning.losses import Losses
from reldesk.planning.plans.candidates import candidates
from reldesk.planning.plans.margins import assumed_margins, damage_margin
from reldesk.planning.plans.results import SLIGHT, Measure, Plan, Plans
from reldesk.planning.plans.search import NEGLIGIBLE, Goal, Search, nearly_least
from reldesk.planning.plans.shortlist import shortlisted
from reldesk.planning.plans.trials import Choice, Trial, Trials, carried_out, only_loads
from reldesk.progress import Progress, never_back, part

_EFFORT = 3000
"""Combinations times elements. The search is bounded by work and not by the clock, so that it can be repeated."""
_FEWEST_COMBINATIONS = 30
_MOST_COMBINATIONS = 150

_latest: list[tuple[tuple[object, ...], Plans]] = []
"""What ``remembered_plan`` was last asked, and its answer."""


def _most_combinations(project: Project) -> int:
    # Limited capacities add two state analyses to each calculation.
    work = len(project.elements) * (2 if can_lack_capacity(project) else 1)
    return min(max(_EFFORT // work, _FEWEST_COMBINATIONS), _MOST_COMBINATIONS)


def _wanting(scheme: Project, labels: tuple[str, ...]) -> tuple[Phrase, ...]:
    """The rows that the price list lacks, or the length by which a line's price is multiplied."""
    voltages = element_voltages(scheme)
    found = {}
    for element in scheme.elements:
        if element.id not in labels:
            continue
        voltage_kv = voltages[element.id]
        if element.kind == "line" and element.length_km is None:
            name = Phrase("the line's length")
        elif voltage_kv is None:
            name = element.traits.title
        else:
            name = Phrase("{kind}, {voltage} kV", kind=element.traits.title, voltage=voltage_kv)
        found[str(name)] = name
    return tuple(found.values())


def _measures(trials: Trials, progress: Progress) -> dict[int, Measure]:
    """Each candidate that the scheme can take, calculated alone."""
    trials.calculate_all([frozenset([place]) for place in range(len(trials.candidates))], progress)
    found = {}
    for place, candidate in enumerate(trials.candidates):
        alone = frozenset([place])
        capital = trials.capital(alone)
        loss = trials.loss(alone)
        if capital is None or loss is None:
            continue
        gain = trials.losses.whole - loss
        if candidate.sort == "scheme" and math.isclose(loss, trials.losses.whole):
            continue  # It has this scheme already.
        ((scheme, _),) = trials.built(alone)
        wanting = _wanting(scheme, capital.unpriced)
        found[place] = Measure(candidate.title, candidate.elements, trials.cost(alone), gain, wanting)
    return found


def _further_capital(trials: Trials, choice: Choice, cost: float) -> float:
    """What a comparison of variants would not see in the equipment, such as automation on an old breaker."""
    return max(0.0, cost - sum(capital_of(after, before).known for after, before in trials.built(choice)))


def _plan(trial: Trial, project: Project, trials: Trials, measures: dict[int, Measure]) -> Plan:
    is_money = trials.losses.measure == "damage"
    return Plan(
        measures=tuple(measures[place] for place in sorted(trial.choice)),
        cost=trial.cost,
        loss=trial.loss,
        annual_cost=annual_cost(trial.cost, trial.loss, project.economics) if is_money else None,
        discounted_cost=discounted_cost(trial.cost, trial.loss, project.economics) if is_money else None,
        build=partial(carried_out, project, trials.chosen(trial.choice)),
        further_capital=_further_capital(trials, trial.choice, trial.cost),
    )


def _least_loss(_cost: float, loss: float) -> float:
    return loss


def _best(front: list[Trial], goal: Goal) -> Trial:
    return min(front, key=lambda trial: goal(trial.cost, trial.loss))


def best_plan(
    project: Project, budget: float | None, progress: Progress, order: int = 2, most_combinations: int | None = None
) -> Plans:
    """``project`` is one variant's view. With no budget, the plan is that of the least annual cost."""
    if budget is not None and not 0 <= budget < math.inf:
        raise refusal("range", Phrase("must be a finite number, and not negative"), None, tr("Budget"))

    # A calculation inside a step repeats the share that was last reached, so that it can be cancelled.
    progress = never_back(progress)
    tick = part(progress, 0, 0)
    bare = only_loads(project)
    losses = Losses(bare, order, tick)
    possible = candidates(bare, whole_catalog())
    trials = Trials(losses, shortlisted(possible, losses, order, tick), tick)
    left_out = len(possible) - len(trials.candidates)

    measures = _measures(trials, part(progress, 0, 0.3))
    priced = [place for place, measure in measures.items() if measure.cost is not None]
    unpriced = [
        measure for measure in measures.values() if measure.cost is None and measure.gain > NEGLIGIBLE * losses.whole
    ]

    # The first goal chooses the plan.
    economics = project.economics
    is_money = losses.measure == "damage"
    by_year: Goal = partial(annual_cost, economics=economics)
    by_life: Goal = partial(discounted_cost, economics=economics)
    goals: list[Goal] = [by_year, by_life] if is_money else []
    if budget is not None or not is_money:
        goals = [_least_loss, *goals[:1]]

    most = _most_combinations(bare) if most_combinations is None else most_combinations
    search = Search(trials, priced, math.inf if budget is None else budget, most, part(progress, 0.3, 0.8))
    is_exhaustive = search.run(goals)
    if goals[0] is _least_loss:
        search.thin_out()
        front = search.front()
        last_plans = nearly_least(front)
        chosen = _best(last_plans, by_year) if is_money else last_plans[0]
        # A plan whose loss is next to the same is no rival.
        rivals = [trial for trial in search.within_budget() if trial.loss > (1 + SLIGHT) * chosen.loss]
    else:
        front = search.front()
        chosen = _best(front, by_year)
        rivals = search.within_budget()

    plan_of: Callable[[Trial], Plan] = partial(_plan, project=project, trials=trials, measures=measures)
    plans = {trial: plan_of(trial) for trial in front}
    margins = []
    if is_money:
        yearly_share = economics.capital_charge + economics.upkeep
        margins.append(damage_margin(_best(front, by_year), front, yearly_share, plan_of))
    margins += assumed_margins(chosen, rivals, goals[0], trials, plan_of, part(progress, 0.8, 1))

    return Plans(
        losses=losses,
        budget=budget,
        measures=sorted((measures[place] for place in priced), key=lambda measure: -measure.gain),
        unpriced=sorted(unpriced, key=lambda measure: -measure.gain),
        plan=plans[chosen],
        front=list(plans.values()),
        by_annual_cost=plans[_best(front, by_year)] if is_money else None,
        by_discounted_cost=plans[_best(front, by_life)] if is_money else None,
        margins=margins,
        is_exhaustive=is_exhaustive and not left_out,
        tried=len(trials.calculated) - 1,
        left_out=left_out,
    )


def remembered_plan(project: Project, budget: float | None, progress: Progress, order: int) -> Plans:
    """``best_plan``, searched for only once when the page, the report and the sheet ask for it in turn."""
    question = (project, budget, order, whole_catalog(), current_language())
    for asked, plans in list(_latest):
        if asked == question:
            return plans
    plans = best_plan(project, budget, progress, order)
    _latest[:] = [(question, plans)]
    return plans

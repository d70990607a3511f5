"""The best plan for a budget, and the choice of a substation's scheme, in words, tables and a plot."""

import math
from collections.abc import Iterator

from reldesk.documents.content.result_tables import in_money
from reldesk.documents.content.review_verdict import with_count_of_rest
from reldesk.documents.content.tables import Cell, Column, Table, damage_column, money_column, text_column
from reldesk.drawing.figures import Figure
from reldesk.drawing.plot_contents import Dot
from reldesk.drawing.plots import Plot, Series
from reldesk.drawing.shapes import Circle, bounds
from reldesk.i18n import money, number, tr
from reldesk.planning.losses import Losses
from reldesk.planning.plans.results import SLIGHT, Margin, Plan, Plans, SchemeChoice
from reldesk.planning.review.findings import Verdict

_MOST_MEASURES = 3
_MOST_POINTS = 25
_MOST_UNPRICED = 5
_MOST_MARGINS = 8
_DOT_REACH_MM = 1.5
"""How far outside a dot a click still means it."""


def _loss_column(losses: Losses, group: str = "") -> Column:
    if losses.measure == "damage":
        return damage_column(in_money(tr("Damage"), losses.project), group)
    if losses.measure == "energy_mwh":
        return Column(f"{tr('Energy not supplied')}, {tr('MWh/yr')}", group)
    return Column(f"{tr('Time without supply')}, {tr('h/yr')}", group)


def _capital_column(losses: Losses) -> Column:
    return money_column(in_money(tr("Capital"), losses.project, yearly=False))


def _cost_columns(losses: Losses) -> list[Column]:
    return [
        damage_column(in_money(tr("Annual cost"), losses.project)),
        damage_column(in_money(tr("Discounted cost"), losses.project, yearly=False)),
    ]


def sum_text(value: float, losses: Losses) -> str:
    return f"{money(value)} {losses.project.economics.currency}".strip()


def plan_number(plan: Plan, plans: Plans) -> int | None:
    """Its place on the front, where 0 is to do nothing."""
    return next((place for place, point in enumerate(plans.front) if point.measures == plan.measures), None)


def measures_text(plan: Plan) -> str:
    return "; ".join(str(measure.title) for measure in plan.measures) or tr("Leave the scheme as it is")


def _has_slight_gains_left(plans: Plans) -> bool:
    """Whether the plan was chosen by its loss, and dearer ones were passed over."""
    is_by_loss = plans.budget is not None or plans.by_annual_cost is None
    return is_by_loss and plans.front[-1].cost > plans.plan.cost


def plan_sentence(plans: Plans) -> str:
    plan = plans.plan
    losses = plans.losses
    if not plan.measures and not plans.measures and plans.unpriced:
        return tr("There is no plan, since no useful measure has a price.")
    if not plan.measures and _has_slight_gains_left(plans):
        return tr("No plan lessens the loss by more than {share} %.", share=100 * SLIGHT)
    if not plan.measures and plans.budget is not None:
        return tr("No measure within the budget of {budget} lessens the loss.", budget=sum_text(plans.budget, losses))
    if not plan.measures and plans.by_discounted_cost and plans.by_discounted_cost.measures:
        return tr("No measure pays for itself by annual cost, though a plan does by discounted cost.")
    if not plan.measures:
        return tr("No measure pays for itself.")

    if plans.budget is None:
        opening = tr("With no limit on the budget, the best plan costs {cost}.", cost=sum_text(plan.cost, losses))
    else:
        budget = sum_text(plans.budget, losses)
        opening = tr("Within {budget}, the best plan costs {cost}.", budget=budget, cost=sum_text(plan.cost, losses))
    loss = _loss_column(losses)
    effect = tr(
        "{title}: {old} today, {new} after it.", title=loss.title, old=loss.text(losses.whole), new=loss.text(plan.loss)
    )
    if plan.annual_cost is not None and plan.annual_cost > losses.whole:
        rise = _cost_columns(losses)[0].text(plan.annual_cost - losses.whole)
        rise = f"{rise} {losses.project.economics.currency}".strip()
        effect += " " + tr("By annual cost the plan does not pay: that cost rises by {sum} a year.", sum=rise)
    # A currency such as «руб.» ends the sentence with its own full stop.
    return f"{opening.replace('..', '.')} {effect}"


def passing_sentence(plans: Plans, place: int, verdict: Verdict) -> str:
    """Of the cheapest plan of the front after which no check fails."""
    plan = plans.front[place]
    sentence = tr(
        "The cheapest of these plans after which no check fails is plan {number}, for {cost} ({measures}).",
        number=place,
        cost=sum_text(plan.cost, plans.losses),
        measures=with_count_of_rest([str(measure.title) for measure in plan.measures], _MOST_MEASURES, "; "),
    )
    if verdict is Verdict.NOT_CHECKED:
        return f"{sentence} {tr('Some checks still want data.')}"
    return sentence


def measures_table(plans: Plans) -> Table:
    losses = plans.losses
    columns = [text_column(tr("Measure")), _capital_column(losses), _loss_column(losses, tr("Saving if done alone"))]
    measures = plans.plan.measures
    rows: list[list[Cell]] = [[str(measure.title), measure.cost, measure.gain] for measure in measures]
    notes = []
    if len(measures) > 1:
        rows.append([tr("All together"), plans.plan.cost, losses.whole - plans.plan.loss])
        notes.append(tr("Savings do not add up: the plan is calculated as a whole."))
        apart = math.fsum(measure.cost or 0.0 for measure in measures)
        if not math.isclose(apart, plans.plan.cost):
            notes.append(
                tr(
                    "Nor does the capital: done together, the measures need other equipment. Apart they cost {sum}.",
                    sum=sum_text(apart, losses),
                ).replace("..", ".")
            )
    return Table(tr("The measures of the plan"), columns, rows, notes)


def front_figure(plans: Plans) -> Figure:
    """Each of its areas is a dot, and names its plan's number."""
    losses = plans.losses
    chosen = plan_number(plans.plan, plans)
    dots = [Dot(plan.cost, plan.loss, str(place), place == chosen) for place, plan in enumerate(plans.front)]
    steps = Series("", [dot.x for dot in dots], [dot.y for dot in dots], "steps")
    plot = Plot(
        tr("The least loss for each capital; the filled dot is the plan"),
        _capital_column(losses).title,
        _loss_column(losses).title,
        [steps],
        is_money=losses.measure == "damage",
        is_x_money=True,
        dots=dots,
    )
    figure = plot.figure()
    circles = [shape for shape in figure.shapes if isinstance(shape, Circle)]
    areas = [(bounds([circle]).grown(_DOT_REACH_MM), (dot.label,)) for circle, dot in zip(circles, dots, strict=True)]
    # Where dots overlap, a click takes the first: the plan, and otherwise the cheaper one.
    areas.insert(0, areas.pop(chosen or 0))

    # The plan's dot is painted last, or its near neighbours would hide it.
    filled = circles[chosen or 0]
    shapes = [shape for shape in figure.shapes if shape is not filled]
    return figure._replace(shapes=[*shapes, filled], areas=areas)


def _listed_points(plans: Plans, most: int) -> list[int]:
    """To do nothing, the plans that are the best in some way, and then the greatest steps down the front."""
    best = (plans.plan, plans.by_annual_cost, plans.by_discounted_cost)
    numbers = {plan_number(plan, plans) for plan in best if plan}
    kept = {place for place in numbers if place is not None} | {0}
    others = [place for place in range(len(plans.front)) if place not in kept]
    others.sort(key=lambda place: plans.front[place].loss - plans.front[place - 1].loss)
    return sorted(kept.union(others[: most - len(kept)]))


def _point_text(place: int, listed: list[int], plans: Plans) -> str:
    """A plan that only adds to an earlier one names that one, and then what it adds."""
    plan = plans.front[place]
    for earlier in reversed([other for other in listed if other < place]):
        shared = plans.front[earlier].measures
        if shared and all(measure in plan.measures for measure in shared):
            added = plan._replace(measures=tuple(measure for measure in plan.measures if measure not in shared))
            return tr("As plan {number}, and: {measures}", number=earlier, measures=measures_text(added))
    return measures_text(plan)


def front_table(plans: Plans, most: int = _MOST_POINTS) -> Table:
    losses = plans.losses
    has_costs = plans.by_annual_cost is not None
    columns = [Column(tr("Plan")), text_column(tr("Measures")), _capital_column(losses), _loss_column(losses)]
    if has_costs:
        columns += _cost_columns(losses)

    listed = _listed_points(plans, most)
    rows = []
    for place in listed:
        plan = plans.front[place]
        row: list[Cell] = [place, _point_text(place, listed, plans), plan.cost, plan.loss]
        if has_costs:
            row += [plan.annual_cost, plan.discounted_cost]
        rows.append(row)

    notes = []
    if omitted := [str(place) for place in range(len(plans.front)) if place not in listed]:
        notes.append(tr("Plans that are not listed: {numbers}.", numbers=", ".join(omitted)))
    return Table(tr("The plans that no cheaper one matches"), columns, rows, notes)


def choice_sentences(plans: Plans) -> Iterator[str]:
    """Which plan is the best by each kind of cost, and how wide the search was."""
    if plans.plan.measures and _has_slight_gains_left(plans):
        yield tr(
            "Plan {number} is chosen, since no dearer one lessens its loss by more than {share} %.",
            number=plan_number(plans.plan, plans),
            share=100 * SLIGHT,
        )

    if plans.by_annual_cost and plans.by_discounted_cost:
        yield tr(
            "The least annual cost is that of plan {annual}, and the least discounted cost that of plan {discounted}.",
            annual=plan_number(plans.by_annual_cost, plans),
            discounted=plan_number(plans.by_discounted_cost, plans),
        )
    else:
        yield tr("The loads have no specific damage, so annual and discounted costs are not compared.")

    if plans.is_exhaustive:
        yield tr("Every combination within the budget was calculated: {count} in all.", count=plans.tried)
    else:
        yield tr("Combinations calculated: {count}. That is not all, so a better plan may exist.", count=plans.tried)
    if plans.left_out:
        yield tr(
            "The network is large, so measures of each sort were tried only where the losses are greatest. "
            "Measures left untried: {count}.",
            count=plans.left_out,
        )


def _bound_text(factor: float | None, end: float, successor: Plan | None, numbered: list[str]) -> str:
    """``numbered`` has the measures of each plan, by its number."""
    if factor is None:
        return tr("holds to ×{factor}", factor=number(end, 3))
    if successor is None:
        return f"×{number(factor, 3)}"
    name = tr("plan {number}", number=numbered.index(measures_text(successor)))
    return tr("×{factor}, then {plan}", factor=number(factor, 3), plan=name)


def _is_firm(margin: Margin) -> bool:
    return margin.lowest is None and margin.highest is None


def margins_table(plans: Plans) -> Table:
    """The figures that can change the choice come first. A rival that is not on the front gets the next number."""
    margins = sorted(plans.margins, key=_is_firm)
    shown = margins[:_MOST_MARGINS]
    rivals = [plan for margin in shown for plan in (margin.below, margin.above) if plan]
    numbered = [measures_text(plan) for plan in plans.front]
    numbered += dict.fromkeys(measures_text(plan) for plan in rivals if measures_text(plan) not in numbered)

    rows = []
    for margin in shown:
        down = _bound_text(margin.lowest, margin.examined[0], margin.below, numbered)
        up = _bound_text(margin.highest, margin.examined[1], margin.above, numbered)
        rows.append([str(margin.title), down, up])

    notes = [tr("Each figure moves alone. For the damage rate, the choice is the plan of the least annual cost.")]
    for place in range(len(plans.front), len(numbered)):
        notes.append(tr("Plan {number}: {measures}.", number=place, measures=numbered[place]))
    unlisted = margins[_MOST_MARGINS:]
    if unlisted and all(map(_is_firm, unlisted)):
        notes.append(tr("Other assumed figures that do not change the choice: {count}.", count=len(unlisted)))
    elif unlisted:
        notes.append(tr("Rows shown: {shown} of {whole}.", shown=len(rows), whole=len(margins)))
    columns = [text_column(tr("Datum")), Column(tr("Downwards")), Column(tr("Upwards"))]
    return Table(tr("How far a figure may move before the choice changes"), columns, rows, notes)


def unpriced_table(plans: Plans) -> Table:
    saving = _loss_column(plans.losses, tr("Saving if done alone"))
    columns = [text_column(tr("Measure")), saving, text_column(tr("Has no price"))]
    rows: list[list[Cell]] = [
        [str(measure.title), measure.gain, "; ".join(map(str, measure.unpriced))]
        for measure in plans.unpriced[:_MOST_UNPRICED]
    ]
    notes = []
    if len(rows) < len(plans.unpriced):
        notes.append(tr("Rows shown: {shown} of {whole}.", shown=len(rows), whole=len(plans.unpriced)))
    return Table(tr("Measures that stay out of the plan for want of a price"), columns, rows, notes)


def best_scheme_sentence(choice: SchemeChoice) -> str:
    title = str(choice.options[choice.best].title)
    if choice.best_by == "annual_cost":
        return tr("The least annual cost: {scheme}.", scheme=title)
    return tr("The least loss: {scheme}. Costs are not compared, for want of prices or damage.", scheme=title)


def schemes_table(choice: SchemeChoice) -> Table:
    losses = choice.losses
    columns = [
        text_column(tr("Switchgear")),
        Column(tr("Breakers")),
        _capital_column(losses),
        _loss_column(losses, tr("This substation")),
        _loss_column(losses, tr("All loads")),
        *_cost_columns(losses),
    ]
    rows: list[list[Cell]] = []
    for option in choice.options:
        costs = [option.annual_cost, option.discounted_cost]
        rows.append([str(option.title), option.breakers, option.cost, option.own_loss, option.loss, *costs])
    notes = [tr("The capital is that of the whole switchgear, as if it were built anew.")]
    return Table(tr("Standard schemes for {name}", name=choice.substation), columns, rows, notes)

"""The damage of loads as a formula."""

from collections import defaultdict
from collections.abc import Sequence

from reldesk.formulas import Expr, Var, total
from reldesk.i18n import tr, tr_context
from reldesk.methods.damage import Interruptions, energy_price, idle_hours, sudden_cost_per_mw, sudden_mw
from reldesk.model.fields import HOURS, MW
from reldesk.model.project import Element


def priced_alike(loads: Sequence[Element]) -> list[list[Element]]:
    """Loads with the same specific damage are one term."""
    groups: dict[object, list[Element]] = defaultdict(list)
    for load in loads:
        sudden = (load.damage_per_mw, load.damage_by_duration, load.damage_exponent, load.momentary_damage_per_mw)
        groups[energy_price(load), load.standby_start_h, sudden].append(load)
    return list(groups.values())


def damage_terms(
    loads: Sequence[Element], energy: Var, mean_mw: Expr, peak_share: float, rate: Expr, forced: Interruptions
) -> list[Expr]:
    """For loads that are priced alike."""
    first = loads[0]
    suffix = f".{energy.index}" if energy.index else ""
    terms: list[Expr] = []

    if energy_price(first):
        price = Var("y", f"0{suffix}", energy_price(first)).in_money()
        if first.standby_start_h is None:
            terms.append(price * energy)
        else:
            idle_h = Var("t", tr("idle.{label}", label=first.id), idle_hours(first, forced), HOURS).as_rounded()
            terms.append(price * mean_mw * idle_h)

    # Savina (7.16), (7.17): the damage of suddenness is y·P^α for each interruption.
    power = total(_harmed_power(load, peak_share) for load in loads)
    if first.damage_by_duration and forced.frequency:
        # The mean of the prices that each cut set has at its own duration.
        mean_price = sudden_cost_per_mw(first, forced) / forced.frequency
        terms.append(
            Var("y", tr_context("subscript: suddenness", "sud") + suffix, mean_price).in_money().as_rounded()
            * power
            * rate
        )
    elif first.damage_per_mw:
        terms.append(
            Var("y", tr_context("subscript: suddenness", "sud") + suffix, first.damage_per_mw).in_money() * power * rate
        )
    return terms


def momentary_terms(loads: Sequence[Element], peak_share: float, rate: Var) -> list[Expr]:
    price = loads[0].momentary_damage_per_mw
    if not price:
        return []
    return [
        Var("y", tr_context("subscript: momentary", "mom"), price)
        * total(_sudden_power(load, peak_share) for load in loads)
        * rate
    ]


def _sudden_power(load: Element, peak_share: float) -> Var:
    index = f"max.{load.id}" if load.minimum_mw is None else tr("min.{label}", label=load.id)
    return Var("P", index, sudden_mw(load, peak_share), MW)


def _harmed_power(load: Element, peak_share: float) -> Expr:
    power = _sudden_power(load, peak_share)
    return power if load.damage_exponent in (None, 1) else power ** (load.damage_exponent or 1.0)

"""A load's damage as a formula."""

from collections.abc import Sequence

from reldesk.formulas import Expr, Var
from reldesk.i18n import tr
from reldesk.methods.damage import Outages, energy_price, idle_hours, sudden_mw, sudden_price
from reldesk.model.fields import MW
from reldesk.model.project import Element


def damage_terms(
    load: Element, energy: Var, mean_mw: Expr, peak_share: float, rate: Expr, forced: Sequence[Outages]
) -> list[Expr]:
    """``forced`` holds the short interruptions and the long ones."""
    label, terms = load.id, list[Expr]()
    if price := energy_price(load):
        idle = Var("t", tr("idle.{label}", label=label), idle_hours(load, forced)).as_rounded()
        terms.append(Var("y", f"0.{label}", price) * (energy if load.standby_start_h is None else mean_mw * idle))
    index = f"max.{label}" if load.minimum_mw is None else tr("min.{label}", label=label)
    power: Expr = Var("P", index, sudden_mw(load, peak_share), MW)
    if load.damage_exponent not in (None, 1):
        power **= load.damage_exponent or 1.0
    if load.damage_by_duration:
        for kind, outages in zip((tr("sh"), tr("lg")), forced, strict=True):
            own = Var("y", f"{kind}.{label}", sudden_price(load, outages)).as_rounded()
            terms += [own * power * Var("ω", kind, outages[0]).as_rounded()] * (outages[0] != 0)
    elif load.damage_per_mw:
        terms.append(Var("y", tr("sud.{label}", label=label), load.damage_per_mw) * power * rate)
    return terms

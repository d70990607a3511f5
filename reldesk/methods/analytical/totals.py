"""A target's indices, energy not supplied and damage, from its short and long interruptions."""

from collections.abc import Sequence
from typing import NamedTuple

from reldesk.formulas import YEARS, Expr, Var, exp, ln, product, total
from reldesk.i18n import Phrase, tr_context
from reldesk.methods.analytical.elements import Split
from reldesk.methods.analytical.long import LongInterruptions
from reldesk.methods.analytical.pricing import damage_terms, momentary_terms, priced_alike
from reldesk.methods.analytical.short import ShortInterruptions
from reldesk.methods.damage import Interruptions, Levels, price_bounds_h
from reldesk.model.fields import HOURS, MW, PER_YEAR
from reldesk.model.project import HOURS_PER_YEAR, Element, Project

_MWH_A_YEAR = Phrase("MWh/yr")


class Totals(NamedTuple):
    """What does not apply, or lacks its data, is None."""

    given: tuple[Var, ...]
    """ω and q of the short interruptions and of the long, as figures that were calculated before."""
    rate: Var
    share: Var
    availability: Var
    mean_duration_h: Var | None
    between_years: Var | None
    design_years: Var | None
    year_without_interruption: Var | None
    energy: Var | None
    damage: Var | None


def totals_of(
    project: Project,
    dark_loads: Sequence[Element],
    short: ShortInterruptions,
    long: LongInterruptions,
    momentary_rate: Var,
) -> Totals:
    """``dark_loads`` is empty for a criterion that does not say which of its loads are dark."""
    given = tuple(figure.as_rounded() for figure in (short.rate, short.share, long.rate, long.share))
    short_rate, short_share, long_rate, long_share = given
    rate = Var("ω", "", short_rate + long_rate, PER_YEAR)
    share = Var("q", "", short_share + long_share)
    availability = Var("K", tr_context("subscript: availability", "av"), 1 - share, digits=7)
    totals = Totals(given, rate, share, availability, None, None, None, None, None, None)

    if rate.value > 0:
        totals = totals._replace(
            mean_duration_h=Var("T", tr_context("subscript: mean", "m"), HOURS_PER_YEAR * share / rate, HOURS),
            between_years=Var("T", "0", 1 / rate, YEARS),
            design_years=Var("T", tr_context("subscript: design time", "d"), -(ln(0.9) / rate), YEARS),
            year_without_interruption=Var("P(1)", "", exp(-rate)),
        )
    if not dark_loads or any(load.power_mw is None for load in dark_loads):
        return totals

    levels = Levels.of(project)
    level = [] if levels.mean == 1 else [Var("k", tr_context("subscript: load level", "load"), levels.mean)]
    bounds_h = price_bounds_h(project)
    capped = dict(zip(bounds_h, hours_up_to(short, long, bounds_h), strict=True))
    forced = Interruptions(rate.value, share.value * HOURS_PER_YEAR, capped)

    def energy_of(loads: Sequence[Element], index: str) -> tuple[Expr, Var]:
        """Guide (6.8): W = P·q·8760."""
        mean_mw = product([total(Var("P", load.id, load.power_mw or 0.0, MW) for load in loads), *level])
        return mean_mw, Var("W", index, mean_mw * share * HOURS_PER_YEAR, _MWH_A_YEAR)

    whole_mw, energy = energy_of(dark_loads, "")
    damages = []
    groups = priced_alike(dark_loads)
    for loads in groups:
        mean_mw, lost_energy = (whole_mw, energy) if len(groups) == 1 else energy_of(loads, loads[0].id)
        damages += damage_terms(loads, lost_energy, mean_mw, levels.peak, rate, forced)
        damages += momentary_terms(loads, levels.peak, momentary_rate.as_rounded())

    currency = project.economics.currency
    unit = Phrase("{currency}/yr", currency=currency) if currency else Phrase("a year")
    damage = Var(tr_context("symbol: damage", "D"), "", total(damages), unit).as_estimate() if damages else None
    return totals._replace(energy=energy, damage=damage)


def hours_up_to(short: ShortInterruptions, long: LongInterruptions, bounds_h: Sequence[float]) -> list[float]:
    """Σω·min(T, bound) over the blocks and the cut sets, for each bound."""
    if not bounds_h:
        return []
    kinds = []
    for chain in short.chains:
        weight = chain.weight.value if chain.weight else 1.0
        for block in chain.blocks:
            for duration_h in {faults.duration_h for faults in block.faults}:
                rate = weight * block.rate_lasting(duration_h).value
                kinds.append((rate, rate * duration_h))

    for diagram in (long.normal, *long.weighted):
        time_share = diagram.mode.share if diagram.mode else long.normal_share
        weight = time_share.value if time_share else 1.0
        for cut in diagram.cuts:
            parts = cut.elements[0].repair_parts(Split.EXACT) if len(cut.elements) == 1 else [cut]
            kinds += [(weight * part.rate.value, weight * part.share.value * HOURS_PER_YEAR) for part in parts]
    return [sum(min(hours, rate * bound_h) for rate, hours in kinds) for bound_h in bounds_h]

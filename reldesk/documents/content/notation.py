"""The symbols of the calculation: which general formula a quantity follows, and what the rarer ones mean."""

from reldesk.formulas import Var
from reldesk.i18n import tr, tr_context

SERIES_RATE = "formula:series-rate"
FORCED_SHARE = "formula:forced-share"
PLANNED_HOURS = "formula:planned-hours"
PLANNED_SHARE = "formula:planned-share"
WHOLE_SHARE = "formula:whole-share"
MEAN_REPAIR = "formula:mean-repair"
MEAN_WORK = "formula:mean-work"
SHORT_RATE = "formula:short-rate"
MODE_SHARE = "formula:mode-share"
NORMAL_SHARE = "formula:normal-share"
WEIGHTED = "formula:weighted"
SHORT_SHARE = "formula:short-share"
PARALLEL_RATE = "formula:parallel-rate"
LONG_RATE = "formula:long-rate"
PAIR_SHARE = "formula:pair-share"
LONG_SHARE = "formula:long-share"
TOTAL_RATE = "formula:total-rate"
TOTAL_SHARE = "formula:total-share"
AVAILABILITY = "formula:availability"
MEAN_DURATION = "formula:mean-duration"
BETWEEN = "formula:between"
DESIGN_TIME = "formula:design-time"
NO_INTERRUPTION = "formula:no-interruption"
ENERGY = "formula:energy"
DAMAGE = "formula:damage"


def formula_of(quantity: Var) -> str | None:
    """For the quantities of the calculation tables. None where no general formula is followed to the letter."""
    index = quantity.index
    members = index.count("·") + 1
    if members > 2:
        return None
    if quantity.letter == "w":
        return NORMAL_SHARE if index in ("0", f"{tr('lg')}.0") else MODE_SHARE
    if quantity.letter == "ω":
        if index.startswith(tr_context("subscript: short interruption", "sh") + "."):
            return SHORT_RATE
        return PARALLEL_RATE if members == 2 else SERIES_RATE
    if quantity.letter == "q":
        if members == 2:
            return PAIR_SHARE
        if index.startswith(tr("fo.{label}", label="")):
            return FORCED_SHARE
        if index.startswith(tr("pl.{label}", label="")):
            return PLANNED_SHARE
        return SHORT_SHARE if index.startswith(tr_context("subscript: short interruption", "sh") + ".") else WHOLE_SHARE
    return {"T": MEAN_REPAIR, "t": MEAN_WORK, "τ": PLANNED_HOURS}.get(quantity.letter)


def rare_meaning(given: Var) -> str | None:
    """None for a symbol that the general formulas explain."""
    momentary = tr_context("subscript: momentary", "mom")
    meanings = (
        ("a", "", tr("the probability of a failure in one operation")),
        ("N", "", tr("the number of operations")),
        ("J", "", tr("the index of technical condition")),
        ("ω", tr("st.{label}", label=""), tr("the failure rate from the reference data")),
        ("k", tr("age.{label}", label=""), tr("the factor of ageing")),
        ("k", tr("trip.{label}", label=""), tr("the share of the failures that trip the consumer")),
        ("k", tr_context("subscript: load level", "load"), tr("the mean level of the load")),
        ("t", tr("idle.{label}", label=""), tr("the yearly time until the standby source starts")),
        ("y", tr_context("subscript: suddenness", "sud"), tr("the damage of suddenness for one megawatt")),
        ("y", momentary, tr("the damage of a momentary interruption for one megawatt")),
        ("ω", momentary, tr("the frequency of momentary interruptions, which last until a transfer or a reclosing")),
        ("ω", tr("tr.{label}", label=""), tr("the rate of transient faults")),
        ("P", "max.", tr("the peak load")),
        ("P", tr("min.{label}", label=""), tr("the technological minimum of the load")),
    )
    for letter, start, meaning in meanings:
        if given.letter == letter and given.index.startswith(start):
            return meaning
    return None

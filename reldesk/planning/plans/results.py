"""What the search for a plan finds. ``best.best_plan`` and ``schemes.schemes_for`` give these."""

from collections.abc import Callable
from typing import Any, NamedTuple

from msgspec.structs import replace

from reldesk.i18n import Phrase
from reldesk.model import variants
from reldesk.model.project import Project
from reldesk.planning.losses import Losses
from reldesk.progress import Progress, silent

SLIGHT = 1e-3
"""Of the least loss within a budget: a gain that is no reason to spend the rest of it, unless it pays."""


class Measure(NamedTuple):
    """One piece of work, with what it costs and saves when it is done alone."""

    title: Phrase
    elements: tuple[str, ...]
    """Those of today's scheme that it touches."""
    cost: float | None
    """None if a price is wanting; such a measure stays out of every plan."""
    gain: float
    """A year's. It may be nil or negative for a measure that helps only together with another."""
    unpriced: tuple[Phrase, ...] = ()
    """What has no price, such as "Breaker, 110 kV"."""


class Plan(NamedTuple):
    """Measures that are done together. With none, it is the scheme as it stands."""

    measures: tuple[Measure, ...]
    cost: float
    """The capital. Measures may share equipment, so it is not always the sum of their costs."""
    loss: float
    """A year's, after the works, in the unit of ``Plans.losses.measure``."""
    annual_cost: float | None
    """Capital charge, upkeep and damage. This and the next are None unless the loss is in money."""
    discounted_cost: float | None
    """The capital, and the upkeep and damage of the service life at their present value."""
    build: Callable[[Progress], Project]
    """Gives the changed scheme, drawn if the base was."""
    further_capital: float = 0.0
    """The part of the cost that is no new equipment, such as automation on an old breaker."""

    def as_variant(self, document: Project, title: str, progress: Progress = silent) -> Project:
        """The whole document, with the changed scheme as its last variant."""
        made = variants.added(document, title, self.build(progress))
        variant = replace(made.variants[-1], capital=self.further_capital)
        return replace(document, variants=(*document.variants, variant))

    def as_json(self) -> dict[str, Any]:
        return {
            "changes": [str(measure.title) for measure in self.measures],
            "cost": self.cost,
            "loss": self.loss,
            "annual_cost": self.annual_cost,
            "discounted_cost": self.discounted_cost,
        }


class Margin(NamedTuple):
    """How far a figure may move, as a factor on its present value, before another plan is the better one."""

    title: Phrase
    lowest: float | None
    """None if the choice holds down to the end of ``examined``."""
    highest: float | None
    """None if the choice holds up to the end of ``examined``."""
    examined: tuple[float, float]
    """The least and the greatest factor that were looked at."""
    below: Plan | None = None
    """The plan that takes over under ``lowest``."""
    above: Plan | None = None


class Plans(NamedTuple):
    """The measures for a scheme, and the best of their combinations."""

    losses: Losses
    """Of the scheme as it stands."""
    budget: float | None
    measures: list[Measure]
    """Those that have a price, the greatest gain first."""
    unpriced: list[Measure]
    """Those that save something but have no price, the greatest gain first."""
    plan: Plan
    """The least loss within the budget, to ``SLIGHT``. With no budget and a loss in money, the least annual cost."""
    front: list[Plan]
    """Within the budget, each plan that no cheaper one matches; the cheapest first, which is to do nothing."""
    by_annual_cost: Plan | None
    """The point of the front with the least annual cost. This and the next are None unless the loss is in money."""
    by_discounted_cost: Plan | None
    margins: list[Margin]
    """Of ``by_annual_cost`` to the damage rate, and of ``plan`` to each assumed figure."""
    is_exhaustive: bool
    """Whether every combination within the budget was calculated."""
    tried: int
    """How many combinations were calculated."""
    left_out: int = 0
    """How many measures were not calculated, in a network that has too many."""

    def as_json(self) -> dict[str, Any]:
        unpriced = [
            {"change": str(measure.title), "gain": measure.gain, "wanting": [str(name) for name in measure.unpriced]}
            for measure in self.unpriced
        ]
        margins = [
            {"figure": str(margin.title), "lowest": margin.lowest, "highest": margin.highest} for margin in self.margins
        ]
        return {
            "budget": self.budget,
            "plan": self.plan.as_json(),
            "front": [plan.as_json() for plan in self.front],
            "by_annual_cost": self.by_annual_cost and self.by_annual_cost.as_json(),
            "by_discounted_cost": self.by_discounted_cost and self.by_discounted_cost.as_json(),
            "unpriced": unpriced,
            "margins": margins,
            "exhaustive": self.is_exhaustive,
            "combinations": self.tried,
            "measures_left_out": self.left_out,
        }


class SchemeOption(NamedTuple):
    """One standard scheme in the place of a substation's high-voltage switchgear."""

    number: str
    """A key of ``planning.substations.SUBSTATIONS``; empty for the switchgear as it stands."""
    title: Phrase
    breakers: int
    cost: float | None
    """Of the whole switchgear, as if it were built anew. None if a price is wanting."""
    own_loss: float
    """A year's, of this substation's loads."""
    loss: float
    """A year's, of all the loads: a switchgear also carries the transit to its neighbours."""
    annual_cost: float | None
    discounted_cost: float | None
    build: Callable[[Progress], Project]

    def as_variant(self, document: Project, title: str, progress: Progress = silent) -> Project:
        """The whole document, with the changed scheme as its last variant."""
        return variants.added(document, title, self.build(progress))


class SchemeChoice(NamedTuple):
    """The standard schemes that suit a substation's lines and transformers, side by side."""

    substation: str
    losses: Losses
    options: list[SchemeOption]
    """The first is the switchgear as it stands."""
    best: int
    best_by: str
    """``annual_cost``, or ``loss`` where that is unknown."""

    def as_json(self) -> dict[str, Any]:
        rows = [
            {
                "scheme": option.number,
                "title": str(option.title),
                "breakers": option.breakers,
                "cost": option.cost,
                "own_loss": option.own_loss,
                "loss": option.loss,
                "annual_cost": option.annual_cost,
                "discounted_cost": option.discounted_cost,
            }
            for option in self.options
        ]
        return {
            "substation": self.substation,
            "measure": self.losses.measure,
            "schemes": rows,
            "best_index": self.best,
            "best_by": self.best_by,
        }

"""Variants side by side. The first is the base."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from msgspec.structs import replace

from reldesk.i18n import Phrase
from reldesk.methods.calculation import calculate
from reldesk.methods.damage import is_priced
from reldesk.methods.indices import Result
from reldesk.model import variants
from reldesk.model.problems import refusal
from reldesk.model.project import Project
from reldesk.planning.costs import Capital, capital_of, discounted_cost
from reldesk.planning.losses import Account, account_of
from reldesk.progress import Progress, part


class Candidate(NamedTuple):
    """A scheme to compare, and any capital beyond the price of its equipment."""

    title: str
    project: Project
    further_capital: float = 0.0


def candidates_of(project: Project) -> list[Candidate]:
    """The base, and then its variants."""
    further_capital = (0.0, *(variant.capital for variant in project.variants))
    return [
        Candidate(title, variants.view(project, number), further_capital[number])
        for number, title in enumerate(variants.titles(project))
    ]


class Standing(NamedTuple):
    """What a variant loses and costs. An unknown figure is None."""

    title: str
    account: Account
    capital: Capital
    is_costed: bool
    """Whether every price is known."""
    capital_charge: float
    upkeep: float
    payback_years: float | None
    discounted_cost: float | None = None
    """Over the service life."""

    @property
    def result(self) -> Result:
        return self.account.result

    @property
    def damage(self) -> float | None:
        """This, the energy and the SAIDI count deficits and planned interruptions too."""
        return self.account.system.total.damage

    @property
    def eens_mwh(self) -> float | None:
        return self.account.system.total.energy_mwh

    @property
    def saidi(self) -> float | None:
        customer_hours = 0.0
        all_customers = 0
        for load in self.result.project.loads:
            customers = 1 if load.customers is None else load.customers
            hours = self.account.loads[load.id].total.hours
            if customers and hours is None:
                return None
            customer_hours += customers * (hours or 0.0)
            all_customers += customers
        return customer_hours / all_customers if all_customers else None

    @property
    def annual_cost(self) -> float | None:
        if not self.is_costed or self.damage is None:
            return None
        return self.capital_charge + self.upkeep + self.damage


class Comparison(NamedTuple):
    """The variants in their order, and the place of the best."""

    standings: list[Standing]
    best: int
    measure: str
    """The best has the least of this: the first that is known of annual cost, damage, EENS and SAIDI."""

    def as_json(self) -> dict[str, Any]:
        rows = [
            {
                "title": standing.title,
                **standing.result.as_json(),
                "losses": standing.account.as_json(),
                "capital": standing.capital.known if standing.is_costed else None,
                "unpriced": list(standing.capital.unpriced),
                "annual_cost": standing.annual_cost,
                "discounted_cost": standing.discounted_cost,
                "payback_years": standing.payback_years,
            }
            for standing in self.standings
        ]
        return {
            "variants": rows,
            "best": self.standings[self.best].title,
            "best_index": self.best,
            "best_by": self.measure,
        }


def _payback_years(standing: Standing, base: Standing) -> float | None:
    """The extra capital over what is saved each year in damage and upkeep. None if nothing is saved."""
    if base.annual_cost is None or standing.annual_cost is None:
        return None
    saving = (base.annual_cost - base.capital_charge) - (standing.annual_cost - standing.capital_charge)
    extra_capital = max(0.0, standing.capital.known - base.capital.known)
    return extra_capital / saving if saving > 0 else None


def _standing(candidate: Candidate, account: Account, base: Candidate) -> Standing:
    """All variants are costed by the base's rates, and by its prices unless they have their own."""
    economics = base.project.economics
    scheme = candidate.project
    if not scheme.economics.prices:
        scheme = replace(scheme, economics=economics)

    capital = capital_of(scheme, base.project if economics.is_built else None)
    if candidate.further_capital:
        # A sum given for the whole variant stands for whatever has no price.
        capital = capital._replace(known=capital.known + candidate.further_capital, unpriced=())
    damage = account.system.total.damage
    over_life = None if capital.unpriced or damage is None else discounted_cost(capital.known, damage, economics)
    return Standing(
        candidate.title,
        account,
        capital,
        is_costed=not capital.unpriced,
        capital_charge=economics.capital_charge * capital.known,
        upkeep=economics.upkeep * capital.known,
        payback_years=None,
        discounted_cost=over_life,
    )


def compare(candidates: Sequence[Candidate], order: int, progress: Progress) -> Comparison:
    base = candidates[0]
    standings: list[Standing] = []
    for place, candidate in enumerate(candidates):
        step = part(progress, place / len(candidates), (place + 1) / len(candidates))
        with variants.naming(candidate.title):
            currencies = {candidate.project.economics.currency, base.project.economics.currency} - {""}
            if len(currencies) > 1:
                raise refusal("currency", Phrase("its currency is not the base's"))
            result = calculate(candidate.project, order=order, progress=part(step, 0, 0.5))
            account = account_of(candidate.project, order, step, result)
        standing = _standing(candidate, account, base)
        if standings:
            standing = standing._replace(payback_years=_payback_years(standing, standings[0]))
        standings.append(standing)

    measures = ["eens_mwh", "saidi"]
    if all(any(map(is_priced, candidate.project.loads)) for candidate in candidates):
        measures = ["annual_cost", "damage", *measures]
    for measure in measures:
        figures = [getattr(standing, measure) for standing in standings]
        if None not in figures:
            return Comparison(standings, figures.index(min(figures)), measure)
    raise refusal("no-data", Phrase("the variants cannot be compared: the hours without supply are unknown"))

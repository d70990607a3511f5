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
from reldesk.planning.costs import Capital, capital_of
from reldesk.progress import Progress, part


class Candidate(NamedTuple):
    title: str
    project: Project
    further_capital: float = 0.0


def candidates_of(project: Project) -> list[Candidate]:
    further = (0.0, *(variant.capital for variant in project.variants))
    return [Candidate(title, variants.view(project, n), further[n]) for n, title in enumerate(variants.titles(project))]


class Standing(NamedTuple):
    """An unknown figure is None."""

    title: str
    result: Result
    capital: Capital
    is_costed: bool
    """Whether every price is known."""
    capital_charge: float
    upkeep: float
    payback_years: float | None

    @property
    def annual_cost(self) -> float | None:
        damage = self.result.system.damage
        return self.capital_charge + self.upkeep + damage if self.is_costed and damage is not None else None


class Comparison(NamedTuple):
    standings: list[Standing]
    best: int
    measure: str
    """The best has the least of this: the first that is known of annual cost, damage, EENS and SAIDI."""

    def as_json(self) -> dict[str, Any]:
        rows = [
            {
                "title": one.title,
                **one.result.as_json(),
                "capital": one.capital.known if one.is_costed else None,
                "unpriced": list(one.capital.unpriced),
                "annual_cost": one.annual_cost,
                "payback_years": one.payback_years,
            }
            for one in self.standings
        ]
        return {
            "variants": rows,
            "best": self.standings[self.best].title,
            "best_index": self.best,
            "best_by": self.measure,
        }


def _standing(candidate: Candidate, result: Result, base: Candidate, first: Standing | None) -> Standing:
    economics = base.project.economics
    scheme = (
        replace(candidate.project, economics=economics) if not candidate.project.economics.prices else candidate.project
    )
    known, unpriced, bought = capital_of(scheme, base.project if economics.is_built else None)
    # A sum given for the whole variant stands for whatever has no price.
    capital = Capital(known + candidate.further_capital, () if candidate.further_capital else unpriced, bought)
    made = Standing(
        candidate.title,
        result,
        capital,
        not capital.unpriced,
        economics.capital_charge * capital.known,
        economics.upkeep * capital.known,
        None,
    )
    if first is None or first.annual_cost is None or made.annual_cost is None:
        return made
    saving = (first.annual_cost - first.capital_charge) - (made.annual_cost - made.capital_charge)
    return made._replace(payback_years=max(0.0, capital.known - first.capital.known) / saving if saving > 0 else None)


def compare(candidates: Sequence[Candidate], order: int, progress: Progress) -> Comparison:
    standings: list[Standing] = []
    for place, candidate in enumerate(candidates):
        with variants.naming(candidate.title):
            if candidate.project.economics.currency not in (
                "",
                candidates[0].project.economics.currency or candidate.project.economics.currency,
            ):
                raise refusal("currency", Phrase("its currency is not the base's"))
            own = part(progress, place / len(candidates), (place + 1) / len(candidates))
            result = calculate(candidate.project, order=order, progress=own)
        standings.append(_standing(candidate, result, candidates[0], next(iter(standings), None)))
    is_valued = all(any(map(is_priced, candidate.project.loads)) for candidate in candidates)
    for measure in ("annual_cost", "damage", "eens_mwh", "saidi")[0 if is_valued else 2 :]:
        figures = [
            one.annual_cost if measure == "annual_cost" else getattr(one.result.system, measure) for one in standings
        ]
        if None not in figures:
            return Comparison(standings, min(range(len(figures)), key=lambda place: figures[place] or 0.0), measure)
    raise refusal("no-data", Phrase("the variants cannot be compared: the hours without supply are unknown"))

"""The four methods side by side, and what accounts for their differences."""

from typing import NamedTuple

from reldesk.i18n import Phrase, number, tr
from reldesk.methods.calculation import calculate
from reldesk.methods.differences import Account, Accountant, Figures
from reldesk.methods.indices import Result
from reldesk.model.problems import ProjectError
from reldesk.model.project import Project
from reldesk.progress import Progress, part

_TITLES = {
    "logic": Phrase("Logico-probabilistic method"),
    "analytical": Phrase("Analytical method"),
    "states": Phrase("State analysis"),
    "montecarlo": Phrase("Monte Carlo"),
}


class Comparison(NamedTuple):
    """The results by method."""

    results: dict[str, Result]
    refusals: dict[str, ProjectError]
    """Of the methods that cannot take this project."""
    accountant: Accountant


def method_title(method: str) -> str:
    return str(_TITLES[method])


def compare_methods(project: Project, order: int, years: int, seed: int, progress: Progress) -> Comparison:
    results = {"logic": calculate(project, order=order, progress=part(progress, 0, 0.1))}
    refusals = {}
    for method, start, end in (("analytical", 0.1, 0.2), ("states", 0.2, 0.4), ("montecarlo", 0.4, 1)):
        try:
            results[method] = calculate(
                project,
                method,
                order,
                details=method == "montecarlo",
                years=years,
                seed=seed,
                progress=part(progress, start, end),
            )
        except ProjectError as error:
            refusals[method] = error
    return Comparison(results, refusals, Accountant(results, order, years, seed, lambda _: progress(1)))


def explanations(comparison: Comparison, target: str) -> list[str]:
    """A sentence for each cause, with its amounts, and one for what no cause accounts for."""
    sentences = []
    for account in comparison.accountant.accounts(target):
        for title, amounts in account_lines(account):
            sentences.append(f"{method_title(account.method)}: {title} ({_amounts_text(amounts)}).")
    return sentences


def account_lines(account: Account) -> list[tuple[Phrase, Figures]]:
    """The causes, and then the remainder if it is beyond the tolerance."""
    lines = [(reason.title, reason.amounts) for reason in account.reasons]
    if not account.is_settled:
        lines.append((Phrase("unexplained"), account.remainder))
    return lines


def _amounts_text(amounts: Figures) -> str:
    short_rate, short_h, long_rate, long_h, energy_mwh = map(_signed, amounts)
    texts = (
        tr("short: {amount} a year", amount=short_rate),
        tr("short: {amount} h/yr", amount=short_h),
        tr("long: {amount} a year", amount=long_rate),
        tr("long: {amount} h/yr", amount=long_h),
        tr("energy: {amount} MWh/yr", amount=energy_mwh),
    )
    return "; ".join(text for text, amount in zip(texts, amounts, strict=True) if amount)


def _signed(amount: float) -> str:
    return f"+{number(amount, 3)}" if amount > 0 else number(amount, 3)

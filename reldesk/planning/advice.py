"""Tries the plausible single changes, and ranks them by what they save."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from msgspec.structs import replace

from reldesk.catalog.attach import attach, with_entry
from reldesk.catalog.entries import Catalog, Entry
from reldesk.catalog.fitting import fitting_entries, usual_entry
from reldesk.cores import on_all_cores
from reldesk.editing.naming import renamed
from reldesk.i18n import Phrase, significant
from reldesk.methods.logic.shares import outage_shares
from reldesk.model.labels import fresh_labels
from reldesk.model.problems import ProjectError
from reldesk.model.project import Element, Project
from reldesk.model.voltages import element_voltages
from reldesk.planning.changes import doubled, single_lines, with_breakers
from reldesk.planning.costs import capital_of
from reldesk.planning.losses import Losses
from reldesk.planning.risk import restored
from reldesk.planning.sensitivity import with_quicker_switching
from reldesk.progress import Progress, part
from reldesk.switching.events import Events
from reldesk.switching.network import Network

_MOST_OF_A_KIND = 16
_NEGLIGIBLE = 1e-4
_TOKEN_SHARE = 1e-13

Change = Callable[[Project], Project]


class Proposal(NamedTuple):
    """One change of the scheme, and the elements that it touches."""

    title: Phrase
    elements: tuple[str, ...]
    change: Change
    priced_as_new: tuple[str, ...] = ()
    """Elements that keep their labels, but are paid for as if they were bought."""


class Advice(NamedTuple):
    """A proposal with what it saves in a year, and its capital if every price is known."""

    proposal: Proposal
    gain: float
    cost: float | None


class Advices(NamedTuple):
    """The proposals that save something, the best first."""

    losses: Losses
    useful: list[Advice]
    tried: int

    def as_json(self) -> dict[str, Any]:
        rows = [
            {"change": str(proposal.title), "elements": proposal.elements, "gain": gain, "cost": cost}
            for proposal, gain, cost in self.useful
        ]
        return {
            "measure": self.losses.measure,
            "loss": self.losses.whole,
            "losses": self.losses.account.as_json(),
            "tried": self.tried,
            "advice": rows,
        }


def _replaced(project: Project, old: Element, new: Element) -> Project:
    return replace(project, elements=tuple(new if element is old else element for element in project.elements))


def _with_transfer(project: Project, label: str, voltage_kv: float | None) -> Project:
    old = next(element for element in project.elements if element.id == label)
    if old.kind == "breaker":
        return _replaced(project, old, replace(old, auto_close=True))

    # Only a breaker can close by itself, so one takes the place of any other switch.
    breaker = Element(label, "breaker", old.nodes, normally_open=True, auto_close=True, at=old.at)
    if entry := usual_entry(breaker, voltage_kv):
        breaker = with_entry(breaker, entry)
    new_label = next(fresh_labels("Q", project.ids))
    return renamed(_replaced(project, old, breaker), {label: new_label})


def better_entry(element: Element, voltage_kv: float | None, catalog: Catalog) -> Entry | None:
    """The breaker that fails least, if it fails less than this one and has no more short circuits."""
    rated = [entry for entry in fitting_entries(catalog, "breaker", voltage_kv) if "failure_rate" in entry.figures]
    best = min(rated, key=lambda entry: entry.figures["failure_rate"], default=None)
    old_rate = element.failure_rate or 0.0
    if best is None or best.figures["failure_rate"] >= old_rate:
        return None
    short_circuit_rate = best.figures["failure_rate"] * best.figures.get("short_circuit_share", 1.0)
    return best if short_circuit_rate <= old_rate * element.fault_share else None


def renewal_title(breaker: Element, entry: Entry) -> Phrase:
    """It gives both failure rates, since the entry's name alone may not tell what improves."""
    return Phrase(
        "Replace {id} with: {entry}, ω {old} → {new}",
        id=breaker.id,
        entry=entry.name,
        new=significant(entry.figures["failure_rate"], 3),
        old=significant(breaker.failure_rate or 0.0, 3),
    )


def _with_former_breaks(changed: Project, base: Project) -> Project:
    """A new breaker that fails only by short circuits keeps a token share of the old one's breaks.

    The scheme then has the states that it had, so the logic method sums the cut sets that it has found already.
    """
    breaking = {old.id for old in base.elements if old.kind == "breaker" and old.fault_share < 1}
    elements = tuple(
        replace(new, short_circuit_share=1 - _TOKEN_SHARE) if new.id in breaking and new.fault_share == 1 else new
        for new in changed.elements
    )
    return replace(changed, elements=elements)


def _proposals(project: Project, shares: dict[str, float], catalog: Catalog) -> Iterator[Proposal]:
    """Of each kind of change, those on the elements with the largest share of the outage."""
    voltages = element_voltages(project)
    ranked = sorted(project.elements, key=lambda element: -shares.get(element.id, 0.0))

    def foremost(is_fit: Callable[[Element], object]) -> list[str]:
        return [element.id for element in ranked if is_fit(element)][:_MOST_OF_A_KIND]

    better_entries = {
        element.id: entry
        for element in ranked
        if element.kind == "breaker" and (entry := better_entry(element, voltages[element.id], catalog))
    }
    by_id = {element.id: element for element in ranked}
    for label in foremost(lambda element: element.id in better_entries):
        entry = better_entries[label]
        title = renewal_title(by_id[label], entry)
        yield Proposal(title, (label,), partial(attach, ids=[label], entry_id=entry.id, catalog=catalog))

    for label in foremost(lambda element: element.kind == "sectionalizer"):
        title = Phrase("Replace {id} and its short-circuiter with a breaker", id=label)
        yield Proposal(title, (label,), partial(with_breakers, ids=[label], entry_id=None, catalog=catalog))

    for label in foremost(lambda element: element.normally_open and not element.auto_close):
        title = Phrase("Add automatic transfer at {id}", id=label)
        # The price list has no row for automation alone, so it costs as much as a new breaker, as in a plan.
        change = partial(_with_transfer, label=label, voltage_kv=voltages[label])
        yield Proposal(title, (label,), change, priced_as_new=(label,))

    lines = {line.id for line in single_lines(project)}
    for label in foremost(lambda element: element.id in lines):
        title = Phrase("Make {id} double-circuit", id=label)
        yield Proposal(title, (label,), partial(doubled, label=label, catalog=catalog))

    for label in foremost(lambda element: element.health < 1):
        yield Proposal(Phrase("Repair {id}", id=label), (label,), partial(restored, label=label))

    yield Proposal(Phrase("Halve the switching time"), (), with_quicker_switching)


def advise(project: Project, order: int, catalog: Catalog, progress: Progress) -> Advices:
    # Only the loads count, and a scheme with no drawing is not drawn again after each change.
    bare = replace(
        project,
        elements=tuple(replace(element, at=None) for element in project.elements),
        wires=(),
        transits=(),
        criteria=(),
        fault_trees=(),
    )
    losses = Losses(bare, order, part(progress, 0, 0.02))
    shares = outage_shares(Events(Network(bare)), order, part(progress, 0.02, 0.05))
    proposals = list(_proposals(bare, shares, catalog))

    tried = on_all_cores(partial(_gain_and_cost, losses), proposals, part(progress, 0.05, 1))
    useful = [Advice(proposal, *found) for proposal, found in zip(proposals, tried, strict=True) if found]
    return Advices(losses, sorted(useful, key=lambda advice: -advice.gain), len(proposals))


def _gain_and_cost(losses: Losses, proposal: Proposal, progress: Progress) -> tuple[float, float | None] | None:
    """None if the change saves nothing, or the scheme cannot take it."""
    base = losses.project
    try:
        changed = proposal.change(base)
        gain = sum(losses.gains(_with_former_breaks(changed, base), progress).values())
    except ProjectError:
        return None
    if gain <= _NEGLIGIBLE * losses.whole:
        return None

    kept = tuple(element for element in base.elements if element.id not in proposal.priced_as_new)
    capital = capital_of(changed, replace(base, elements=kept))
    return gain, capital.known if capital.known and not capital.unpriced else None

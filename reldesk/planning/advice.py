"""Tries the plausible single changes, and ranks them by what they save."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from msgspec.structs import replace

from reldesk.catalog.attach import attach, with_entry
from reldesk.catalog.entries import Catalog, Entry
from reldesk.catalog.fitting import fitting_entries, usual_entry
from reldesk.editing.naming import renamed
from reldesk.i18n import Phrase
from reldesk.methods.logic.shares import outage_shares
from reldesk.model.labels import fresh_labels
from reldesk.model.problems import ProjectError
from reldesk.model.project import Element, Project
from reldesk.model.voltages import element_voltages
from reldesk.planning.changes import doubled, single_lines, with_breakers
from reldesk.planning.costs import capital_of
from reldesk.planning.losses import Losses
from reldesk.planning.risk import restored
from reldesk.progress import Progress, part
from reldesk.switching.events import Events
from reldesk.switching.network import Network

_MOST_OF_A_KIND = 16
_NEGLIGIBLE = 1e-4

Change = Callable[[Project], Project]


class Proposal(NamedTuple):
    """One change of the scheme, and the elements that it touches."""

    title: Phrase
    elements: tuple[str, ...]
    change: Change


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
            {"change": str(a.proposal.title), "elements": a.proposal.elements, "gain": a.gain, "cost": a.cost}
            for a in self.useful
        ]
        return {
            "measure": self.losses.measure,
            "loss": self.losses.whole,
            "losses": self.losses.account.as_json(),
            "tried": self.tried,
            "advice": rows,
        }


def _with_transfer(project: Project, label: str, voltage_kv: float | None) -> Project:
    old = next(element for element in project.elements if element.id == label)
    new = replace(old, auto_close=True)
    if old.kind != "breaker":
        new = Element(label, "breaker", old.nodes, normally_open=True, auto_close=True, at=old.at)
        new = with_entry(new, entry) if (entry := usual_entry(new, voltage_kv)) else new
    made = replace(project, elements=tuple(new if element is old else element for element in project.elements))
    return made if old.kind == "breaker" else renamed(made, {label: next(fresh_labels("Q", project.ids))})


def _quicker(project: Project) -> Project:
    elements = (replace(e, switching_h=e.switching_h / 2) if e.switching_h else e for e in project.elements)
    settings = replace(project.settings, switching_h=project.settings.switching_h / 2)
    return replace(project, elements=tuple(elements), settings=settings)


def _better_entry(element: Element, voltage_kv: float | None, catalog: Catalog) -> Entry | None:
    """The breaker that fails least, if it fails less than this one."""
    rated = [entry for entry in fitting_entries(catalog, "breaker", voltage_kv) if "failure_rate" in entry.figures]
    best = min(rated, key=lambda entry: entry.figures["failure_rate"], default=None)
    return best if best and best.figures["failure_rate"] < (element.failure_rate or 0.0) else None


def _proposals(project: Project, shares: dict[str, float], catalog: Catalog) -> Iterator[Proposal]:
    """Of each kind of change, those on the elements with the largest share of the outage."""
    voltages = element_voltages(project)
    ranked = sorted(project.elements, key=lambda element: -shares.get(element.id, 0.0))

    def first(is_fit: Callable[[Element], object]) -> list[str]:
        return [element.id for element in ranked if is_fit(element)][:_MOST_OF_A_KIND]

    by_id, lines = {element.id: element for element in ranked}, single_lines(project)
    for label in first(lambda e: e.kind == "breaker" and _better_entry(e, voltages[e.id], catalog)):
        if entry := _better_entry(by_id[label], voltages[label], catalog):
            title = Phrase("Replace {id} with: {entry}", id=label, entry=entry.name)
            yield Proposal(title, (label,), partial(attach, ids=[label], entry_id=entry.id, catalog=catalog))
    for label in first(lambda e: e.kind == "sectionalizer"):
        title = Phrase("Replace {id} and its short-circuiter with a breaker", id=label)
        yield Proposal(title, (label,), partial(with_breakers, ids=[label], entry_id=None, catalog=catalog))
    for label in first(lambda e: e.normally_open and not e.auto_close):
        title = Phrase("Add automatic transfer at {id}", id=label)
        yield Proposal(title, (label,), partial(_with_transfer, label=label, voltage_kv=voltages[label]))
    for label in first(lambda e: e in lines):
        yield Proposal(
            Phrase("Make {id} double-circuit", id=label), (label,), partial(doubled, label=label, catalog=catalog)
        )
    for label in first(lambda e: e.health < 1):
        yield Proposal(Phrase("Repair {id}", id=label), (label,), partial(restored, label=label))
    yield Proposal(Phrase("Halve the switching time"), (), _quicker)


def advise(project: Project, order: int, catalog: Catalog, progress: Progress) -> Advices:
    bare = replace(
        project,
        elements=tuple(replace(e, at=None) for e in project.elements),
        wires=(),
        transits=(),
        criteria=(),
        fault_trees=(),
    )
    losses = Losses(bare, order, part(progress, 0, 0.02))
    proposals = list(_proposals(bare, outage_shares(Events(Network(bare)), order, part(progress, 0.02, 0.05)), catalog))
    useful = []
    for done, proposal in enumerate(proposals):
        try:
            changed = proposal.change(bare)
            own = part(progress, *(0.05 + 0.95 * (done + step) / len(proposals) for step in (0, 1)))
            gain = sum(losses.gains(changed, own).values())
        except ProjectError:
            continue
        if gain > _NEGLIGIBLE * losses.whole:
            capital = capital_of(changed, bare)
            useful.append(Advice(proposal, gain, capital.known if capital.known and not capital.unpriced else None))
    return Advices(losses, sorted(useful, key=lambda advice: -advice.gain), len(proposals))

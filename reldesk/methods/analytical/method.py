"""The analytical method for a target: short interruptions, long ones, and the indices that follow."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from msgspec.structs import replace

from reldesk.formulas import Derivation, Expr, Step, Var, exp, ln, product, total
from reldesk.i18n import Phrase, tr
from reldesk.methods.analytical.elements import Figures
from reldesk.methods.analytical.equivalents import Equivalent
from reldesk.methods.analytical.long import long_interruptions, mode_title
from reldesk.methods.analytical.pricing import damage_terms
from reldesk.methods.analytical.reduction import BlockDiagram, Caption
from reldesk.methods.indices import Result, summarise
from reldesk.methods.structure.blocks import Series
from reldesk.methods.structure.supply import RepairMode, Structure
from reldesk.methods.structure.trips import Trip, Trips
from reldesk.methods.trees.derived import demand_event, fault_label
from reldesk.model.fields import HOURS, MW, PER_YEAR
from reldesk.model.project import HOURS_PER_YEAR
from reldesk.progress import Progress
from reldesk.richtext import plain
from reldesk.switching.events import NOTHING, Events

_MOST_FORMULAS = 700
_MOST_BLOCKS = 160
_YEARS = Phrase("yr")


class ModeFigures(NamedTuple):
    title: str
    share: float
    short_rate: float
    long_rate: float | None
    """None where the target is dark throughout the mode."""


class Analysis(NamedTuple):
    steps: list[Step]
    diagrams: list[BlockDiagram]
    """The first diagram of each kind of interruption and mode."""
    left_out: list[str]
    """The titles of those that are too large to draw."""
    modes: list[ModeFigures]
    figures: list[float]
    """Frequency and hours of short, long and planned interruptions."""


class Analyst:
    def __init__(self, structure: Structure, progress: Progress) -> None:
        self.structure, self._progress = structure, progress

    @cached_property
    def trips(self) -> dict[RepairMode | None, Trips]:
        modes = (None, *self.structure.modes)
        return {mode: Trips(self.structure, mode, lambda _: self._progress(0)) for mode in modes}

    def analysis(self, target: str) -> Analysis:
        structure, figures = self.structure, Figures(self.structure)
        first = Derivation()
        chains = [self._short(first, figures, target, mode) for mode in self.trips]
        shares = [self._share(figures, mode) for mode in structure.modes]
        short_rate, short_down = chains[0]
        if shares:
            normal = Var("w", "0", 1 - total(shares))
            shares = [normal, *shares]
            rates, downs = (total(w * x for w, x in zip(shares, xs, strict=True)) for xs in zip(*chains, strict=True))
            short_rate, short_down = Var("ω", tr("sh"), rates, PER_YEAR), Var("q", tr("sh"), downs)
            first.heading(tr("Short interruptions of {target}: the modes weighted", target=target))
            first.add(tr("Each mode counts with its share of the time:"), short_rate, short_down)

        long = long_interruptions(structure, figures, target, lambda _: self._progress(0))
        last, made = long.derivation, long.total
        long_rate = Var("ω", tr("lg"), total(filter(None, (made.rate, made.lap_rate))), PER_YEAR)
        long_down = Var("q", tr("lg"), total(filter(None, (made.down, made.lap))))
        last.add(tr("Long interruptions, with those during planned work:"), long_rate, long_down)
        if made.work:
            last.add(tr("Planned interruptions, which are not in the totals:"), made.work_rate, made.work)
        steps = [*first.steps, *last.steps]
        diagrams = [step.picture for step in _opening_steps(steps) if isinstance(step.picture, BlockDiagram)]

        # From here on these are given figures, so that the last steps can stand alone.
        given = [one.as_rounded() for one in (short_rate, short_down, long_rate, long_down)]
        totals = Derivation()
        totals.heading(tr("Indices of {target}", target=target))
        if sum(len(step.formulas) for step in steps) > _MOST_FORMULAS or any(map(_is_too_large, diagrams)):
            text = tr("The scheme is too large for a readable derivation, so only the results are given:")
            totals.steps.append(Step(text, tuple(given)))
            steps = []
        self._add_totals(totals, target, given)

        modes = [
            ModeFigures(mode_title(mode), share.value, chain[0].value, _long_rate(one, mode))
            for mode, share, chain, one in zip(self.trips, shares, chains, long.in_mode, strict=False)
        ]
        pairs = ((short_rate, short_down), (long_rate, long_down), (made.work_rate, made.work))
        values = [x for rate, down in pairs for x in (_value(rate), _value(down) * HOURS_PER_YEAR)]
        readable = [diagram for diagram in diagrams if not _is_too_large(diagram)]
        left_out = [diagram.title for diagram in diagrams if _is_too_large(diagram)]
        return Analysis(steps + totals.steps, readable, left_out, modes, values)

    def _share(self, figures: Figures, mode: RepairMode) -> Var:
        own = figures.aggregate(mode.id, self.structure.aggregates[mode.leaf].causes)
        return Var("w", mode.id, total(filter(None, (own.down, own.work))))

    def _short(self, derivation: Derivation, figures: Figures, target: str, mode: RepairMode | None) -> tuple[Var, Var]:
        """One series chain. Faults that matter only if a device fails too are one block for each such device."""
        structure = self.structure
        trips = self.trips[mode].of(target)
        title = tr("Short interruptions of {target}", target=target)
        index = tr("sh")
        if structure.modes:
            title, index = f"{title}: {mode_title(mode)}", f"{index}.{mode.id if mode else 0}"
        blocks: dict[tuple[int, int], list[Trip]] = {}
        for trip in trips:
            blocks.setdefault((trip.demand, trip.cause.outage if trip.demand == NOTHING else 0), []).append(trip)
        captions: dict[int, Caption] = {}
        rates: list[Expr] = []
        by_duration: dict[float, list[Expr]] = {}
        for (demand, _), members in blocks.items():
            labels = [fault_label(structure, trip.cause) for trip in members]
            elements = structure.element_ids(trip.cause for trip in members)
            factors: list[Expr] = []
            if demand == NOTHING:
                label = labels[0] if len(labels) == 1 else structure.events.outages[members[0].cause.outage].id
                captions[len(captions)] = Caption(label, elements)
            else:
                device = demand_event(structure, demand)
                factors = [Var("p", device.id, device.probability or 0.0)]
                captions[len(captions)] = Caption(device.id, (*device.elements, *elements), tuple(labels))
            alike: dict[float, list[Expr]] = {}
            for trip, name in zip(members, labels, strict=True):
                rate = figures.fault_rate(trip.cause, name)
                alike.setdefault(trip.cause.duration_h, []).append(rate if trip.share == 1 else trip.share * rate)
            for duration_h, terms in alike.items():
                rates.append(product([*factors, total(terms)]))
                by_duration.setdefault(duration_h, []).append(rates[-1])

        rate = Var("ω", index, total(rates), PER_YEAR)
        sums = [rate] if len(by_duration) == 1 else [total(terms) for terms in by_duration.values()]
        names = [tr("sw")] if len(sums) == 1 else [f"{tr('sw')}{place + 1}" for place in range(len(sums))]
        hours = [one * Var("T", name, h, HOURS) for one, name, h in zip(sums, names, by_duration, strict=True)]
        down = Var("q", index, total(hours) / HOURS_PER_YEAR if hours else total([]))
        derivation.heading(title)
        derivation.add("", picture=BlockDiagram(title, Series(captions), captions))
        text = tr("Each of these faults interrupts the supply until switching:")
        derivation.add(text if trips else tr("No single fault gives a short interruption."), rate, down)
        return rate, down

    def _add_totals(self, derivation: Derivation, target: str, given: Sequence[Var]) -> None:
        """``given`` is the frequency and the downtime coefficient of short interruptions, and then of long ones."""
        rate, down = Var("ω", "", given[0] + given[2], PER_YEAR), Var("q", "", given[1] + given[3])
        forced = [(given[place].value, given[place + 1].value * HOURS_PER_YEAR) for place in (0, 2)]
        derivation.add(tr("The frequency and the downtime coefficient of all interruptions:"), rate, down)
        derivation.add(tr("Availability:"), Var("K", tr("av"), 1 - down, digits=7))
        if rate.value > 0:
            derivation.add(tr("Mean duration:"), Var("T", tr("m"), HOURS_PER_YEAR * down / rate, HOURS))
            between, design = Var("T", "0", 1 / rate, _YEARS), Var("T", tr("d"), -(ln(0.9) / rate), _YEARS)
            text = tr("Time between failures, design time, and the probability of a year with no interruption:")
            derivation.add(text, between, design, Var("P(1)", "", exp(-rate)))
        network, criterion = self.structure.network, self.structure.criterion(target)
        loads = [network.elements[network.index_of[label]] for label in criterion.loads]
        if criterion.lost < len(loads) or any(load.power_mw is None for load in loads):
            return
        levels = network.project.settings.load_levels
        mean = sum(level.share * level.probability for level in levels)
        energies, damages = [], list[Expr]()
        for load in loads:
            power = Var("P", load.id, load.power_mw or 0.0, MW)
            factors = [power] if mean == 1 else [power, Var("k", tr("load"), mean)]
            energies.append(Var("W", load.id, product([*factors, down, HOURS_PER_YEAR]), Phrase("MWh/yr")))
            damages += damage_terms(
                load, energies[-1], product(factors), max(level.share for level in levels), rate, forced
            )
        energy = energies[0] if len(energies) == 1 else Var("W", "", total(energies), energies[0].unit)
        derivation.add(tr("Energy not supplied:"), energy)
        if damages:
            currency = self.structure.network.project.economics.currency
            unit = Phrase("{currency}/yr", currency=currency) if currency else Phrase("a year")
            derivation.add(tr("Damage:"), Var(tr("D"), "", total(damages), unit))


def _value(quantity: Var | None) -> float:
    return quantity.value if quantity else 0.0


def _long_rate(made: Equivalent | None, mode: RepairMode | None) -> float | None:
    """No other planned work begins in a repair mode."""
    return None if made is None else _value(made.rate) + (0.0 if mode else _value(made.lap_rate))


def _opening_steps(steps: Sequence[Step]) -> list[Step]:
    """The steps whose pictures are titled after their section."""
    heading, found = "", []
    for step in steps:
        heading = step.text if step.is_heading else heading
        if isinstance(step.picture, BlockDiagram) and step.picture.title.startswith(heading):
            found.append(step)
    return found


def _is_too_large(diagram: BlockDiagram) -> bool:
    return not isinstance(diagram.block, int) and diagram.block.size > _MOST_BLOCKS


def _step_json(step: Step) -> dict[str, Any]:
    formulas = [
        {"symbol": plain(one.symbol), "equation": plain(one.equation()), "value": one.value, "unit": str(one.unit)}
        for one in step.formulas
        if math.isfinite(one.value)
    ]
    return {"text": step.text, "formulas": formulas}


def analytical_indices(events: Events, details: bool, progress: Progress) -> Result:
    project = events.network.project
    targets = [item.id for items in (project.loads, project.criteria) for item in items]
    figures: list[list[float]] = []
    steps = {}
    analyst = Analyst(Structure(events), lambda _: progress(len(figures) / len(targets)))
    for target in targets:
        analysis = analyst.analysis(target)
        figures.append(analysis.figures)
        if details:
            steps[target] = {"steps": [_step_json(step) for step in analysis.steps if step.text or step.formulas]}
    return replace(summarise(project, "analytical", None, targets, figures, [{} for _ in targets]), details=steps)

"""The steps of the analytical method for one target, as the window and the JSON give them."""

from collections.abc import Sequence

from reldesk.formulas import Derivation, Step
from reldesk.i18n import number, tr
from reldesk.methods.analytical.analysis import Analysis
from reldesk.methods.analytical.diagrams import long_diagram, short_diagram
from reldesk.methods.analytical.elements import Split
from reldesk.methods.analytical.long import LongDiagram, LongInterruptions
from reldesk.methods.analytical.modes import Mode
from reldesk.methods.analytical.totals import Totals
from reldesk.model.labels import in_ranges


def steps_of(analysis: Analysis) -> list[Step]:
    derivation = Derivation()
    if analysis.is_readable:
        _add_short(derivation, analysis)
        _add_elements(derivation, analysis)
        _add_long(derivation, analysis)
        _add_momentary(derivation, analysis)

    derivation.heading(tr("Indices of {target}", target=analysis.title))
    if not analysis.is_readable:
        text = tr("The scheme is too large for a readable derivation, so only the results are given:")
        derivation.steps.append(Step(text, analysis.totals.given))
    _add_totals(derivation, analysis.totals)
    return derivation.steps


def _ids(modes: Sequence[Mode]) -> str:
    return ", ".join(mode.id for mode in modes)


def _add_short(derivation: Derivation, analysis: Analysis) -> None:
    short = analysis.short
    for chain in short.chains:
        diagram = short_diagram(analysis.title, chain)
        derivation.heading(diagram.title)
        if chain.blocks:
            derivation.add("", picture=diagram)
            derivation.add(tr("Each of these faults interrupts the supply until switching:"), chain.rate)
        else:
            derivation.add(tr("No single fault gives a short interruption."), chain.rate)

    if len(short.chains) > 1:
        derivation.heading(tr("Short interruptions of {target}: the modes weighted", target=analysis.title))
        derivation.add(tr("Each mode counts with its share of the time:"), short.rate)
    if short.unchanged:
        derivation.add(tr("The repair of {ids} leaves the chain as it is.", ids=_ids(short.unchanged)))
    derivation.add(tr("The downtime coefficient:"), short.share)


def _add_momentary(derivation: Derivation, analysis: Analysis) -> None:
    if analysis.momentary.blocks:
        derivation.heading(tr("Momentary interruptions of {target}", target=analysis.target))
        text = tr(
            "After a failure of {ids} a transfer or a reclosing brings the supply back. These are not in the totals:",
            ids=", ".join(block.name for block in analysis.momentary.blocks),
        )
        derivation.add(text, analysis.momentary.rate)


def _add_elements(derivation: Derivation, analysis: Analysis) -> None:
    if not analysis.long.elements:
        return
    derivation.heading(tr("Calculation elements of {target}", target=analysis.title))
    derivation.add(
        tr(
            "Outages that interrupt the supply alone are taken together by where they stand. Others are one element "
            "if they have the same partners in the minimal cut sets."
        )
    )
    for element in analysis.long.elements:
        members = ", ".join(in_ranges(element.members.labels))
        text = f"{element.name} — {element.title} ({members}):"
        derivation.add(text, element.rate, element.forced_share, element.planned_share)


def _add_long(derivation: Derivation, analysis: Analysis) -> None:
    long = analysis.long
    _add_diagram(derivation, analysis, long.normal)
    derivation.add(_split_text(long.split), long.normal.share)
    derivation.add(left_out_text(long))

    for diagram in long.weighted:
        _add_diagram(derivation, analysis, diagram)
        derivation.add(tr("The downtime coefficient:"), diagram.share)
    for diagram in long.counted:
        _add_diagram(derivation, analysis, diagram)
        derivation.add(tr("These overlaps are among the pairs of the normal mode, and are not added again."))
    if long.unchanged:
        derivation.add(
            tr("The repair of {ids} brings no new cut set of one or two elements.", ids=_ids(long.unchanged))
        )
    if long.without_supply:
        derivation.add(tr("There is no supply throughout the repair of {ids}.", ids=_ids(long.without_supply)))

    if long.weighted:
        derivation.heading(tr("Long interruptions of {target}: the modes weighted", target=analysis.title))
        derivation.add(tr("Each mode counts with its share of the time:"), long.rate, long.share)
    if long.planned_rate:
        derivation.add(tr("Planned interruptions, which are not in the totals:"), long.planned_rate, long.planned_share)


def _add_diagram(derivation: Derivation, analysis: Analysis, diagram: LongDiagram) -> None:
    picture = long_diagram(analysis, diagram)
    derivation.heading(picture.title)
    derivation.add("", picture=picture)
    parallel = [stage.rate for stage in diagram.stages if len(stage.chains) > 1]
    if parallel:
        derivation.add(tr("A stage fails when one of its chains does while the others are out:"), *parallel)
    if diagram.repeated_rate:
        derivation.add(tr("Pairs that stand in two stages are taken off once:"), diagram.repeated_rate)
    derivation.add(tr("The frequency of long interruptions:"), diagram.rate)


def _split_text(split: Split) -> str:
    if split == Split.NONE:
        return tr("The downtime coefficient is the sum over the minimal cut sets:")
    return tr(
        "The downtime coefficient is the sum over the minimal cut sets. An element's outages differ too much in "
        "duration for one mean, so they are taken in numbered parts:"
    )


def left_out_text(long: LongInterruptions) -> str:
    """What the hand method leaves out, in one sentence."""
    if long.unexamined_rate:
        return tr(
            "The only cut sets are of many elements, and are left out; they give at most {rate} long interruptions "
            "a year.",
            rate=number(long.unexamined_rate, 2),
        )
    order = max((len(cut.elements) for cut in long.normal.cuts), default=0)
    if order > 2:
        return tr("Cut sets of {order} elements matter here, and are counted; larger ones are left out.", order=order)
    if long.left_out is None:
        return tr("Cut sets of three elements are left out, and their share has not been estimated.")
    if long.left_out == 0:
        return tr("No cut set of three elements is left out.")
    percent = number(100 * long.left_out, 2)
    return tr("Cut sets of three elements are left out; they would add {percent} % to the frequency.", percent=percent)


def _add_totals(derivation: Derivation, totals: Totals) -> None:
    derivation.add(tr("The frequency and the downtime coefficient of all interruptions:"), totals.rate, totals.share)
    derivation.add(tr("Availability:"), totals.availability)
    if totals.mean_duration_h:
        derivation.add(tr("Mean duration:"), totals.mean_duration_h)
        text = tr("Time between failures, design time, and the probability of a year with no interruption:")
        derivation.add(text, totals.between_years, totals.design_years, totals.year_without_interruption)
    if totals.energy:
        derivation.add(tr("Energy not supplied:"), totals.energy)
    if totals.damage:
        derivation.add(tr("Damage:"), totals.damage)

"""Puts the engineer's report together: the verdict, the diagram, the findings, the plan and the assumptions."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from reldesk.documents.content import review_plan, review_verdict
from reldesk.documents.content.note_items import Entry, Listing, Note, NoteItem, Part, PartKind
from reldesk.documents.content.report import Heading
from reldesk.documents.content.tables import Table
from reldesk.documents.content.wording import in_sentence
from reldesk.drawing.figures import Figure
from reldesk.drawing.scheme.captions import with_substations_named
from reldesk.drawing.scheme.changes import marked_changes
from reldesk.drawing.scheme.layout import drawn
from reldesk.drawing.scheme.picture import Diagram
from reldesk.i18n import tr, tr_count
from reldesk.model.project import Project
from reldesk.planning.loading import with_peaks
from reldesk.planning.plans.best import remembered_plan
from reldesk.planning.plans.passing import cheapest_passing
from reldesk.planning.plans.results import Plans
from reldesk.planning.review.checks import review
from reldesk.planning.review.findings import Check, Review, Verdict
from reldesk.progress import Progress, part

_MOST_ROWS = 8
"""Of one kind of check. The other findings are named in the table's notes."""
_FEWEST_PLANS = 8
"""In a report that would be too long."""
_MOST_FAILED_ROWS = 40
"""In the report, where a check that has failed is given with its reason."""
_MOST_NAMED = 40
_MOST_MEASURES = 3
"""A longer plan is not spelt out on the first page, which must keep room for the signatures."""


class Reviewed(NamedTuple):
    """All that the report and the sheet tell of one scheme."""

    project: Project
    """Drawn."""
    order: int
    review: Review
    plans: Plans
    after_plan: Review | None
    """Of the scheme with the plan carried out. None if the plan is to do nothing."""
    passing: tuple[int, Verdict] | None = None
    """If a check fails after the best plan: the first place on the front after which none does, and its verdict."""
    variant: str | None = None
    """Its title, if the project has several."""


def reviewed(
    project: Project, budget: float | None, order: int, progress: Progress, variant: str | None = None
) -> Reviewed:
    project = drawn(project, part(progress, 0, 0.05))
    today = review(project, part(progress, 0.05, 0.1))
    plans = remembered_plan(project, budget, part(progress, 0.1, 0.75), order)
    after_plan = None
    if plans.plan.measures:
        changed = drawn(plans.plan.build(part(progress, 0.75, 0.8)), part(progress, 0.8, 0.8))
        after_plan = review(changed, part(progress, 0.8, 0.85))
    passing = None
    if (after_plan or today).verdict is Verdict.FAILED:
        passing = cheapest_passing(plans, part(progress, 0.85, 1))
    return Reviewed(project, order, today, plans, after_plan, passing, variant)


def variant_sentences(found: Reviewed) -> list[str]:
    return [tr("The variant under review: “{title}”.", title=found.variant)] if found.variant else []


def passing_sentences(found: Reviewed) -> list[str]:
    """If the scheme fails even after the plan: which other plan would do?"""
    if (found.after_plan or found.review).verdict is not Verdict.FAILED:
        return []
    if found.plans.unpriced and not found.plans.measures:
        return []  # with no prices, no plan has been tried
    if found.passing is None:
        return [tr("None of the plans chosen for their loss removes every breach.")]
    place, verdict = found.passing
    return [review_plan.passing_sentence(found.plans, place, verdict)] if place else []


def after_plan_sentence(after_plan: Review) -> str:
    return tr("After the plan, {verdict}", verdict=in_sentence(review_verdict.verdict_sentence(after_plan)))


def diagram_today(found: Reviewed) -> Figure:
    return Figure(tr("Single-line diagram"), Diagram(with_substations_named(found.project)).shapes())


def diagram_after_plan(found: Reviewed, after_plan: Review) -> Figure:
    named = with_substations_named(after_plan.project)
    return Figure(tr("The scheme after the plan"), marked_changes(found.project, named))


def check_tables(found: Review, most_rows: int, most_failed_rows: int = 0) -> Iterator[Table]:
    """A table for each kind of check, with the gravest findings first. Failed ones may take further rows."""
    for check in Check:
        findings = review_verdict.gravest_first(found.of(check))
        if not findings:
            continue
        failed = sum(finding.verdict is Verdict.FAILED for finding in findings)
        shown = max(most_rows, min(failed, most_failed_rows))
        notes = []
        for verdict in Verdict:
            if subjects := [finding.subject for finding in findings[shown:] if finding.verdict == verdict]:
                named = review_verdict.with_count_of_rest(subjects, _MOST_NAMED)
                count = len(subjects)
                notes.append(tr("Also {verdict} ({count}): {names}.", verdict=verdict.word, count=count, names=named))
        yield review_verdict.findings_table(check.heading, findings[:shown], found)._replace(notes=notes)


def _verdict_items(found: Reviewed) -> Iterator[NoteItem]:
    yield from variant_sentences(found)
    yield Heading(review_verdict.verdict_sentence(found.review), level=3)
    yield review_verdict.growth_sentence(found.review)
    yield review_plan.plan_sentence(found.plans)
    if found.after_plan:
        if len(found.plans.plan.measures) <= _MOST_MEASURES:
            yield f"{tr('Measures')}: {review_plan.measures_text(found.plans.plan)}."
        yield after_plan_sentence(found.after_plan)
    yield from passing_sentences(found)
    yield review_verdict.counts_table(found.review, found.after_plan)
    yield review_verdict.signatures_table(found.project)


def _findings_items(found: Reviewed) -> Iterator[NoteItem]:
    yield tr("The findings are of today's scheme. A check that was not made never counts as passed.")
    yield from check_tables(found.review, _MOST_ROWS, _MOST_FAILED_ROWS)


def _plan_items(found: Reviewed, has_both_diagrams: bool, is_brief: bool) -> Iterator[NoteItem]:
    plans = found.plans
    yield review_plan.plan_sentence(plans)
    yield review_plan.measures_table(plans)
    if found.after_plan:
        yield after_plan_sentence(found.after_plan)
        yield review_verdict.growth_sentence(found.after_plan)
    yield from passing_sentences(found)
    if len(plans.front) > 1:
        yield " ".join(review_plan.choice_sentences(plans))
        yield review_plan.front_figure(plans)
        yield review_plan.front_table(plans, _FEWEST_PLANS) if is_brief else review_plan.front_table(plans)
        yield review_plan.margins_table(plans)
    yield review_plan.unpriced_table(plans)
    if found.after_plan and has_both_diagrams:
        yield diagram_after_plan(found, found.after_plan)


def _rules(found: Reviewed) -> list[str]:
    economics = found.project.economics

    return [
        tr(
            "Categories follow PUE 1.2.19–1.2.21 as commonly cited. With every device working, no single failure or "
            "planned outage may give category 1 any interruption but a momentary one, category 2 a long or a "
            "planned one, or category 3 one above 24 h."
        ),
        tr("N−1 is checked at the peak load, and a transformer in the worse of the two seasons."),
        tr(
            "A transformer with a type may carry its permissible emergency overload, in the checks and in the loss "
            "alike. What exceeds it is shed only in those hours of the daily curve."
        ),
        tr(
            "The loss counts unplanned interruptions, capacity deficits and planned interruptions, by cut sets of "
            "order {order}. Switching takes {hours} h, unless a device has its own time.",
            order=found.order,
            hours=found.project.settings.switching_h,
        ),
        tr(
            "The annual cost is the damage, a capital charge of {charge} % and upkeep of {upkeep} % of the capital.",
            charge=100 * economics.capital_charge,
            upkeep=100 * economics.upkeep,
        ),
        tr_count(
            "The discounted cost is the capital, with the upkeep and damage of {count} year at a rate of {rate} %.",
            "The discounted cost is the capital, with the upkeep and damage of {count} years at a rate of {rate} %.",
            economics.service_life_years,
            rate=100 * economics.discount_rate,
        ),
    ]


def _assumption_items(found: Reviewed) -> Iterator[NoteItem]:
    yield tr("The verdict and the plan rest on these rules:")
    yield Listing(_rules(found))
    for remark in found.plans.losses.account.remarks:
        yield tr("The deficits are not exact: {reason}.", reason=str(remark.message))
    yield review_verdict.money_table(found.project)
    yield review_verdict.assumed_table(with_peaks(found.project))

    yield Heading(tr("What was not checked"), level=3)
    yield tr("The review does not cover short-circuit currents, voltage levels, stability or protection settings.")
    if any(load.category == 1 for load in found.project.loads):
        yield tr("Nor does it cover the special group of category 1, which needs a third independent source.")
    if unchecked := found.review.having(Verdict.NOT_CHECKED):
        yield tr("Checks not made for want of data: {count}.", count=len(unchecked))
        yield review_verdict.missing_table(found.review)
    else:
        yield tr("No check was left out for want of data.")


def _entries(items: Iterable[NoteItem], counts: Counter[type]) -> list[Entry]:
    """Figures and tables are numbered right through; ``counts`` has those so far. A table with no rows is left out."""
    entries = []
    for item in items:
        if isinstance(item, Table) and not item.rows:
            continue
        if isinstance(item, Table | Figure):
            counts[type(item)] += 1
            number = str(counts[type(item)])
            entries.append(Entry(number, item, key=f"{type(item).__name__}:{number}"))
        else:
            entries.append(Entry("", item))
    return entries


def review_note(found: Reviewed, *, has_both_diagrams: bool = True, is_brief: bool = False) -> Note:
    """A brief one lists fewer plans."""
    title = f"{tr('Review report')}\n{found.project.title}".strip()
    counts: Counter[type] = Counter()
    parts = [Part(PartKind.PLAIN, "", title, "verdict", _entries(_verdict_items(found), counts))]

    sections: list[tuple[str, str, Iterable[NoteItem]]] = [
        ("diagram", tr("Single-line diagram"), [diagram_today(found)]),
        ("findings", tr("Results of the checks"), _findings_items(found)),
        ("plan", tr("Plan for the budget"), _plan_items(found, has_both_diagrams, is_brief)),
        ("assumptions", tr("What the verdict rests on"), _assumption_items(found)),
    ]
    for number, (key, heading, items) in enumerate(sections, 1):
        parts.append(Part(PartKind.SECTION, str(number), heading, key, _entries(items, counts)))

    numbers = {section.key: section.number for section in parts if section.number}
    numbers |= {entry.key: entry.number for section in parts for entry in section.entries if entry.key}
    return Note(parts, numbers, works={})

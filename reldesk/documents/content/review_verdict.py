"""The verdict of a design review in words, and the tables that an engineer signs under."""

from collections.abc import Sequence

from reldesk.catalog.daily_curves import DAILY_CURVES
from reldesk.documents.content.result_tables import in_money
from reldesk.documents.content.tables import Cell, Column, Table, money_column, text_column
from reldesk.documents.content.wording import in_sentence
from reldesk.i18n import money, number, tr, tr_count
from reldesk.model.economics import Price
from reldesk.model.fields import FIELDS
from reldesk.model.kinds import KINDS
from reldesk.model.labels import first_few, in_ranges
from reldesk.model.project import Project
from reldesk.model.texts import field_text
from reldesk.planning.review.findings import Check, Finding, Review, Verdict

_MOST_NAMED = 4
_MOST_NAMED_IN_CELL = 16
_DAMAGE_RATES = (
    "damage_per_mwh",
    "planned_damage_per_mwh",
    "damage_per_mw",
    "damage_by_duration",
    "momentary_damage_per_mw",
)
_GRAVEST_FIRST = (Verdict.FAILED, Verdict.NOT_CHECKED, Verdict.PASSED)


def gravest_first(findings: list[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: _GRAVEST_FIRST.index(finding.verdict))


def with_count_of_rest(names: Sequence[str], most: int, separator: str = ", ") -> str:
    """Such as "P1, P2 and 3 more". A last name is given, and not counted."""
    if len(names) <= most + 1:
        return separator.join(names)
    return tr("{names} and {count} more", names=separator.join(names[:most]), count=len(names) - most)


def _checks_with(review: Review, verdict: Verdict) -> str:
    """Such as "category of supply (P1, P2); transformer loading (T1)"."""
    named = []
    for check in Check:
        if subjects := [finding.subject for finding in review.of(check) if finding.verdict == verdict]:
            named.append(f"{in_sentence(check.heading)} ({with_count_of_rest(subjects, _MOST_NAMED)})")
    return "; ".join(named)


def _headline(review: Review) -> str:
    return {
        Verdict.PASSED: tr("The scheme passes"),
        Verdict.FAILED: tr("The scheme does not pass"),
        Verdict.NOT_CHECKED: tr("The scheme cannot be passed yet"),
    }[review.verdict]


def verdict_sentence(review: Review) -> str:
    headline = _headline(review)
    if review.verdict is Verdict.PASSED:
        return tr("{verdict}: every check is met at today's load.", verdict=headline)
    if review.verdict is Verdict.NOT_CHECKED:
        checks = _checks_with(review, Verdict.NOT_CHECKED)
        return tr("{verdict}: data are wanting for {checks}.", verdict=headline, checks=checks)

    sentence = f"{headline}: {_checks_with(review, Verdict.FAILED)}."
    if unchecked := review.having(Verdict.NOT_CHECKED):
        sentence += " " + tr("Checks not made for want of data: {count}.", count=len(unchecked))
    return sentence


def growth_sentence(review: Review) -> str:
    """It speaks only of the checks that pass today: the others have no year to fail in."""
    if not review.load_growth:
        return tr("No load growth is assumed.")
    passed = review.having(Verdict.PASSED)
    if not passed:
        return tr("The load grows by {growth} % a year.", growth=review.load_growth)

    failing_later = [finding for finding in passed if finding.first_failing_year]
    if not failing_later:
        return tr_count(
            "With a load growth of {growth} % a year, the checks that pass today hold for {count} year.",
            "With a load growth of {growth} % a year, the checks that pass today hold for {count} years.",
            review.years,
            growth=review.load_growth,
        )
    first = min(failing_later, key=lambda finding: finding.first_failing_year or 0)
    return tr(
        "With a load growth of {growth} % a year, a check that passes today first fails in year {year}: "
        "{check} ({subject}).",
        growth=review.load_growth,
        year=first.first_failing_year,
        check=in_sentence(first.check.heading),
        subject=first.subject,
    )


def failing_year_cell(finding: Finding, review: Review) -> Cell:
    if finding.verdict is Verdict.NOT_CHECKED:
        return None
    if finding.verdict is Verdict.FAILED:
        return tr("today")
    return finding.first_failing_year or f"> {review.years}"


def counts_table(review: Review, after_plan: Review | None) -> Table:
    """A row for each kind of check that applies to the scheme."""
    today = tr("Number of checks")
    columns = [text_column(tr("Check")), *(Column(verdict.word, today) for verdict in Verdict), Column(tr("Verdict"))]
    if after_plan:
        columns.append(Column(tr("After the plan")))

    rows = []
    for check in Check:
        verdicts = [finding.verdict for finding in review.of(check)]
        if not verdicts:
            continue
        row: list[Cell] = [check.heading, *map(verdicts.count, Verdict), review.verdict_of(check).word]
        if after_plan:
            row.append(after_plan.verdict_of(check).word if after_plan.of(check) else None)
        rows.append(row)
    return Table(tr("Summary of the checks"), columns, rows)


def findings_table(title: str, findings: list[Finding], review: Review) -> Table:
    columns = [Column(tr("Subject")), Column(tr("Verdict")), text_column(tr("Reason"))]
    if review.load_growth:
        columns.append(Column(tr("Fails in year")))

    rows = []
    for finding in findings:
        row: list[Cell] = [finding.subject, finding.verdict.word, str(finding.sentence)]
        if review.load_growth:
            row.append(failing_year_cell(finding, review))
        rows.append(row)
    return Table(title, columns, rows)


def datum_title(field: str) -> str:
    return FIELDS[field].full_title if field in FIELDS else field


def missing_table(review: Review) -> Table:
    elements_of: dict[str, list[str]] = {}
    for datum in review.missing:
        elements_of.setdefault(datum.field, []).append(datum.element)

    rows = []
    for field, elements in elements_of.items():
        waiting = [finding for finding in review.findings if any(datum.field == field for datum in finding.missing)]
        checks = dict.fromkeys(finding.check.heading for finding in waiting)
        rows.append([datum_title(field), first_few(in_ranges(elements), _MOST_NAMED_IN_CELL), "; ".join(checks)])
    columns = [text_column(tr("Datum")), text_column(tr("Elements")), text_column(tr("Checks that need it"))]
    return Table(tr("Data that are wanting"), columns, rows)


def _value_text(field: str, value: object) -> str:
    return number(value) if isinstance(value, float) else field_text(field, value)


def assumed_table(project: Project) -> Table:
    """The figures that have no source. Elements with the same figure share a row."""
    elements_of: dict[str, dict[str, list[str]]] = {}
    for element in project.elements:
        for field in element.assumed:
            if field in FIELDS and (value := _value_text(field, getattr(element, field))):
                elements_of.setdefault(field, {}).setdefault(value, []).append(element.id)

    rows = []
    for field, by_value in elements_of.items():
        for value, elements in by_value.items():
            shown = str(DAILY_CURVES[value].title) if field == "daily_curve" else value
            rows.append([datum_title(field), shown, first_few(in_ranges(elements), _MOST_NAMED_IN_CELL)])
    if project.economics.are_prices_assumed:
        rows.append([tr("Prices"), tr("the whole price list"), "—"])
    columns = [text_column(tr("Datum")), Column(tr("Value")), text_column(tr("Elements"))]
    notes = [tr("Planned outages are given as their number a year × the hours of each.")]
    return Table(tr("Assumed figures, which have no source"), columns, rows, notes if "planned" in elements_of else [])


def _priced_item(price: Price) -> str:
    name = str(KINDS[price.kind].title)
    if price.voltage_kv is not None:
        name = tr("{kind}, {voltage} kV", kind=name, voltage=price.voltage_kv)
    if price.catalog:
        name = f"{name}, {price.catalog}"
    return tr("{item}, for 1 km", item=name) if price.kind == "line" else name


def money_table(project: Project) -> Table:
    """The damage rates and the prices, without which no sum of the plan can be checked."""
    rows: list[list[Cell]] = []
    for field in _DAMAGE_RATES:
        loads_of: dict[str, list[str]] = {}
        for load in project.loads:
            if (rate := getattr(load, field)) is not None:
                text = money(rate) if isinstance(rate, float | int) else field_text(field, rate)
                loads_of.setdefault(text, []).append(load.id)
        for text, loads in loads_of.items():
            rows.append([f"{datum_title(field)}: {first_few(in_ranges(loads), _MOST_NAMED_IN_CELL)}", text])

    rows += [[_priced_item(price), price.cost] for price in project.economics.prices]
    columns = [text_column(tr("Datum")), money_column(in_money(tr("Value"), project, yearly=False))]
    return Table(tr("Damage rates and prices"), columns, rows)


def signatures_table(project: Project) -> Table:
    block = project.title_block
    signers = ((tr("Author"), block.author), (tr("Checker"), block.checker), (tr("Approver"), block.approver))
    blank = "_" * 16
    columns = [text_column(tr("Signatory")), text_column(tr("Surname")), Column(tr("Signature")), Column(tr("Date"))]
    return Table(tr("Signatures"), columns, [[role, name or blank, blank, blank] for role, name in signers])

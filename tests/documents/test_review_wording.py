"""What the review's tables and sentences must say, so that the one who signs is not misled."""

import re

import pytest
from msgspec.structs import replace

from reldesk.documents.content import review_plan, review_verdict
from reldesk.documents.content.review_note import check_tables, reviewed
from reldesk.documents.layout import review_sheet, sheets
from reldesk.drawing.shapes import Text
from reldesk.i18n import language, ungrouped
from reldesk.planning.plans.best import best_plan
from reldesk.planning.review.checks import review
from reldesk.planning.review.findings import Check, Verdict
from reldesk.planning.review.wording import named
from reldesk.planning.templates import substation
from reldesk.progress import silent
from tests.support.reviews import manual_tie


@pytest.fixture(scope="module")
def plans():
    return best_plan(manual_tie(), 150, silent)


def test_expected_sums_have_four_digits_and_prices_all_theirs(plans):
    plan = plans.plan._replace(cost=123_456.0, loss=313_714.0, annual_cost=335_936.0, discounted_cost=2_847_597.0)
    row = review_plan.front_table(plans._replace(front=[plans.front[0], plan], plan=plan)).texts()[1]
    assert [ungrouped(text) for text in row[2:]] == ["123456", "313700", "335900", "2848000"]


def test_plans_are_listed_without_gaps_or_the_missing_numbers_are_named(plans):
    points = [plans.plan._replace(cost=100.0 * place, loss=1000.0 / place) for place in range(1, 16)]
    long = plans._replace(front=[plans.front[0], *points])
    assert [row[0] for row in review_plan.front_table(long).rows] == list(range(16))

    short = review_plan.front_table(long, 4)
    omitted = [int(text) for text in re.findall(r"\d+", short.notes[0])]
    assert sorted([row[0] for row in short.rows] + omitted) == list(range(16))


@pytest.mark.parametrize(("cost", "is_noted"), [(200.0, False), (170.0, True)])
def test_a_capital_that_is_not_the_sum_of_its_rows_is_explained(plans, cost, is_noted):
    plan = plans.plan._replace(measures=plans.plan.measures * 2, cost=cost)
    notes = review_plan.measures_table(plans._replace(plan=plan)).notes
    assert any("Apart they cost 200." in note for note in notes) == is_noted


def test_the_report_gives_the_rates_and_prices_that_its_sums_rest_on():
    rows = review_verdict.money_table(manual_tie()).texts()
    assert rows[0][0].endswith("per MWh: P1, P2")
    assert rows[0][1] == "100"
    assert rows[1:] == [["Breaker", "100"], ["Disconnector", "10"]]


def test_a_list_that_is_cut_short_can_end_a_sentence():
    with language("ru"):
        assert f"{named(['Q1', 'Q3', 'Q5', 'Q7', 'Q9', 'Q11'])}." == "Q1, Q3, Q5, Q7, Q9 и другие."
        assert review_verdict.with_count_of_rest(list("ABCDEFG"), 4) == "A, B, C, D и ещё 3"


@pytest.fixture(scope="module")
def sectioned():
    """Each load of category 2 is on one section, and waits out its repair. The substation as a whole never does."""
    scheme = substation("4N", 110)
    buses = [element for element in scheme.elements if element.kind == "bus"]
    load = scheme.loads[0]
    loads = [
        replace(load, id=f"P{number}", nodes=bus.nodes, category=2, at=None) for number, bus in enumerate(buses, 1)
    ]
    others = [element for element in scheme.elements if element.kind != "load"]
    return review(replace(scheme, elements=(*others, *loads), wires=(), criteria=()))


def test_a_substation_that_passes_names_its_loads_that_fail(sectioned):
    (whole,) = [finding for finding in sectioned.of(Check.CATEGORY) if finding.is_substation]
    assert whole.verdict is Verdict.PASSED
    assert str(whole.sentence).endswith("and not for P1, P2.")


def test_a_failed_check_keeps_its_reason_when_a_table_is_shortened(sectioned):
    categories = next(check_tables(sectioned, most_rows=1, most_failed_rows=40))
    assert [row[:2] for row in categories.rows] == [["P1", "failed"], ["P2", "failed"]]


def test_the_tables_of_a_packed_sheet_are_numbered_as_they_stand(monkeypatch):
    def right_to_left(sizes, _area_of, _progress, _further_parts):
        return [(0, 200.0 * (len(sizes) - place), 0.0, 1.0) for place in range(len(sizes))]

    monkeypatch.setattr(review_sheet, "in_columns", lambda _blocks, _area: [])
    monkeypatch.setattr(sheets, "arranged", right_to_left)
    (page,) = review_sheet.review_sheet(reviewed(manual_tie(), 150, 2, silent), silent)
    captions = [shape for shape in page.shapes if isinstance(shape, Text) and shape.text.startswith("Table ")]
    numbers = [int(caption.text.split()[1]) for caption in sorted(captions, key=lambda caption: caption.x)]
    assert len(numbers) > 3
    assert numbers == list(range(1, len(numbers) + 1))

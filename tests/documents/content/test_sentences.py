"""The figures of the sentences, against closed forms."""

from collections import Counter

import pytest

from reldesk.documents.content.plain_words import how_long, how_often, in_percent
from reldesk.documents.content.sentences import MOST_SENTENCES, sentences, subjects, worst
from reldesk.i18n import language
from reldesk.methods.calculation import calculate
from reldesk.methods.logic.causes import leading_causes
from reldesk.methods.logic.classes import interruption_of
from reldesk.methods.logic.ranking import Rankings
from reldesk.model.problems import ProjectError
from reldesk.progress import silent
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from tests.support.schemes import document, element, project, random_scheme

SOURCE = element("G", "source", "s")
LOAD = element("P", "load", "b")


def spaced(text):
    return text.replace("\u00a0", " ")


def told(elements, target="P", **rest):
    result = calculate(project(document(elements, **rest)))
    (sentence,) = sentences(result, [target], silent)
    return sentence._replace(text=spaced(sentence.text), remarks=[spaced(remark) for remark in sentence.remarks])


def parallel_lines(count, **fields):
    """Each between two perfect breakers."""
    elements = [SOURCE, LOAD]
    for n in range(1, count + 1):
        elements.append(element(f"QA{n}", "breaker", f"s x{n}", self_isolating=True))
        elements.append(element(f"W{n}", "line", f"x{n} y{n}", **fields))
        elements.append(element(f"QB{n}", "breaker", f"y{n} b", self_isolating=True))
    return elements


def test_a_series_chain_adds_its_rates_and_names_the_kind_that_fails_most():
    """ω = 0.15 + 0.15 + 0.2 = 0.5; T = (0.3 · 10 + 0.2 · 60)/0.5 = 30 h; the lines have 0.3/0.5."""
    chain = [
        SOURCE,
        element("W1", "line", "s m", failure_rate=0.15, repair_h=10),
        element("W2", "line", "m a", failure_rate=0.15, repair_h=10, planned=[{"rate": 2, "duration_h": 8}]),
        element("T1", "transformer", "a b", failure_rate=0.2, repair_h=60),
        LOAD,
    ]
    sentence = told(chain)
    assert sentence.text == (
        "P loses supply once in 2 years for 30 h. The leading cause is a failure of line W1 or W2 (60 % of the cases)."
    )
    assert sentence.elements == ("W1", "W2")
    assert sentence.remarks == ["Planned outages come on top: 2 times a year for 8 h."]
    with language("ru"):
        assert told(chain).text == (
            "P теряет питание раз в 2 года на 30 ч. Главная причина — отказ линии W1 или W2 (60 % случаев)."
        )


def test_short_and_long_interruptions_are_told_apart():
    """A fault on the spur lasts until switching, 0.4 a year; one on the feeder until the repair, 0.1 a year.

    The hours are 0.4 · 0.5 = 0.2 and 0.1 · 8 = 0.8.
    """
    elements = [
        SOURCE,
        element("Q1", "breaker", "s a"),
        element("W1", "line", "a b", failure_rate=0.1, repair_h=8),
        element("QS1", "disconnector", "b c"),
        element("W2", "line", "c d", failure_rate=0.4, repair_h=8),
        LOAD,
    ]
    sentence = told(elements, settings={"switching_h": 0.5})
    assert sentence.text == (
        "P loses supply once in 2.5 years for 30 min, and once in 10 years for 8 h. "
        "The leading cause is a failure of line W2 (80 % of the cases)."
    )
    assert sentence.remarks == [
        "Long interruptions make 80 % of the time without supply; their leading cause is a failure of line W1 (100 %)."
    ]


def test_two_lines_in_parallel_fail_by_overlap():
    """ω = 2 · λ² · T/8760 = 0.01 a year, and an overlap lasts T/2."""
    sentence = told(parallel_lines(2, failure_rate=1, repair_h=43.8))
    assert sentence.text.startswith("P loses supply once in 100 years for 22 h. ")
    assert "an overlap of failures of W1 and W2 (100 %" in sentence.text


def test_a_cause_beyond_the_order_is_not_mistaken_for_none():
    """ω = 3 · λ³ · (T/8760)² = 3·10⁻⁴ a year, and an overlap lasts T/3."""
    sentence = told(parallel_lines(3, failure_rate=1, repair_h=87.6))
    assert sentence.text.startswith("P loses supply once in 3 300 years for 29 h. ")
    assert "an overlap of several failures (100 %" in sentence.text


def test_a_common_cause_is_named_by_its_members():
    cause = {"id": "towers", "elements": ["W1", "W2"], "failure_rate": 0.05, "repair_h": 20}
    sentence = told(parallel_lines(2), common_causes=[cause])
    assert "once in 20 years for 20 h" in sentence.text
    assert "a common-cause failure of W1 and W2 (100 %" in sentence.text


def test_of_several_common_causes_the_greatest_is_the_example():
    """Both cut the chain: ω = 0.05 + 0.15."""
    lines = [element(f"W{n}", "line", nodes) for n, nodes in enumerate(("s m", "s m", "m b", "m b"), 1)]
    causes = [
        {"id": "near", "elements": ["W1", "W2"], "failure_rate": 0.05, "repair_h": 20},
        {"id": "far", "elements": ["W3", "W4"], "failure_rate": 0.15, "repair_h": 20},
    ]
    sentence = told([SOURCE, *lines, LOAD], common_causes=causes)
    assert "once in 5 years for 20 h" in sentence.text
    assert "a common-cause failure, such as of W3 and W4 (100 %" in sentence.text


def test_what_never_fails_or_has_no_known_frequency_says_so():
    assert told(parallel_lines(1)).text == "P: no failure up to order 2 interrupts the supply."
    sentence = told([SOURCE, element("X", "block", "s b", unavailability=0.001), LOAD])
    assert sentence.text.startswith("P is without supply for 8.8 h a year; how often is unknown")
    assert sentence.text.endswith("a failure of element X (100 % of the time).")


def test_a_transit_and_a_fault_tree_have_sentences_of_their_own():
    elements = parallel_lines(1, failure_rate=0.25, repair_h=6)
    transit = told(elements, "X", transits=[{"id": "X", "nodes": ["s", "b"]}])
    assert transit.text.startswith("Transit X is broken once in 4 years for 6 h. ")
    assert transit.elements == ("W1",)

    events = [{"id": "a", "probability": 0.1}, {"id": "b", "probability": 0.2}]
    tree = {"id": "F", "top": "g", "gates": [{"id": "g", "kind": "or", "inputs": ["a", "b"]}], "events": events}
    assert told(elements, "F", fault_trees=[tree]).text.endswith("a probability of 0.28.")


def test_of_hundreds_of_loads_with_no_substation_the_worst_are_told():
    elements = [SOURCE]
    for n in range(1, 201):
        elements.append(element(f"Q{n}", "breaker", f"s a{n}", self_isolating=True))
        elements.append(element(f"W{n}", "line", f"a{n} b{n}", failure_rate=n / 100, repair_h=5))
        elements.append(element(f"P{n}", "load", f"b{n}"))
    result = calculate(project(elements))
    assert len(subjects(result)) == 200
    found = sentences(result, worst(result, subjects(result)), silent)
    assert [sentence.elements for sentence in found] == [(f"W{200 - n}",) for n in range(MOST_SENTENCES)]
    assert spaced(found[0].text).startswith("P200 loses supply 2 times a year for 5 h.")


@pytest.mark.parametrize("seed", range(12))
def test_the_leading_cause_is_the_greatest_sum_of_the_listed_cut_sets(seed):
    scheme = project(random_scheme(seed))
    try:
        result = calculate(scheme, deepen=False)
    except ProjectError:
        pytest.skip("the random scheme cannot be calculated")
    kinds = {element.id: element.kind for element in scheme.elements}
    events = Events(Network(result.project))
    for label, causes in leading_causes(result, list(result.loads), silent).items():
        sums = {"short": Counter(), "long": Counter(), "planned": Counter()}
        for cut in Rankings(events, 2, silent).of(label, 10**6).cut_sets:
            kind = "several" if cut.code[:2] in ("SS", "RR") else kinds.get(cut.members[0], "common")
            sums[interruption_of(cut.code)][cut.code, kind] += cut.frequency
        for interruption in ("short", "long"):
            amount = causes[interruption].amount if interruption in causes else 0
            assert amount == pytest.approx(max(sums[interruption].values(), default=0))
        assert len(sentences(result, [label], silent)) == 1


@pytest.mark.parametrize(
    ("frequency", "words"),
    [
        (1, "раз в год"),
        (0.97, "раз в год"),
        (1 / 1.5, "раз в 1,5 года"),
        (1 / 3, "раз в 3 года"),
        (1 / 11, "раз в 11 лет"),
        (1 / 21, "раз в 21 год"),
        (1 / 121, "раз в 120 лет"),
        (2, "2 раза в год"),
        (5, "5 раз в год"),
        (5.5, "5,5 раза в год"),
        (1e-300, "реже раза в миллион лет"),
    ],
)
def test_russian_nouns_agree_with_the_figure(frequency, words):
    with language("ru"):
        assert how_often(frequency) == words


def test_rounding_neither_gives_sixty_minutes_nor_makes_a_part_the_whole():
    assert [spaced(how_long(hours)) for hours in (0.001, 0.25, 0.999, 123)] == ["3.6 s", "15 min", "1 h", "120 h"]
    assert [spaced(in_percent(share)) for share in (0.001, 0.5, 0.998, 1)] == ["< 1 %", "50 %", "> 99 %", "100 %"]

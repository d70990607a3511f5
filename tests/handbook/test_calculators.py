import itertools
import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate

import reldesk
from reldesk import i18n
from reldesk.cli.main import main
from reldesk.handbook.contents import CALCULATORS
from reldesk.model.project import Calculation
from tests.support.arithmetic import assert_adds_up
from tests.support.pdf import assert_fit_to_hand_in, text_of


def examples(name):
    return {key: own.example for key, own in CALCULATORS[name].inputs.items()}


def answer(name, **inputs):
    return CALCULATORS[name].solve(CALCULATORS[name].read({key: str(value) for key, value in inputs.items()}))


def found(name, **inputs):
    own = answer(name, **inputs)
    return {key: var.value for key, (_, var) in own.findings.items()} | {k: v[0] for k, v in own.verdicts.items()}


POINT_B = "supply=one-line low_km=50 crew_km=25 upper_rates=1.8 upper_h=4.8"


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("cold-standby rate=0.001 time=100 spares=1", {"reliability": "0.99532"}),
        ("k-of-n k=2 n=3 rate=0,001 time=100", {"reliability": "0.97456", "redundancy": "0.5"}),
        (
            "transfer no_trip=0.1 no_close=0.01 if_neither=0.002 if_no_trip=0.5 if_no_close=0.5 if_both=0.5",
            {"failure_probability": "0.05628", "reliability": "0.94372"},
        ),
        ("life-ratio heating=4.7", {"life_ratio": "0.722"}),
        ("life-ratio heating=6.02", {"life_ratio": "0.659"}),
        ("exponential rate=0.5 time=2", {"reliability": "0.368", "failure_probability": "0.632"}),
        ("element rate=1 repair_h=87.6", {"design_time": "0.105", "availability": "0.990099"}),
        ("series rates=0.02/0.01/0.01/0.01/1/0.01 time=1 unit=yr", {"rate": "1.06"}),
        (f"busbar bays=22 bus_rate={0.03 / 22} breaker_rate=0.003", {"rate": "0.096"}),
        (
            "contacts scheme=voting-contacts no_close=0.1 false_close=0.1",
            {"no_close_approximate": "0.008", "false_close_approximate": "0.03"},
        ),
        (
            "rural supply=line-breakers reserve=manual-neighbour low_km=30 high_km=45 crew_km=20",
            {"low_protection": "0.5625", "high_protection": "0.135", "switching_h": "1.6", "substation_hours": "1.72"},
        ),
        (f"rural reserve=none {POINT_B}", {"frequency": "2.79", "hours": "12.2", "substation_rate": "0.99"}),
        (f"rural reserve=manual-neighbour {POINT_B}", {"frequency": "2.74", "hours": "10.44"}),
        (f"rural reserve=automatic-neighbour {POINT_B}", {"frequency": "2.94", "hours": "12.94"}),
        # Garwood's 95 % limits for a Poisson count: 1.623 and 11.668 for five, 0 and 3.689 for none.
        ("estimate-count failures=5 years=1 confidence=0.95", {"rate_low": "1.623", "rate_high": "11.668"}),
        ("estimate-count failures=0 years=1 confidence=0.95", {"rate_low": "0.000", "rate_high": "3.689"}),
        # The rest are worked by hand.
        ("sample units=100 failed_before=10 failed=20 interval=5", {"density": "0.0400", "hazard": "0.0500"}),
        ("poisson rate=2 time=1 failures=2", {"probability": "0.27067", "at_most": "0.67668"}),
        ("switching-time finding_h=0.3 disconnectors=4", {"switching_h": "0.70"}),
        ("both-busbars plant=thermal rates=0.1/0.3", {"rate": "0.0400"}),
        (
            "breaker static_rate=0.01 repair_h=876 operations=10 per_operation=0.002 switching_h=43.8 per_trip=0.01"
            " rates=2/1 repairs=29.2/87.6 reclosings=0.5/0",
            {"rate": "0.0700", "failure_probability": "0.001300"},
        ),
        (
            "protection demands=200 relay_failures=1 breaker_failures=3 line_rate=0.1 length_km=10 transients=2",
            {"rate": "0.0400"},
        ),
        (
            "line-section line_rate=0.1 length_km=10 line_repair_h=8.76 breaker_rate=0.05 breaker_repair_h=87.6",
            {"rate": "1.100", "failure_probability": "0.002000"},
        ),
        (
            "loop rates=0.1/0.2 trial_h=0.5 search_h=0.5 each_h=0.25 substations=4 upper_rates=0.1 upper_h=6",
            {"restoration_h": "2.00", "mean_duration_h": "3.00"},
        ),
        (
            "machine negative_current=10 currents=0/0/10 voltages=0/0/10 stator_mm=1 end_mm=1 steel=1 temperature=100",
            {"slot_pct": "2.000", "surface_pct": "5.5625", "heating": "5.78125"},
        ),
        ("operator way=compensating person=0.9 equipment=0.8", {"reliability": "0.980"}),
        ("operator way=in-turn person=0.9 equipment=0.8 share=0.25", {"reliability": "0.8250"}),
        ("operator way=emergency person=1 equipment=0.8 share=0.5", {"reliability": "0.66667"}),
        (
            "limits rate=8.76 duration_h=10 sudden_kw=50 sudden_price=30 limited_kw=1 limited_price=10",
            {"ratio": "1.50", "impose": "1"},
        ),
    ],
)
def test_worked_examples(command, expected, capsys):
    assert main(["formula", *command.split(), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert {key: f"{printed[key]:.{len(text.partition('.')[2])}f}" for key, text in expected.items()} == expected


@pytest.mark.parametrize("name", ["exponential", "gamma", "normal", "weibull", "sudden-gradual", "erlang"])
def test_a_law_agrees_with_its_own_slope_and_area(name):
    inputs = examples(name) | ({"threshold": 30, "shape": 1.7} if name == "weibull" else {})

    def p(time):
        is_early = time <= float(inputs.get("threshold", 0))
        return 1.0 if is_early else found(name, **inputs | {"time": time})["reliability"]

    own = found(name, **inputs)
    assert own["density"] == pytest.approx((p(99.99) - p(100.01)) / 0.02, rel=1e-5)
    assert own["reliability"] + own["failure_probability"] == pytest.approx(1)
    if "mean_time" in own:
        end = own["mean_time"] + 14 * own["deviation"]
        mean, square = (integrate.quad(f, 0, end, epsrel=1e-6)[0] for f in (p, lambda t: 2 * t * p(t)))
        assert (own["mean_time"], own["deviation"]) == pytest.approx((mean, math.sqrt(square - mean**2)), rel=1e-3)


def test_insulation_life_gives_back_the_reliability_asked_for():
    life = found("insulation-life", reliability=0.8, rate=0.001, time=100, scale=1e-4, shape=2.5, threshold=7)["life"]
    assert math.exp(-0.1) * math.exp(-1e-4 * (life - 7) ** 2.5) == pytest.approx(0.8)


def test_redundancy_against_a_simulation():
    lives = np.random.default_rng(1).exponential(100, (400_000, 5))
    for own, ends in (
        (found("k-of-n", k=2, n=5, rate=0.01, time=120), np.sort(lives)[:, 3]),
        (found("cold-standby", spares=2, rate=0.01, time=120), lives[:, :3].sum(1)),
    ):
        assert (own["reliability"], own["mean_time"]) == pytest.approx(((ends > 120).mean(), ends.mean()), rel=5e-3)


def test_tiny_probabilities_of_failure_keep_their_digits():
    assert found("cold-standby", spares=2, rate=1e-9, time=1)["failure_probability"] * 6e27 == pytest.approx(1)
    assert found("k-of-n", k=1, n=3, rate=1e-9, time=1)["failure_probability"] * 1e27 == pytest.approx(1)


@pytest.mark.parametrize(
    ("scheme", "size", "conducts"),
    [
        ("series", 2, all),
        ("parallel", 2, any),
        ("two-chains", 4, lambda c: all(c[:2]) or all(c[2:])),
        ("two-pairs", 4, lambda c: any(c[:2]) and any(c[2:])),
        ("voting", 3, lambda c: sum(c) >= 2),
        ("voting-contacts", 6, lambda c: all(c[:2]) or all(c[2:4]) or all(c[4:])),
    ],
)
def test_contact_schemes_against_every_state(scheme, size, conducts):
    def closed(chance):
        states = itertools.product((0, 1), repeat=size)
        return sum(chance ** sum(c) * (1 - chance) ** (size - sum(c)) for c in states if conducts(c))

    own = found("contacts", scheme=scheme, no_close=0.2, false_close=0.3)
    assert (own["no_close"], own["false_close"]) == pytest.approx((1 - closed(0.8), closed(0.3)))


def test_bounds_and_the_test_of_fit_hold_their_levels():
    random = np.random.default_rng(2)

    def estimates(samples):
        return [found("estimate", times="/".join(map(str, times)), units=4) for times in samples]

    true = estimates(random.exponential(1 / (4 * 0.5), (1000, 10)))
    assert np.mean([one["rate_low"] < 0.5 < one["rate_high"] for one in true]) == pytest.approx(0.9, abs=0.025)
    assert np.mean([not one["fits"] for one in true]) == pytest.approx(0.05, abs=0.018)
    assert not any(one["fits"] for one in estimates(random.weibull(5, (20, 20))))


def test_a_switching_sequence_against_a_simulation():
    inputs = dict.fromkeys(("senior", "breaker", "disconnector", "earthing"), 0.95)
    inputs |= {"checker": 0.7, "doer": 0.8, "remote": 0.6, "manual": 0.9, "reading": 0.5, "signals": 0.85}
    random = np.random.default_rng(3)

    def ok(name):
        return random.random(300_000) < inputs[name]

    success = ok("senior") & (ok("senior") | ok("checker")) & (ok("reading") | ok("signals"))
    for device in ("breaker", "disconnector", "disconnector", "earthing"):
        success &= (ok("checker") | ok("doer")) & ok(device)
        if device == "disconnector":
            success &= ok("remote") | (ok("manual") & ok("doer"))
    own = found("switching-sequence", form="written", breakers=1, disconnectors=2, earthings=1, **inputs)
    assert own["reliability"] == pytest.approx(success.mean(), abs=0.003)


def test_suddenness_has_no_jump_at_the_reserve_and_meets_the_rough_estimate():
    def damage(**changes):
        return found("suddenness", **examples("suddenness") | changes)["damage"]

    assert damage(reserve_kwh=8999) - damage(reserve_kwh=9001) == pytest.approx(60)
    assert damage(reserve_kwh=1e6, usable=0) == pytest.approx(60 * 12000)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("k-of-n k=4 n=3 rate=1 time=1", "k-of-n: k: must be at most 3"),
        ("k-of-n k=1.5 n=3 rate=1 time=1", "k: must be a whole number"),
        ("cold-standby rate=-1 time=1 spares=1", "rate: is -1"),
        ("cold-standby rate=1 time=1", "spares: must be given"),
        ("cold-standby rate=1 time=1 spare=1", "did you mean “spares”"),
        ("cold-standby rate=1 rate=2", "given once"),
        ("coldstandby", "did you mean “cold-standby”"),
        ("normal mean=10 deviation=5 time=1", "deviation: must be at most 0.3 of the mean"),
        ("series rates=1,2 time=1", "rates: must be up to"),
        ("rural supply=bridge reserve=automatic-neighbour low_km=1 crew_km=0", "supply: the book has no figures"),
    ],
)
def test_bad_input_names_the_field(command, words, capsys):
    assert main(["formula", *command.split()]) == 2
    assert words in capsys.readouterr().err


def test_the_list_has_each_name_first_and_examples_that_run(capsys):
    assert main(["formula", "--list"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == list(CALCULATORS)
    assert main(["formula", "--list", "--json"]) == 0
    for one in json.loads(capsys.readouterr().out)["calculators"]:
        assert main(["formula", one["name"], *(f"{own['key']}={own['example']}" for own in one["inputs"])]) == 0
        assert main(["formula", one["name"], "--list"]) == 0


@pytest.mark.parametrize("language", i18n.LANGUAGES)
def test_the_printed_numbers_give_the_printed_results(language):
    with i18n.language(language):
        steps = [step for name in CALCULATORS for step in answer(name, **examples(name)).derivation.steps]
        assert sum(assert_adds_up(var.equation()) for step in steps for var in step.formulas) > 120


@pytest.mark.parametrize("name", CALCULATORS)
@settings(max_examples=40)
@given(data=st.data())
def test_any_input_gives_an_answer_or_a_refusal(name, data):
    inputs, odd = examples(name), ("", "0", "1", "0.5", "3", "50", "1e-300", "1e-9", "1e9", "1e12", "1/2", "1e-320")
    for key in data.draw(st.lists(st.sampled_from(list(inputs)), max_size=3)):
        inputs[key] = data.draw(st.sampled_from(list(CALCULATORS[name].inputs[key].choices or odd)))
    try:
        own = answer(name, **inputs)
    except reldesk.ProjectError as error:
        assert error.problems[0].field or error.problems[0].element
        return
    for key, (_, var) in own.findings.items():
        assert 0 <= var.value <= (1 + 1e-12 if key.endswith(("reliability", "probability")) else math.inf), key
        assert var.equation()


def test_every_calculator_is_saved_and_set_in_the_note(tmp_path):
    kept = tuple(one.kept(one.read(examples(name))) for name, one in CALCULATORS.items())
    reldesk.save(reldesk.Project(calculations=kept), tmp_path / "a")
    reldesk.export(reldesk.load(tmp_path / "a"), tmp_path / "a.pdf", "note")
    assert_fit_to_hand_in(tmp_path / "a.pdf", (210, 297))
    assert "= 0,99532" in text_of(tmp_path / "a.pdf")
    broken = reldesk.Project(calculations=(Calculation("cold-standby", ("rate=1",)),))
    with pytest.raises(reldesk.ProjectError, match="Cold standby: time: must be given"):
        reldesk.export(broken, tmp_path / "a.docx", "note", language="en")

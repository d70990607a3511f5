"""Names, expressions and units of Open-PSA files, against closed forms and SCRAM."""

import random
from math import exp

import pytest

import reldesk
from reldesk.exchange.openpsa_reader import read_openpsa
from reldesk.methods.trees.solution import Solution
from tests.support.scram import needs_scram, solved_by_scram

YEAR = "<system-mission-time/>"
IN_YEARS = '<system-mission-time unit="years"/>'
PARAMETERS = {
    "yearly": ("years-1", 0.01),
    "hourly": ("hours-1", 1e-6),
    "fits": ("fit", 500),
    "life": ("years", 25),
    "repair": ("hours", 10),
}


def call(tag, *arguments):
    parts = []
    for argument in arguments:
        if not isinstance(argument, str):
            parts.append(f'<float value="{argument}"/>')
        elif argument.startswith("<"):
            parts.append(argument)
        else:
            parts.append(f'<parameter name="{argument}"/>')
    return f"<{tag}>{''.join(parts)}</{tag}>"


def parameter(name, unit, body):
    return f'<define-parameter name="{name}" unit="{unit}">{body}</define-parameter>'


def file_of(tree, data=""):
    whole = f'<define-fault-tree name="T">{tree}</define-fault-tree><model-data>{data}</model-data>'
    return f"<opsa-mef>{whole}</opsa-mef>".encode()


def one_event(expression, extra=""):
    known = "".join(parameter(name, unit, f'<float value="{value}"/>') for name, (unit, value) in PARAMETERS.items())
    event = f'<define-basic-event name="a">{expression}</define-basic-event>'
    return file_of('<define-gate name="top"><basic-event name="a"/></define-gate>', event + known + extra)


def probability(content):
    (tree,) = read_openpsa(content)
    return Solution(tree).probability


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (call("GLM", 0, 1e-4, 0.1, YEAR), 9.99001e-4),
        (call("GLM", 0.2, 0, 0, YEAR), 0.2),
        (call("Weibull", 1e5, 2, 0, YEAR), 7.64439e-3),
        (call("Weibull", 1e5, 2, 9000, YEAR), 0),
        (call("exponential", "yearly", YEAR), 1 - exp(-0.01)),
        (call("exponential", "yearly", IN_YEARS), 1 - exp(-0.01)),
        (call("exponential", 0.01, IN_YEARS), 1 - exp(-0.01)),
        (call("exponential", "hourly", IN_YEARS), 1 - exp(-0.00876)),
        (call("exponential", "yearly", 2), 1 - exp(-0.02)),
        (call("exponential", "hourly", "life"), 1 - exp(-0.219)),
        (call("exponential", "fits", 1000), 1 - exp(-5e-4)),
        (call("exponential", call("div", 1, "life"), YEAR), 1 - exp(-0.04)),
        (call("exponential", call("add", "yearly", "hourly"), YEAR), 1 - exp(-0.01876)),
        (call("exponential", call("lognormal-deviate", "yearly", 3, 0.95), YEAR), 1 - exp(-0.01)),
        (call("Weibull", "life", 2, 0, YEAR), 1 - exp(-1 / 625)),
        (call("GLM", 0, "yearly", call("div", 1, "repair"), YEAR), 0.01 / 876.01),
        (call("mul", "yearly", "repair"), 0.1 / 8760),
        (call("sub", 1, call("exp", call("neg", call("mul", "yearly", YEAR)))), 1 - exp(-0.01)),
        # The file converts the units itself.
        (call("exponential", call("div", "yearly", 8760), YEAR), 1 - exp(-0.01)),
        (call("exponential", "yearly", call("div", YEAR, 8760)), 1 - exp(-0.01)),
        (call("exponential", call("mul", "fits", 1e-9), YEAR), 1 - exp(-0.00438)),
        (call("div", call("mul", "yearly", "repair"), 8760), 0.1 / 8760),
    ],
    ids=range(22),
)
def test_laws_and_units_give_the_closed_form(expression, expected):
    assert probability(one_event(expression)) == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize("unit", ["years-1", "hours-1", "fit"])
def test_a_parameter_made_of_others_is_converted_once(unit):
    doubled = parameter("doubled", unit, call("mul", 2, "yearly"))
    assert probability(one_event(call("exponential", "doubled", YEAR), doubled)) == pytest.approx(1 - exp(-0.02))


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        (call("GLM", 0, "yearly", 0.1, YEAR), "a: the units in <GLM> are unclear"),
        (call("exponential", "yearly", 8760), "units in <exponential>"),
        (call("exponential", "life", YEAR), "units in <exponential>"),
        (call("exponential", 1, '<system-mission-time unit="days"/>'), "the unit “days”"),
        (call("exponential", -1, -1), "does not give a number"),
        (call("Weibull", 0, 2, 0, YEAR), "does not give a number"),
        (call("GLM", 0, 1), "does not give a number"),
        (call("periodic-test", 1e-4, 0.1, 720, 100, YEAR), "four arguments"),
        (call("histogram", 1), "<histogram> is not supported"),
    ],
    ids=range(9),
)
def test_what_is_unclear_is_refused(expression, words):
    with pytest.raises(reldesk.ProjectError, match=words):
        read_openpsa(one_event(expression))


@needs_scram
def test_scram_gives_the_same_for_each_expression(tmp_path):
    expressions = [
        call("GLM", 0.02, 1e-4, 2e-4, YEAR),
        call("Weibull", 2e4, 1.7, 500, YEAR),
        *(call("periodic-test", 1e-4, 720, first, YEAR) for first in (100, 120, 9000)),
        *(call(tag, 0.3) for tag in ("abs", "sqrt", "sinh", "tanh")),
        *(call("div", call("add", call(tag, 0.3), 2), 6) for tag in ("sin", "cos", "tan", "asin", "acos", "atan")),
        *(call(tag, 0.2, 0.7) for tag in ("min", "max", "mean", "pow", "uniform-deviate")),
        *(call("div", call(tag, 2.5), 20) for tag in ("log", "log10", "exp", "cosh", "ceil", "floor")),
        *(call("ite", call(tag, 1, 2), 0.1, 0.2) for tag in ("eq", "df", "lt", "gt", "leq", "geq", "and", "or")),
        call("ite", call("not", '<bool value="true"/>'), 0.1, 0.2),
        call("div", call("mod", 7, 4), "<pi/>"),
        call("div", call("beta-deviate", 2, 30), 2),
        call("normal-deviate", 0.3, 0.01),
        call("gamma-deviate", 2, 0.001),
        call("lognormal-deviate", 0.001, 3, 0.95),
        call("lognormal-deviate", -7, 0.5),
    ]
    for expression in expressions:
        (tmp_path / "a.xml").write_bytes(one_event(expression))
        expected, _ = solved_by_scram(tmp_path / "a.xml")
        assert probability(one_event(expression)) == pytest.approx(expected, rel=1e-5), expression


def event(name, value, role=""):
    return f'<define-basic-event name="{name}" {role}><float value="{value}"/></define-basic-event>'


def with_component(top_input):
    top = f'<define-gate name="top"><and><basic-event name="a"/><gate name="{top_input}"/></and></define-gate>'
    inside = '<define-gate name="g"><basic-event name="a"/></define-gate>' + event("a", 0.5)
    return file_of(f'{top}<define-component name="C" role="private">{inside}</define-component>', event("a", 0.1))


@pytest.mark.parametrize("path", ["C.g", "T.C.g"])
def test_a_private_event_is_not_the_public_one_of_that_name(path):
    (tree,) = read_openpsa(with_component(path))
    assert Solution(tree).probability == pytest.approx(0.1 * 0.5)
    assert {found.id for found in tree.events} == {"a", "T.C.a"}


def test_a_private_name_from_outside_is_refused_with_its_path():
    with pytest.raises(reldesk.ProjectError, match=r"top: its input “g” is private; write “T\.C\.g”"):
        read_openpsa(with_component("g"))


def random_component(rng, depth):
    """Each level may hide the public event “a” and the public parameter “p” behind its own."""
    inside = '<define-basic-event name="b"><parameter name="p"/></define-basic-event>'
    inputs = '<basic-event name="a"/><event name="b"/>'
    if rng.random() < 0.5:
        inside += event("a", rng.random())
    if rng.random() < 0.5:
        inside += parameter("p", "float", f'<float value="{rng.random()}"/>')
    for name in ("L", "R") if depth else ():
        inside += f'<define-component name="{name}">{random_component(rng, depth - 1)}</define-component>'
        inputs += f'<gate name="{name}.g"/>'
    return f'<define-gate name="g">{call(rng.choice(["and", "or"]), inputs)}</define-gate>{inside}'


@needs_scram
@pytest.mark.parametrize("seed", range(10))
def test_scram_finds_the_same_names_in_nested_components(seed, tmp_path):
    inside = random_component(random.Random(seed), 2)
    public = event("a", 0.3) + parameter("p", "float", '<float value="0.2"/>')
    top = '<define-gate name="top"><gate name="C.g"/></define-gate>'
    content = file_of(f'{top}<define-component name="C" role="private">{inside}</define-component>', public)
    (tmp_path / "a.xml").write_bytes(content)
    assert probability(content) == pytest.approx(solved_by_scram(tmp_path / "a.xml")[0], rel=1e-5)


def test_a_local_path_comes_before_a_public_name_that_is_written_with_a_dot():
    def event(name, chance):
        return f'<define-basic-event name="{name}"><float value="{chance}"/></define-basic-event>'

    top = '<define-gate name="top"><basic-event name="C.a"/></define-gate>'
    component = f'<define-component name="C" role="private">{event("a", 0.25)}</define-component>'
    assert probability(file_of(top + component, event("C.a", 0.5))) == 0.25

"""The Markov model: its graph, equations, steady state and course in time."""

from collections.abc import Iterator
from typing import NamedTuple

from reldesk.documents.content.report import Item
from reldesk.documents.content.states_report import aggregate_title, as_sentence
from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.drawing.figures import Figure
from reldesk.drawing.plots import Plot, Series, level
from reldesk.drawing.transition_graph import transition_graph
from reldesk.formulas import Var, total
from reldesk.i18n import number, tr, tr_context
from reldesk.methods.states.markov import Markov
from reldesk.richtext import subscript

_MOST_LABELLED = 4
_MOST_DRAWN = 16


class _Transition(NamedTuple):
    """A failure that leads from one state to another, and the repair that leads back, with their rates' symbols."""

    before: int
    after: int
    failure: str
    repair: str


def _crews_share(model: Markov, state: int) -> str:
    """When more is out than there are crews, each repair goes slower by this factor."""
    if model.attention(state) == 1:
        return ""
    under_repair = len(model.states[state])
    if model.crews == 1:
        return f"/{under_repair}"
    return f"·{model.crews}/{under_repair}"


def _transitions(model: Markov) -> list[_Transition]:
    transitions = []
    for before, after, member in model.steps:
        index = subscript(str(member + 1))
        transitions.append(_Transition(before, after, f"λ{index}", f"μ{index}{_crews_share(model, after)}"))
    return transitions


def _probability_symbol(state: int) -> str:
    return f"P{subscript(str(state))}"


def _equations(model: Markov) -> Iterator[str]:
    """Kolmogorov's: a state's probability changes by the flows into it, less the flows out of it."""
    rates_out: list[list[str]] = [[] for _ in model.states]
    flows_in: list[list[str]] = [[] for _ in model.states]
    for before, after, failure, repair in _transitions(model):
        rates_out[before].append(failure)
        flows_in[after].append(f"{failure}·{_probability_symbol(before)}")
        rates_out[after].append(repair)
        flows_in[before].append(f"{repair}·{_probability_symbol(after)}")

    for state in range(len(model.states)):
        probability = _probability_symbol(state)
        leaving = " + ".join(rates_out[state])
        entering = " + ".join(flows_in[state])
        yield f"d{probability}/dt = −({leaving})·{probability} + {entering}"


def _rates_table(model: Markov) -> Table:
    columns = [Column(tr("No.")), text_column(tr("Elements")), Column(tr("λ, 1/yr")), Column(tr("μ, 1/yr"))]
    rows: list[list[Cell]] = []
    for member, aggregate in enumerate(model.aggregates):
        rows.append([member + 1, aggregate_title(aggregate), model.failure_rates[member], model.repair_rates[member]])
    notes = [tr("Repair crews: {count}. All other elements are taken to work.", count=model.crews)]
    notes += map(as_sentence, model.remarks)
    return Table(tr("Failure and repair rates"), columns, rows, notes)


def _graph(model: Markov) -> Figure:
    transitions = _transitions(model)
    if len(model.states) > _MOST_LABELLED:
        transitions = [transition._replace(failure="", repair="") for transition in transitions]
    outages = [len(out) for out in model.states]
    shapes = transition_graph(outages, model.lacking.tolist(), transitions)
    return Figure(tr("Transition graph; a double ring marks a deficit"), shapes)


def _steady_table(model: Markov) -> Table:
    columns = [
        Column(tr("State")),
        text_column(tr("Out of service")),
        Column(tr("Probability"), digits=7),
        Column(tr("Deficit, MW")),
    ]
    rows: list[list[Cell]] = []
    for state, out in enumerate(model.states):
        title = " + ".join(aggregate_title(model.aggregates[member]) for member in out) or tr("all at work")
        peak_deficit_mw = float(model.outcomes[state].deficit_mw[-1].sum())
        rows.append([state, title, float(model.steady[state]), peak_deficit_mw])
    return Table(tr("Steady-state probabilities"), columns, rows)


def _availability(model: Markov) -> Var:
    terms = []
    for state, has_deficit in enumerate(model.lacking):
        if not has_deficit:
            terms.append(Var("P", str(state), float(model.steady[state]), digits=8).as_rounded())
    return Var("K", tr_context("subscript: availability", "av"), total(terms), digits=7)


def _course_figure(model: Markov, steady: float) -> Figure:
    hours, probabilities = model.over_time()
    has_full_supply = ~model.lacking
    availability = probabilities @ has_full_supply  # at each hour, the sum over those states
    course = Series("", hours.tolist(), availability.tolist())
    limit = level(tr("steady state, {value}", value=number(steady, 7)), course.xs, steady, 1)
    return Plot(tr("Availability over time"), tr("Time, h"), tr("Availability"), [course, limit]).figure()


def markov_items(model: Markov) -> list[Item]:
    items: list[Item] = [_rates_table(model)]
    if len(model.states) <= _MOST_DRAWN:
        items.append(_graph(model))

    availability = _availability(model)
    return [
        *items,
        tr("The Kolmogorov equations:"),
        *_equations(model),
        tr("In the steady state the derivatives are zero, and the probabilities add up to 1."),
        _steady_table(model),
        tr("The availability is the probability of the states with no deficit:"),
        availability,
        _course_figure(model, availability.value),
    ]

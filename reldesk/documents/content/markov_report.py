"""The Markov model: its graph, equations, steady state and course in time."""

from collections.abc import Iterator

from reldesk.documents.content.report import Item
from reldesk.documents.content.states_report import aggregate_title, as_sentence
from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.drawing.figures import Figure
from reldesk.drawing.plots import Plot, Series, level
from reldesk.drawing.transition_graph import transition_graph
from reldesk.formulas import Var, total
from reldesk.i18n import number, tr
from reldesk.methods.states.markov import Markov
from reldesk.richtext import subscript

_MOST_LABELLED = 4
_MOST_DRAWN = 16


def _rates(model: Markov) -> list[tuple[int, int, str, str]]:
    found = []
    for before, after, member in model.steps:
        share = "" if model.attention(after) == 1 else f"·{model.crews}/{len(model.states[after])}".replace("·1/", "/")
        found.append((before, after, f"λ{subscript(str(member + 1))}", f"μ{subscript(str(member + 1))}{share}"))
    return found


def _equations(model: Markov) -> Iterator[str]:
    flows = [flow for a, b, there, back in _rates(model) for flow in ((a, b, there), (b, a, back))]
    for state in range(len(model.states)):
        own = f"P{subscript(str(state))}"
        leaving = " + ".join(rate for start, _, rate in flows if start == state)
        entering = " + ".join(f"{rate}·P{subscript(str(start))}" for start, end, rate in flows if end == state)
        yield f"d{own}/dt = −({leaving})·{own} + {entering}"


def markov_items(model: Markov) -> list[Item]:
    titles, lacking = [aggregate_title(one) for one in model.aggregates], model.lacking.tolist()
    columns = [Column(tr("No.")), text_column(tr("Elements")), Column(tr("λ, 1/yr")), Column(tr("μ, 1/yr"))]
    rows: list[list[Cell]] = [
        [n + 1, title, model.failure_rates[n], model.repair_rates[n]] for n, title in enumerate(titles)
    ]
    notes = [tr("Repair crews: {count}. All other elements are taken to work.", count=model.crews)]
    notes += map(as_sentence, model.remarks)
    rates = Table(tr("Failure and repair rates"), columns, rows, notes)
    is_labelled = len(model.states) <= _MOST_LABELLED
    steps = [step if is_labelled else (*step[:2], "", "") for step in _rates(model)]
    graph = transition_graph([len(out) for out in model.states], lacking, steps)
    columns = [
        Column(tr("State")),
        text_column(tr("Out of service")),
        Column(tr("Probability"), digits=7),
        Column(tr("Deficit, MW")),
    ]
    rows = [
        [
            state,
            " + ".join(titles[n] for n in out) or tr("all at work"),
            float(model.steady[state]),
            float(model.outcomes[state].deficit_mw[-1].sum()),
        ]
        for state, out in enumerate(model.states)
    ]
    sound = [
        Var("P", str(state), float(model.steady[state]), digits=8).as_rounded()
        for state, lacks in enumerate(lacking)
        if not lacks
    ]
    availability = Var("K", tr("av"), total(sound), digits=7)
    hours, chances = model.over_time()
    course = Series("", hours.tolist(), (chances @ ~model.lacking).tolist())
    limit = level(tr("steady state, {value}", value=number(availability.value, 7)), course.xs, availability.value, 1)
    figure = Figure(tr("Transition graph; a double ring marks a deficit"), graph)
    return [
        rates,
        *([figure] if len(model.states) <= _MOST_DRAWN else []),
        tr("The Kolmogorov equations:"),
        *_equations(model),
        tr("In the steady state the derivatives are zero, and the probabilities add up to 1."),
        Table(tr("Steady-state probabilities"), columns, rows),
        tr("The availability is the probability of the states with no deficit:"),
        availability,
        Plot(tr("Availability over time"), tr("Time, h"), tr("Availability"), [course, limit]).figure(),
    ]

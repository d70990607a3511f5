"""People and equipment together."""

from typing import Annotated

from reldesk.formulas import Expr, Operand, Var
from reldesk.handbook.calculator import Answer, calculator, exactly
from reldesk.handbook.inputs import chance, choice, count, named, out_of_range
from reldesk.i18n import Phrase, tr

_WAYS = {
    "together": Phrase("both must work"),
    "compensating": Phrase("each makes up for the other"),
    "in-turn": Phrase("one or the other acts"),
    "emergency": Phrase("the operator acts when there is an emergency"),
}
_FORMS = {"standard": Phrase("a standard form"), "written": Phrase("a form written for it"), "none": Phrase("no form")}


def _either(first: Expr, second: Expr) -> Expr:
    """The probability of at least one of two independent events."""
    return first + second - first * second


def _give(answer: Answer, formula: Expr) -> Answer:
    works = answer.chance("reliability", tr("Probability of success"), "R", formula)
    answer.give("failure_probability", tr("Probability of failure"), "Q", exactly(1 - works, max(0, 1 - works.value)))
    return answer


@calculator("operator", Phrase("An operator and equipment"), "6.44–6.49")
def operator(
    way: Annotated[str, choice(Phrase("How they work together"), _WAYS)],
    person: Annotated[Var, chance(Phrase("Reliability of the operator"), Phrase("R_man"), "0.95")],
    equipment: Annotated[Var, chance(Phrase("Reliability of the equipment"), Phrase("R_eq"), "0.99")],
    share: Annotated[
        Var, chance(Phrase("Probability that the operator has to act, for the last two"), "φ", "0.2").optional("0")
    ],
) -> Answer:
    if way == "emergency" and share.value == 1:
        raise out_of_range("share", Phrase("must be less than 1"))
    formulas = {
        "together": person * equipment,
        "compensating": _either(person, equipment),
        "in-turn": person * share + equipment * (1 - share),
        "emergency": equipment * (1 - share) / (1 - person * equipment * share),
    }
    return _give(Answer(), formulas[way])


@calculator("switching-sequence", Phrase("A sequence of switching"), "6.41, 6.52–6.55")
def switching_sequence(
    senior: Annotated[Var, chance(Phrase("Reliability of the shift's senior"), "R_1", "0.995")],
    checker: Annotated[Var, chance(Phrase("Of the person who checks; 0 with none"), "R_2", "0.99")],
    doer: Annotated[Var, chance(Phrase("Of the person who switches"), "R_3", "0.98")],
    form: Annotated[str, choice(Phrase("Switching is done by"), _FORMS)],
    breakers: Annotated[Var, count(Phrase("Operations of breakers"), "L", "2", 1000)],
    breaker: Annotated[Var, chance(Phrase("Reliability of a breaker"), "p_Q", "0.998")],
    disconnectors: Annotated[Var, count(Phrase("Operations of disconnectors"), "M", "4", 1000)],
    disconnector: Annotated[Var, chance(Phrase("Reliability of a disconnector"), "p_QS", "0.999")],
    remote: Annotated[Var, chance(Phrase("Of its remote drive; 0 with none"), Phrase("R_rem"), "0.97")],
    manual: Annotated[Var, chance(Phrase("Of its hand drive"), Phrase("R_hand"), "0.995")],
    earthings: Annotated[Var, count(Phrase("Operations of earthing switches"), "N", "2", 1000)],
    earthing: Annotated[Var, chance(Phrase("Reliability of an earthing switch"), "p_QSG", "0.999")],
    reading: Annotated[Var, chance(Phrase("Probability of reading the state rightly"), Phrase("R_read"), "0.99")],
    signals: Annotated[Var, chance(Phrase("Reliability of the instruments and signals"), Phrase("R_sig"), "0.98")],
) -> Answer:
    answer = Answer()
    title = tr("The information is right")
    informed = answer.chance("information", title, tr("R_inf"), _either(reading, signals))

    # A standard form has been checked beforehand; a written one is wrong only if both who sign it err.
    decisions: dict[str, Operand] = {"standard": 1.0, "written": _either(senior, checker), "none": doer}
    decided = answer.chance("decision", tr("The order of operations is right"), tr("R_dec"), decisions[form])

    # An operation goes wrong if both people err or the apparatus fails. A hand drive stands in for the remote one.
    crew = named("R_32", _either(checker, doer), digits=5)
    by_breaker = answer.chance("breaker", tr("One operation of a breaker"), "R_Q", crew * breaker)
    drives = remote + (1 - remote) * manual * doer
    by_disconnector = answer.chance(
        "disconnector", tr("One operation of a disconnector"), "R_QS", crew * disconnector * drives
    )
    by_earthing = answer.chance("earthing", tr("One operation of an earthing switch"), "R_QSG", crew * earthing)

    # The sequence succeeds only if every step does.
    operations = by_breaker**breakers * by_disconnector**disconnectors * by_earthing**earthings
    return _give(answer, senior * decided * operations * informed)

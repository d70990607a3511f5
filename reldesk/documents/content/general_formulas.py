"""The formulas of the analytical method in letters, each with its symbols and its book."""

import math
from collections.abc import Iterator

from reldesk.documents.content import notation
from reldesk.documents.content.mentions import cite, number_of
from reldesk.documents.content.note_items import Formula, NoteItem, Symbol
from reldesk.formulas import Expr, Var, exp, ln
from reldesk.i18n import Phrase, tr, tr_context
from reldesk.methods import overlap
from reldesk.model.fields import HOURS, MW, PER_YEAR
from reldesk.model.project import HOURS_PER_YEAR, Project

GUIDE = "guide"
SAVINA = "savina"
MWH_A_YEAR = Phrase("MWh/yr")


def _letter(letter: str, index: str = "", unit: object = "") -> Var:
    return Var(letter, index, math.nan, unit)


def _formula(key: str, result: Var, definition: Expr, *where: tuple[Var, str]) -> Formula:
    quantity = Var(result.letter, result.index, definition, result.unit)
    return Formula(key, quantity, [Symbol(*one) for one in where])


def _forced(index: str = "") -> Var:
    return _letter("q", tr("fo.{label}", label=index).rstrip("."))


def _planned(index: str = "") -> Var:
    return _letter("q", tr("pl.{label}", label=index).rstrip("."))


def element_formulas() -> Iterator[NoteItem]:
    rate = _letter("ω", "", PER_YEAR)
    count = _letter("Σn", "i")
    own_rate = _letter("ω", "i", PER_YEAR)
    repair_h = _letter("T", "i", HOURS)
    hours = _letter("τ", "i", Phrase("h/yr"))
    work_rate = _letter("Σν", "j")
    work_h = _letter("t", "j", HOURS)

    yield tr(
        "Devices whose outages have the same consequences for a substation are joined into one "
        "calculation element. They are in series for reliability, so their failure rates add up [{guide},"
        " formula (6.2)]:",
        guide=cite(GUIDE),
    )
    yield _formula(
        notation.SERIES_RATE,
        rate,
        count * own_rate,
        (rate, tr("the failure rate of the element")),
        (_letter("n", "i"), tr("the number of its devices of type i")),
        (own_rate, tr("the failure rate of one such device")),
    )

    yield tr(
        "In the substitutions the subscript i is the type of equipment from the input data. The failure "
        "rate of a line is the rate of one kilometre {rate}, 1/(yr·km), times its length l, km. The "
        "forced downtime coefficient of an element is [{guide}, formulas (6.1) and (6.4)]",
        rate=_letter("ω", "0").symbol,
        guide=cite(GUIDE),
    )
    yield _formula(
        notation.FORCED_SHARE,
        _forced(),
        count * own_rate * repair_h / HOURS_PER_YEAR,
        (repair_h, tr("the mean time of repair of a device; a year has 8760 hours")),
    )

    yield tr("The yearly duration of the planned work on one device is")
    yield _formula(
        notation.PLANNED_HOURS,
        hours,
        work_rate * work_h,
        (_letter("ν", "j", PER_YEAR), tr("the frequency of planned work of kind j (routine repair, overhaul)")),
        (work_h, tr("the duration of one such outage")),
    )

    yield tr("It gives the planned downtime coefficient of an element [{guide}, formula (6.1)]", guide=cite(GUIDE))
    yield _formula(notation.PLANNED_SHARE, _planned(), count * hours / HOURS_PER_YEAR)

    yield tr("The whole share of the time for which an element is out is [{guide}, formula (6.7)]", guide=cite(GUIDE))
    yield _formula(notation.WHOLE_SHARE, _letter("q"), _forced() + _planned())

    yield tr(
        "The mean durations of an element's repair T and of its planned outage t, in hours, are [{guide},"
        " formulas (6.3) and (6.5)]",
        guide=cite(GUIDE),
    )
    yield _formula(notation.MEAN_REPAIR, _letter("T"), HOURS_PER_YEAR * _forced() / rate)
    yield _formula(notation.MEAN_WORK, _letter("t"), HOURS_PER_YEAR * _planned() / work_rate)


def short_formulas() -> Iterator[NoteItem]:
    rate = _letter("ω", f"{tr('sh')}.m", PER_YEAR)
    whole_rate = _letter("ω", tr_context("subscript: short interruption", "sh"), PER_YEAR)
    own_rate = _letter("ω", "i")
    fault_share = _letter("k", tr("s/c.{label}", label="i"))
    calls = _letter("ω", "j", PER_YEAR)
    switching_h = _letter("T", tr_context("subscript: switching", "sw"), HOURS)

    yield tr(
        "A short interruption lasts until switching restores the supply. Its block diagram is one series "
        "chain of the faults that trip the consumer [{guide}, section 6.2], and in each mode m of the "
        "scheme its frequency is",
        guide=cite(GUIDE),
    )
    yield _formula(
        notation.SHORT_RATE,
        rate,
        _letter("Σn", "i") * own_rate * fault_share + _letter("Σp", "j") * calls,
        (fault_share, tr("the share of short circuits among the failures, left out where it is one")),
        (_letter("p", "j"), tr("the probability that the breaker or the automatic transfer j fails when called on")),
        (calls, tr("the frequency of the faults that call on it")),
    )

    yield tr(
        "A repair mode m lasts while its breaker, cross-link or line is out. Its share of the time, and "
        "that of the normal mode, which has the subscript 0, are"
    )
    yield _formula(
        notation.MODE_SHARE,
        _letter("w", "m"),
        (_letter("ω", "m") * _letter("T", "m") + _letter("τ", "m")) / HOURS_PER_YEAR,
    )
    yield _formula(notation.NORMAL_SHARE, _letter("w", "0"), 1 - _letter("Σw", "m"))

    yield tr(
        "The modes exclude one another, so they are summed by the formula of total probability [{guide}, "
        "section 6.5.2]:",
        guide=cite(GUIDE),
    )
    yield _formula(
        notation.WEIGHTED, whole_rate, _letter("w", "0") * _letter("ω", f"{tr('sh')}.0") + _letter("Σw", "m") * rate
    )

    yield tr("The downtime coefficient of short interruptions is")
    yield _formula(
        notation.SHORT_SHARE,
        _letter("q", tr_context("subscript: short interruption", "sh")),
        whole_rate * switching_h / HOURS_PER_YEAR,
        (switching_h, tr("the time of switching")),
    )


def long_formulas(project: Project) -> Iterator[NoteItem]:
    stage = _letter("ω", "s", PER_YEAR)
    repeated = _letter("ω", tr_context("subscript: counted twice", "rep"), PER_YEAR)

    yield tr(
        "A long interruption lasts until a repair ends. Its block diagram is made of stages in series, "
        "which have Roman numerals. A stage of two parallel chains fails when one chain does while the "
        "other is in repair or in planned work [{savina}, formula (5.43)]:",
        savina=cite(SAVINA),
    )
    yield _formula(
        notation.PARALLEL_RATE,
        stage,
        overlap.parallel_rate(_letter("ω", "1"), _letter("q", "1"), _letter("ω", "2"), _letter("q", "2")),
        (
            stage,
            tr(
                "the failure rate of the stage s; the subscripts 1 and 2 stand for the sums over the elements of "
                "its chains"
            ),
        ),
    )

    yield tr("The frequency of long interruptions is the sum over the stages:")
    yield _formula(
        notation.LONG_RATE,
        _letter("ω", tr_context("subscript: long interruption", "lg")),
        _letter("Σω", "s") - repeated,
        (repeated, tr("the failure rate of the pairs of elements that stand in two stages, and so are counted twice")),
    )

    is_exponential = project.settings.planned_overlap == "exponential"
    share = _forced("1") * _forced("2")
    for maintained, failed in (("1", "2"), ("2", "1")):
        repairs = overlap.Repairs(_letter("ω", failed), _forced(failed), _letter("T", failed))
        works = overlap.Works(_planned(maintained), _letter("t", maintained))
        share += overlap.share_during_work([repairs], works, is_exponential)

    yield tr(
        "Two elements are out together when their repairs overlap, or when one fails during the planned "
        "work on the other [{savina}, table 6.1]:",
        savina=cite(SAVINA),
    )
    yield _formula(notation.PAIR_SHARE, _letter("q", "1·2"), share)
    text = tr("The factor that holds t and T allows for the supply coming back as soon as either outage ends.")
    if not is_exponential:
        text += " " + tr("It is written for exponentially distributed durations of both.")
    yield (
        text
        + " "
        + tr(
            "The downtime coefficient of long interruptions is the sum over the minimal cut sets c, which are"
            " such pairs and the elements in series [{guide}, formula (6.19)]:",
            guide=cite(GUIDE),
        )
    )
    yield _formula(
        notation.LONG_SHARE, _letter("q", tr_context("subscript: long interruption", "lg")), _letter("Σq", "c")
    )


def index_formulas() -> Iterator[NoteItem]:
    rate = _letter("ω")
    share = _letter("q")
    years = Phrase("yr")
    availability = _letter("K", tr_context("subscript: availability", "av"))
    duration_h = _letter("T", tr_context("subscript: mean", "m"), HOURS)
    between = _letter("T", "0", years)
    design = _letter("T", tr_context("subscript: design time", "d"), years)
    chance = _letter("P(1)")

    yield tr("The frequency and the downtime coefficient of a substation take in both kinds of interruption:")
    yield _formula(
        notation.TOTAL_RATE,
        rate,
        _letter("ω", tr_context("subscript: short interruption", "sh"))
        + _letter("ω", tr_context("subscript: long interruption", "lg")),
    )
    yield _formula(
        notation.TOTAL_SHARE,
        share,
        _letter("q", tr_context("subscript: short interruption", "sh"))
        + _letter("q", tr_context("subscript: long interruption", "lg")),
    )

    yield tr(
        "The other indices follow from them for a Poisson flow of failures [{savina}, table 6.1]:", savina=cite(SAVINA)
    )
    yield _formula(notation.AVAILABILITY, availability, 1 - share)
    yield _formula(notation.MEAN_DURATION, duration_h, HOURS_PER_YEAR * share / rate)
    yield _formula(notation.BETWEEN, between, 1 / rate)
    yield _formula(notation.DESIGN_TIME, design, -(ln(0.9) / rate))
    yield _formula(
        notation.NO_INTERRUPTION,
        chance,
        exp(-rate),
        (availability, tr("the availability")),
        (duration_h, tr("the mean duration of an interruption")),
        (between, tr("the mean time between interruptions")),
        (design, tr("the design time, which passes with no interruption with a probability of 0.9")),
        (chance, tr("the probability of a year with no interruption")),
    )


def damage_formulas(currency: str, *, is_priced: bool) -> Iterator[NoteItem]:
    energy = _letter("W", "", MWH_A_YEAR)
    power = _letter("P", "", MW)
    share = _letter("q")

    yield tr(
        "The energy that is not supplied during forced interruptions is [{guide}, formula (6.8)]", guide=cite(GUIDE)
    )
    yield _formula(
        notation.ENERGY,
        energy,
        power * share * HOURS_PER_YEAR,
        (power, tr("the mean power of the loads that lose supply")),
        (share, tr("the downtime coefficient by formula ({number})", number=number_of(notation.TOTAL_SHARE))),
    )
    if is_priced:
        price = _letter("y", "0", tr("{currency}/MWh", currency=currency) if currency else "")
        yield tr("The yearly damage from it is [{guide}, formula (6.10)]", guide=cite(GUIDE))
        yield _formula(
            notation.DAMAGE,
            _letter(tr_context("symbol: damage", "D")),
            price * energy,
            (price, tr("the specific damage")),
        )

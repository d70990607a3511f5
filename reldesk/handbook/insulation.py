"""The life of insulation, and how poor power quality shortens it."""

import math
from typing import Annotated

from reldesk.formulas import YEARS, Expr, Var, call, exp, ln, total
from reldesk.handbook.calculator import Answer, calculator, exactly
from reldesk.handbook.inputs import PERCENT, Input, Rate, Time, Unit, named, out_of_range
from reldesk.handbook.laws import Scale, Shape, Threshold
from reldesk.i18n import ContextPhrase, Phrase, tr

_KELVIN = ContextPhrase("unit: kelvin", "K")
_MM = Phrase("mm")
_Doubling = Annotated[
    Var, Input(Phrase("Heating that halves the life"), "ΔΘ_2", "10", _KELVIN, 100, positive=True).optional()
]
_Life = Annotated[Var, Input(Phrase("Life at normal power quality"), "T", "25", YEARS, positive=True).optional()]
_Period = Annotated[Var, Input(Phrase("Time in work"), "t", "1", YEARS, positive=True).optional()]


def _share(title: Phrase, symbol: str, example: str, *, many: bool = False) -> Input:
    return Input(title, symbol, example, PERCENT, 100, many=many, default="" if many else "0")


@calculator("insulation-life", Phrase("Service time for a given reliability"), "4.33, 4.34")
def insulation_life(
    reliability: Annotated[Var, Input(Phrase("Required probability of no failure"), "p", "0.8", most=1, positive=True)],
    rate: Rate,
    time: Time,
    scale: Scale,
    shape: Shape,
    threshold: Threshold,
    unit: Unit,
) -> Answer:
    # Savina (4.33), solved for the age. Sudden failures take λt of the −ln p that is allowed, and ageing the rest.
    # The book prints (4.34) without this minus.
    spare = -(rate * time + ln(reliability))
    if spare.value < 0:
        message = Phrase("must be at most {most}, which sudden failures alone leave", most=exp(-(rate * time)).value)
        raise out_of_range("reliability", message)

    answer = Answer()
    title = tr("Greatest age of the insulation at which this reliability holds")
    answer.give("life", title, tr("t_ins"), threshold + (spare / scale) ** (1 / shape), time.unit)
    return answer


def _give_life(answer: Answer, heating: Var, doubling: Var, life: Var, time: Var) -> None:
    """Savina (4.37): insulation loses half of its life for each ``doubling`` kelvins of extra heating."""
    ratio = answer.give("life_ratio", tr("Share of the life that is left"), "τ", 2 ** -(heating / doubling), digits=3)
    shorter = answer.give("life", tr("Shortened life"), "T′", life * ratio, YEARS)
    rate = answer.give("rate", tr("Hazard rate"), "λ′", 1 / shorter, tr("1/yr"))
    answer.chance("reliability", tr("Probability of no failure"), "p′", exp(-(rate * time)))

    drop = time * (rate - 1 / life)
    title = tr("Relative fall of that probability")
    answer.give("reliability_drop", title, "Δp", exactly(1 - exp(-drop), -math.expm1(-max(drop.value, 0))))


@calculator("life-ratio", Phrase("Life at a higher temperature"), "4.36, 4.37, 4.51–4.53")
def life_ratio(
    heating: Annotated[Var, Input(Phrase("Extra heating"), "ΔΘ", "4.7", _KELVIN, 200)],
    doubling: _Doubling,
    life: _Life,
    time: _Period,
) -> Answer:
    answer = Answer()
    _give_life(answer, heating, doubling, life, time)
    return answer


def _squares(unbalance: tuple[Var, Var], harmonics: list[Var], power: Expr | float) -> Expr:
    """In per cent, of coefficients in per cent. Each harmonic is weighted by its order to ``power``."""

    def weighted(order: float, coefficient: Var) -> Expr:
        square = named(f"{coefficient.letter}_{coefficient.index[0]}({order:g})", coefficient.value) ** 2
        return square * call("^", order, power) if power else square

    terms = (weighted(order, coefficient) for order, coefficient in enumerate(harmonics, 2) if coefficient.value)
    return total([*(coefficient**2 for coefficient in unbalance), *terms]) / 100


@calculator("machine", Phrase("Synchronous machine under poor power quality"), "4.43–4.53")
def machine(
    negative_current: Annotated[Var, _share(Phrase("Negative-sequence current"), "k_2I", "1.67")],
    zero_current: Annotated[Var, _share(Phrase("Zero-sequence current"), "k_0I", "0.26")],
    currents: Annotated[
        list[Var],
        _share(
            Phrase("Current harmonics 2, 3, 4…"), "k_I", "0.27;1.46;0.03;0.47;0;0.64;0;0.06;0;0.14;0;0.04", many=True
        ),
    ],
    negative_voltage: Annotated[Var, _share(Phrase("Negative-sequence voltage"), "k_2U", "0.22")],
    zero_voltage: Annotated[Var, _share(Phrase("Zero-sequence voltage"), "k_0U", "1.306")],
    voltages: Annotated[
        list[Var],
        _share(Phrase("Voltage harmonics 2, 3, 4…"), "k_U", "0.06;2.15;0;0.38;0;0.46;0;0.19;0;0.11;0;0.03", many=True),
    ],
    stator_mm: Annotated[Var, Input(Phrase("Length of the stator"), "l_1", "2000", _MM, positive=True)],
    end_mm: Annotated[Var, Input(Phrase("Length of the end winding"), Phrase("l_end"), "1000", _MM)],
    steel: Annotated[Var, Input(Phrase("Exponent of the steel's losses"), "α", "1.3", most=3).optional()],
    temperature: Annotated[
        Var, Input(Phrase("Winding temperature at normal power quality"), "Θ", "70", "°C", 250, positive=True)
    ],
    doubling: _Doubling,
    life: _Life,
    time: _Period,
) -> Answer:
    for key, harmonics in (("currents", currents), ("voltages", voltages)):
        if len(harmonics) > 39:
            raise out_of_range(key, Phrase("the model ends at harmonic 40"))

    answer = Answer()
    current = (negative_current, zero_current)
    voltage = (negative_voltage, zero_voltage)
    title = tr("Extra heating of the slot insulation and of the end windings")
    slot = answer.give("slot_pct", title, tr("δQ_slot"), _squares(current, currents, 0), PERCENT)

    # The losses in the copper and in the steel, and the stray losses, all leave through the surface.
    copper = named(tr("ΔP_cu"), _squares(current, currents, 0.5), PERCENT)
    stray = named(tr("ΔP_stray"), _squares(voltage, voltages, -2), PERCENT)
    core = named(tr("ΔP_steel"), _squares(voltage, voltages, steel / 2), PERCENT)
    answer.say(tr("Half a turn is as long as the stator and one end winding. The yoke and the teeth lose alike."))
    formula = copper * stator_mm / (stator_mm + end_mm) + stray + 2 * core
    surface = answer.give("surface_pct", tr("Extra heating of the stator's surface"), tr("δQ_surf"), formula, PERCENT)

    # The mean over half a turn, weighted by the lengths of the slot and of the end winding.
    formula = ((slot + surface) * stator_mm + 2 * slot * end_mm) / (stator_mm + end_mm)
    winding = answer.give("winding_pct", tr("Extra heating of the winding"), "δQ", formula, PERCENT)
    heating = answer.give("heating", tr("Extra heating"), "ΔΘ", winding * temperature / 100, _KELVIN)
    _give_life(answer, heating, doubling, life, time)
    return answer

"""The damage of a sudden interruption, and when limits are worth imposing."""

from typing import Annotated

from reldesk.formulas import Var
from reldesk.handbook.calculator import Answer, calculator
from reldesk.handbook.inputs import HOURS, PER_YEAR, Input, chance, named, out_of_range
from reldesk.i18n import Phrase, tr

_KW = Phrase("kW")
_KWH = Phrase("kWh")
_MONEY = Phrase("money")
_PRICE = Phrase("money/kWh")


@calculator("suddenness", Phrase("Suddenness damage from the production cycle"), "7.6–7.10")
def suddenness(
    cycle_kwh: Annotated[Var, Input(Phrase("Energy for one cycle"), Phrase("W_cyc"), "12000", _KWH)],
    done: Annotated[Var, chance(Phrase("Share of the cycle that is done; 0.5 on average"), "τ", "0.5").optional()],
    price: Annotated[Var, Input(Phrase("Specific damage"), "y_w", "60", _PRICE)],
    materials: Annotated[Var, chance(Phrase("Share of raw materials in the product's cost"), "α", "0.4")],
    usable: Annotated[Var, chance(Phrase("Usable share of the spoilt product"), Phrase("K_use"), "0.2")],
    unserved_kwh: Annotated[Var, Input(Phrase("Energy not supplied"), Phrase("W_out"), "3000", _KWH)],
    reserve_kwh: Annotated[Var, Input(Phrase("Energy that the plant can do without"), Phrase("W_res"), "8000", _KWH)],
    minimum_kw: Annotated[Var, Input(Phrase("Technological minimum"), "P_min", "1500", _KW, positive=True)],
    maximum_kw: Annotated[Var, Input(Phrase("Greatest load"), "P_max", "4000", _KW, positive=True)],
) -> Answer:
    if minimum_kw.value > maximum_kw.value:
        raise out_of_range("minimum_kw", Phrase("must be at most {most}", most=maximum_kw.value))

    # Savina (7.6): the work done in the cycle is lost, and so are the materials of the rest, unless still usable.
    answer = Answer()
    lost = answer.give("lost_kwh", tr("Energy that is lost, and is spent again"), "W_1", cycle_kwh * done, _KWH)
    spoilt = named("W_2", cycle_kwh * (1 - done), _KWH)
    power_price = named("y_p", (1 - materials) * price, _PRICE)
    formula = price * (lost + spoilt * materials * (1 - usable)) + power_price * lost

    beyond = lost + unserved_kwh - reserve_kwh
    if beyond.value > 0:
        answer.say(tr("The plant's reserve does not cover this and the energy not supplied."))
        formula += price * beyond

    damage = answer.give("damage", tr("Suddenness damage"), "Y", formula, _MONEY).in_money()
    answer.give("damage_approximate", tr("Its rough estimate"), "Y′", price * cycle_kwh, _MONEY).in_money()

    title = tr("For each kW of the technological minimum")
    answer.give("per_minimum_kw", title, "y_1", damage / minimum_kw, tr("money/kW")).in_money()
    title = tr("For each kW of the greatest load")
    answer.give("per_maximum_kw", title, "y_2", damage / maximum_kw, tr("money/kW")).in_money()
    return answer


@calculator("limits", Phrase("Whether to impose limits"), "7.14")
def limits(
    rate: Annotated[Var, Input(Phrase("Rate of failures that would cause a blackout"), "ω", "12", PER_YEAR)],
    duration_h: Annotated[Var, Input(Phrase("Mean duration of an interruption"), "t", "6", HOURS, 8760)],
    sudden_kw: Annotated[Var, Input(Phrase("Load lost in a blackout"), "P_1", "200000", _KW)],
    sudden_price: Annotated[Var, Input(Phrase("Its specific damage"), "y_1", "300", _PRICE)],
    limited_kw: Annotated[Var, Input(Phrase("Load shed by the limits"), "P_2", "10000", _KW, positive=True)],
    limited_price: Annotated[Var, Input(Phrase("Its specific damage"), "y_2", "40", _PRICE, positive=True)],
) -> Answer:
    if rate.value * duration_h.value > 8760:
        raise out_of_range("duration_h", Phrase("must be at most {most}", most=8760 / rate.value))

    # Savina (7.14): limits cost for as long as they stand, a blackout only for the share of the time that it lasts.
    answer = Answer()
    formula = rate * (duration_h / 8760) * (sudden_kw / limited_kw) * (sudden_price / limited_price)
    ratio = answer.give("ratio", tr("Expected damage of blackouts over the damage of the limits"), "K", formula)
    if ratio.value > 1:
        answer.verdicts["impose"] = (True, tr("K > 1: the limits cost less than the risk, and are worth imposing."))
    else:
        answer.verdicts["impose"] = (False, tr("K ≤ 1: the limits are not worth imposing."))
    return answer

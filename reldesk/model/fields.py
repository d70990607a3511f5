"""The fields of an element: which kinds take each, its range, and its name and unit for the user."""

from typing import NamedTuple

from reldesk.i18n import Phrase
from reldesk.model.kinds import KINDS
from reldesk.model.project import Switching

LARGEST = 1e12
"""No figure may exceed this, so that no product of figures overflows."""

ANY = frozenset(KINDS)
EQUIPMENT = frozenset(name for name, kind in KINDS.items() if kind.equipment)
SWITCHES = frozenset(name for name, kind in KINDS.items() if kind.switch)
LOADS = ANY - EQUIPMENT

PER_YEAR = Phrase("1/yr")
HOURS = Phrase("h")
MW = Phrase("MW")
KV = Phrase("kV")


class Field(NamedTuple):
    """How one field of an element is shown to the user, and what it may hold."""

    title: Phrase
    hint: Phrase
    kinds: frozenset[str]
    type: type = float
    unit: Phrase | None = None
    most: float = LARGEST
    positive: bool = False
    """Zero is refused too. No figure may be negative."""

    @property
    def full_title(self) -> str:
        return f"{self.title}, {self.unit}" if self.unit else str(self.title)


def _kinds_with(extra_field: str) -> frozenset[str]:
    return frozenset(name for name, kind in KINDS.items() if extra_field in kind.extra_fields)


FIELDS = {
    "name": Field(Phrase("Description"), Phrase("Free text under the label."), ANY, str),
    "transformer_type": Field(
        Phrase("Transformer type"),
        Phrase("Gives the rating, losses, cooling, reactance and failure data. A figure that you type wins."),
        _kinds_with("transformer_type"),
        str,
    ),
    "conductor": Field(
        Phrase("Conductor"),
        Phrase("Gives the capacity, by its permissible current, and the reactance. A figure that you type wins."),
        _kinds_with("conductor"),
        str,
    ),
    "voltage_kv": Field(
        Phrase("Voltage"),
        Phrase("Rated voltage. Left empty, it is taken from the neighbours."),
        ANY,
        unit=KV,
        positive=True,
    ),
    "winding_kv": Field(
        Phrase("Winding voltages"),
        Phrase("One for each winding, such as 110/10."),
        _kinds_with("winding_kv"),
        tuple,
        KV,
    ),
    "length_km": Field(Phrase("Length"), Phrase("Multiplies the failure rate per km."), EQUIPMENT, unit=Phrase("km")),
    "failure_rate": Field(
        Phrase("Failure rate"), Phrase("Failures a year, whatever the length."), EQUIPMENT, unit=PER_YEAR
    ),
    "failure_rate_per_km": Field(
        Phrase("Failure rate per km"),
        Phrase("Failures a year on one km, not on 100 km."),
        EQUIPMENT,
        unit=Phrase("1/(km·yr)"),
    ),
    "transient_rate": Field(
        Phrase("Transient faults"), Phrase("Short circuits a year that need no repair."), EQUIPMENT, unit=PER_YEAR
    ),
    "transient_rate_per_km": Field(
        Phrase("Transient faults per km"),
        Phrase("Short circuits a year on one km that need no repair."),
        EQUIPMENT,
        unit=Phrase("1/(km·yr)"),
    ),
    "repair_h": Field(
        Phrase("Repair time"), Phrase("Mean time from the failure to the end of the repair."), EQUIPMENT, unit=HOURS
    ),
    "planned": Field(
        Phrase("Planned outages"),
        Phrase("Outages a year × hours, for each kind of repair: 0.75 × 28; 0.166 × 280."),
        EQUIPMENT,
        tuple,
    ),
    "maintenance_group": Field(
        Phrase("Maintenance group"), Phrase("Elements of one group go out for planned work together."), EQUIPMENT, str
    ),
    "while_out": Field(
        Phrase("Switching for its repair"),
        Phrase("What the staff do while this element is out: close QS1, QO; open QS2."),
        EQUIPMENT,
        Switching,
    ),
    "normally_open": Field(Phrase("Normally open"), Phrase("The switch is open in the normal state."), SWITCHES, bool),
    "auto_close": Field(
        Phrase("Automatic transfer"), Phrase("The open switch closes by itself when supply is lost."), SWITCHES, bool
    ),
    "transfer_h": Field(
        Phrase("Transfer time"),
        Phrase("Time from a failure until the staff bring supply through this normally open switch."),
        SWITCHES,
        unit=HOURS,
    ),
    "recloses": Field(
        Phrase("Automatic reclosing"), Phrase("It closes again after a transient fault."), _kinds_with("recloses"), bool
    ),
    "stuck_probability": Field(
        Phrase("Stuck probability"), Phrase("The chance that it fails to clear a fault."), SWITCHES, most=1
    ),
    "close_failure_probability": Field(
        Phrase("Probability of failing to close"),
        Phrase("The chance that an automatic transfer, or a short-circuiter, fails to close."),
        SWITCHES | _kinds_with("close_failure_probability"),
        most=1,
    ),
    "power_mw": Field(
        Phrase("Mean power"), Phrase("Over the year, not the peak; load levels multiply it."), LOADS, unit=MW
    ),
    "peak_mw": Field(
        Phrase("Peak power"),
        Phrase("For the review and for suddenness damage. Left empty, the highest load level."),
        LOADS,
        unit=MW,
    ),
    "daily_curve": Field(
        Phrase("Daily curve"), Phrase("A typical shape of the day, for the heating of transformers."), LOADS, str
    ),
    "category": Field(
        Phrase("Category"),
        Phrase("1, 2 or 3. Category 3 is shed first; left empty, 2."),
        LOADS,
        int,
        most=3,
        positive=True,
    ),
    "customers": Field(Phrase("Customers"), Phrase("The load's weight in SAIFI and SAIDI."), LOADS, int),
    "damage_per_mwh": Field(
        Phrase("Damage per MWh"), Phrase("Damage from one MWh that is not supplied."), LOADS, unit=Phrase("per MWh")
    ),
    "damage_per_mw": Field(
        Phrase("Suddenness damage"),
        Phrase("Damage from each interruption, for one MW of peak power."),
        LOADS,
        unit=Phrase("per MW"),
    ),
    "momentary_damage_per_mw": Field(
        Phrase("Momentary damage"),
        Phrase("Damage from each break until a transfer or a reclosing, for one MW of peak power."),
        LOADS,
        unit=Phrase("per MW"),
    ),
    "damage_by_duration": Field(
        Phrase("Suddenness by duration"),
        Phrase("Hours × damage for one MW, in place of one figure: 0.5 × 1000; 8 × 5000."),
        LOADS,
        tuple,
    ),
    "damage_exponent": Field(
        Phrase("Exponent of suddenness"),
        Phrase("The power in MW is raised to it. Left empty, 1."),
        LOADS,
        most=3,
        positive=True,
    ),
    "planned_damage_per_mwh": Field(
        Phrase("Planned damage"),
        Phrase("For one MWh lost with warning. Left empty, as without."),
        LOADS,
        unit=Phrase("per MWh"),
    ),
    "minimum_mw": Field(
        Phrase("Technological minimum"),
        Phrase("The power that keeps the process alive. Only its loss is sudden damage."),
        LOADS,
        unit=MW,
    ),
    "output_per_kwh": Field(Phrase("Output per kWh"), Phrase("Units of product from one kWh."), LOADS),
    "output_price": Field(Phrase("Price of output"), Phrase("Of one unit of product."), LOADS),
    "standby_start_h": Field(
        Phrase("Standby start"),
        Phrase("If there is a standby generator, the time that it takes to start."),
        LOADS,
        unit=HOURS,
    ),
    "cost": Field(Phrase("Cost"), Phrase("Of this element, in place of the project's price list."), EQUIPMENT),
    "capacity_mw": Field(Phrase("Capacity"), Phrase("The most power that it can carry."), EQUIPMENT, unit=MW),
    "capacity_mva": Field(
        Phrase("Apparent capacity"),
        Phrase("In place of MW; the power factor multiplies it."),
        EQUIPMENT,
        unit=Phrase("MVA"),
    ),
    "power_factor": Field(
        Phrase("Power factor"),
        Phrase("cos φ of a load, or of what flows through a capacity in MVA. Left empty, 0.9."),
        ANY,
        most=1,
        positive=True,
    ),
    "reactance_ohm": Field(
        Phrase("Reactance"),
        Phrase("For the DC load flow; a transformer's is at its highest voltage."),
        EQUIPMENT,
        unit=Phrase("Ω"),
    ),
    "ageing_factor": Field(
        Phrase("Ageing factor"),
        Phrase("Multiplies the failure rate, where heat shortens the life."),
        EQUIPMENT,
        positive=True,
    ),
    "weibull_shape": Field(
        Phrase("Weibull shape"),
        Phrase("Of simulated times to failure: 1 is exponential, and more is wear."),
        EQUIPMENT,
        most=20,
        positive=True,
    ),
    "unavailability": Field(
        Phrase("Unavailability"),
        Phrase("The probability of being under repair, where that is known."),
        EQUIPMENT,
        most=1,
    ),
    "switching_h": Field(
        Phrase("Switching time"),
        Phrase("Time to isolate this element after its failure. Left empty, the project's."),
        EQUIPMENT,
        unit=HOURS,
    ),
    "health_index": Field(
        Phrase("Health index"), Phrase("1 for sound equipment; less raises the rate."), EQUIPMENT, most=1, positive=True
    ),
    "health_parts": Field(
        Phrase("Health of its parts"),
        Phrase("Weight × index for each part, in place of one index: 0.6 × 0.9; 0.4 × 0.7."),
        EQUIPMENT,
        tuple,
    ),
    "short_circuit_share": Field(
        Phrase("Share of short circuits"), Phrase("The other failures only open the circuit."), EQUIPMENT, most=1
    ),
    "operation_failure_probability": Field(
        Phrase("Failures per operation"), Phrase("The chance of a short circuit in one operation."), SWITCHES, most=1
    ),
    "operations_per_year": Field(Phrase("Operations"), Phrase("Switching operations a year."), SWITCHES, unit=PER_YEAR),
    "unsuccessful_reclosing_share": Field(
        Phrase("Unsuccessful reclosing"),
        Phrase("The share of faults that it must clear a second time."),
        SWITCHES,
        most=1,
    ),
    "one_sided_share": Field(
        Phrase("One-sided short circuits"),
        Phrase("The share of its short circuits that trip one side only."),
        SWITCHES,
        most=1,
    ),
    "one_way": Field(Phrase("One-way"), Phrase("Carries power only from its first terminal."), EQUIPMENT, bool),
    "protective": Field(Phrase("Clears faults"), Phrase("A short circuit does not spread past it."), EQUIPMENT, bool),
    "self_isolating": Field(
        Phrase("Repaired alone"), Phrase("Has its own disconnectors, which are not drawn."), EQUIPMENT, bool
    ),
}

MONEY = ("damage_per_mwh", "damage_per_mw", "momentary_damage_per_mw", "planned_damage_per_mwh", "output_price", "cost")
"""The fields that are in the project's currency."""

_USUAL_FOR_ANY_KIND = (
    "name",
    "transformer_type",
    "conductor",
    "winding_kv",
    "repair_h",
    "planned",
    "normally_open",
    "maintenance_group",
    "health_index",
    "power_mw",
    "peak_mw",
    "daily_curve",
    "category",
    "customers",
    "damage_per_mwh",
    "damage_per_mw",
)
"""Usual for every kind that takes them."""


def is_usual(name: str, kind: str) -> bool:
    """Whether most users fill this field in for this kind."""
    if name == "power_factor" and kind in LOADS:
        return True
    return name in _USUAL_FOR_ANY_KIND or name in KINDS[kind].usual_fields

"""What a column of a load table can hold, and in which units."""

from enum import StrEnum
from typing import NamedTuple

from reldesk.i18n import tr


class Role(StrEnum):
    """What a column holds. Active and reactive power may come as the energy of each interval."""

    IGNORED = "ignored"
    DATE = "date"
    TIME = "time"
    DURATION = "duration"
    APPARENT = "apparent"
    ACTIVE = "active"
    REACTIVE = "reactive"
    ACTIVE_REVERSE = "active-reverse"
    REACTIVE_REVERSE = "reactive-reverse"
    CURRENT = "current"
    VOLTAGE = "voltage"
    POWER_FACTOR = "power-factor"
    AMBIENT = "ambient"


class Unit(StrEnum):
    """The unit of a column's plain numbers. Dates and clock times need none."""

    HOURS = "hours"
    HALF_HOURS = "half-hours"
    QUARTER_HOURS = "quarter-hours"
    MINUTES = "minutes"
    SECONDS = "seconds"
    DAYS = "days"
    MVA = "MVA"
    KVA = "kVA"
    VA = "VA"
    MVAH = "MVAh"
    KVAH = "kVAh"
    PER_UNIT = "pu"
    PER_CENT = "percent"
    MW = "MW"
    KW = "kW"
    W = "W"
    MWH = "MWh"
    KWH = "kWh"
    WH = "Wh"
    MVAR = "Mvar"
    KVAR = "kvar"
    VAR = "var"
    MVARH = "Mvarh"
    KVARH = "kvarh"
    VARH = "varh"
    A = "A"
    KA = "kA"
    KV = "kV"
    V = "V"
    COSINE = "cos"
    TANGENT = "tan"
    CELSIUS = "C"
    FAHRENHEIT = "F"


class Meaning(NamedTuple):
    """A column's role and unit. The unit is ``None`` if the table does not tell it, or none is needed."""

    role: Role
    unit: Unit | None = None


_ACTIVE_UNITS = (Unit.MW, Unit.KW, Unit.W, Unit.MWH, Unit.KWH, Unit.WH)
_REACTIVE_UNITS = (Unit.MVAR, Unit.KVAR, Unit.VAR, Unit.MVARH, Unit.KVARH, Unit.VARH)
UNITS: dict[Role, tuple[Unit, ...]] = {
    Role.IGNORED: (),
    Role.DATE: (),
    Role.TIME: (Unit.HOURS, Unit.HALF_HOURS, Unit.QUARTER_HOURS, Unit.MINUTES, Unit.SECONDS, Unit.DAYS),
    Role.DURATION: (Unit.HOURS, Unit.MINUTES, Unit.SECONDS),
    Role.APPARENT: (Unit.MVA, Unit.KVA, Unit.VA, Unit.PER_UNIT, Unit.PER_CENT, Unit.MVAH, Unit.KVAH),
    Role.ACTIVE: _ACTIVE_UNITS,
    Role.REACTIVE: _REACTIVE_UNITS,
    Role.ACTIVE_REVERSE: _ACTIVE_UNITS,
    Role.REACTIVE_REVERSE: _REACTIVE_UNITS,
    Role.CURRENT: (Unit.A, Unit.KA),
    Role.VOLTAGE: (Unit.KV, Unit.V),
    Role.POWER_FACTOR: (Unit.COSINE, Unit.TANGENT),
    Role.AMBIENT: (Unit.CELSIUS, Unit.FAHRENHEIT),
}
"""The units that each role can have, the commonest first."""

LOAD_ROLES = (Role.APPARENT, Role.ACTIVE, Role.CURRENT)
"""The roles that a load can be made of, the most direct first."""
ENERGY_UNITS = frozenset({Unit.MVAH, Unit.KVAH, Unit.MWH, Unit.KWH, Unit.WH, Unit.MVARH, Unit.KVARH, Unit.VARH})


def role_name(role: Role) -> str:
    return {
        Role.IGNORED: tr("Not used"),
        Role.DATE: tr("Date"),
        Role.TIME: tr("Time"),
        Role.DURATION: tr("Length of the step"),
        Role.APPARENT: tr("Apparent power S"),
        Role.ACTIVE: tr("Active power P"),
        Role.REACTIVE: tr("Reactive power Q"),
        Role.ACTIVE_REVERSE: tr("Reverse active power P−"),
        Role.REACTIVE_REVERSE: tr("Reverse reactive power Q−"),
        Role.CURRENT: tr("Current I"),
        Role.VOLTAGE: tr("Voltage U"),
        Role.POWER_FACTOR: tr("Power factor"),
        Role.AMBIENT: tr("Ambient temperature"),
    }[role]


def unit_name(unit: Unit) -> str:
    return {
        Unit.HOURS: tr("h"),
        Unit.HALF_HOURS: tr("half-hours"),
        Unit.QUARTER_HOURS: tr("quarters of an hour"),
        Unit.MINUTES: tr("min"),
        Unit.SECONDS: tr("seconds"),
        Unit.DAYS: tr("days or their fractions"),
        Unit.MVA: tr("MVA"),
        Unit.KVA: tr("kVA"),
        Unit.VA: tr("VA"),
        Unit.MVAH: tr("MVAh"),
        Unit.KVAH: tr("kVAh"),
        Unit.PER_UNIT: tr("p.u."),
        Unit.PER_CENT: "%",
        Unit.MW: tr("MW"),
        Unit.KW: tr("kW"),
        Unit.W: tr("W"),
        Unit.MWH: tr("MWh"),
        Unit.KWH: tr("kWh"),
        Unit.WH: tr("Wh"),
        Unit.MVAR: tr("Mvar"),
        Unit.KVAR: tr("kvar"),
        Unit.VAR: tr("var"),
        Unit.MVARH: tr("Mvarh"),
        Unit.KVARH: tr("kvarh"),
        Unit.VARH: tr("varh"),
        Unit.A: tr("A"),
        Unit.KA: tr("kA"),
        Unit.KV: tr("kV"),
        Unit.V: tr("V"),
        Unit.COSINE: "cos φ",
        Unit.TANGENT: tr("tan φ"),
        Unit.CELSIUS: "°C",
        Unit.FAHRENHEIT: "°F",
    }[unit]

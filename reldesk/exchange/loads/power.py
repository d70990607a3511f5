"""The load in MVA from whatever was measured: S, P and Q, energy, amperes, or shares of the rating."""

import math
from collections.abc import Sequence
from itertools import pairwise

from reldesk.exchange.loads.columns import LoadColumns, Source
from reldesk.exchange.loads.figures import may_be_thousands
from reldesk.exchange.loads.headings import RELATIVE_UNITS, same_scale
from reldesk.exchange.loads.reading import Choices, OpenQuestionError, Option, Purpose, Question
from reldesk.exchange.loads.roles import ENERGY_UNITS, UNITS, Role, Unit, unit_name
from reldesk.exchange.loads.series import Series
from reldesk.i18n import Phrase, number, tr
from reldesk.model.problems import Problem, refusal, warning

_SCALES = {
    **dict.fromkeys((Unit.KVA, Unit.KW, Unit.KVAR, Unit.KVAH, Unit.KWH, Unit.KVARH, Unit.A, Unit.V), 1e3),
    **dict.fromkeys((Unit.VA, Unit.W, Unit.VAR, Unit.WH, Unit.VARH), 1e6),
    Unit.PER_CENT: 100.0,
}
"""How many of a unit make one MVA, MW, Mvar, MWh, kA, kV or p.u."""
LIGHTEST = 0.15
HEAVIEST = 2.2
"""A peak outside these shares of the rating suggests a wrong unit. They are our own assumption."""
_IMPOSSIBLE = 10
_MOST_PER_UNIT = 2.5
_LEAST_REGISTER_ROWS = 24
_OFFERED = (Unit.MVA, Unit.KVA, Unit.MW, Unit.KW, Unit.KWH, Unit.MWH, Unit.PER_CENT, Unit.PER_UNIT, Unit.A, Unit.KA)


class Conversion:
    """Turns the load's columns into one load, and keeps what it took and assumed on the way."""

    def __init__(
        self, columns: LoadColumns, series: Series, purpose: Purpose, choices: Choices, warnings: list[Problem]
    ) -> None:
        self._columns = columns
        self._main = columns.main[0]
        self._series = series
        self._purpose = purpose
        self._choices = choices
        self._warnings = warnings
        self.taken: list[str] = []
        """The figures used besides the table's, such as “cos φ = 0.9”."""

    def load(self) -> list[float]:
        """In MVA. If only the shape is wanted, in MW, kA or shares as well."""
        if self._main.unit is None:
            self._settle_unit()
        for source in self._columns.all:
            source.unit = source.unit or same_scale(self._main.unit, source.role or Role.IGNORED)
        self._check_thousands()

        if self._main.role == Role.CURRENT:
            return self._from_current()
        load = self._magnitude(self._columns.main, Role.ACTIVE_REVERSE)
        if not self._purpose.apparent:
            return load
        if self._main.role == Role.ACTIVE:
            return self._from_active(load)
        if self._main.unit in RELATIVE_UNITS:
            base_mva = self._base_mva()
            return [share * base_mva for share in load]
        return load

    def _assume(self, message: Phrase, topic: str | None = None) -> None:
        self._warnings.append(warning("assumed", message, self._main.name, topic))

    def _ask_unit(self, message: Phrase) -> OpenQuestionError:
        units = _OFFERED if self._main.role == Role.APPARENT else UNITS[self._main.role or Role.APPARENT]
        return OpenQuestionError(
            Question("unit", message, tuple(Option(unit.value, unit_name(unit)) for unit in units))
        )

    def _peak_figure(self) -> float:
        return max(map(abs, self._series.values[self._main.place]))

    def _settle_unit(self) -> None:
        """The role's usual unit is assumed only where the load then fits the transformer."""
        main = self._main
        peak = self._peak_figure()
        rated_mva = self._purpose.rated_mva
        unit = UNITS[main.role or Role.APPARENT][0]
        if self._purpose.apparent:
            is_doubtful = main.heading.is_vague and not main.is_chosen
            if rated_mva and unit != Unit.A:
                looks_per_unit = 0 < peak <= _MOST_PER_UNIT and peak < LIGHTEST * rated_mva
                is_doubtful = is_doubtful or looks_per_unit or peak > _IMPOSSIBLE * rated_mva
            if is_doubtful:
                message = Phrase(
                    "The table gives no unit for “{name}”, which reaches {peak}. What is it in?",
                    name=main.name,
                    peak=number(peak),
                )
                raise self._ask_unit(message)
            self._assume(Phrase("the table gives no unit; {unit} is assumed", unit=unit_name(unit)), "unit")
        for source in self._columns.main:
            source.unit = unit

    def _check_thousands(self) -> None:
        """18,000 kVA is no load of eighteen kVA on a transformer of forty MVA."""
        main = self._main
        rated_mva = self._purpose.rated_mva
        if not rated_mva or main.role == Role.CURRENT or main.unit in RELATIVE_UNITS or main.unit not in _SCALES:
            return
        peak = self._peak_figure() / _SCALES[main.unit]
        if peak * 1000 < HEAVIEST * rated_mva and may_be_thousands(self._series.rows, main.place):
            example = max((row.cell(main.place) for row in self._series.rows), key=len)
            self._assume(Phrase("the mark in “{text}” is taken to part thousands", text=example))
            for source in self._columns.all:
                if source.unit in _SCALES:
                    values = self._series.values[source.place]
                    for index, row in enumerate(self._series.rows):
                        if abs(values[index]) < 1000 and may_be_thousands([row], source.place):
                            values[index] *= 1000

    def _scaled(self, source: Source) -> list[float]:
        """Energy becomes the mean power of its interval."""
        scale = _SCALES.get(source.unit, 1.0) if source.unit else 1.0
        values = [value / scale for value in self._series.values[source.place]]
        if source.unit not in ENERGY_UNITS:
            return values
        if self._are_registers():
            return self._from_register(source, values)
        return [energy / length_h for energy, length_h in zip(values, self._series.lengths_h, strict=True)]

    def _are_registers(self) -> bool:
        """A meter's running total never falls, as the energy of a day's intervals does."""
        values = self._series.values[self._main.place]
        if self._main.unit not in ENERGY_UNITS or len(values) < 2:
            return False
        rises = [after - before for before, after in pairwise(values)]
        never_falls = min(rises) >= 0 and 2 * rises.count(0) < len(rises)
        if self._main.heading.is_register:
            return 10 * len([rise for rise in rises if rise < 0]) < len(rises)
        return never_falls and len(values) >= _LEAST_REGISTER_ROWS

    def _from_register(self, source: Source, totals: Sequence[float]) -> list[float]:
        if source is self._main:
            self._assume(Phrase("these are a meter's running totals; the load is found from their differences"))
        powers = []
        for index in range(1, len(totals)):
            if totals[index] < totals[index - 1]:
                raise self._series.rows[index].refusal(Phrase("the meter's running total falls here"), source.place)
            length_h = self._series.hours[index] - self._series.hours[index - 1]
            powers.append((totals[index] - totals[index - 1]) / length_h)
        return [*powers, powers[-1]]

    def _summed(self, phases: Sequence[Source]) -> list[float]:
        return [sum(values) for values in zip(*map(self._scaled, phases), strict=True)]

    def _magnitude(self, forward: Sequence[Source], reverse_role: Role) -> list[float]:
        """Current heats the windings whichever way it flows. A meter counts the two ways apart, so they add up."""
        values = self._summed(forward)
        reverse = self._columns.others.get(reverse_role)
        backward = self._summed(reverse) if reverse else [0.0] * len(values)
        if reverse_role == Role.ACTIVE_REVERSE:
            flows = zip(self._series.rows, values, backward, strict=True)
            self._report_reverse([row.place() for row, value, back in flows if value < 0 or back])
        return [abs(value) + abs(back) for value, back in zip(values, backward, strict=True)]

    def _report_reverse(self, places: Sequence[str]) -> None:
        if places:
            message = Phrase(
                "reverse flow heats a transformer too, so its magnitude is taken (such rows: {count})",
                count=len(places),
            )
            self._warnings.append(warning("reverse-flow", message, places[0]))

    def _from_active(self, active: list[float]) -> list[float]:
        """S = √(P² + Q²), or S = P / cos φ."""
        if reactive := self._columns.others.get(Role.REACTIVE):
            self._note_unused(self._choices.power_factor, "power_factor")
            return list(map(math.hypot, active, self._magnitude(reactive, Role.REACTIVE_REVERSE)))
        if factors := self._columns.others.get(Role.POWER_FACTOR):
            self._note_unused(self._choices.power_factor, "power_factor")
            return [power / cosine for power, cosine in zip(active, self._cosines(factors[0], active), strict=True)]

        cosine = self._choices.power_factor
        if cosine is None:
            message = Phrase(
                "“{name}” is active power, but a transformer is heated by the apparent. What is cos φ?",
                name=self._main.name,
            )
            raise OpenQuestionError(Question("power_factor", message))
        if not 0.01 <= cosine <= 1:
            raise refusal("range", Phrase("must be from {least} to {most}", least=number(0.01), most=1), "cos φ")
        self.taken.append(f"cos φ = {number(cosine)}")
        return [power / cosine for power in active]

    def _note_unused(self, answer: float | None, topic: str) -> None:
        if answer is not None:
            self._assume(Phrase("the table's own figures are used in place of the one given"), topic)

    def _cosines(self, source: Source, active: Sequence[float]) -> list[float]:
        values = self._series.values[source.place]
        if source.unit == Unit.TANGENT:
            return [1 / math.hypot(1, tangent) for tangent in values]
        for row, cosine, power in zip(self._series.rows, values, active, strict=True):
            if power and not 0.01 <= abs(cosine) <= 1:
                raise row.refusal(Phrase("must be from {least} to {most}", least=number(0.01), most=1), source.place)
        return [abs(cosine) or 1.0 for cosine in values]

    def _from_current(self) -> list[float]:
        """S = √3 · U · I. The hottest winding is that of the phase with the most current."""
        phases = list(zip(*map(self._scaled, self._columns.main), strict=True))
        rows = zip(self._series.rows, phases, strict=True)
        self._report_reverse([row.place() for row, values in rows if min(values) < 0])
        currents = [max(map(abs, values)) for values in phases]
        if len(self._columns.main) > 1:
            self.taken.append(tr("the phase with the most current"))
        if not self._purpose.apparent:
            return currents

        if measured := self._columns.others.get(Role.VOLTAGE):
            self._note_unused(self._choices.voltage_kv, "voltage_kv")
            source = measured[0]
            if source.unit is None:
                source.unit = Unit.V if max(self._series.values[source.place]) > 1200 else Unit.KV
            voltages = [abs(voltage) for voltage in self._scaled(source)]
        else:
            voltage_kv = self._voltage_kv(max(currents))
            self.taken.append(f"U = {number(voltage_kv)} {unit_name(Unit.KV)}")
            voltages = [voltage_kv] * len(currents)
        return [math.sqrt(3) * voltage * current for voltage, current in zip(voltages, currents, strict=True)]

    def _voltage_kv(self, peak_ka: float) -> float:
        heading = self._main.heading
        if self._choices.voltage_kv is not None:
            return _positive(self._choices.voltage_kv, "U")
        voltage_kv = heading.voltage_kv
        if not voltage_kv and not heading.is_lower_side:
            voltage_kv = self._purpose.voltage_kv
            rated_mva = self._purpose.rated_mva
            if voltage_kv and rated_mva and math.sqrt(3) * voltage_kv * peak_ka > HEAVIEST * rated_mva:
                voltage_kv = None
        if not voltage_kv:
            message = Phrase(
                "“{name}” is a current, and the table does not tell of which winding. At what voltage, in kV?",
                name=self._main.name,
            )
            raise OpenQuestionError(Question("voltage_kv", message))
        message = Phrase(
            "the current is taken at {voltage} kV; the winding's own rated voltage gives the exact load",
            voltage=number(voltage_kv),
        )
        self._assume(message, "voltage_kv")
        return voltage_kv

    def _base_mva(self) -> float:
        base_mva = self._choices.rated_mva
        if base_mva is None and not self._main.heading.is_of_peak:
            base_mva = self._purpose.rated_mva
        if base_mva is None:
            message = Phrase("“{name}” is a relative load. How many MVA are its 100 %?", name=self._main.name)
            raise OpenQuestionError(Question("rated_mva", message))
        self.taken.append(f"100 % = {number(_positive(base_mva, 'S'))} {unit_name(Unit.MVA)}")
        return base_mva


def _positive(value: float, name: str) -> float:
    if not 0 < value < 1e6:
        raise refusal("range", Phrase("must be above zero and below a million"), name)
    return value

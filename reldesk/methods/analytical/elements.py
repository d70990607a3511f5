"""The figures of elements, and of the aggregates of those that go out together."""

import math
from collections import Counter
from collections.abc import Sequence

from reldesk.formulas import Expr, Var, ln, total
from reldesk.i18n import tr
from reldesk.methods.analytical.equivalents import Equivalent, quantity
from reldesk.methods.structure.supply import Structure
from reldesk.model.fields import FIELDS, HOURS, PER_YEAR
from reldesk.model.project import HOURS_PER_YEAR, Element
from reldesk.switching.events import Cause, Mode


class Figures:
    """Gives each figure one variable, so that a derivation defines it once."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._rates: dict[str, Var] = {}

    def _element(self, label: str) -> Element | None:
        network = self._structure.network
        return network.elements[network.index_of[label]] if label in network.index_of else None

    def _given(self, letter: str, index: str, element: Element, name: str) -> Var:
        return Var(letter, index, getattr(element, name), FIELDS[name].unit or "")

    def _static_terms(self, element: Element) -> list[Expr]:
        label, terms = element.id, list[Expr]()
        if element.failure_rate:
            terms.append(self._given("ω", tr("st.{label}", label=label), element, "failure_rate"))
        if element.failure_rate_per_km:
            per_km = self._given("ω", f"0.{label}", element, "failure_rate_per_km")
            terms.append(per_km * self._given("l", label, element, "length_km"))
        if terms and element.ageing_factor not in (None, 1):
            terms = [total(terms) * self._given("k", label, element, "ageing_factor")]
        if element.health != 1:
            health = ln(Var("J", label, element.health))
            terms = [total(terms) - health if terms else -health]
        return terms

    def _operation_terms(self, element: Element) -> list[Expr]:
        if not element.operation_rate:
            return []
        chance = self._given("a", element.id, element, "operation_failure_probability")
        return [chance * self._given("N", element.id, element, "operations_per_year")]

    def rate(self, label: str, value: float) -> Var:
        """The rate of all of an element's failures, or of a common cause."""
        if label not in self._rates:
            element = self._element(label)
            terms = [*self._static_terms(element), *self._operation_terms(element)] if element else []
            is_given = not terms or (len(terms) == 1 and isinstance(terms[0], Var))
            self._rates[label] = quantity("rate", label, value if is_given else total(terms))
        return self._rates[label]

    def fault_rate(self, cause: Cause, index: str) -> Var:
        """The rate of one way of failing."""
        label = self._structure.events.outages[cause.outage].id
        element = self._element(label)
        if index == label or not element:
            return self.rate(label, cause.rate)
        if index not in self._rates:
            operating = self._operation_terms(element)
            static = self._static_terms(element)
            if not operating:
                static = [self.rate(label, element.static_rate)] * bool(static)
            value: Expr | float = cause.rate
            if static or operating:
                share = Var("k", tr("s/c.{label}", label=label), element.fault_share)
                sided = Var("k", tr("side.{label}", label=label), element.one_sided_share or 0.0)
                short = total([total(static) * share] * bool(static) + operating)
                whole = short * (1 - sided) if sided.value else short
                opening = total(static) * (1 - share)
                value = {Mode.SHORT_CIRCUIT: whole, Mode.OPEN_CIRCUIT: opening}.get(cause.mode, short * sided / 2)
            self._rates[index] = quantity("rate", index, value)
        return self._rates[index]

    def aggregate(self, label: str, causes: Sequence[Cause]) -> Equivalent:
        outages = self._structure.events.outages
        made = Equivalent(label, self._structure.element_ids(causes), is_chain=True)
        hours: list[Expr] = []
        entries = Counter(cause.outage for cause in causes if cause.mode == Mode.PLANNED)
        seen: Counter[int] = Counter()
        for cause in causes:
            name = outages[cause.outage].id
            if cause.mode == Mode.PLANNED:
                seen[cause.outage] += 1
                index = f"{name}.{seen[cause.outage]}" if entries[cause.outage] > 1 else name
                made.works.append((Var("ν", index, cause.rate, PER_YEAR), Var("t", index, cause.duration_h, HOURS)))
            else:
                made.repairs.append((self.rate(name, cause.rate), Var("T", name, cause.duration_h, HOURS)))
                given = Var("q", name, cause.hours / HOURS_PER_YEAR)
                rate, repair_h = made.repairs[-1]
                hours.append(HOURS_PER_YEAR * given if math.isnan(cause.rate) else rate * repair_h)
        for outages_of_kind, rate_name in ((made.repairs, "rate"), (made.works, "work_rate")):
            if outages_of_kind:
                summed = total(rate for rate, _ in outages_of_kind)
                is_own = isinstance(summed, Var) and summed.index == label
                setattr(made, rate_name, summed if is_own else quantity(rate_name, label, summed))
        if made.repairs:
            down = total(hours) / HOURS_PER_YEAR
            made.down = quantity(
                "down", label, down.value if len(hours) == 1 and math.isnan(made.repairs[0][0].value) else down
            )
        if made.works:
            made.work = quantity("work", label, total(rate * hours for rate, hours in made.works) / HOURS_PER_YEAR)
        return made

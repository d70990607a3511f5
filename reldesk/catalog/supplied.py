"""The loads that a line or a transformer can supply, whose cos φ and daily curves are therefore its own."""

import math
from collections import defaultdict
from functools import cached_property

from reldesk.model.project import POWER_FACTOR, Element, Project


class SuppliedLoads:
    """Finds loads with every switch taken as closed, and with power going only downwards through transformers."""

    def __init__(self, project: Project) -> None:
        self._elements = project.elements
        self._any_states_power_factor = any(load.power_factor for load in project.loads)
        self._found: dict[str, list[Element]] = {}
        self._power_factors: dict[int, tuple[list[Element], float | None]] = {}
        """By the identity of a list of loads, which all the elements of one network share: the list and its cos φ."""

    @cached_property
    def _onward(self) -> dict[str, list[str]]:
        onward: dict[str, list[str]] = defaultdict(list)
        for element in self._elements:
            if element.kind != "load":
                first, *others = element.nodes
                onward[first] += others
                for node in others:
                    onward[node] += others if element.traits.changes_voltage else [first]
        return onward

    @cached_property
    def _loads_at(self) -> dict[str, list[Element]]:
        loads_at = defaultdict(list)
        for element in self._elements:
            if element.kind == "load":
                for node in element.nodes:
                    loads_at[node].append(element)
        return loads_at

    def power_factor_of(self, element: Element) -> float | None:
        """The joint cos φ of its loads."""
        if not self._any_states_power_factor:
            return None
        loads = self.of(element)
        if id(loads) not in self._power_factors:
            self._power_factors[id(loads)] = (loads, joint_power_factor(loads))
        _, power_factor = self._power_factors[id(loads)]
        return power_factor

    def of(self, element: Element) -> list[Element]:
        start = element.nodes[-1]
        if start not in self._found:
            self._search(start)
        return self._found[start]

    def _search(self, start: str) -> None:
        """By hand, as opening a file must not wait for networkx to be imported."""
        reached = [start]
        seen = {start}
        alike = {start}  # the nodes that lead back to the start, and so supply the same loads

        for node in reached:
            for onward in self._onward[node]:
                if onward in seen:
                    continue
                seen.add(onward)
                reached.append(onward)
                if node in alike and node in self._onward[onward]:
                    alike.add(onward)
        loads = {load.id: load for node in reached for load in self._loads_at[node]}
        supplied = list(loads.values())
        for node in alike:
            self._found[node] = supplied


def weight_mw(load: Element) -> float:
    """A load counts by its peak, or else by its mean."""
    return load.peak_mw or load.power_mw or 0.0


def joint_power_factor(loads: list[Element]) -> float | None:
    """cos φ = ΣP / √((ΣP)² + (ΣQ)²). None if no load states its own."""
    if not any(load.power_factor for load in loads):
        return None
    active_mw = 0.0
    reactive_mvar = 0.0
    for load in loads:
        power_factor = load.power_factor or POWER_FACTOR
        if not 0 < power_factor <= 1:
            return None  # the validation names the load
        active_mw += weight_mw(load)
        reactive_mvar += weight_mw(load) * math.tan(math.acos(power_factor))
    if not 0 < active_mw < math.inf:
        return None
    return round(active_mw / math.hypot(active_mw, reactive_mvar), 4)

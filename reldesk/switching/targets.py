"""Which targets are without supply: the loads, in the network's order, and then the criteria."""

from bisect import bisect_right
from typing import NamedTuple

from reldesk.switching.flooding import DeEnergised
from reldesk.switching.masks import in_at_least, without
from reldesk.switching.network import Network


class Lost(NamedTuple):
    """Runs of targets, each with the mask of the scenarios that cut it off. The last start ends the last run."""

    starts: list[int]
    masks: list[int]

    def at(self, target: int) -> int:
        return self.masks[bisect_right(self.starts, target) - 1]

    def without(self, other: "Lost") -> "Lost":
        """For each target, the scenarios that cut it off here but not in the other."""
        if self.starts == other.starts:
            return Lost(self.starts, list(map(without, self.masks, other.masks)))
        starts = sorted({*self.starts, *other.starts})
        return Lost(starts, [without(self.at(start), other.at(start)) for start in starts[:-1]])

    def shared_with(self, other: "Lost") -> "Lost":
        """For each target, the scenarios that cut it off in both."""
        return self.without(self.without(other))

    def joined(self, other: "Lost") -> "Lost":
        """For each target, the scenarios that cut it off in either."""
        starts = sorted({*self.starts, *other.starts})
        return Lost(starts, [self.at(start) | other.at(start) for start in starts[:-1]])


class CriterionRule(NamedTuple):
    """A criterion is lost when at least ``lost`` of its loads are."""

    loads: list[int]
    """By their numbers as targets."""
    lost: int


class Targets:
    """Numbers a network's loads and criteria, and tells from the de-energised vertices which of them are lost."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.load_count = len(network.loads)
        self.ids = [network.elements[load].id for load in network.loads]

        criteria = network.project.criteria
        number_of = {label: target for target, label in enumerate(self.ids)} if criteria else {}
        self.criteria = [
            CriterionRule([number_of[load] for load in criterion.loads], criterion.lost) for criterion in criteria
        ]
        self.ids += [criterion.id for criterion in criteria]
        self._spans = [(rule, min(rule.loads), max(rule.loads)) for rule in self.criteria]

    def lost(self, de_energised: DeEnergised) -> Lost:
        # A run of vertices is a run of loads. One with no load is overwritten by the next, or dropped at the end.
        first_load = self._network.loads_before
        runs = {first_load[start]: mask for start, mask in zip(de_energised.starts, de_energised.masks, strict=True)}
        runs.pop(self.load_count, None)
        loads = Lost([*runs, self.load_count], list(runs.values()))
        if not self.criteria:
            return loads

        # Far from the outages, many criteria lie within one run of loads. They share its mask, and make one run too.
        starts = list(runs)
        masks = list(loads.masks)
        for target, (rule, first, last) in enumerate(self._spans, self.load_count):
            after = bisect_right(loads.starts, first)
            if last < loads.starts[after]:
                mask = loads.masks[after - 1]
            else:
                mask = in_at_least(rule.lost, [loads.at(load) for load in rule.loads])
            if target == self.load_count or mask is not masks[-1]:
                starts.append(target)
                masks.append(mask)
        return Lost([*starts, len(self.ids)], masks)

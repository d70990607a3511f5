"""Which targets are without supply: the loads, in the network's order, and then the criteria."""

from bisect import bisect_right
from typing import NamedTuple

from reldesk.switching.flooding import DeEnergised
from reldesk.switching.network import Network


class Lost(NamedTuple):
    """Runs of targets, each with the mask of the scenarios that cut it off. The last start ends the last run."""

    starts: list[int]
    masks: list[int]

    def at(self, target: int) -> int:
        return self.masks[bisect_right(self.starts, target) - 1]

    def without(self, other: "Lost") -> "Lost":
        if self.starts == other.starts:
            return Lost(self.starts, [a ^ (a & b) for a, b in zip(self.masks, other.masks, strict=True)])
        starts = sorted({*self.starts, *other.starts})
        return Lost(starts, [(mask := self.at(start)) ^ (mask & other.at(start)) for start in starts[:-1]])


class Targets:
    def __init__(self, network: Network) -> None:
        self._network = network
        self.load_count = len(network.loads)
        self.ids = [network.elements[load].id for load in network.loads]
        criteria = network.project.criteria
        place = {label: target for target, label in enumerate(self.ids)} if criteria else {}
        self.criteria = [([place[load] for load in criterion.loads], criterion.lost) for criterion in criteria]
        self.ids += [criterion.id for criterion in criteria]

    def lost(self, de_energised: DeEnergised) -> Lost:
        before = self._network.loads_before
        runs = {before[start]: mask for start, mask in zip(de_energised.starts, de_energised.masks, strict=True)}
        runs.pop(self.load_count, None)
        loads = Lost([*runs, self.load_count], list(runs.values()))
        if not self.criteria:
            return loads
        counted = [_at_least(lost, [loads.at(member) for member in members]) for members, lost in self.criteria]
        return Lost([*runs, *range(self.load_count, len(self.ids) + 1)], loads.masks + counted)


def _at_least(count: int, masks: list[int]) -> int:
    reached = [-1] + [0] * count
    for seen, mask in enumerate(filter(None, masks), 1):
        for number in range(min(seen, count), 0, -1):
            reached[number] |= reached[number - 1] & mask
    return reached[count]

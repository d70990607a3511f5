"""Names the gates of a derived fault tree as an engineer would: by the circuit that is out, or the source lost."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from reldesk.i18n import tr
from reldesk.methods.structure.supply import Structure
from reldesk.methods.trees.builder import Input, Node, is_or, nodes_under
from reldesk.model.kinds import KINDS
from reldesk.model.labels import natural_key
from reldesk.model.project import BasicEvent

_MOST_NAMED = 3
_MOST_INLINE = 7
"""An OR gate takes the repairs of its zones as its own inputs, if it then has no more than this."""


def listed(names: Iterable[str]) -> str:
    """The first few, for a title."""
    names = sorted(set(names), key=natural_key)
    text = ", ".join(names[:_MOST_NAMED])
    if len(names) > _MOST_NAMED:
        text += "…"
    return text


def prominent_ids(structure: Structure, ids: Iterable[str]) -> list[str]:
    """The elements by which a circuit is known: its transformers, or else its lines, and so on."""
    network = structure.network
    by_kind = defaultdict(list)
    for label in ids:
        by_kind[network.elements[network.index_of[label]].kind].append(label)
    if not by_kind:
        return []
    leading_kind = min(by_kind, key=lambda kind: KINDS[kind].prominence)
    return by_kind[leading_kind]


class GateTitles:
    """Gives a title to each gate of one tree of long interruptions that has none yet."""

    def __init__(self, structure: Structure, top: Node) -> None:
        self._structure = structure
        self._gates = nodes_under(top)
        self._zones = {gate for gate in self._gates if len(gate.leaves) == 1 and is_or(gate)}
        """The gates that stand for a repair in one zone."""
        self._known_by: dict[Input, list[str]] = {}
        """The ids of the elements that each gate's title names."""

    def give(self) -> None:
        for gate in self._gates:
            inputs = self._with_zones_opened(gate)
            if is_or(gate) and len(inputs) <= _MOST_INLINE:
                gate.inputs = inputs

        # From the bottom up: a gate with no elements of its own is known by those of its inputs.
        for gate in reversed(self._gates):
            names = self._names(gate) if is_or(gate) else []
            if not names:
                inherited = [name for child in gate.inputs for name in self._names(child)]
                names = inherited[: 2 * _MOST_NAMED]
            self._known_by[gate] = names

        for gate in self._gates:
            if is_or(gate):
                self._title_series(gate)
            else:
                self._title_parallel(gate)

    def _with_zones_opened(self, gate: Node) -> list[Input]:
        """Its inputs, with each zone's repairs in place of the zone's gate."""
        inputs: list[Input] = []
        for child in gate.inputs:
            if isinstance(child, Node) and child in self._zones:
                inputs += child.inputs
            else:
                inputs.append(child)
        return inputs

    def _names(self, event: Input) -> list[str]:
        if known := self._known_by.get(event):
            return known
        inputs = self._with_zones_opened(event) if isinstance(event, Node) else [event]
        ids = (label for child in inputs if isinstance(child, BasicEvent) for label in child.elements)
        return prominent_ids(self._structure, ids)

    def _sources(self, event: Input) -> frozenset[str]:
        """The sources whose way out it blocks."""
        leaves = {self._structure.leaf_of_outage[event.id]} if isinstance(event, BasicEvent) else event.leaves
        return frozenset(source for leaf in leaves for source in self._structure.sources_at.get(leaf, ()))

    def _title_series(self, gate: Node) -> None:
        if gate.title:
            return
        names = listed(self._known_by[gate])
        is_chain = all(isinstance(child, BasicEvent) or child in self._zones for child in gate.inputs)
        if is_chain:
            gate.title = tr("The circuit of {names} is out", names=names)
        else:
            gate.title = tr("No supply through {names}", names=names)

    def _title_parallel(self, gate: Node) -> None:
        # A branch is named for its sources only if no other branch has the same.
        fed_from = [self._sources(branch) for branch in gate.inputs]
        branch_counts = Counter(fed_from)
        for branch, sources in zip(gate.inputs, fed_from, strict=True):
            if isinstance(branch, Node) and not branch.title and sources and branch_counts[sources] == 1:
                branch.title = tr("No supply from source {names}", names=listed(sources))

        if gate.title:
            return
        if all(fed_from) and len(branch_counts) > 1:
            gate.title = tr("No supply from any of {names}", names=listed(frozenset().union(*fed_from)))
        else:
            gate.title = tr("No supply through any of {names}", names=listed(self._known_by[gate]))

"""Builds fault trees from gates and from block diagrams."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from reldesk.methods.structure.blocks import Block, Group, Parallel, Series
from reldesk.methods.structure.links import directed
from reldesk.methods.structure.meshes import Mesh
from reldesk.model.labels import fresh_labels
from reldesk.model.project import BasicEvent, FaultTree, Gate
from reldesk.progress import Progress

_MOST_TRACED = 10
"""A mesh with up to this many links is traced path by path, which reads better but grows exponentially."""


@dataclass(eq=False)
class Node:
    """A gate that has no id yet. ``least`` of its inputs must occur."""

    least: int
    inputs: list["Node | BasicEvent"]
    title: str = ""
    leaves: frozenset[int] = field(default_factory=frozenset)
    """Of the block that it stands for."""


Input = Node | BasicEvent


def any_of(inputs: Iterable[Input], title: str = "") -> Node:
    return Node(1, list(inputs), title)


def all_of(inputs: Iterable[Input], title: str = "") -> Node:
    inputs = list(inputs)
    return Node(len(inputs), inputs, title)


def is_or(node: Node) -> bool:
    return node.least == 1


def nodes_under(top: Node) -> list[Node]:
    """Each gate once, level by level."""
    found = [top]
    seen = {top}
    for node in found:
        for child in node.inputs:
            if isinstance(child, Node) and child not in seen:
                seen.add(child)
                found.append(child)
    return found


def finished(label: str, top: Node, taken: Container[str]) -> FaultTree:
    """The tree as it is saved and drawn. Its gates get the ids G1, G2 and so on, except those that are ``taken``."""
    nodes = nodes_under(top)
    events = {child.id: child for node in nodes for child in node.inputs if isinstance(child, BasicEvent)}
    free_labels = (name for name in fresh_labels("G", events) if name not in taken)
    names = dict(zip(nodes, free_labels, strict=False))

    gates = []
    for node in nodes:
        inputs = tuple(dict.fromkeys(names[child] if isinstance(child, Node) else child.id for child in node.inputs))
        if is_or(node):
            gates.append(Gate(names[node], "or", inputs, title=node.title))
        elif node.least == len(node.inputs):
            gates.append(Gate(names[node], "and", inputs, title=node.title))
        else:
            gates.append(Gate(names[node], "atleast", inputs, node.least, node.title))
    return FaultTree(label, names[top], tuple(gates), tuple(events.values()))


def failure_of(block: Block, of_leaf: Callable[[int], Input], progress: Progress) -> Input:
    """The event that the diagram passes nothing."""
    groups = [block] if isinstance(block, Group) else []
    for group in groups:
        groups += [part for part in group.parts if isinstance(part, Group)]
    made: dict[Block, Input] = {}

    def event(part: Block) -> Input:
        if isinstance(part, int) and part not in made:
            made[part] = of_leaf(part)
        return made[part]

    # The inner groups first, without recursion: a long feeder is nested very deep.
    for group in reversed(groups):
        if isinstance(group, Mesh):
            arcs = [Arc(link.tail, link.head, event(link.block)) for link in directed(group.links)]
            trace = _traced if len(group.links) <= _MOST_TRACED else _eliminated
            node = trace(arcs, group.start, group.end, progress)
        elif isinstance(group, Series):
            node = any_of(event(part) for part in group.parts)
        else:
            assert isinstance(group, Parallel)
            node = all_of(event(part) for part in group.parts)
        node.leaves = group.leaves
        made[group] = node
    return event(block)


class Arc(NamedTuple):
    """One direction of a link in a mesh, with the event that takes it out."""

    tail: int
    head: int
    outage: Input


def _traced(arcs: list[Arc], start: int, end: int, progress: Progress) -> Node:
    """A vertex has no supply if, for each way into it, that link is out or the vertex behind it has no supply."""

    def no_supply_at(vertex: int, passed: frozenset[int]) -> Input | None:
        """None if every way to it leads through the vertices that are passed already."""
        ways: list[Input] = []
        for arc in arcs:
            if arc.head != vertex:
                continue
            if arc.tail == start:
                ways.append(arc.outage)
            elif arc.tail not in passed and (behind := no_supply_at(arc.tail, passed | {arc.tail})):
                causes = [*_alternatives(arc.outage), *_alternatives(behind)]
                ways.append(any_of(dict.fromkeys(causes)))

        if len(ways) > 1:
            return all_of(ways)
        return ways[0] if ways else None

    top = no_supply_at(end, frozenset([end]))
    assert isinstance(top, Node)
    return top


def _alternatives(event: Input) -> list[Input]:
    """The inputs of an OR gate that has no title, and so can merge into another; or else the event itself."""
    return event.inputs if isinstance(event, Node) and is_or(event) and not event.title else [event]


def _eliminated(arcs: list[Arc], start: int, end: int, progress: Progress) -> Node:
    """Removes the vertices one at a time, from the start onwards, and links the neighbours of each directly."""
    onward: dict[int, dict[int, Input]] = defaultdict(dict)
    back: dict[int, dict[int, None]] = defaultdict(dict)

    def add(tail: int, head: int, event: Input) -> None:
        if head in onward[tail]:
            # Links in parallel are out only together.
            event = all_of([onward[tail][head], event])
        onward[tail][head] = event
        back[head][tail] = None

    for arc in arcs:
        add(*arc)
    while waiting := [vertex for vertex in onward[start] if vertex != end]:
        progress(0)
        # The vertex that makes the fewest new links keeps the tree small.
        vertex = min(waiting, key=lambda candidate: len(back[candidate]) * len(onward[candidate]))

        heads = onward.pop(vertex)
        for head in heads:
            del back[head][vertex]
        for tail in back.pop(vertex):
            first = onward[tail].pop(vertex)
            for head, second in heads.items():
                if head != tail:
                    add(tail, head, any_of([first, second]))
    top = onward[start][end]
    assert isinstance(top, Node)
    return top

"""Builds fault trees from gates and from block diagrams."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from reldesk.methods.structure.blocks import Block, Group, Parallel, Series
from reldesk.methods.structure.meshes import Mesh, directed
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
    found, seen = [top], {top}
    for node in found:
        for one in node.inputs:
            if isinstance(one, Node) and one not in seen:
                seen.add(one)
                found.append(one)
    return found


def finished(label: str, top: Node, taken: Iterable[str]) -> FaultTree:
    nodes = nodes_under(top)
    events = {one.id: one for node in nodes for one in node.inputs if isinstance(one, BasicEvent)}
    names = dict(zip(nodes, fresh_labels("G", {*events, *taken}), strict=False))
    gates = []
    for node in nodes:
        inputs = tuple(dict.fromkeys(names[one] if isinstance(one, Node) else one.id for one in node.inputs))
        if is_or(node) or node.least == len(node.inputs):
            gates.append(Gate(names[node], "or" if is_or(node) else "and", inputs, title=node.title))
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

    for group in reversed(groups):
        if isinstance(group, Mesh):
            arcs = [(link.tail, link.head, event(link.block)) for link in directed(group.links)]
            trace = _traced if len(group.links) <= _MOST_TRACED else _eliminated
            node = trace(arcs, group.start, group.end, progress)
        else:
            assert isinstance(group, (Series, Parallel))
            node = (any_of if isinstance(group, Series) else all_of)(map(event, group.parts))
        node.leaves = group.leaves
        made[group] = node
    return event(block)


Arc = tuple[int, int, Input]


def _traced(arcs: list[Arc], start: int, end: int, progress: Progress) -> Node:
    """A vertex is dark if, for each way into it, that link is out or the vertex behind it is dark."""

    def dark(vertex: int, passed: frozenset[int]) -> Input | None:
        ways: list[Input] = []
        for tail, head, link in arcs:
            if head == vertex and tail == start:
                ways.append(link)
            elif head == vertex and tail not in passed and (behind := dark(tail, passed | {tail})):
                parts = [one for part in (link, behind) for one in _alternatives(part)]
                ways.append(any_of(dict.fromkeys(parts)))
        return all_of(ways) if len(ways) > 1 else next(iter(ways), None)

    top = dark(end, frozenset([end]))
    assert isinstance(top, Node)
    return top


def _alternatives(event: Input) -> list[Input]:
    return event.inputs if isinstance(event, Node) and is_or(event) and not event.title else [event]


def _eliminated(arcs: list[Arc], start: int, end: int, progress: Progress) -> Node:
    """Removes the vertices one at a time, from the start onwards, and links the neighbours of each directly."""
    onward: dict[int, dict[int, Input]] = defaultdict(dict)
    back: dict[int, dict[int, None]] = defaultdict(dict)

    def add(tail: int, head: int, event: Input) -> None:
        onward[tail][head] = all_of([onward[tail][head], event]) if head in onward[tail] else event
        back[head][tail] = None

    for arc in arcs:
        add(*arc)
    while waiting := [vertex for vertex in onward[start] if vertex != end]:
        progress(0)
        vertex = min(waiting, key=lambda one: len(back[one]) * len(onward[one]))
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

"""The first half of the automatic layout: a scheme as a tree of joints, with its branches in a good order.

A *joint* is a node where the scheme forks or something hangs; a *branch* is a chain of elements between two joints.
"""

from collections import defaultdict, deque
from dataclasses import dataclass, field

from reldesk.model.project import Element

Chain = list[tuple[Element, bool]]
"""Elements in a row, each with whether it is met from its second terminal."""


@dataclass(eq=False)
class Joint:
    node: str | None
    """None inside a three-winding transformer."""
    rank: int = -1
    above: "Item | None" = None
    items: list["Item"] = field(default_factory=list)
    sources: list[Element] = field(default_factory=list)
    busbar: Element | None = None
    y: int = 0
    columns: list[int] = field(default_factory=list)


@dataclass(eq=False)
class Item:
    """What hangs from a joint: chains down to another joint, one end of a link, or a single element."""

    owner: Joint
    chains: list[Chain] = field(default_factory=list)
    child: Joint | None = None
    leaf: Element | None = None
    partner: "Item | None" = None
    pull: int = 0
    """Negative if its links lead to the left, positive if to the right."""
    x: int = 0


@dataclass(eq=False)
class _Branch:
    start: Joint
    end: Joint
    chain: Chain

    def seen_from(self, joint: Joint) -> tuple[Joint, Chain]:
        if joint is self.start:
            return self.end, self.chain
        return self.start, [(element, not backward) for element, backward in reversed(self.chain)]


def outline(elements: tuple[Element, ...]) -> list[Joint]:
    """The joints in preorder. The first is an imaginary root above the sources."""
    joints, branches = _joints_and_branches(elements)
    root = Joint(None)
    links = _span(root, joints, branches)
    for element in elements:
        if element.kind == "source":
            continue
        if element.kind == "bus" and joints[element.nodes[0]].busbar is None:
            joints[element.nodes[0]].busbar = element
        elif element.kind == "load" or len(element.nodes) == 1:
            ends = [Item(joints[node], leaf=element) for node in element.nodes]
            for end in ends:
                end.owner.items.append(end)
            links += [(ends[0], end) for end in ends[1:]]
    return _ordered(root, links)


def _joints_and_branches(elements: tuple[Element, ...]) -> tuple[dict[str, Joint], dict[Joint, list[_Branch]]]:
    at: dict[str, list[Element]] = defaultdict(list)
    for element in elements:
        for node in element.nodes:
            at[node].append(element)

    def is_link(element: Element) -> bool:
        return len(element.nodes) == 2 and element.kind != "load"

    joints = {node: Joint(node) for node, here in at.items() if len(here) != 2 or not all(map(is_link, here))}
    branches: dict[Joint, list[_Branch]] = defaultdict(list)
    used: set[str] = set()

    def add(start: Joint, end: Joint, chain: Chain) -> None:
        branch = _Branch(start, end, chain)
        branches[start].append(branch)
        branches[end].append(branch)

    def walk(start: str, element: Element) -> None:
        node, chain = start, []
        while True:
            used.add(element.id)
            backward = element.nodes[0] != node
            chain.append((element, backward))
            node = element.nodes[not backward]
            if node in joints:
                return add(joints[start], joints[node], chain)
            element = next(other for other in at[node] if other is not element)

    for element in elements:
        if element.kind == "source":
            joints[element.nodes[0]].sources.append(element)
        elif element.kind == "transformer" and len(element.nodes) == 3:
            inner = joints[f"\0{element.id}"] = Joint(None)
            add(joints[element.nodes[0]], inner, [(element, False)])
            for node in element.nodes[1:]:
                add(inner, joints[node], [])
        elif is_link(element) and element.id not in used and (ends := [n for n in element.nodes if n in joints]):
            walk(ends[0], element)
    for element in elements:
        if is_link(element) and element.id not in used:  # a ring with no joint on it
            joints[element.nodes[0]] = Joint(element.nodes[0])
            walk(element.nodes[0], element)
    return joints, branches


def _span(root: Joint, joints: dict[str, Joint], branches: dict[Joint, list[_Branch]]) -> list[tuple[Item, Item]]:
    """Hangs every joint from its normal supply, and returns the two ends of each branch that is left over."""
    queue: deque[Joint] = deque()
    later: deque[tuple[Joint, _Branch]] = deque()
    left = {branch: None for own in branches.values() for branch in own}

    def hang(child: Joint, owner: Joint, chains: list[Chain]) -> None:
        child.rank, child.above = owner.rank + 1, Item(owner, chains, child)
        owner.items.append(child.above)
        queue.append(child)

    def follow(joint: Joint, branch: _Branch) -> None:
        child, chain = branch.seen_from(joint)
        if child.above is None:
            hang(child, joint, [chain])
            del left[branch]

    for joint in joints.values():
        if joint.sources:
            hang(joint, root, [])
    strays = (joint for joint in joints.values() if joint.above is None and joint.node is not None)
    while True:
        if queue:
            joint = queue.popleft()
            for branch in branches[joint]:
                child, chain = branch.seen_from(joint)
                blocked = any(e.normally_open or (backward and e.is_one_way) for e, backward in chain)
                if child.node is None and not chain:
                    continue  # a three-winding transformer always hangs by its first winding
                later.append((joint, branch)) if blocked else follow(joint, branch)
        elif later:
            follow(*later.popleft())
        elif stray := next(strays, None):
            hang(stray, root, [])
        else:
            break

    links = []
    for branch in left:
        upper = min(branch.start, branch.end, key=lambda joint: joint.rank)
        lower, chain = branch.seen_from(upper)
        if lower.above and lower.above.owner is upper:
            if chain:
                lower.above.chains.append(chain)
        elif chain:
            first, second = Item(upper, [chain]), Item(lower)
            first.partner, second.partner = second, first
            upper.items.append(first)
            lower.items.append(second)
            links.append((first, second))
    return links


def _ordered(root: Joint, links: list[tuple[Item, Item]]) -> list[Joint]:
    """Orders the items of each joint so that linked ones are neighbours, with their links facing each other."""
    parting: dict[Joint, list[tuple[list[Item], list[Item]]]] = defaultdict(list)
    for first, second in links:
        paths = [first], [second]
        while paths[0][-1].owner is not paths[1][-1].owner:
            deeper = max(paths, key=lambda path: path[-1].owner.rank)
            assert deeper[-1].owner.above
            deeper.append(deeper[-1].owner.above)
        parting[paths[0][-1].owner].append(paths)
    order, stack = [], [root]
    while stack:
        joint = stack.pop()
        order.append(joint)
        if joint.node is not None or joint is root:
            joint.items = _in_rows(joint.items, [(left[-1], right[-1]) for left, right in parting[joint]])
        place = {item: index for index, item in enumerate(joint.items)}
        for paths in parting[joint]:
            left, right = sorted(paths, key=lambda path: place[path[-1]])
            for path, pull in ((left, 1), (right, -1)):
                for item in path[:-1]:
                    item.pull += pull
        stack += [item.child for item in reversed(joint.items) if item.child]
    return order


def _in_rows(items: list[Item], linked: list[tuple[Item, Item]]) -> list[Item]:
    beside: dict[Item, list[Item]] = defaultdict(list)
    for first, second in linked:
        if second not in beside[first]:
            beside[first].append(second)
            beside[second].append(first)
    rows, seen = [], set()
    for start in sorted(items, key=lambda item: len(beside[item]) > 1):
        row, stack = [], [start]
        while stack:
            if (item := stack.pop()) not in seen:
                seen.add(item)
                row.append(item)
                stack += reversed(beside[item])
        if row:
            rows.append(row[::-1] if row[0].pull > row[-1].pull else row)
    rows.sort(key=lambda row: sum(item.pull for item in row))
    return [item for row in rows for item in row]

"""Strings the upright branches into straight columns, and puts the columns in order from left to right.

The loads are ordered first, substation by substation. Each bay then stands over what it feeds.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from reldesk.drawing.scheme.arranging.levels import SOURCE_BAND
from reldesk.drawing.scheme.arranging.skeleton import Branch, Joint, Leaf
from reldesk.drawing.scheme.arranging.tiers import Tiers

_BAY_STEP = 1.0
_TAP_STEP = 0.001
"""A tap stands nearer to its bay than any other bay does."""

Position = tuple[int, float]
"""The number of the load that a column stands over, and how far it is to the right of that."""


@dataclass(eq=False)
class Column:
    """Branches and leaves on one vertical line, or else the room for the devices of one tie."""

    position: Position = (0, 0)
    joints: list[Joint] = field(default_factory=list)
    branches: list[Branch] = field(default_factory=list)
    leaves: list[tuple[Joint, Leaf]] = field(default_factory=list)
    tie: Branch | None = None
    x: int = 0

    def add_branch(self, branch: Branch) -> "Column":
        self.branches.append(branch)
        self.joints += [branch.start, branch.end]
        return self

    def add_leaf(self, joint: Joint, leaf: Leaf) -> "Column":
        self.leaves.append((joint, leaf))
        self.joints.append(joint)
        return self

    def bands(self) -> range:
        """Those that it passes or has something in."""
        levels = [joint.level for joint in self.joints]
        for joint, leaf in self.leaves:
            levels += [leaf_band(joint, leaf), leaf_band(joint, leaf) + 1]
        return range(min(levels), max(levels))


def leaf_band(joint: Joint, leaf: Leaf) -> int:
    if leaf.element.kind == "source":
        return SOURCE_BAND
    return joint.level - 1 if leaf.is_above else joint.level


def is_rigid(leaf: Leaf) -> bool:
    """An input of a load with three or more. They are evenly spaced, and so cannot each stand under its own bay."""
    return leaf.element.kind == "load" and len(leaf.element.nodes) > 2


class Columns:
    """Builds the columns of a scheme whose joints have their levels."""

    def __init__(self, joints: list[Joint], tiers: Tiers) -> None:
        self._joints = sorted(joints, key=lambda joint: joint.level)
        self._tiers = tiers
        self._visit = _visiting_order(sorted(joints, key=lambda joint: (joint.height.tier, self._station(joint))))
        self._origins: dict[Joint, float] = {}
        for joint in self._joints:
            self._origins[joint] = self._joint_origin(joint)
        self._numbers = {end: number for number, end in enumerate(self._ends_in_order())}

        self._columns: list[Column] = []
        self._column_of: dict[Branch, Column] = {}
        for joint in reversed(self._joints):
            self._string(joint)

    def in_order(self) -> list[Column]:
        return _with_terminals_together(sorted(self._columns, key=lambda column: column.position))

    def _station(self, joint: Joint) -> int:
        return self._tiers.station[joint.switchgear]

    def _origin(self, branch: Branch) -> float:
        """The station that an incoming branch comes from."""
        return self._station(branch.start) if branch.is_circuit else self._origins[branch.start]

    def _joint_origin(self, joint: Joint) -> float:
        stations = [self._origin(branch) for branch in joint.ups if not branch.is_tap]
        stations += [self._station(tie.other_end(joint)) for tie in joint.ties if tie.is_circuit]
        return sum(stations) / len(stations) if stations else self._station(joint)

    def _ends_in_order(self) -> Iterator[Joint | tuple[Joint, Leaf]]:
        """The joints and their leaves, depth first. Each substation of a row is a tree of its own."""
        roots = []
        children = defaultdict(list)
        for joint in self._joints:
            ups = joint.ups
            if not ups or (joint.is_hub and joint.switchgear in self._tiers.peers):
                roots.append(joint)
            else:
                feed = min(ups, key=lambda branch: (branch.is_open, self._origin(branch), self._visit[branch.start]))
                children[feed.start].append(joint)

        roots.sort(key=lambda joint: (self._station(joint), self._origins[joint], self._visit[joint]))
        stack: list[Joint | tuple[Joint, Leaf]] = list(reversed(roots))
        while stack:
            end = stack.pop()
            yield end
            if isinstance(end, Joint):
                stack += [(end, leaf) for leaf in reversed(end.leaves)]
                stack += sorted(children[end], key=self._visit.__getitem__, reverse=True)

    def _new(self, position: Position, shift: float = 0) -> Column:
        self._columns.append(Column((position[0], position[1] + shift)))
        return self._columns[-1]

    def _string(self, joint: Joint) -> None:
        """Leads the columns below a joint on through it, and starts new ones for what is left over."""
        below = self._columns_below(joint)
        feeds: list[Branch | Leaf] = [leaf for leaf in joint.leaves if leaf.is_above]
        ups = [branch for branch in joint.ups if not branch.is_tap]
        feeds += sorted(ups, key=lambda branch: (self._origin(branch), self._visit[branch.start]))
        if not below:
            below = [self._new((self._numbers[joint], 0))]
            if len(joint.branches) == len(joint.ties):
                below[0].joints.append(joint)

        shares = defaultdict(list)
        for place, feed in enumerate(feeds):
            shares[below[self._outlet(joint, place, len(feeds), len(below))]].append(feed)
        for column, share in shares.items():
            straight = (len(share) - 1) // 2
            for place, feed in enumerate(share):
                own = column
                if place != straight or any(
                    is_rigid(leaf) for _, leaf in column.leaves[:1] if column.joints == [joint]
                ):
                    own = self._new(column.position, (place - straight) * _BAY_STEP)
                if isinstance(feed, Leaf):
                    own.add_leaf(joint, feed)
                else:
                    self._column_of[feed] = own.add_branch(feed)

        main = next(iter(shares), below[0])
        for branch in joint.branches:
            if branch.is_tap and not branch.is_tie and _bay_end(branch) is joint:
                self._new(main.position, _TAP_STEP).add_branch(branch)
        for leaf in joint.leaves:
            if leaf.element.kind == "short_circuiter":
                self._new(main.position, -_TAP_STEP).add_leaf(joint, leaf)

    def _columns_below(self, joint: Joint) -> list[Column]:
        """Those that a feed may run straight into. Away from a busbar the way on comes before a load."""
        onward = [self._column_of[branch] for branch in joint.downs if not branch.is_tap]
        loads = [
            self._new((self._numbers[joint, leaf], 0)).add_leaf(joint, leaf)
            for leaf in joint.leaves
            if not leaf.is_above and leaf.element.kind != "short_circuiter"
        ]
        columns = onward + loads if joint.busbar else onward or loads
        return sorted(columns, key=lambda column: column.position)

    def _outlet(self, joint: Joint, place: int, feeds: int, outlets: int) -> int:
        """Which of the columns below a joint takes this one of its feeds."""
        if feeds > 1:
            return (2 * place + 1) * outlets // (2 * feeds)
        if self._origins[joint] > self._station(joint):
            return outlets // 2
        return (outlets - 1) // 2


def _bay_end(tap: Branch) -> Joint:
    return tap.start if tap.end.busbar and not tap.start.busbar else tap.end


def _visiting_order(joints: list[Joint]) -> dict[Joint, int]:
    """Depth first along every branch, so that joints with a tie between them come close together."""
    order: dict[Joint, int] = {}
    stack = joints[::-1]
    while stack:
        joint = stack.pop()
        if joint not in order:
            order[joint] = len(order)
            onward = [*joint.downs, *joint.ties, *joint.ups]
            stack += [branch.other_end(joint) for branch in reversed(onward)]
    return order


def _with_terminals_together(columns: list[Column]) -> list[Column]:
    """No column may pass between the inputs of one load, or between a transformer and its third lead."""
    columns = [column for column in columns if column.joints]
    parts: dict[str, list[tuple[int, Column]]] = defaultdict(list)
    for column in columns:
        for joint, leaf in column.leaves:
            if len(leaf.element.nodes) > 1:
                parts[leaf.element.id].append((leaf_band(joint, leaf), column))
    if not parts:
        return columns

    # Each of these columns waits for the first of its symbol, and then for whatever would pass that symbol.
    followers: dict[Column, list[tuple[int, Column]]] = defaultdict(list)
    for column in columns:
        for branch in column.branches:
            for step in branch.steps:
                followers[column] += parts.pop(step.element.id, [])
    leads = {lead for found in followers.values() for _, lead in found}
    for inputs in parts.values():
        if len(inputs) > 2:
            inputs.sort(key=lambda part: part[1].leaves[0][1].place)
        followers[inputs[0][1]] += inputs[1:]
    held = leads | {column for found in followers.values() for _, column in found}
    return _Queue(followers, held).ordered(columns)


class _Queue:
    """Lets columns through in their order, except that a follower comes after its leader with nothing between them."""

    def __init__(self, followers: dict[Column, list[tuple[int, Column]]], held: set[Column]) -> None:
        self._followers = followers
        self._held = held
        self._due: dict[int, list[Column]] = defaultdict(list)
        self._seen: set[Column] = set()
        self._done: dict[Column, None] = {}

    def ordered(self, columns: list[Column]) -> list[Column]:
        for column in columns:
            self._seen.add(column)
            if column not in self._held:
                self._let_through(column)
        return [*self._done, *(column for column in columns if column not in self._done)]

    def _let_through(self, first: Column) -> None:
        stack = [first]
        begun = set()
        while stack:
            column = stack[-1]
            if column not in begun:
                begun.add(column)
                for band in column.bands():
                    due = self._due.pop(band, [])
                    if column in due:
                        self._due[band] = due[due.index(column) + 1 :]
                        due = due[: due.index(column)]
                    stack += [other for other in reversed(due) if other not in begun and other not in self._done]
                continue
            stack.pop()
            if column in self._done:
                continue
            self._done[column] = None
            for band, follower in self._followers.get(column, ()):
                self._held.discard(follower)
                self._due[band].append(follower)
            stack += [follower for _, follower in self._followers.get(column, [])[::-1] if follower in self._seen]

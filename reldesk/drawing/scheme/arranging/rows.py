"""Lays the ties between their joints, and shares each level out into rows so that no two rails run into each other."""

import heapq
from collections import defaultdict

from reldesk.drawing.scheme.arranging.columns import Column
from reldesk.drawing.scheme.arranging.skeleton import Branch, Joint


def columns_by_joint(columns: list[Column]) -> dict[Joint, list[Column]]:
    """From left to right."""
    found = defaultdict(list)
    for column in columns:
        for joint in dict.fromkeys(column.joints):
            found[joint].append(column)
    return found


def _spans(columns: list[Column]) -> dict[Joint, tuple[int, int]]:
    """The places of the first and the last column of each joint."""
    place = {column: number for number, column in enumerate(columns)}
    return {joint: (place[members[0]], place[members[-1]]) for joint, members in columns_by_joint(columns).items()}


def with_sources_clear(columns: list[Column]) -> list[Column]:
    """A source whose wire would cross the busbar of another stands beyond that busbar's right end instead."""
    spans = _spans(columns)
    busbars = [joint for joint in spans if joint.busbar]
    after: dict[int, list[Column]] = defaultdict(list)
    for place, column in enumerate(columns):
        for joint, leaf in [(joint, leaf) for joint, leaf in column.leaves if leaf.element.kind == "source"]:
            above = [spans[other] for other in busbars if other is not joint and other.level <= joint.level]
            clear = place
            for first, last in sorted(above):
                if first < clear < last:
                    clear = last
            if clear != place and column.joints.count(joint) > 1:
                column.leaves.remove((joint, leaf))
                column.joints.remove(joint)
                after[clear].append(Column().add_leaf(joint, leaf))
    return [ordered for place, column in enumerate(columns) for ordered in (column, *after[place])]


def with_ties(columns: list[Column]) -> list[Column]:
    """Adds the room for each tie. A rail takes one tie at either end; any other tie goes round as an arch."""
    spans = _spans(columns)
    tie_counts = {joint: len(joint.ties) for joint in spans}
    ties = list(dict.fromkeys(tie for joint in spans for tie in joint.ties))
    for tie in ties:
        if spans[tie.end] < spans[tie.start]:
            tie.reverse()

    after: dict[int, list[Column]] = defaultdict(list)
    before: dict[int, list[Column]] = defaultdict(list)
    rooms: dict[int, list[Column]] = defaultdict(list)
    left_ends: set[Joint] = set()
    right_ends: set[Joint] = set()
    for tie in sorted(ties, key=lambda tie: (spans[tie.end][0] - spans[tie.start][1], tie.is_open)):
        left = spans[tie.start][1]
        right = spans[tie.end][0]
        if left < right and tie.start not in left_ends and tie.end not in right_ends:
            left_ends.add(tie.start)
            right_ends.add(tie.end)
            rooms[right].append(Column(tie=tie))
            continue

        first, room, last = _arch(tie)
        if left < right:
            after[left].insert(0, first)
            before[right] += [room, last]
        else:
            # Busbars that run side by side: their coupler is a bay at the end, unless another tie may be there.
            ends = (left, spans[tie.end][1])
            is_alone = tie_counts[tie.start] == tie_counts[tie.end] == 1
            after[max(ends) if is_alone else min(ends)] += [first, room, last]

    ordered = []
    for place, column in enumerate(columns):
        ordered += [*rooms[place], *before[place], column, *after[place]]
    return ordered


def _arch(tie: Branch) -> tuple[Column, Column, Column]:
    """A line arches above its ends. Switches hang below theirs, with the outer two upright."""
    level = tie.start.level + (-1 if tie.is_circuit else 1)
    legs = []
    outer = [tie.steps[:1], tie.steps[-1:]] if len(tie.steps) > 2 else [[], []]
    for joint, steps in zip((tie.start, tie.end), outer, strict=True):
        leg = Branch(joint, Joint(joint.height, joint.switchgear, level=level), steps)
        legs.append(leg)
    last = legs[1]
    last.steps = [step._replace(is_backward=not step.is_backward) for step in last.steps]

    middle = Branch(legs[0].end, last.end, tie.steps[1:-1] if outer[0] else tie.steps)
    if tie.is_circuit:
        for leg in legs:
            leg.reverse()
    return Column().add_branch(legs[0]), Column(tie=middle), Column().add_branch(last)


def rows_of_joints(columns: list[Column]) -> dict[Joint, int]:
    """Which row of its level each joint lies in. Tied joints share a row, and a mere point on a column needs none."""
    spans = _spans(columns)
    tied_to = {column.tie.start: column.tie.end for column in columns if column.tie}
    not_first = set(tied_to.values())

    rows = {}
    free: dict[int, list[int]] = defaultdict(list)
    taken: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for joint, (first, _) in spans.items():
        if joint in not_first:
            continue
        string = [joint]
        while string[-1] in tied_to:
            string.append(tied_to[string[-1]])

        level = joint.level
        while taken[level] and taken[level][0][0] < first:
            heapq.heappush(free[level], heapq.heappop(taken[level])[1])
        last = spans[string[-1]][1]
        if first == last and not joint.busbar:
            continue
        row = heapq.heappop(free[level]) if free[level] else len(taken[level])
        heapq.heappush(taken[level], (last, row))
        rows.update(dict.fromkeys(string, row))
    return rows

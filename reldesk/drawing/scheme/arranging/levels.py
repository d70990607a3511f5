"""The level of each joint. Between one level and the next lies a band, with room for one device of each bay."""

from itertools import groupby

from reldesk.drawing.scheme.arranging.skeleton import Joint, Stage
from reldesk.switching.network import Partition

SOURCE_BAND = 0
"""A band has the number of the level above it."""
_FIRST_LEVEL = 2
"""Level 1 is kept for arches over the first joints."""


def set_levels(joints: list[Joint]) -> dict[int, int]:
    """Puts each joint as high as its bays allow. Gives, by tier, the band of the circuits that go down from it."""
    circuit_bands = {}
    top = _FIRST_LEVEL
    from_the_top = sorted(joints, key=lambda joint: joint.height)
    for (tier, stage), members in groupby(from_the_top, key=lambda joint: joint.height[:2]):
        bottom = top
        stage_joints = list(members)
        for _, equals in groupby(stage_joints, key=lambda joint: joint.height):
            bottom = max(bottom, _level_together(list(equals), top))
        for joint in filter(_is_short_circuiter_tap, stage_joints):
            joint.level = bottom
        if stage != Stage.SECONDARIES:
            circuit_bands[tier] = bottom
        top = bottom + 1
    return circuit_bands


def _is_short_circuiter_tap(joint: Joint) -> bool:
    """It sinks to its transformer, so that the tall short-circuiter does not stretch the other bays."""
    has_one = any(leaf.element.kind == "short_circuiter" for leaf in joint.leaves)
    leaves_switchgear = all(branch.end.height[:2] != joint.height[:2] for branch in joint.downs)
    return has_one and leaves_switchgear and not joint.ties


def _level_together(joints: list[Joint], top: int) -> int:
    """Of joints of one height, those that are tied and the hubs of one switchgear share a level. Gives the lowest."""
    number = {joint: place for place, joint in enumerate(joints)}
    together = Partition(len(joints))
    first_hubs: dict[int, int] = {}
    for joint, place in number.items():
        for tie in joint.ties:
            together.join(place, number[tie.other_end(joint)])
        if joint.is_hub:
            together.join(place, first_hubs.setdefault(joint.switchgear, place))

    groups = together.labels()
    levels = dict.fromkeys(groups, top)
    for joint, group in zip(joints, groups, strict=True):
        for branch in joint.ups:
            levels[group] = max(levels[group], branch.start.level + max(len(branch.steps), 1))
    for joint, group in zip(joints, groups, strict=True):
        joint.level = levels[group]
    return max(levels.values())

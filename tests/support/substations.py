"""Tells a check that knows only criteria which substations a scheme has."""

from reldesk.switching.substations import with_substation_targets
from tests.support.schemes import project


def with_substations_written(scheme):
    criteria = with_substation_targets(project(scheme)).criteria
    return scheme | {"criteria": [{"id": one.id, "loads": list(one.loads), "lost": one.lost} for one in criteria]}

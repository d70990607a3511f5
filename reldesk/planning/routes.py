"""Which new line would gain most: each plausible one is built and the scheme is calculated again."""

from functools import partial
from itertools import combinations
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.catalog.entries import shipped_catalog
from reldesk.cores import on_all_cores
from reldesk.model.problems import ProjectError
from reldesk.model.project import Project
from reldesk.planning.commissioning import commissioned
from reldesk.planning.lines import NewLine, add_line
from reldesk.planning.losses import Losses
from reldesk.planning.works import Works
from reldesk.progress import Progress, part, silent
from reldesk.switching.proposals import with_proposed_switching
from reldesk.switching.substations import Grid

MOST_TRIED = 30
_ORDER = 2


class Candidate(NamedTuple):
    """A line that could be built, and the share of the scheme's losses that it would save."""

    line: NewLine
    gain: float


def line_ends(project: Project) -> list[str]:
    """The names of the supply points and substations that a new line can join."""
    grid = Grid(project)
    at_substations = {
        source.id for substation in grid.substations for site in substation.sites for source in site.sources
    }
    supply_points = [site.sources[0].id for site in grid.sites if site.sources]
    return [
        *(name for name in supply_points if name not in at_substations),
        *(substation.name for substation in grid.substations),
    ]


def candidate_lines(project: Project, progress: Progress = silent, *, is_double: bool = False) -> list[Candidate]:
    """The best first. A line's length is that of the shortest route along the lines that exist."""
    bare = with_proposed_switching(replace(project, variants=(), transits=(), fault_trees=(), repair_modes=()))
    # The Guide compares schemes without their planned interruptions, and so do the sheets that will show this line.
    losses = Losses(bare, _ORDER, part(progress, 0, 0.05), with_planned=False)
    lines = [NewLine(start, end, is_double=is_double) for start, end in _pairs(bare, losses)]
    tried = on_all_cores(partial(_tried, losses), lines, part(progress, 0.05, 1))
    return sorted(filter(None, tried), key=lambda candidate: -candidate.gain)


def _tried(losses: Losses, line: NewLine, progress: Progress) -> Candidate | None:
    """None if the ends have different voltages, or no route joins them."""
    works = Works(losses.project)
    try:
        built = add_line(works, line, shipped_catalog())
        saved = sum(losses.gains(commissioned(works, draw=False).scheme, progress).values())
    except ProjectError:
        return None
    return Candidate(line._replace(length_km=built.length_km), saved / losses.whole if losses.whole else 0.0)


def _pairs(project: Project, losses: Losses) -> list[tuple[str, str]]:
    """In a large network, those whose substations lose most, and lines from supply points before others."""
    loss_at = {
        substation.name: sum(losses.by_load[load] for load in substation.loads)
        for substation in Grid(project).substations
    }
    pairs = [pair for pair in combinations(line_ends(project), 2) if pair[1] in loss_at]
    pairs.sort(key=lambda pair: (-max(loss_at.get(name, 0.0) for name in pair), pair[0] in loss_at))
    return pairs[:MOST_TRIED]

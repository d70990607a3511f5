"""The automatic layout: sources on top, substations side by side, and each bay a straight column on its busbar."""

from collections import defaultdict

from msgspec.structs import replace

from reldesk.drawing.fonts import text_width
from reldesk.drawing.scheme.arranging.columns import Columns
from reldesk.drawing.scheme.arranging.drafting import Draft
from reldesk.drawing.scheme.arranging.levels import set_levels
from reldesk.drawing.scheme.arranging.rows import rows_of_joints, with_sources_clear, with_ties
from reldesk.drawing.scheme.arranging.skeleton import Skeleton
from reldesk.drawing.scheme.arranging.spacing import Across, Down
from reldesk.drawing.scheme.arranging.tiers import Tiers
from reldesk.drawing.scheme.arranging.wide_symbols import with_symbols_whole
from reldesk.drawing.scheme.geometry import GRID_MM, busbar, cells, placement, terminals
from reldesk.drawing.scheme.labels import label_area
from reldesk.drawing.scheme.notes import with_notes_clear
from reldesk.drawing.scheme.router import Router
from reldesk.drawing.scheme.wiring import Wiring, is_drawn
from reldesk.drawing.shapes import LETTER
from reldesk.i18n import Phrase, language
from reldesk.model.problems import refusal
from reldesk.model.project import Note, Project, Segment
from reldesk.progress import Progress, silent
from reldesk.switching.substations import Grid

_CAPTION_DROP = 3


def drawn(project: Project, progress: Progress = silent) -> Project:
    """The project with a drawing that agrees with its nodes; it keeps as much of its own as it can."""
    if is_drawn(project):
        return project
    if all(element.at for element in project.elements) and (rewired := _rewired(project, progress)):
        return rewired
    return laid_out(project, progress)


def laid_out(project: Project, progress: Progress = silent) -> Project:
    """The project with a new drawing, made from its connections alone."""
    grid = Grid(project)
    with language("ru"):  # the wider labels, so that the layout suits both languages
        draft = _draft(grid, progress)
        elements = tuple(replace(element, at=draft.places[element.id]) for element in project.elements)
        placed = replace(project, elements=elements)
        placed = replace(placed, notes=_captions_moved(placed, grid))
    progress(0.8)
    result = _with_wires(placed, draft.wires) or _rewired(placed, progress)
    if result is None:
        raise refusal("layout", Phrase("the scheme is too tangled to be drawn automatically"))
    names = {substation.name for substation in grid.substations if substation.loads}
    return with_notes_clear(result, [note for note in result.notes if note.text in names])


def _draft(grid: Grid, progress: Progress) -> Draft:
    tiers = Tiers(grid)
    progress(0.2)
    joints = Skeleton(grid.project.elements, tiers).joints
    circuit_bands = set_levels(joints)
    columns = with_sources_clear(Columns(joints, tiers).in_order())
    columns = with_ties(with_symbols_whole(columns))
    progress(0.4)
    Across(columns, circuit_bands).place()
    progress(0.6)
    return Draft(columns, Down(columns, rows_of_joints(columns), circuit_bands), circuit_bands)


def _captions_moved(placed: Project, grid: Grid) -> tuple[Note, ...]:
    """A note that is a substation's name goes under that substation's loads."""
    loads = {load.id: load for load in placed.loads}
    notes = []
    for note in placed.notes:
        substation = grid.substation(note.text)
        if substation and substation.name == note.text and substation.loads:
            supplied = [loads[load] for load in substation.loads]
            xs = [placement(load).x for load in supplied]
            x = (min(xs) + max(xs) - text_width(note.text, LETTER) / GRID_MM) / 2
            note = replace(note, x=round(x), y=max(label_area(load)[3] for load in supplied) + _CAPTION_DROP)
        notes.append(note)
    return tuple(notes)


def _with_wires(project: Project, wires: list[Segment]) -> Project | None:
    """None if they do not join exactly what the nodes join."""
    wiring = Wiring(project.elements, wires)
    wiring.prune(wiring.loose_ends())
    project = replace(project, wires=wiring.wires())
    return project if is_drawn(project) else None


def _rewired(project: Project, progress: Progress) -> Project | None:
    """The elements where they stand, with new wires."""
    router = Router(project.elements)
    pieces: dict[str, list[Segment]] = defaultdict(list)
    for element in sorted(project.elements, key=lambda element: element.kind != "bus"):
        for node, point in zip(element.nodes, terminals(element), strict=True):
            pieces[node].append(busbar(element) if element.kind == "bus" else (*point, *point))

    # Straight wires are laid first, so that no detour takes their place.
    wires = []
    joined = {node: parts[:1] for node, parts in pieces.items()}
    awkward = []
    for node, parts in pieces.items():
        for part in parts[1:]:
            found = router.straight(part[:2], parts[:1])
            if found is None:
                awkward.append((node, part))
            else:
                joined[node] += [part, *found]
                wires += found

    if awkward:
        router.crowded = {point for element in project.elements for point in cells(label_area(element))}
    for done, (node, part) in enumerate(awkward):
        progress(done / len(awkward))
        if (found := router.route([part], joined[node])) is None:
            return None
        joined[node] += [part, *found]
        wires += found
    return _with_wires(project, wires)

"""Mirror images: the second side of a substation from the first, and a flip from left to right.

A three-winding symbol has its third lead on one side only. What it feeds therefore keeps facing that way.
"""

from collections import defaultdict

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import body, overlap, placement, terminals
from reldesk.drawing.scheme.labels import label_area
from reldesk.drawing.scheme.notes import note_area
from reldesk.drawing.scheme.wiring import Wiring
from reldesk.editing import copying, moving, placing
from reldesk.editing.groups import linked, with_own_wires
from reldesk.editing.naming import label_letters, renamed
from reldesk.editing.rearranging import part_of, with_part
from reldesk.editing.selection import Selection, around, everything, extent
from reldesk.model.labels import natural_key
from reldesk.model.project import Element, Note, Placement, Point, Project

SIDES_GAP = 20
"""Between the two sides, in steps of the grid: room for a breaker with its two disconnectors."""


def mirrored(project: Project, selection: Selection) -> Project:
    """Adds a mirror image to the right of the selection, or of the whole scheme if nothing is selected."""
    if selection.is_empty:
        selection = everything(project)
    original = copying.copied(project, with_own_wires(project, _whole_side(project, selection)))
    if not original.elements:
        return project

    # A bay, or a side with its one transformer, adds to its substation. Anything larger makes a new one.
    is_a_bay = bool(copying.busbars_under(project, original))
    is_a_part = is_a_bay or sum(element.kind == "transformer" for element in original.elements) == 1
    if is_a_part:
        original = copying.without_substation_names(project, original)
    image = _numbered_from_the_left(_image(copying.relabelled(project, original)))

    dx = copying.least_shift(original, image)
    if not is_a_bay:
        dx = max(dx, placing.area_of(original)[2] + SIDES_GAP - placing.area_of(image)[0])
    whole = copying.added_beside(project, original, image, dx)
    return copying.with_loads_adopted(project, whole, original, image) if is_a_part else whole


def _whole_side(project: Project, selection: Selection) -> Selection:
    """A transformer bay with its sections, which has just been drawn at the end of a column, stands for the column."""
    chosen = selection.chosen(project)
    if not {"transformer", "bus"} <= {element.kind for element in chosen}:
        return selection
    side = linked(project.elements, (node for element in chosen for node in element.nodes))
    if any(element.kind in ("transformer", "bus") for element in side if element.id not in selection.elements):
        return selection
    return selection.joined(Selection.of(*(element.id for element in side)))


def _numbered_from_the_left(image: Project) -> Project:
    """Like elements on one level share out their labels anew, as the mirror has reversed their order."""
    rows = defaultdict(list)
    for element in image.elements:
        rows[element.kind, label_letters(element.id), extent(element)[1]].append(element)

    names: dict[str, str] = {}
    for row in rows.values():
        labels = sorted((element.id for element in row), key=natural_key)
        row.sort(key=extent)
        names |= {element.id: label for element, label in zip(row, labels, strict=True)}
    return renamed(image, names)


def flipped_over(project: Project, selection: Selection) -> Project:
    """The selection changes left for right where it stands. Its connections stay."""
    if not selection.elements:
        return project
    return with_part(project, selection, _image(part_of(project, selection)))


def _image(part: Project) -> Project:
    """The part from right to left, with the same left edge."""
    left, _, right, _ = around([*map(extent, part.elements)])
    image = _reflected(part, left + right)
    three_winding = [element for element in part.elements if len(element.nodes) == 3]
    for transformer in three_winding:
        image = _with_low_side_as_it_was(part, image, transformer, left + right)

    # Where a third lead has left its wire behind, the wire is taken up, to be laid again.
    wiring = Wiring(image.elements, image.wires)
    third_leads = [terminals(transformer)[2] for transformer in three_winding]
    wiring.prune((left + right - x, y) for x, y in third_leads)
    image = replace(image, wires=wiring.wires())

    back = left - around([*map(extent, image.elements)])[0]
    return placing.carried(image, moving.shift(back, 0))


def _reflected(part: Project, twice_axis: int) -> Project:
    """About the upright line x = ``twice_axis`` / 2."""

    def across(point: Point) -> Point:
        return twice_axis - point[0], point[1]

    return replace(
        part,
        elements=tuple(_reflected_element(element, across) for element in part.elements),
        wires=tuple(moving.carried_wire(wire, across) for wire in part.wires),
        notes=tuple(_reflected_note(note, twice_axis) for note in part.notes),
    )


def _reflected_element(element: Element, across: moving.Transform) -> Element:
    at = placement(element)
    origin = (at.x, at.y)
    nodes = element.nodes
    turn = -at.turn % 4  # what pointed left now points right
    if element.kind == "bus":
        turn = at.turn
        if turn % 2 == 0:
            origin = moving.handles(element)[1]
    elif element.kind == "load":
        # Its last input becomes the first from the left.
        origin = terminals(element)[-1]
        nodes = nodes[::-1]
    x, y = across(origin)
    image = replace(element, nodes=nodes, at=Placement(x, y, turn, at.span, at.label))
    return _with_label_across(element, image) if at.label and len(nodes) < 3 else image


def _reflected_note(note: Note, twice_axis: int) -> Note:
    """The text still reads from the left."""
    return replace(note, x=twice_axis - note_area(note)[2])


def _with_low_side_as_it_was(part: Project, image: Project, transformer: Element, twice_axis: int) -> Project:
    """What an upright three-winding transformer alone feeds goes with it, and is not reflected."""
    others = [element for element in part.elements if element.id != transformer.id]
    fed = linked(others, transformer.nodes[1:])
    if placement(transformer).turn % 2 or not linked(others, transformer.nodes[2:]):
        return image
    if any(transformer.nodes[0] in element.nodes or element.kind == "transformer" for element in fed):
        return image

    wiring = Wiring(part.elements, part.wires)
    points = [*terminals(transformer)[1:], *(point for element in fed for point in terminals(element))]
    nets = {wiring.net_at[point] for point in points}
    wires = tuple(wire for wire in part.wires if wiring.net_at[wire[:2]] in nets)
    low_side = Project(elements=tuple(fed), wires=wires)
    reflected_wires = _reflected(low_side, twice_axis).wires
    low_side = placing.carried(low_side, moving.shift(twice_axis - 2 * placement(transformer).x, 0))

    # It must not come to touch the high side.
    low_ids = {transformer.id, *(element.id for element in fed)}
    kept = tuple(wire for wire in image.wires if wire not in reflected_wires)
    high_side = [*kept, *(extent(element) for element in image.elements if element.id not in low_ids)]
    areas = [*low_side.wires, *map(extent, low_side.elements)]
    if any(overlap(area, other) for area in areas for other in high_side):
        return image
    return replace(moving.with_elements(image, list(low_side.elements)), wires=kept + low_side.wires)


def _with_label_across(original: Element, element: Element) -> Element:
    """A label that the user has moved goes where the mirror shows it. The others find their places themselves."""
    overhang = label_area(original)[2] - body(original)[2]
    dx = body(element)[0] - overhang - label_area(element)[0]
    at = placement(element)
    x, y = at.label or (0, 0)
    return replace(element, at=replace(at, label=(x + dx, y) if (x + dx, y) != (0, 0) else None))

"""Random edits, as the editor makes them."""

from reldesk.drawing.scheme.geometry import busbar, cells, terminals
from reldesk.editing import connections, copying, moving, naming, placing
from reldesk.editing.parts import PARTS, fragment_of
from reldesk.editing.selection import Selection
from tests.support import edits_arranging, edits_bays, edits_labels

KEEP_CONNECTIONS = (
    *("move", "turn", "stretch", "slide", "move a busbar", "turn a busbar"),
    *edits_arranging.KEEP_CONNECTIONS,
)
"""These part nothing, and join only loose ends."""


def random_edit(rng, project):
    """A name, and a function from this project to the next."""
    family = rng.choice(
        [basic_edits, basic_edits, basic_edits, edits_bays.edits, edits_arranging.edits, edits_labels.edits]
    )
    return rng.choice(family(rng, project) or basic_edits(rng, project))


def pasted(project, chosen, point):
    copy = placing.copied(project, chosen)
    left, top, _, _ = placing.area_of(copy)
    return placing.added(project, placing.carried(copy, moving.shift(point[0] - left, point[1] - top)))


def basic_edits(rng, project):
    """Names, each with a function from this project to the next."""
    points = [point for element in project.elements for point in terminals(element)] + [(0, 0)]
    points += [(wire[0], wire[3]) for wire in project.wires]

    def point():
        x, y = rng.choice(points)
        return (x, y) if rng.random() < 0.6 else (x + rng.randint(-12, 12), y + rng.randint(-12, 12))

    ids = [element.id for element in project.elements]
    chosen = Selection.of(*rng.sample(ids, min(len(ids), rng.choice([1, 1, 2, 5]))))
    dx, dy, here, there = rng.randint(-8, 8), rng.randint(-8, 8), point(), point()
    part = placing.carried(fragment_of(rng.choice([*PARTS, "note"])), moving.shift(*here))
    edits = [("place", lambda p: placing.added(p, part))] * 3 + [("wire", lambda p: connections.wired(p, here, there))]
    if ids:
        edits += [
            ("move", lambda p: moving.moved(p, chosen, dx, dy)),
            ("turn", lambda p: moving.turned(p, chosen)),
            ("flip", lambda p: moving.flipped(p, chosen)),
            ("delete", lambda p: placing.removed(p, chosen)),
            ("duplicate", lambda p: copying.duplicated(p, chosen)),
            ("paste", lambda p: pasted(p, chosen, here)),
            ("renumber", lambda p: naming.renumbered(p, Selection())),
        ]
    if stretchable := [element for element in project.elements if moving.handles(element)]:
        bar, end = rng.choice(stretchable), rng.randint(0, 1)
        goal = moving.shift(3 * dx, 3 * dy)(moving.handles(bar)[-end])
        edits.append(("stretch", lambda p: moving.stretched(p, bar, end, goal)))
    if buses := [element for element in project.elements if element.kind == "bus"]:
        bus = rng.choice(buses)
        cut = rng.choice(list(cells(busbar(bus))))
        edits += [
            ("move a busbar", lambda p: moving.moved(p, Selection.of(bus.id), dx, dy)),
            ("turn a busbar", lambda p: moving.turned(p, Selection.of(bus.id))),
            ("section", lambda p: placing.sectioned(p, bus, fragment_of("coupler").elements[0], cut)),
        ]
    if ids:
        x, y = rng.choice(terminals(rng.choice(project.elements)))
        breaker = placing.carried(fragment_of("breaker"), moving.shift(x, y - 2))
        edits.append(("place on a terminal", lambda p: placing.added(p, breaker)))
    if project.wires:
        wire = rng.choice(project.wires)
        device = fragment_of(rng.choice(["breaker", "transformer"])).elements[0]
        edits += [
            ("splice", lambda p: placing.spliced(p, device, wire, here)),
            ("slide", lambda p: moving.moved(p, Selection(wires=frozenset([wire])), dx, dy)),
            ("cut", lambda p: placing.removed(p, Selection(wires=frozenset([wire])))),
        ]
    return edits

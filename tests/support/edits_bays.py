"""Random edits of drawing by bays."""

from reldesk.drawing.scheme.geometry import terminals
from reldesk.editing.bay_fitting import fitted
from reldesk.editing.parts import PARTS
from reldesk.editing.selection import Selection
from reldesk.planning.bay_placing import BayPlacer, continued
from reldesk.planning.drawn_bays import BAYS


def edits(rng, project):
    """Names, each with a function from this project to the next."""
    buses = [element for element in project.elements if element.kind == "bus"]
    near = rng.choice([buses, project.elements]) or project.elements
    x, y = rng.choice([point for element in near for point in terminals(element)] or [(0, 0)])
    pointer = (x + rng.randint(-6, 20), y + rng.randint(-3, 3))
    bay = rng.choice(list(BAYS))
    found = [("drop a bay", lambda p: fitted(p, BayPlacer(p).dropped(bay, pointer)))]
    if near:
        chosen = Selection.of(rng.choice(near).id)
        name = rng.choice([*BAYS, *PARTS])
        found.append(("continue", lambda p: continued(p, chosen, name) or p))
    return found

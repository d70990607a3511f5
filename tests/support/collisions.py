"""Which lettering of a finished picture touches something: every text against every stroke, with no index."""

import math
from itertools import pairwise

from reldesk.drawing.scheme.geometry import GRID_MM, placement
from reldesk.drawing.scheme.labels import label
from reldesk.drawing.scheme.picture import Diagram
from reldesk.drawing.shapes import Circle, Path, Text, moved


def _letters(text):
    """From the baseline to the top of the capitals."""
    left = text.x - text.anchor * text.width
    return left, text.y - text.height, left + text.width, text.y


def _crosses(box, start, end, half_width):
    """Clips the stroke by the box."""
    entering, leaving = 0.0, 1.0
    for axis in (0, 1):
        low, high = box[axis] - half_width - start[axis], box[axis + 2] + half_width - start[axis]
        run = end[axis] - start[axis]
        if run:
            entering, leaving = max(entering, min(low / run, high / run)), min(leaving, max(low / run, high / run))
        elif not low < 0 < high:
            return False
    return entering < leaving


def touches(text, shape):
    left, top, right, bottom = box = _letters(text)
    if isinstance(shape, Circle):
        gap = math.hypot(max(left - shape.x, shape.x - right, 0), max(top - shape.y, shape.y - bottom, 0))
        return gap < shape.radius + shape.width / 2
    if isinstance(shape, Path):
        points = shape.points + shape.points[:1] * shape.closed
        return any(_crosses(box, start, end, shape.width / 2) for start, end in pairwise(points))
    other = _letters(shape)
    return left < other[2] and other[0] < right and top < other[3] and other[1] < bottom


def collisions(shapes):
    """The elements whose labels touch something."""
    texts = [shape for shape in shapes if isinstance(shape, Text) and shape.owner]
    return {text.owner for text in texts if any(shape is not text and touches(text, shape) for shape in shapes)}


def with_usual_labels(project):
    """The picture as it would be if no label ever stepped aside."""
    shapes = [shape for shape in Diagram(project).shapes() if not (isinstance(shape, Text) and shape.owner)]
    for element in project.elements:
        at = placement(element)
        shapes += [text._replace(owner=element.id) for text in moved(label(element), at.x * GRID_MM, at.y * GRID_MM)]
    return shapes

"""The texts that can be retyped on the diagram: where each stands, what it changes, and which comes next."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF

from reldesk.drawing.scheme.geometry import GRID_MM, placement
from reldesk.editing.data import with_note_text, with_texts
from reldesk.editing.selection import Selection
from reldesk.gui.canvas.scene import XY, SchemeScene, field_areas, note_area
from reldesk.i18n import tr
from reldesk.model.fields import FIELDS
from reldesk.model.labels import natural_key
from reldesk.model.project import Element, Note, Project
from reldesk.model.texts import field_text

_TYPED_FIELDS = ("id", "name", "voltage_kv", "winding_kv", "length_km", "power_mw")
"""The rest of a label, such as a transformer's type, is chosen in the properties."""
MAIN_FIGURES = {"line": "length_km", "load": "power_mw"}
"""What a double click on the symbol of each kind edits."""


class FieldEntry(NamedTuple):
    """A field of an element, or its ``id``."""

    label: str
    field: str

    def title(self) -> str:
        return tr("Change data")

    def caption(self) -> str:
        if self.field == "id":
            return tr("Label")
        field = FIELDS[self.field]
        caption = f"{self.label}: {field.title}"
        return f"{caption}, {field.unit}" if field.unit else caption

    def selection(self, scene: SchemeScene) -> Selection:
        return Selection.of(self.label)

    def text(self, scene: SchemeScene) -> str:
        return field_text(self.field, getattr(scene.elements[self.label], self.field))

    def area(self, scene: SchemeScene) -> QRectF:
        """In mm. A figure that has not been given is typed under the label's last line."""
        areas = field_areas(scene.elements[self.label])
        last_line = areas[-1][1]
        under_label = last_line.translated(0, last_line.height())
        return next((area for field, area in areas if field == self.field), under_label)

    def changed(self, project: Project, text: str) -> Project:
        return with_texts(project, [(self.label, self.field, text)])

    def series(self, scene: SchemeScene) -> list["Entry"]:
        """This field of all the elements of this kind."""
        kind = scene.elements[self.label].kind
        alike = [element for element in scene.elements.values() if element.kind == kind]
        if self.field == "id":
            # Labels are being changed, so they cannot give the order.
            alike.sort(key=lambda element: (placement(element).x, placement(element).y))
        else:
            alike.sort(key=lambda element: natural_key(element.id))
        return [FieldEntry(element.id, self.field) for element in alike]


class NoteEntry(NamedTuple):
    """The text of a note."""

    note: Note

    def title(self) -> str:
        return tr("Change text")

    def caption(self) -> str:
        return tr("Shift+Enter starts a new line")

    def selection(self, scene: SchemeScene) -> Selection:
        return Selection(notes=frozenset([scene.diagram.project.notes.index(self.note)]))

    def text(self, scene: SchemeScene) -> str:
        return self.note.text

    def area(self, scene: SchemeScene) -> QRectF:
        return note_area(self.note)

    def changed(self, project: Project, text: str) -> Project:
        return with_note_text(project, project.notes.index(self.note), text)

    def series(self, scene: SchemeScene) -> list["Entry"]:
        return [NoteEntry(note) for note in dict.fromkeys(scene.diagram.project.notes)]


Entry = FieldEntry | NoteEntry


def entry_in_label(element: Element, at: XY) -> FieldEntry | None:
    """The line of the label that is nearest to the pointer, if it is one that is typed."""
    pointer = QPointF(*at) * GRID_MM

    def remoteness(shown: tuple[str, QRectF]) -> tuple[float, float]:
        _, area = shown
        down = abs(area.center().y() - pointer.y())
        across = max(area.left() - pointer.x(), pointer.x() - area.right())
        return round(down, 3), across

    field, _ = min(field_areas(element), key=remoteness)
    return FieldEntry(element.id, field) if field in _TYPED_FIELDS else None

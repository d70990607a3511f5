"""What a double click does on the diagram itself: it retypes a text, or opens or closes a switch."""

from PySide6.QtCore import QObject

from reldesk.drawing.shapes import LETTER
from reldesk.editing.data import with_switch_toggled
from reldesk.editing.selection import Selection, element_at, wire_at
from reldesk.gui.canvas.entries import MAIN_FIGURES, Entry, FieldEntry, NoteEntry, entry_in_label
from reldesk.gui.canvas.entry_box import EntryBox
from reldesk.gui.canvas.scene import XY, SchemeScene
from reldesk.gui.session import Session
from reldesk.gui.widgets.messages import problem_text
from reldesk.gui.widgets.zooming import ZoomingView
from reldesk.i18n import tr
from reldesk.model.problems import ProjectError
from reldesk.model.project import Element

_FONT_MM = LETTER / 0.72
"""The em of the diagram's lettering, whose height is that of the capitals."""
_SEEN_MARGIN_PX = 80


class InPlace(QObject):
    """Edits on the canvas, with the same reading of figures and the same changes as in the properties."""

    def __init__(self, view: ZoomingView, scene: SchemeScene, session: Session) -> None:
        super().__init__(view)
        self._view = view
        self._scene = scene
        self._session = session
        self.entry: Entry | None = None
        """What is being retyped."""
        self._when_last_open: dict[str, Element] = {}
        """The switches that have been closed here, so that opening one again brings back its automatic transfer."""

        self.box = EntryBox(view.viewport())
        self.box.kept.connect(self.keep)
        self.box.dropped.connect(self.drop)
        self.box.tabbed.connect(self._go_on)
        # A change from elsewhere, such as an undo, outdates the entry.
        session.changed.connect(self.drop)
        session.opened.connect(self._forget_switches)

    def double_click(self, at: XY, reach: float) -> bool:
        """False if there is nothing here that is edited in place."""
        project = self._session.project
        # Lettering that is hit comes before a symbol that is only within reach.
        if element := element_at(project, *at, 0):
            return self._edit_symbol(element)
        if element := self._scene.label_at(at):
            self._session.select(Selection.of(element.id))
            return self._begin(entry_in_label(element, at))
        if notes := self._scene.note_at(at):
            return self._begin(NoteEntry(project.notes[min(notes.notes)]))
        if element := element_at(project, *at, reach):
            return wire_at(project, *at, reach / 2) is None and self._edit_symbol(element)
        return False

    def _edit_symbol(self, element: Element) -> bool:
        if element.is_switch:
            self._toggle(element)
            return True
        return element.kind in MAIN_FIGURES and self._begin(FieldEntry(element.id, MAIN_FIGURES[element.kind]))

    def _toggle(self, switch: Element) -> None:
        if switch.normally_open:
            self._when_last_open[switch.id] = switch
            title = tr("Close switch {id}", id=switch.id)
        else:
            title = tr("Open switch {id}", id=switch.id)
        when_last_open = self._when_last_open.get(switch.id)
        # Its label may since have passed to another switch.
        if when_last_open and (when_last_open.kind, when_last_open.nodes) != (switch.kind, switch.nodes):
            when_last_open = None
        self._session.edit(title, lambda project: with_switch_toggled(project, switch.id, when_last_open))

    def _forget_switches(self) -> None:
        self._when_last_open.clear()

    def _begin(self, entry: Entry | None) -> bool:
        if entry is None:
            return False
        self._session.select(entry.selection(self._scene))
        self.box.show(entry.caption(), entry.text(self._scene), multiline=isinstance(entry, NoteEntry))
        self.entry = entry
        self.follow_view()
        return True

    def follow_view(self) -> None:
        """Keeps the field over its text when the view is scrolled, zoomed or resized."""
        if self.entry:
            text_area = self._view.mapFromScene(self.entry.area(self._scene)).boundingRect()
            self.box.cover(text_area, _FONT_MM * self._view.zoom)

    def keep(self) -> bool:
        """Ends the entry, if any. False if it is refused: then the field stays, with the typing and the cause."""
        entry = self.entry
        if entry and self.box.is_modified:
            text = self.box.text
            try:
                self._session.apply(entry.title(), lambda project: entry.changed(project, text))
            except ProjectError as error:
                self.box.refuse(problem_text(error.problems[0]))
                return False
        self.drop()
        return True

    def drop(self) -> None:
        if self.entry is None:
            return
        self.entry = None
        if self.box.holds_the_keys:
            self._view.setFocus()
        self.box.hide()

    def _go_on(self, step: int) -> None:
        """Keeps the entry, and begins the next of its kind."""
        entry = self.entry
        if entry is None:
            return
        series = entry.series(self._scene)
        following = series[(series.index(entry) + step) % len(series)]
        if self.keep() and following != entry:
            self._view.ensureVisible(following.area(self._scene), _SEEN_MARGIN_PX, _SEEN_MARGIN_PX)
            self._begin(following)

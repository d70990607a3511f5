"""Drawing by bays: dropping one on the scheme, and continuing the selection at one click."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

from PySide6.QtCore import QMarginsF
from PySide6.QtGui import QPainter

from reldesk.editing.bay_fitting import Fit, fitted
from reldesk.editing.placing import area_of
from reldesk.editing.selection import Selection
from reldesk.editing.upkeep import with_usual_repairs
from reldesk.gui.canvas.gesture import Gesture, Ghost, Surface, paint_contact, paint_lead, snapped
from reldesk.gui.canvas.scene import XY, rectangle_of
from reldesk.gui.session import Change, Session
from reldesk.gui.widgets.zooming import ZoomingView
from reldesk.i18n import tr
from reldesk.model.problems import ProjectError
from reldesk.model.project import Point, Project
from reldesk.planning.bay_placing import BayPlacer, continued, role_of
from reldesk.planning.drawn_bays import BAYS

_MARGIN_MM = 15
"""Kept in view round what has been added, for its labels."""
_FEEDER_ROOM_MM = 30
"""Kept in view under new sections, so that the view does not jump while feeders are put on them."""


def _hint(role: str) -> str:
    if role == "link":
        return tr("Click between two columns to join them. Esc or the right button ends.")
    if role == "coupler":
        return tr("Click between two busbars to join them, or on one to section it. Esc or the right button ends.")
    return tr("Click a busbar, a free end or an empty place. R turns a loose bay; Esc or the right button ends.")


def keep_in_view(canvas: Surface) -> None:
    """The view widens to take in what has just been added, and loses nothing of the scheme that it showed."""
    if not isinstance(canvas, ZoomingView):
        return
    session = canvas.session
    added = Project(elements=tuple(session.selection.chosen(session.project)))
    if not added.elements:
        return
    area = rectangle_of(area_of(added))
    if any(element.kind == "bus" for element in added.elements):
        area.setBottom(area.bottom() + _FEEDER_ROOM_MM)
    seen = canvas.mapToScene(canvas.viewport().rect()).boundingRect()
    if not seen.contains(area + QMarginsF(3, 3, 3, 3)):
        shown = seen.intersected(canvas.scheme.itemsBoundingRect())
        canvas.fit(shown.united(area + QMarginsF(*[_MARGIN_MM] * 4)))


def _add_bay(session: Session, name: str, change: Change) -> bool:
    """A scheme that is drawn by bays is maintained as the wizard's is."""
    return session.edit(str(BAYS[name].title), lambda project: with_usual_repairs(project, change(project)))


class PlacingBay(Gesture):
    """Carries a bay of the palette. Its ghost stands where it would land, with the busbar as it would become."""

    def __init__(self, canvas: Surface, name: str, *, repeats: bool) -> None:
        super().__init__(canvas)
        self.hint = _hint(BAYS[name].role)
        self._name = name
        self._repeats = repeats
        self._turns = 0
        self._placer = BayPlacer(self.session.project)
        self._pointer: Point | None = None
        self.fit: Fit | None = None
        """What a click would do."""

    def turn(self) -> bool:
        self._turns += 1
        if self._pointer:
            self.fit = self._placer.dropped(self._name, self._pointer, self._turns)
        return True

    def move(self, at: XY) -> None:
        if snapped(at) != self._pointer:
            self._pointer = snapped(at)
            self.fit = self._placer.dropped(self._name, self._pointer, self._turns)

    def release(self, at: XY) -> bool:
        fit = self._placer.dropped(self._name, snapped(at), self._turns)
        if not _add_bay(self.session, self._name, lambda project: fitted(project, fit)):
            return True
        keep_in_view(self.canvas)
        self._placer = BayPlacer(self.session.project)
        self._pointer = None
        self.fit = None
        return self._repeats

    def paint(self, painter: QPainter) -> None:
        if self.fit is None:
            return
        fragment = self.fit.fragment
        shown = Project(elements=(*self.fit.busbars, *fragment.elements), wires=fragment.wires)
        Ghost(shown, labelled=False).paint(painter)
        for contact in self.fit.contacts:
            paint_contact(painter, contact)

        # Two dashed lines show the room that the scheme would open.
        if room := self.fit.room:
            area = area_of(fragment)
            levels = (area[1 - room.axis] - 8, area[3 - room.axis] + 8)
            for place in (room.start, room.start + room.amount):
                paint_lead(painter, [(place, level) if room.axis == 0 else (level, place) for level in levels])


class _Step(NamedTuple):
    """The last part that continued a chain: from which selection, and with what outcome."""

    name: str
    start: Selection
    project: Project
    selection: Selection


_last_steps: WeakKeyDictionary[Session, _Step] = WeakKeyDictionary()


def continues_chain(canvas: Surface, name: str) -> bool:
    """Puts the part at the selection's free end. False if it is to be placed by hand.

    The same choice again takes the part back into the hand. A feeder or a load is added once more instead.
    """
    session = canvas.session
    start = session.selection
    last = _last_steps.pop(session, None)
    if last and (last.name, last.selection) == (name, start) and last.project is session.project:
        is_on_busbar = any(element.kind == "bus" for element in last.start.chosen(session.project))
        if role_of(name) != "feeder" or not is_on_busbar:
            canvas.session.history.undo()
            return False
        start = last.start

    try:
        longer = continued(session.project, start, name)
    except ProjectError:
        return False  # there is no room there, so the user chooses the place
    if longer is None:
        return False
    is_added = _add_bay(session, name, lambda _: longer) if name in BAYS else session.edit(tr("Add"), lambda _: longer)
    if not is_added:
        return False
    _last_steps[session] = _Step(name, start, session.project, session.selection)
    keep_in_view(canvas)
    return True

"""The card of properties, which lies over a corner of the diagram while something is selected."""

from PySide6.QtCore import QEvent, QMargins, QObject, QPoint, QRect, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QFrame, QHBoxLayout, QLabel, QStyle, QToolButton, QVBoxLayout, QWidget

from reldesk.editing.selection import Selection, extent
from reldesk.gui.canvas.scene import rectangle_of
from reldesk.gui.canvas.view import Canvas
from reldesk.gui.panels.properties import PropertiesPanel
from reldesk.i18n import tr

_CLICKS = (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonRelease)
_MARGIN_PX = 6
_SURROUNDINGS_PX = QMargins(200, 80, 200, 80)
"""Kept free round a selected element: its label is there, and the neighbours that are likely to be clicked next."""
_MOST_AVOIDED = 12
"""A larger selection is not looked at element by element, so the card need not keep off it."""


class PropertiesCard(QFrame):
    """It takes no room from the canvas, so the diagram never moves when it comes or goes.

    It waits for the end of a drag, keeps out of the way of drawing, and takes a corner that is free of the selection
    and hides the least. While it is up, the diagram is fitted into the room beside it.
    """

    def __init__(self, canvas: Canvas, panel: PropertiesPanel, parent: QWidget) -> None:
        """``parent`` must hold the canvas too."""
        super().__init__(parent)
        self._canvas = canvas
        self._session = canvas.session
        self._panel = panel
        self._holder = parent
        self._is_wanted = True
        self._asked_for: Selection | None = None
        self._dismissed_for: Selection | None = None
        self._clicked_at: QPoint | None = None
        self._corner = 0
        self._lay_out()
        self.hide()

        # A press selects first and begins its drag next, so the card looks only when both are done.
        self._later = QTimer(self, singleShot=True)
        self._later.timeout.connect(self._follow)
        self._session.selected.connect(self._later.start)
        panel.refreshed.connect(self._later.start)
        canvas.gesture_changed.connect(self._follow)
        self._viewport = canvas.viewport()
        self._viewport.installEventFilter(self)
        self._content = panel.content
        self._content.installEventFilter(self)

    def _lay_out(self) -> None:
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.close_button = QToolButton(autoRaise=True)
        self.close_button.setText("×")
        self.close_button.setToolTip(tr("Hide the properties"))
        self.close_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.close_button.clicked.connect(self._dismiss)

        self.fit_button = QToolButton(autoRaise=True)
        self.fit_button.setText(tr("Fit the diagram beside"))
        self.fit_button.setToolTip(tr("Shows the part of the diagram that these properties hide."))
        self.fit_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.fit_button.clicked.connect(self._fit_beside)

        self._header = QHBoxLayout()
        self._header.setContentsMargins(6, 0, 0, 0)
        self._header.addWidget(QLabel(tr("Properties")), 1)
        self._header.addWidget(self.fit_button)
        self._header.addWidget(self.close_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(1, 1, 1, 1)
        layout.setSpacing(0)
        layout.addLayout(self._header)
        layout.addWidget(self._panel, 1)

    def set_wanted(self, is_wanted: bool) -> None:
        """Whether a selection alone brings the card up."""
        self._is_wanted = is_wanted
        self._asked_for = None
        self._later.start()

    def ask(self) -> None:
        """Brings it up for what is selected now, even if it has been hidden."""
        self._asked_for = self._session.selection
        self._dismissed_for = None
        self._panel.catch_up()
        self._follow()

    def _dismiss(self) -> None:
        self._canvas.setFocus()
        self._asked_for = None
        self._dismissed_for = self._session.selection
        self._follow()

    def _is_in_use(self) -> bool:
        focused = QApplication.focusWidget()
        return self.isVisible() and focused is not None and self.isAncestorOf(focused)

    def _is_due(self) -> bool:
        selection = self._session.selection
        if selection != self._dismissed_for:
            self._dismissed_for = None
        has_form = bool(selection.elements) or len(selection.notes) == 1
        if not has_form or self._dismissed_for is not None:
            return False
        return self._is_wanted or selection == self._asked_for or self._is_in_use()

    def _follow(self) -> None:
        gesture = self._canvas.gesture
        is_drawing = gesture is not None and gesture.hint != ""
        if is_drawing or not self._is_due():
            if self._is_in_use():
                self._canvas.setFocus()
            self.hide()
            self._keep_free(None)
        elif gesture is None and not self._panel.is_behind:
            self._place()
            self.show()
            self.raise_()

    def _place(self) -> None:
        corners = self._corners()
        # It must not jump away from one who is using it.
        if not self._is_in_use():
            selected = self._selected_areas()
            harms = [self._harm(card, selected) for card in corners]
            harmless = [corner for corner, harm in enumerate(harms) if harm == min(harms)]
            self._corner = min(harmless, key=lambda corner: self._hidden_by(corners[corner]))
        place = corners[self._corner]
        self.setGeometry(place.translated(self._viewport.mapTo(self._holder, QPoint(0, 0))))
        self.fit_button.setVisible(self._hidden_by(place) > 0)
        self._keep_free(place)

    def _keep_free(self, place: QRect | None) -> None:
        free = self._canvas.kept_free
        was_in_the_way = free.left() > 0 or free.right() > 0
        free.setLeft(0)
        free.setRight(0)
        if place is None:
            if was_in_the_way:
                self._canvas.refit()
        elif place.left() > _MARGIN_PX:
            free.setRight(place.width() + _MARGIN_PX)
        else:
            free.setLeft(place.width() + _MARGIN_PX)

    def _fit_beside(self) -> None:
        self._canvas.fit_all()
        self.fit_button.hide()

    def _hidden_by(self, card: QRect) -> int:
        """How many pieces of the drawing lie under the card."""
        area = self._canvas.mapToScene(card).boundingRect()
        return self._canvas.scheme.count_in(area)

    def _corners(self) -> list[QRect]:
        """Where the card may lie on the canvas, the usual place first."""
        room = self._viewport.rect().adjusted(_MARGIN_PX, _MARGIN_PX, -_MARGIN_PX, -_MARGIN_PX)
        frame = 2 * (self.frameWidth() + 1)
        width = max(self._panel.sizeHint().width(), self._content.minimumSizeHint().width())
        height = max(self._content.heightForWidth(width), self._content.minimumSizeHint().height())
        height += self._header.sizeHint().height() + frame
        height = min(height, room.height())
        # Without room of its own, a scroll bar that has once come narrows the form, and so is needed for good.
        width += self.style().pixelMetric(QStyle.PixelMetric.PM_ScrollBarExtent) + frame

        right = room.right() + 1 - width
        bottom = room.bottom() + 1 - height
        places = ((right, room.top()), (right, bottom), (room.left(), room.top()), (room.left(), bottom))
        return [QRect(left, top, width, height) for left, top in places]

    def _selected_areas(self) -> list[QRect]:
        chosen = self._session.selection.chosen(self._session.project)
        if len(chosen) > _MOST_AVOIDED:
            return []
        areas = [self._canvas.mapFromScene(rectangle_of(extent(element), 0)).boundingRect() for element in chosen]
        return [area.marginsAdded(_SURROUNDINGS_PX) for area in areas]

    def _harm(self, card: QRect, selected: list[QRect]) -> tuple[bool, int]:
        """The worst is to take the second click of a double click, and the next to cover the selection."""
        covers_pointer = self._clicked_at is not None and card.contains(self._clicked_at)
        overlaps = [card.intersected(area) for area in selected]
        near_selection = sum(overlap.width() * overlap.height() for overlap in overlaps)
        return covers_pointer, near_selection

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in _CLICKS and isinstance(event, QMouseEvent) and watched is self._viewport:
            self._clicked_at = event.position().toPoint()
        elif kind == QEvent.Type.Leave and watched is self._viewport:
            self._clicked_at = None
        elif kind == (QEvent.Type.Resize if watched is self._viewport else QEvent.Type.LayoutRequest):
            self._later.start()
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._panel.drop_entry()
            self._canvas.setFocus()
        else:
            super().keyPressEvent(event)

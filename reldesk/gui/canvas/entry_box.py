"""The small field that lies over a text of the diagram while it is retyped."""

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QPlainTextEdit, QWidget

from reldesk.gui.widgets.messages import error_label, plain_label
from reldesk.gui.widgets.theme import CHOSEN, is_dark, on_screen
from reldesk.gui.widgets.typing_aids import FigureEdit

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_TAB_STEPS: dict[int, int] = {Qt.Key.Key_Tab: 1, Qt.Key.Key_Backtab: -1}
_PASSING_FOCUS = (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason)
"""The field's own menu, or a look into another program, does not end the entry."""
_BORDER_PX = 2
_INSET_PX = 3
"""From the field's edge to its text, less the margin that the text's area has already."""
_LARGEST_FONT_PX = 40
_LEAST_WIDTH_DIGITS = 6
_WIDEST_MESSAGE_PX = 360


class EntryBox(QObject):
    """A field of one line or of several, with a caption over it and a refusal under it."""

    kept = Signal()
    dropped = Signal()
    tabbed = Signal(int)
    """1 for the next text, and −1 for the one before."""

    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self._line = FigureEdit(canvas)
        self._lines = QPlainTextEdit(canvas)
        self._lines.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self._lines.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._lines.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._lines.document().setDocumentMargin(_BORDER_PX)
        self.field: FigureEdit | QPlainTextEdit = self._line
        self.caption = plain_label()
        self.caption.setWordWrap(False)
        self.error = error_label()
        self._text_area = QRect()

        for label in (self.caption, self.error):
            label.setParent(canvas)
            label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        for field in (self._line, self._lines):
            field.installEventFilter(self)
            field.textChanged.connect(self._arrange)
        self.hide()

    @property
    def text(self) -> str:
        return self._line.text() if self.field is self._line else self._lines.toPlainText()

    @property
    def is_modified(self) -> bool:
        return self._line.isModified() if self.field is self._line else self._lines.document().isModified()

    def show(self, caption: str, text: str, *, multiline: bool) -> None:
        """With all of the text selected, so that typing replaces it."""
        if multiline:
            self.field = self._lines
            self._lines.setPlainText(text)
        else:
            self.field = self._line
            self._line.setText(text)
        accent = on_screen(CHOSEN, is_dark()).name()
        border = f"border: {_BORDER_PX}px solid {accent}; border-radius: 0; padding: 0"
        self.field.setStyleSheet(f"QLineEdit, QPlainTextEdit {{ {border} }}")
        self.field.setAccessibleName(caption)
        self.caption.setStyleSheet(f"background: {CHOSEN}; color: white; padding: 1px 4px")
        self.caption.setText(caption)

        self.caption.show()
        self.field.show()
        self.field.selectAll()
        self.field.setFocus()

    def hide(self) -> None:
        for widget in (self._line, self._lines, self.caption, self.error):
            widget.hide()

    def refuse(self, message: str) -> None:
        self.error.setText(message)
        self.error.show()
        self._arrange()

    def cover(self, text_area: QRect, font_px: float) -> None:
        """The letters are as large as the diagram's, but never smaller than the window's."""
        font = self._canvas.font()
        if font_px > self._canvas.fontInfo().pixelSize():
            font.setPixelSize(round(min(font_px, _LARGEST_FONT_PX)))
        self.field.setFont(font)
        self._text_area = text_area
        self._arrange()

    def _arrange(self, *_: object) -> None:
        """The field grows with its text, and all three parts stay within the canvas."""
        room = self._canvas.rect()
        metrics = self.field.fontMetrics()
        lines = self.text.split("\n")
        digit = metrics.horizontalAdvance("0")
        text_width = max(_LEAST_WIDTH_DIGITS * digit, *map(metrics.horizontalAdvance, lines))
        width = max(text_width + 2 * digit, self._text_area.width()) + 2 * _INSET_PX
        height = max(len(lines) * (metrics.lineSpacing() + 1) + 4 * _BORDER_PX, self._text_area.height())
        top = self._text_area.center().y() - height // 2
        self.field.setGeometry(_within(room, QRect(self._text_area.left() - _INSET_PX, top, width, height)))

        field = self.field.geometry()
        self.caption.adjustSize()
        above = field.top() - self.caption.height()
        caption = QRect(QPoint(field.left(), above if above >= 0 else field.bottom() + 1), self.caption.size())
        self.caption.setGeometry(_within(room, caption))
        self._place_error(room, field.united(caption))

    def _place_error(self, room: QRect, taken: QRect) -> None:
        width = min(self.error.fontMetrics().horizontalAdvance(self.error.text()) + 24, _WIDEST_MESSAGE_PX)
        message = QRect(taken.left(), taken.bottom() + 2, width, self.error.heightForWidth(width))
        if message.bottom() > room.bottom():
            message.moveBottom(taken.top() - 2)
        self.error.setGeometry(_within(room, message))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFocusEvent):
            if event.lostFocus() and event.reason() not in _PASSING_FOCUS:
                self.kept.emit()
        elif isinstance(event, QKeyEvent):
            if event.type() == QEvent.Type.KeyPress:
                self._press(event)
                # Even a key that the field has no use for must not reach the canvas, where an arrow moves things.
                event.accept()
                return True
            if event.type() == QEvent.Type.ShortcutOverride and event.key() in (*_ENTER, Qt.Key.Key_Escape):
                event.accept()
                return True
        return False

    def _press(self, event: QKeyEvent) -> None:
        is_shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if event.key() == Qt.Key.Key_Escape:
            self.dropped.emit()
        elif event.key() in _TAB_STEPS:
            self.tabbed.emit(-1 if is_shifted else _TAB_STEPS[event.key()])
        elif event.key() not in _ENTER:
            self.field.keyPressEvent(event)
        elif is_shifted and self.field is self._lines:
            self._lines.insertPlainText("\n")
        else:
            self.kept.emit()

    @property
    def holds_the_keys(self) -> bool:
        """False if the user has gone on to another field or table."""
        return QApplication.focusWidget() in (None, self.field)


def _within(room: QRect, area: QRect) -> QRect:
    width = min(area.width(), room.width())
    height = min(area.height(), room.height())
    left = max(0, min(area.left(), room.width() - width))
    top = max(0, min(area.top(), room.height() - height))
    return QRect(left, top, width, height)

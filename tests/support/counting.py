"""Counts what a user does, from the events that reach the program."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QPlainTextEdit

MODIFIER_KEYS = (Qt.Key.Key_Shift, Qt.Key.Key_Control, Qt.Key.Key_Alt, Qt.Key.Key_Meta)
FIELDS = (QLineEdit, QAbstractSpinBox, QPlainTextEdit)


class Counter(QObject):
    """``with Counter() as done``. One action is a click, a double click, a drag, a key, or a text typed in a field."""

    def __init__(self):
        super().__init__()
        self.clicks = 0
        self.keys = 0
        self.texts = 0
        self._is_button_down = False
        self._key_down = None
        self._typed_in = None

    @property
    def actions(self):
        return self.clicks + self.keys + self.texts

    def __enter__(self):
        QApplication.instance().installEventFilter(self)
        return self

    def __exit__(self, *_):
        QApplication.instance().removeEventFilter(self)

    def eventFilter(self, receiver, event):
        # An event comes again for each parent that it is passed to, so a press counts once until its release.
        kind = event.type()
        if kind == QEvent.Type.MouseButtonPress and not self._is_button_down:
            self._is_button_down = True
            self._typed_in = None
            self.clicks += 1
        elif kind == QEvent.Type.MouseButtonRelease:
            self._is_button_down = False
        elif kind in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress) and receiver.isWidgetType():
            self._count_key(receiver, event)
        elif kind == QEvent.Type.KeyRelease:
            self._key_down = None
        return False

    def _count_key(self, receiver, event):
        if event.key() in MODIFIER_KEYS or event.key() == self._key_down:
            return
        self._key_down = event.key()
        is_typing = isinstance(receiver, FIELDS) and event.text() != "" and event.text().isprintable()
        if not is_typing:
            self._typed_in = None
            self.keys += 1
        elif receiver is not self._typed_in:
            self._typed_in = receiver
            self.texts += 1

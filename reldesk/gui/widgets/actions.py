"""Makes actions, and keeps them by name."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QToolBar, QWidget

from reldesk.gui.files.preferences import preferences
from reldesk.gui.widgets.icons import icon
from reldesk.gui.widgets.typing_aids import end_entry


class Commands(dict[str, QAction]):
    """The window's actions by name, so that a menu, the toolbar and a key all run the same one."""

    def __init__(self, window: QWidget) -> None:
        super().__init__()
        self._window = window

    def _action(self, name: str, title: str, keys: str) -> QAction:
        action = QAction(icon(name), title, self._window)
        action.setShortcuts([QKeySequence(key) for key in keys.split()])
        if keys:
            first_key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip(f"{title.rstrip('…')} ({first_key})")
        self[name] = action
        return action

    def add(
        self, name: str, title: str, run: Callable[[], object], keys: str = "", within: QWidget | None = None
    ) -> None:
        """``keys`` lists alternatives, with spaces between. With ``within``, they work only in that widget."""
        action = self._action(name, title, keys)
        # What is being typed counts first, so that Save or Calculate sees it.
        action.triggered.connect(end_entry)
        action.triggered.connect(lambda: run())
        if within:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            within.addAction(action)

    def add_switch(self, name: str, title: str, run: Callable[[bool], None], *, default: bool, keys: str = "") -> None:
        """A command that is on or off. Its state is remembered between runs."""
        action = self._action(name, title, keys)
        action.setCheckable(True)
        action.setChecked(bool(preferences().value(name, default, bool)))
        action.toggled.connect(run)
        action.toggled.connect(lambda state: preferences().setValue(name, state))
        if action.isChecked() != default:
            run(action.isChecked())

    def add_choice(self, menu: QMenu, titles: Mapping[str, str], current: str, run: Callable[[str], None]) -> None:
        """Commands of which exactly one is ticked. ``run`` is given the name of that one."""
        group = QActionGroup(menu)
        for name, title in titles.items():
            action = QAction(title, group, checkable=True, checked=name == current)
            action.setData(name)
            menu.addAction(action)
            self[name] = action
        group.triggered.connect(lambda action: run(action.data()))

    def fill(self, holder: QMenu | QToolBar, names: str) -> None:
        """``names`` has spaces between them, and a bar for a separator."""
        for name in names.split():
            if name == "|":
                holder.addSeparator()
            else:
                holder.addAction(self[name])

    def repaint_icons(self) -> None:
        for name, action in self.items():
            action.setIcon(icon(name))

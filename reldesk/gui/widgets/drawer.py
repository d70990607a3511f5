"""A drawer at the foot of a page."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QStackedWidget, QToolButton, QVBoxLayout, QWidget

from reldesk.i18n import tr

_OPEN_HEIGHT = 240
_ENLARGED_SHARE = 0.75
_UNLIMITED = 16_777_215
"""Qt's largest size of a widget."""


class Drawer(QSplitter):
    """The main widget, over a bar with a headline and a button for each panel. One panel at most is open."""

    changed = Signal()
    """Another panel is open, or none."""

    def __init__(self, main: QWidget, headline: QWidget) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.open_name = ""
        """That of the open panel; empty while the drawer is shut."""
        self.panels: dict[str, QWidget] = {}
        self.buttons: dict[str, QToolButton] = {}
        self._last_name = ""
        self._open_height = _OPEN_HEIGHT
        self._is_enlarged = False

        self.handle_button = QToolButton(autoRaise=True)
        self.handle_button.clicked.connect(self.toggle)
        self._bar = QWidget()
        self._row = QHBoxLayout(self._bar)
        self._row.setContentsMargins(8, 1, 4, 1)
        self._row.setSpacing(2)
        self._row.addWidget(headline, 1)
        self._row.addWidget(self.handle_button)

        self._stack = QStackedWidget()
        self._foot = QWidget()
        layout = QVBoxLayout(self._foot)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._bar)
        layout.addWidget(self._stack, 1)

        self.addWidget(main)
        self.addWidget(self._foot)
        self.setStretchFactor(0, 1)
        self.splitterMoved.connect(self._keep_height)

    def add_panel(self, name: str, title: str, panel: QWidget) -> None:
        button = QToolButton()
        button.setText(title)
        button.setCheckable(True)
        button.setAutoRaise(True)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(partial(self._toggle_panel, name))
        self._row.insertWidget(self._row.indexOf(self.handle_button), button)
        self._stack.addWidget(panel)
        self.buttons[name] = button
        self.panels[name] = panel
        self._last_name = self._last_name or name
        self._arrange()

    def open_panel(self, name: str) -> None:
        self.open_name = name
        self._last_name = name
        self._stack.setCurrentWidget(self.panels[name])
        self._arrange()
        self.changed.emit()

    def shut(self) -> None:
        self.open_name = ""
        self._is_enlarged = False
        self._arrange()
        self.changed.emit()

    def toggle(self) -> None:
        """Shuts the drawer, or opens the panel that was open last."""
        self._toggle_panel(self._last_name)

    def toggle_size(self) -> None:
        """Gives the panel most of the page, or its usual height again."""
        self._is_enlarged = not self._is_enlarged
        self.open_panel(self._last_name)

    def _toggle_panel(self, name: str) -> None:
        if name == self.open_name:
            self.shut()
        else:
            self.open_panel(name)

    def _keep_height(self) -> None:
        if self.open_name:
            self._open_height = self._foot.height()
            self._is_enlarged = False

    def _arrange(self) -> None:
        is_open = bool(self.open_name)
        for name, button in self.buttons.items():
            button.setChecked(name == self.open_name)
        self.handle_button.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.UpArrow)
        self.handle_button.setToolTip(tr("Hide the results") if is_open else tr("Show the results"))
        self.handle(1).setEnabled(is_open)
        self._stack.setVisible(is_open)

        if not is_open:
            height = self._bar.sizeHint().height()
        elif self._is_enlarged:
            height = round(self.height() * _ENLARGED_SHARE)
        else:
            height = self._open_height
        self._foot.setMaximumHeight(_UNLIMITED if is_open else height)
        self.setSizes([max(self.height() - height - self.handleWidth(), 1), height])

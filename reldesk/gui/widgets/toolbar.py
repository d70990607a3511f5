"""The window's top bar: files and history, the stages, the substation and the variant, the tools and the search."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from reldesk.gui.widgets.actions import Commands
from reldesk.i18n import tr

STAGES = ("scheme", "analysis", "decision", "sheets")
TOOLS = "show_methods show_markov show_handbook"

_STAGE_STYLE = """
QToolButton { font-weight: bold; padding: 4px 6px; border: 1px solid transparent; border-radius: 4px }
QToolButton:hover, QToolButton:focus { border-color: palette(highlight) }
QToolButton:checked { background: palette(highlight); color: palette(highlighted-text) }
"""


class TopBar(QToolBar):
    """The same on every page. The button of the stage in view is lit."""

    def __init__(self, commands: Commands, *, targets: QWidget, variants: QWidget, search: QWidget) -> None:
        super().__init__(tr("Toolbar"))
        self._commands = commands
        self.stages = {name: self._stage_button(name) for name in STAGES}
        self.setMovable(False)
        self.setIconSize(QSize(20, 20))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)

        commands.fill(self, "new open save | undo redo |")
        for button in self.stages.values():
            self.addWidget(button)
        self._add_gap()

        self.addWidget(targets)
        self.addWidget(variants)
        commands.fill(self, "add_variant |")
        self.tools = self._tools_button()
        self.addWidget(self.tools)
        self.addSeparator()
        self.addWidget(search)

    def _stage_button(self, name: str) -> QToolButton:
        action = self._commands[f"show_{name}"]
        button = QToolButton()
        button.setText(action.text())
        button.setToolTip(action.toolTip())
        button.setCheckable(True)
        button.setStyleSheet(_STAGE_STYLE)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(action.trigger)
        return button

    def _tools_button(self) -> QToolButton:
        button = QToolButton()
        menu = QMenu(button)
        self._commands.fill(menu, TOOLS)
        button.setText(tr("Tools"))
        button.setMenu(menu)
        button.setCheckable(True)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return button

    def _add_gap(self) -> None:
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)

    def light(self, place: str) -> None:
        """``place`` is a stage's name, ``tools``, or empty on the start page."""
        for name, button in self.stages.items():
            button.setChecked(name == place)
            button.setEnabled(bool(place))
        self.tools.setChecked(place == "tools")

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        # A style sheet reads the palette only when it is set.
        if event.type() == QEvent.Type.PaletteChange:
            for button in self.stages.values():
                button.setStyleSheet(_STAGE_STYLE)

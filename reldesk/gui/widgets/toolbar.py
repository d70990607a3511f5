"""The window's toolbar: the commonest commands, the order of the calculation, the variant and the search."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QComboBox, QLineEdit, QToolBar, QWidget

from reldesk.gui.widgets.actions import Commands
from reldesk.i18n import tr
from reldesk.methods.calculation import ORDERS


def order_chooser(current_order: int, set_order: Callable[[int], None]) -> QComboBox:
    chooser = QComboBox()
    chooser.setToolTip(tr("the most outages in a cut set"))
    chooser.addItems([tr("Order {order}", order=order) for order in ORDERS])
    chooser.setCurrentIndex(ORDERS.index(current_order))
    chooser.currentIndexChanged.connect(lambda index: set_order(ORDERS[index]))
    return chooser


class SearchField(QLineEdit):
    """Each Enter goes to the next element that matches the text."""

    def __init__(self, find_next: Callable[[str], None]) -> None:
        super().__init__(placeholderText=tr("Find"), clearButtonEnabled=True)
        self.setMaximumWidth(170)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.returnPressed.connect(lambda: find_next(self.text()))

    def begin_search(self) -> None:
        self.setFocus()
        self.selectAll()


def fill_toolbar(bar: QToolBar, commands: Commands, *, orders: QWidget, variants: QWidget, search: QWidget) -> None:
    bar.setMovable(False)
    bar.setIconSize(QSize(22, 22))
    bar.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)

    commands.fill(bar, "new open save sheets | undo redo | point wire turn flip delete |")
    commands.fill(bar, "zoom_in zoom_out fit | project calculate")
    bar.addWidget(orders)
    commands.fill(bar, "fail shares enlarge |")
    bar.addWidget(variants)
    commands.fill(bar, "add_variant |")
    bar.addWidget(search)

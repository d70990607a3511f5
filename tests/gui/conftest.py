import pytest

from reldesk.gui.window import Window
from tests.support.places import RING


@pytest.fixture
def window(qtbot):
    made = Window()
    qtbot.addWidget(made)
    made.show()
    return made


@pytest.fixture
def ring(window, qtbot):
    with qtbot.waitSignal(window.session.opened, timeout=20_000):
        window.open(RING)
    return window

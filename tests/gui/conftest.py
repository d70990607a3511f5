import pytest
from PySide6.QtWidgets import QApplication

from reldesk.gui.window import Window
from reldesk.planning import templates
from tests.support.places import RING
from tests.support.user import User


@pytest.fixture
def window(qtbot):
    made = Window()
    qtbot.addWidget(made, before_close_func=lambda closing: closing.session.history.setClean())
    made.resize(1366, 730)
    with qtbot.waitActive(made):
        made.show()
    return made


@pytest.fixture
def user(window, qtbot):
    """At an empty sheet."""
    window.commands["new"].trigger()
    return User(window, qtbot)


@pytest.fixture
def ring(window, user, qtbot):
    with qtbot.waitSignal(window.session.opened, timeout=20_000):
        window.filing.open(RING)
    return window


@pytest.fixture(scope="session")
def small_district():
    """A ring of two substations."""
    return templates.district(templates.District("ring", "bridge-QR", size=2))


@pytest.fixture
def district(window, user, small_district):
    """It is not calculated until a test asks."""
    window.calculator.stop()
    window.session.open(small_district, None)
    QApplication.processEvents()
    return window

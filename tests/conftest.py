import os

import pytest
from hypothesis import HealthCheck, settings

from reldesk import i18n
from reldesk.methods.logic import findings

os.environ["QT_QPA_PLATFORM"] = "offscreen"
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def english_and_a_fresh_home(tmp_path_factory, monkeypatch):
    i18n.set_language("en")
    findings.forget()
    monkeypatch.setenv("RELDESK_HOME", str(tmp_path_factory.mktemp("home")))

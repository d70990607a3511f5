"""Work that is shared with a helper process."""

import os
import sys
import time
from functools import partial

import psutil
import pytest

from reldesk import cores
from reldesk.catalog.entries import shipped_catalog
from reldesk.planning.advice import advise
from reldesk.planning.plans.best import best_plan
from reldesk.planning.routes import candidate_lines
from reldesk.progress import Cancelled, silent
from tests.support.networks import rings


@pytest.fixture
def helpers(monkeypatch):
    """Lets one start after the first item. Gives the processes that have been started."""
    started = []
    start = cores._started_helper
    monkeypatch.setattr(cores, "_started_helper", lambda: started.append(start()) or started[-1])
    monkeypatch.setattr(cores, "_helpers_are_allowed", True)
    monkeypatch.setattr(cores, "_LEAST_LEFT_S", 0)
    monkeypatch.setattr(cores, "_LEAST_TIMED_S", 0)
    monkeypatch.setattr(cores, "_BYTES_FOR_HELPER", 1)
    monkeypatch.setattr(cores, "_core_count", lambda: 2)
    yield started
    assert not any(psutil.pid_exists(process.pid) for process in started)


def squared(mark, own_pid, trouble, number, progress):
    """The test's own process stays at the second item until a helper has had one."""
    if os.getpid() != own_pid:
        mark.touch()
        if trouble == "dies":
            os._exit(1)
        if trouble == "raises":
            raise MemoryError
        if trouble == "hangs":
            time.sleep(600)
    while number == 1 and not mark.exists():
        progress(0.5)
        time.sleep(0.01)
    return number**2, os.getpid()


@pytest.mark.parametrize("trouble", [None, "dies", "raises"])
def test_every_item_is_answered_in_its_place_whatever_becomes_of_the_helper(trouble, helpers, tmp_path):
    shares = []
    answers = cores.on_all_cores(partial(squared, tmp_path / "mark", os.getpid(), trouble), range(6), shares.append)
    assert [square for square, _ in answers] == [0, 1, 4, 9, 16, 25]
    assert answers[-1][1] == (os.getpid() if trouble else helpers[0].pid)
    assert shares == sorted(shares)


def test_cancelling_stops_a_busy_helper(helpers, tmp_path):
    def cancelling(_share):
        if (tmp_path / "mark").exists():
            raise Cancelled

    with pytest.raises(Cancelled):
        cores.on_all_cores(partial(squared, tmp_path / "mark", os.getpid(), "hangs"), range(6), cancelling)
    assert helpers[0].returncode


def test_the_work_is_done_here_if_no_helper_can_be_started(helpers, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    assert cores.on_all_cores(partial(squared, tmp_path, os.getpid(), None), range(3), silent)[2] == (4, os.getpid())
    assert not helpers


def test_a_script_starts_no_helper(helpers, monkeypatch, tmp_path):
    monkeypatch.setattr(cores, "_helpers_are_allowed", False)
    cores.on_all_cores(partial(squared, tmp_path, os.getpid(), None), range(3), silent)
    assert not helpers


def gains_of_advice(scheme, progress):
    return [(advice.proposal.elements, *advice[1:]) for advice in advise(scheme, 2, shipped_catalog(), progress).useful]


def gains_of_measures(scheme, progress):
    return best_plan(scheme, 20_000, progress, most_combinations=4).as_json()


@pytest.mark.parametrize("find", [candidate_lines, gains_of_advice, gains_of_measures])
def test_a_helper_finds_the_same_gains(find, helpers, monkeypatch):
    scheme = rings(1, substations=2)
    start = cores._Job._start_helpers

    def leaving_the_rest_to_it(job):
        start(job)
        job._helpers[0][1].join()
        assert len(job._answers) == len(job._items) > 1

    monkeypatch.setattr(cores._Job, "_start_helpers", leaving_the_rest_to_it)
    with_helper = find(scheme, silent)
    assert helpers
    monkeypatch.setattr(cores, "_helpers_are_allowed", False)
    assert with_helper == find(scheme, silent)

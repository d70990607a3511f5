"""The bar, Ctrl+C and limits on memory, with real terminals and signals. The tests wait for events, never for times."""

import os
import re
import signal
import subprocess
import sys

import pytest

from reldesk import files, progress
from reldesk.resources import EXAMPLES

pty = pytest.importorskip("pty")

RING = str(EXAMPLES / "en" / "ring-110.reldesk")
NEW = ["new", "110-5N", "--lang", "en", "-o"]
AT_ONCE = "from reldesk.cli import bar; bar._DELAY_S = 0; bar._FRAME_S = 0.01"
CTRL_C = "os.kill(os.getpid(), signal.SIGINT)"


def program(prelude, *words):
    """The real program, after a few lines that arrange the moment to be tried."""
    start = "import os, signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler)"
    return [sys.executable, "-c", f"{start}\n{prelude}\nimport reldesk.__main__", *map(str, words)]


def finished(prelude, *words):
    return subprocess.run(program(prelude, *words), capture_output=True, text=True, timeout=60)


def on_terminal(command, interrupt_at=None):
    """The exit status and all that was sent to the terminal. Ctrl+C comes once the pattern has been seen."""
    ours, theirs = pty.openpty()
    sent = b""
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=os.environ | {"PYTHONUTF8": "1"}) as process:
        os.close(theirs)
        try:
            while piece := os.read(ours, 4096):
                sent += piece
                if interrupt_at and re.search(interrupt_at, sent.decode(errors="ignore")):
                    process.send_signal(signal.SIGINT)
                    interrupt_at = None
        except OSError:  # Linux tells in this way that the other end is closed
            pass
    os.close(ours)
    return process.returncode, sent.decode()


def screen(sent):
    """The lines that the user is left with."""
    lines = []
    for line in sent.split("\n"):
        shown = ""
        for piece in line.split("\r"):
            shown = piece + shown[len(piece) :]
        lines.append(shown.rstrip())
    return lines


def test_the_bar_shows_the_share_in_russian_and_ctrl_c_leaves_one_line():
    command = program(AT_ONCE, "calc", RING, "--method", "montecarlo", "--years", 1_000_000, "--lang", "ru")
    status, sent = on_terminal(command, r"Выполняется +\d+% \|.*00:")
    assert (status, screen(sent)) == (130, ["reldesk: прервано", ""])


def test_the_bar_moves_in_a_stage_that_reports_nothing(tmp_path):
    stall = "import time; from reldesk.model import storage; storage.save = lambda *_: time.sleep(60)"
    status, sent = on_terminal(program(f"{AT_ONCE}\n{stall}", *NEW, tmp_path / "a"), r"\| Working.*/ Working")
    assert (status, screen(sent)) == (130, ["reldesk: interrupted", ""])
    assert "%" not in sent


def test_the_terminal_is_left_with_just_what_a_pipe_gets():
    wait_for_bar = (
        "import time; report = bar._Bar.report\n"
        "def waiting(self, share):\n"
        "    while not self._width: time.sleep(0.001)\n"
        "    report(self, share)\n"
        "bar._Bar.report = waiting"
    )
    as_wide_as_a_pipe = "from reldesk.documents.writers import console; console._terminal_width = lambda: None"
    words = ("calc", RING, "--lang", "en")
    status, sent = on_terminal(program(f"{AT_ONCE}\n{wait_for_bar}\n{as_wide_as_a_pipe}", *words))
    piped = finished(AT_ONCE, *words)
    assert status == 0 and "Working" in sent
    assert "Working" not in piped.stderr + piped.stdout
    assert screen(sent) == screen(piped.stderr + piped.stdout)


@pytest.mark.parametrize("module", ["reldesk.i18n", "msgspec", "numpy"])
def test_ctrl_c_during_an_import_gives_no_traceback(module):
    hook = (
        f"awaited = ['{module}']\n"
        "def hook(event, details):\n"
        f"    if event == 'import' and details[0] in awaited: awaited.clear(); {CTRL_C}\n"
        "sys.addaudithook(hook)"
    )
    done = finished(hook, "calc", RING, "--lang", "ru")
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "reldesk: прервано\n")


STUCK_IN_A_LIBRARY = (
    "from reldesk.cli import interruption; interruption._GRACE_S = 0\n"
    "import hashlib\n"
    "def stuck(_):\n"
    "    signal.signal(signal.SIGINT, lambda *_: None)\n"
    f"    {CTRL_C}; hashlib.pbkdf2_hmac('sha1', b'', b'', 10**9)\n"
    "os.fsync = stuck"
)


@pytest.mark.parametrize("prelude", [f"os.fsync = lambda _: {CTRL_C}", STUCK_IN_A_LIBRARY], ids=["plain", "stuck"])
def test_ctrl_c_during_a_write_keeps_the_old_file_and_leaves_no_other(prelude, tmp_path):
    (tmp_path / "a").write_text("old")
    done = finished(prelude, *NEW, tmp_path / "a")
    assert (done.returncode, done.stderr) == (130, "reldesk: interrupted\n")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a", "old")]


@pytest.mark.parametrize("fault", [progress.Cancelled, OSError])
def test_files_that_go_together_are_written_all_or_none(fault, tmp_path):
    (tmp_path / "a").write_text("old")
    with pytest.raises(fault), files.written_together():
        files.write_atomically(tmp_path / "a", b"new")
        files.write_atomically(tmp_path / "no folder" / "b", b"new")
        if fault is progress.Cancelled:
            raise fault
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a", "old")]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")
@pytest.mark.parametrize("kind", ["RLIMIT_AS", "RLIMIT_DATA"])
def test_the_free_memory_is_what_a_ulimit_lets_the_process_take(kind):
    script = (
        f"import mmap, resource; resource.setrlimit(resource.{kind}, (2**28, 2**28))\n"
        "from reldesk.progress import free_bytes\n"
        "free = free_bytes()\n"
        "mmap.mmap(-1, free - 2**22, mmap.MAP_PRIVATE).close(); print('less fits', flush=True)\n"
        "mmap.mmap(-1, free + 2**22, mmap.MAP_PRIVATE)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "less fits\n" and "Errno 12" in done.stderr


@pytest.mark.parametrize(
    ("membership", "folder", "names"),
    [
        ("0::/plant/job", "plant", ("memory.max", "memory.current", "inactive_file")),
        ("5:memory:/hidden", "memory", ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file")),
    ],
)
def test_the_free_memory_is_within_the_cap_of_any_cgroup_above(membership, folder, names, tmp_path, monkeypatch):
    cap, use, cache = names
    (tmp_path / "own").write_text(f"3:cpu:/\n{membership}\n")
    (tmp_path / folder / "job").mkdir(parents=True)
    (tmp_path / folder / "job" / cap).write_text("max\n")
    (tmp_path / folder / cap).write_text("9000\n")
    (tmp_path / folder / use).write_text("7000\n")
    (tmp_path / folder / "memory.stat").write_text(f"anon 6000\n{cache} 500\n")
    monkeypatch.setattr(progress, "_OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr(progress, "_CGROUP_ROOT", tmp_path)
    assert progress.free_bytes() == 9000 - 7000 + 500

"""Tries a bundle as a user would get it: in another folder, with no Python of the machine's."""

import json
import os
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from openpyxl import Workbook

from installer.run import ROOT
from installer.windows import RUNTIME

_FOLDER, _PROJECT = "Мои программы", "кольцо 110.reldesk"
_EXPORTS = {"листы.pdf": "sheets", "записка.docx": "note", "схема.dxf": "diagram", "схема.png": "diagram"}
_WINDOW = """
import pathlib, sys, time
from PySide6.QtWidgets import QApplication
from reldesk.gui.application import Program
application = QApplication(["", "-platform", "offscreen"])
window = Program("ru").window
window.filing.open(pathlib.Path(sys.argv[1]))
end = time.monotonic() + 90
while not window.calculator.result and time.monotonic() < end:
    application.processEvents()
    time.sleep(0.01)
print(bool(window.calculator.result) and not window.grab().isNull())
window.close()
"""


def _expect(is_so: object, what: str) -> None:
    if not is_so:
        sys.exit(f"The trial has failed: {what}.")
    print(f"Tried: {what}.", flush=True)


def _output(folder: Path, environment: dict[str, str], *command: object) -> str:
    words = list(map(str, command))
    done = subprocess.run(words, cwd=folder, env=environment, input=b"", capture_output=True, timeout=900)
    if done.returncode:
        sys.exit(f"The trial has failed: {' '.join(words)}\n{done.stderr.decode(errors='replace')}")
    return done.stdout.decode(errors="replace")


def _write_list(path: Path) -> None:
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.append(["id", "kind", "from", "to", "failure_rate", "repair_h", "power_mw"])
    sheet.append(["G", "source", "a"])
    sheet.append(["W", "line", "a", "b", 0.5, 10])
    sheet.append(["P", "load", "b", None, None, None, 1])
    book.save(path)


def _try_commands(reldesk: Callable[..., str], folder: Path) -> None:
    shutil.copy(ROOT / "resources/examples/ru/ring-110.reldesk", folder / _PROJECT)
    loads = json.loads(reldesk("calc", _PROJECT, "--order=1", "--json"))["loads"]
    _expect(round(loads["ПС1"]["frequency"], 6) == 0.64, "a calculation")
    _expect("0,64" in reldesk("calc", _PROJECT, "--order=1", "--lang=ru"), "a table in the console's code page")
    _expect("0.99532" in reldesk("formula", "cold-standby", "rate=0.001", "time=100", "spares=1", "--json"), "SciPy")
    shutil.copy(ROOT / "resources/examples/ru/bridge-ring.reldesk", folder / "мостики.reldesk")
    _expect("W5" in reldesk("modernise", "мостики.reldesk", "--task=3", "-o", "линия.reldesk"), "NetworkX")
    said = json.loads(reldesk("review", "мостики.reldesk", "--lang=ru", "--json"))
    _expect("категори" in json.dumps(said, ensure_ascii=False).lower(), "a review, in Russian")
    _write_list(folder / "список.xlsx")
    listed = json.loads(reldesk("calc", "список.xlsx", "--json"))["loads"]
    _expect(listed["P"]["frequency"] == 0.5, "a list in a workbook")
    for name, what in (_EXPORTS | {"таблицы.xlsx": "tables"}).items():
        reldesk("export", _PROJECT, "--what", what, "-o", name)
        _expect((folder / name).stat().st_size > 5000, f"an export of {Path(name).suffix}")


def _try_linux_window(program: Path, folder: Path, environment: dict[str, str]) -> None:
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        print("Not tried: the window, which needs xvfb and xdotool.")
        return
    with subprocess.Popen(["Xvfb", "-displayfd", "1"], stdout=subprocess.PIPE, text=True) as screen:
        assert screen.stdout
        shown = {"DISPLAY": ":" + screen.stdout.readline().strip()}
        with subprocess.Popen([program, _PROJECT], cwd=folder, env=environment | shown) as window:
            search = ["timeout", "60", "xdotool", "search", "--sync", "--onlyvisible", "--name", r"110\.reldesk"]
            status = subprocess.call(search, env=os.environ | shown, stdout=subprocess.DEVNULL)
            window.kill()
        screen.terminate()
    _expect(status == 0, "the window with a project")


def _try_terminal(program: Path, folder: Path, environment: dict[str, str]) -> None:
    """A long simulation shows its bar, and Ctrl+C stops it."""
    screen, terminal = os.openpty()
    command = [str(program), "calc", _PROJECT, "--method=montecarlo", "--years=100000000"]
    shown = b""
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, stderr=terminal) as job:
        while b"%" not in shown and select.select([screen], [], [], 60)[0]:
            shown += os.read(screen, 4096)
        job.send_signal(signal.SIGINT)
    os.close(screen)
    os.close(terminal)
    _expect(b"%" in shown and job.returncode == 130, "the progress bar, and Ctrl+C")


def try_linux(archive: Path) -> None:
    with tempfile.TemporaryDirectory() as home:
        folder, environment = Path(home, _FOLDER), {"HOME": home, "PATH": "/nowhere", "LANG": "C.UTF-8"}
        folder.mkdir()
        subprocess.run(["tar", "xf", archive, "-C", folder], check=True)
        _try_commands(partial(_output, folder, environment, folder / "RelDesk/reldesk"), folder)
        _try_terminal(folder / "RelDesk/reldesk", folder, environment)
        _try_linux_window(folder / "RelDesk/reldesk", folder, environment)
        _output(folder, environment | {"PATH": os.defpath}, folder / "RelDesk/add-to-menu.sh")
        entry = Path(home, ".local/share/applications/reldesk.desktop").read_text(encoding="utf-8")
        _expect(f'Exec="{folder}/RelDesk/reldesk" %f' in entry, "the desktop entry")


def _complete_wine(system: Path) -> None:
    """Wine 8 lacks one function of Windows 10 that the decision diagrams' library calls; an older one stands in."""
    if not (library := system / "bcryptprimitives.dll").exists():
        exports = library.with_suffix(".def")
        exports.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
        subprocess.run(["ld", "-m", "i386pep", "--shared", "--entry=0", "-o", library, exports], check=True)


def try_windows(setup: Path, portable: Path) -> None:
    if not shutil.which("wine"):
        print("Not tried: the Windows builds, which need wine and wine64.")
        return
    with tempfile.TemporaryDirectory() as home:
        folder = Path(home, _FOLDER)
        prefix = Path(home, "wine")
        folder.mkdir()
        quiet = {"WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree,mshtml="}
        environment = {"HOME": home, "PATH": os.environ["PATH"], "LANG": "C.UTF-8", "WINEPREFIX": str(prefix)}
        run = partial(_output, folder, environment | quiet)
        run("wine", "winecfg", "/v", "win10")
        _complete_wine(prefix / "drive_c/windows/system32")

        run("wine", setup, "/S")
        installed = next(prefix.glob("drive_c/users/*/AppData/Local/Programs/RelDesk"))
        python = installed / RUNTIME / "python.exe"
        key = r"HKCU\Software\Classes\RelDesk.Project\shell\open\command"
        _expect(list(prefix.glob("drive_c/users/**/RelDesk.lnk")), "the silent install and its shortcut")
        _expect('-m reldesk "%1"' in run("wine", "reg", "query", key), "the file association")
        _try_commands(partial(run, "wine", python, "-m", "reldesk"), folder)
        _expect("True" in run("wine", python, "-c", _WINDOW, _PROJECT), "the window, off screen")

        shutil.copy(folder / _PROJECT, installed)
        run("wine", setup, "/S")
        run("wine", installed / "uninstall.exe", "/S")
        end = time.monotonic() + 120
        while list(prefix.glob("drive_c/users/**/RelDesk.lnk")) and time.monotonic() < end:
            time.sleep(1)
        _expect(os.listdir(installed) == [_PROJECT], "an update and the uninstaller, which leave the user's file")

        shutil.unpack_archive(portable, folder)
        printed = run("wine", "cmd", "/c", r"RelDesk\reldesk.cmd", "calc", _PROJECT, "--order=1", "--lang=en")
        _expect("0.64" in printed, "the portable zip")
        run("wineserver", "--wait")

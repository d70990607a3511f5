"""Sets RelDesk up in ``.venv`` and runs it. It needs nothing but Python.

python installer/run.py                  opens the example; with no display, prints its indices and writes its sheet
python installer/run.py test [ARG...]    runs the tests
python installer/run.py lint             runs ruff, mypy and import-linter
python installer/run.py translate        brings the Russian catalogue up to date with the code, and compiles it
python installer/run.py bench [NAME...]  runs the benchmarks
python installer/run.py build SYSTEM     builds an offline bundle for ``linux`` or ``windows``
python installer/run.py ARG...           runs ``reldesk ARG...``
"""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

LEAST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")
CONSTRAINTS = ROOT / "constraints.txt"

QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
}
WINDOW_LIBRARIES = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}


def must(*command: str, otherwise: str = "") -> None:
    if status := subprocess.call(command, cwd=ROOT):
        sys.exit(otherwise or status)


def install(target: str) -> None:
    """Takes the tested versions. A newer Python or an older system may have no wheels of them, and gets others."""
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target]
    if subprocess.call([*pip, "--constraint", CONSTRAINTS.name, "--only-binary=:all:"], cwd=ROOT) == 0:
        return
    print("The tested versions cannot be installed here. Trying the newest that can ...", file=sys.stderr, flush=True)
    must(*pip)


def set_up(extra: str = "") -> None:
    """Installs once for each version of ``pyproject.toml`` and the constraints, so later runs need no network."""
    made = ENVIRONMENT / "made"
    if not made.exists():
        advice = "Python cannot make a virtual environment. On Debian or Ubuntu: sudo apt-get install python3-venv"
        must(sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT), otherwise=advice)
        made.touch()
    stamp = ENVIRONMENT / f"installed-{extra}"
    requirements = (ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes()
    wanted = hashlib.sha256(requirements + bytes(ROOT)).hexdigest()
    if not stamp.exists() or stamp.read_text() != wanted:
        print("Installing RelDesk's libraries into .venv ...", file=sys.stderr, flush=True)
        install(f".[{extra}]" if extra else ".")
        stamp.write_text(wanted)


def missing(libraries: dict[str, str]) -> dict[str, str]:
    absent = {}
    for library, package in libraries.items():
        try:
            ctypes.CDLL(library)
        except OSError:
            absent[library] = package
    return absent


def installing_command(libraries: dict[str, str]) -> str:
    for manager in ("dnf", "zypper"):
        if shutil.which(manager):
            return f"sudo {manager} install " + " ".join(f"'{library}()(64bit)'" for library in libraries)
    return "sudo apt-get install " + " ".join(libraries.values())


def provide(libraries: dict[str, str]) -> None:
    """Installs the system libraries that are missing if that needs no password, and otherwise names them."""
    if sys.platform != "linux" or not (absent := missing(libraries)):
        return
    if shutil.which("apt-get") and (os.geteuid() == 0 or shutil.which("sudo")):
        apt = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        apt = apt if os.geteuid() == 0 else ["sudo", "--non-interactive", *apt]
        subprocess.call([*apt, "update"])
        subprocess.call([*apt, "install", "--yes", "--no-install-recommends", *absent.values()])
    if absent := missing(libraries):
        sys.exit(f"Qt needs {', '.join(absent)}. Install with:\n  {installing_command(absent)}")


def has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def reldesk(*arguments: str) -> int:
    return subprocess.call([PYTHON, "-m", "reldesk", *arguments])


def show_example() -> int:
    asking = [PYTHON, "-c", "from reldesk.i18n import system_language; print(system_language())"]
    language = subprocess.check_output(asking, text=True).strip()
    example = str(ROOT / "resources" / "examples" / language / "ring-110.reldesk")
    if has_display():
        return reldesk(example)
    sheet = Path("ring-110.pdf").resolve()
    status = reldesk("calc", example) or reldesk("export", example, "--lang", language, "-o", str(sheet))
    if not status:
        print(f"\nA1: {sheet}")
    return status


def main(arguments: list[str]) -> int:
    if sys.version_info < LEAST_PYTHON:
        sys.exit("RelDesk needs Python 3.11 or later.")
    command = arguments[0] if arguments else ""
    if command in ("test", "bench"):
        set_up(command)
        provide(QT_LIBRARIES | WINDOW_LIBRARIES if command == "bench" and has_display() else QT_LIBRARIES)
        must(PYTHON, "-m", *(["pytest", "-n", "auto"] if command == "test" else ["tests.benchmarks"]), *arguments[1:])
    elif command == "build":
        set_up()
        provide(QT_LIBRARIES | WINDOW_LIBRARIES)
        must(PYTHON, "-m", "installer.build", *arguments[1:])
    elif command == "translate":
        set_up("lint")
        must(PYTHON, "-m", "installer.translations")
    elif command == "lint":
        set_up(command)
        for tool, *options in (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]):
            must(str(SCRIPTS / tool), *options)
    else:
        set_up()
        if has_display() and (not command or command.endswith(".reldesk")):
            provide(QT_LIBRARIES | WINDOW_LIBRARIES)
        return reldesk(*arguments) if arguments else show_example()
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

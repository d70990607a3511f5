"""The Windows installer and the portable zip, made on Linux from wheels and a CPython for Windows."""

import re
import shutil
import sys
from pathlib import Path

from installer.parts import DIST, HERE, VERSION, call, fresh, trim, wheel, write_icon, write_licences
from installer.run import CONSTRAINTS, ROOT
from installer.windows_python import copy_conda, unpack_embeddable

RUNTIME = "reldesk-runtime"
_WINE_VERSIONS = {"PySide6_Essentials": "6.9.3", "shiboken6": "6.9.3", "numpy": "1.26.4"}
"""The newest that run under Wine 8, so that what is shipped is what has been tried."""
_QT_UNUSED = re.compile(
    r"Qt6?(?!6|(Core|Gui|Widgets|Svg|PrintSupport)\.).*\.(dll|pyd)|.*\.(exe|lib|pyi)|opengl32sw.*|.*qml.*"
)
_QT_FOLDERS = ("plugins", "translations", "support")
_LAUNCHER = f"""@echo off
if "%~1"=="" (start "" "%~dp0{RUNTIME}\\pythonw.exe" -m reldesk & exit /b)
"%~dp0{RUNTIME}\\python.exe" -m reldesk %*
"""


def constraints() -> str:
    """The tested versions, but for the few that Wine cannot run."""
    lines = [line for line in CONSTRAINTS.read_text("utf-8").splitlines() if not line.startswith("#")]
    versions = dict(line.split("==") for line in lines) | _WINE_VERSIONS
    return "".join(f"{name}=={version}\n" for name, version in versions.items())


def _trim_for_windows(site: Path) -> None:
    qt = site / "PySide6"
    folders = [path for path in qt.iterdir() if path.is_dir() and path.name not in _QT_FOLDERS]
    for folder in (*folders, site / "bin", *site.glob("*/**/tests")):
        shutil.rmtree(folder, ignore_errors=True)
    files = [path for path in qt.iterdir() if _QT_UNUSED.fullmatch(path.name)]
    for path in (*files, *(one for one in qt.glob("translations/*") if not one.name.startswith("qtbase_"))):
        path.unlink()
    # A fresh Windows has no C++ runtime, and some wheels expect one.
    for path in qt.glob("msvcp140*.dll"):
        shutil.copy(path, site.parent)


def build(python: Path, sha256: str) -> list[Path]:
    from PIL import Image

    if not shutil.which("makensis"):
        sys.exit("The installer needs NSIS: sudo apt-get install nsis")
    work = fresh(ROOT / "build" / "windows")
    bundle = work / "RelDesk"
    runtime = (
        copy_conda(python, bundle / RUNTIME) if python.is_dir() else unpack_embeddable(python, sha256, bundle / RUNTIME)
    )

    site = bundle / RUNTIME / "site-packages"
    pins = work / "constraints.txt"
    pins.write_text(constraints(), "utf-8")
    call(
        *(sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--no-warn-conflicts", "--target", site),
        *(
            "--platform=win_amd64",
            f"--python-version={runtime.version}",
            "--only-binary=:all:",
            "--constraint",
            pins,
            wheel(work),
        ),
    )
    further = runtime.licences | {"NSIS": Path("/usr/share/doc/nsis/copyright")}
    write_licences(bundle / RUNTIME / "licences", site, further)
    trim(site)
    _trim_for_windows(site)

    write_icon(work / "icon.png")
    Image.open(work / "icon.png").save(bundle / RUNTIME / "reldesk.ico")
    (bundle / "reldesk.cmd").write_text(_LAUNCHER, newline="\r\n")

    stem = DIST / f"RelDesk-{VERSION}-windows"
    setup = Path(f"{stem}-setup.exe")
    portable = Path(shutil.make_archive(f"{stem}-portable", "zip", work, "RelDesk"))
    names = {"VERSION": VERSION, "BUNDLE": bundle, "RUNTIME": RUNTIME, "SETUP": setup}
    call("makensis", "-V2", "-INPUTCHARSET", "UTF8", *(f"-D{k}={v}" for k, v in names.items()), HERE / "windows.nsi")
    return [setup, portable]

"""The Linux bundle: a folder with its own Python and Qt, made by PyInstaller on Debian or Ubuntu."""

import shutil
import subprocess
import sys
import sysconfig
import tarfile
from pathlib import Path

from installer.parts import DIST, HERE, VERSION, call, fresh, trim, wheel, write_icon, write_licences
from installer.run import CONSTRAINTS, ROOT

_BUILD_TOOLS = ("pip", "altgraph", "pyinstaller-hooks-contrib")
_NEEDLESS = ("tkinter", "readline", "PySide6.QtNetwork", "PySide6.QtOpenGL", "matplotlib.pyplot")


def _system_licences(bundle: Path) -> dict[str, Path]:
    """Of the system's libraries that PyInstaller has copied."""
    found = {}
    for library in (path for path in bundle.glob("_internal/*.so*") if not path.is_symlink()):
        owners = subprocess.run(["dpkg", "-S", f"*/{library.name}"], capture_output=True, text=True).stdout
        if owners:
            package = owners.partition(":")[0]
            found[package] = Path("/usr/share/doc", package, "copyright")
        elif not library.name.startswith("libpython"):
            sys.exit(f"The licence of {library.name} is not known.")
    return found


def _unowned(member: tarfile.TarInfo) -> tarfile.TarInfo:
    """The archive does not name the user who built it."""
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


def build() -> Path:
    work = fresh(ROOT / "build" / "linux")
    call(sys.executable, "-m", "venv", work / "venv")
    python = work / "venv/bin/python"
    site = next((work / "venv").glob("lib/*/site-packages"))
    pip = (python, "-m", "pip", "install", "--quiet", "--no-compile", "--constraint", CONSTRAINTS)
    call(*pip, wheel(work), "pyinstaller>=6.10,<7")
    trim(site)

    script = shutil.copy(site / "reldesk/__main__.py", work / "start.py")
    call(
        *(python, "-I", "-m", "PyInstaller", script, "--name=reldesk", "--log-level=WARN"),
        *(f"--distpath={work}", f"--workpath={work / 'temporary'}", f"--specpath={work}"),
        *(f"--add-data={site / 'reldesk/_data'}:reldesk/_data", "--copy-metadata=reldesk"),
        *("--collect-submodules=oxidd", "--collect-submodules=msgspec"),
        *(f"--exclude-module={name}" for name in _NEEDLESS),
    )

    bundle = work / "reldesk"
    (bundle / "_internal/docx/parts").mkdir()  # python-docx reaches its templates through this folder
    write_icon(bundle / "reldesk.png")
    shutil.copy(HERE / "add-to-menu.sh", bundle)
    python_licence = Path(sysconfig.get_path("stdlib"), "LICENSE.txt")
    write_licences(bundle / "licences", site, {"Python": python_licence} | _system_licences(bundle), _BUILD_TOOLS)

    archive = DIST / f"RelDesk-{VERSION}-{sysconfig.get_platform()}.tar.gz"
    with tarfile.open(archive, "w:gz", compresslevel=6) as stream:
        stream.add(bundle, "RelDesk", filter=_unowned)
    return archive

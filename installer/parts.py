"""What the two bundles share: the libraries, the icon and the licences."""

import os
import shutil
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path

from installer.run import ROOT

HERE, DIST = ROOT / "installer", ROOT / "dist"
VERSION: str = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]

_QT_PLUGINS = ("platforms", "iconengines", "printsupport", "styles", "platforminputcontexts", "wayland-")
_UNUSED_PLUGINS = ("virtualkeyboard", "eglfs", "vnc", "linuxfb", "minimalegl", "vkkhr", "direct2d", "server")
_LICENCE_NAMES = ("licen", "copying", "notice", "copyright")
_GNU_TEXTS = Path("/usr/share/common-licenses")
_NOTICE = """RelDesk includes the programs below. Their licences are in the folders beside this file.

Qt and PySide6 are used under the GNU Lesser General Public License, version 3. They are separate, unchanged
libraries, which you may replace. Their sources, and the notices of their own parts, are at
https://download.qt.io/official_releases/ and https://doc.qt.io/qt-6/licenses-used-in-qt.html.

tqdm is used unchanged, partly under the Mozilla Public License 2.0. Its source is at https://github.com/tqdm/tqdm.

"""


def call(*command: object) -> None:
    subprocess.run(list(map(str, command)), check=True)


def fresh(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    DIST.mkdir(exist_ok=True)
    return folder


def wheel(work: Path) -> Path:
    call(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", work, ROOT)
    return next(work.glob("reldesk-*.whl"))


def trim(site: Path) -> None:
    """Removes the Qt plugins that RelDesk does not load, and the record of where it was installed from."""
    plugins = next((site / "PySide6").glob("**/plugins/platforms")).parent
    for path in list(plugins.glob("*/*")):
        if not path.parent.name.startswith(_QT_PLUGINS) or any(word in path.name for word in _UNUSED_PLUGINS):
            path.unlink()
    for path in site.glob("*.dist-info/direct_url.json"):
        path.unlink()


def write_icon(path: Path) -> None:
    from PySide6.QtGui import QGuiApplication

    from reldesk.gui.widgets.icons import icon

    application = QGuiApplication.instance() or QGuiApplication(["", "-platform", "offscreen"])
    if not (application and icon("program").pixmap(64).save(os.fspath(path))):
        sys.exit(f"{path} cannot be written.")


def write_licences(folder: Path, site: Path, further: dict[str, Path], left_out: tuple[str, ...] = ()) -> None:
    """Stops the build if a library has no licence text."""
    texts = {name: [path] for name, path in further.items()}
    for package in metadata.distributions(path=[str(site)]):
        if package.name.lower() in ("reldesk", *left_out):
            continue
        files = [Path(str(package.locate_file(file))) for file in package.files or ()]
        licences = [
            file
            for file in files
            if file.is_file()
            and file.suffix not in (".py", ".pyc")
            and (file.name.lower().startswith(_LICENCE_NAMES) or "licenses" in file.relative_to(site).parts)
        ]
        if package.name.lower().startswith(("pyside6", "shiboken6")):
            licences = [_GNU_TEXTS / "LGPL-3", _GNU_TEXTS / "GPL-3"]
        elif not licences and "Apache-2.0" in str(package.metadata):
            licences = [_GNU_TEXTS / "Apache-2.0"]
        if not licences:
            sys.exit(f"{package.name} has no licence text.")
        texts[f"{package.name}-{package.version}"] = licences

    for name, files in texts.items():
        (folder / name).mkdir(parents=True)
        for number, file in enumerate(files, 1):
            shutil.copyfile(file, folder / name / f"{number}-{file.name.removesuffix('.txt')}.txt")
    (folder / "README.txt").write_text(_NOTICE + "\n".join(sorted(texts, key=str.lower)) + "\n", encoding="utf-8")

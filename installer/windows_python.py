"""Lays a Windows CPython out as python.org's embeddable package is: one flat folder, with the library in a zip."""

import hashlib
import io
import json
import shutil
import sys
import zipfile
from pathlib import Path
from typing import NamedTuple

_CONDA_PROGRAMS = ("python.exe", "pythonw.exe", "python3*.dll", "vcruntime140*.dll", "zlib.dll", "DLLs/*.pyd")
_CONDA_LIBRARIES = ("ffi-*.dll", "libbz2.dll", "libexpat.dll", "liblzma.dll")
_CONDA_PACKAGES = ("python", "libffi", "bzip2", "libexpat", "liblzma", "libzlib", "vc14_runtime")
_UNUSED_EXTENSIONS = ("_test", "_ctypes_test", "xxlimited", "_tkinter", "_sqlite3", "_ssl", "_hashlib")
_UNUSED_MODULES = {"test", "idlelib", "tkinter", "turtledemo", "ensurepip", "site-packages", "__pycache__"}


class Runtime(NamedTuple):
    """A Python that has been laid out."""

    version: str
    """As “311”."""
    licences: dict[str, Path]


def unpack_embeddable(archive: Path, sha256: str, runtime: Path) -> Runtime:
    """From python.org's zip."""
    content = archive.read_bytes()
    if (found := hashlib.sha256(content).hexdigest()) != sha256.lower():
        sys.exit(f"{archive} has the hash {found}. Check it against python.org's, and give that with --sha256.")
    runtime.mkdir(parents=True)
    with zipfile.ZipFile(io.BytesIO(content)) as stream:
        for member in stream.infolist():
            if not member.is_dir():
                (runtime / Path(member.filename).name).write_bytes(stream.read(member))
    version = _version(runtime, archive)
    _write_paths(runtime, version)
    return Runtime(version, {"Python": runtime / "LICENSE.txt"})


def copy_conda(environment: Path, runtime: Path) -> Runtime:
    """From a conda-forge environment that was made for ``win-64``."""
    version = _version(environment, environment)
    runtime.mkdir(parents=True)
    for pattern in (*_CONDA_PROGRAMS, *(f"Library/bin/{name}" for name in _CONDA_LIBRARIES)):
        for path in environment.glob(pattern):
            if not path.name.startswith(_UNUSED_EXTENSIONS):
                shutil.copy(path, runtime)

    library = environment / "Lib"
    with zipfile.ZipFile(runtime / f"python{version}.zip", "w", zipfile.ZIP_DEFLATED) as stream:
        for path in sorted(library.rglob("*.py")):
            name = path.relative_to(library)
            if _UNUSED_MODULES.isdisjoint(name.parts):
                stream.write(path, name)
    _write_paths(runtime, version)
    return Runtime(version, _conda_licences(environment))


def _version(folder: Path, given: Path) -> str:
    library = next(folder.glob("python31[12].dll"), None)
    if library is None:
        sys.exit(f"{given} is not CPython 3.11 or 3.12 for Windows.")
    return library.stem.removeprefix("python")


def _write_paths(runtime: Path, version: str) -> None:
    """With this file, Python looks nowhere else on the user's machine."""
    (runtime / f"python{version}._pth").write_text(f"python{version}.zip\n.\nsite-packages\n")


def _conda_licences(environment: Path) -> dict[str, Path]:
    """The texts are not in the environment, but beside each package in the cache that it was made from."""
    licences: dict[str, Path] = {}
    for path in environment.glob("conda-meta/*.json"):
        package = json.loads(path.read_bytes())
        if package["name"] not in _CONDA_PACKAGES:
            continue
        texts = [one for one in Path(package["extracted_package_dir"], "info/licenses").rglob("*") if one.is_file()]
        if not texts:
            sys.exit(f"{package['name']} has no licence text.")
        licences |= {f"{package['name']}-{package['version']}-{text.stem}": text for text in texts}
    return licences

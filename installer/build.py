"""Builds an offline bundle into ``dist``, and tries it out: ``python installer/run.py build linux|windows``."""

import argparse
from pathlib import Path

from installer import linux, trial, windows


def main() -> None:
    parser = argparse.ArgumentParser("installer/run.py build", description=__doc__)
    systems = parser.add_subparsers(dest="system", required=True)
    systems.add_parser("linux")
    own = systems.add_parser("windows")
    own.add_argument(
        "--python",
        type=Path,
        required=True,
        help="CPython 3.11 or 3.12: python.org's embeddable zip, or a conda-forge environment for win-64",
    )
    own.add_argument("--sha256", default="", help="the zip's hash")
    arguments = parser.parse_args()
    if arguments.system == "linux":
        made = [linux.build()]
        trial.try_linux(*made)
    else:
        made = windows.build(arguments.python, arguments.sha256)
        trial.try_windows(*made)
    for path in made:
        print(f"{path}  {path.stat().st_size / 2**20:.0f} MB")


if __name__ == "__main__":
    main()

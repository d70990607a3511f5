"""``python -m tests.benchmarks [NAME...]`` prints each figure beside its target."""

import importlib
import pkgutil
import sys
from pathlib import Path

names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
names = [name for name in names if name not in ("__main__", "measure")]
if unknown := set(sys.argv[1:]) - set(names):
    sys.exit(f"unknown: {', '.join(sorted(unknown))}; the benchmarks are: {', '.join(names)}")
for name in sys.argv[1:] or names:
    print(f"\n{name}")
    importlib.import_module(f"tests.benchmarks.{name}").run()

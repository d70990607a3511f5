"""What other programs may rely on: commands, flags, JSON keys and Python names.

To record them at a release, unpack that release into a folder, and there run
``PYTHONPATH=. python <this file> <this repository>/tests/released/version-N-interface.json``.
"""

import inspect
import io
import json
import re
import sys
import tempfile
from contextlib import chdir, redirect_stdout, suppress
from pathlib import Path

import msgspec

import reldesk
from reldesk.cli.main import main

RELEASED = Path(__file__).parent.parent / "released"
RUNS = [
    "calc {ring} --details",
    "calc {ring} --method analytical --details",
    "calc {ring} --method states --details --order 1",
    "calc {ring} --method montecarlo --details --years 2000 --seed 3",
    "calc {ring} --variant 1 --order 1",
    "calc {tank} --details",
    "methods {ring} --years 500",
    "markov {ring} T1 T2 --crews 1",
    "thermal {transformer}",
    "thermal load.csv --cooling Д --rated-mva 25 --no-load-kw 25 --load-loss-kw 120 --kv 110 --ambient 20",
    "compare {networks}",
    "rank {field}",
    "advise {ring} --order 1",
    "formula cold-standby rate=0.001 time=100 spares=1",
]
FILES = {
    "ring": "ring-110",
    "tank": "pressure-tank",
    "transformer": "transformer",
    "networks": "three-networks",
    "field": "oil-field",
}
KEYED_BY_DATA = ("loads", "criteria", "transits", "importance", "repair_modes", "fault_trees", "explanations")
KEYED_BY_DATA += ("classes", "deficits", "deficit_mw")
"""Their keys are labels and figures of the project, not names of the interface."""


def printed(*words):
    with redirect_stdout(text := io.StringIO()), suppress(SystemExit):
        main([*words, "--lang", "en"])
    return text.getvalue()


def commands():
    return re.findall(r"^    ([a-z]+)\b", printed("--help"), re.MULTILINE)


def flags(command):
    """Each flag, and each flag with each of its listed choices."""
    text = printed(command, "--help")
    found = set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", text.partition("\n\n")[0]))
    for flag, choices in re.findall(r"(--[a-z-]+)\s+\{(.+?)\}", text):
        found |= {f"{flag} {choice}" for choice in choices.split(",")}
    return sorted(found)


def listed_names(command):
    """The templates of ``new``, or the calculators of ``formula``."""
    return sorted(set(re.findall(r"^\s*([0-9a-z][\w-]*)(?=\s{2}|:)", printed(command, "--list"), re.MULTILINE)))


def _key_paths(value, path=""):
    if isinstance(value, list):
        for item in value:
            yield from _key_paths(item, path)
    elif isinstance(value, dict):
        for key, item in value.items():
            inner = f"{path}/*" if path.rpartition("/")[2] in KEYED_BY_DATA else f"{path}/{key}"
            yield inner
            yield from _key_paths(item, inner)


def json_keys(run):
    files = {name: str(RELEASED.resolve() / f"version-1-{stem}.reldesk") for name, stem in FILES.items()}
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("load.csv").write_text("hour,load_mva\n" + "".join(f"{hour},{10 + hour}\n" for hour in range(24)))
        answer = json.loads(printed(*(word.format(**files) for word in run.split()), "--json"))
    return sorted(set(_key_paths(answer)))


def parameters(function):
    """Each as its name, its kind and its default."""
    described = []
    for one in inspect.signature(function).parameters.values():
        default = "a function" if inspect.isfunction(one.default) else repr(one.default)
        described.append([one.name, one.kind.name, None if one.default is one.empty else default])
    return described


def _attributes(value, path):
    if isinstance(value, msgspec.Struct):
        for name in value.__struct_fields__:
            yield f"{path}.{name}"
            yield from _attributes(getattr(value, name), f"{path}.{name}")
    elif isinstance(value, (dict, list, tuple)):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _attributes(item, f"{path}[]")


def attributes():
    project = reldesk.load(RELEASED / "version-1-ring-110.reldesk")
    problem = reldesk.check(reldesk.Project())[0]
    result = reldesk.calculate(project)
    found = {*_attributes(project, "Project"), *_attributes(problem, "Problem")}
    for name in ("loads", "system"):
        found |= set(_attributes(getattr(result, name), f"Result.{name}"))
    return sorted(found)


def record():
    public = {name: getattr(reldesk, name) for name in reldesk.__all__}
    return {
        "flags": {command: flags(command) for command in commands()},
        "listed": {command: listed_names(command) for command in ("new", "formula")},
        "json": {run: json_keys(run) for run in RUNS},
        "functions": {name: parameters(one) for name, one in public.items() if inspect.isfunction(one)},
        "classes": [name for name, one in public.items() if inspect.isclass(one)],
        "attributes": attributes(),
    }


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(json.dumps(record(), ensure_ascii=False, indent=0) + "\n", "utf-8")

"""Supply reliability of single-line diagrams. The names below are the public interface; see ``docs/api.md``."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from reldesk.api import attach, check, export, load, modernise, review, variant
    from reldesk.methods.calculation import calculate
    from reldesk.methods.indices import Result
    from reldesk.model.problems import Problem, ProjectError
    from reldesk.model.project import Project
    from reldesk.model.storage import save
    from reldesk.progress import Cancelled

__all__ = [
    "Cancelled",
    "Problem",
    "Project",
    "ProjectError",
    "Result",
    "attach",
    "calculate",
    "check",
    "export",
    "load",
    "modernise",
    "review",
    "save",
    "variant",
]

_HOMES = {
    "Cancelled": "progress",
    "Problem": "model.problems",
    "Project": "model.project",
    "ProjectError": "model.problems",
    "Result": "methods.indices",
    "calculate": "methods.calculation",
    "save": "model.storage",
}
"""The module of each name that is not in ``api``."""


def __getattr__(name: str) -> object:
    """A name is imported when it is first used, so that the command line can take Ctrl+C from its very start."""
    if name in __all__:
        module = import_module(f"reldesk.{_HOMES.get(name, 'api')}")
        return getattr(module, name)
    if not name.startswith("_") and find_spec(f"reldesk.{name}"):
        return import_module(f"reldesk.{name}")
    raise AttributeError(f"module 'reldesk' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

"""Supply reliability of single-line diagrams. The names below are the public interface; see ``docs/api.md``."""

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

"""The logic method's result for the documents.

The warnings about a document and the document itself are made one after the other, and need the same result.
"""

from collections import deque

from reldesk.methods.calculation import calculate
from reldesk.methods.indices import Result
from reldesk.model.project import Project
from reldesk.progress import Progress

_latest: deque[tuple[Project, int, Result]] = deque(maxlen=2)
"""For the original and the modernised scheme: the project, the order and the result."""


def result_of(project: Project, order: int, progress: Progress) -> Result:
    """Projects never change, so an equal one has the same result."""
    for known, known_order, result in _latest.copy():
        if known_order == order and known == project:
            return result
    result = calculate(project, order=order, progress=progress)
    _latest.append((project, order, result))
    return result


def forget() -> None:
    _latest.clear()

"""Printing that survives any console's code page."""

import codecs
import contextlib
import io
import json
import sys
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from reldesk.exchange.questions import TableRemark
from reldesk.i18n import tr
from reldesk.model.problems import Problem
from reldesk.richtext import printable

BAD_INPUT = 2
"""The exit status of a refusal."""

_MOST_WARNINGS = 20
_STAND_INS = {
    "ω": "w",
    "ν": "v",
    "τ": "tau",
    "·": "*",
    "×": "x",
    "≥": ">=",
    "∞": "inf",
    "∨": "v",
    "∧": "&",
    "†": "+",
    "′": "'",
    "⁻": "^-",
    **dict.fromkeys("—–−", "-"),
    **dict.fromkeys("“”«»", '"'),
    **dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789", strict=True)),
}
"""For the signs that an old code page lacks."""


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    """An error handler of ``codecs``: gives the text to print, and the place to go on from."""
    assert isinstance(error, UnicodeEncodeError)
    text = ""
    for sign in error.object[error.start : error.end]:
        text += _STAND_INS.get(sign) or sign.encode("ascii", "backslashreplace").decode()
    return text, error.end


def prepare_streams() -> None:
    codecs.register_error("reldesk", _stand_in)
    # Started from a shortcut on Windows, the program has no streams.
    sys.stdout = sys.stdout or io.StringIO()
    sys.stderr = sys.stderr or io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="reldesk")


def print_json(data: object) -> None:
    is_unicode = (sys.stdout.encoding or "").lower().startswith("utf")
    print(json.dumps(data, ensure_ascii=not is_unicode, allow_nan=False, indent=1))


def problems_json(problems: Iterable[Problem]) -> list[dict[str, str | None]]:
    return [
        {"code": problem.code, "element": problem.element, "field": problem.field, "message": str(problem.message)}
        for problem in problems
    ]


def complain(*parts: object) -> None:
    print(": ".join(printable(str(part)) for part in parts), file=sys.stderr)


@contextlib.contextmanager
def table_remarks_printed(file: str) -> Iterator[None]:
    """Any command takes a list of elements for its file. What was assumed of it is printed as other warnings are."""
    show_others = warnings.showwarning

    def show(message: Warning | str, *details: Any, **named: Any) -> None:
        if isinstance(message, TableRemark):
            complain(file, tr("warning"), message.args[0])
        else:
            show_others(message, *details, **named)

    with warnings.catch_warnings(action="always", category=TableRemark):
        warnings.showwarning = show
        yield


def warn(file: str, warnings: list[Problem]) -> None:
    for problem in warnings[:_MOST_WARNINGS]:
        complain(file, tr("warning"), problem)
    if len(warnings) > _MOST_WARNINGS:
        complain(file, tr("further warnings: {count}", count=len(warnings) - _MOST_WARNINGS))

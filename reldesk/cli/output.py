"""Printing that survives any console's code page."""

import codecs
import io
import json
import sys

from reldesk.i18n import tr
from reldesk.model.problems import Problem
from reldesk.richtext import printable

_MOST_WARNINGS = 20
_STAND_INS = {"ω": "w", "·": "*", "×": "x", "—": "-", "–": "-", "−": "-", "≥": ">=", "∞": "inf", "†": "+", "′": "'"}
_STAND_INS |= (
    dict.fromkeys("“”«»", '"')
    | {"∨": "v", "∧": "&", "ν": "v", "τ": "tau", "⁻": "^-"}
    | {raised: str(digit) for digit, raised in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
)


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    return "".join(_STAND_INS.get(c) or c.encode("ascii", "backslashreplace").decode() for c in missing), error.end


def prepare_streams() -> None:
    codecs.register_error("reldesk", _stand_in)
    # Started from a shortcut on Windows, the program has no streams.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="reldesk")


def print_json(data: object) -> None:
    is_unicode = (sys.stdout.encoding or "").lower().startswith("utf")
    print(json.dumps(data, ensure_ascii=not is_unicode, allow_nan=False, indent=1))


def problem_json(problem: Problem) -> dict[str, str | None]:
    return {"code": problem.code, "element": problem.element, "field": problem.field, "message": str(problem.message)}


def complain(*parts: object) -> None:
    print(": ".join(printable(str(part)) for part in parts), file=sys.stderr)


def warn(file: str, warnings: list[Problem]) -> None:
    for problem in warnings[:_MOST_WARNINGS]:
        complain(file, tr("warning"), problem)
    if len(warnings) > _MOST_WARNINGS:
        complain(file, tr("further warnings: {count}", count=len(warnings) - _MOST_WARNINGS))

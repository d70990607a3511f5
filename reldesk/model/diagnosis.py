"""Says, in the user's language, why a JSON document does not have a project's shape."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from msgspec import inspect

from reldesk.i18n import Phrase
from reldesk.model.problems import Problem, with_nearest
from reldesk.model.project import Project

_MOST_PROBLEMS = 50

_SCALARS: dict[type, tuple[tuple[type, ...], Phrase]] = {
    inspect.FloatType: ((float, int), Phrase("a number, with a decimal point and no quotes")),
    inspect.IntType: ((int,), Phrase("a whole number")),
    inspect.StrType: ((str,), Phrase("text in quotes")),
    inspect.BoolType: ((bool,), Phrase("true or false")),
}


def shape_errors(document: dict[str, Any], fallback: str) -> list[Problem]:
    problems = list(islice(_walk(document, inspect.type_info(Project), None, ""), _MOST_PROBLEMS))
    return problems or [Problem("type", Phrase("cannot be read: {cause}", cause=fallback))]


def _walk(value: Any, shape: inspect.Type, owner: str | None, path: str) -> Iterator[Problem]:
    """Compares a value with its declared shape. ``owner`` is the id of the nearest object that has one."""

    def wrong(expected: Phrase | str) -> Problem:
        message = Phrase("must be {expected}, not {found}", expected=expected, found=repr(value)[:40])
        return Problem("type", message, owner, path)

    if isinstance(shape, inspect.UnionType):
        if value is not None:
            yield from _walk(value, shape.types[0], owner, path)
    elif isinstance(shape, inspect.StructType):
        if isinstance(value, dict):
            yield from _walk_fields(value, shape, owner, path)
        else:
            yield wrong(Phrase("an object in braces"))
    elif isinstance(shape, inspect.VarTupleType):
        if not isinstance(value, list):
            yield wrong(Phrase("a list in square brackets"))
            return
        for place, item in enumerate(value, 1):
            yield from _walk(item, shape.item_type, owner, path if owner else f"{path}[{place}]")
    elif isinstance(shape, inspect.TupleType):
        count = len(shape.item_types)
        if all(isinstance(item_type, inspect.IntType) for item_type in shape.item_types):
            if not isinstance(value, list) or [type(item) for item in value] != [int] * count:
                yield wrong(Phrase("a list of {count} whole numbers", count=count))
        elif isinstance(value, list) and len(value) == count:
            for item, item_type in zip(value, shape.item_types, strict=True):
                yield from _walk(item, item_type, owner, path)
        else:
            yield wrong(Phrase("a list of {count} values", count=count))
    elif isinstance(shape, inspect.LiteralType):
        if value not in shape.values:
            yield wrong(" / ".join(f'"{choice}"' for choice in shape.values))
    else:
        accepted_types, description = _SCALARS[type(shape)]
        if type(value) not in accepted_types:
            yield wrong(description)


def _walk_fields(value: dict[str, Any], shape: inspect.StructType, owner: str | None, path: str) -> Iterator[Problem]:
    fields = {field.name: field for field in shape.fields}
    if "id" in fields and isinstance(value.get("id"), str):
        owner = value["id"]
        path = ""
    prefix = f"{path}." if path else ""
    for name, item in value.items():
        if name in fields:
            yield from _walk(item, fields[name].type, owner, prefix + name)
        else:
            yield Problem("unknown-field", with_nearest(Phrase("unknown field"), name, fields), owner, prefix + name)
    for name, field in fields.items():
        if field.required and name not in value:
            yield Problem("missing-field", Phrase("this field is missing"), owner, prefix + name)

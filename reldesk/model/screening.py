"""Clears all the elements' figures in one pass, so that a sound scheme need not be checked field by field.

The rules of ``model.fields`` are put as types, which msgspec checks in compiled code, several times faster.
The screen only tells that all is well. If it does not, ``model.validation`` finds what is wrong and says so.
"""

import operator
from functools import cache, reduce
from typing import Annotated, Any

import msgspec

from reldesk.model.fields import FIELDS, Field
from reldesk.model.kinds import KINDS
from reldesk.model.project import Element

_AT_A_TIME = 200
"""So that the copies which msgspec makes stay in the processor's cache."""


def figures_are_in_range(elements: tuple[Element, ...]) -> bool:
    """True only if each field that is given belongs to its element's kind, and each number lies in its range.

    The numbers inside lists, such as the planned outages, are not looked at.
    """
    try:
        for start in range(0, len(elements), _AT_A_TIME):
            _screen().decode(msgspec.msgpack.encode(elements[start : start + _AT_A_TIME]))
    except (msgspec.MsgspecError, UnicodeError, OverflowError):
        return False
    return True


@cache
def _screen() -> msgspec.msgpack.Decoder[Any]:
    any_kind = reduce(operator.or_, map(_type_of_kind, KINDS))
    return msgspec.msgpack.Decoder(list[any_kind])  # type: ignore[valid-type]


def _type_of_kind(kind: str) -> type:
    """It has only the fields that the kind takes. ``Raw`` is a value that is passed over."""
    fields: list[tuple[str, Any, None]] = []
    for name in Element.__struct_fields__:
        if name in FIELDS:
            if kind in FIELDS[name].kinds:
                fields.append((name, _type_of_field(FIELDS[name]), None))
        elif name != "kind":
            fields.append((name, msgspec.Raw, None))
    return msgspec.defstruct(kind, fields, tag_field="kind", tag=kind, forbid_unknown_fields=True, gc=False)


def _type_of_field(field: Field) -> Any:
    if field.type not in (float, int):
        return msgspec.Raw
    if field.positive:
        return Annotated[float, msgspec.Meta(gt=0, le=field.most)]
    return Annotated[float, msgspec.Meta(ge=0, le=field.most)]

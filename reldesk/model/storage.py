"""Reads and writes ``.reldesk`` files."""

import codecs
import json
import os
from collections.abc import Callable
from typing import Any, Literal

import msgspec

from reldesk.files import cause, from_windows_1251, write_atomically
from reldesk.i18n import Phrase
from reldesk.model.diagnosis import shape_errors
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Project

VERSION = 1
MOST_BYTES = 50 * 2**20
MOST_ELEMENTS = 100_000

Document = dict[str, Any]

MIGRATIONS: dict[int, Callable[[Document], Document]] = {}
"""For each released version below ``VERSION``, the function that turns its document into the next version's."""


class _File(Project, frozen=True, kw_only=True):
    """A project with the marks by which its file is known."""

    format: Literal["reldesk"]
    version: int


_DECODER = msgspec.json.Decoder(_File)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """A user's file, within the size limit."""
    try:
        with open(path, "rb") as stream:
            content = stream.read(min(os.fstat(stream.fileno()).st_size or MOST_BYTES, MOST_BYTES) + 1)
    except OSError as error:
        raise refusal("unreadable", Phrase("cannot be read: {cause}", cause=cause(error))) from error
    if len(content) > MOST_BYTES:
        raise refusal("limit", Phrase("the file is larger than {size} MB", size=MOST_BYTES // 2**20))
    return content


def loads(content: bytes) -> Project:
    project = _read_current(content) or _read_carefully(content)
    if len(project.elements) > MOST_ELEMENTS:
        raise refusal("limit", Phrase("the scheme has more than {count} elements", count=MOST_ELEMENTS))
    return project


def dumps(project: Project) -> bytes:
    """The file's text: keys in a fixed order, and one list item a line."""
    return (_object({"format": "reldesk", "version": VERSION, **msgspec.to_builtins(project)}, "") + "\n").encode()


def _object(fields: Document, indent: str) -> str:
    lines = []
    for key, value in fields.items():
        if isinstance(value, (list, tuple)):
            texts = (_object(item, indent + "  ") if key == "variants" else _json(item) for item in value)
            items = ",\n".join(f"{indent}  {text}" for text in texts)
            lines.append(f'{indent} "{key}": [\n{items}\n{indent} ]')
        else:
            lines.append(f'{indent} "{key}": {_json(value)}')
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def save(project: Project, path: str | os.PathLike[str]) -> None:
    """Writes the project. If that fails with ``OSError``, an older file at ``path`` is left whole."""
    write_atomically(path, dumps(project))


_json = json.JSONEncoder(ensure_ascii=False).encode


def _read_current(content: bytes) -> Project | None:
    """The quick way, for a sound UTF-8 file of the current version."""
    try:
        file = _DECODER.decode(content)
    except (msgspec.MsgspecError, UnicodeError, RecursionError):
        return None
    if file.version != VERSION or _may_repeat_keys(content, file):
        return None
    return Project(*msgspec.structs.astuple(file)[: len(Project.__struct_fields__)])


def _may_repeat_keys(content: bytes, file: _File) -> bool:
    """msgspec lets the last of two equal keys win; then the file has more colons than what was read.

    So has a file that spells out a default, which a project leaves out. Only such a file is read a second time.
    """
    colons = content.count(b":")
    if colons == msgspec.json.encode(file).count(b":"):
        return False
    return colons != msgspec.json.encode(msgspec.json.decode(content)).count(b":")


def _read_carefully(content: bytes) -> Project:
    document = _migrated(_parsed(_decoded(content)))
    try:
        project = msgspec.convert(document, Project)
        msgspec.json.encode(project)
    except msgspec.ValidationError as error:
        raise ProjectError(shape_errors(document, str(error))) from error
    except UnicodeError as error:
        raise refusal("encoding", Phrase("a text holds a broken \\u escape")) from error
    return project


def _decoded(content: bytes) -> str:
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeError as error:
        if not wide and (text := from_windows_1251(content)):
            return text
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        raise refusal("encoding", Phrase("line {line} is not UTF-8 text; save the file as UTF-8", line=line)) from error


def _parsed(text: str) -> object:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        message = Phrase("not valid JSON at line {line}, column {column}", line=error.lineno, column=error.colno)
        raise refusal("syntax", message) from error
    except ProjectError:
        raise
    except (RecursionError, ValueError) as error:
        raise refusal("limit", Phrase("the file is nested too deeply or holds an overlong number")) from error


def _without_repeats(pairs: list[tuple[str, Any]]) -> Document:
    found: Document = {}
    for key, value in pairs:
        if key in found:
            raise refusal("syntax", Phrase("this field is given twice"), str(dict(pairs).get("id", "")) or None, key)
        found[key] = value
    return found


def _migrated(document: object) -> Document:
    if not isinstance(document, dict) or document.pop("format", None) != "reldesk":
        raise refusal("format", Phrase('not a RelDesk project: it lacks "format": "reldesk"'))
    version = document.pop("version", None)
    if type(version) is not int or version < 1:
        raise refusal("version", Phrase("must be a whole number from 1"), field="version")
    if version > VERSION:
        message = Phrase(
            "saved by a newer RelDesk (format version {found}; this one reads up to {known}). Update the program",
            found=version,
            known=VERSION,
        )
        raise refusal("newer-version", message)
    for step in range(version, VERSION):
        document = MIGRATIONS[step](document)
    return dict(document)

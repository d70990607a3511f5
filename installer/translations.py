"""Brings the Russian catalogue up to date with the code: ``python installer/run.py translate``.

``ru.po`` is the source that a translator edits. ``ru.mo`` is compiled from it and is committed too, so that a checkout,
a wheel and a bundle all work with no build step.
"""

import ast
import io
import sys
from pathlib import Path
from typing import NamedTuple

from babel.messages.catalog import Catalog, Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from installer.run import ROOT

SOURCE = ROOT / "resources" / "translations" / "ru.po"
COMPILED = SOURCE.with_suffix(".mo")

_TEXT_ARGUMENTS = {
    "tr": ("text",),
    "Phrase": ("text",),
    "tr_count": ("text", "plural"),
    "CountPhrase": ("text", "plural"),
    "tr_context": ("context", "text"),
    "ContextPhrase": ("context", "text"),
}
"""What the first arguments of each form of message are."""


class Original(NamedTuple):
    """A message as the code has it, in English."""

    text: str
    plural: str = ""
    context: str = ""


def originals_in(path: Path) -> list[Original]:
    """The messages of one module.

    Babel's own extractor reads tokens, and before Python 3.12 a call inside an f-string is not a token.
    """
    originals = []
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if not (isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in _TEXT_ARGUMENTS):
            continue
        roles = _TEXT_ARGUMENTS[node.func.id]
        if node.args and ast.unparse(node.args[0]).startswith("self.") and path.name == "i18n.py":
            continue  # a phrase passes its own message on
        texts = {}
        for role, argument in zip(roles, node.args, strict=False):
            if isinstance(argument, ast.Constant) and isinstance(argument.value, str):
                texts[role] = argument.value
        if len(texts) < len(roles):
            raise ValueError(f"{path}:{node.lineno}: a message must be a literal")
        originals.append(Original(**texts))
    return originals


def originals_in_code() -> dict[Original, set[str]]:
    """Every message of the program, with the modules that use it."""
    modules: dict[Original, set[str]] = {}
    for path in (ROOT / "reldesk").rglob("*.py"):
        for original in originals_in(path):
            modules.setdefault(original, set()).add(path.relative_to(ROOT).as_posix())
    return modules


def original_of(message: Message) -> Original:
    if isinstance(message.id, str):
        return Original(message.id, context=message.context or "")
    return Original(message.id[0], message.id[1], message.context or "")


def russian_forms(message: Message) -> list[str]:
    """One text, or three for a message with a count: for 1, for 2 and for 5."""
    if isinstance(message.string, str):
        return [message.string]
    return list(message.string or [""])


def read_source() -> Catalog:
    with SOURCE.open("rb") as stream:
        return read_po(stream, abort_invalid=True)


def messages_of(catalogue: Catalog) -> list[Message]:
    """All entries but the header."""
    return [message for message in catalogue if message.id]


def update(catalogue: Catalog, originals: dict[Original, set[str]]) -> None:
    """Drops the messages that the code no longer has, and adds its new ones with an empty translation."""
    for message in messages_of(catalogue):
        if original_of(message) not in originals:
            catalogue.delete(original_of(message).text, message.context)

    for original, modules in originals.items():
        context = original.context or None
        entry = catalogue.get(original.text, context)
        if entry is None and original.plural:
            entry = catalogue.add((original.text, original.plural), [""] * catalogue.num_plurals, context=context)
        elif entry is None:
            entry = catalogue.add(original.text, "", context=context)
        if original_of(entry) != original:
            raise ValueError(f"“{original.text}” is used with different plurals, or both with a count and without")
        entry.locations = [(module, 0) for module in sorted(modules)]
        # Babel takes “5 % of” for a printf field.
        entry.flags.discard("python-format")


def untranslated(catalogue: Catalog) -> list[Message]:
    return [message for message in messages_of(catalogue) if message.fuzzy or not all(russian_forms(message))]


def compiled(catalogue: Catalog) -> bytes:
    stream = io.BytesIO()
    write_mo(stream, catalogue)
    return stream.getvalue()


def save(catalogue: Catalog) -> None:
    source = io.BytesIO()
    write_po(source, catalogue, width=0, sort_output=True, ignore_obsolete=True, include_lineno=False)
    for path, content in ((SOURCE, source.getvalue()), (COMPILED, compiled(catalogue))):
        draft = path.with_name(f"{path.name}.new")
        draft.write_bytes(content)
        draft.replace(path)


def main() -> None:
    catalogue = read_source()
    try:
        update(catalogue, originals_in_code())
    except ValueError as error:
        sys.exit(str(error))
    save(catalogue)
    if left := untranslated(catalogue):
        texts = "\n".join(f"  {original_of(message).text}" for message in left)
        sys.exit(f"Translate these in {SOURCE}, and run the command again:\n{texts}")


if __name__ == "__main__":
    main()

import ast
import json
import math
from string import Formatter

import pytest

from reldesk.i18n import language, number, tr
from tests.support.places import ROOT


def templates():
    for path in (ROOT / "reldesk").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            is_message = isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("tr", "Phrase")
            if is_message and not (path.name == "i18n.py" and node.func.id == "tr"):
                assert isinstance(node.args[0], ast.Constant), f"{path}:{node.lineno} is not a literal"
                yield node.args[0].value


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def test_every_message_has_a_russian_text_with_the_same_placeholders():
    russian = json.loads((ROOT / "resources" / "translations" / "ru.json").read_text("utf-8"))
    assert set(templates()) == russian.keys()
    assert [key for key, text in russian.items() if placeholders(key) != placeholders(text)] == []


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.64, "0,64"), (123456.7, "123457"), (0.000053041, "5,304·10⁻⁵"), (0.99996, "1"), (None, "—"), (math.inf, "∞")],
)
def test_russian_numbers(value, text):
    with language("ru"):
        assert number(value) == text


def test_a_value_is_never_read_as_a_template():
    assert tr("there is no load “{name}”", name="{name.x}") == "there is no load “{name.x}”"

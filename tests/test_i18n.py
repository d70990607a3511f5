import gettext
import io
import math
import pickle
from string import Formatter

import pytest
from babel.messages.catalog import Catalog

from installer import translations
from installer.translations import Original
from reldesk import i18n
from reldesk.i18n import ContextPhrase, CountPhrase, language, number, tr


@pytest.fixture(scope="module")
def catalogue():
    return translations.read_source()


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def test_the_catalogue_has_the_messages_of_the_code_and_no_others(catalogue):
    listed = {translations.original_of(message) for message in translations.messages_of(catalogue)}
    assert listed == translations.originals_in_code().keys(), "run: python installer/run.py translate"


def test_every_message_has_a_russian_text_with_the_same_placeholders(catalogue):
    assert translations.untranslated(catalogue) == []
    for message in translations.messages_of(catalogue):
        original = translations.original_of(message)
        for russian in translations.russian_forms(message):
            assert placeholders(russian) == placeholders(original.plural or original.text), russian


def test_the_compiled_catalogue_says_what_its_source_says(catalogue):
    shipped = gettext.GNUTranslations(io.BytesIO(translations.COMPILED.read_bytes()))
    for message in translations.messages_of(catalogue):
        text, plural, context = translations.original_of(message)
        if plural:
            found = [shipped.ngettext(text, plural, count) for count in (1, 2, 5)]
        else:
            found = [shipped.pgettext(context, text) if context else shipped.gettext(text)]
        assert found == translations.russian_forms(message), "run: python installer/run.py translate"


@pytest.fixture
def small_catalogue(monkeypatch):
    small = Catalog("ru", fuzzy=False)
    small.add(("{count} failure", "{count} failures"), ("{count} отказ", "{count} отказа", "{count} отказов"))
    small.add("Open", "Открыть")
    small.add("Open", "Отключён", context="switch")
    loaded = gettext.GNUTranslations(io.BytesIO(translations.compiled(small)))
    monkeypatch.setattr(i18n, "_russian", lambda: loaded)
    return small


@pytest.mark.parametrize(
    ("count", "russian", "english"),
    [
        (0, "отказов", "failures"),
        (1, "отказ", "failure"),
        (3, "отказа", "failures"),
        (11, "отказов", "failures"),
        (21, "отказ", "failures"),
        (112, "отказов", "failures"),
    ],
)
def test_words_agree_with_a_count(small_catalogue, count, russian, english):
    phrase = pickle.loads(pickle.dumps(CountPhrase("{count} failure", "{count} failures", count)))
    with language("ru"):
        assert str(phrase) == f"{count} {russian}"
    with language("en"):
        assert str(phrase) == f"{count} {english}"


def test_a_context_chooses_the_translation_and_is_not_shown(small_catalogue):
    phrase = ContextPhrase("switch", "Open")
    with language("ru"):
        assert (str(phrase), tr("Open")) == ("Отключён", "Открыть")
    with language("en"):
        assert str(phrase) == "Open"


def test_an_update_keeps_adds_and_drops(small_catalogue, tmp_path):
    module = tmp_path / "module.py"
    module.write_text("""f"{tr_context('switch', 'Open')}"; tr_count("a day", "{count} days", n)""")
    translations.update(small_catalogue, {original: {"module.py"} for original in translations.originals_in(module)})
    left = translations.messages_of(small_catalogue)
    assert {translations.original_of(message): translations.russian_forms(message) for message in left} == {
        Original("Open", context="switch"): ["Отключён"],
        Original("a day", "{count} days"): ["", "", ""],
    }
    assert len(translations.untranslated(small_catalogue)) == 1


def test_a_message_that_is_not_a_literal_is_refused(tmp_path):
    module = tmp_path / "module.py"
    module.write_text("tr(text)")
    with pytest.raises(ValueError, match="must be a literal"):
        translations.originals_in(module)


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.64, "0,64"), (123456.7, "123457"), (0.000053041, "5,304·10⁻⁵"), (0.99996, "1"), (None, "—"), (math.inf, "∞")],
)
def test_russian_numbers(value, text):
    with language("ru"):
        assert number(value) == text


def test_a_value_is_never_read_as_a_template():
    assert tr("there is no load “{name}”", name="{name.x}") == "there is no load “{name.x}”"

import re
from functools import cache

import pytest
from msgspec.structs import replace

import reldesk
from reldesk import i18n
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.note import note_of
from reldesk.documents.layout.note_figures import pictures_of
from reldesk.documents.layout.note_pages import note_pages, set_note
from reldesk.documents.writers.pdf import pdf_bytes
from reldesk.documents.writers.word.body import docx_bytes
from reldesk.drawing.shapes import Text, bounds
from reldesk.model.project import TitleBlock
from reldesk.progress import silent
from reldesk.richtext import italic, subscript, with_italic_symbols
from tests.support.arithmetic import evaluated
from tests.support.notes import box_figure, cell_equations, displayed_equations, docx_parts, found, small_note
from tests.support.pdf import assert_fit_to_hand_in, text_of
from tests.support.places import RUSSIAN_RING


@pytest.fixture(autouse=True)
def in_russian():
    with i18n.language("ru"):
        yield


@cache
def project():
    return replace(reldesk.load(RUSSIAN_RING), title_block=TitleBlock("КП.017 ПЗ", "АмГУ", "Петров", "Иванова"))


@cache
def word():
    return docx_parts(docx_bytes(project(), small_note(), silent))


def body():
    return word()["word/document.xml"]


def texts(root, path):
    return ["".join(found(one, ".//w:t/text()")) for one in found(root, path)]


def styled(style):
    return texts(body(), f"//w:p[w:pPr/w:pStyle/@w:val='{style}']")


def assert_gives_its_result(equation):
    *_, numbers, result = equation.split(" = ")
    printed = evaluated(result.split(" ")[0])
    mantissa = result.split(" ")[0].split("·")[0]
    last_digit = 10.0 ** -len(mantissa.partition(",")[2]) * printed / (evaluated(mantissa) or 1)
    if equation[0] in "DУ" and printed >= 1000:
        # The whole part of a damage is rounded too, to three significant digits.
        last_digit = 10 ** (len(str(int(printed))) - 3)
    assert abs(evaluated(numbers) - printed) <= min(0.5001 * abs(last_digit), 0.0051 * abs(printed)), equation


def test_the_pages_have_the_guide_s_order_and_forms(tmp_path):
    (tmp_path / "a.pdf").write_bytes(pdf_bytes(note_pages(project(), small_note(), silent), ""))
    assert_fit_to_hand_in(tmp_path / "a.pdf", (210, 297), least_letter=2)
    pages = text_of(tmp_path / "a.pdf").split("\n")
    for page, title in zip(pages[1:], ("Задание", "Аннотация", "Содержание", "Введение"), strict=False):
        assert title in page
    assert [number for number, page in enumerate(pages, 1) if "Листов" in page] == [3]
    assert re.search(rf"Исходная схема[ .]+{len(pages)}", pages[3])
    assert sum("Продолжение таблицы 1.1" in page and "Элемент" in page for page in pages) >= 1
    assert not any("Продолжение таблицы 1.2" in page for page in pages)


def test_the_text_keeps_clear_of_the_frame():
    for shapes in set_note(project(), small_note(), silent).pages[1:]:
        box = bounds(shapes)
        assert box.left >= 23 and box.right <= 202 and box.top >= 15 and box.bottom <= 267.01


def test_the_text_goes_on_while_a_figure_waits_for_the_next_page():
    page = set_note(project(), small_note(), silent).pages[5]
    assert not any(isinstance(shape, Text) and shape.text == "QS1" for shape in page)
    assert bounds(page).bottom > 240


def test_pages_are_left_free_for_the_author_when_asked():
    asked = replace(project(), note=replace(project().note, leaves_pages=True))
    assert len(note_pages(asked, small_note(), silent)) == len(note_pages(project(), small_note(), silent)) + 2


@pytest.mark.parametrize("size", [(100, 50), (210, 100), (280, 150), (600, 500)])
def test_no_figure_is_shrunk_past_reading(size):
    pictures = pictures_of(box_figure("", *size), "1")
    assert all(picture.width <= 175.01 and picture.height <= 234.01 for picture in pictures)
    assert min(shape.height for one in pictures for shape in one.shapes if isinstance(shape, Text)) >= 1.999


def test_only_latin_symbols_are_italic():
    assert with_italic_symbols(f"q{subscript('max')} и ω{subscript('Q1')}") == (
        f"{italic('q')}{subscript('max')} и ω{subscript(italic('Q') + '1')}"
    )
    assert with_italic_symbols("T, ч") == italic("T") + ", ч" != "T, ч"
    for words in ("ПС A, QS1 и T2", "a rise of 5 K in 3 h, e.g. at 20 °C", "the load's share"):
        assert with_italic_symbols(words) == words
    assert set(found(body(), "//w:r[w:rPr/w:i]/w:t/text()")) == {"q", "Q", "T"}
    in_maths = found(body(), "//m:r[not(m:rPr/m:nor)]/m:t/text()")
    assert {text for text in in_maths if not text.isdecimal()} == set("qQTSAPet")


def test_the_docx_has_styles_and_contents_built_on_them():
    defined = found(word()["word/styles.xml"], "w:style/@w:styleId")
    assert set(found(body(), "//w:pStyle/@w:val")) <= set(defined)
    assert styled("Heading1") == ["Введение", "1 Расчётная часть", "Приложение АИсходная схема"]
    assert styled("TOC2")[0] == "1.1 Формулы6"
    assert styled("Where") == ["гдеωQ — частота отказов, 1/год;", "Tв — время восстановления, ч."]
    assert found(body(), "//w:instrText[contains(., 'TOC \\o')]")


def test_numbers_are_fields_and_mentions_point_at_them():
    codes = [code.split() for code in found(body(), "//w:instrText/text()")]
    counted = sorted(code[1] for code in codes if code[0] == "SEQ")
    assert counted == ["Рисунок", "Рисунок", "Таблица", "Таблица", "Формула"]
    mentioned = {code[1] for code in codes if code[0] in ("REF", "PAGEREF")}
    assert len(mentioned) == 3 + 5
    assert mentioned <= set(found(body(), "//w:bookmarkStart/@w:name"))
    assert "Схема показана на рисунке 1.1." in styled("BodyText")


def test_the_title_blocks_are_tables_of_text():
    footers = [root for name, root in word().items() if "footer" in name and found(root, "w:tbl")]
    form_2a, form_2 = sorted(footers, key=lambda root: len(found(root, "//w:tc")))
    assert {"КП.017 ПЗ", "АмГУ", "Петров", "Иванова", project().title} <= set(texts(form_2, "//w:tc"))
    assert found(form_2, "//w:instrText/text()") == [" PAGE ", " NUMPAGES "]
    assert "КП.017 ПЗ" in texts(form_2a, "//w:tc")
    assert found(form_2a, "//w:instrText/text()") == [" PAGE "]


def test_substitutions_that_are_broken_into_lines_read_back_whole():
    equations = displayed_equations(body()) + cell_equations(body())
    assert len(equations) == 3 + 45
    for equation in equations:
        assert_gives_its_result(equation)


def test_every_substitution_of_a_real_note_gives_its_printed_result():
    note = note_of(Dossier(project(), 2, silent), silent)
    root = docx_parts(docx_bytes(project(), note, silent))["word/document.xml"]
    equations = [text for text in displayed_equations(root) if text.count(" = ") >= 3] + cell_equations(root)
    assert len(equations) > 50
    for equation in equations:
        assert_gives_its_result(equation)

import os
import re
import shutil
import subprocess
import zipfile

import docx
import ezdxf
import pytest
from msgspec.structs import replace
from PIL import Image

import reldesk
from reldesk import i18n
from reldesk.cli.main import main
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.layout.topics import FURTHER_TITLES
from reldesk.editing.naming import renamed
from reldesk.model.project import TitleBlock
from reldesk.model.sheets import SIZES, Sheets
from reldesk.planning.substations import SUBSTATIONS
from reldesk.planning.templates import District, district, substation
from reldesk.progress import silent
from reldesk.resources import EXAMPLES
from tests.documents.test_export import AWKWARD, awkward, with_topics
from tests.support.pdf import assert_fit_to_hand_in, page_sizes, text_of
from tests.support.places import RUSSIAN_RING

USUAL = ("ring-110",)
LONG = "Подстанция глубокого ввода «Северо-Западная промышленная» № "


def long_named():
    with i18n.language("ru"):
        made = district(District("ring", "5AN", size=6))
    made = renamed(made, {one.id: f"{LONG}{place}" for place, one in enumerate(made.criteria, 1)})
    block = TitleBlock(
        "ВКР.140211.2026.017 ПЗ", "Амурский государственный университет, гр. 342", "Константинопольский", "Иванова"
    )
    return replace(
        made, title="Электроснабжение промышленного района с шестью подстанциями глубокого ввода", title_block=block
    )


def projects():
    yield from (
        (path.stem, lambda path=path: reldesk.load(path)) for path in sorted((EXAMPLES / "ru").glob("*.reldesk"))
    )
    for place, scheme in enumerate(SUBSTATIONS):
        yield scheme, lambda scheme=scheme, place=place: substation(scheme, (110.0, 220.0)[place % 2])
    yield "long names", long_named


def chosen_projects():
    """All of them take minutes, and are exported when RELDESK_ALL_SHEETS is set."""
    every = list(projects())
    return every if os.environ.get("RELDESK_ALL_SHEETS") else [one for one in every if one[0] in USUAL]


def assert_results_are_printed(project, text):
    own, words = Dossier(project, 2, silent), set(text.split())
    for result in own.results if own.has_scheme else ():
        for one in result.targets.values():
            with i18n.language("ru"):
                printed = {i18n.number(value) for value in (one.short.frequency, one.long.frequency, one.hours)}
            assert {figure for figure in printed if "·" not in figure} <= words


@pytest.mark.parametrize("make", [pytest.param(make, id=name) for name, make in chosen_projects()])
def test_the_note_has_all_that_the_sheets_show_under_the_same_numbers(make, tmp_path):
    project = with_topics(make(), *FURTHER_TITLES)
    for what in ("note", "sheets"):
        reldesk.export(project, tmp_path / f"{what}.pdf", what)
    assert_fit_to_hand_in(tmp_path / "note.pdf", (210, 297))
    assert_fit_to_hand_in(tmp_path / "sheets.pdf", least_letter=2.5)
    note, sheets = (text_of(tmp_path / f"{what}.pdf") for what in ("note", "sheets"))
    assert_results_are_printed(project, note)
    assert_results_are_printed(project, sheets)
    captions = re.findall(r"(?:Рисунок|Таблица) \d+\.\d+ — [А-Яа-яё]+ ?[А-Яа-яё]*", sheets)
    assert captions and [caption for caption in captions if caption.strip() not in note] == []


@pytest.mark.parametrize("size", ["A0", "A4"])
def test_other_sizes_with_form_2(size, tmp_path):
    assert main(["export", str(RUSSIAN_RING), "--size", size, "--form", "2", "-o", str(tmp_path / "a.pdf")]) == 0
    assert_fit_to_hand_in(tmp_path / "a.pdf", SIZES[size], least_letter=2.5)
    assert "Масштаб" not in text_of(tmp_path / "a.pdf")


def test_a_sheet_in_black_and_white_on_a4_pieces(tmp_path):
    for name, flags in (("a.pdf", ["--tiled"]), ("a.png", ["--black-and-white"])):
        assert main(["export", str(RUSSIAN_RING), "--sheet", "1", *flags, "-o", str(tmp_path / name)]) == 0
    assert page_sizes(tmp_path / "a.pdf") == [(297, 210)] * 12
    picture = Image.open(tmp_path / "a.png")
    assert picture.size == (6623, 4678)
    assert all(len(set(colour)) == 1 for _, colour in picture.getcolors(1 << 20))


def test_dxf_passes_the_audit_and_keeps_text(tmp_path):
    reldesk.export(awkward(), tmp_path / "a.dxf")
    drawing = ezdxf.readfile(tmp_path / "a.dxf")
    audit = drawing.audit()
    assert not audit.errors and not audit.fixes
    assert set(AWKWARD) <= {text.plain_text() for text in drawing.modelspace().query("TEXT")}


def test_docx_has_editable_equations_and_the_author_s_headings(tmp_path):
    reldesk.export(awkward(), tmp_path / "a.docx", "note")
    document = docx.Document(tmp_path / "a.docx")
    assert {"Введение", "1 Теоретическая часть"} <= {
        one.text for one in document.paragraphs if one.style.name == "Heading 1"
    }
    assert set(AWKWARD) <= {cell.text for table in document.tables for cell in table.columns[0].cells}
    equations = zipfile.ZipFile(tmp_path / "a.docx").read("word/document.xml").count(b"<m:oMath>")
    assert equations > 20
    if not (office := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        [office, profile, "--headless", "--convert-to", "odt", "a.docx"], cwd=tmp_path, check=True, capture_output=True
    )
    converted = zipfile.ZipFile(tmp_path / "a.odt")
    assert (
        sum(b"<math" in converted.read(name) for name in converted.namelist() if name.endswith("/content.xml"))
        == equations
    )


def test_a_locked_file_gets_a_clear_message(tmp_path, capsys, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "in use")

    reldesk.save(replace(awkward(), sheets=Sheets(colour=False)), tmp_path / "a")
    monkeypatch.setattr("os.replace", locked)
    assert main(["export", str(tmp_path / "a"), "--what", "tables", "-o", str(tmp_path / "a.xlsx")]) == 2
    assert "another program has the file open" in capsys.readouterr().err

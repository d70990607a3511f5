import contextlib
import io
import json
import random

import pytest
from openpyxl import Workbook, load_workbook

import reldesk
from reldesk import i18n
from reldesk.catalog.own import own_entries, whole_catalog
from reldesk.cli.main import main
from reldesk.exchange.list_columns import role_titles, spellings_of
from reldesk.exchange.lists import list_table, read_elements, read_entries
from reldesk.exchange.tables import sheets_of

CLEAN = """id,kind,from,to,length_km,catalog,failure_rate,repair_h,power_mw
Г,source,a,,,,,,
Q1,breaker,a,b,,,0.02,10,
Л1,line,b,c,12.5,line-110-concrete,,4,
П,load,c,,,,,,1500.5
"""
RUSSIAN = """Ведомость элементов ПС «Северная»;;;;;;;;;;

№ п/п; ОБОЗНАЧЕНИЕ ;тип;От;До;Длина, км;Запись справочника;Частота отказов (1/год);время восстановления, ч;Мощность, МВт;Примечание
1;Г;Источник;a;;;;;;;
2; Q1 ;ВЫКЛЮЧАТЕЛЬ;a;b;–;;0,02;10;;новый
;;;;;;;;;;
3;Л1;ВЛ;b ;c;12,5;{entry};;4;;
4;П;нагрузка;;c;;;;;1 500,5;
""".format(entry=whole_catalog()["line-110-concrete"].names["ru"].upper())  # noqa: E501
ENTRIES = "Наименование;Вид;Частота отказов на 1 км;Время восстановления\nМоя КЛ;кабель;0,05;12\n"


def read(content):
    sheets = sheets_of(content if isinstance(content, bytes) else content.encode())
    return read_elements(list_table(sheets, of_entries=False), whole_catalog()).found


def entries(content):
    return read_entries(list_table(sheets_of(content), of_entries=True)).found


def workbook(text):
    book, stream = Workbook(), io.BytesIO()
    for line in text.splitlines():
        book.active.append([float(cell) if cell[:1].isdigit() else cell or None for cell in line.split(",")])
    book.save(stream)
    return stream.getvalue()


def test_a_list_is_calculated_with_its_entry_and_its_own_figures(tmp_path):
    (tmp_path / "мой список.csv").write_text(CLEAN, "utf-8")
    load = reldesk.calculate(reldesk.load(tmp_path / "мой список.csv")).loads["П"]
    line = 12.5 * whole_catalog()["line-110-concrete"].figures["failure_rate_per_km"]
    assert (load.long.frequency, load.long.hours) == pytest.approx((0.02 + line, 0.2 + 4 * line))


@pytest.mark.parametrize(
    "content",
    [
        *(RUSSIAN.replace("\n", "\r\n").encode(code) for code in ("cp1251", "utf-8-sig", "utf-16", "utf-16-le")),
        RUSSIAN.replace(";", "\t").encode("utf-16"),
        CLEAN.replace("id,kind,from", "Label,KIND,From node").replace("length_km", '"Length, km"').encode(),
        workbook("A title\n\n" + CLEAN),
    ],
    ids=range(7),
)
def test_a_list_as_users_save_it_gives_the_same_project(content):
    assert read(content) == read(CLEAN)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("length_km", "Длина (миль)", "row 1, column 5 (E): “Длина (миль)” is not a known column or unit"),
        ("failure_rate", "repair time", "row 1, column 8 (H): the column “repair_h” is given twice"),
        ("id,kind", "note,kind", "row 1: the column “Label” is missing"),
        ("Q1,breaker", "Г,breaker", "row 3, column 1 (A): id: “Г” is also in row 2"),
        ("breaker", "braker", "row 3, column 2 (B): kind: unknown kind “braker”; did you mean “breaker”?"),
        ("load,c", "load,с", "row 5, column 3 (C): from: “с” looks like “c” in row 4"),
        ("breaker,a,b", "breaker,a,", "row 3, column 4 (D): to: must be given"),
        ("0.02,10", "0,02,10", "row 3: it has more cells than the header"),
        ("1500.5", '"1,500"', "row 5, column 9 (I): power_mw: “1,500” may be a fraction or thousands"),
        ("0.02", "-1", "row 3, column 7 (G): failure_rate: is -1"),
        ("0.02,10", "0.02,", "row 3, column 8 (H): repair_h: there is a failure rate but no repair time"),
        ("12.5", "", "row 4, column 5 (E): length_km: a rate per km needs a length"),
        ("line-110-concrete", "bus-10", "row 4, column 6 (F): catalog: the entry"),
        ("concrete,,4", "concrete,0.3,4", "row 4, column 7 (G): failure_rate: it would be added"),
        (",,1500.5", ",3,1500.5", "row 5, column 8 (H): repair_h: does not apply"),
    ],
)
def test_what_is_ambiguous_is_refused_by_row_and_column_and_changes_nothing(old, new, message, tmp_path, capsys):
    (tmp_path / "a.csv").write_text(CLEAN.replace(old, new), "utf-8")
    (tmp_path / "a.reldesk").write_text("old")
    assert main(["import", str(tmp_path / "a.csv"), "-o", str(tmp_path / "a.reldesk")]) == 2
    assert message in capsys.readouterr().err
    assert (tmp_path / "a.reldesk").read_text() == "old"


def test_two_circuits_get_one_common_cause():
    rows = (f"{a},line,a,b,10,line-110-steel-double,{b}\n" for a, b in ("XY", "YX"))
    (cause,) = read("id,kind,from,to,length,catalog,other circuit\n" + "".join(rows)).common_causes
    assert (cause.elements, cause.catalog) == (("X", "Y"), "line-110-steel-double-both")


@pytest.mark.parametrize("of_entries", [False, True])
def test_no_heading_has_two_meanings(of_entries):
    headings = [text for role, title in role_titles(of_entries).items() for text in set(spellings_of(role, title))]
    assert [text for text in headings if headings.count(text) > 1] == []


def test_entries_are_previewed_added_and_then_found_by_name(tmp_path, capsys):
    (tmp_path / "a.csv").write_bytes(ENTRIES.encode("cp1251"))
    command = ["import", str(tmp_path / "a.csv"), "--what", "catalog"]
    assert main([*command, "--preview"]) == 0 and not own_entries()
    assert main(command) == 0
    cable = read(CLEAN.replace("line-110-concrete", "моя кл")).elements[2]
    assert (cable.subtype, cable.failure_rate_per_km) == ("cable", 0.05)
    assert main([*command, "--preview"]) == 0 and "will be replaced: Моя КЛ" in capsys.readouterr().out


@pytest.mark.parametrize("language", i18n.LANGUAGES)
@pytest.mark.parametrize(("what", "count"), [("elements", 6), ("catalog", 1)])
def test_a_blank_filled_in_with_its_own_example_is_read(language, what, count, tmp_path):
    assert main(["import", "--blank", "--what", what, "--lang", language, "-o", str(tmp_path / "a.xlsx")]) == 0
    book = load_workbook(tmp_path / "a.xlsx")
    for row in book.worksheets[1].iter_rows(min_row=3, values_only=True):
        book.worksheets[0].append(row)
    book.save(stream := io.BytesIO())
    found = entries(stream.getvalue()) if what == "catalog" else read(stream.getvalue()).elements
    assert len(found) == count


def test_a_mutated_table_gives_a_result_or_a_message():
    rng, accepted = random.Random(1), 0
    junk = [b"", b",", b";", b'"', b"\n", b"\0", b"\xff", b"-", b"1e999", b"0", b":", b"\xd0", b"%s{x}", b"/"]
    readers = [
        (lambda content: json.dumps(reldesk.calculate(read(content)).as_json()), text)
        for text in (CLEAN.encode(), RUSSIAN.encode("cp1251"), workbook(CLEAN))
    ]
    readers += [(entries, ENTRIES.encode())]
    for reader, content in readers * 300:
        for _ in range(rng.randint(1, 2)):
            place = rng.randrange(len(content))
            content = content[:place] + rng.choice(junk) + content[place + rng.choice((0, 1, 5)) :]
        with contextlib.suppress(reldesk.ProjectError):
            accepted += bool(reader(content))
    assert 50 < accepted < 1100


def test_a_transformers_voltages_may_stand_in_the_voltage_column():
    assert read("id;kind;from;to;Напряжение, кВ\nT;transformer;a;b;110/10").elements[0].winding_kv == (110, 10)

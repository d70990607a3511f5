"""Lists as engineers and textbooks lay them out."""

import random

import pytest

import reldesk
from reldesk.catalog.own import whole_catalog
from reldesk.cli.main import main
from reldesk.exchange.list_columns import Column, column_headed
from reldesk.exchange.list_kinds import named_kind
from reldesk.exchange.lists import list_table, read_elements, read_entries
from reldesk.exchange.tables import sheets_of
from tests.support.workbooks import xlsx

HEADER = "Обозначение;Вид;От;До;Длина, км;P, МВт;ω, 1/год;Тв, ч\n"
ROWS = "G;Источник;1;;;;;\nQ1;Выкл.;1;2;;;0,02;12\nW1;ВЛ 110 кВ;2;3;25;;0,3;9\nP;Нагрузка;3;;;20;;\n"


def reading(content):
    sheets = sheets_of(content if isinstance(content, bytes) else content.encode())
    return read_elements(list_table(sheets, of_entries=False), whole_catalog())


def elements(content):
    return {element.id: element for element in reading(content).found.elements}


@pytest.mark.parametrize(
    ("heading", "column"),
    [
        ("λ, год⁻¹", Column("failure_rate", "1/yr")),
        ("Параметр потока отказов ω (1/год)", Column("failure_rate", "1/yr")),
        ("ω, 1/(100 км·год)", Column("failure_rate_per_km", "1/100km")),
        ("Частота отказов на 100 км, 1/год", Column("failure_rate_per_km", "1/100km")),
        ("ω, 1/год на 100 км", Column("failure_rate_per_km", "1/100km")),
        ("Failure rate per 100 km", Column("failure_rate_per_km", "1/100km")),
        ("ω0, 1/(км·год)", Column("failure_rate_per_km", "1/km")),
        ("λ·10⁶, 1/ч", Column("failure_rate", "1/h", -6)),
        ("Тв·10⁻³, лет", Column("repair_h", "years", -3)),
        ("Tв, час.", Column("repair_h", "h")),
        ("Ср. время восст., мин", Column("repair_h", "min")),
        ("Плановые ремонты, ω, 1/год", Column("planned_rate", "1/yr")),
        ("Неустойчивые отказы, ω, 1/год", Column("transient_rate", "1/yr")),
        ("Рср, кВт", Column("power_mw", "kW")),
        ("Мощность, максимальная, кВт", Column("peak_mw", "kW")),
        ("Мощность, кВ·А", Column("capacity_mva", "kVA")),
        ("Узлы, начало", Column("from")),
        ("После реконструкции, ω, 1/год", None),
        ("Тв, мес", None),
        ("Периодичность капитального ремонта, лет", None),
        ("Частота отказов в год", Column("failure_rate", "1/yr")),
        ("Т, ч", None),
        ("Мощность, Мвар", None),
    ],
)
def test_a_heading_gives_its_role_and_unit(heading, column):
    assert column_headed(heading, False) == column


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Выкл. элегазовый 110 кВ", "breaker"),
        ("Секционный выключатель", "breaker"),
        ("Выключатель ВМТ-110Б", "breaker"),
        ("Разъед.", "disconnector"),
        ("Линейный разъединитель", "disconnector"),
        ("Тр-р 110/10 кВ", "transformer"),
        ("ТРДН-40000/110", "transformer"),
        ("ВЛ-110", "line"),
        ("Сборные шины", "bus"),
        ("Трансформатор тока", None),
        ("Выключатель нагрузки", None),
        ("Шунтирующий реактор", None),
        ("Р", None),
    ],
)
def test_a_kind_is_known_by_its_short_names_and_no_other_apparatus_passes_for_it(text, kind):
    named = named_kind(text)
    assert (named and named.kind) == kind


def test_one_list_in_random_layouts_units_and_spellings_gives_the_same_figures():
    rng = random.Random(4)
    choices = [
        (["Обозначение", "Элемент", "Label"], {"": None}, ["G", "Q1", "W1", "P"]),
        (["Вид", "Тип"], {"": None}, ["Система", "Выкл.", "ВЛ", "Потребитель"]),
        (["Начало", "От узла"], {"": None}, ["a", "a", "b", "c"]),
        (["Конец", "Узел 2"], {"": None}, [None, "b", "c", None]),
        (["L", "Протяжённость"], {"км": 1, "м": 1000}, [None, None, 25.5, None]),
        (["P", "Нагрузка"], {"МВт": 1, "кВт": 1000}, [None, None, None, 20]),
        (["ω", "λ", "Частота отказов"], {"1/год": 1, "год⁻¹": 1, "1/ч": 1 / 8760}, [None, 0.02, 0.3, None]),
        (["Тв", "Время восст."], {"ч": 1, "мин": 60, "сут": 1 / 24}, [None, 12, 9, None]),
        (["Инв. №", "Год ввода"], {"": None}, [1987] * 4),
    ]
    for _ in range(60):
        has_row_of_units = rng.random() < 0.5
        columns = []
        for names, units, values in rng.sample(choices, len(choices)):
            unit, factor = rng.choice(list(units.items()))
            name = rng.choice(names)
            heading = [name, unit] if has_row_of_units else [f"{name}, {unit}".strip(", ")]
            columns.append(heading + [value * factor if factor and value else value for value in values])
        rows = [list(row) for row in zip(*columns, strict=True)]
        if rng.random() < 0.5:
            rows.insert(-4, list(range(1, len(columns) + 1)))
        rows.insert(-rng.randint(1, 4), ["ОРУ 110 кВ"])
        rows = [["Ведомость элементов"]] * rng.randint(0, 2) + rows + [["Итого", 25.5]] * rng.randint(0, 1)
        text = "\n".join(";".join(str(cell or "") for cell in row) for row in rows)

        load = reldesk.calculate(reading(rng.choice([text, xlsx({"A": rows})])).found).loads["P"]
        assert (load.frequency, load.hours) == pytest.approx((0.32, 0.02 * 12 + 0.3 * 9)), text


@pytest.mark.parametrize(
    "text", [HEADER.replace("1/год", "1/год на 100 км") + ROWS, HEADER + ROWS + "* Для линий — на 100 км;;;;;;;"]
)
def test_a_column_per_100_km_is_so_for_lines_only_and_says_so(text):
    found = elements(text)
    assert (found["Q1"].failure_rate, found["W1"].failure_rate_per_km, found["W1"].failure_rate) == (0.02, 0.003, None)
    assert len(reading(text).warnings) == 1


def test_a_type_column_may_hold_the_make():
    found = elements(
        "Обозначение;Тип;Вид;От;До\nT;ТРДН-40000/110;Тр-р;a;b\nQ;ВМТ-110;Выкл.;b;c\nA;АТДЦТН-125000/220/110;Тр-р;c;d"
    )
    assert (found["T"].capacity_mva, found["Q"].name) == (40, "ВМТ-110")
    assert found["T"].is_one_way and not found["A"].is_one_way


def test_a_position_a_sources_power_needless_zeros_and_units_in_cells():
    found = elements(
        "Элемент;Тип;От;До;Мощность;Состояние\n-;-;-;-;кВт;-\n"
        "G;Система;a;;90000;\nQ;СВ;a;b;0;откл.\nP;Нагрузка;b;;1.200,5;\nR;Нагрузка;b;;3 МВт;"
    )
    assert (found["G"].capacity_mw, found["P"].power_mw, found["R"].power_mw) == (90, 1.2005, 3)
    assert found["Q"].normally_open


def test_an_autotransformer_feeds_its_first_node_too():
    project = reading(HEADER + "G;Источник;2;;;;;\nT;АТ;1;2;;;0,02;100\nP;Нагрузка;1;;;20;;").found
    assert reldesk.calculate(project).loads["P"].hours == pytest.approx(2)


def test_a_catalogue_is_read_as_the_book_prints_it():
    text = "Элемент;Вид;ω, 1/(100 км·год);Тв, ч;μ, 1/год;Тп, ч\nМоя ВЛ;ВЛ 110 кВ;1,2;9;2;15"
    (entry,) = read_entries(list_table(sheets_of(text.encode()), of_entries=True)).found
    assert (entry.voltage_kv, entry.failure_rate_per_km, entry.planned[0].duration_h) == (110, 0.012, 15)


def test_an_open_column_is_asked_about_and_the_flag_answers(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(HEADER.replace("Тв, ч", "Простой при отказе") + ROWS, "utf-8")
    command = ["import", str(tmp_path / "a.csv"), "-o", str(tmp_path / "a.reldesk")]
    assert main(command) == 2
    assert "--column H=ROLE" in capsys.readouterr().err
    assert main([*command, "--column", "H=repair_h:days"]) == 0
    assert "H — Repair time (days)" in capsys.readouterr().out
    assert reldesk.load(tmp_path / "a.reldesk").elements[1].repair_h == 12 * 24


def test_two_lists_in_a_workbook_are_asked_about(tmp_path, capsys):
    sheets = {name: [line.split(";") for line in (HEADER + ROWS.replace("20", name)).splitlines()] for name in "57"}
    (tmp_path / "a.xlsx").write_bytes(xlsx(sheets))
    assert main(["calc", str(tmp_path / "a.xlsx")]) == 2
    assert "reldesk import TABLE -o OUT --sheet NAME" in capsys.readouterr().err
    assert main(["import", str(tmp_path / "a.xlsx"), "--sheet", "7", "-o", str(tmp_path / "a.reldesk")]) == 0
    assert reldesk.load(tmp_path / "a.reldesk").loads[0].power_mw == 7


def test_calc_tells_what_was_assumed_of_a_list(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(HEADER.replace("P, МВт", "Мощность") + ROWS, "utf-8")
    assert main(["calc", str(tmp_path / "a.csv")]) == 0
    assert "warning: “Мощность” has no unit; it is taken in MW" in capsys.readouterr().err


def test_a_formula_with_no_saved_value_is_named():
    rows = [line.split(";") for line in (HEADER + ROWS.replace("0,3", "=E4*0.012")).splitlines()]
    with pytest.raises(reldesk.ProjectError, match=r"row 4, column 7 .*“=E4\*0.012” has no saved value"):
        reading(xlsx({"A": rows}))

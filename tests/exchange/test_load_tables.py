import datetime
import json
import math
import random

import pytest

from reldesk.cli.main import main
from reldesk.exchange.loads.reader import read_loads
from reldesk.exchange.loads.reading import Choices, Purpose
from reldesk.exchange.loads.roles import Meaning, Role, Unit
from reldesk.exchange.tables import sheets_of
from reldesk.model.curves import Curve
from reldesk.model.problems import ProjectError
from tests.support.load_tables import COSINE, DAY_MVA, RATED_MVA, random_day, workbook

DAY = Curve((0, 8, 20), (60, 124.5, 60))
TRANSFORMER = Purpose(rated_mva=RATED_MVA, voltage_kv=110)
FLAGS = "--cooling ONAF --rated-mva 40 --no-load-kw 36 --load-loss-kw 172 --kv 110 --ambient 20"


def read(content, purpose=TRANSFORMER, **choices):
    sheets = sheets_of(content.encode() if isinstance(content, str) else content)
    return read_loads(sheets, purpose, Choices(**choices))


def one_sheet(rows):
    return workbook(("Sheet", rows))


def day(header, line):
    return "\n".join([header, *(line(hour, load) for hour, load in enumerate(DAY_MVA))])


def joined(cells):
    return ";".join(map(str, cells))


def told(reading):
    return " | ".join(map(str, [*reading.errors, *(one.message for one in reading.questions), *reading.warnings]))


RUSSIAN = "Зимний график, ПС «Южная»\r\n\r\nЧас;Нагрузка, МВА\r\n0;60\r\n\r\n8; 124,5 \r\n20;60\r\n;\r\n"


@pytest.mark.parametrize(
    "content",
    [
        "0,60\n8,124.5\n20,60",
        'hour,MVA\n0,60\n8,"124,5"\n20,60',
        "0 60\n8 124.5\n20 60",
        *(RUSSIAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "cp1251", "utf-16", "utf-16-be")),
        "Time\tLoad\n00:00\t60\n8:00\t124,5\n8:00 PM\t60",
        "№;Интервал;S, кВА\n1;0-8;60 000\n2;8–20;124 500\n3;20-24;60 000",
        "Load;Time, min\n60;0\n124.5;480\n60;1200",
        "Дата;Время;МВА\n21.12.2025;0:00;60\n21.12.2025;8:00;124,5\n21.12.2025;20:00;60",
        "01/02/2025 00:00,60\n01/02/2025 08:00,124.5\n01/02/2025 20:00,60",
        one_sheet(
            [
                ["Title"],
                [],
                ["Time", "MVA"],
                *([datetime.time(int(h)), s] for h, s in zip(DAY.hours, DAY.load, strict=True)),
            ]
        ),
        one_sheet([[datetime.datetime(2025, 1, 2, int(h)), s] for h, s in zip(DAY.hours, DAY.load, strict=True)]),
    ],
    ids=lambda content: "table",  # A workbook holds a time stamp, so neither it nor its length can name a case.
)
def test_a_table_is_read_as_users_save_it(content):
    assert read(content).curve == DAY


SPANS = joined(f"{hour}-{hour + 1}" for hour in range(24))
LOADS = joined(DAY_MVA)
ACTIVE = joined(0.8 * load for load in DAY_MVA)
REACTIVE = joined(0.6 * load for load in DAY_MVA)
AMPERES = 1000 / math.sqrt(3) / 10.5
DAYS = {
    "a day to a row": f"Нагрузка, МВА\nДата;{SPANS};Итого\n"
    f"13.01.2025;{LOADS};807\n14.01.2025;{LOADS};807\nВсего;{LOADS}",
    "numbered days": f"День;{joined(range(1, 25))}\n1;{LOADS}\n2;{LOADS}",
    "P and Q of each day": f"Дата;;{SPANS}\n13.01.2025;P, МВт;{ACTIVE}\n;Q, Мвар;{REACTIVE}",
    "days across": day("Час;13.01.2025;14.01.2025", lambda h, s: f"{h};{s};{s}"),
    "two bands": f"Час;{joined(range(12))}\nS, МВА;{joined(DAY_MVA[:12])}\n"
    f"Час;{joined(range(12, 24))}\nS, МВА;{joined(DAY_MVA[12:])}",
    "two blocks": "Час;S, МВА;Час;S, МВА\n"
    + "\n".join(f"{h};{DAY_MVA[h]};{h + 12};{DAY_MVA[h + 12]}" for h in range(12)),
    "dates as sections": day("Время;S, МВА\n13.01.2025", lambda h, s: f"{h}:00;{s}")
    + day("\n14.01.2025", lambda h, s: f"{h}:00;{s}"),
    "a date's parts": day("Год;Месяц;День;Час;S, МВА", lambda h, s: f"2025;1;13;{h};{s}"),
    "start and end": day("Начало;Конец;S, МВА", lambda h, s: f"{h}:00;{h + 1}:00;{s}"),
    "midnight under the old date": day("Дата;Время;МВА", lambda h, s: f"13.01.2025;{(h + 1) % 24}:00;{s}"),
    "newest first": day("Time;MVA", lambda h, s: f"2025-01-13 {23 - h}:00;{DAY_MVA[23 - h]}"),
    "summer time": day(
        "Time;MVA", lambda h, s: f"2025-03-30 {h + 1}:00+02;{s}" if h > 1 else f"2025-03-30 {h}:00+01;{s}"
    ),
    "hundreds": day("Time;MVA", lambda h, s: f"{h:02}00;{s}"),
    "durations": day("№ ступени;Продолжительность, ч;S, МВА", lambda h, s: f"{h + 1};1;{s}"),
    "the unit in the title": day("Нагрузка Т-1 40 МВА, в кВА\n\nЧас;Т-1", lambda h, s: f"{h};{s}000"),
    "the unit in the cells": day("Час;Нагрузка", lambda h, s: f"{h};{s}000 кВА"),
    "commas between thousands": day("Hour;kVA", lambda h, s: f"{h};{s},000"),
    "cos φ in a column": day("Час;P, МВт;cos φ", lambda h, s: f"{h};{0.8 * s};0,8"),
    "tan φ in a column": day("Час;P, МВт;tg φ", lambda h, s: f"{h};{0.8 * s};0,75"),
    "phase currents": day(
        "Час;Ia, А;Ib, А;Ic, А;U, кВ", lambda h, s: f"{h};{s * AMPERES - 9};{s * AMPERES};{s * AMPERES - 5};10,5"
    ),
    "phase powers": day("Час;Sa, МВА;Sb, МВА;Sc, МВА", lambda h, s: f"{h};{s / 4};{s / 4};{s / 2}"),
    "the rating beside the load": day("Час;Sном, МВА;S, МВА;Загрузка, %", lambda h, s: f"{h};40;{s};{2.5 * s}"),
    "reverse flow apart": day(
        "Час;P+, МВт;P-, МВт;Q, Мвар", lambda h, s: f"{h};{0.8 * s * (h % 2)};{0.8 * s * (1 - h % 2)};{-0.6 * s}"
    ),
    "frequency beside the load": day("Частота, Гц;Час;S, МВА", lambda h, s: f"{50 + h / 100};{h};{s}"),
    "P headed in MVA": day("Час;P, МВА;Q, МВА", lambda h, s: f"{h};{0.8 * s};{0.6 * s}"),
    "a power beside the reactive": day("Час;Мощность;Реактивная", lambda h, s: f"{h};{0.8 * s};{0.6 * s}"),
    "dates with no year": f"Дата;{SPANS}\n31.01;{LOADS}\n01.02;{LOADS}",
    "a sum with no label": day("Час;S, МВА", lambda h, s: f"{h};{s}") + "\n;807",
}


@pytest.mark.parametrize("name", DAYS)
def test_the_day_is_understood(name):
    reading = read(DAYS[name])
    assert reading.curve, told(reading)
    days = len(reading.curve.hours) // 24
    assert reading.curve.hours == tuple(range(24 * days))
    assert reading.curve.load == pytest.approx(DAY_MVA * days)


def test_a_day_in_any_layout_is_read_right_or_asked_about():
    rng = random.Random(20)
    asked = 0
    for _ in range(600):
        content, step_h = random_day(rng)
        reading = read(content)
        if reading.questions:
            asked += 1
            assert reading.questions[0].topic == "power_factor", told(reading)
            reading = read(content, power_factor=COSINE)
        assert reading.curve, (told(reading), reading.layout)
        hours = [index * step_h for index in range(round(24 / step_h))]
        assert reading.curve.hours == pytest.approx(hours), reading.layout
        assert reading.curve.load == pytest.approx([DAY_MVA[int(hour)] for hour in hours]), reading.layout
        assert not reading.curve.ambient_c
    assert 20 < asked < 120


def test_a_damaged_table_gives_a_curve_or_a_message():
    rng = random.Random(21)
    junk = ["", "0", "-1", "1e308", "nan", "24:00", "31.02.2025", "0-0", "Итого", "%", "Дата", "Час", "P, МВт", "5 кВт"]
    sound = [sheets_of(random_day(rng)[0])[-1] for _ in range(60)]
    sound += [sheets_of(text.encode())[0] for text in DAYS.values()]
    outcomes = set()
    for _ in range(1200):
        grid = [list(row.cells) for row in rng.choice(sound).rows[: rng.choice([1, 2, 3, 99, 99])]]
        for _ in range(rng.randint(1, 4)):
            cells = rng.choice(rng.choice([grid, grid[:2]]))
            place = rng.randrange(len(cells) + 1)
            cells[place : place + rng.choice([0, 1, 1, 30])] = [rng.choice(junk)]
        role = rng.choice(list(Role))
        choices = rng.choice([{}, {"gaps": "hold"}, {"column": "2"}, {"meanings": {rng.randrange(4): Meaning(role)}}])
        try:
            reading = read("\n".join(map(joined, grid)), rng.choice([TRANSFORMER, Purpose(False)]), **choices)
        except ProjectError:
            continue
        assert bool(reading.curve) != bool(reading.errors or reading.questions)
        if reading.curve:
            assert list(reading.curve.hours) == sorted(set(reading.curve.hours))
            assert all(0 <= load < math.inf for load in reading.curve.load)
        outcomes.add((bool(reading.errors), bool(reading.questions)))
    assert len(outcomes) == 3


def hourly(time):
    return "\n".join(f"{time.format(hour)};25" for hour in range(24) if hour != 9)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("h;MVA\n0;60\n8;\n20;60", "row 3, column 2 (B): the cell is empty"),
        ("h;MVA\n0;\n8;5\n20;60", "row 2, column 2 (B): the cell is empty"),
        ("0;60\n8;1\n8;60", "row 3, column 1 (A): the time repeats that of row 2"),
        ("0;60\n8;1\n7;60", "row 3, column 1 (A): the time is earlier"),
        ("0;60\n8;nan", "row 2, column 2 (B): “nan” is not a number"),
        ("h;MVA\nO;60\n8;5", "row 2, column 1 (A): “O” is not a time"),
        ("30.02.2025;60", "is not a date"),
        (hourly("01.02.2025 {}:00"), "row 10: rows are missing"),
        ("Час;0;8;16\nS, МВА;20;2о;20", "row 2, column 3 (C): “2о” is not a number"),
        (one_sheet([["Час", "S, МВА"], [0, 20], [8, "=B2*2"]]), "has no saved value"),
        ("", "no row"),
    ],
    ids=lambda value: "case",
)
def test_what_is_wrong_is_named_with_its_row(content, words):
    reading = read(content)
    assert reading.curve is None
    assert words in told(reading)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (hourly("{}"), "row 10: rows seem to be missing"),
        ("h;MVA\n0;20\n8;30\n8;30", "row 4: this repeats row 3"),
        ("h;MVA\n0;20\n8;-30", "row 3: reverse flow"),
        ("h;MVA\n0-8;20\n8-12;30", "covers only 12 h"),
        ("h;kVA\n0;20\n8;30", "check the units"),
        ("h;MVA\n0;200\n8;300", "check the units"),
        ("h;Load\n0;20\n8;30", "MVA is assumed"),
        ("h;I, A\n0;100\n8;200", "taken at 110 kV"),
        ("h;MVA;Temperature\n0;20;50\n8;30;70", "too warm for the air"),
    ],
)
def test_what_is_assumed_is_told(content, words):
    reading = read(content)
    assert reading.curve
    assert words in told(reading)


@pytest.mark.parametrize(
    ("content", "flag", "answer", "peak"),
    [
        ("Час;P, МВт\n0;36", "--power-factor", "0,9", 40),
        ("Час;Зима, МВА;Лето, МВА\n0;44;20", "--column", "зима", 44),
        ("Час;P Т-1, МВт;P Т-2, МВт;Q Т-2, Мвар;Q Т-1, Мвар\n0;8;24;18;6", "--column", "Т-2", 30),
        ("Час;Т-1, МВА;Т-2, %\n0;8;50", "--column", "C", 20),
        ("Час;Нагрузка, кА\n0;2", "--current-kv", "10", 34.64),
        ("Час;Рабочий день;Выходной день\n0;44;20", "--column", "рабочий", 44),
        ("Час;Iвн, А;Uнн, кВ\n0;2000;10", "--current-kv", "10", 34.64),
        ("Час;S, 10³ кВА\n0;36", "--unit", "MVA", 36),
        ("Час;S, МВА;P, МВт;Q, Мвар\n0;34;32;24", "--column", "P", 40),
        ("Час;I НН, А\n0;200", "--current-kv", "35", 12.12),
        ("Час;Нагрузка\n0;1,2", "--unit", "о.е.", 48),
        ("Час;Нагрузка\n0;36000", "--unit", "kVA", 36),
        ("Час;P, %\n0;100", "--base-mva", "52", 52),
        ("Интервал;МВА\n" + "\n".join(f"{n};20" for n in range(1, 49)), "--time-unit", "half-hours", 20),
        ("Date;MVA\n01/02/2025;20\n02/02/2025;30", "--date-order", "dmy", 30),
        (hourly("01.02.2025 {}:00"), "--gaps", "hold", 25),
        (workbook(("Лето", [[0, 9], [8, 12]]), ("Зима", [[0, 18], [8, 24]])), "--sheet", "зима", 24),
    ],
    ids=lambda value: "case",
)
def test_the_command_asks_and_its_flag_answers(content, flag, answer, peak, tmp_path, capsys):
    file = tmp_path / "table"
    file.write_bytes(content.encode() if isinstance(content, str) else content)
    assert main(["thermal", str(file), *FLAGS.split()]) == 2
    assert f"Answer with {flag}" in capsys.readouterr().err
    assert main(["thermal", str(file), *FLAGS.split(), flag, answer, "--json"]) == 0
    assert f"peak {peak} MVA" in json.loads(capsys.readouterr().out)["taken"]


def test_any_role_and_unit_can_be_changed():
    table = "a;b;c;d\n24;0;18000;5\n32;30;24000;7"
    meanings = {
        0: Meaning(Role.ACTIVE, Unit.MW),
        1: Meaning(Role.TIME, Unit.MINUTES),
        2: Meaning(Role.REACTIVE, Unit.KVAR),
        3: Meaning(Role.AMBIENT),
    }
    reading = read(table, meanings=meanings)
    assert reading.curve == Curve((0, 0.5), (30, 40), (5, 7))
    assert [column.role for column in reading.columns] == [meaning.role for meaning in meanings.values()]


def test_commas_between_thousands_are_told_from_decimal_commas():
    assert read("h;kW;kvar\n0;12,000;0\n8;4,800;900\n16;12,000;5,000").curve.load == pytest.approx(
        [12, 4.8836, 13], 1e-4
    )
    assert read("h;kVA\n0;95\n6;950\n12;980\n18;1,020").curve.load == (0.095, 0.95, 0.98, 1.02)
    assert read("h;MVA\n0;9\n8;7,846").curve.load == (9, 7.846)


def test_running_totals_are_differenced():
    table = "Час;Показания A+, МВт·ч\n0;1000\n8;1160\n16;1400\n24;1480"
    assert read(table, power_factor=1).curve.load[:3] == (20, 30, 10)


def test_a_shape_needs_no_power_factor():
    assert read("Час;P, кВт;Q, квар\n0;500;100\n8;900;700", Purpose(apparent=False)).curve.load == (0.5, 0.9)


def test_midnight_may_be_crossed_and_the_air_has_a_column():
    assert read("20:00;10\n8:00;20").curve.steps_h == [12, 12]
    assert read("t;S;Ambient, °C\n0;10;-5\n30;20;3").curve == Curve((0, 30), (10, 20), (-5, 3))


def test_levels_keep_the_mean_and_the_peak():
    assert [(level.share, level.probability) for level in Curve((0, 6), (200, 100)).levels()] == [
        (1.6, 0.25),
        (0.8, 0.75),
    ]
    levels = Curve(tuple(range(1000)), tuple(range(1000))).levels()
    assert sum(level.share * level.probability for level in levels) == pytest.approx(1)
    assert (len(levels), levels[0].share) == (24, pytest.approx(2))

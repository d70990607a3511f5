import datetime
import io
import re

import pytest
from openpyxl import Workbook

import reldesk
from reldesk.exchange.load_curves import read_curve
from reldesk.exchange.tables import rows_of
from reldesk.model.curves import Curve

DAY = Curve((0, 8, 20), (60, 124.5, 60))


def read(content):
    return read_curve(rows_of(content.encode() if isinstance(content, str) else content), apparent=True)


def workbook(rows):
    book, stream = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(stream)
    return stream.getvalue()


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
        workbook(
            [
                ["Title"],
                [],
                ["Time", "MVA"],
                *([datetime.time(int(h)), s] for h, s in zip(DAY.hours, DAY.load, strict=True)),
            ]
        ),
        workbook([[datetime.datetime(2025, 1, 2, int(h)), s] for h, s in zip(DAY.hours, DAY.load, strict=True)]),
    ],
    ids=lambda content: "table",  # A workbook holds a time stamp, so neither it nor its length can name a case.
)
def test_a_table_is_read_as_users_save_it(content):
    assert read(content) == (DAY, [])


def hourly(time):
    return "\n".join(f"{time.format(hour)};5" for hour in range(24) if hour != 9)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("h;MVA\n0;60\n8;\n20;60", "row 3, column 2 (B): the cell is empty"),
        ("h;MVA\n0;\n8;5\n20;60", "row 2, column 2 (B): the cell is empty"),
        ("0;60\n8;1\n8;60", "row 3, column 1 (A): the time repeats"),
        ("0;60\n8;1\n7;60", "row 3, column 1 (A): the time is earlier"),
        ("0;60\n8;-1", "row 2, column 2 (B): is -1"),
        ("0;60\n8;nan", "row 2, column 2 (B): “nan” is not a number"),
        ("h;MVA\nO;60\n8;5", "row 2: a row needs"),
        ("01/02/2025;60\n02/02/2025;5", "row 2, column 1 (A): in “02/02/2025” the day and the month"),
        ("30.02.2025;60", "is not a date"),
        (hourly("01.02.2025 {}:00"), "row 10, column 1 (A): rows are missing"),
        ("0,60,5\n8,124,5", "several columns"),
        ("Час;P, МВт\n0;60", "must be in MVA"),
        ("", "no row"),
        (b"PK\x03\x04junk", "damaged"),
    ],
)
def test_what_is_wrong_is_named_with_its_row(content, words):
    with pytest.raises(reldesk.ProjectError, match=re.escape(words)):
        read(content)


def test_a_missing_hour_is_a_warning_and_midnight_may_be_crossed():
    assert [problem.element for problem in read(hourly("{}")).warnings] == ["row 10"]
    assert read("20:00;1\n8:00;2").curve.steps_h == [12, 12]
    assert read("t;S;Ambient, °C\n0;1;-5\n30;2;3").curve == Curve((0, 30), (1, 2), (-5, 3))


def test_levels_keep_the_mean_and_the_peak():
    assert [(level.share, level.probability) for level in Curve((0, 6), (200, 100)).levels()] == [
        (1.6, 0.25),
        (0.8, 0.75),
    ]
    levels = Curve(tuple(range(1000)), tuple(range(1000))).levels()
    assert sum(level.share * level.probability for level in levels) == pytest.approx(1)
    assert (len(levels), levels[0].share) == (24, pytest.approx(2))

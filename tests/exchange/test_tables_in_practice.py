"""Meter exports and lists with the oddities of real ones."""

import datetime

import pytest

from reldesk.exchange.loads.roles import Meaning, Role, Unit
from reldesk.model.problems import ProjectError
from tests.exchange.test_list_layouts import HEADER, ROWS, elements
from tests.exchange.test_load_tables import day, read, told
from tests.support.load_tables import DAY_MVA
from tests.support.workbooks import xlsx


def log(date, minutes):
    lines = [f"{date} {minute // 60:02}:{minute % 60:02};{20 + place % 7}" for place, minute in enumerate(minutes)]
    return "\n".join(["Время;S, МВА", *lines])


def test_a_reading_that_the_meter_marks_as_lost_is_named():
    text = day("Время;S, МВА;Статус", lambda hour, load: f"{hour}:00;{load};{'нет данных' if hour == 18 else 'норма'}")
    assert "row 20" in told(read(text)) and "нет данных" in told(read(text))
    assert not read(text.replace("нет данных", "без ошибок")).warnings


@pytest.mark.parametrize(
    ("header", "tail", "is_doubtful"),
    [
        ("Час;S, МВА;Ктт", ";2", True),
        ("Час;S, МВА;Ктт", ";1", False),
        ("Без учёта Ктт и Ктн\nЧас;S, МВА", "", True),
        ("С учётом Ктт и Ктн\nЧас;S, МВА", "", False),
    ],
)
def test_a_ratio_that_is_not_applied_is_named(header, tail, is_doubtful):
    reading = read(day(header, lambda hour, load: f"{hour};{load}{tail}"))
    assert reading.peak == max(DAY_MVA)
    assert ("primary values" in told(reading)) == is_doubtful


@pytest.mark.parametrize("step", [15, 30, 60])
def test_the_autumn_hour_counts_twice_on_the_day_of_the_change_only(step):
    minutes = [*range(0, 180, step), *range(120, 1440, step)]
    reading = read(log("25.10.2026", minutes))
    assert reading.curve.hours == tuple(minute / 60 for minute in range(0, 25 * 60, step))
    assert "winter time" in told(reading)
    assert read(log("26.10.2026", minutes)).errors


def test_the_spring_hour_is_no_gap_on_the_day_of_the_change_only():
    minutes = [*range(0, 120, 60), *range(180, 1440, 60)]
    assert read(log("29.03.2026", minutes)).curve.hours == tuple(range(23))
    assert read(log("28.03.2026", minutes)).questions[0].topic == "gaps"


def test_an_unheaded_time_is_kept_when_only_the_load_is_chosen():
    reading = read("0;18\n8;48\n20;30", meanings={1: Meaning(Role.APPARENT, Unit.MVA)})
    assert (reading.curve.hours, reading.curve.load) == ((0, 8, 20), (18, 48, 30))


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Время;S, МВА", lambda hour, load: f"{hour} ч;{load}"),
        (
            "Время;Канал;Значение;Ед. изм.",
            lambda hour, load: f"{hour}:00;P;{load * 800};кВт\n{hour}:00;Q;{load * 600};квар",
        ),
        ("Час;Sфакт, МВА;Загрузка, %", lambda hour, load: f"{hour};{load};{load * 2.5}"),
        (
            "Час;P, МВт;Q инд, Мвар;Q ёмк, Мвар",
            lambda hour, load: f"{hour};{load * 0.8};" + (f"{load * 0.6};0" if hour < 12 else f"0;{load * 0.6}"),
        ),
    ],
)
def test_a_table_that_leaves_nothing_open_is_not_asked_about(header, line):
    assert read(day(header, line)).curve.load == pytest.approx(DAY_MVA)


def test_two_feeders_one_under_the_other_are_not_two_days():
    lines = [
        f"{name};{hour}:00;{load + more}"
        for name, more in (("Т-1", 0), ("Т-2", 5))
        for hour, load in enumerate(DAY_MVA)
    ]
    text = "\n".join(["Присоединение;Время;S, МВА", *lines])
    assert read(text).questions[0].topic == "column"
    assert read(text, column="Т-2").peak == max(DAY_MVA) + 5


def test_a_heading_may_say_that_lines_are_per_100_km():
    found = elements(HEADER.replace("1/год", "1/год (для ВЛ на 100 км)") + ROWS)
    assert found["Q1"].failure_rate == 0.02
    assert found["W1"].failure_rate_per_km == pytest.approx(0.003)


def test_the_time_between_failures_gives_the_rate():
    header = HEADER.replace("ω, 1/год", "Наработка на отказ, лет")
    assert elements(header + ROWS.replace("0,02", "50"))["Q1"].failure_rate == pytest.approx(0.02)
    with pytest.raises(ProjectError, match="above zero"):
        elements(header + ROWS.replace("0,02", "0"))


def test_a_repair_time_may_be_hours_and_minutes():
    assert elements(HEADER + ROWS.replace(";12", ";12:30"))["Q1"].repair_h == 12.5
    rows = [line.split(";") for line in (HEADER + ROWS).splitlines()]
    rows[2][7] = datetime.timedelta(hours=36, minutes=30)
    assert elements(xlsx({"Sheet": rows}))["Q1"].repair_h == 36.5

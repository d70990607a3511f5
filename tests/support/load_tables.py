"""Writes one known day as users might keep it."""

import io
import math

from openpyxl import Workbook

DAY_MVA = (18, 17, 16, 16, 17, 20, 26, 34, 42, 46, 45, 43, 40, 42, 44, 43, 42, 45, 48, 46, 40, 32, 25, 20)
RATED_MVA = 40
COSINE = 0.8
SINE = 0.6


def workbook(*sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets:
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _clock(hours, mark=":"):
    return f"{int(hours):02}{mark}{round(hours % 1 * 60):02}"


def _quantities(rng, step_h):
    """The headings, each with what its column holds for one MVA."""

    def headed(names, units):
        return rng.choice(["{}, {}", "{} ({})", "{} [{}]", "{} {}"]).format(rng.choice(names), rng.choice(units))

    apparent = ["S", "Нагрузка", "Полная мощность", "Load", "Apparent power", "Sт", "Мощность Т-1"]
    active = ["P", "Р", "Активная мощность", "Active power", "P+"]
    reactive = ["Q", "Реактивная мощность", "Reactive power", "Q+"]
    megawatts = (headed(active, ["МВт", "MW", "мвт", "тыс. кВт"]), COSINE)
    kilowatts = (headed(active, ["кВт", "kW", "КВТ", "кBт"]), 1000 * COSINE)
    megavars = (headed(reactive, ["Мвар", "МВАр", "Mvar", "MVAr"]), SINE)
    kilovars = (headed(reactive, ["квар", "кВАр", "kvar", "кВ·Ар"]), 1000 * SINE)
    return rng.choice(
        [
            [(headed(apparent, ["МВА", "МВ·А", "MVA", "MBA", "МВ*А", "МВ А", "тыс. кВА"]), 1)],
            [(headed(apparent, ["кВА", "кВ·А", "kVA", "КВА", "кВ*А", "кВ∙А", "кBA"]), 1000)],
            [(headed(["Нагрузка", "Load", "S", "K"], ["о.е.", "p.u.", "отн. ед.", "pu"]), 1 / RATED_MVA)],
            [(headed(["Нагрузка", "Загрузка", "Loading"], ["%", "% от Sном"]), 100 / RATED_MVA)],
            [rng.choice([megawatts, kilowatts]), rng.choice([megavars, kilovars])],
            [megawatts, megavars, ("S, МВА", 1)],
            [rng.choice([megawatts, kilowatts])],
            [(headed(["I", "Ток", "Current"], ["А", "A"]), 1000 / math.sqrt(3) / 110)],
            [(headed(["I 10 кВ", "Ток стороны 10 кВ"], ["кА", "kA"]), 1 / math.sqrt(3) / 10)],
            [
                (headed(["A+", "А+", "Активная энергия"], ["кВт·ч", "кВтч", "kWh", "кВт*ч"]), 1000 * COSINE * step_h),
                (headed(["R+", "Реактивная энергия"], ["квар·ч", "кварч", "kvarh"]), 1000 * SINE * step_h),
            ],
        ]
    )


def _times(rng, step_h):
    """The headings, each with the cell for the hour at which a step begins."""
    time = rng.choice(["Время", "Time", "Время суток", "Интервал"])
    date = ("Дата", lambda hour: "13.01.2025")
    clock = rng.choice(
        [
            (time, _clock),
            (time, lambda hour: _clock(hour + step_h)),
            (time, lambda hour: _clock(hour, "-")),
            (time, lambda hour: _clock(hour, ".")),
            (time, lambda hour: f"{_clock(hour)}–{_clock(hour + step_h)}"),
            (time, lambda hour: f"с {_clock(hour)} до {_clock((hour + step_h) % 24)}"),
            (time, lambda hour: hour / 24),
            (rng.choice(["Час", "t, ч", "Hour"]), lambda hour: hour),
            ("Время, мин", lambda hour: hour * 60),
            ("№ получаса" if step_h < 1 else "№ часа", lambda hour: hour / step_h + 1),
        ]
    )
    stamp = rng.choice(["13.01.2025 {}", "2025-01-13T{}:00+01", "01/13/2025 {}", "13 января 2025 г. {}", "{} 13.01.25"])
    return rng.choice(
        [
            [clock],
            [clock],
            [date, clock],
            [clock, date],
            [("Date", lambda hour: "" if hour else "2025-01-13"), clock],
            [("Дата и время", lambda hour: stamp.format(_clock(hour)))],
            [("Timestamp", lambda hour: 45670 + hour / 24)],
        ]
    )


def random_day(rng):
    """The file's content, and the step in hours."""
    step_h = rng.choice([1, 0.5])
    times = _times(rng, step_h)
    quantities = _quantities(rng, step_h)
    if rng.random() < 0.3:
        quantities.append(rng.choice([("Температура масла, °C", 1.5), ("Потери, кВт", 4), ("Top oil, °C", 1.2)]))
    rng.shuffle(quantities)

    rows = [[heading for heading, _ in (*times, *quantities)]]
    for index in range(round(24 / step_h)):
        hour = index * step_h
        rows.append([*(cell(hour) for _, cell in times), *(DAY_MVA[int(hour)] * factor for _, factor in quantities)])
    if len(times) == 1 and rng.random() < 0.25:
        rows = [list(column) for column in zip(*rows, strict=True)]
    elif rng.random() < 0.3:
        rows.append([rng.choice(["Итого", "Максимум", "Total"]), *[""] * (len(times) - 1), *[807] * len(quantities)])
    if rng.random() < 0.4:
        rows = [["Ведомость нагрузок ПС 110/10 кВ «Северная», ТРДН 40 МВА"], [], *rows]

    if rng.random() < 0.1:
        return workbook(("Титул", [["Режимный день"]]), ("График", rows)), step_h
    mark = rng.choice(".,")
    separator = rng.choice(";\t")
    lines = [
        separator.join(cell if isinstance(cell, str) else f"{cell:.11g}".replace(".", mark) for cell in row)
        for row in rows
    ]
    return "\r\n".join(lines).encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])), step_h

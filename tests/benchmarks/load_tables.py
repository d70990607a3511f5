import datetime
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measure import report, seconds
from tests.support.load_tables import DAY_MVA, workbook

FLAGS = "--cooling ONAF --rated-mva 40 --no-load-kw 36 --load-loss-kw 172 --kv 110 --ambient 20"


def export(days):
    """A meter's half-hours, each stamped with its end."""
    rows = [["Дата и время", "A+, кВт·ч", "R+, квар·ч"]]
    for index in range(48 * days):
        end = datetime.datetime(2015, 1, 1) + datetime.timedelta(minutes=30 * (index + 1))
        load_mva = DAY_MVA[index // 2 % 24] + index % 97 / 100
        rows.append([end, round(400 * load_mva, 1), round(300 * load_mva, 1)])
    return workbook(("Профиль", rows))


def verdict(file):
    command = [sys.executable, "-m", "reldesk", "thermal", str(file), *FLAGS.split()]
    return lambda: subprocess.run(command, check=True, capture_output=True)


def run():
    with tempfile.TemporaryDirectory() as folder:
        year = Path(folder, "year.xlsx")
        year.write_bytes(export(365))
        decade = Path(folder, "decade.xlsx")
        decade.write_bytes(export(3650))
        year_s, decade_s = seconds(verdict(year), verdict(decade), repeats=3)
    report("a year of half-hour readings from XLSX to the verdict, the whole command", year_s, 2, "s")
    report(f"ten years ({decade_s:.1f} s) against one", decade_s / year_s, 12)

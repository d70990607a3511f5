import random

import pytest

from reldesk.documents.content.tables import Table, money_column
from reldesk.documents.writers.console import table_text
from reldesk.documents.writers.spreadsheet import csv_bytes
from reldesk.formulas import Var
from reldesk.i18n import language, money, parsed_number


@pytest.mark.parametrize(
    ("value", "text"),
    [(1234567.89, "1_234_568"), (-1000, "-1_000"), (999.96, "1_000"), (12.3456, "12,35"), (2.5e10, "25_000_000_000")],
)
def test_money_is_rounded_and_spaced(value, text):
    with language("ru"):
        assert money(value) == text.replace("_", "\N{NO-BREAK SPACE}")


def test_printed_money_reads_back():
    rng = random.Random(3)
    for _ in range(300):
        value = rng.choice([-1, 1]) * 10 ** rng.uniform(-5, 17)
        assert parsed_number(money(value)) == pytest.approx(value, rel=5.1e-4)


def test_people_get_spaces_and_programs_do_not():
    table = Table("", [money_column("D")], [[1234567.5]])
    damage = Var("D", "", Var("y", "", 150000).in_money() * Var("W", "", 20)).in_money()
    with language("en"):
        assert "1 234 568" in table_text(table)
        assert b"1234567.5" in csv_bytes([table])
        assert damage.equation() == "D = y · W = 150\xa0000 · 20 = 3\xa0000\xa0000"
        assert damage.plain_equation() == "D = y · W = 150000 · 20 = 3000000"

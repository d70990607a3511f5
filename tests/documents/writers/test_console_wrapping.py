import random
import sys

import pytest

from reldesk.documents.content.tables import Column, Table, text_column
from reldesk.documents.writers.console import report_text, table_text

WORDS = ["replace", "Q12.1:", "breaker", "110-220", "1\N{NO-BREAK SPACE}234\N{NO-BREAK SPACE}567", "at", "12 %"]


def plans(rng):
    columns = [
        Column("Plan"),
        text_column("Measures"),
        Column("Capital", is_money=True),
        Column("Loss a year", "Gain from the measure"),
    ]
    rows = [[plan, " ".join(rng.choices(WORDS, k=rng.randint(1, 60))), 7654321.0, 0.25] for plan in range(5)]
    return Table("Plans", columns, rows)


@pytest.mark.parametrize("seed", range(20))
def test_a_table_with_long_texts_stays_one_piece_and_loses_no_word_and_breaks_no_number(seed):
    rng = random.Random(seed)
    table = plans(rng)
    width = rng.randint(60, 140)
    lines = table_text(table, width).splitlines()
    assert max(map(len, lines)) <= width

    [rule] = [line for line in lines if line.startswith("--")]
    left = rule.index("  ") + 2
    right = rule.index("  ", left)
    body = lines[lines.index(rule) + 1 :]
    assert [word for line in body for word in line[left:right].split()] == " ".join(
        row[1] for row in table.rows
    ).split()
    assert [line[right:].split() for line in body if line[:left].strip()] == [["7", "654", "321", "0.25"]] * 5
    for line in body:
        assert line.count("1 234 567") == line.count("234") == line.count("567")
        assert line.count("12 %") == line.count("%")


def test_a_table_of_many_columns_is_cut_into_parts_that_fit():
    columns = [text_column("Name"), *(Column(f"Index{number}") for number in range(20))]
    lines = table_text(Table("Wide", columns, [["word " * 30, *range(100, 120)]]), 80).splitlines()
    assert max(map(len, lines)) <= 80
    assert [word for line in lines for word in line.split() if word.isdigit()] == [str(n) for n in range(100, 120)]


def test_a_terminal_sets_the_width_and_a_pipe_does_not_depend_on_it(monkeypatch):
    items = ["A sentence. " * 20 + "End.", plans(random.Random(1))]
    monkeypatch.setattr(sys.stdout, "isatty", lambda: False)
    monkeypatch.setenv("COLUMNS", "200")
    piped = report_text(items)
    assert items[0] in piped

    monkeypatch.setenv("COLUMNS", "70")
    assert report_text(items) == piped
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert 60 < max(map(len, report_text(items).splitlines())) < 70

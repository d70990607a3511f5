from reldesk.documents.content.tables import Column, Table, text_column
from reldesk.documents.writers.console import table_text


def test_a_long_text_is_printed_whole_under_a_rule_no_wider_than_the_page():
    text = "measure; " * 30 + "last"
    lines = table_text(Table("Plans", [Column("Plan"), text_column("Measures")], [[1, text]]), width=80).splitlines()
    assert lines[-1].endswith(text)
    assert lines[-2].split()[-1] == "-" * 80

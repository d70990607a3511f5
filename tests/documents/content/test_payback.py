from reldesk.documents.content.variants_report import payback_cell


def test_a_payback_of_centuries_is_not_printed_to_the_year():
    assert payback_cell(75.0) == 75.0
    assert payback_cell(755235.0) == ">100"

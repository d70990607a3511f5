import pytest

from reldesk.model.diagnosis import shape_errors


@pytest.mark.parametrize(
    ("pair", "fields"),
    [
        (["capacity_mva", 230.5], ["economics.budget"]),
        (["capacity_mva", "much"], ["from_type", "economics.budget"]),
        (["capacity_mva"], ["from_type", "economics.budget"]),
    ],
)
def test_only_the_wrong_values_of_a_file_are_named(pair, fields):
    line = {"id": "W1", "kind": "line", "nodes": ["a", "b"], "from_type": [pair]}
    problems = shape_errors({"elements": [line], "economics": {"budget": "many"}}, "")
    assert [problem.field for problem in problems] == fields

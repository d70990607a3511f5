"""The many like feeders of a busbar are shown as one group, and every figure stays as it was."""

import math
import random
import re

import pytest

from reldesk.documents.content.logic_report import device_tree_figures, logic_items, target_tables
from reldesk.documents.content.tables import Table
from reldesk.documents.content.tree_tables import TreeTables
from reldesk.drawing.shapes import Text
from reldesk.methods.analytical import trees
from reldesk.methods.analytical.diagrams import short_diagrams
from reldesk.methods.calculation import calculate
from reldesk.methods.label_runs import in_runs
from reldesk.methods.study import Study
from reldesk.methods.trees import like_events
from reldesk.methods.trees.like_events import grouped
from reldesk.methods.trees.solution import Solution
from reldesk.progress import silent
from tests.support.networks import plant, project
from tests.support.schemes import random_scheme, with_random_switching


@pytest.fixture(scope="module")
def study():
    return Study(plant(32), silent)


def test_a_run_shows_which_number_changes_and_stops_at_a_gap():
    labels = [f"Q{shop}.1" for shop in range(1, 50) if shop not in (2, 20)]
    assert ", ".join(in_runs(["T7", *labels])) == "Q1.1, Q3.1, Q4.1 … Q19.1, Q21.1, Q22.1 … Q49.1, T7"
    assert in_runs(labels[:12]) == labels[:12]


@pytest.mark.parametrize("seed", range(10))
def test_the_runs_written_out_give_back_the_labels(seed):
    rng = random.Random(seed)
    every = [f"{letter}{shop}.{side}" for letter in "QT" for shop in range(1, 50) for side in (1, 2)]
    labels = [label for label in every if rng.random() < 0.9]
    texts = in_runs(labels)
    written_out = []
    for text in texts:
        if run := re.fullmatch(r"(\D)(\d+)(\.\d) … \1(\d+)\3", text):
            written_out += [f"{run[1]}{shop}{run[3]}" for shop in range(int(run[2]), int(run[4]) + 1)]
        else:
            written_out.append(text)
    assert sorted(written_out) == sorted(labels)
    assert len(texts) < len(labels)


def assert_same_figures(whole):
    """Returns the groups."""
    tree, groups = grouped(whole)
    plain = Solution(whole)
    short = Solution(tree)
    assert short.probability == pytest.approx(plain.probability, rel=1e-12)
    assert TreeTables(short, groups=groups).verdict() == TreeTables(plain).verdict()
    for name in short.importance.keys() - {group.id for group in groups}:
        assert short.importance[name] == pytest.approx(plain.importance[name], rel=1e-6)

    members = [event.id for group in groups for member in group.members for event in member.events]
    assert sorted([*members, *short.importance]) == sorted([*plain.importance, *(group.id for group in groups)])
    return groups


@pytest.mark.parametrize(("target", "sizes"), [("P2.1", [32, 31]), ("P3.2", [31]), ("PS4", [])])
def test_the_other_feeders_become_groups(study, target, sizes):
    assert [len(group.members) for group in assert_same_figures(study.short_tree(target))] == sizes


def test_groups_change_no_figure_of_any_scheme(monkeypatch):
    monkeypatch.setattr(like_events, "LEAST_ALIKE", 2)
    groups = []
    for seed in range(12):
        study = Study(project(with_random_switching(random_scheme(seed, 10), seed)), silent)
        for target in study.project.target_ids:
            groups += assert_same_figures(study.short_tree(target))
    assert len(groups) > 3


def test_a_report_lists_each_feeder_once_and_has_no_long_cell(study):
    listed = {}
    items = [item for shop in (2, 4, 6) for item in logic_items(study, f"P{shop}.1", 1, is_drawn=False, listed=listed)]
    tables = [item for item in items if isinstance(item, Table)]
    feeders = [row[0].split()[0] for table in tables if table.title.startswith("Events of Σ") for row in table.rows]
    assert sorted(feeders) == sorted(f"Q{shop}.1" for shop in range(1, 33))
    assert "See the table “Events of Σ2: Short interruption of P2.1” above." in items
    assert max(len(text) for table in tables for row in table.texts() for text in row) < 200


def test_the_window_keeps_a_row_for_each_event(study):
    _, _, importance, paths, *_ = target_tables(study, "P2.1", 1)
    assert "Q31.1 stuck" in [row[0] for row in importance.rows]
    assert all(row[1].endswith("Σ1, Σ2") for row in paths.rows)
    assert paths.notes[1].startswith("Σ2 stands for like events, 31 in all")


def test_a_drawn_tree_tells_what_its_groups_stand_for(study):
    ((figure,),) = device_tree_figures(study, "P2.1", "short")
    words = " ".join(shape.text for shape in figure.shapes if isinstance(shape, Text))
    assert "Σ2 stands for like events, 31 in all: Q1.1 fails to trip, or the same for Q3.1, Q4.1 … Q32.1." in words


def test_the_stuck_feeder_breakers_are_one_block_and_one_event(study):
    analysis = study.analysis("P2.1")
    blocks = [stage[0][0] for stage in short_diagrams(analysis)[0].stages]
    cuts = trees.short_cuts(analysis)
    assert len(blocks) == len(cuts) == len(trees.short_tree(analysis).events) == 9
    assert math.fsum(block.rate for block in blocks) == pytest.approx(analysis.short.rate.value)
    assert math.fsum(cut.share for cut in cuts) == pytest.approx(analysis.short.share.value)

    (stuck,) = [cut for cut in cuts if cut.title.startswith("One of Q1.1, Q3.1, Q4.1 … Q32.1 fails")]
    assert {"Q17.1", "W17.1"} < set(stuck.devices)


def test_the_progress_of_details_rises_within_one_target():
    shares = []
    result = calculate(plant(1), details=True, progress=shares.append)
    of_details = [share for share in shares if share > 0.5]
    assert of_details == sorted(of_details)
    assert len(set(of_details)) > 2 * len(result.targets)

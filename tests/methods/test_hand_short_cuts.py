"""Each short cut of the hand method and of its documents, against the plain way."""

import random
from collections import defaultdict
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from msgspec.structs import replace

import reldesk
from reldesk.documents.content import results
from reldesk.drawing.shapes import Circle, Path, Text, bounds, box_of
from reldesk.methods.analytical import sources
from reldesk.methods.analytical.derivation import steps_of
from reldesk.methods.analytical.partners import Partners
from reldesk.methods.logic import ranking
from reldesk.methods.logic.search import Search
from reldesk.methods.structure import cut_sets
from reldesk.methods.structure.feeding import feeding_edges
from reldesk.methods.study import Study
from reldesk.model.problems import ProjectError
from reldesk.progress import silent
from reldesk.switching.events import Events, Mode, State
from reldesk.switching.network import MANUAL, ROOT, Network
from reldesk.switching.supply import Scenarios
from tests.support.networks import plant
from tests.support.schemes import district, mesh, project, random_scheme, tied_feeders, with_random_reclosing


def random_cuts(rng):
    """Products of a few chains, so that some states do have the same partners. The rows are in any order."""
    states = rng.sample(range(40), 12)
    chains = [states[:1], states[1:3], states[3:6], states[6:8], states[8:9], states[9:]]
    tables = []
    for order in (2, 3, 4):
        rows = []
        for chosen in combinations(chains, order):
            if rng.random() < 0.2:
                rows += np.array(np.meshgrid(*chosen)).reshape(order, -1).T.tolist()
        rows = [rng.sample(row, order) for row in rows if rng.random() < 0.99]
        tables.append(np.array(rows, np.intp).reshape(-1, order))
    return tables


@pytest.mark.parametrize("seed", range(40))
def test_states_are_one_group_only_if_they_have_the_same_partners_in_every_diagram(seed):
    diagrams = [random_cuts(random.Random(seed + 100 * mode)) for mode in range(1 + seed % 2)]
    cuts = [[frozenset(row) for table in diagram for row in table.tolist()] for diagram in diagrams]
    alike = defaultdict(list)
    for state in range(40):
        partners = frozenset((mode, cut - {state}) for mode, own in enumerate(cuts) for cut in own if state in cut)
        if partners:
            alike[partners].append(state)

    found = Partners(diagrams)
    assert found.groups == list(alike.values())
    group_of = {state: place for place, group in enumerate(found.groups) for state in group}
    for diagram, own in zip(diagrams, cuts, strict=True):
        assert found.cuts_of(diagram) == {frozenset(group_of[state] for state in cut) for cut in own}


@pytest.mark.parametrize("scheme", [district(2), mesh(2, 2), tied_feeders(3, 2, "chain", buses=0)])
def test_the_sources_cut_off_are_those_found_one_scenario_at_a_time(scheme, monkeypatch):
    monkeypatch.setattr(sources, "_STATES_IN_BATCH", 5)
    events = Events(Network(project(scheme)))
    network = events.network
    every = [place for place, element in enumerate(network.elements) if element.kind == "source"]
    found = sources.Sources(events)

    def feeds(source, loads, *states):
        alone = events.place(State(opened=tuple(other for other in every if other != source)))
        dark = Scenarios(events, 1, [{state: 1} for state in (alone, *states)]).de_energised(MANUAL)
        return not all(dark.at(network.load_vertex[load]) for load in loads)

    answers = set()
    for state in {cause.state for cause in events.causes if cause.mode == Mode.REPAIR}:
        for loads in (network.loads[:1], network.loads[-2:]):
            lost = [source for source in every if feeds(source, loads) and not feeds(source, loads, state)]
            assert found.cut_off(state, loads) == tuple(network.elements[source].id for source in lost)
            answers.add(len(lost))
    assert len(answers) > 1


@pytest.mark.parametrize("seed", range(30))
def test_no_edge_of_a_path_to_a_load_is_dropped(seed):
    network = Network(project(random_scheme(seed, 12)))
    edges = [edge for edge in network.edges if edge.tail != edge.head]
    graph = nx.MultiDiGraph()
    for place, edge in enumerate(edges):
        graph.add_edge(edge.tail, edge.head, place)
        if not edge.one_way:
            graph.add_edge(edge.head, edge.tail, place)

    for end in network.load_vertex.values():
        kept = feeding_edges(edges, end)
        assert all(edges[place] in kept for path in nx.all_simple_edge_paths(graph, ROOT, end) for *_, place in path)


def test_the_edges_that_may_feed_a_shop_do_not_grow_with_the_plant():
    counts = []
    for shops in (2, 6):
        network = Network(plant(shops))
        edges = [edge for edge in network.edges if edge.tail != edge.head]
        counts.append(len(feeding_edges(edges, network.load_vertex[network.index_of["P1.1"]])))
    assert counts[0] == counts[1]


def equations(study, target):
    steps = steps_of(study.analysis(target))
    return [(step.text, [formula.equation() for formula in step.formulas]) for step in steps]


@pytest.mark.parametrize("scheme", [district(2), *(with_random_reclosing(random_scheme(n), n) for n in range(8))])
def test_a_target_is_the_same_after_the_others_as_by_itself(scheme):
    made = project(scheme)
    shared = Study(made, silent)
    for target in shared.project.target_ids:
        alone = Study(made, silent)
        assert equations(shared, target) == equations(alone, target)
        assert shared.ranking(target, 2, 1000) == alone.ranking(target, 2, 1000)


@pytest.mark.parametrize(("most_rows", "searches"), [(10**6, 1), (10, 2)])
def test_one_search_ranks_every_target_unless_it_is_too_large_to_keep(most_rows, searches, monkeypatch):
    made = project(district(2))
    logic = reldesk.calculate(made, deepen=False)
    started = []
    run = Search.run
    monkeypatch.setattr(ranking, "_MOST_ROWS_KEPT", most_rows)
    monkeypatch.setattr(Search, "run", lambda *given: started.append(1) or run(*given))

    study = Study(made, silent)
    for load in ("P01", "P12"):
        frequencies = study.ranking(load, 2, 5).frequencies
        unplanned = sum(frequency for code, frequency in frequencies.items() if code != "P")
        assert unplanned == pytest.approx(logic.loads[load].frequency)
    assert len(started) == searches


def test_a_document_takes_an_earlier_result_only_for_an_equal_project_and_order():
    made = project(district(1))
    first = results.result_of(made, 2, silent)
    assert results.result_of(project(district(1)), 2, silent) is first
    assert results.result_of(made, 1, silent).order == 1
    slower = replace(made, settings=replace(made.settings, switching_h=9.0))
    assert results.result_of(slower, 2, silent).loads["P01"].hours > first.loads["P01"].hours


def test_the_box_of_one_shape_is_its_bounds():
    shapes = [Path(((3, 1), (-2, 4))), Path(((0, 5), (1, 1), (7, 2))), Circle(1, 2, 3)]
    shapes += [Text(4, 5, "QS1", anchor=0.5, turn=turn) for turn in range(4)]
    assert box_of(shapes[0]) == (-2, 1, 3, 4)
    assert [box_of(shape) for shape in shapes] == [bounds([shape]) for shape in shapes]


@pytest.mark.parametrize("what", ["block-diagram", "fault-tree"])
def test_the_progress_of_a_picture_for_each_target_rises_with_the_targets(what, tmp_path):
    shares = []
    reldesk.export(project(district(1)), tmp_path / "a.svg", what, progress=shares.append)
    assert shares == sorted(shares)
    assert len(set(shares)) >= 3


def test_the_loss_of_many_tied_feeders_at_once_is_bounded_and_the_rest_is_calculated(monkeypatch):
    monkeypatch.setattr(cut_sets, "_MOST_DEEP_CUTS", 50)
    made = project(tied_feeders(4, 3, ties="chain"))
    result = reldesk.calculate(made, "analytical")
    logic = reldesk.calculate(made)
    assert result.loads["P3.1"].long.frequency == pytest.approx(logic.loads["P3.1"].long.frequency, rel=0.01)
    (ends,) = result.criteria
    assert result.targets[ends].long.frequency == 0
    assert any(ends in str(remark) and remark.code == "truncated" for remark in result.remarks)

    # Of the cut sets that are left out, one is the repair of all four transformers: 4·ω·q³.
    study = Study(made, silent)
    assert 4 * 0.015 * (0.015 * 200 / 8760) ** 3 < study.analysis(ends).long.unexamined_rate < 1e-6
    assert any("at most" in text for text, _ in equations(study, ends))


def test_cut_sets_that_are_too_many_to_list_are_not_left_out_where_they_may_matter(monkeypatch):
    monkeypatch.setattr(cut_sets, "_MOST_DEEP_CUTS", 50)
    scheme = tied_feeders(4, 3, ties="chain")
    for line in (one for one in scheme["elements"] if one["kind"] == "line"):
        line["repair_h"] = 500
    with pytest.raises(ProjectError, match="too large for the analytical method"):
        reldesk.calculate(project(scheme), "analytical")

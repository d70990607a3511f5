"""A plant's cut sets ranked from three shops of each family, against those of the search through all its shops."""

import pytest

from reldesk.methods.logic import plant_listing, ranking, specimen
from reldesk.methods.study import Study
from reldesk.progress import silent
from tests.methods.test_logic_specimen import plant_of_families
from tests.support.networks import plant


def by_members(found):
    frequencies = {(cut.code, cut.members, cut.elements): cut.frequency for cut in found.cut_sets}
    assert len(frequencies) == len(found.cut_sets)
    return frequencies


def searched_schemes(monkeypatch):
    """The sizes of the schemes that rankings search from now on."""
    sizes = []
    search = ranking.Search

    def noted(events, *rest):
        sizes.append(len(events.network.elements))
        return search(events, *rest)

    monkeypatch.setattr(ranking, "Search", noted)
    return sizes


@pytest.mark.parametrize("seed", range(3))
def test_the_specimen_gives_the_cut_sets_of_the_whole_search(seed, monkeypatch):
    made = plant_of_families(seed, 10)
    whole = Study(made, silent)
    targets = whole.project.target_ids[seed::6]
    expected = [whole.ranking(target, 2, 300) for target in targets]

    monkeypatch.setattr(ranking, "_LEAST_FAMILY", 4)
    monkeypatch.setattr(specimen, "_MOST_KEPT", 1.0)
    sizes = searched_schemes(monkeypatch)
    study = Study(made, silent)
    for target, plain in zip(targets, expected, strict=True):
        found = study.ranking(target, 2, 300)
        assert found.counts == plain.counts
        assert found.frequencies == pytest.approx(plain.frequencies)
        assert by_members(found) == pytest.approx(by_members(plain))
        assert [cut.hours for cut in found.cut_sets] == pytest.approx([cut.hours for cut in plain.cut_sets])
    assert max(sizes) < len(made.elements)


def test_a_plant_whose_grids_are_too_large_is_searched_whole(monkeypatch):
    made = plant(10)
    expected = Study(made, silent).ranking("P2.1", 2, 50)
    monkeypatch.setattr(ranking, "_LEAST_FAMILY", 4)
    monkeypatch.setattr(plant_listing, "_MOST_CELLS", 100)
    sizes = searched_schemes(monkeypatch)
    assert Study(made, silent).ranking("P2.1", 2, 50) == expected
    assert sizes[0] < sizes[1] == len(made.elements)


@pytest.mark.parametrize("most", [1, 7, 60])
def test_a_short_ranking_has_the_largest_of_the_full_one(most):
    study = Study(plant(2), silent)

    def largest(found):
        return sorted((cut.frequency for cut in found.cut_sets if cut.code != "P"), reverse=True)[:most]

    assert largest(study.ranking("P2.1", 2, most)) == largest(study.ranking("P2.1", 2, 10**6))

import pytest
from msgspec.structs import replace

from reldesk.model import variants
from reldesk.model.project import Element, Project
from reldesk.planning.modernisation import modernised
from reldesk.planning.recommendations import recommend
from reldesk.planning.templates import NETWORKS, District, district


def chain(**load):
    """A line that is out for 0.5 · 10 = 5 h a year, and a transformer that is out for 0.02 · 100 = 2 h."""
    return Project(
        elements=(
            Element("G", "source", ("a",)),
            Element("W", "line", ("a", "b"), failure_rate=0.5, repair_h=10),
            Element("T", "transformer", ("b", "c"), failure_rate=0.02, repair_h=100),
            Element("P", "load", ("c",), **load),
        )
    )


def gains(found):
    return {trial.measure.key: trial for trial in found.trials}


def test_gains_equal_the_closed_form():
    found = recommend(chain(power_mw=4, damage_per_mwh=1000))
    assert found.before == pytest.approx((28_000, 28, 7), rel=1e-3)
    assert gains(found)["lines"].gain == pytest.approx((10_000, 10, 2.5), rel=2e-3)
    assert gains(found)["spare-transformer"].share == pytest.approx(1 / 7, rel=2e-3)
    assert "remote-control" in [trial.measure.key for trial in found.useless]


def test_with_no_prices_or_powers_the_hours_rank_the_measures():
    trial = gains(recommend(chain()))["lines"]
    assert trial.gain[:2] == (None, None)
    assert trial.share == pytest.approx(2.5 / 7, rel=2e-3)


def test_nothing_is_recommended_where_nothing_is_lost():
    project = chain(power_mw=4)
    elements = tuple(replace(element, failure_rate=None, repair_h=None) for element in project.elements)
    assert recommend(replace(project, elements=elements)).trials == []


@pytest.mark.parametrize("network", NETWORKS)
def test_each_network_of_the_wizard_gets_five_different_measures(network):
    scheme = variants.view(modernised(district(District(network, "4N", size=2)), 5), 1)
    useful = recommend(scheme).useful
    assert len({trial.measure.key for trial in useful}) == len(useful) >= 5
    shares = [trial.share for trial in useful]
    assert shares == sorted(shares, reverse=True) and shares[0] < 1

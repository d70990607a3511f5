import pytest

from reldesk.methods.logic.shares import outage_shares
from reldesk.progress import silent
from reldesk.switching.checks import sound_network
from reldesk.switching.events import Events
from reldesk.switching.story import Story
from tests.support.brute_force import BruteForce, Fault, Switches, has
from tests.support.schemes import district, element, project, random_scheme


@pytest.mark.parametrize("seed", range(25))
def test_who_is_dark_at_each_step_equals_brute_force(seed):
    source = random_scheme(seed)
    brute, network = BruteForce(source), sound_network(project(source))
    for label, own in brute.elements.items():
        seeds = tuple((label, node) for node in own["nodes"]) if has(own, "short_circuit_share") else ()
        fault = Fault(label, frozenset([label]), seeds, 1, 1)
        for stuck in (None, *Story(network, label).can_stick):
            _, automation, switching, _ = Story(network, label, stuck).scenes()
            lost, _ = brute.after_automation(
                (fault,), frozenset(), Switches(frozenset(), frozenset()), frozenset([("Q", stuck)])
            )
            assert set(automation.dark_loads) == lost & brute.loads.keys()
            assert set(switching.dark_loads) == brute.during_repair(fault.members) & brute.loads.keys()


def test_a_transformer_fault_in_a_bridge():
    protection, automation, switching, _ = Story(sound_network(project(district(1))), "T01").scenes()
    assert (protection.opened, protection.dark_loads) == (("QB0", "QT01", "QW01"), ("P01",))
    assert (automation.closed, automation.dark_loads) == (("QK0",), ())
    assert (switching.opened, switching.closed) == (("QST01", "QT01"), ("QK0",))


def test_shares_of_a_series_chain_follow_the_hours():
    blocks = [element(f"B{i}", "block", f"n{i} n{i + 1}", failure_rate=1, repair_h=1 + 2 * i) for i in (0, 1)]
    network = sound_network(project([element("G", "source", "n0"), *blocks, element("P", "load", "n2")]))
    assert outage_shares(Events(network), 2, silent) == pytest.approx({"B0": 0.25, "B1": 0.75})

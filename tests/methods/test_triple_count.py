"""Stopping the count of triples early must give the answer of the whole count."""

import pytest

from reldesk.methods.logic.candidates import Candidates
from reldesk.progress import silent
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from reldesk.switching.restoration import Restoration
from tests.support.schemes import project, random_scheme


@pytest.mark.parametrize("seed", range(30))
def test_the_early_answer_is_that_of_the_whole_count(seed):
    events = Events(Network(project(random_scheme(seed))))

    def candidates():
        return Candidates(events, Restoration(events), {cause.state for cause in events.causes}, 3, silent)

    count = candidates().triple_count()
    assert not candidates().has_more_triples_than(count)
    assert candidates().has_more_triples_than(count - 1)
    assert candidates().has_more_triples_than(count // 10 - 1)

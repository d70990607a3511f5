import math
import random

import numpy as np
import pytest

from reldesk.formulas import Var
from reldesk.methods import overlap


def figures(rows, work, is_exponential, kind):
    repairs = [overlap.Repairs(kind(rate), kind(rate * hours / 8760), kind(hours)) for rate, hours in rows]
    works = overlap.Works(kind(work[0] * work[1] / 8760), kind(work[1]))
    return [
        overlap.rate_of_repairs(repairs),
        overlap.share_of_repairs(repairs),
        overlap.duration_together(repair.duration_h for repair in repairs),
        overlap.rate_during_work(repairs, works, is_exponential),
        overlap.share_during_work(repairs, works, is_exponential),
    ]


@pytest.mark.parametrize("is_exponential", [False, True])
@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_numbers_arrays_and_derivations_agree(count, is_exponential):
    draw = random.Random(count)
    rows = [(draw.uniform(0.01, 2), draw.uniform(1, 200)) for _ in range(count)]
    plain = figures(rows, (0.4, 60.0), is_exponential, float)
    arrays = figures(rows, (0.4, 60.0), is_exponential, lambda value: np.array([value]))
    derived = figures(rows, (0.4, 60.0), is_exponential, lambda value: Var("x", "", value))

    assert [array[0] for array in arrays] == pytest.approx(plain, rel=1e-12, abs=0)
    assert [expr.value for expr in derived] == pytest.approx(plain, rel=1e-12, abs=0)


@pytest.mark.parametrize("count", [2, 3, 4])
def test_like_elements_follow_savina_5_33_and_5_34(count):
    repairs = [overlap.Repairs(0.5, 0.5 * 30 / 8760, 30.0)] * count

    assert overlap.rate_of_repairs(repairs) == pytest.approx(count * 0.5**count * (30 / 8760) ** (count - 1))
    assert overlap.duration_together([30.0] * count) == pytest.approx(30 / count)


def test_the_two_chains_of_savina_example_1():
    first = overlap.Repairs(1.987, 6.47e-3, 28.524)
    second = overlap.Repairs(0.844, 2.43e-3, 25.2)
    share = overlap.share_of_repairs([first, second])
    share += overlap.share_during_work([second], overlap.Works(0.4 * 60 / 8760, 60.0), True)
    share += overlap.share_during_work([first], overlap.Works(0.4 * 80 / 8760, 80.0), True)

    assert overlap.share_within_work(25.2, 60.0, True) == pytest.approx(0.9075, abs=1e-4)
    assert share == pytest.approx(43.92e-6, rel=2e-3)


def test_a_fault_takes_the_mean_form_even_under_the_exponential_overlap():
    repair = overlap.Repairs(1.0, 2 / 8760, 2.0)
    fault = repair._replace(ends_by_switching=True)
    work = overlap.Works(1.0, 6.0)

    assert overlap.share_during_work([repair], work, True) * 8760 == pytest.approx(2 * (1 - math.exp(-3)))
    assert overlap.share_during_work([fault], work, True) * 8760 == pytest.approx(2 * 6 / (2 + 6))

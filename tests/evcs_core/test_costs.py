import numpy as np
import pytest

from evcs_core import InputError
from evcs_core.costs import Costs
from evcs_core.reliability.supply import Outages


def test_a_line_takes_the_cheapest_conductor_and_circuits_that_carry_it():
    fox, mink, partridge = (8000 + 65.7 * mm2 for mm2 in (42.77, 73.6, 156.9))
    found = Costs().line_cost_per_km(np.array([192.0, 193, 460, 500]))
    assert found == pytest.approx([fox, mink, partridge, 2 * mink])


@pytest.mark.parametrize(("cls", "name"), [(Costs, "horizon_years"), (Outages, "parallel_transformers")])
def test_a_zero_is_refused_where_it_makes_no_sense(cls, name):
    with pytest.raises(InputError, match=f"(?s){name}.*positive"):
        cls(**{name: 0})

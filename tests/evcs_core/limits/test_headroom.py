import pytest
from studies import model_of, stations_at

from evcs_core.limits.headroom import grown, headroom
from evcs_core.limits.violation import violation


@pytest.mark.parametrize(
    "more", ["", "limits.v_min=0.9035", "limits.v_min=0.85", "limits.risk=0", "load=generic"]
)
@pytest.mark.parametrize("buses", [[10, 23, 28], [14, 17, 21]])
def test_the_limits_hold_at_the_greatest_growth_and_break_just_above_it(more, buses):
    model = model_of(f"case=2 uncertainty.days=400 uncertainty.stress_days=200 {more}")
    plan = stations_at(model, buses)
    growth = headroom(model, plan, independent=True).growth
    at, above = (violation(*grown(model, plan, each, True))[0] for each in (growth, 1.005 * growth + 5e-4))
    assert at == 0 < above

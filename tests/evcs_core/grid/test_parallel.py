import numpy as np
import pytest

from evcs_core import InputError, make_feeder, power_flow

PAIR = {
    "name": "pair", "base_kva": 1000, "bus_ids": [1, 2], "p_kw": [0, 900], "q_kvar": [0, 300], "base_kv": 11,
    "sources": {1: 1.0}, "from_bus": [1, 2], "to_bus": [2, 1], "r_pu": [0.01, 0.03], "x_pu": [0.02, 0.06],
}  # fmt: skip


def test_a_bundle_is_full_when_its_first_member_is():
    feeder = make_feeder(**PAIR | {"rating_kva": [600, 600], "rating_a": [90, 10]})
    # The first carries three quarters, and the second one.
    assert [feeder.r_pu[0], feeder.rating_kva[0], feeder.rating_a[0]] == pytest.approx([0.0075, 800, 40])
    assert feeder.notes == ("Merged parallel branches: 1–2 (2).",)


def test_unlike_transformers_that_face_each_other_solve_their_own_admittance_matrix():
    taps, x_pu, shunts = (
        np.array([0.97, 1.01]),
        np.array([0.08, 0.05]),
        np.array([0.004 - 0.01j, 0.002 + 0.02j]),
    )
    given = {"tap": taps, "x_pu": x_pu, "g_pu": shunts.real, "b_pu": shunts.imag}
    flow = power_flow(make_feeder(**PAIR | given), tol=1e-13)
    series = 1 / (np.array(PAIR["r_pu"]) + 1j * x_pu)
    one, other = (
        np.array([[(y + s / 2) / t**2, -y / t], [-y / t, y + s / 2]])
        for y, s, t in zip(series, shunts, taps, strict=True)
    )
    matrix, v = one + other[::-1, ::-1], np.ones(2, complex)
    for _ in range(100):
        v[1] = (-np.conj((0.9 + 0.3j) / v[1]) - matrix[1, 0]) / matrix[1, 1]
    assert flow.vm_pu[0] == pytest.approx(abs(v), rel=1e-10)
    assert flow.loss_kw[0] == pytest.approx(1e3 * (v * np.conj(matrix @ v)).sum().real, rel=1e-9)


def test_a_ring_of_couplers_is_one_busbar():
    ring = {"bus_ids": [1, 2, 3], "from_bus": [1, 2, 3], "to_bus": [2, 3, 1], "r_pu": 0, "x_pu": 0}
    feeder = make_feeder(**PAIR | ring | {"p_kw": 5, "q_kvar": 0, "rating_a": 100})
    assert power_flow(feeder).vm_pu.tolist() == [[1, 1, 1]]
    assert not feeder.rating_a.any()
    assert "Ignored the ratings" in feeder.notes[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"r_pu": 0, "x_pu": [0.1, -0.1]}, "cancel"),
        ({"r_pu": [0, 0.1], "x_pu": 0}, "closes a loop"),
        ({"tap": [0.9, 0.9], "rating_kva": 500}, "differ enough to overload"),
    ],
)
def test_branches_that_have_no_equivalent_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        make_feeder(**PAIR | change)

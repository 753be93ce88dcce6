import numpy as np
import pytest

from evcs_core import InputError, make_feeder

CHAIN = {
    "name": "chain", "base_kva": 1000, "bus_ids": [1, 2, 3, 4], "p_kw": 10, "q_kvar": 5, "sources": {1: 1.0},
    "from_bus": [1, 2, 3], "to_bus": [2, 3, 4], "r_pu": 0.01, "x_pu": 0.02,
}  # fmt: skip
TIED = {"from_bus": [1, 2, 3, 4], "to_bus": [2, 3, 4, 2]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (TIED, r"chain, branch row 4: branch 4–2 closes a loop \(4 → 3 → 2 → 4\)"),
        (TIED | {"to_bus": [2, 3, 4, 3], "shift_degree": [0, 0, 30, 30]}, "row 4: .* another phase shift"),
        ({"to_bus": [2, 3, 3]}, "branch row 3: branch 3–3 closes a loop"),
        ({"sources": {1: 1.0, 4: 1.0}}, "branch row 3: .* closes a loop .*the upstream grid"),
        ({"in_service": [1, 0, 1]}, "bus row 3: no source reaches bus 3, 4: an island"),
        ({"sources": {}}, "chain: the feeder has no source"),
        ({"sources": {9: 1.0}}, "source 9 is not in the bus table"),
        ({"sources": {1: 11.0}}, "source 1 is set to 11.0 p.u."),
        ({"sources": {1: np.nan}}, "source 1 is set to nan"),
        ({"bus_ids": [1, 2, 3, 2]}, "bus row 4: duplicate bus id 2; it is also at chain, bus row 2"),
        ({"to_bus": [2, 3, 9]}, "branch row 3: the branch ends at bus 9, which is not in the bus table"),
        ({"p_kw": [0, np.nan, 0, 0]}, "bus row 2: p_kw is NaN"),
        ({"x_pu": [0, 0, np.inf]}, "branch row 3: x_pu is inf"),
        ({"tap": [1, -1, 1]}, "branch row 2: tap is -1"),
        ({"base_kv": -11}, "bus row 1: base_kv is -11"),
        ({"q_kvar": [1, 2]}, "q_kvar: 2 values for 4 rows"),
        ({"base_kva": 0}, "the base power is 0 kVA"),
        ({"base_kva": np.nan}, "the base power is nan kVA"),
        (
            {"r_pu": [0, np.nan, 0], "branch_places": ["f, line 7", "f, line 8", "f, line 9"]},
            "^f, line 8: r_pu",
        ),
    ],
)
def test_a_fault_is_refused_with_its_place_and_a_remedy(change, message):
    with pytest.raises(InputError, match=message) as caught:
        make_feeder(**CHAIN | change)
    assert caught.value.remedy


def test_a_long_loop_is_shown_by_its_ends():
    ids = np.arange(1, 101)
    with pytest.raises(InputError, match=r"\(100 → 99 → 98 → 97 → 96 → … → 4 → 3 → 2 → 1 → 100\)"):
        make_feeder(**CHAIN | {"bus_ids": ids, "from_bus": ids, "to_bus": np.roll(ids, -1)})


def test_an_open_branch_is_dropped_whatever_it_holds():
    feeder = make_feeder(**CHAIN | TIED | {"in_service": [1, 1, 1, 0], "r_pu": [1, 2, 3, np.nan]})
    assert feeder.r_pu.tolist() == [1, 2, 3]


def test_a_tap_of_zero_means_none():
    assert make_feeder(**CHAIN | {"tap": [0, 0.9, 0]}).tap.tolist() == [1, 0.9, 1]


def test_ids_stay_text_or_become_integers():
    named = {"bus_ids": ["b", "a"], "sources": {"a": 1.0}, "from_bus": ["a"], "to_bus": ["b"]}
    assert make_feeder(**CHAIN | named).bus_ids.tolist() == ["b", "a"]
    assert make_feeder(**CHAIN | {"bus_ids": [1.0, 2.0, 3.0, 4.0]}).bus_ids.dtype == np.int64

import numpy as np
import pytest

from evcs_core import InputError, load_network, make_feeder, power_flow
from evcs_core.grid.feeder import from_per_phase, looks_per_phase


def feeder_at(base_kv):
    return make_feeder(
        name="pair", base_kva=1000, bus_ids=[8, 3], p_kw=[0, 300], q_kvar=[0, 100], gen_kw=[0, 50],
        gen_kvar=[0, 10], shunt_kw=[0, 5], shunt_kvar=[0, 40], base_kv=base_kv, sources={8: 1.0},
        from_bus=[8], to_bus=[3], r_pu=0.03, x_pu=0.04, b_pu=0.01, rating_kva=500,
    )  # fmt: skip


def test_three_phases_have_the_voltages_of_one_and_three_times_its_powers():
    phase = feeder_at(11 / np.sqrt(3))
    whole = from_per_phase(phase)
    one, three = power_flow(phase, branches=True), power_flow(whole, branches=True)
    assert three.vm_pu == pytest.approx(one.vm_pu)
    assert three.loss_kw == pytest.approx(3 * one.loss_kw)
    assert three.branch_kva / whole.rating_kva == pytest.approx(one.branch_kva / phase.rating_kva)
    assert whole.base_kv == pytest.approx([11, 11])


@pytest.mark.parametrize("kv", [0.23, 2.4, 6.35, 12 / np.sqrt(3), 7.2, 7.97, 19.05])
def test_a_line_voltage_over_root_three_looks_per_phase(kv):
    assert looks_per_phase(feeder_at(kv))


@pytest.mark.parametrize("kv", [0, 0.4, 1, 4.16, 11, 12.47, 12.66, 20, 33])
def test_a_line_voltage_or_none_does_not_look_per_phase(kv):
    assert not looks_per_phase(feeder_at(kv))


def test_buses_are_found_by_id_as_number_or_text():
    assert feeder_at(11).positions([3, "8"]).tolist() == [1, 0]
    with pytest.raises(InputError, match="pair has no bus 4"):
        feeder_at(11).positions([4])


def test_a_feeder_cannot_be_changed_in_place():
    with pytest.raises(ValueError, match="read-only"):
        feeder_at(11).r_pu[0] = 0


def test_a_whole_bus_id_may_be_written_with_a_point_as_spreadsheets_do():
    assert load_network("case33bw").positions(["12.0", 3.0, "7"]).tolist() == [11, 2, 6]

from dataclasses import replace

import numpy as np
import pytest
from pandapower_nets import solved

from evcs_core import load_network, make_feeder, power_flow
from evcs_core.export.matpower import write_matpower
from evcs_core.export.pandapower import write_pandapower
from evcs_core.export.snapshot import Snapshot

pytestmark = [pytest.mark.xdist_group("pandapower"), pytest.mark.filterwarnings("ignore")]
HOSTILE = "it's\n'}; disp(1) %"


def planned(ids):
    """A transformer with iron loss, a cable, a coupler, a regulator with charging, and every kind of unit."""
    feeder = make_feeder(
        name=HOSTILE, base_kva=10_000, bus_ids=ids, base_kv=[110, 20, 20, 20, 20], sources={ids[0]: 1.02},
        p_kw=[10, 500, 900, 300, 700], q_kvar=[0, 100, 300, 50, 200], gen_kw=[5, 0, 0, 250, 0],
        shunt_kvar=[0, 0, 200, 0, 0], from_bus=[ids[at] for at in (0, 2, 2, 3)],
        to_bus=[ids[at] for at in (1, 1, 3, 4)], r_pu=[0.002, 0.03, 0, 0.01], x_pu=[0.05, 0.02, 0, 0.03],
        b_pu=[-0.003, 0.01, 0, 0.002], g_pu=[0.002, 0, 0, 0], tap=[0.97, 1, 1, 1.02],
        rating_kva=[25_000, 0, 0, 0], rating_a=[0, 300, 0, 0], length_km=[np.nan, 4, 0, np.nan],
    )  # fmt: skip
    kinds = np.array(["station", "dg", "dg", "capacitor"])
    kw, kvar = np.array([400.0, -600, -50, 0]), np.array([80.0, -100, 0, -300])
    return Snapshot(
        feeder, 0.8, kinds, [HOSTILE, "dg 1", "dg 2", "capacitor 1"], np.array([4, 2, 0, 4]), kw, kvar
    )


IDS = [[7, 3, 12, 5, 9], [0, 1, 2, 3, 4], ["grid", "a", HOSTILE, "=1+1", "Süd"]]


@pytest.mark.parametrize("ids", IDS[::2])
def test_runpp_solves_an_exported_plan_to_our_figures(tmp_path, ids):
    pp, state = pytest.importorskip("pandapower"), planned(ids)
    write_pandapower(state, tmp_path / "plan.json")
    net, ours = pp.from_json(str(tmp_path / "plan.json")), state.flow()
    assert solved(net) == pytest.approx(ours.loss_kw[0], rel=1e-6)
    np.testing.assert_allclose(net.res_bus.vm_pu[net.bus.index], ours.vm_pu[0], atol=1e-8)
    assert sorted(net.bus.name) == sorted(map(str, ids))
    again = load_network(tmp_path / "plan.json")
    assert power_flow(again).loss_kw == pytest.approx(ours.loss_kw, rel=1e-7)
    assert (again.rating_kva.max(), again.rating_a.max()) == pytest.approx((25_000, 300))


@pytest.mark.parametrize("name", ["plan.m", "2 plan.mat"])
@pytest.mark.parametrize("ids", IDS)
def test_a_matpower_case_reads_back_with_the_same_voltages(tmp_path, ids, name):
    state = planned(ids)
    write_matpower(state, tmp_path / name, 0.9, 1.1)
    again, ours = load_network(tmp_path / name), state.flow()
    flow = power_flow(again)
    np.testing.assert_allclose(flow.vm_pu, ours.vm_pu, atol=1e-7)
    assert flow.loss_kw + flow.vm_pu**2 @ again.shunt_kw == pytest.approx(ours.loss_kw, rel=1e-6)
    assert again.bus_ids.tolist() == (ids if ids[0] == 7 else [1, 2, 3, 4, 5])


def test_pandapowers_own_power_flow_for_matpower_cases_agrees(tmp_path):
    converter, state = pytest.importorskip("pandapower.converter.matpower"), planned(IDS[0])
    # Its converter takes a transformer's charging for a magnetising branch, so here they have none.
    state = replace(state, feeder=replace(state.feeder, b_pu=state.feeder.b_pu * (state.feeder.tap == 1)))
    write_matpower(state, tmp_path / "plan.mat", 0.9, 1.1)
    net = converter.from_mpc(str(tmp_path / "plan.mat"))
    solved(net)
    np.testing.assert_allclose(net.res_bus.vm_pu[net.bus.index], state.flow().vm_pu[0], atol=1e-7)


def test_a_name_cannot_leave_its_string_or_comment_in_an_m_file(tmp_path):
    write_matpower(planned(IDS[2]), tmp_path / "plan.m", 0.9, 1.1)
    lines = [
        line for line in (tmp_path / "plan.m").read_text(encoding="utf-8").splitlines() if "disp" in line
    ]
    assert [line for line in lines if not line.startswith("%")] == ["\t'it''s ''}; disp(1) %';"]

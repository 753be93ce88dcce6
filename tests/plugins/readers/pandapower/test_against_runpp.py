import copy
import warnings

import numpy as np
import pytest
from pandapower_nets import solved

from evcs_core import InputError, load_network, power_flow

pp = pytest.importorskip("pandapower")
pytestmark = [pytest.mark.xdist_group("pandapower"), pytest.mark.filterwarnings("ignore")]


def read(net, folder, **options):
    pp.to_json(net, str(folder / "grid.json"))
    return load_network(folder / "grid.json", **options)


def assert_agrees(net, folder, **options):
    feeder, loss_kw = read(net, folder, **options), solved(net)
    flow, supplied = power_flow(feeder, tol=1e-12), net.res_bus.vm_pu.dropna()
    np.testing.assert_allclose(flow.vm_pu[0, feeder.positions(supplied.index)], supplied, atol=1e-7)
    assert feeder.bus_ids.size == supplied.size + net.trafo3w.in_service.sum()
    assert flow.loss_kw[0] == pytest.approx(loss_kw, rel=1e-5)
    return feeder


@pytest.fixture(scope="module")
def pristine():
    net = pp.create_empty_network(sn_mva=7, f_hz=60)
    pp.create_buses(net, 6, [110, 20, 20, 20, 20, 0.4], index=[10, 3, 4, 7, 8, 0])
    pp.create_ext_grid(net, 10, vm_pu=1.02)
    pp.create_transformer(net, 10, 3, "25 MVA 110/20 kV", tap_pos=-2)
    pp.create_transformer(net, 8, 0, "0.4 MVA 20/0.4 kV")
    pp.create_lines(net, [3, 4, 8], [4, 7, 4], [3.0, 2.0, 4.0], "NA2XS2Y 1x185 RM/25 12/20 kV")
    pp.create_loads(net, [4, 7, 0], [2.0, 3.0, 0.3], [0.5, 1.0, 0.1])
    return net


@pytest.fixture
def net(pristine):
    return copy.deepcopy(pristine)


def setting(table, index, **cells):
    def change(net):
        for column, value in cells.items():
            net[table].loc[index, column] = value

    return change


def tie(net, *open_at):
    line = pp.create_line(net, 7, 8, 9.0, "NA2XS2Y 1x95 RM/25 12/20 kV")
    for bus in open_at:
        pp.create_switch(net, bus, line, "l", closed=False)


def twin_on_coupled_busbars(net):
    high, low = pp.create_bus(net, 110), pp.create_bus(net, 20)
    pp.create_switches(net, [10, low], [high, 3], "b")
    pp.create_transformer(net, high, low, "40 MVA 110/20 kV", tap_pos=-2)
    pp.create_load(net, low, 4.0, 1.0)


def resistive_switch(net):
    far = pp.create_bus(net, 20)
    pp.create_switch(net, 7, far, "b", z_ohm=0.5)
    pp.create_load(net, far, 1.0)


def second_grid(net):
    net.line.loc[1, "in_service"] = False
    far = pp.create_bus(net, 20)
    pp.create_ext_grid(net, far, vm_pu=0.99)
    pp.create_line(net, far, 7, 1.0, "NA2XS2Y 1x95 RM/25 12/20 kV")


def three_windings(**cells):
    def change(net):
        net.trafo.loc[0, "in_service"] = False
        low = pp.create_bus(net, 10)
        pp.create_load(net, low, 5.0, 2.0)
        pp.create_transformer3w(net, 10, 3, low, "63/25/38 MVA 110/20/10 kV", tap_pos=3)
        setting("trafo3w", 0, tap_step_degree=0.0, **cells)(net)

    return change


def tap_table(net):
    import pandas as pd

    rows = {"id_characteristic": 5, "step": [-2, 0], "voltage_ratio": [0.96, 1], "angle_deg": 0.0}
    net["trafo_characteristic_table"] = pd.DataFrame(rows | {"vk_percent": [10, 12.0], "vkr_percent": 0.3})
    setting("trafo", 0, tap_dependency_table=True, id_characteristic_table=5)(net)


CHANGES = {
    "a tap on the low side": setting("trafo", 0, tap_side="lv", tap_pos=3),
    "a tap at an angle": setting("trafo", 0, tap_step_degree=40.0, tap_changer_type="Symmetrical"),
    "an ideal phase shifter": setting("trafo", 0, tap_changer_type="Ideal"),
    "a tap of no type": setting("trafo", 0, tap_changer_type=None),
    "a tap from a table": tap_table,
    "windings off the buses' voltages": setting("trafo", 1, vn_hv_kv=21.0, vn_lv_kv=0.42),
    "uneven leakage": setting(
        "trafo", [0, 1], leakage_resistance_ratio_hv=0.2, leakage_reactance_ratio_hv=0.9, i0_percent=3.0
    ),
    "two units in one row": setting("trafo", 0, parallel=2),
    "three leaky circuits in one row": setting("line", 0, parallel=3, g_us_per_km=5.0),
    "a scaled load": setting("load", 0, scaling=0.4),
    "a load out of service": setting("load", 1, in_service=False),
    "a bus out of service": setting("bus", 7, in_service=False),
    "an island": setting("line", 2, in_service=False),
    "a line open at its start": lambda net: tie(net, 7),
    "a line open at its end": lambda net: tie(net, 8),
    "a line open at both ends": lambda net: tie(net, 7, 8),
    "an idling transformer": lambda net: pp.create_switch(net, 0, 1, "t", closed=False),
    "a parallel line the other way": lambda net: pp.create_line(net, 4, 3, 5.0, "94-AL1/15-ST1A 20.0"),
    "a twin at another tap": lambda net: pp.create_transformer(net, 10, 3, "40 MVA 110/20 kV", tap_pos=1),
    "a twin on coupled busbars": twin_on_coupled_busbars,
    "a resistive switch": resistive_switch,
    "a second grid": second_grid,
    "a static generator": lambda net: pp.create_sgen(net, 7, 4.0, -0.5, scaling=0.8),
    "a generator that holds its voltage": lambda net: pp.create_gen(net, 7, 1.0, vm_pu=1.04),
    "storage": lambda net: pp.create_storage(net, 8, 0.5, 2.0, q_mvar=0.1),
    "a motor": lambda net: pp.create_motor(net, 8, 0.6, 0.85, efficiency_percent=93, loading_percent=70),
    "a ward": lambda net: pp.create_ward(net, 8, 0.3, 0.1, 0.2, -0.4),
    "a shunt in steps": lambda net: pp.create_shunt(net, 7, -0.5, 0.01, vn_kv=22, step=3, max_step=4),
    "an impedance": lambda net: pp.create_impedance(net, 4, 7, 0.02, 0.05, 10, bf_pu=0.01, bt_pu=0.02),
    "three windings": three_windings(),
    "three windings, tapped at mv": three_windings(tap_side="mv"),
    "three windings, tapped at the star": three_windings(tap_at_star_point=True),
}


@pytest.mark.parametrize("change", CHANGES)
def test_every_element_gives_the_loss_and_voltages_of_runpp(net, tmp_path, change):
    CHANGES[change](net)
    assert_agrees(net, tmp_path)


@pytest.mark.parametrize(
    "name",
    ["example_simple", "case33bw", "mv_oberrhein", "create_cigre_network_mv", "create_cigre_network_lv"],
)
def test_pandapowers_radial_examples_agree_with_runpp(tmp_path, name):
    import pandapower.networks

    feeder = assert_agrees(getattr(pandapower.networks, name)(), tmp_path)
    assert feeder.geographic == (name == "mv_oberrhein")


def test_a_simbench_grid_agrees_with_runpp_and_is_planned(tmp_path):
    from studies import solved_on

    with warnings.catch_warnings(action="ignore"):
        net = pytest.importorskip("simbench").get_simbench_net("1-MV-rural--0-sw")
    net.sgen["scaling"] = 0.2
    del net["profiles"]
    feeder = assert_agrees(net, tmp_path)
    assert feeder.geographic
    outcome = solved_on(feeder, "study=dg_siting dg.count=1")[0]
    plan, before_kw = outcome.plan, solved(net)
    pp.create_sgen(net, feeder.bus_ids[plan.bus[0, 0]], plan.kw[0, 0] / 1e3, plan.kvar[0, 0] / 1e3)
    assert before_kw > outcome.metrics["loss_kw"] == pytest.approx(solved(net), rel=1e-5)


def test_loadings_are_pandapowers_with_derating_and_unequal_parallel_lines(net, tmp_path):
    setting("line", 1, df=0.8, parallel=2)(net)
    pp.create_line(net, 4, 3, 1.0, "NA2XS2Y 1x95 RM/25 12/20 kV")
    setting("line", [0, 3], c_nf_per_km=0.0)(net)  # shares of the flow are those of the series impedances
    feeder = assert_agrees(net, tmp_path)
    flow, percent = power_flow(feeder, branches=True), net.res_line.loading_percent
    expected = [max(percent[0], percent[3]), percent[1], percent[2]]
    assert 100 * flow.branch_a[0, 2:] / feeder.rating_a[2:] == pytest.approx(expected, rel=1e-6)
    sent_kva = 1e3 * np.hypot(net.res_trafo.p_hv_mw, net.res_trafo.q_hv_mvar)
    assert flow.branch_kva[0, :2] == pytest.approx(sent_kva, rel=1e-6)
    assert feeder.rating_kva[:2].tolist() == [25_000, 400]


def test_what_is_not_modelled_is_named(net, tmp_path):
    pp.create_dcline(net, 4, 7, 1.0, 1.0, 0.0, 1.0, 1.0)
    pp.create_svc(net, 7, 1, -10, 1.0, 145)
    pp.control.ContinuousTapControl(net, 0, 1.0)
    setting("load", 1, const_z_p_percent=30.0)(net)
    setting("line", 2, in_service=False)(net)
    notes = " ".join(read(net, tmp_path).notes)
    for named in ("dcline 0", "svc 0", "controller 0", "load 1 depends", "line 2", "bus 8, 0", "300 kW"):
        assert named in notes


def test_an_unbalanced_net_is_refused_unless_it_may_be_balanced(net, tmp_path):
    pp.create_asymmetric_load(net, 0, p_a_mw=0.05, q_b_mvar=0.01)
    with pytest.raises(InputError, match=r"(?s)unbalanced.*asymmetric_load 0.*network\.balance=true"):
        read(net, tmp_path)
    assert_agrees(net, tmp_path, balance=True)


def test_a_meshed_net_is_refused_with_the_line_to_open(net, tmp_path):
    tie(net)
    with pytest.raises(InputError, match=r"(?s)line of index 3: branch 7–8 closes a loop.*meshed"):
        read(net, tmp_path)

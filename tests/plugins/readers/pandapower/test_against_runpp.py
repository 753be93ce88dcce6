import copy
import warnings

import numpy as np
import pytest
from pandapower_nets import solved

from evcs_core import InputError, load_network, power_flow
from evcs_core.export.pandapower import to_net
from evcs_core.export.snapshot import Snapshot
from evcs_core.limits.allowance import fault_loading
from evcs_core.limits.settings import Limits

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


def loading_percent(feeder):
    flow = power_flow(feeder, branches=True)
    shares = np.array([flow.branch_kva[0] / feeder.rating_kva, flow.branch_a[0] / feeder.rating_a])
    return 100 * np.where(np.isfinite(shares), shares, 0).max(axis=0)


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


def grid_on_a_coupled_busbar(net, vm_pu=1.02):
    high = pp.create_bus(net, 110)
    pp.create_switch(net, high, 10, "b")
    pp.create_ext_grid(net, high, vm_pu=vm_pu, s_sc_max_mva=900, rx_max=0.4)
    pp.create_transformer(net, high, 3, "40 MVA 110/20 kV", tap_pos=-2)


def saving(*changes, **options):
    def change(net):
        for each in changes:
            each(net)
        pp.set_user_pf_options(net, **options)

    return change


def limited_generators(net):
    """The first reaches its limit, which drives the second to its own; the third holds its voltage."""
    pp.create_gen(net, 7, 1.0, vm_pu=1.04, min_q_mvar=-0.1, max_q_mvar=0.2, max_p_mw=0.7)
    pp.create_gen(net, 4, 0.5, vm_pu=1.04, min_q_mvar=-9, max_q_mvar=0.9)
    pp.create_gen(net, 0, 0.1, vm_pu=1.03)
    pp.create_sgen(net, 8, 0.2, -0.6, min_q_mvar=-0.1, min_p_mw=0.5, scaling=0.8)


def capability_curve(net):
    import pandas as pd

    points = {"p_mw": [0.0, 2.0], "q_min_mvar": [-0.5, -0.1], "q_max_mvar": [0.6, 0.2]}
    net["q_capability_curve_table"] = pd.DataFrame({"id_q_capability_curve": 0} | points)
    curve = {"id_q_capability_characteristic": 0, "curve_style": "straightLineYValues"}
    pp.create_gen(net, 7, 1.5, vm_pu=1.06, reactive_capability_curve=True, **curve)
    pp.control.create_q_capability_characteristics_object(net)


WARM = setting("line", [0, 1, 2], temperature_degree_celsius=[80.0, 55, -5])
CHANGES = {
    "warm lines": saving(WARM, consider_line_temperature=True),
    "warm lines of their own metals": saving(
        WARM, setting("line", [0, 1], alpha=[0.0039, 0.003]), consider_line_temperature=np.True_
    ),
    "temperatures that are not asked for": saving(WARM, consider_line_temperature=False),
    "reactive limits": saving(limited_generators, enforce_q_lims=True),
    "reactive limits with a tolerance": saving(limited_generators, enforce_q_lims=True, delta_q=0.05),
    "active limits": saving(limited_generators, enforce_p_lims=True),
    "a capability curve": saving(capability_curve, enforce_q_lims=True),
    "transformers as π sections": saving(setting("trafo", [0, 1], i0_percent=3.0), trafo_model="pi"),
    "a switch's R/X": saving(resistive_switch, switch_rx_ratio=0.3),
    "iron loss on the low side": saving(three_windings(i0_percent=3.0), trafo3w_losses="lv"),
    "open lines neglected": saving(lambda net: tie(net, 7), neglect_open_switch_branches=True),
    "open lines neglected, and a bus out": saving(
        setting("bus", 7, in_service=False), neglect_open_switch_branches=True
    ),
    "loads held constant": saving(setting("load", 1, const_z_p_percent=60.0), voltage_depend_loads=False),
    "phase shifts ignored": saving(
        lambda net: pp.create_transformer(net, 10, 3, "25 MVA 110/20 kV", tap_pos=-2),
        setting("trafo", 2, shift_degree=0.0),
        calculate_voltage_angles=False,
    ),
    "two grids on one busbar": grid_on_a_coupled_busbar,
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
    assert loading_percent(feeder)[:2] == pytest.approx(net.res_trafo.loading_percent, rel=1e-5)


@pytest.mark.parametrize("by", ["current", "power"])
@pytest.mark.parametrize(
    "change",
    [
        setting("ext_grid", 0, vm_pu=0.94),
        setting("trafo", 0, tap_pos=6, df=0.8, parallel=2),
        CHANGES["a tap on the low side"],
        CHANGES["windings off the buses' voltages"],
    ],
)
def test_a_transformer_is_loaded_as_in_pandapower_and_stays_so_in_an_export(net, tmp_path, change, by):
    saving(change, trafo_loading=by)(net)
    feeder = assert_agrees(net, tmp_path)
    # One rating stands for both windings, whose currents differ by the magnetising current: 0.07 % of it.
    expected = pytest.approx(net.res_trafo.loading_percent.to_numpy(), abs=0.1 if by == "current" else 1e-4)
    assert loading_percent(feeder)[:2] == expected
    solved(again := exported(feeder))
    assert again.res_trafo.loading_percent.to_numpy() == expected


@pytest.mark.parametrize("change", [name for name in CHANGES if name.startswith("three windings")])
def test_three_windings_are_loaded_as_in_pandapower(net, tmp_path, change):
    CHANGES[change](net)
    net.trafo3w[["pfe_kw", "i0_percent"]] = 0.0
    windings = loading_percent(assert_agrees(net, tmp_path))[1:4]
    assert windings.max() == pytest.approx(net.res_trafo3w.loading_percent[0], rel=1e-5)


def test_iron_loss_at_the_star_point_counts_as_loss(net, tmp_path):
    saving(three_windings(i0_percent=3.0), trafo3w_losses="star")(net)
    feeder = read(net, tmp_path)
    flow = power_flow(feeder, tol=1e-12)
    solved(net)
    np.testing.assert_allclose(flow.vm_pu[0, :-1], net.res_bus.vm_pu[feeder.bus_ids[:-1]], atol=1e-7)
    assert flow.loss_kw[0] == pytest.approx(
        1e3 * (net.res_ext_grid.p_mw.sum() - net.load.p_mw.sum()), rel=1e-5
    )


def exported(feeder):
    none = np.zeros(0)
    return to_net(Snapshot(feeder, 1.0, none.astype(str), [], none.astype(int), none, none))


def fault_ka(feeder, **limits):
    return fault_loading(feeder, Limits(short_circuit_ka=1, **limits), np.zeros((1, feeder.bus_ids.size)))[0]


def calc_sc_ka(net):
    import pandapower.shortcircuit

    pandapower.shortcircuit.calc_sc(net)
    return net.res_bus_sc.ikss_ka[net.bus.index].to_numpy()


@pytest.mark.parametrize(
    "change",
    [
        "a tap on the low side",
        "windings off the buses' voltages",
        "two units in one row",
        "a twin at another tap",
        "three windings",
        "warm lines",
        "two grids on one busbar",
    ],
)
def test_the_short_circuit_level_is_that_of_calc_sc(net, tmp_path, change):
    setting("ext_grid", 0, s_sc_max_mva=3000.0, rx_max=0.25)(net)
    CHANGES[change](net)
    assert fault_ka(read(net, tmp_path))[: len(net.bus)] == pytest.approx(calc_sc_ka(net), rel=1e-6)


def test_the_studys_grid_wins_over_the_files_and_that_over_the_default(net, tmp_path):
    unknown = read(net, tmp_path)
    setting("ext_grid", 0, s_sc_max_mva=3000.0, rx_max=0.3)(net)
    known = read(net, tmp_path)
    assert calc_sc_ka(exported(known)) == pytest.approx(calc_sc_ka(net), rel=1e-4)
    setting("ext_grid", 0, s_sc_max_mva=250.0)(net)
    assert fault_ka(known, source_short_circuit_mva=250) == pytest.approx(calc_sc_ka(net), rel=1e-6)
    setting("ext_grid", 0, rx_max=0.1)(net)
    assert fault_ka(unknown) == pytest.approx(calc_sc_ka(net), rel=1e-6)
    assert fault_ka(known, source_short_circuit_mva=250, source_r_over_x=0.1) == pytest.approx(
        fault_ka(unknown)
    )


def test_grids_of_different_voltages_on_one_busbar_are_refused(net, tmp_path):
    grid_on_a_coupled_busbar(net, vm_pu=1.0)
    with pytest.raises(InputError, match=r"sources at buses 10, 11 .* different voltages"):
        read(net, tmp_path)


def test_a_saved_option_that_is_not_followed_is_named(net, tmp_path):
    others = {
        "tdpf": True,
        "distributed_slack": True,
        "run_control": True,
        "ac": False,
        "enforce_qlims": True,
    }
    saving(**others, algorithm="bfsw", mode="pf", init="flat", max_iteration=50)(net)
    named = [note.split()[2] for note in read(net, tmp_path).notes if note.startswith("Not followed")]
    assert sorted(named) == sorted(others)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"consider_line_temperature": True}, "line of index 0: temperature_degree_celsius has no value"),
        ({"trafo_model": "gamma"}, "user_pf_options: trafo_model is gamma"),
        ({"enforce_q_lims": "perhaps"}, "user_pf_options: enforce_q_lims is perhaps"),
    ],
)
def test_a_saved_option_that_cannot_be_followed_is_refused(net, tmp_path, options, message):
    saving(**options)(net)
    with pytest.raises(InputError, match=message):
        read(net, tmp_path)


def substation(vm_pu=1.02, loads=((2, 2.0, 0.6), (3, 3.0, 1.0)), **grid):
    net = pp.create_empty_network()
    pp.create_buses(net, 4, [110, 20, 20, 20])
    pp.create_ext_grid(net, 0, vm_pu, **grid)
    pp.create_transformer(net, 0, 1, "25 MVA 110/20 kV")
    pp.create_lines(net, [1, 2], [2, 3], 4.0, "NA2XS2Y 1x95 RM/25 12/20 kV")
    pp.create_loads(net, *map(list, zip(*loads, strict=True)))
    return net


def loss_and_lowest(net, folder):
    flow = power_flow(read(net, folder))
    return flow.loss_kw[0], flow.vm_pu.min()


def test_lines_at_80_degrees_lose_a_quarter_more(tmp_path):
    net = pp.create_empty_network()
    pp.create_buses(net, 4, 11)
    pp.create_ext_grid(net, 0)
    warm = {"temperature_degree_celsius": 80.0, "alpha": 0.00403}
    pp.create_lines_from_parameters(net, [0, 1, 2], [1, 2, 3], 1.0, 0.9, 0.4, 0.0, 0.3, **warm)
    pp.create_loads(net, [1, 2, 3], 0.4, 0.1)
    pp.set_user_pf_options(net, consider_line_temperature=True)
    assert loss_and_lowest(net, tmp_path) == pytest.approx((22.9164, 0.975322), rel=1e-5)


def test_a_generator_at_its_reactive_limit_lets_its_voltage_go(tmp_path):
    pp.create_gen(net := substation(), 3, 0.5, min_q_mvar=-0.2, max_q_mvar=0.2)
    pp.set_user_pf_options(net, enforce_q_lims=True)
    assert loss_and_lowest(net, tmp_path) == (pytest.approx(109.1, abs=0.05), pytest.approx(0.9885, abs=5e-5))


def test_at_a_low_voltage_a_transformer_is_overloaded_below_its_rated_power(tmp_path):
    feeder = read(substation(0.96, [(1, 21.5, 9.0)]), tmp_path)
    assert loading_percent(feeder)[0] == pytest.approx(103.1, abs=0.05)


def test_a_strong_grid_gives_its_own_fault_level(tmp_path):
    feeder = read(substation(s_sc_max_mva=3000, rx_max=0.1), tmp_path)
    assert fault_ka(feeder)[1] == pytest.approx(6.2939, abs=1e-4)


def test_a_second_grid_on_the_busbar_changes_no_flow(tmp_path):
    pp.create_ext_grid(net := substation(), pp.create_bus(net, 110), 1.02)
    pp.create_switch(net, 0, 4, "b")
    assert loss_and_lowest(net, tmp_path) == pytest.approx((137.879, 0.98347), rel=1e-5)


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

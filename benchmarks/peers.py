"""Our feeders in the form that the peers take."""

import numpy as np
import pandapower as pp
from power_grid_model import ComponentType, DatasetType, PowerGridModel, initialize_array

VOLTS = 10_000.0  # one voltage level for all buses, which changes nothing in per unit


def power_grid_model(feeder):
    """The model, and a function from loads (cases, buses) to its batch update. Plain lines and loads only."""
    assert (feeder.tap == 1).all() and not feeder.b_pu.any() and not feeder.shunt_kvar.any()
    buses, lines, sources = feeder.bus_ids.size, feeder.r_pu.size, np.flatnonzero(feeder.is_source)
    loaded = np.flatnonzero((feeder.p_kw != 0) | (feeder.q_kvar != 0))
    ohms = VOLTS**2 / (feeder.base_kva * 1e3)

    def component(kind, count, first_id, **columns):
        table = initialize_array(DatasetType.input, kind, count)
        table["id"] = first_id + np.arange(count)
        for name, values in columns.items():
            table[name] = values
        return kind, table

    tables = [
        component(ComponentType.node, buses, 0, u_rated=VOLTS),
        component(
            ComponentType.line, lines, buses, from_node=feeder.from_bus, to_node=feeder.to_bus, from_status=1,
            to_status=1, r1=feeder.r_pu * ohms, x1=feeder.x_pu * ohms, c1=0, tan1=0,
        ),
        component(
            ComponentType.sym_load, loaded.size, 2 * buses, node=loaded, status=1, type=0, p_specified=0,
            q_specified=0,
        ),
        component(
            ComponentType.source, sources.size, 3 * buses, node=sources, status=1,
            u_ref=feeder.source_pu[sources], sk=1e30,
        ),
    ]  # fmt: skip

    def update(p_kw, q_kvar):
        watts, vars_ = (np.ascontiguousarray(loads[:, loaded] * 1e3) for loads in (p_kw, q_kvar))
        return {ComponentType.sym_load: {"p_specified": watts, "q_specified": vars_}}

    return PowerGridModel(dict(tables)), update


def pandapower_net(feeder):
    net, ohms = pp.create_empty_network(), VOLTS**2 / (feeder.base_kva * 1e3)
    buses = pp.create_buses(net, feeder.bus_ids.size, VOLTS / 1e3)
    pp.create_lines_from_parameters(
        net, feeder.from_bus, feeder.to_bus, 1, feeder.r_pu * ohms, feeder.x_pu * ohms, 0, 1
    )
    pp.create_loads(net, buses, feeder.p_kw / 1e3, feeder.q_kvar / 1e3)
    for source in np.flatnonzero(feeder.is_source):
        pp.create_ext_grid(net, source, feeder.source_pu[source])
    return net


def pandapower_flow(feeder):
    """A function from loads (cases, buses) to voltages. It has no batches, so Newton's method reuses its matrices."""
    net = pandapower_net(feeder)

    def solve(p_kw, q_kvar):
        net.load["p_mw"], net.load["q_mvar"] = p_kw / 1e3, q_kvar / 1e3
        pp.runpp(net, tolerance_mva=1e-7, recycle={"bus_pq": True, "trafo": False, "gen": False})
        return net.res_bus.vm_pu.to_numpy().copy()

    return lambda p_kw, q_kvar: np.array(list(map(solve, p_kw, q_kvar)))

"""Hosting capacity of every bus of case1197, against the same bisection with pandapower on a sample of buses."""

import time

import numpy as np
import pandapower as pp
from pages import markdown
from peers import pandapower_net

from evcs_core import load_network
from evcs_core.limits.allowance import allowance
from evcs_core.limits.hosting import hosting_capacity
from evcs_core.limits.settings import Limits

SAMPLE = 6


def bisection_kw(net, bus, v_min):
    own, low, high = net.load.p_mw[bus], 0.0, np.inf
    while high - low > 0.005 + 1e-7 * low:
        tried = 4 * low + 1 if np.isinf(high) else (low + high) / 2
        net.load.loc[bus, "p_mw"] = own + tried / 1000
        try:
            pp.runpp(net)
            holds = (net.res_bus.vm_pu.to_numpy() >= v_min - 1e-7).all()
        except pp.LoadflowNotConverged:
            holds = False
        low, high = (tried, high) if holds else (low, tried)
    net.load.loc[bus, "p_mw"] = own
    return low


if __name__ == "__main__":
    feeder, limits = load_network("case1197"), Limits()
    net, v_min = pandapower_net(feeder), allowance(feeder, limits, np.ones(1)).bound["v_min"]
    hosting_capacity(load_network("case69"), limits, 1.0), pp.runpp(net)  # both compile, outside the time
    started = time.perf_counter()
    found = hosting_capacity(feeder, limits, 1.0)
    ours = time.perf_counter() - started
    sample = np.random.default_rng(0).choice(
        np.flatnonzero(found.limited_by == "v_min"), SAMPLE, replace=False
    )
    started = time.perf_counter()
    kw = [bisection_kw(net, bus, v_min) for bus in sample]
    theirs = (time.perf_counter() - started) / SAMPLE * (~feeder.is_source).sum()
    header = ["Ours, s", f"pandapower, s, from {SAMPLE} buses", "Times as fast", "Greatest difference, kW"]
    row = f"{ours:.2f} {theirs:,.0f} {theirs / ours:,.0f} {np.abs(kw - found.kw[sample]).max():.3f}".split()
    print(markdown(header, [row]))

"""What each bus has with a plan, and with nothing built."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, variable
from ..grid.branch_state import stability_and_loss
from ..grid.power_flow import power_flow
from ..model import Model
from ..siting.plans import CAPACITOR, DG, STATION, Plans


@dataclass(frozen=True, eq=False)
class BusState:
    """Expected values. NaN if a power flow has no solution."""

    v_min_pu: Floats = variable("bus", "p.u.", "voltage in the bus's lowest hour")
    v_mean_pu: Floats = variable("bus", "p.u.", "mean voltage")
    v_max_pu: Floats = variable("bus", "p.u.", "voltage in the bus's highest hour")
    voltage_deviation_pu: Floats = variable("bus", "p.u.", "sum of |1 − V| over the day's steps")
    vsi_min: Floats = variable("bus", "1", "voltage stability index in the bus's worst hour")
    vsi_mean: Floats = variable("bus", "1", "mean voltage stability index")
    loss_kw: Floats = variable("bus", "kW", "mean loss in the branch that feeds the bus")


@dataclass(frozen=True, eq=False)
class ByBus:
    planned: BusState
    baseline: BusState
    load_kw: Floats = variable("bus", "kW", "nominal active load")
    load_kvar: Floats = variable("bus", "kvar", "nominal reactive load")
    station_kw: Floats = variable("bus", "kW", "rating of the plan's stations")
    dg_kw: Floats = variable("bus", "kW", "rating of the plan's generators")
    capacitor_kvar: Floats = variable("bus", "kvar", "rating of the plan's capacitors")


def by_bus(model: Model, plan: Plans) -> ByBus:
    feeder = model.feeder

    def built(kind: str, rating: Floats) -> Floats:
        return np.bincount(plan.bus[0], rating[0] * (plan.kind == kind), feeder.bus_ids.size).astype(float)

    return ByBus(
        planned=_state(model, plan),
        baseline=_state(model, Plans.nothing()),
        load_kw=feeder.p_kw,
        load_kvar=feeder.q_kvar,
        station_kw=built(STATION, plan.kw),
        dg_kw=built(DG, plan.kw),
        capacitor_kvar=built(CAPACITOR, plan.kvar),
    )


def _state(model: Model, plan: Plans) -> BusState:
    scenarios = model.scenarios
    hours = (scenarios.point_hour == hour for hour in range(scenarios.hour_weight.size))
    vm_pu, deviation, index, loss_kw = np.stack(
        [_expected(model, plan, scenarios.points[own], scenarios.point_weight[own]) for own in hours], axis=1
    )
    return BusState(
        v_min_pu=vm_pu.min(axis=0),
        v_mean_pu=np.average(vm_pu, axis=0, weights=scenarios.hour_weight),
        v_max_pu=vm_pu.max(axis=0),
        voltage_deviation_pu=scenarios.steps * np.average(deviation, axis=0, weights=scenarios.hour_weight),
        vsi_min=index.min(axis=0),
        vsi_mean=np.average(index, axis=0, weights=scenarios.hour_weight),
        loss_kw=np.average(loss_kw, axis=0, weights=scenarios.hour_weight),
    )


def _expected(model: Model, plan: Plans, points: Floats, weight: Floats) -> Floats:
    """One hour's voltage, deviation, stability index and loss, as (4, buses); in blocks, which bound memory."""
    sums = np.zeros((4, model.feeder.bus_ids.size))
    for block in model.point_blocks(len(points)):
        loads = model.loads(plan, points[block])
        vm_pu = power_flow(model.feeder, *loads).vm_pu
        index, loss_kw = stability_and_loss(model.feeder, *loads, vm_pu)
        for total, values in zip(sums, (vm_pu, np.abs(1 - vm_pu), index, loss_kw), strict=True):
            total += (values * weight[block, None]).sum(axis=0)
    return sums

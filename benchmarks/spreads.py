"""The reported standard deviations against 20,000 random days, from no PV to more than the load, and for large fleets.

The reference solves each day with `power_flow` and takes numpy's standard deviation, so it shares no code with
the estimate beyond the drawing of days.
"""

from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
from pages import markdown, publish
from studies import study_of

from evcs_core import power_flow
from evcs_core.planner import build_model, load_inputs, search_layers
from evcs_core.results.outcome import assess
from evcs_core.uncertainty.days import FIRST_STATION, PV, Sampling

FEEDERS = ("case33bw", "case69")
PV_SHARES = (0, 0.15, 0.5, 1.0, 1.5)
PENETRATIONS = (1, 3, 10)
SETTINGS = {
    "`pem`": "",
    "`pem_correlated`": "uncertainty=pem_correlated",
    "`monte_carlo`": "uncertainty=monte_carlo",
    "`pem`, with shares of 70, 20 and 10 %": "stations.shares=chosen",
}
METRICS = ("energy_loss_kwh", "voltage_deviation_pu", "v_min_pu")
DAYS = 20_000


@cache
def searched(feeder, pv_share):
    """A model on this feeder, and its plan for the mean day."""
    words = f"study=stations_and_pv network={feeder} limits.enforce=false uncertainty=mean "
    study = study_of(words + (f"dg.share_of_load={pv_share}" if pv_share else "dg.count=0"))
    model = build_model(study)
    return model, search_layers(study, model)[0]


def reference(feeder, plan, days, lowest):
    """`lowest` is the hour and the bus of the lowest expected voltage."""
    station, figures = plan.kind == "station", []
    for block in np.array_split(days, 20):
        steps = block.reshape(len(block) * 24, -1)
        p_kw = np.tile(feeder.p_kw, (len(steps), 1))
        p_kw[:, plan.bus[0, station]] += steps[:, FIRST_STATION:]
        p_kw[:, plan.bus[0, ~station]] -= steps[:, [PV]] * plan.kw[0, ~station]
        flow = power_flow(feeder, p_kw, feeder.q_kvar)
        vm_pu = flow.vm_pu.reshape(len(block), 24, -1)
        figures.append(
            [flow.loss_kw.reshape(-1, 24).sum(1), np.abs(1 - vm_pu).sum((1, 2)), vm_pu[:, *lowest]]
        )
    return np.hstack(figures).std(axis=1)


def errors(setting, penetration):
    """By feeder and share of PV. The days depend on neither, so they are drawn once."""
    study = study_of(f"study=stations_and_pv fleet.penetration={penetration} {setting}")
    inputs = load_inputs(study)
    model, uncertain = build_model(study, inputs), study.uncertain(inputs.records, None)
    shares = np.array([0.7, 0.2, 0.1]) if study.stations.pooled else uncertain.shares
    sampling = Sampling(99, correlated=study.uncertainty.correlated)
    days, own = replace(uncertain, shares=shares).draw(DAYS, sampling).values[0], None
    for name, pv_share in product(FEEDERS, PV_SHARES):
        on_feeder, plan = searched(name, pv_share)
        plan = replace(plan, share=np.pad(shares, (0, plan.kind.size - shares.size))[None])
        own = own or study.own_vehicles(model, plan, uncertain)
        for_means, for_spreads = (replace(on_feeder, scenarios=each.scenarios) for each in (model, own))
        outcome = assess(for_means, plan, {}, for_spreads)
        lowest = np.unravel_index(outcome.vm_pu.argmin(), outcome.vm_pu.shape)
        reported = np.array([outcome.metrics[f"{metric}_sd"] for metric in METRICS])
        where = f"`{name}`, PV of {100 * pv_share:g} %, {penetration} × the fleet"
        yield where, 100 * np.abs(reported / reference(on_feeder.feeder, plan, days, lowest) - 1)


if __name__ == "__main__":
    rows = []
    for title, setting in SETTINGS.items():
        cases = dict(case for penetration in PENETRATIONS for case in errors(setting, penetration))
        worst = max(cases, key=lambda where: cases[where].max())
        rows.append([title, *(f"{each:.1f} %" for each in np.max([*cases.values()], axis=0)), worst])
        print(*rows[-1], flush=True)
    header = ["`uncertainty=`", *(f"`{name}`" for name in METRICS), "The worst case"]
    publish("uncertainty.md", "spreads", markdown(header, rows))

"""Tripathy et al. (2023)."""

import numpy as np
from pages import markdown
from studies import planned, study_of

from evcs_core.limits.headroom import headroom
from evcs_core.planner import load_inputs
from evcs_core.results.by_bus import by_bus
from evcs_flows.style import BLUE, GREY, VERMILION

from .runs import buses, figure, repeated

STUDY = "study=tripathy2023"
CASES = {  # kW, PLRI, penetration in %, and the lowest stability index
    "case28da": [(68.85, 1, "–", "0.705 (12)"), (120.54, 1.7452, 13, 0.577), ("–", 1.3988, 16, 0.663)],
    "case69": [(224, 1, "–", "0.7014 (60)"), (319.02, 1.4251, 18, 0.586), (288.72, 1.2858, 22, 0.648)],
}
TABLE_5 = {  # with the options of section 7.3: mean and SD
    "tlbo": (0.6085, 0.0041),
    "ga optimizer.crossover=0.85 optimizer.mutation=0.01": (0.6307, 0.0052),
    "pso optimizer.cognitive=0 optimizer.social=2": (0.6231, 0.0048),
    "de optimizer.crossover=0.3 optimizer.scale=0.45": (0.6124, 0.0043),
}
RUNS = 10


def _planned(network, case):
    return planned(f"{STUDY} network={network} case={case}")[:2]


def cases():
    rows = []
    for network, theirs in CASES.items():
        for case, (their_kw, their_plri, their_pct, _) in enumerate(theirs, start=1):
            model, outcome = _planned(network, case)
            metrics, growth = outcome.metrics, "–"
            if case > 1:
                study = study_of(f"{STUDY} network={network} case={case}")
                own = study.own_vehicles(
                    model, outcome.plan, study.uncertain(load_inputs(study).records, None)
                )
                found = headroom(own, outcome.plan, independent=True)
                growth = f"{found.growth:.1f}"
                growth += f" ({found.growth_without_dg:.1f} without PV)" if case == 3 else ""
            ours = f"{metrics['loss_kw']:.2f}", their_plri, f"{metrics['plri']:.3f}", f"{metrics['vdi']:.3f}"
            rows.append(
                [f"`{network}`", case, buses(model, outcome.plan), their_kw, *ours, their_pct, growth]
            )
    header = ["Feeder", "Case", "Our buses", "kW: paper", "Ours", "PLRI: paper", "Ours", "Our VDI"]
    return markdown([*header, "Penetration, %: paper", "Our greatest, in fleets of 200"], rows)


def stability():
    looks = (GREY, "--", "nothing built"), (VERMILION, "-", "stations"), (BLUE, ":", "stations and PV")
    rows = []
    with figure("tripathy_stability", (9, 5.5)) as drawing:
        grid = drawing.subplots(2, 2, sharex="col", sharey=True)
        for column, (network, theirs) in zip(grid.T, CASES.items(), strict=True):
            for case, (colour, dash, what) in enumerate(looks, start=1):
                model, outcome = _planned(network, case)
                state, ids = by_bus(model, outcome.plan).planned, model.feeder.bus_ids
                rows.append([f"`{network}`", case, theirs[case - 1][3]])
                for axes, index in zip(column, (state.vsi_mean, state.vsi_min), strict=True):
                    axes.plot(ids, index, dash, color=colour, label=f"Case {case}: {what}")
                    rows[-1].append(f"{np.nanmin(index):.4f} ({ids[np.nanargmin(index)]})")
            column[0].set_title(network)
            column[1].set_xlabel("Bus")
        grid[0, 0].set_ylabel("Mean stability index")
        grid[1, 0].set_ylabel("In the worst hour")
        grid[0, 0].legend(frameon=False)
    return markdown(["Feeder", "Case", "Lowest index (bus): paper", "Our mean", "Our worst hour"], rows)


def optimizers():
    rows = []
    for words, (mean, sd) in TABLE_5.items():
        overrides = f"{STUDY} network=case69 optimizer={words} optimizer.population=50 budget=5000"
        value = repeated(overrides, RUNS).mean(axis=1)  # Eq. 20
        ours = f"{value.mean():.4f} ± {value.std():.4f}", f"{value.min():.4f}"
        rows.append([f"`{words.split()[0]}`", f"{mean} ± {sd}", *ours])
    metrics = _planned("case69", 3)[1].metrics
    rows.append(["`auto`", "", "", f"{(metrics['plri'] + metrics['vdi']) / 2:.4f}"])
    return markdown(["Optimizer", "Mean ± SD: paper", "Ours", "Our best"], rows)


TABLES = cases, stability, optimizers

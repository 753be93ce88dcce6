"""Each uncertainty method's error and cost on the plan of pal2023 case 7, against 100,000 random days."""

import numpy as np
from studies import study_of

from evcs_core.planner import build_model, search_layers
from evcs_core.results.outcome import assess

SEEDS = range(10)
METHODS = (
    "mean",
    "pem",
    "pem uncertainty.scheme=2m+1",
    "pem_correlated",
    "monte_carlo",
    "monte_carlo uncertainty.sampling=random",
    "history",
)


def measure(overrides, plan):
    """The loss that the plan adds, its SD, and the power flows that scoring one plan takes."""
    model = build_model(study_of(overrides))
    outcome = assess(model, plan, {})
    added = outcome.metrics["energy_loss_kwh"] - outcome.baseline["energy_loss_kwh"]
    return added, outcome.metrics.get("energy_loss_kwh_sd", 0), len(model.scenarios.distinct_points[0])


if __name__ == "__main__":
    default = study_of("")
    chosen = search_layers(default, build_model(default))[0]
    many = "uncertainty=monte_carlo uncertainty.sampling=random uncertainty.days=100000 seed=99"
    truth = {
        flag: np.array(measure(f"{many} uncertainty.correlated={flag}", chosen)[:2]) for flag in (False, True)
    }
    print(
        "Added loss {:.2f} kWh, SD {:.2f}; correlated {:.2f}, SD {:.2f}\n".format(*truth[False], *truth[True])
    )
    print("| `uncertainty=` | Power flows for a plan | Error of the added loss | Error of its SD |")
    print("|---|---:|---:|---:|")
    for method in METHODS:
        found = np.array([measure(f"uncertainty={method} seed={seed}", chosen) for seed in SEEDS])
        error = 100 * np.sqrt(((found[:, :2] / truth["correlated" in method] - 1) ** 2).mean(axis=0))
        spread = f"{error[1]:.1f} %" if found[:, 1].any() else "gives none"
        print(f"| `{method}` | {found[:, 2].mean():,.0f} | {error[0]:.2f} % | {spread} |", flush=True)

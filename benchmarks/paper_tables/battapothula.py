"""Battapothula, Yammani and Maheswarapu (2019)."""

import moocore
import numpy as np
from pages import markdown
from studies import planned

STUDY = "study=battapothula2019"
COLUMNS = {
    "investment_cost": ("Stations, M$", 1e6),
    "travel_energy_cost": ("Travel, k$ a year", 1e3),
    "loss_cost": ("Loss, k$ a year", 1e3),
    "dg_cost": ("DGs, M$", 1e6),
    "max_voltage_deviation_pu": ("Greatest deviation, p.u.", 1),
}
CASES = [  # Tables 4, 6 and 9, as `COLUMNS`
    (2.053, 21.8, 217.8, 0, 0.1459), (2.052, 19.0, 187.6, 0, 0.1560), (2.041, 14.0, 188.6, 0, 0.1560),
    (2.041, 14.0, 72.1, 14.06, 0.0681), (2.041, 14.0, 56.3, 15.95, 0.0899), (2.041, 14.0, 56.5, 14.82, 0.0720),
    (2.038, 19.6, 54.3, 17.95, 0.0998), (2.041, 23.6, 63.1, 16.52, 0.0720), (2.040, 19.7, 53.9, 16.53, 0.0899),
    (2.010, 5.96, 54.3, 15.95, 0.0613),
]  # fmt: skip


def _ours(case):
    metrics = planned(f"{STUDY} case={case}")[1].metrics
    return np.array([metrics[name] / scale for name, (_, scale) in COLUMNS.items()]), metrics[
        "added_loss_kwh"
    ]


def cases():
    rows = []
    for case, theirs in enumerate(CASES, start=1):
        values, added_kwh = _ours(case)
        pairs = (f"{its:g} / {ours:.3g}" for its, ours in zip(theirs, values, strict=True))
        rows.append([case, *pairs, f"{added_kwh:,.0f}"])
    return markdown(["Case", *(title for title, _ in COLUMNS.values()), "Our added loss, kWh a day"], rows)


def joint():
    changes = {"Paper": np.divide(CASES[9], CASES[5]) - 1, "Ours": _ours(10)[0] / _ours(6)[0] - 1}
    rows = [
        [who, *(f"{100 * each:+.0f} %".replace("-", "−") for each in change)]
        for who, change in changes.items()
    ]
    table = markdown(
        ["Case 10 against case 6", *(title.split(",")[0] for title, _ in COLUMNS.values())], rows
    )
    searches = {
        "sequential": "case=6",
        "joint": "case=10",
        "joint by `nsga2`": "case=10 optimizer=nsga2 budget=40000",
    }
    fronts = [[*planned(f"{STUDY} {words}")[2].values()][-1].value for words in searches.values()]
    low, high = np.vstack(fronts).min(axis=0), np.vstack(fronts).max(axis=0)
    volumes = [moocore.hypervolume((front - low) / (high - low), ref=np.full(3, 1.1)) for front in fronts]
    found = ", ".join(f"{name} {volume:.4f}" for name, volume in zip(searches, volumes, strict=True))
    return f"{table}\n\nHypervolume of the fronts: {found}."


def counts():
    tried = range(1, 9)
    alone = f"{STUDY} case=3 layers.upper.objectives=[total_cost]"
    sizes = "dg.total_kw=7874 dg.min_kw=0 dg.max_kw=7874"
    shared = f"{STUDY} case=5 {sizes} layers.lower.objectives=[loss_cost] optimizer.max_work=2e9"
    total = (planned(f"{alone} stations.count={n}")[1].metrics["total_cost"] for n in tried)
    loss = (planned(f"{shared} dg.count={n}")[1].metrics["loss_cost"] for n in tried)
    rows = [
        ["Stations: least total cost, M$", *(f"{each / 1e6:.3f}" for each in total)],
        ["DGs that share 7,874 kW: least loss, k$ a year", *(f"{each / 1e3:.0f}" for each in loss)],
    ]
    return markdown(["Count", *tried], rows)


TABLES = cases, joint, counts

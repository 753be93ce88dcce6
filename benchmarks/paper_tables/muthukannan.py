"""Muthukannan and Karthikaikannan (2022)."""

import numpy as np
from pages import markdown
from studies import planned, scored

from evcs_flows.style import INK, VERMILION

from .runs import figure, printed, repeated

STUDY = "study=muthukannan"
PLANS = [  # Tables 10 and 12: road nodes, their kVA, capacitor buses, their kvar, coverage, loss
    ("21", "800", "13 3 22 30", "364.4 873.2 365.8 1000", 37.6, 153.5),
    ("21 1", "400 400", "3 30 7 14", "712 901.3 400.5 276.6", 48.3, 142.4),
    ("22 1 21", "111.1 398.4 290.5", "30 14 24 26", "889.4 298.2 515 424.2", 64.9, 141.9),
    ("22 21 1 2", "119.9 288 360.5 31.6", "14 30 24 7", "276.3 904.8 512.2 455.5", 75.7, 147.9),
    ("1 21 11 2 22", "338.2 38.4 8.3 55.2 359.9", "24 30 7 14", "548.6 905.2 464.5 278.2", 78.4, 147.5),
    ("1 2 4 18 21 23", "168.7 139.5 41.1 25.5 269.2 156.1", "24 30 14 7", "553 905.3 277 460.3", 83.8, 152.8),
    ("18 2 23 6 1 8 20", "22.3 18.8 82.3 32.7 208.1 88 347.8", "14 30 24 7", "285.4 904.4 519.1 485.9", 87.2, 152.9),
    ("9 22 20 5 3 1 11 21", "32.7 25.6 148.8 91.7 141.8 82.2 54 223.3", "28 8 18 29", "572.1 690.9 391.5 662.5",
     99.5, 176.2),
]  # fmt: skip
TABLE_11 = {  # by capacitors: the best run, the worst and the average
    0: [(99.5, 240.1, 1.858), (71.9, 348.7, 2.2963), (89.45, 289, 2.0183)],
    4: [(99.5, 176.2, 1.1163), (71.9, 324.7, 1.7595), (89.45, 247.2, 1.3909)],
}
BUDGET = 50 * 200  # Table 7
RUNS_OF_EACH_OPTIMIZER, RUNS_OF_PSO_DS = 5, 30


def _three(values):
    return "{:.1f}, {:.1f}, {:.3f}".format(*values)


def _objectives(stations, capacitors):
    """Of a plan that is given as pairs of a bus and its kW or kvar."""
    rows = [f"station,{bus},{kw}," for bus, kw in stations]
    rows += [f"capacitor,{bus},,{kvar}" for bus, kvar in capacitors]
    metrics = scored(STUDY, "\n".join(["kind,bus,kw,kvar", *rows]))
    return np.array([metrics[name] for name in ("coverage_pct", "loss_kw", "voltage_deviation_pu")])


def _rescored(count):
    nodes, kva, at, kvar = (np.array(cells.split(), float) for cells in PLANS[count - 1][:4])
    stations = zip(nodes.astype(int) + 1, 0.95 * kva, strict=True)
    return _objectives(stations, zip(at.astype(int), kvar, strict=True))


def plans():
    rows = []
    for count, (*_, coverage_pct, loss_kw) in enumerate(PLANS, start=1):
        theirs, found = _rescored(count), planned(f"{STUDY} stations.count={count}")[2]["upper"]
        gain = (theirs - found.value) * found.sign / theirs
        ours = found.value[np.argmax(gain.min(axis=1).round(9) + 1e-6 * gain.sum(axis=1))]
        most = f"{found.value[:, 0].max():.1f}"
        rows.append([count, f"{coverage_pct}, {loss_kw}", _three(theirs), _three(ours), most])
    header = ["Stations", "Printed", "Its plan, re-scored", "A plan of our front", "Our greatest coverage"]
    return markdown(header, rows)


def front():
    _, outcome, fronts = planned(f"{STUDY} stations.count=8")
    value, theirs = fronts["upper"].value, _rescored(8)
    chosen = [outcome.metrics[name] for name in fronts["upper"].objective]
    with figure("muthukannan_front", (6.5, 5)) as drawing:
        axes = drawing.add_subplot(projection="3d", computed_zorder=False)
        axes.scatter(*value.T, c=value[:, 0], s=3, lw=0, depthshade=False)
        axes.scatter(*chosen, color=VERMILION, marker="*", s=160, label="Our compromise")
        axes.scatter(*theirs, color=INK, marker="D", s=30, label="The paper's plan")
        axes.set(xlabel="Coverage (%)", ylabel="Loss (kW)", zlabel="Σ |1 − V| (p.u.)")
        axes.view_init(20, -35)
        axes.legend(frameon=False)
    costs = value * fronts["upper"].sign
    titles = "Greatest coverage", "Least loss", "Least deviation"
    rows = [
        [title, _three(value[np.lexsort([costs[:, 1], costs[:, at]])[0]])] for at, title in enumerate(titles)
    ]
    rows += [["Our compromise", _three(chosen)], ["The paper's plan", _three(theirs)]]
    return markdown([f"Of {len(value):,} plans", "Coverage, loss, deviation"], rows)


def shares():
    rows = []
    for rule in ("chosen", "nearest"):
        model, outcome, _ = planned(
            f"{STUDY} stations.count=4" + " stations.shares=nearest" * (rule == "nearest")
        )
        plan, station = outcome.plan, outcome.plan.kind == "station"
        ids, nearest = model.feeder.bus_ids[plan.bus[0]], model.access.serve(plan.site[:, station]).share[0]
        capacitors = list(zip(ids[~station], plan.kvar[0, ~station], strict=True))
        sizes = plan.kw[0, station], plan.kw[0, station].sum() * nearest
        planned_for, driven = (_objectives(zip(ids[station], kw, strict=True), capacitors) for kw in sizes)
        where = ", ".join(f"{bus} ({kw:.0f})" for bus, kw in zip(ids[station], sizes[0], strict=True))
        rows.append([f"`{rule}`", where, _three(planned_for), _three(driven)])
    return markdown(["`stations.shares`", "Buses (kW)", "As planned", "If drivers go to the nearest"], rows)


def _ranked(overrides, runs):
    """From the best run to the worst, by loss and deviation over their base values, less the share covered."""
    found = repeated(f"{STUDY} budget={BUDGET} {overrides}", runs)
    base = planned(f"{STUDY} stations.count=1 capacitors.count=0")[1].baseline
    merit = sum(found[name] / base[name] for name in ("loss_kw", "voltage_deviation_pu"))
    return found.to_numpy()[np.argsort(merit - found.coverage_pct / 100, kind="stable")]


def optimizers():
    theirs, rows = printed("muthukannan_tables_8_9").set_index(["stations", "optimizer", "run"]), []
    names = theirs.index.unique("optimizer")
    for count in theirs.index.unique("stations"):
        overrides = f"stations.count={count} capacitors.count=0"
        ours = {name: _ranked(f"{overrides} optimizer={name}", RUNS_OF_EACH_OPTIMIZER) for name in names}
        for run, at in (("best", 0), ("worst", -1)):
            its = (theirs.loc[count, name, run] * [1, 1, 33 / 100] for name in names)
            rows.append([count, f"Paper's {run}", *map(_three, its)])
            rows.append(["", f"Our {run}", *(_three(ours[name][at]) for name in names)])
    return markdown(["Stations", "Run", *(f"`{name}`" for name in names)], rows)


def capacitors():
    rows = []
    for count, theirs in TABLE_11.items():
        runs = _ranked(f"stations.count=8 capacitors.count={count} optimizer=pso_ds", RUNS_OF_PSO_DS)
        pairs = zip(("Best", "Worst", "Average"), theirs, (runs[0], runs[-1], runs.mean(axis=0)), strict=True)
        rows += [[count, run, _three(its), _three(ours)] for run, its, ours in pairs]
    return markdown(["Capacitors", "Run", "Paper", "Ours"], rows)


TABLES = plans, shares, front, optimizers, capacitors

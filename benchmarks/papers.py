"""Reruns the five papers, and writes the tables of docs/papers.md. About five minutes on two cores.

python benchmarks/papers.py [TABLE ...]
"""

import sys
from pathlib import Path

import moocore
import numpy as np
from pages import markdown, publish
from studies import planned, scored

from evcs_core.limits.headroom import headroom

# Each paper's own figures, from the tables that docs/papers.md names.
PAL = {
    1: ("2 19 20", 5162.88), 2: ("2 10 28", 6015.17), 3: ("14 17 21", 7727.57),
    4: ("14 21 28", 6240.00), 5: ("10 21 28", 6067.78), 6: ("10 23 28", 6151.26),
}  # fmt: skip
MUTHUKANNAN = [  # road nodes, their kVA, capacitor buses, their kvar, coverage, loss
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
TRIPATHY = {
    "case28da": [(68.85, 1, "–"), (120.54, 1.7452, 13), ("–", 1.3988, 16)],
    "case69": [(224, 1, "–"), (319.02, 1.4251, 18), (288.72, 1.2858, 22)],
}
BATTAPOTHULA = [  # stations M$, travel k$ a year, loss k$ a year, DGs M$, greatest deviation
    (2.053, 21.8, 217.8, 0, 0.1459), (2.052, 19.0, 187.6, 0, 0.1560), (2.041, 14.0, 188.6, 0, 0.1560),
    (2.041, 14.0, 72.1, 14.06, 0.0681), (2.041, 14.0, 56.3, 15.95, 0.0899), (2.041, 14.0, 56.5, 14.82, 0.0720),
    (2.038, 19.6, 54.3, 17.95, 0.0998), (2.041, 23.6, 63.1, 16.52, 0.0720), (2.040, 19.7, 53.9, 16.53, 0.0899),
    (2.010, 6.0, 54.3, 15.95, 0.0613),
]  # fmt: skip
BILAL = {
    "investment_cost": "8,657,600", "electrification_cost": "5,419", "travel_energy_cost": "9.51 × 10⁸",
    "travel_time_cost": "280", "charging_cost_loss": "3.77", "total_cost": "–",
}  # fmt: skip


def buses(model, plan, kind):
    return " ".join(map(str, model.feeder.bus_ids[plan.bus[0, plan.kind == kind]]))


def pal():
    rows = []
    for case, (theirs, their_kwh) in PAL.items():
        model, outcome, _ = planned(f"case={case} limits.enforce=false")
        block = scored("fleet=block", "kind,bus\n" + "".join(f"station,{bus}\n" for bus in theirs.split()))
        kwh = their_kwh, block["energy_loss_kwh"], outcome.metrics["energy_loss_kwh"]
        rows.append(
            [case, theirs, buses(model, outcome.plan, "station"), *(f"{value:,.1f}" for value in kwh)]
        )
    model, outcome, _ = planned("case=7")
    ours = f"{buses(model, outcome.plan, 'station')}; PV {buses(model, outcome.plan, 'dg')}"
    rows.append([7, "10 23 28; PV 16 17 18", ours, "", "", f"{outcome.metrics['energy_loss_kwh']:,.1f}"])
    return markdown(
        ["Case", "Its buses", "Ours", "Its kWh a day", "Ours, `fleet=block`", "Ours, its stated fleet"], rows
    )


def large_feeder():
    metrics = planned("study=large_feeder")[1].metrics
    theirs = {
        "energy_loss_kwh": "86,877.5 ± 268.4", "voltage_deviation_pu": "499.7 ± 0.01", "land_cost": "4,316,235",
        "weightage": "72 (42 in the text)",
    }  # fmt: skip
    rows = [
        [
            f"`{name}`",
            printed,
            " ± ".join(f"{metrics[key]:,.1f}" for key in (name, f"{name}_sd") if key in metrics),
        ]
        for name, printed in theirs.items()
    ]
    return markdown(["Mean ± SD", "Its Table 15", "Ours"], rows)


def muthukannan():
    def three(values):
        return "{:.1f}, {:.1f}, {:.3f}".format(*values)

    rows = []
    for count, (nodes, kva, at, kvar, *printed) in enumerate(MUTHUKANNAN, start=1):
        plan = [
            f"station,{int(n) + 1},{0.95 * float(s)},"
            for n, s in zip(nodes.split(), kva.split(), strict=True)
        ]
        plan += [f"capacitor,{bus},,{size}" for bus, size in zip(at.split(), kvar.split(), strict=True)]
        metrics = scored("study=muthukannan", "\n".join(["kind,bus,kw,kvar", *plan]))
        front = planned(f"study=muthukannan stations.count={count}")[2]["upper"]
        theirs = np.array([metrics[name] for name in front.objective])
        gain = (theirs - front.value) * front.sign / theirs
        ours = front.value[np.argmax(gain.min(axis=1).round(9) + 1e-6 * gain.sum(axis=1))]
        rows.append(
            [count, "{}, {}".format(*printed), three(theirs), three(ours), f"{front.value[:, 0].max():.1f}"]
        )
    return markdown(
        ["Stations", "Printed", "Its plan, re-scored", "A plan of our front", "Our greatest coverage"], rows
    )


def tripathy():
    rows = []
    for network, cases in TRIPATHY.items():
        for case, (their_kw, their_plri, their_pct) in enumerate(cases, start=1):
            model, outcome, _ = planned(f"study=tripathy2023 network={network} case={case}")
            metrics, plan, growth = outcome.metrics, outcome.plan, "–"
            if case > 1:
                found = headroom(model, plan, independent=True)
                growth = f"{found.growth:.1f}" + (
                    f" ({found.growth_without_dg:.1f} without PV)" if case == 3 else ""
                )
            where = "; PV ".join(filter(None, (buses(model, plan, kind) for kind in ("station", "dg"))))
            ours = f"{metrics['loss_kw']:.2f}", their_plri, f"{metrics['plri']:.3f}", f"{metrics['vdi']:.3f}"
            rows.append([f"`{network}`", case, where, their_kw, *ours, their_pct, growth])
    header = [
        "Feeder",
        "Case",
        "Our buses",
        "Its kW",
        "Ours",
        "Its PLRI",
        "Ours",
        "Our VDI",
        "Its penetration, %",
    ]
    return markdown([*header, "Our greatest, in fleets of 200"], rows)


def battapothula():
    scales = {
        "investment_cost": 1e6,
        "travel_energy_cost": 1e3,
        "loss_cost": 1e3,
        "dg_cost": 1e6,
        "max_voltage_deviation_pu": 1,
    }
    rows = []
    for case, theirs in enumerate(BATTAPOTHULA, start=1):
        metrics = planned(f"study=battapothula2019 case={case}")[1].metrics
        pairs = zip(theirs, (metrics[name] / scale for name, scale in scales.items()), strict=True)
        rows.append([case, *(f"{its:g} / {ours:.3g}" for its, ours in pairs)])
    header = [
        "Case",
        "Stations, M$",
        "Travel, k$ a year",
        "Loss, k$ a year",
        "DGs, M$",
        "Greatest deviation, p.u.",
    ]
    searches = {
        "sequential": "case=6",
        "joint": "case=10",
        "joint by `nsga2`": "case=10 optimizer=nsga2 budget=40000",
    }
    fronts = [
        [*planned(f"study=battapothula2019 {words}")[2].values()][-1].value for words in searches.values()
    ]
    low, high = np.vstack(fronts).min(axis=0), np.vstack(fronts).max(axis=0)
    volumes = [moocore.hypervolume((front - low) / (high - low), ref=np.full(3, 1.1)) for front in fronts]
    found = ", ".join(f"{name} {volume:.4f}" for name, volume in zip(searches, volumes, strict=True))
    return f"{markdown(header, rows)}\n\nHypervolume of the fronts of cases 6 and 10: {found}."


def battapothula_counts():
    counts, study = range(1, 9), "study=battapothula2019"
    total = [
        planned(f"{study} case=3 stations.count={n} layers.upper.objectives=[total_cost]")[1] for n in counts
    ]
    sizes = "dg.total_kw=7874 dg.min_kw=0 dg.max_kw=7874"
    shared = f"case=5 {sizes} layers.lower.objectives=[loss_cost] optimizer.max_work=2e9"
    loss = [planned(f"{study} {shared} dg.count={n}")[1] for n in counts]
    rows = [
        ["Stations: least total cost, M$", *(f"{each.metrics['total_cost'] / 1e6:.3f}" for each in total)],
        [
            "DGs that share 7,874 kW: least loss, k$ a year",
            *(f"{each.metrics['loss_cost'] / 1e3:.0f}" for each in loss),
        ],
    ]
    return markdown(["Count", *counts], rows)


def bilal():
    theirs = scored(
        "study=bilal2023", (Path(__file__).parents[1] / "conf/study/bilal2023/paper_plan.csv").read_text()
    )
    found = [
        planned(f"study=bilal2023 {words}")[1]
        for words in ("", "optimizer=gwo budget=3000", "optimizer=pso budget=3000")
    ]
    rows = [
        [
            "Stations, ports",
            "20, 59",
            "20, 59",
            *(f"{each.plan.kind.size}, {each.plan.ports.sum()}" for each in found),
        ]
    ]
    for name, printed in BILAL.items():
        rows.append(
            [f"`{name}`", printed, *(f"{m[name]:,.0f}" for m in (theirs, *(each.metrics for each in found)))]
        )
    return markdown(["Dollars", "Printed", "Its plan, re-scored", "`auto`", "`gwo`", "`pso`"], rows)


if __name__ == "__main__":
    tables = {
        table.__name__: table
        for table in (pal, large_feeder, muthukannan, tripathy, battapothula, battapothula_counts, bilal)
    }
    for name in sys.argv[1:] or tables:
        publish("papers.md", name, tables[name]())

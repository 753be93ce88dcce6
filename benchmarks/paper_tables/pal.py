"""Pal, Bhattacharya and Chakraborty (2023)."""

from pages import markdown
from studies import planned, scored

from .runs import buses, printed, with_sd

CASES = {  # buses, and kWh a day by DE
    1: ("2 19 20", 5162.88), 2: ("2 10 28", 6015.17), 3: ("14 17 21", 7727.57), 4: ("14 21 28", 6240.00),
    5: ("10 21 28", 6067.78), 6: ("10 23 28", 6151.26), 7: ("10 23 28; PV 16 17 18", 6111.59),
}  # fmt: skip
METHODS = {  # Table 13, by DE
    "uncertainty=monte_carlo uncertainty.days=50": "6,119.5 ± 29.7", "uncertainty=pem": "6,111.6 ± 28.3",
    "uncertainty=history": "6,110.3",
}  # fmt: skip
OPTIMIZERS = {  # Table 14
    "ga": (6111.5456, 28.4695), "pso": (6111.8625, 28.2658), "gwo": (6111.6398, 28.7123),
    "bbo": (6111.7215, 28.5632), "sos": (6111.9563, 28.4695), "abc": (6111.5256, 28.1259),
    "bsa": (6111.5789, 28.7512), "hgso": (6111.5365, 28.4691),
}  # fmt: skip
LOSS, DEVIATION = "energy_loss_kwh", "voltage_deviation_pu"


def _chosen(overrides):
    """The buses and the metrics."""
    model, outcome, _ = planned(f"limits.enforce=false {overrides}")
    return buses(model, outcome.plan), outcome.metrics


def _at_its_buses(case, overrides):
    stations, _, pv = CASES[case][0].partition("; PV ")
    rows = [f"station,{bus}," for bus in stations.split()] + [f"dg,{bus},10.46" for bus in pv.split()]
    return scored(overrides, "\n".join(["kind,bus,kw", *rows]))


def sites():
    changes = "", "fleet=block", "selection.bounds=front", "stations.one_per_zone=false"
    rows = []
    for case, (theirs, _) in CASES.items():
        found = [_chosen(f"case={case} {change}")[0] for change in changes]
        rows.append([case, theirs, *("the same" if ours == theirs else f"**{ours}**" for ours in found)])
    return markdown(["Case", "Paper", "Ours", *(f"With `{change}`" for change in changes[1:])], rows)


def losses():
    rows = [
        [case, f"{kwh:,.1f}", *(f"{_at_its_buses(case, fleet)[LOSS]:,.1f}" for fleet in ("fleet=block", ""))]
        for case, (_, kwh) in CASES.items()
    ]
    return markdown(["Case", "Paper", "Block load", "Stated fleet"], rows)


def _by_penetration(table, case, method=""):
    rows = []
    for theirs in printed("pal_tables_10_12").query(f"table == {table}").to_dict("records"):
        percent = theirs["penetration_pct"]
        where, stated = _chosen(f"case={case} fleet.penetration={percent / 100} {method}")
        block = (
            round(7 * percent / 100) / 7 if percent <= 100 else percent / 100
        )  # fitted: its steps are sevenths
        three = theirs, _at_its_buses(case, f"fleet=block fleet.penetration={block} {method}"), stated
        figures = [with_sd(each, LOSS) for each in three] + [f"{each[DEVIATION]:.2f}" for each in three]
        rows.append([percent, *figures, where])
    header = ["kWh a day: paper", "Block load", "Stated fleet", "Deviation, p.u.: paper", "Block load"]
    return markdown(["Fleet, %", *header, "Stated fleet", "Buses, stated fleet"], rows)


def penetration():
    return _by_penetration(10, 6)


def penetration_with_pv():
    return _by_penetration(11, 7)


def correlated():
    return _by_penetration(12, 7, "uncertainty=pem_correlated")


def _case_7(title, theirs):
    found = {overrides: _chosen(f"case=7 {overrides}") for overrides in theirs}
    rows = [
        [f"`{key}`", theirs[key], with_sd(metrics, LOSS), where] for key, (where, metrics) in found.items()
    ]
    return markdown([title, "kWh a day: paper", "Stated fleet", "Buses, stated fleet"], rows)


def methods():
    return _case_7("Method", METHODS)


def optimizers():
    theirs = {f"optimizer={name}": f"{mean:,.1f} ± {sd:.1f}" for name, (mean, sd) in OPTIMIZERS.items()}
    return _case_7("Optimizer", theirs)


def large_feeder():
    metrics = planned("study=large_feeder")[1].metrics
    theirs = {
        LOSS: "86,877.5 ± 268.4", DEVIATION: "499.7 ± 0.01", "land_cost": "4,316,235",
        "weightage": "72 (42 in the text)",
    }  # fmt: skip
    rows = [[f"`{name}`", value, with_sd(metrics, name)] for name, value in theirs.items()]
    return markdown(["Mean ± SD", "Paper", "Ours"], rows)


TABLES = sites, losses, penetration, penetration_with_pv, correlated, methods, optimizers, large_feeder

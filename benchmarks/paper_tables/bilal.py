"""Bilal and Rizwan (2023)."""

from pathlib import Path

import numpy as np
from pages import markdown
from studies import planned

from evcs_flows.style import BLUE, GREY

from .runs import broken_down, figure, printed

STUDY = "study=bilal2023"
PLAN = Path(__file__).parents[2] / "conf/study/bilal2023/paper_plan.csv"
TABLE_11 = {
    "investment_cost": "8,657,600", "electrification_cost": "5,419", "travel_energy_cost": "9.51 × 10⁸",
    "travel_time_cost": "280", "charging_cost_loss": "3.77", "total_cost": "–",
}  # fmt: skip


def _its_plan():
    return broken_down(f"{STUDY} case=paper", PLAN)


def totals():
    searches = "", "optimizer=gwo budget=3000", "optimizer=pso budget=3000"
    found = [_its_plan()[0], *(planned(f"{STUDY} {words}")[1] for words in searches)]
    rows = [
        ["Stations, ports", "20, 59", *(f"{each.plan.kind.size}, {each.plan.ports.sum()}" for each in found)]
    ]
    for name, theirs in TABLE_11.items():
        rows.append([f"`{name}`", theirs, *(f"{each.metrics[name]:,.0f}" for each in found)])
    return markdown(["Dollars", "Printed", "`case=paper`", "`auto`", "`gwo`", "`pso`"], rows)


def stations():
    theirs, ours = printed("bilal_tables_8_10"), _its_plan()[1]
    forms = {"investment_cost": ",.0f", "electrification_cost": ",.0f", "charging_cost_loss": ".3f"}
    columns = [theirs.site, ours.vehicles_per_day.map("{:.0f}".format)]
    for name, form in forms.items():
        columns += [[f"{cost:{form}}" for cost in theirs[name]], [f"{cost:,.0f}" for cost in ours[name]]]
    rows = [*zip(*columns, strict=True)]
    correlations = (f"{theirs[name].corr(ours[name]):.3f}".replace("-", "−") for name in forms)
    rows.append(["Correlation", "", *(cell for each in correlations for cell in ("", each))])
    header = ["Investment: paper", "Ours", "Electrification: paper", "Ours", "CCL: paper", "Ours"]
    return markdown(["Station", "Vehicles a day", *header], rows)


def vehicles():
    theirs, (_, by_station, by_vehicle) = printed("bilal_tables_8_10"), _its_plan()
    ways = {"travel_energy_cost_per_vehicle": "Energy", "travel_time_cost_per_vehicle": "Time"}
    with figure("bilal_costs", (9, 6.5)) as drawing:
        above, below = drawing.subplots(2, 2)
        x = np.arange(len(theirs))
        for axes, name in zip(above, ("investment_cost", "electrification_cost"), strict=True):
            for table, shift, colour, who in ((theirs, -0.2, GREY, "Paper"), (by_station, 0.2, BLUE, "Ours")):
                axes.bar(x + shift, 100 * table[name] / table[name].sum(), 0.4, color=colour, label=who)
            axes.set_xticks(x, theirs.site, rotation=90)
            axes.set_ylabel(f"Share of the {name.replace('_', ' ')} (%)")
        above[0].legend(frameon=False)
        for axes, (name, what) in zip(below, ways.items(), strict=True):
            axes.plot(np.arange(len(by_vehicle)) + 1, by_vehicle[name], ".", color=BLUE, ms=3)
            axes.set(xlabel="Vehicle", ylabel=f"{what} cost of one trip ($)", ylim=(0, None))
    rows = [
        [what, *(f"{value:.4g}" for value in by_vehicle[name].agg(["min", "mean", "max", "sum"]))]
        for name, what in ways.items()
    ]
    return markdown(["Dollars for one trip", "Least", "Mean", "Greatest", "All 500 vehicles"], rows)


TABLES = totals, stations, vehicles

"""What the study assumed, and what the result was made from."""

from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

from .blocks import Section, Table
from .run import Run
from .wording import amount, counted, listed, number, percent

_METHODS = {
    "mean": "None: the mean day only",
    "pem": "Point estimates",
    "pem_correlated": "Point estimates, with correlations",
    "monte_carlo": "Monte Carlo samples",
    "history": "Real days",
}
_MODELS = {
    "flat": "The same in every hour",
    "shape": "A daily shape",
    "tmy3": "The typical year of Greensboro, North Carolina, not the site's own",
    "trips": "Drawn from distributions of arrival, charge and distance",
    "block": "All charge at the same time",
    "probability": "Each charges with a given chance in each hour",
    "home_charging": "Each charges after its last trip of the day",
}
_SELECTIONS = {
    "fuzzy": "The greatest sum of fuzzy memberships",
    "minmax": "The best on its worst objective",
    "weights": "The least weighted sum",
}


def assumptions(run: Run) -> Section:
    table = Table("What the study takes as given", ["Subject", "Setting"], list(_assumed(run)), 2)
    return Section("Assumptions", run.summary.get("assumptions", []), tables=[table], listing=run.config_text)


def _assumed(run: Run) -> Iterator[tuple[str, str]]:
    config, feeder, plan = run.config, run.feeder, run.outcome.plan
    limits, fleet, costs = config["limits"], config["fleet"], config["costs"]
    if feeder.exists:
        load = amount(feeder.p_kw.sum(), "kW")
        yield (
            "Feeder",
            f"{feeder.name}: {feeder.bus_ids.size:,} buses, radial and balanced; {load} of nominal load",
        )
        yield "Other load", f"{_source(config['load'])}, at {percent(config['load'].get('scale', 1), 3)}"
        band = f"{limits['v_min']:g} to {limits['v_max']:g} p.u., at a risk of {percent(limits['risk'])} in any hour"
        yield "Voltage limits", band + ("" if limits["enforce"] else "; not enforced")
    if fleet["model"] != "none":
        parts = [_source(fleet), *([counted(fleet["vehicles"], "vehicle")] if fleet.get("vehicles") else [])]
        parts.append(f"a penetration of {percent(fleet.get('penetration', 1), 3)}")
        parts += [f"chargers of {amount(fleet['charger_kw'], 'kW')}"] if fleet.get("charger_kw") else []
        yield "Vehicles", "; ".join(parts)
    if (plan.technology == "pv").any():
        yield "Sun", _source(config["solar"])
    if roads := run.roads:
        way = f"the nearest station, {'by road' if roads.is_graph else 'in a straight line'}"
        if config["stations"]["shares"] == "nearest" and not config["plan"]:
            yield "Drivers", f"Go to {way}"
        else:
            yield "Drivers", f"Coverage and distance are to {way}; the load follows the plan's own shares"
    if run.validated or config["uncertainty"]["name"] == "mean":
        yield "Uncertainty", _METHODS.get(config["uncertainty"]["name"], config["uncertainty"]["name"])
    if any(unit.startswith("currency") for unit in run.outcome.units.values()):
        prices = (
            f"{costs['electricity_per_kwh']:g} a kWh bought, {costs['uncharged_per_kwh']:g} a kWh not charged"
        )
        yield "Costs", f"Over {number(costs['horizon_years'])} years; {prices}"
    if run.searches:
        yield "Search", f"Optimizer {config['optimizer']['name']}, seed {config['seed']}"
    if any(search.front.objective.size > 1 for search in run.searches):
        yield "Compromise", _SELECTIONS.get(config["selection"]["name"], config["selection"]["name"])


def _source(group: Mapping[str, Any]) -> str:
    if not (path := group.get("path")):
        return _MODELS.get(group["model"], f"The model '{group['model']}'")
    return "From " + listed([PurePath(each).name for each in ([path] if isinstance(path, str) else path)])


def lineage(run: Run) -> Section:
    summary = run.summary
    text = (
        f"Run {summary['run_id']}, made with evcs-planner {run.version}. With that id or the run's folder, "
        "“evcs lineage” verifies every checksum and “evcs replay” makes the result again."
    )
    files = [[name, file, sha256] for name, sums in run.checksums.items() for file, sha256 in sums.items()]
    stages = [
        [
            stage["name"].replace("_", " "),
            stage["sha256"][:12],
            "cached" if stage["cached"] else f"{stage['seconds']:.2f}",
        ]
        for stage in summary["stages"]
    ]
    tables = [
        Table("Input files", ["Input", "File", "SHA-256"], files, 3),
        Table("Stages", ["Stage", "SHA-256 begins", "Seconds"], stages, 2),
    ]
    return Section("Lineage", [text], tables=tables)

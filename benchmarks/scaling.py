"""The time to score one plan with ten times the buses, scenarios or vehicles, and the memory that scoring takes."""

import tracemalloc
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
from measuring import spread, timed
from pages import markdown
from studies import study_of

import evcs_core
from evcs_core.planner import build_model
from evcs_core.siting.plans import Plans

STUDY = "study=stations_and_pv dg.count=0 uncertainty.stress_days=200"
DAYS = "network=case69 uncertainty=monte_carlo uncertainty.days="
WORK, REPEATS = 40_000_000, 7  # bus solutions for one timing


def generated(buses, *, line):
    """3 MW on a line, or on a tree in which a bus hangs on one of the 30 before it. The voltage falls by 5 %."""
    rng, number = np.random.default_rng(0), np.arange(1, buses)
    above = number - 1 if line else np.maximum(number - rng.integers(1, 31, buses - 1), 0)
    p_kw = np.r_[0, rng.uniform(0.5, 1.5, buses - 1)] * 3000 / buses

    def feeder(impedance):
        return evcs_core.make_feeder(
            name="generated", base_kva=1000, base_kv=11, bus_ids=np.arange(buses), p_kw=p_kw, q_kvar=p_kw / 3,
            sources={0: 1.0}, from_bus=above, to_bus=number, r_pu=impedance, x_pu=impedance,
        )  # fmt: skip

    return feeder(1e-7 * 0.05 / (1 - evcs_core.power_flow(feeder(1e-7)).vm_pu.min()))


def landscape_of(overrides, feeder=None):
    study = study_of(f"{STUDY} {overrides}")
    if feeder:
        study = replace(study, network=SimpleNamespace(load=lambda: feeder))
    return study.landscape(build_model(study), "upper", Plans.nothing())


def random_rows(landscape, count):
    return landscape.decode(np.random.default_rng(0).random((count, landscape.space.width)))


def seconds_each(landscape):
    rows = random_rows(landscape, WORK // landscape.work_per_plan)
    seconds, (costs, _) = timed(lambda: landscape.score(rows))
    assert np.isfinite(costs).all()
    return seconds / len(rows)


def peak_mb(landscape, times):
    rows = random_rows(landscape, times * WORK // landscape.work_per_plan)
    tracemalloc.start()
    landscape.score(rows)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def row(name, small, large):
    seconds = np.array([(seconds_each(small), seconds_each(large)) for _ in range(REPEATS + 1)])[1:]
    times = (f"{1e3 * each:.2f}" for each in np.median(seconds, axis=0))
    memory = f"{peak_mb(large, 1):.1f}, {peak_mb(large, 10):.1f}"
    return [name, *times, spread(seconds[:, 1] / seconds[:, 0], 1), memory]


if __name__ == "__main__":
    pairs = {
        "1,200 to 12,000 buses": [landscape_of("", generated(n, line=False)) for n in (1200, 12_000)],
        "The same in one line": [landscape_of("", generated(n, line=True)) for n in (1200, 12_000)],
        "256 to 2,560 days": [landscape_of(f"{DAYS}{n}") for n in (256, 2560)],
        "200 to 2,000 vehicles": [
            landscape_of(f"limits.enforce=false fleet.vehicles={n}") for n in (200, 2000)
        ],
    }
    header = [
        "From, to",
        "A plan, ms",
        "Ten times as large, ms",
        "Ratio",
        "MB for some plans, and ten times as many",
    ]
    print(markdown(header, [row(name, *pair) for name, pair in pairs.items()]))

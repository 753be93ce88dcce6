"""Writes the bundled tables that are drawn or fitted, so that anyone can see how they were made.

python benchmarks/assumed_inputs.py delhi            the vehicles and substations of bilal2023
python benchmarks/assumed_inputs.py sun FILE OUT     a table for solar.model=fitted, from measurements
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from evcs_core.solar.file import IrradianceFile
from evcs_core.uncertainty.seasons import season_of

DELHI = Path(__file__).resolve().parents[1] / "conf/study/bilal2023"
SPREAD_KM = 1.0
KM_A_DEGREE = 111.2


def delhi():
    """Each place is near a site that is drawn by its population density; no two substations share a site."""
    sites, rng = pd.read_csv(DELHI / "sites.csv"), np.random.default_rng(2023)
    for name, count, again in (("vehicles", 500, True), ("substations", 11, False)):
        near = sites.iloc[
            rng.choice(len(sites), count, again, sites.people_per_km2 / sites.people_per_km2.sum())
        ]
        north, east = rng.normal(0, SPREAD_KM / KM_A_DEGREE, (2, count))
        places = {
            "latitude": near.latitude + north,
            "longitude": near.longitude + east / np.cos(np.radians(near.latitude)),
        }
        pd.DataFrame(places).to_csv(DELHI / f"{name}.csv", index=False, float_format="%.4f")


def sun(measured, out):
    year = IrradianceFile(path=measured).load()
    rows = []
    for season in range(4):
        w_m2, air_c = (values[season_of(year.date, 4) == season] for values in (year.w_m2, year.air_c))
        figures = {
            "mean_w_m2": np.nanmean(w_m2, 0),
            "sd_w_m2": np.nanstd(w_m2, 0),
            "max_w_m2": np.nanmax(w_m2, 0),
        }
        rows.append(
            pd.DataFrame({"season": season + 1, "hour": range(24), **figures, "air_c": np.nanmean(air_c, 0)})
        )
    pd.concat(rows).to_csv(out, index=False, float_format="%.1f")


if __name__ == "__main__":
    {"delhi": delhi, "sun": sun}[sys.argv[1]](*sys.argv[2:])

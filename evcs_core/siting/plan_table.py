"""A plan as the rows of `plan.csv`, and back."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints, Texts, variable
from ..errors import InputError, did_you_mean
from ..grid.feeder import Feeder
from ..tables import Column, Table, TableOptions, read_table
from ..uncertainty.scenarios import Scenarios
from .assets import kvar_per_kw
from .plans import CAPACITOR, DG, KINDS, STATION, TECHNOLOGIES, Plans
from .sites import Sites, buses_of, optional_amounts, optional_texts

COLUMNS = ("kind", "bus", "site", "kw", "kvar", "ports")
OPTIONAL_COLUMNS = ("share", "technology")


@dataclass(frozen=True, eq=False)
class GivenPlan:
    """A user's plan. A station's rating or ports may still be open (NaN or 0), for the fleet to settle."""

    plan: Plans
    share: Floats = variable("station", "1", "the station's share of the fleet")

    def settled(self, scenarios: Scenarios, charger_kw: float, power_factor: float) -> Plans:
        plan, station = self.plan, self.plan.kind == STATION
        kw, ports = plan.kw.copy(), plan.ports.copy()
        if scenarios.has_fleet:
            ports[:, station] = np.where(ports[:, station] > 0, ports[:, station], scenarios.ports)
            kw = np.where(np.isnan(kw), ports * charger_kw, kw)
        kvar = np.where(np.isnan(plan.kvar), kw * kvar_per_kw(power_factor), plan.kvar)
        return replace(plan, kw=kw, kvar=kvar, ports=ports)


def plan_rows(plan: Plans, share: Floats, feeder: Feeder, sites: Sites) -> list[dict[str, Any]]:
    """One plan's units. A share is given only where the shares differ."""
    rows = []
    for unit, kind in enumerate(plan.kind.tolist()):
        site = plan.site[0, unit]
        row = {
            "kind": kind,
            "bus": feeder.bus_ids[plan.bus[0, unit]].item(),
            "site": (sites.name[site].item() or None) if site >= 0 else None,
            "kw": float(plan.kw[0, unit]),
            "kvar": float(plan.kvar[0, unit]),
            "ports": int(plan.ports[0, unit]) or None,
        }
        if kind == STATION and share.size and np.ptp(share):
            row["share"] = float(share[unit])
        if kind == DG:
            row["technology"] = str(plan.technology[unit])
        rows.append(row)
    return rows


def read_plan(
    path: Path, feeder: Feeder, sites: Sites, *, technology: str, dg_power_factor: float, has_fleet: bool
) -> GivenPlan:
    """Read `plan.csv`. A DG with no technology or kvar takes the study's."""
    columns = {name: Column(required=name in ("kind", "bus")) for name in COLUMNS + OPTIONAL_COLUMNS}
    table = read_table(path, columns, options=TableOptions(), group="plan")
    kind = _one_of(table, "kind", np.char.lower(table.texts("kind")), KINDS)
    given = np.char.lower(optional_texts(table, "technology"))
    technologies = np.where((kind == DG) & (given != ""), given, technology)
    technologies = np.where(kind == DG, _one_of(table, "technology", technologies, TECHNOLOGIES), "")
    kw, kvar, ports, share = (optional_amounts(table, name) for name in ("kw", "kvar", "ports", "share"))

    station, capacitor = kind == STATION, kind == CAPACITOR
    _refuse(
        table, np.isnan(kw) & ~capacitor & ~(station & has_fleet), "kw is missing.", "Give the rating in kW."
    )
    _refuse(table, station & (kw == 0), "a station's kw is 0.", "Give its rating, or remove the row.")
    _refuse(table, capacitor & np.isnan(kvar), "kvar is missing.", "Give the capacitor's rating in kvar.")
    _refuse(table, capacitor & (kw > 0), "a capacitor has no kw.", "Give its rating under kvar.")
    _refuse(table, ports % 1 > 0, "ports is no whole number.", "Give whole ports.")
    kw = np.where(capacitor, 0.0, kw)
    kvar = np.where(np.isnan(kvar) & (kind == DG), kw * kvar_per_kw(dg_power_factor), kvar)

    bus = buses_of(table, feeder)
    site = _sites_of(table, station, bus, sites)
    order = np.lexsort([site, bus, np.array([KINDS.index(name) for name in kind])])  # as a search orders them
    by_plan: Any = (
        values[None, order] for values in (bus, site, kw, kvar, np.nan_to_num(ports).astype(np.int64))
    )
    shares = _shares(table, station, share)[order][: station.sum()]
    return GivenPlan(Plans(kind[order], technologies[order], *by_plan), shares)


def _refuse(table: Table, wrong: Bools, cause: str, remedy: str) -> None:
    if wrong.any():
        raise InputError(cause, table.place(int(wrong.argmax())), remedy)


def _one_of(table: Table, column: str, values: Texts, known: tuple[str, ...]) -> Texts:
    wrong = ~np.isin(values, known)
    for value in values[wrong][:1]:
        _refuse(table, wrong, f"unknown {column} '{value}'.", did_you_mean(value, known))
    return values


def _sites_of(table: Table, station: Bools, bus: Ints, sites: Sites) -> Ints:
    """A station's site is the one it names, or else the first at its bus; it may have none."""
    site, names = np.full(bus.size, -1), optional_texts(table, "site")
    for row in np.flatnonzero(station).tolist():
        here = np.flatnonzero(sites.bus == bus[row])
        if names[row] and (sites.name != "").any():
            here = here[sites.name[here] == names[row]]
            if not here.size:
                cause = f"the study has no site '{names[row]}' at bus {table.texts('bus')[row]}."
                raise InputError(
                    cause, table.place(row), "Correct the site or the bus, or leave the site empty."
                )
        site[row] = here[0] if here.size else -1
    return site


def _shares(table: Table, station: Bools, share: Floats) -> Floats:
    if np.isnan(share[station]).all():
        return np.full(station.size, 1 / max(1, int(station.sum())))
    _refuse(table, station & np.isnan(share), "share is missing.", "Give it for every station or for none.")
    total = share[station].sum()
    _refuse(table, station & (abs(total - 1) > 0.011), f"the shares sum to {total:g}.", "They must sum to 1.")
    return np.asarray(share / total)

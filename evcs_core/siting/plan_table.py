"""A plan as the rows of `plan.csv`, and back."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints, Texts
from ..errors import InputError, did_you_mean
from ..grid.feeder import Feeder
from ..model import Model
from ..tables import Column, Table, TableOptions, read_table
from ..tables.optional import optional_amounts, optional_texts
from .plans import CAPACITOR, DG, KINDS, STATION, TECHNOLOGIES, Plans
from .sites import Sites
from .stations import Stations
from .units import kvar_per_kw

COLUMNS = ("kind", "bus", "site", "kw", "kvar", "ports")
OPTIONAL_COLUMNS = ("share", "technology")


@dataclass(frozen=True, eq=False)
class GivenPlan:
    """A user's plan. A station's rating or ports may still be open (NaN or 0), for the fleet to settle."""

    plan: Plans
    states_shares: bool

    @property
    def share(self) -> Floats:
        """By station; equal unless stated."""
        return np.asarray(self.plan.share[0, self.plan.kind == STATION])

    def settled(self, model: Model, stations: Stations) -> Plans:
        plan, station, scenarios = self.plan, self.plan.kind == STATION, model.scenarios
        kw, ports, share = plan.kw.copy(), plan.ports.copy(), plan.share.copy()
        if stations.shares == "nearest" and model.access and not self.states_shares:
            share[:, station] = model.access.serve(plan.site[:, station]).share
        if scenarios.has_fleet:
            ports = np.where(station & np.isnan(kw) & (ports == 0), scenarios.ports_for(share), ports)
            kw = np.where(np.isnan(kw), ports * scenarios.charger_kw, kw)
            fitting = np.ceil(kw / scenarios.charger_kw - 1e-9).astype(np.int64)
        else:
            share[:, station], fitting = kw[:, station] / (kw[:, station].sum() or 1), stations.ports_of(kw)
        kvar = np.where(np.isnan(plan.kvar), kw * kvar_per_kw(stations.power_factor), plan.kvar)
        return replace(
            plan, kw=kw, kvar=kvar, ports=np.where(station & (ports == 0), fitting, ports), share=share
        )


def plan_rows(plan: Plans, feeder: Feeder, sites: Sites, *, with_shares: bool) -> list[dict[str, Any]]:
    """One plan's units."""
    rows = []
    for unit, kind in enumerate(plan.kind.tolist()):
        site = plan.site[0, unit]
        row = {
            "kind": kind,
            "bus": feeder.bus_ids[plan.bus[0, unit]].item() if feeder.exists else None,
            "site": (sites.name[site].item() or None) if site >= 0 else None,
            "kw": float(plan.kw[0, unit]),
            "kvar": float(plan.kvar[0, unit]),
            "ports": int(plan.ports[0, unit]) or None,
        }
        if kind == STATION and with_shares:
            row["share"] = float(plan.share[0, unit])
        if kind == DG:
            row["technology"] = str(plan.technology[unit])
        rows.append(row)
    return rows


def plan_table(path: Path) -> Table:
    columns = {name: Column(required=name == "kind") for name in COLUMNS + OPTIONAL_COLUMNS}
    return read_table(path, columns, options=TableOptions(), group="plan")


def read_plan(
    path: Path | Table,
    feeder: Feeder,
    sites: Sites,
    *,
    technology: str,
    dg_power_factor: float,
    has_fleet: bool,
) -> GivenPlan:
    """Read `plan.csv`, or its `plan_table`. A DG with no technology or kvar takes the study's."""
    table = path if isinstance(path, Table) else plan_table(path)
    kind = _one_of(table, "kind", np.char.lower(table.texts("kind")), KINDS)
    given = np.char.lower(optional_texts(table, "technology"))
    technologies = np.where((kind == DG) & (given != ""), given, technology)
    technologies = np.where(kind == DG, _one_of(table, "technology", technologies, TECHNOLOGIES), "")
    kw, kvar, ports, share = (optional_amounts(table, name) for name in ("kw", "kvar", "ports", "share"))

    station, capacitor = kind == STATION, kind == CAPACITOR
    _refuse(
        table, np.isnan(kw) & ~capacitor & ~(station & has_fleet), "kw is missing.", "Give the rating in kW."
    )
    _refuse(
        table, station & (kw == 0) & has_fleet, "a station's kw is 0.", "Give its rating, or remove the row."
    )
    _refuse(table, capacitor & np.isnan(kvar), "kvar is missing.", "Give the capacitor's rating in kvar.")
    _refuse(table, capacitor & (kw > 0), "a capacitor has no kw.", "Give its rating under kvar.")
    _refuse(table, ports % 1 > 0, "ports is no whole number.", "Give whole ports.")
    kw = np.where(capacitor, 0.0, kw)
    kvar = np.where(np.isnan(kvar) & (kind == DG), kw * kvar_per_kw(dg_power_factor), kvar)

    bus, site = _places(table, station, feeder, sites)
    order = np.lexsort([site, bus, np.array([KINDS.index(name) for name in kind])])  # as a search orders them
    figures = (
        kw,
        kvar,
        np.nan_to_num(ports).astype(np.int64),
        _shares(table, station, share),
        np.ones(bus.size, bool),
    )
    by_plan: Any = (values[None, order] for values in (bus, site, *figures))
    return GivenPlan(Plans(kind[order], technologies[order], *by_plan), not np.isnan(share[station]).all())


def _refuse(table: Table, wrong: Bools, cause: str, remedy: str) -> None:
    if wrong.any():
        raise InputError(cause, table.place(int(wrong.argmax())), remedy)


def _one_of(table: Table, column: str, values: Texts, known: tuple[str, ...]) -> Texts:
    wrong = ~np.isin(values, known)
    for value in values[wrong][:1]:
        _refuse(table, wrong, f"unknown {column} '{value}'.", did_you_mean(value, known))
    return values


def _places(table: Table, station: Bools, feeder: Feeder, sites: Sites) -> tuple[Ints, Ints]:
    """Buses and sites. A station needs only one of them: its site is else the first free one at its bus, if any."""
    buses, names = optional_texts(table, "bus"), optional_texts(table, "site")
    bus, site = np.zeros(len(table), np.int64), np.full(len(table), -1)
    named = station & (names != "") & (sites.name != "").any()
    placed = (buses != "") & feeder.exists
    _refuse(
        table,
        ~station & (not feeder.exists),
        "only stations can stand where there is no feeder.",
        "Choose a network.",
    )
    _refuse(
        table,
        ~named & ~placed,
        f"the {'bus' if feeder.exists else 'site'} is missing.",
        "Say where the unit stands.",
    )
    for row in range(len(table)):
        here = np.arange(sites.bus.size)
        if placed[row]:
            bus[row] = feeder.positions([buses[row]], table.place(row))[0]
            here = here[sites.bus == bus[row]]
        if named[row]:
            known, here = sites.name[here], here[np.char.lower(sites.name[here]) == names[row].lower()]
            if not here.size:
                cause = f"the study has no site '{names[row]}'{f' at bus {buses[row]}' * bool(placed[row])}."
                raise InputError(cause, table.place(row), did_you_mean(names[row], known))
            here = here[np.argsort(sites.name[here] != names[row], kind="stable")[:1]]
        if station[row] and here.size:
            site[row] = here[np.isin(here, site).argmin()]
            bus[row] = sites.bus[site[row]]
    return bus, site


def _shares(table: Table, station: Bools, share: Floats) -> Floats:
    if np.isnan(share[station]).all():
        return station / max(1, int(station.sum()))
    _refuse(table, station & np.isnan(share), "share is missing.", "Give it for every station or for none.")
    total = share[station].sum()
    _refuse(table, station & (abs(total - 1) > 0.011), f"the shares sum to {total:g}.", "They must sum to 1.")
    return np.where(station, share / total, 0.0)

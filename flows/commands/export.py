"""`evcs export`: a run's feeder with its plan on it, for pandapower or MATPOWER."""

from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

import numpy as np
import yaml

from evcs_core.errors import InputError
from evcs_core.export.matpower import bus_numbers, write_matpower
from evcs_core.export.pandapower import write_pandapower
from evcs_core.export.snapshot import Snapshot, snapshot
from evcs_core.grid.feeder import Feeder
from evcs_core.inputs.sources import existing
from evcs_core.limits.settings import Limits
from evcs_core.model import Model
from evcs_core.results.outcome import Outcome
from evcs_core.siting.sites import Sites
from evcs_core.uncertainty.scenarios import Scenarios

from ..store import netcdf
from ..terminal import printable, tell
from .words import numbers

T = TypeVar("T")

_USAGE = "Write evcs export RUN_FOLDER FILE, where FILE ends in .json (pandapower), .m or .mat (MATPOWER)."


def export(words: Sequence[str]) -> int:
    if len(words) < 2:
        raise InputError("a run's folder and a file are needed.", "evcs export", _USAGE)
    folder, path = existing(words[0], "the run's folder"), Path(words[1]).expanduser()
    hour = numbers(words[2:], ["hour"], "export").get("hour")
    if path.suffix.lower() not in (".json", ".m", ".mat"):
        raise InputError("the name says no format.", str(path), _USAGE)
    if path.exists():
        raise InputError("this file exists.", str(path), "Choose another name, or remove the file yourself.")
    model, outcome = _read_run(folder)
    state = snapshot(model, outcome.plan, hour)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.suffix.lower() == ".json":
            write_pandapower(state, path)
        else:
            write_matpower(state, path, model.limits.v_min, model.limits.v_max)
    except OSError as error:
        raise InputError(
            f"cannot be written: {error.strerror}.", str(path), "Choose another place."
        ) from error
    when = "every unit at its rating" if hour is None else f"the expected powers of hour {hour:g}"
    print(printable(f"wrote {path}: {state.load_factor:.4g} times the nominal load, and {when}"))
    _show_solution(state, as_matpower=path.suffix.lower() != ".json")
    return 0


def _read_run(folder: Path) -> tuple[Model, Outcome]:
    """From its stages alone, so that the input files may have moved or changed."""

    def stage(cls: type[T], name: str, feeder: Feeder | None = None) -> T:
        dataset = netcdf.read(folder / "stages" / f"{name}.nc")
        return netcdf.from_dataset(cls, dataset, feeder.bus_ids if feeder else None)

    try:
        feeder = stage(Feeder, "ingest_network")
        limits = Limits(**yaml.safe_load((folder / "config.yaml").read_text(encoding="utf-8"))["limits"])
        model = Model(
            feeder, stage(Sites, "ingest_sites", feeder), stage(Scenarios, "sample", feeder), limits
        )
        outcome = stage(Outcome, "assess", feeder)
    except (OSError, KeyError, TypeError, ValueError, yaml.YAMLError) as error:
        cause = "this is no whole run folder of this version."
        raise InputError(
            cause, str(folder), "Name the folder that a run printed after 'results:'."
        ) from error
    if not feeder.exists:
        raise InputError("this study has no feeder.", str(folder), "Its plan is in plan.csv.")
    return model, outcome


def _show_solution(state: Snapshot, *, as_matpower: bool) -> None:
    feeder, flow = state.feeder, state.flow()
    if as_matpower and not np.array_equal(bus_numbers(state), feeder.bus_ids):
        print("buses are numbered from 1, as MATPOWER needs; mpc.bus_name holds their ids")
    if not flow.converged[0]:
        tell(
            "warning",
            "The power flow has no solution in this state. hour=N exports an hour's expected powers.",
        )
        return
    vm_pu = flow.vm_pu[0]
    lowest = f"{vm_pu.min():.5f} p.u., at bus {feeder.bus_ids[vm_pu.argmin()]}"
    print(printable(f"it loses {flow.loss_kw[0]:,.3f} kW; the lowest voltage is {lowest}"))
    tree = feeder.tree
    in_shunts = tree.lost[tree.node] / tree.ratio[tree.node] ** 2 if as_matpower else feeder.no_load_kw
    if abs(kw := in_shunts @ vm_pu**2) >= 5e-4:
        print(f"of that loss, {kw:,.3f} kW is no-load loss, which this format holds in bus shunts")

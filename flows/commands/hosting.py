"""`evcs hosting`: how much each bus can take. It reads only the feeder and its load, and starts no server."""

from collections.abc import Sequence

import numpy as np

from evcs_core.checks import check_feeder
from evcs_core.errors import InputError
from evcs_core.limits.hosting import hosting_capacity
from evcs_core.results.claims import untested_limits
from evcs_core.tables import write_table

from ..config.composition import compose_config
from ..config.settings import make_settings
from ..services.home import evcs_home
from ..store.disk import written_aside
from ..store.run_folder import choose_folder
from ..terminal import short_path, table, tell

_SHOWN = 10


def hosting(overrides: Sequence[str], config_dirs: Sequence[str]) -> int:
    settings = make_settings(compose_config(overrides, config_dirs))
    study, path = (
        settings.study,
        choose_folder(settings.options.output_dir, evcs_home(), "hosting") / "hosting.csv",
    )
    if path.exists():
        raise InputError(
            "this file is there already.", str(path), "Choose another output_dir, or remove it yourself."
        )
    feeder, load = study.network.load(), study.load.load()
    if not feeder.exists:
        raise InputError("this study has no feeder.", "evcs hosting", "Choose one with network=.")
    notes = check_feeder(study, feeder) + load.reading.warnings
    factor = study.load.scale * float((np.nanmax if study.hosting.at == "peak" else np.nanmin)(load.factor))
    found = hosting_capacity(feeder, study.limits, factor, study.hosting.kind)

    rows = [
        {"bus": bus, "kw": float(np.floor(100 * kw) / 100), "limited_by": limit}
        for bus, kw, limit in zip(feeder.bus_ids.tolist(), found.kw, found.limited_by.tolist(), strict=True)
    ]
    path.parent.mkdir(parents=True, exist_ok=True)
    with written_aside(path) as partial:
        write_table(partial, rows, ["bus", "kw", "limited_by"])

    what = "PV" if study.hosting.kind == "pv" else "load"
    print(
        f"{feeder.name}: extra {what} that one bus can take, at {factor:.3g} of the nominal load. The tightest:\n"
    )
    tightest = [rows[at] for at in np.argsort(found.kw, kind="stable")[:_SHOWN]]
    print(
        table(
            ["bus", "limited by", "kW"], [[r["bus"], r["limited_by"], f"{r['kw']:,.1f}"] for r in tightest], 2
        )
    )
    if untested := untested_limits(feeder, study.limits):
        print(f"\nNot tested: {'; '.join(untested)}. These may allow far less.")
    print(f"\nall {len(rows):,} buses: {short_path(path)}", flush=True)
    for note in notes + found.already_broken:
        tell("warning", note)
    return 0

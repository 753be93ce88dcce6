"""Has the installed release write down its interface and a few results, for the tests beside this file.

    RELEASE/.venv/bin/python tests/compatibility/record_release.py NAME /srv/studies

`NAME.json` gets the interface, and `NAME.tar.xz` the studies, run folders and MLflow store that the release's own
commands make in the second argument. Records hold absolute paths, so that is a new folder with a neutral name.
Every input is made up, but for the sun, which is the bundled one. The files are packed as they were written. Only
Plotly's 5 MB of JavaScript is kept out of the reports, by a stand-in for that one file.
"""

import json
import lzma
import os
import re
import shutil
import subprocess
import sys
import tarfile
from dataclasses import fields, is_dataclass
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

import yaml
from public_names import described

import evcs_core
from evcs_core import hooks
from evcs_core.registry import registry
from evcs_flows.cli import COMMANDS
from evcs_flows.config.composition import compose_config, hydra_session
from evcs_flows.config.own_study import choices
from evcs_flows.config.settings import make_settings

HERE, CONF, EVCS = (
    Path(__file__).parent,
    Path(str(files("evcs_conf"))),
    Path(sys.executable).with_name("evcs"),
)
GROUPS = (
    "network",
    "roads",
    "fleet",
    "solar",
    "load",
    "uncertainty",
    "layers",
    "optimizer",
    "selection",
    "runner",
)
FEW_DAYS = "uncertainty.days=20 uncertainty.stress_days=20 validation.days=2000"
RUNS = (
    f"study=town/study.yaml solar.path=inputs/sun.csv {FEW_DAYS} output_dir=search",
    "evaluate plan=inputs/plan.csv study=stations_and_pv fleet=charging_log fleet.path=inputs/log.csv "
    f"fleet.time_zone=UTC {FEW_DAYS} output_dir=given",
    "study=inputs/region.yaml output_dir=roads",
    "-m study=dg_siting optimizer=de,pso budget=200 output_dir=sweep",
)
INPUTS = {
    "plan.csv": "kind,bus,kw,kvar,share,technology\nstation,10,,,0.6,\nstation,28,,,0.4,\n"
    "dg,18,300,,,dispatchable\ncapacitor,30,,900,,\n",
    "log.csv": "start,end,energy_kwh\n"
    + "".join(
        f"2024-03-{day:02} {hour:02}:15,2024-03-{day:02} {hour + 2:02}:45,{5 + day * hour % 11}\n"
        for day in range(1, 29)
        for hour in range(6 + day % 3, 21, 3)
    ),
    "trips.csv": "HOUSEID,VEHID,VEHTYPE,DRVR_FLG,TRAVDAY,ENDTIME,VMT_MILE,WTTRDFIN\n"
    + "".join(f"{900 + n},01,01,01,0{1 + n % 7},{12 + n % 10}30,{5 + n * 7 % 40},100\n" for n in range(120)),
    "links.csv": "from,to,length_km\n1,2,4\n2,3,3\n3,4,6\n4,5,2\n5,1,9\n2,5,5\n",
    "sites.csv": "site,node,land_cost\nMill,1,30000\nSchool,3,52000\nDepot,4,21000\nFerry,5,44000\n",
    "region.yaml": """\
network: none
uncertainty: mean
roads: {path: links.csv, service_km: 4}
sites: {path: sites.csv}
defaults: [{override /fleet: nhts}]
fleet: {path: trips.csv}
stations: {count: 2, one_per_zone: false, shares: nearest}
layers:
  upper: {assets: [stations], objectives: [coverage_pct, land_cost]}
""",
}


def interface():
    with hydra_session():
        groups = {group: choices(group) for group in GROUPS}
        studies = choices("study")
    usage = subprocess.run([EVCS, "--help"], capture_output=True, text=True, check=True).stdout
    protocols = (hooks.Optimizer, hooks.Network, hooks.Reader, hooks.Objective)
    specs = (value for name, value in vars(hooks).items() if name.startswith("evcs_"))
    plans = sys.modules[evcs_core.Assessment.__module__].Plans
    config = config_of("")
    return {
        "names": {name: described(getattr(evcs_core, name)) for name in evcs_core.__all__},
        "plans": described(plans)["attributes"],
        "hooks": {each.__name__: described(each) for each in (*protocols, *specs)},
        "plugins": {
            f"{p.kind} {p.name}": [spec.name for spec in fields(p.cls)] if is_dataclass(p.cls) else []
            for p in registry().plugins
        },
        "commands": list(COMMANDS),
        "flags": re.findall(r"(?:^  |, )(--?[a-z-]+)", usage.partition("\noptions:")[2], re.MULTILINE),
        "studies": {name: [*map(str, read(f"study/{name}").get("cases", ()))] for name in studies},
        "config": {key: value for key, value in config.items() if key not in ("case", "study")},
        "choices": {
            f"{group}={name}": config_of(f"{group}={name}")[group]
            for group in GROUPS
            for name in groups[group]
        },
        "sweeper": read("hydra/sweeper/optuna"),
        "bundled": sorted(path.relative_to(CONF).as_posix() for path in CONF.rglob("*.csv")),
    }


def read(name):
    return yaml.safe_load((CONF / f"{name}.yaml").read_text(encoding="utf-8"))


def config_of(override):
    study = "study=battapothula2019" if override == "layers=by_case" else "study=stations_and_pv"
    text = json.dumps(make_settings(compose_config([study, *override.split()])).config)
    return json.loads(text.replace(str(CONF.resolve()), "conf"))


def run_in(desk):
    (desk / "inputs").mkdir(parents=True)
    for name, text in INPUTS.items():
        (desk / "inputs" / name).write_text(text, encoding="utf-8")
    shutil.copy(CONF / "solar" / "rajshahi.csv", desk / "inputs" / "sun.csv")
    for name, text in {
        "plotly.dist-info/METADATA": f"Name: plotly\nVersion: {version('plotly')}\n",
        "plotly/package_data/plotly.min.js": "/* Plotly is left out. */\n",
    }.items():
        (desk / "stand-in" / name).parent.mkdir(parents=True)
        (desk / "stand-in" / name).write_text(text)
    variables = {"EVCS_HOME": str(desk / "home"), "PYTHONPATH": str(desk / "stand-in"), "LOGNAME": "planner"}
    for words in ("init town", *RUNS):
        subprocess.run([EVCS, *words.split()], cwd=desk, env=os.environ | variables, check=True)


def pack(desk, archive):
    def anonymous(member):
        member.uname = member.gname = ""
        return member

    with tarfile.open(archive, "w:xz", preset=9 | lzma.PRESET_EXTREME) as tar:
        for name in (
            "town",
            "inputs",
            "search",
            "given",
            "roads",
            "sweep",
            "home/mlflow.db",
            "home/artifacts",
        ):
            tar.add(desk / name, name, filter=anonymous)


if __name__ == "__main__":
    name, desk = sys.argv[1], Path(sys.argv[2])
    (HERE / f"{name}.json").write_text(json.dumps(interface(), indent=1) + "\n", encoding="utf-8")
    run_in(desk)
    pack(desk, HERE / f"{name}.tar.xz")
    shutil.rmtree(desk)

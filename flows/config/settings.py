"""The composed config as a `Study`, and as the complete record that a run folder keeps."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, is_dataclass
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, Literal

from evcs_core.costs import Costs
from evcs_core.demand.ports import Ports
from evcs_core.errors import InputError, look_up, newer_format
from evcs_core.inputs.layout import Layout
from evcs_core.limits.hosting import Hosting
from evcs_core.limits.settings import Limits
from evcs_core.registry import registry
from evcs_core.reliability.supply import Outages
from evcs_core.results.validation import Validation
from evcs_core.search.layer import Search
from evcs_core.siting.site_table import SiteSource
from evcs_core.siting.stations import Stations
from evcs_core.siting.units import Capacitors, Generators
from evcs_core.study import Layers, Study

from ..runner.choices import RUNNERS, Dask, Local
from .assumptions import bundled_assumptions
from .building import build
from .composition import PLUGIN_GROUPS
from .own_study import PATH_KEYS

FORMAT = 1
SECTIONS: dict[str, type] = {
    "layout": Layout,
    "sites": SiteSource,
    "stations": Stations,
    "ports": Ports,
    "hosting": Hosting,
    "dg": Generators,
    "capacitors": Capacitors,
    "layers": Layers,
    "limits": Limits,
    "costs": Costs,
    "reliability": Outages,
    "validation": Validation,
}
CHOICES: dict[str, tuple[str, dict[str, str]]] = {
    "fleet": (
        "model",
        {
            "none": "",
            "trips": "demand.trips:TripFleet",
            "block": "demand.fleet:BlockFleet",
            "home_charging": "demand.home_charging:FittedHomeFleet",
            "probability": "demand.probability:ProbabilityFleet",
            "survey": "demand.survey:SurveySource",
            "charging_log": "demand.charging_log:ChargingLogSource",
        },
    ),
    "solar": (
        "model",
        {
            "tmy3": "solar.irradiance:TypicalYear",
            "fitted": "solar.fitted:FittedSun",
            "file": "solar.file:IrradianceFile",
        },
    ),
    "roads": ("model", {"none": "", "file": "roads.source:RoadSource"}),
    "load": (
        "model",
        {
            "flat": "demand.background:FlatLoad",
            "shape": "demand.background:LoadShape",
            "file": "demand.load_file:LoadFile",
        },
    ),
    "uncertainty": (
        "name",
        {
            "mean": "uncertainty.methods:Mean",
            "pem": "uncertainty.methods:PointEstimates",
            "pem_correlated": "uncertainty.methods:CorrelatedPointEstimates",
            "monte_carlo": "uncertainty.methods:MonteCarlo",
            "history": "uncertainty.methods:History",
        },
    ),
    "selection": (
        "name",
        {"fuzzy": "selection:Fuzzy", "minmax": "selection:MinMax", "weights": "selection:Weighted"},
    ),
}
"""For each group, the key that names its class, and where in the core each class is."""


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keys at the top of the config."""

    format: int = FORMAT
    study: str = "unnamed"
    case: int | str | None = None
    seed: int = Search.seed
    budget: int = Search.budget
    weight_step: float | None = None
    finalists: int | None = None
    seasons: Literal[1, 4] | None = None
    cache: bool = True
    output_dir: str | None = None
    plan: str | None = None
    objectives: dict[str, dict[str, Any] | None] = field(default_factory=dict)
    assumptions: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Settings:
    options: Options
    study: Study
    config: dict[str, Any]
    """Every option with its value, defaults too, and with absolute paths."""
    runner: Local | Dask = field(default_factory=Local)
    """No part of the study, nor of any cache key: it changes no number."""


def make_settings(values: Mapping[str, Any]) -> Settings:
    groups = [*PLUGIN_GROUPS, *SECTIONS, *CHOICES, "runner"]
    top = {key: value for key, value in values.items() if key not in groups}
    for key in top:
        look_up(dict.fromkeys([*(spec.name for spec in fields(Options)), *groups]), key, "key")
    options = build(Options, top, "")
    if options.format > FORMAT:
        raise newer_format("config")

    parts: dict[str, Any] = {}
    config = _plain(options)
    for group in groups:
        cls, label, given = _choice(group, values.get(group, {}))
        parts[group] = build(cls, given, group)
        config[group] = label | _plain(parts[group])

    runner = parts.pop("runner")
    layers: Layers = parts["layers"]
    objectives = {}
    for name in dict.fromkeys([*layers.upper.objectives, *layers.lower.objectives, *options.objectives]):
        cls = registry().get("objective", name).cls
        objectives[name] = build(cls, options.objectives.get(name) or {}, f"objectives.{name}")
    config["objectives"] = {name: _plain(objective) for name, objective in objectives.items()}

    search = Search(
        optimizer=parts.pop("optimizer"),
        selection=parts.pop("selection"),
        budget=options.budget,
        weight_step=options.weight_step,
        finalists=options.finalists,
        seed=options.seed,
    )
    parts |= {"search": search, "assumptions": bundled_assumptions(config) | options.assumptions}
    study = Study(name=options.study, seasons=options.seasons, objectives=objectives, **parts)
    return Settings(options, study, config, runner)


def _choice(group: str, values: Any) -> tuple[type, dict[str, str], Any]:
    """A group's class, the key and value that name it, and its options."""
    if group in SECTIONS:
        return SECTIONS[group], {}, values
    values = values or ({"name": "local"} if group == "runner" else values)
    key, classes = CHOICES.get(group, ("name", {}))
    if not isinstance(values, Mapping) or key not in values:
        raise InputError("nothing is chosen.", group, f"Choose with {group}=NAME; evcs list shows the names.")
    name = str(values[key])
    if group == "runner":
        cls = look_up(RUNNERS, name, group, "runner.name")
    elif classes:
        where = look_up(classes, name, group, f"{group}.{key}")
        cls = resolve_name(f"evcs_core.{where}") if where else type(None)
    else:
        cls = registry().get(group, name).cls
    return cls, {key: name}, {option: value for option, value in values.items() if option != key}


def _plain(value: Any, key: str = "") -> Any:
    """What YAML and JSON can hold."""
    if is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    elif not key:
        return {}
    if isinstance(value, Mapping):
        return {str(name): _plain(item, str(name)) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, key) for item in value]
    if key in PATH_KEYS and isinstance(value, str) and value:
        return str(Path(value).expanduser().resolve())
    return value if value is None or isinstance(value, bool | int | float | str) else str(value)

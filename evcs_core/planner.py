"""A whole study in memory, with no files and no servers: for notebooks, tests and benchmarks."""

from .model import Model
from .search.front import Front
from .search.layer import search_layer
from .siting.plans import Plans
from .study import Study
from .uncertainty.days import Uncertain
from .uncertainty.methods import make_scenarios


def load_uncertain(study: Study) -> Uncertain:
    return study.uncertain({group: source.load() for group, source in study.sources(None).items()}, None)


def build_model(study: Study) -> Model:
    feeder = study.network.load()
    sites = study.sites.load(feeder)
    study.check_search(feeder, sites)
    uncertain = load_uncertain(study)
    scenarios = make_scenarios(uncertain, study.uncertainty, study.search.seed, study.stations.ports_quantile)
    return Model(feeder, sites, scenarios, study.limits)


def search_layers(study: Study, model: Model) -> tuple[Plans, dict[str, Front]]:
    """The chosen plan, and each layer's front."""
    chosen, fronts = Plans.nothing(), {}
    for layer in study.searches:
        fronts[layer] = front = search_layer(study.landscape(model, layer, chosen), study.search, layer)
        chosen = front.plans[[study.search.selection.select(front)]]
    return chosen, fronts

"""A whole study in memory, with no files and no servers: for notebooks, tests and benchmarks."""

from .model import Model
from .search.front import Front
from .search.layer import search_layer
from .siting.plans import Plans
from .study import Study
from .uncertainty.days import Uncertain


def load_uncertain(study: Study) -> Uncertain:
    return study.uncertain({group: source.load() for group, source in study.sources(None).items()}, None)


def build_model(study: Study) -> Model:
    feeder, roads = study.layout.applied(study.network.load()), study.roads.load() if study.roads else None
    sites = study.sites.load(feeder, roads, study.layout)
    study.check_scoring(feeder, sites, roads)
    study.check_search(feeder, sites)
    access = study.access(roads, sites) if roads else None
    return study.model(feeder, sites, study.scenarios(load_uncertain(study)), access)


def search_layers(study: Study, model: Model) -> tuple[Plans, dict[str, Front]]:
    """The chosen plan, and each layer's front."""
    chosen, fronts = Plans.nothing(), {}
    for layer in study.searches:
        fronts[layer] = front = search_layer(study.landscape(model, layer, chosen), study.search, layer)
        chosen = front.plans.single(study.search.selection.select(front))
    return chosen, fronts

"""One layer's search, with its chosen plan confirmed on the stations' own vehicles."""

from dataclasses import replace

from .limits.risk import limit_report
from .model import Model
from .runner import IN_PROCESS, Runner
from .search.front import Front
from .search.layer import Progress, search_layer
from .siting.plans import Plans
from .study import Study
from .uncertainty.days import Uncertain

_MOST_REPEATS = 3
_OVERSHOOT = 1.25  # so that the next plan, whose shares differ a little, passes too


def confirmed_search(
    study: Study,
    model: Model,
    layer: str,
    fixed: Plans,
    uncertain: Uncertain | None,
    progress: Progress | None = None,
    runner: Runner = IN_PROCESS,
) -> Front:
    """A search among shares of the fleet sees too little of a small station's peaks (see `Study.own_vehicles`).

    If the chosen plan then breaks enforced limits with its own vehicles, they are tightened by what the search
    missed, and it is repeated. `uncertain` may be None for a study whose shares are fixed.
    """

    def search(on: Model) -> Front:
        return search_layer(study.landscape(on, layer, fixed), study.search, layer, progress, runner)

    front, margins = search(model), dict[str, float]()
    if not (uncertain and study.limits.enforce and model.feeder.exists):
        return front
    for _ in range(_MOST_REPEATS):
        plan = front.plans.single(study.search.selection.select(front))
        own = study.own_vehicles(model, plan, uncertain)
        if own is model or front.violation.min() > 0 or (found := limit_report(own, plan)).feasible:
            break
        missed = limit_report(model, plan).margin - found.margin
        for at, name in enumerate(found.limit.tolist()):
            if found.margin[at] < 0:
                margins[name] = _OVERSHOOT * max(missed[at], margins.get(name, 0))
        # The margins may rule out a better plan that would pass, so nothing is proven.
        front = replace(search(replace(model, margins=dict(margins))), exhaustive=False)
    return front

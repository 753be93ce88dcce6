"""Each limit at each bus and branch, eased where the feeder breaks it with nothing built."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..errors import InputError, listing
from ..grid.diagnosis import likely_mistake
from ..grid.feeder import Feeder
from ..grid.power_flow import PowerFlow, amperes_per_unit, power_flow
from ..grid.short_circuit import short_circuit_ka
from ..grid.sweep import Bounds
from .settings import TOLERANCE, Limits

FLOW_LIMITS = ("v_min", "v_max", "thermal", "current")
"""The limits that a power flow tests, in the order of the sweep's figures."""


@dataclass(frozen=True, eq=False)
class Allowance:
    feeder: Feeder
    rating_kva: Floats
    """By branch, infinite where there is none; likewise `rating_a`."""
    rating_a: Floats
    bound: dict[str, Floats]
    """By limit, then bus or branch: a voltage in p.u., or a share of the rating."""
    already_broken: tuple[str, ...] = ()

    @property
    def applies(self) -> tuple[bool, ...]:
        """For each of `FLOW_LIMITS`, whether anything is subject to it."""
        return True, True, bool(np.isfinite(self.rating_kva).any()), bool(np.isfinite(self.rating_a).any())

    def strict(self, limits: Limits) -> "Allowance":
        """With no limit eased."""
        nominal = {"v_min": limits.v_min, "v_max": limits.v_max}
        bound = {name: np.full_like(eased, nominal.get(name, 1.0)) for name, eased in self.bound.items()}
        return replace(self, bound=bound)

    def tightened(self, margins: Mapping[str, float]) -> "Allowance":
        moved = {name: self.bound[name] + (by if name == "v_min" else -by) for name, by in margins.items()}
        return replace(self, bound=self.bound | moved)

    def measure(self, flow: PowerFlow) -> dict[str, Floats]:
        """What each limit bounds, by (cases, buses or branches)."""
        assert flow.branch_kva is not None and flow.branch_a is not None
        current = np.where(np.isinf(self.rating_a), 0, flow.branch_a / self.rating_a)
        values = flow.vm_pu, flow.vm_pu, flow.branch_kva / self.rating_kva, current
        return dict(zip(FLOW_LIMITS, values, strict=True))

    def excess(self, limit: str, value: Floats) -> Floats:
        return self.bound[limit] - value if limit == "v_min" else value - self.bound[limit]

    def place(self, limit: str, index: int) -> str:
        if limit in ("thermal", "current"):
            return f"branch {self.feeder.branch_name(index)}"
        return f"bus {self.feeder.bus_ids[index]}"

    def for_sweep(self) -> Bounds:
        tree = self.feeder.tree

        def by_node(by_branch: Floats) -> Floats:
            return np.append(by_branch, 0.0)[tree.branch]

        return Bounds(
            self.bound["v_min"][tree.bus],
            self.bound["v_max"][tree.bus],
            by_node(1 / self.rating_kva),
            by_node(np.nan_to_num(amperes_per_unit(self.feeder)) / self.rating_a),
            by_node(self.bound["thermal"]),
            by_node(self.bound["current"]),
        )


def base_case(feeder: Feeder, load_factors: Floats) -> PowerFlow:
    """The feeder with nothing built, at these multiples of its nominal load; refused if it has no solution."""
    factors = load_factors[:, None]
    flow = power_flow(feeder, factors * feeder.p_kw, factors * feeder.q_kvar, branches=True)
    if not flow.converged.all():
        raise InputError(
            "the base case has no solution: the power flow does not converge with nothing built, at "
            f"{load_factors[~flow.converged][0] * feeder.p_kw.sum():,.0f} kW of load.",
            feeder.name,
            "At nominal load it has one: check load.scale and load.nominal."
            if power_flow(feeder).converged.all()
            else likely_mistake(feeder),
        )
    return flow


def allowance(feeder: Feeder, limits: Limits, load_factors: Floats) -> Allowance:
    """`load_factors` are the lightest and the heaviest background load at which limits must hold."""
    # A transformer's rated current is its rated power in other words, so it needs no default for that.
    own_power = (feeder.rating_a > 0) & (feeder.base_kv[feeder.from_bus] != feeder.base_kv[feeder.to_bus])
    default_kva = np.where(own_power, np.inf, limits.rating_kva or np.inf)
    rating_kva = np.where(feeder.rating_kva > 0, feeder.rating_kva, default_kva)
    rating_a = np.where(feeder.rating_a > 0, feeder.rating_a, limits.rating_a or np.inf)
    needs_kv = np.isfinite(rating_a) & (feeder.base_kv[feeder.to_bus] == 0)
    if needs_kv.any() or (limits.short_circuit_ka and not feeder.base_kv.all()):
        option = "limits.rating_a" if needs_kv.any() else "limits.short_circuit_ka"
        cause = f"{feeder.name} has no base voltage at bus {listing(feeder.bus_ids[feeder.base_kv == 0])}."
        raise InputError(
            cause, option, f"A limit in amperes needs one: give base voltages, or {option}=null."
        )

    nominal = {"v_min": limits.v_min, "v_max": limits.v_max, "thermal": 1.0, "current": 1.0}
    strict = Allowance(
        feeder, rating_kva, rating_a, {name: np.array(value) for name, value in nominal.items()}
    )
    values = strict.measure(base_case(feeder, load_factors))
    if limits.short_circuit_ka:
        strict.bound["short_circuit"] = np.array(1.0)
        values["short_circuit"] = fault_loading(feeder, limits, np.zeros((1, feeder.bus_ids.size)))

    bound, notes = {}, []
    for name, value in values.items():
        sign = -1 if name == "v_min" else 1
        worst = sign * (sign * value).max(axis=0)
        broken = strict.excess(name, worst) > TOLERANCE
        bound[name] = np.where(broken, worst + sign * limits.worsening, strict.bound[name])
        if broken.any():
            at = int((sign * worst).argmax())
            notes.append(
                f"With nothing built, the feeder breaks the {TITLES[name]} in {broken.sum()} "
                f"place{'s' * int(broken.sum() > 1)}, at worst {shown(name, worst[at])} at {strict.place(name, at)}. "
                f"There a plan may worsen it by {limits.worsening:g} (limits.worsening)."
            )
    return Allowance(feeder, rating_kva, rating_a, bound, tuple(notes))


def fault_loading(feeder: Feeder, limits: Limits, dg_fault_kva: Floats) -> Floats:
    """The short-circuit level over its limit, by (plans, buses)."""
    assert limits.short_circuit_ka
    level_ka = short_circuit_ka(feeder, limits.source_short_circuit_mva, limits.source_r_over_x, dg_fault_kva)
    return level_ka / limits.short_circuit_ka


TITLES = {
    "v_min": "lower voltage limit (limits.v_min)",
    "v_max": "upper voltage limit (limits.v_max)",
    "thermal": "thermal rating",
    "current": "current rating",
    "short_circuit": "short-circuit limit (limits.short_circuit_ka)",
}


def shown(limit: str, value: float) -> str:
    return f"{value:.4f} p.u." if limit.startswith("v_") else f"{100 * value:.1f} % of the rating"

"""How loss and voltage deviation change with each bus's load, from a solved power flow."""

import numpy as np

from ..arrays import Floats, Ints
from .feeder import Feeder
from .paths import along_paths, below

_PASSES = 3


def load_sensitivities(feeder: Feeder, p_kw: Floats, q_kvar: Floats, vm_pu: Floats) -> Floats:
    """Derivatives as (loss or Σ|1 − V|, by kW or by kvar, cases, buses), for loads and voltages (cases, buses).

    These are the adjoint equations of the sweep, so all buses together cost about one power flow.
    """
    tree = feeder.tree
    r, x, up = tree.r, tree.x, np.maximum(tree.parent, 0)
    vm = vm_pu[:, tree.bus]
    v = (vm / tree.ratio) ** 2
    own_p = (p_kw - feeder.gen_kw)[:, tree.bus] + tree.g * v
    own_q = (q_kvar - feeder.gen_kvar)[:, tree.bus] - tree.b * v
    current = np.zeros(v.shape)
    for _ in range(_PASSES):
        p, q = below(tree, own_p + r * current) - r * current, below(tree, own_q + x * current) - x * current
        current = (p * p + q * q) / v

    # Both figures at once, stacked as cases.
    counts_loss = np.repeat([1.0, 0.0], len(v))[:, None]
    direct = np.vstack([0 * v + tree.lost, np.sign(vm - 1) * vm / (2 * v)])
    p, q, v, current = (np.vstack([values, values]) for values in (p, q, v, current))
    by_p, by_q, by_v = np.zeros((3, *v.shape))
    for _ in range(_PASSES):
        by_current = r * (counts_loss + by_p[:, up]) + x * by_q[:, up] - (r * r + x * x) * by_v
        by_v = below(tree, direct - by_current * current / v + tree.g * by_p - tree.b * by_q)
        by_p = along_paths(tree, 2 * (by_current * p / v - r * by_v))
        by_q = along_paths(tree, 2 * (by_current * q / v - x * by_v))
    return np.stack([by_p, by_q]).reshape(2, 2, len(vm), -1).swapaxes(0, 1)[..., tree.node]


def loss_resistance(feeder: Feeder, vm_pu: Floats) -> Floats:
    """By node, r / V²: the loss in its branch for each kVA² that flows."""
    tree = feeder.tree
    return np.asarray(tree.r / (vm_pu[tree.bus] / tree.ratio) ** 2)


def shared_resistance(feeder: Feeder, resistance: Floats, buses: Ints) -> tuple[Floats, Floats]:
    """The loss's curvature: the sum of `resistance` over the path that each of `buses` shares with every bus, and
    over every bus's own path."""
    tree = feeder.tree
    on_path = below(tree, tree.node[buses, None] == np.arange(tree.bus.size))
    sums = along_paths(tree, np.vstack([on_path * resistance, resistance]))[:, tree.node]
    return sums[:-1], sums[-1]

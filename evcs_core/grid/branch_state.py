"""Each bus's voltage stability index, and the loss on the way to it, from a solved power flow."""

import numpy as np

from ..arrays import Floats
from ..compiled import kernel
from .feeder import Feeder
from .tree import Tree


def stability_and_loss(feeder: Feeder, p_kw: Floats, q_kvar: Floats, vm_pu: Floats) -> tuple[Floats, Floats]:
    """For loads and the voltages that they give. All have the shape (cases, buses).

    The index is V⁴ − 4(PX − QR)² − 4(PR + QX)V² (Chakravorty and Das 2001), with V at the sending end of the
    branch that feeds the bus, and P and Q arriving at the bus. A source has none: NaN. The loss, in kW, is that
    in the branch's resistance, and the iron loss at the bus.
    """
    tree = feeder.tree
    v, p, q = (
        np.ascontiguousarray(each[:, tree.bus])
        for each in (vm_pu, p_kw - feeder.gen_kw, q_kvar - feeder.gen_kvar)
    )
    v = (v / tree.ratio) ** 2
    index, loss_kw = np.full(v.shape, np.nan), tree.lost * v
    _towards_sources(tree, v, p + tree.g * v, q - tree.b * v, index, loss_kw)
    return (index * tree.ratio**4)[:, tree.node], loss_kw[:, tree.node]


@kernel
def _towards_sources(tree: Tree, v: Floats, p: Floats, q: Floats, index: Floats, loss_kw: Floats) -> None:
    """By (case, node). `v` is squared, and the loads `p` and `q` become the flows that arrive."""
    for case in range(len(v)):
        for node in range(tree.parent.size - 1, tree.sources - 1, -1):
            up, r, x = tree.parent[node], tree.r[node], tree.x[node]
            kw, kvar, sending = p[case, node], q[case, node], v[case, up]
            current = (kw**2 + kvar**2) / v[case, node]
            p[case, up] += kw + r * current
            q[case, up] += kvar + x * current
            loss_kw[case, node] += r * current
            index[case, node] = sending**2 - 4 * ((kw * x - kvar * r) ** 2 + (kw * r + kvar * x) * sending)

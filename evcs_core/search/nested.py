"""Two levels: each upper plan is scored with its best lower answer."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import ClassVar, Self

import numpy as np

from ..arrays import Floats
from ..objectives.scoring import score
from ..siting.plans import Plans, stack
from .front import Front
from .landscape import PlanLandscape
from .proof import proof_work

Answer = Callable[[PlanLandscape], tuple[Front, int]]
"""Searches a lower landscape: its front, and which plan of it is selected."""

_SEARCH_ROWS = 2000  # about what a lower search costs that is no proof


@dataclass(frozen=True, eq=False, kw_only=True)
class NestedLandscape(PlanLandscape):
    """Predictions and size probes (`unlimited_costs`) see the upper plan alone."""

    separate_limits: ClassVar[bool] = False

    inner: PlanLandscape
    answer: Answer
    answers: dict[bytes, tuple[Plans, int, bool]] = field(default_factory=dict)
    """By upper row: the whole plan, the plans scored for it, and whether that was exhaustive."""

    @property
    def work_per_plan(self) -> int:
        proof = proof_work(self.inner)
        return int(proof if np.isfinite(proof) else _SEARCH_ROWS * self.inner.work_per_plan)

    @property
    def chooses_sizes(self) -> bool:
        return super().chooses_sizes or self.inner.chooses_sizes

    def with_mean_objectives(self) -> Self:
        """Both share their `answers`, so that a finalist keeps the lower answer with which it got there."""
        return replace(self, model=self.model.with_mean_objectives(), inner=self.inner.with_mean_objectives())

    def plans(self, rows: Floats) -> Plans:
        new = {key: row for row in rows if (key := row.tobytes()) not in self.answers}
        found = self.map(NestedLandscape._answer_to, list(new.values()), self.work_per_plan if new else 0)
        self.answers.update(zip(new, found, strict=True))
        return stack([self.answers[row.tobytes()][0] for row in rows])

    def _answer_to(self, row: Floats) -> tuple[Plans, int, bool]:
        space = replace(self.inner.space, fixed=self.space.plans(row[None]))
        front, chosen = self.answer(replace(self.inner, space=space))
        return front.plans[[chosen]], front.evaluations, front.exhaustive

    def score(self, rows: Floats, *, enforce: bool | None = None) -> tuple[Floats, Floats]:
        if enforce is False:
            return super().score(rows, enforce=False)
        return score(self.model, self.plans(rows), self.objectives, enforce=self.enforce)

    def tally(self, evaluations: int, exhaustive: bool) -> tuple[int, bool]:
        _, counts, proofs = zip(*self.answers.values(), strict=True)
        return sum(counts), exhaustive and all(proofs)

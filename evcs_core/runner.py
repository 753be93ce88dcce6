"""Where independent pieces of work are done: here, unless a subclass sends them to other processes."""

from collections.abc import Callable, Generator, Sequence
from typing import Any, TypeVar

S = TypeVar("S")
P = TypeVar("P")
R = TypeVar("R")

PIECE_WORK = 10_000_000
"""Bus solutions (power flows × buses): about a tenth of a second, far more than it takes to send a piece."""


class Runner:
    """Callers cut their work in the same way for every runner, so that no number depends on which it is."""

    def spreads(self, pieces: int, work_each: float) -> bool:
        """Whether `map` would send so many pieces, of so many bus solutions each, to other processes."""
        return False

    def map(
        self, function: Callable[[S, P], R], shared: S, pieces: Sequence[P], work_each: float
    ) -> Generator[R, None, None]:
        """`function(shared, piece)` for each piece, in order.

        A piece may be done early or twice, and on a copy of `shared` as it was when first given.
        """
        return (function(shared, piece) for piece in pieces)

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker that is sent a runner does the pieces of its own piece itself."""
        return Runner, ()


IN_PROCESS = Runner()

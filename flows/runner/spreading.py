"""The core's `Runner` on a Dask client. Whatever befalls the cluster, the results are the same."""

import pickle
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from typing import Any
from uuid import uuid4

import cloudpickle

from evcs_core.runner import PIECE_WORK, P, R, Runner, S

from ..terminal import tell
from .worker import MOST_SHARED, do_piece, held

_AHEAD = 4  # pieces for each of the cluster's threads: enough to keep it busy, and few enough for memory
_POLL_S = 1.0


class DaskRunner(Runner):
    def __init__(self, client: Any, wait_s: float, code: str | None) -> None:
        self.client, self.wait_s, self.code = client, wait_s, code
        self.given_up = False
        self._sent: dict[int, tuple[object, Any]] = {}

    def spreads(self, pieces: int, work_each: float) -> bool:
        return not self.given_up and pieces > 1 and work_each >= PIECE_WORK / 2

    def map(
        self, function: Callable[[S, P], R], shared: S, pieces: Sequence[P], work_each: float
    ) -> Generator[R, None, None]:
        done, failure = 0, None
        if self.spreads(len(pieces), work_each):
            try:
                for result in self._on_workers(function, shared, pieces):
                    done += 1
                    yield result
            except (Exception, SystemExit) as error:
                failure = error
        for piece in pieces[done:]:
            # If the piece is at fault, this raises its error here, with the traceback that names a plugin.
            was, self.given_up = self.given_up, self.given_up or failure is not None
            try:
                result = function(shared, piece)
            finally:
                self.given_up = was
            if failure is not None and not self.given_up:
                self.given_up = True
                cause = f"{type(failure).__name__}: {failure}".splitlines()[0]
                tell("warning", f"The Dask cluster failed ({cause}).\nThe rest is computed in this process.")
            yield result

    def _on_workers(
        self, function: Callable[[S, P], R], shared: S, pieces: Sequence[P]
    ) -> Generator[R, None, None]:
        common, waiting = self._send(shared), deque[Any]()
        ahead = _AHEAD * max(2, sum(self.client.nthreads().values()))
        for number, piece in enumerate(pieces):
            packed = cloudpickle.dumps((function, piece))
            arguments = common.key, common, packed, self.code
            waiting.append(self.client.submit(do_piece, *arguments, key=_key("piece"), priority=-number))
            if len(waiting) > ahead:
                yield self._result(waiting.popleft())
        while waiting:
            yield self._result(waiting.popleft())

    def _send(self, shared: object) -> Any:
        """The object is kept beside its future, so that no other can take its id."""
        if not (sent := self._sent.pop(id(shared), None)):
            sent = shared, self.client.submit(held, cloudpickle.dumps(shared), key=_key("model"))
        self._sent[id(shared)] = sent
        if len(self._sent) > MOST_SHARED:
            del self._sent[next(iter(self._sent))]
        return sent[1]

    def _result(self, future: Any) -> Any:
        """Dask gives a dead worker's pieces to another, but would wait for ever if there were none."""
        staffed = time.monotonic()
        while True:
            try:
                return pickle.loads(future.result(timeout=_POLL_S))
            except TimeoutError:
                if future.status == "error":
                    raise
            if self.client.status == "running" and self.client.nthreads():
                staffed = time.monotonic()
            elif time.monotonic() - staffed > self.wait_s:
                raise TimeoutError(f"no worker for {self.wait_s:g} s")


def _key(kind: str) -> str:
    return f"evcs-{kind}-{uuid4().hex}"
